"""What a fire does. The event itself is the shared `Fire`."""

from typing import NamedTuple

from attrs import frozen

from hazgraph.plugin import Effect


class Ember(NamedTuple):
    """The critical ember of one fire and filter. The `slow` values hold for the drag at low Reynolds numbers."""

    size: float
    settling: float
    pickup: float
    slow_settling: float
    slow_reynolds: float


@frozen(kw_only=True)
class EmberExposure(Effect):
    """Embers from a fire at `origin` head for the filter `at`. `ember` is None where no route is open to them."""

    origin: str
    ember: Ember | None = None
    factor: float = 0.0
    slow_factor: float = 0.0


@frozen(kw_only=True)
class NoFilter(Effect):
    """The air from a fire at `at` reaches no filter."""
