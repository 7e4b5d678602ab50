"""What one release does, summed over the states of the equipment."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hazgraph_odh.rooms.equipment import Item
from hazgraph_odh.rooms.history import Choice, is_blocked
from hazgraph_odh.rooms.network import Network

MOST_STATES_SHOWN = 12


class State(NamedTuple):
    """A state of the equipment, as one room sees it. Items from `decided` on are open, and count at their worst."""

    choice: Choice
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
    untried: float = 0.0  # what states that were never tried would add, if they gave it the most gas of any room


class Outcome(NamedTuple):
    """`exposures` and the argument of `states` follow the order of the network's spaces."""

    network: Network
    exposures: Sequence[Exposure]
    states: Callable[[int], Sequence[State]]


def leading(states: list[State]) -> list[State]:
    """Those that harm a space most, and the one with its lowest oxygen."""
    if len(states) <= MOST_STATES_SHOWN:
        return states
    lowest = max(states, key=lambda state: state.gas)
    shown = sorted(states, key=lambda state: -state.probability * state.factor)[:MOST_STATES_SHOWN]
    return shown if any(state is lowest for state in shown) else [*shown, lowest]


def failed_items(network: Network, place: int, choice: Choice, decided: int) -> Iterator[tuple[Item, int]]:
    """The items that bear on a space and have failed by themselves, each with how many of it are out."""
    needs = network.needs[place] & (1 << decided) - 1
    while needs:
        index = (needs & -needs).bit_length() - 1
        needs &= needs - 1
        item = network.items[index]
        if (failed := item.options[choice[index]].failed) and not is_blocked(network, choice, index):
            yield item, failed
