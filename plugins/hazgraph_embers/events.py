"""What a fire does. The event itself is the shared `Fire`."""

from typing import NamedTuple

from attrs import frozen

from hazgraph.plugin import Effect
from hazgraph_embers.systems import State


class Ember(NamedTuple):
    """The critical ember of one fire and filter. The `slow` values hold for the drag at low Reynolds numbers."""

    size: float
    settling: float
    pickup: float
    slow_settling: float
    slow_reynolds: float


@frozen(kw_only=True)
class EmberExposure(Effect):
    """Embers from a fire at `origin` head for the filter `at`. `ember` is None where no route is open to them.

    There is one for each `state` of the air. `temperature` is that of the gas, if it is hot.
    """

    origin: str
    state: State
    temperature: float | None = None
    ember: Ember | None = None
    factor: float = 0.0
    slow_factor: float = 0.0
    is_bound: bool = False  # whether the factors are those of a slightly smaller ember


@frozen(kw_only=True)
class NoFilter(Effect):
    """The air from a fire at `at` reaches no filter."""
