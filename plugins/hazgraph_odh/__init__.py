"""Oxygen deficiency: inert gas that leaks into rooms and travels with their air."""

__all__: list[str] = []
