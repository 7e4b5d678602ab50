"""Dust explosion risk by the short-cut risk analysis method (SCRAM), with flames that travel between units."""

__all__: list[str] = []
