"""Risk to people, from the deaths that any plugin reports."""

__all__: list[str] = []
