"""Embers that a fire sends through rooms and ducts to HEPA filters."""

__all__: list[str] = []
