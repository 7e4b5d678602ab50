"""Pure functions in SI units: discharge and risk."""
