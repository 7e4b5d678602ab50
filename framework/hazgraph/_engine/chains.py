"""How often each event happens, and by which chain."""

import heapq
import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from hazgraph._engine.propagation import Propagation
from hazgraph._model.errors import blamed_on
from hazgraph._model.events import Event
from hazgraph._model.fields import YEAR
from hazgraph._model.findings import ChainStep, checked
from hazgraph.graph import Bounds, Spread

_NOTHING = Bounds(0.0, 0.0)
_NOTABLE_SHARE = 0.1
_LONGEST_CHAIN, _KEPT_AT_START = 24, 8


class Likelihood(NamedTuple):
    """How likely an event is. Each initiating event counts once, however many chains lead from it.

    `frequency` (1/s) sums the initiating events that have one. It is an upper bound, and equals `lower` where the
    result is exact. `conditional` covers those with no frequency: the probability of the event if each of them
    happens once. While it is above 0 the true frequency is unknown, so a criterion on frequency must not pass.
    """

    frequency: float = 0.0
    lower: float = 0.0
    conditional: float = 0.0

    @property
    def exact(self) -> bool:
        """Whether `frequency` is exact, rather than an upper bound."""
        return Bounds(self.lower, self.frequency).exact


class Chains:
    """The events of one assessment, and how they lead to each other."""

    def __init__(self, found: Propagation) -> None:
        self._found = found
        self._own: dict[int, float] = {}
        self._unquantified: dict[int, float] = {}
        self._written: dict[int, tuple[int, tuple[ChainStep, ...]]] = {}  # each chain, and its full length
        for event, frequency in found.initiators:
            if frequency is None:
                self._unquantified[event] = 1.0
            else:
                self._own[event] = self._own.get(event, 0.0) + frequency

    def likelihood(self, event: Event) -> Likelihood:
        """How likely an event is, by all chains together. One that never happens has a frequency of 0."""
        index = self._found.numbers.get(event)
        if index is None:
            return Likelihood()
        own = self._own.get(index, 0.0)
        lower, upper = self._induced.get(index, _NOTHING)
        conditional = self._unquantified.get(index, 0.0) + self._conditional.get(index, _NOTHING).upper
        return Likelihood(own + upper, own + lower, min(1.0, conditional))

    @cached_property
    def _spread(self) -> Spread[int]:
        return Spread((cause, event, link.probability) for cause, event, link, _ in self._found.escalations)

    @cached_property
    def _induced(self) -> Mapping[int, Bounds]:
        return self._spread.arriving(self._own) if self._found.escalations and self._own else {}

    @cached_property
    def _conditional(self) -> Mapping[int, Bounds]:
        return self._spread.arriving(self._unquantified) if self._found.escalations and self._unquantified else {}

    @cached_property
    def _events(self) -> list[Event]:
        return list(self._found.numbers)

    @cached_property
    def _likeliest(self) -> dict[int, int]:
        """For each event that follows another, the last escalation of its likeliest chain."""
        leaving: dict[int, list[int]] = {}
        for position, (cause, *_) in enumerate(self._found.escalations):
            leaving.setdefault(cause, []).append(position)
        # A source with no frequency is ranked as if it happened once a year.
        starts = {**dict.fromkeys(self._unquantified, 1 / YEAR), **self._own}
        best = {event: -math.log(max(frequency, 1e-300)) for event, frequency in starts.items() if event in leaving}
        queue = sorted((cost, event) for event, cost in best.items())
        last: dict[int, int] = {}
        while queue:
            cost, event = heapq.heappop(queue)
            for position in leaving.get(event, ()) if cost == best[event] else ():
                _, target, link, _ = self._found.escalations[position]
                further = cost - math.log(link.probability)
                if further < best.get(target, math.inf) - 1e-9:
                    best[target], last[target] = further, position
                    heapq.heappush(queue, (further, target))
        return last

    def _chain(self, causes: Mapping[Event, float]) -> tuple[ChainStep, ...]:
        """The likeliest chain to the weightiest cause, or to one that another event sets off if that matters too."""
        if not causes:
            return ()
        numbers, last = self._found.numbers, self._likeliest
        notable = _NOTABLE_SHARE * sum(causes.values())

        def interest(cause: Event) -> tuple[bool, float]:
            index, weight = numbers[cause], causes[cause]
            matters = weight >= notable or (weight > 0 and index in self._conditional)
            return index in last and matters, float(f"{weight:.9g}")

        cause = max(causes, key=interest)
        unwritten = [numbers[cause]]
        while unwritten[-1] not in self._written and unwritten[-1] in last:
            unwritten.append(self._found.escalations[last[unwritten[-1]]][0])
        length, chain = 0, tuple[ChainStep, ...]()
        for index in reversed(unwritten):
            if index not in self._written:
                self._written[index] = length + 1, _shortened((*chain, self._step(index)), length + 1)
            length, chain = self._written[index]
        return chain

    def _step(self, index: int) -> ChainStep:
        event = self._events[index]
        if index not in self._likeliest:
            return ChainStep(event.describe(), event.at, 1.0, self._own[index] * YEAR if index in self._own else None)
        _, _, link, plugin = self._found.escalations[self._likeliest[index]]
        with blamed_on(plugin, "the working of an escalation"):
            return ChainStep(event.describe(), event.at, link.probability, None, checked(link.working))

    def _caveats(self, causes: Iterable[Event]) -> list[str]:
        if not self._found.escalations:
            return []
        indices = [self._found.numbers[cause] for cause in causes]
        caveats = []
        if any(self._conditional.get(index, _NOTHING).upper > 0 for index in indices):
            caveats.append(
                "An initiating event with no frequency leads here. It is followed with conditional probabilities, "
                "and adds nothing to any frequency shown."
            )
        if not all(self._induced.get(index, _NOTHING).exact for index in indices):
            caveats.append(
                "The chains that lead here have too many loops to sum exactly: frequencies are upper bounds."
            )
        return caveats


def _shortened(chain: tuple[ChainStep, ...], length: int) -> tuple[ChainStep, ...]:
    """The middle of a very long chain becomes one step. Written in full, a long line's chains grow as its square."""
    if length <= _LONGEST_CHAIN:
        return chain
    first, second, *rest = chain[_KEPT_AT_START:]
    words = f"{length - _LONGEST_CHAIN + 1} further events, ending with {second.event}"
    return (*chain[:_KEPT_AT_START], ChainStep(words, second.at, first.probability * second.probability), *rest)
