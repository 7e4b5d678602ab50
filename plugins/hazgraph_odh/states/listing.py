"""The states of the equipment one by one, for a lone room and for networks in which a running fan can do harm."""

import heapq
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from hazgraph.limits import exceeds
from hazgraph.plugin import Course
from hazgraph_odh import data
from hazgraph_odh.inputs import Settings
from hazgraph_odh.physics.risk import fatality_factor
from hazgraph_odh.rooms.airflow import Array
from hazgraph_odh.rooms.history import Choice, History, Spill, is_blocked
from hazgraph_odh.rooms.network import Network
from hazgraph_odh.states.outcome import Exposure, Outcome, State, failed_items, leading

ALWAYS_LISTED = 64  # states; a quarter of that where the air is solved
_MOST_TYPED, _MOST_SOLVED, _MOST_LARGE, _MOST_COURSES = 2000, 128, 32, 64  # states of one release


def count_states(network: Network) -> int:
    return math.prod([len(item.options) for item in network.items])


def _affordable(network: Network) -> int:
    return _MOST_LARGE if network.is_large else _MOST_SOLVED if network.solved else _MOST_TYPED


def likeliest_states(network: Network, most: int) -> tuple[list[tuple[Choice, float]], float]:
    """Each with its probability, and the probability of all the others. Everything failed is always one of them."""
    states: list[tuple[tuple[int, ...], float]] = [((), 1.0)]
    rest = 0.0
    for index, item in enumerate(network.items):
        chances = [option.probability for option in item.options]
        states = [
            ((*choice, option), probability * chance)
            for choice, probability in states
            for option, chance in enumerate([1.0] if is_blocked(network, choice, index) else chances)
        ]
        rest *= max(1.0, sum(chances))
        if len(states) > most:
            kept = {0, *heapq.nlargest(most - 1, range(1, len(states)), key=lambda place: states[place][1])}
            rest += math.fsum(state[1] for place, state in enumerate(states) if place not in kept)
            states = [states[place] for place in sorted(kept)]
    return list(states), rest


def listed(spill: Spill, settings: Settings, fresh: float) -> Outcome:
    """States that are not tried count as the worst of those that are. `fresh` is the pressure of fresh air's oxygen."""
    network = spill.network
    states, rest = likeliest_states(network, settings.max_states or _affordable(network))
    enough, untried = len(states), rest
    if len(states) > (ALWAYS_LISTED // 4 if network.solved else ALWAYS_LISTED):
        states[1:] = sorted(states[1:], key=lambda state: -state[1])
        enough = 2 + len(network.items)  # all failed, none, and each by itself
    tallies = [_Tally() for _ in network.spaces]
    for number, (choice, probability) in enumerate(states, 1):
        history = History(spill, choice)
        for tally, gas in zip(tallies, history.peaks(), strict=True):
            tally.add(
                State(choice, len(choice), probability, gas, fatality_factor(fresh * (1 - gas), settings.cutoff)),
                history,
            )
        if enough <= number < len(states):
            left = rest + math.fsum([probability for _, probability in states[number:]])
            if all(left * each.worst.factor <= settings.state_tolerance * each.fatality for each in tallies):
                rest = left
                break
    times = {id(each.history): each.history for each in tallies}
    timed = {key: history.times(data.gas_share(settings.reentry_oxygen)) for key, history in times.items()}
    most = max(each.worst.factor for each in tallies)
    exposures = [
        Exposure(
            each.fatality + rest * each.worst.factor,
            rest * each.worst.factor,
            each.worst.gas,
            *timed[id(each.history)][place],
            untried * (most - each.worst.factor),
        )
        for place, each in enumerate(tallies)
    ]
    others = [[each.worst._replace(decided=0, probability=rest)] if rest else [] for each in tallies]
    return Outcome(
        network,
        exposures,
        partial(_states_of, [[*each.states, *more] for each, more in zip(tallies, others, strict=True)]),
    )


class _Tally:
    """The states of one space so far, and the history of the worst."""

    worst: State
    history: History

    def __init__(self) -> None:
        self.states: list[State] = []
        self.fatality = 0.0

    def add(self, state: State, history: History) -> None:
        if not self.states or exceeds(state.gas, self.worst.gas):
            self.worst, self.history = state, history
        self.states.append(state)
        self.fatality += state.probability * state.factor


def _states_of(states: Sequence[list[State]], place: int) -> list[State]:
    return states[place] if len(states) == 1 else leading(states[place])


class Courses:
    """One substance in every space, in the likeliest states."""

    class _Run(NamedTuple):
        choice: Choice
        probability: float
        peaks: Sequence[float]
        mixed: Sequence[float]
        times: Array
        shares: Array

    def __init__(self, spill: Spill, gas: str, *, burns: bool) -> None:
        self._network = network = spill.network
        states, self._rest = likeliest_states(network, min(_MOST_COURSES, _affordable(network)))
        self._runs = []
        for choice, probability in sorted(states, key=lambda state: -state[1]):
            history = History(spill, choice, gas=gas)
            self._runs.append(
                self._Run(choice, probability, history.peaks(burns=burns), history.mixed_peaks(), *history.sampled())
            )

    def of(self, place: int) -> list[Course]:
        """The likeliest first, and last the worst of them once more, for all the others."""
        found = []
        for choice, probability, peaks, mixed, times, shares in self._runs:
            failed = ", ".join(item.name for item, _ in failed_items(self._network, place, choice, len(choice)))
            # A layer follows the course of its room. A pit that the mixed air never enters keeps what it gets.
            layered = shares[place] * (peaks[place] / mixed[place]) if mixed[place] else shares[place] + peaks[place]
            found.append(Course(f"{failed or 'nothing'} failed", probability, peaks[place], times, layered))
        if self._rest:
            found.append(
                max(found, key=lambda each: each.peak)._replace(
                    state="all others, at their worst", probability=self._rest
                )
            )
        return found
