"""Pure functions in SI units: discharge, mixing and risk."""
