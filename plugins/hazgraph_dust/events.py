"""The events of a dust explosion, from its ignition to the room around it."""

from attrs import frozen

from hazgraph.plugin import Event


@frozen(kw_only=True)
class DustIgnition(Event):
    """A unit's own source ignites its dust. Only this event initiates, so each chain starts at its origin."""


@frozen(kw_only=True)
class DustFlame(Event):
    """An explosion is in a unit, a junction or a dusty room, wherever it started."""

    def describe(self) -> str:
        return f"dust explosion at {self.at}"


@frozen(kw_only=True)
class Breakout(Event):
    """An explosion that nothing contains leaves its unit for the dusty rooms around it."""

    def describe(self) -> str:
        return f"flames break out of {self.at}"


@frozen(kw_only=True)
class VentFlame(Event):
    """A unit's vent opens, and sends its flame into a room."""

    def describe(self) -> str:
        return f"flame from the vent of {self.at}"
