"""The plugin's event and its effect."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from attrs import field, frozen

from hazgraph.plugin import Effect, Event
from hazgraph_odh.network import Network

MOST_STATES_SHOWN = 12


@frozen(kw_only=True, cache_hash=True)
class GasRelease(Event):
    """Inert gas escapes into a room. `leak` is the leak's name, followed by the part and its mode if it has any."""

    leak: str

    def describe(self) -> str:
        return f"gas release {self.leak} in {self.at}"


class State(NamedTuple):
    """A state of the equipment, as one room sees it. Items from `decided` on are open, and count at their worst."""

    choice: Sequence[int]  # an option for each item of the network
    decided: int
    probability: float
    gas: float  # the highest share of inert gas
    factor: float


class Exposure(NamedTuple):
    """What one release does to one room. The times are those of the state with the lowest oxygen, or infinite."""

    fatality: float  # Σ probability × F
    unresolved: float  # how much of that may come from counting open states at their worst
    gas: float
    alarm_time: float
    harm_time: float
    reentry_time: float


class Outcome(NamedTuple):
    """What one release does. `exposures` and the argument of `states` follow the order of the network's spaces."""

    network: Network
    exposures: Sequence[Exposure]
    states: Callable[[int], Sequence[State]]


@frozen(kw_only=True)
class OxygenLoss(Effect):
    """The gas of a release reaches a room, which is number `place` in the outcome's network."""

    cause: GasRelease
    exposure: Exposure
    place: int
    outcome: Outcome = field(eq=False, repr=False)
