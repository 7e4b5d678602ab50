"""The plugin's own event."""

from attrs import frozen

from hazgraph.plugin import Event


@frozen(kw_only=True)
class SharedCause(Event):
    """What opens all the leaks that name it. It is placed at the first of their units."""

    name: str

    def describe(self) -> str:
        return self.name
