"""The doubts, safeguards and checks of the air that links carry. `hazgraph.air` solves it."""

__all__: list[str] = []
