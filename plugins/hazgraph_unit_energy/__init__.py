"""The explosion energy category of process units, by the method of PB 09-540-03."""

__all__: list[str] = []
