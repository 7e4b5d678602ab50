"""The plugin's own event and effect."""

from attrs import frozen

from hazgraph.plugin import Effect, Event


@frozen(kw_only=True)
class SharedCause(Event):
    """What opens all the leaks that name it. It is placed at the first of their units."""

    name: str

    def describe(self) -> str:
        return self.name


@frozen(kw_only=True)
class Escaped(Effect):
    """The release that is its cause happens."""
