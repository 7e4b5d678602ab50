"""Blast from releases of silane and other high-pressure gases, and from any other vapour cloud explosion."""

__all__: list[str] = []
