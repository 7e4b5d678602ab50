"""Pure functions on SI numbers."""
