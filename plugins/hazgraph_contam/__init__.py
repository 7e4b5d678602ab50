"""Reads the projects of CONTAM, NIST's program for air flow in buildings, as facilities."""

__all__: list[str] = []
