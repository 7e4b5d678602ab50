"""Jet fires, pool fires, fireballs and flash fires, and their heat."""

__all__: list[str] = []
