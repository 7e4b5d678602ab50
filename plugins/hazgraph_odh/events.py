"""The plugin's event, and what a release does."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from attrs import frozen

from hazgraph.plugin import Event
from hazgraph_odh.network import Network

MOST_STATES_SHOWN = 12


@frozen(kw_only=True, cache_hash=True)
class GasRelease(Event):
    """Gas escapes by one of a room's `odh.leaks`. `leak` is its name, followed by any part and its mode."""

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
