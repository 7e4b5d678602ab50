"""The plugin's event."""

from attrs import frozen

from hazgraph.plugin import Event


@frozen(kw_only=True, cache_hash=True)
class GasRelease(Event):
    """Gas escapes by one of a room's `odh.leaks`. `leak` is its name, followed by any part and its mode."""

    leak: str

    def describe(self) -> str:
        return f"gas release {self.leak} in {self.at}"
