"""Equipment failed by a blast, and how often that happens once units can set each other off."""

__all__: list[str] = []
