"""The states of the equipment, one by one, and the course of one substance in each."""

import heapq
import math
from collections.abc import Iterator, Sequence

import numpy as np

from hazgraph.plugin import Course
from hazgraph_odh.history import History, Spill, UnboundedError, is_blocked
from hazgraph_odh.network import Item, Network

Choice = tuple[int, ...]

_MOST_COURSES = 64


def all_states(network: Network, most: int | None = None) -> list[tuple[Choice, float]]:
    """Each with its probability. With `most`, only about the likeliest so many."""
    states: list[tuple[Choice, float]] = [((), 1.0)]
    for index, item in enumerate(network.items):
        chances = [option.probability for option in item.options]
        states = [
            ((*choice, option), probability * chance)
            for choice, probability in states
            for option, chance in enumerate([1.0] if is_blocked(network, choice, index) else chances)
        ]
        if most and len(states) > most:
            states = heapq.nlargest(most, states, key=lambda state: state[1])
    return states


def failed_items(network: Network, place: int, choice: Sequence[int], decided: int) -> Iterator[tuple[Item, int]]:
    """The items that bear on a space and have failed by themselves, each with how many of it are out."""
    needs = network.needs[place]
    for index, item in enumerate(network.items[:decided]):
        failed = item.options[choice[index]].failed
        if failed and needs >> index & 1 and not is_blocked(network, choice, index):
            yield item, failed


def courses(spill: Spill, place: int, gas: str) -> list[Course]:
    """The likeliest states, likeliest first, and one bound for all the others."""
    network = spill.network
    states = sorted(all_states(network, _MOST_COURSES), key=lambda state: -state[1])
    found = []
    for choice, probability in states:
        failed = ", ".join(item.name for item, _ in failed_items(network, place, choice, len(choice)))
        history = History(spill, choice, len(choice), gas)
        found.append(
            Course(f"{failed or 'nothing'} failed", probability, history.peaks()[place], *history.sampled(place))
        )
    if len(states) == _MOST_COURSES and (rest := 1 - math.fsum(probability for _, probability in states)) > 0:
        try:
            history = History(spill, [0] * len(network.items), 0, gas)
            found.append(Course("all others, at their worst", rest, history.peaks()[place], *history.sampled(place)))
        except UnboundedError:
            found.append(Course("all others, at their worst", rest, 1.0, np.zeros(1), np.ones(1)))
    return found
