"""The likeliest chain to each event, written out for people."""

import math
from collections.abc import Mapping
from functools import cached_property

from hazgraph._engine.chains import EventGraph
from hazgraph._model.errors import blamed_on
from hazgraph._model.events import Event
from hazgraph._model.fields import YEAR
from hazgraph._model.findings import ChainStep
from hazgraph._model.working import checked
from hazgraph.graph._routes import first_steps
from hazgraph.limits import tie_break

_NOTABLE_SHARE = 0.1
_LONGEST_CHAIN, _KEPT_AT_START = 24, 8
_BEGINNING = -1  # what all initiating events follow


class Likeliest:
    def __init__(self, graph: EventGraph) -> None:
        self._graph = graph
        self._escalations = graph.found.escalations
        self._written: dict[int, tuple[int, tuple[ChainStep, ...]]] = {}  # each chain, and its full length

    def chain(self, causes: Mapping[Event, float]) -> tuple[ChainStep, ...]:
        """The likeliest chain to the weightiest cause, or to one that another event sets off if that matters too."""
        if not causes:
            return ()
        numbers, last = self._graph.found.numbers, self._last
        notable = _NOTABLE_SHARE * sum(causes.values())

        def interest(cause: Event) -> tuple[bool, float]:
            index, weight = numbers[cause], causes[cause]
            matters = weight >= notable or (weight > 0 and self._graph.follows_unquantified(index))
            return index in last and matters, tie_break(weight)

        unwritten = [numbers[max(causes, key=interest)]]
        while unwritten[-1] not in self._written and unwritten[-1] in last:
            unwritten.append(self._escalations[last[unwritten[-1]]][0])
        length, chain = 0, tuple[ChainStep, ...]()
        for index in reversed(unwritten):
            if index not in self._written:
                self._written[index] = length + 1, _shortened((*chain, self._step(index)), length + 1)
            length, chain = self._written[index]
        return chain

    @cached_property
    def _last(self) -> dict[int, int]:
        """For each event that follows another, the last escalation of its likeliest chain.

        That is the fastest route back to the beginning, where a step takes −log of its probability.
        """
        if not self._escalations:
            return {}
        leading_on = {cause for cause, *_ in self._escalations}
        starts = {**dict.fromkeys(self._graph.unquantified, 1 / YEAR), **self._graph.own}
        logarithms = {event: math.log(max(rate, 1e-300)) for event, rate in starts.items() if event in leading_on}
        highest = max(logarithms.values())
        steps = [(event, _BEGINNING, highest - logarithm) for event, logarithm in logarithms.items()]
        steps += [(event, cause, -math.log(link.probability)) for cause, event, link, _ in self._escalations]
        _, taken = first_steps(steps, _BEGINNING)
        return {event: step - len(logarithms) for event, step in taken.items() if step >= len(logarithms)}

    def _step(self, index: int) -> ChainStep:
        event, own = self._graph.events[index], self._graph.own
        if index not in self._last:
            return ChainStep(event.describe(), event.at, 1.0, own[index] * YEAR if index in own else None)
        _, _, link, plugin = self._escalations[self._last[index]]
        with blamed_on(plugin, "the working of an escalation"):
            return ChainStep(event.describe(), event.at, link.probability, None, checked(link.working))


def _shortened(chain: tuple[ChainStep, ...], length: int) -> tuple[ChainStep, ...]:
    """The middle of a very long chain becomes one step. Written in full, a long line's chains grow as its square."""
    if length <= _LONGEST_CHAIN:
        return chain
    first, second, *rest = chain[_KEPT_AT_START:]
    words = f"{length - _LONGEST_CHAIN + 1} further events, ending with {second.event}"
    return (*chain[:_KEPT_AT_START], ChainStep(words, second.at, first.probability * second.probability), *rest)
