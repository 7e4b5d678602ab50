"""Toxic, flammable and oxidising gas in rooms."""

__all__: list[str] = []
