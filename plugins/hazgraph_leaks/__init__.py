"""How units lose their contents, and how often."""

__all__: list[str] = []
