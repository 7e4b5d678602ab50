"""How often each event happens."""

import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hazgraph._engine.propagation import Propagation
from hazgraph._model.chains import Chains, Likelihood, Outcomes
from hazgraph._model.elements import Site
from hazgraph._model.events import Event
from hazgraph._model.fields import YEAR
from hazgraph.graph import Bounds
from hazgraph.graph._cascade import Cascade, cascade
from hazgraph.limits import exceeds

if TYPE_CHECKING:
    import networkx as nx

_NOTHING = Bounds(0.0, 0.0)
_CLOSE = 1.001  # an upper bound over its lower one, which is not worth a word


class EventGraph(Chains):
    """`Chains` as the core sees it. Events are known by their numbers in `found`, and frequencies are in 1/s."""

    def __init__(self, found: Propagation, site: Site) -> None:
        self._site = site
        self.found = found
        self._likelihoods: dict[int, Likelihood] = {}
        self.own: dict[int, float] = {}  # the frequencies of initiating events
        self.unquantified: dict[int, float] = {}  # 1 for each initiating event that has none
        for event, frequency in found.initiators:
            if frequency is None:
                self.unquantified[event] = 1.0
            else:
                self.own[event] = self.own.get(event, 0.0) + frequency

    @property
    def initiators(self) -> Sequence[Event]:
        return [self.events[index] for index in dict.fromkeys(index for index, _ in self.found.initiators)]

    def likelihood(self, event: Event) -> Likelihood:
        index = self.found.numbers.get(event)
        if index is None:
            return Likelihood()
        if index not in self._likelihoods:
            self._likelihoods[index] = self._likelihood(index)
        return self._likelihoods[index]

    def _likelihood(self, index: int) -> Likelihood:
        own = self.own.get(index, 0.0)
        lower, upper = self._induced.get(index, _NOTHING)
        upper = max(lower, self._simulated.get(index, upper))
        conditional = self.unquantified.get(index, 0.0) + self._conditional.get(index, _NOTHING).upper
        return Likelihood(own + upper, own + lower, min(1.0, conditional))

    def negligible(self, events: Iterable[Event]) -> frozenset[Event]:
        numbers = self.found.numbers
        rare = [
            event
            for event in dict.fromkeys(events)
            if (index := numbers.get(event)) not in self.own and index not in self.unquantified
            if self._is_rare([event])
        ]
        return frozenset(rare if self._is_rare(rare) else ())

    def _is_rare(self, events: Iterable[Event]) -> bool:
        likelihoods = list(map(self.likelihood, events))
        frequency = math.fsum(each.frequency for each in likelihoods)
        conditional = math.fsum(each.conditional for each in likelihoods)
        return exceeds(self._site.negligible_frequency, frequency) and exceeds(
            self._site.negligible_probability, conditional
        )

    def apart_from(self, *classes: type[Event]) -> Chains:
        others = [each for each in self.found.initiators if not isinstance(self.events[each[0]], classes)]
        return EventGraph(self.found._replace(initiators=others), self._site)

    def method(self, event: Event) -> str:
        index = self.found.numbers.get(event, -1)
        if index in self._simulated:
            return "an upper confidence limit (99.9%) from simulated chains"
        return "exact" if self._induced.get(index, _NOTHING).exact else "an upper bound, from the sum over routes"

    def outcomes(self, events: Sequence[Event]) -> Outcomes:
        # An outcome needs an origin, even where no event has a frequency.
        origins, frequencies, reached = self._cascade.simulation.chains(self.own or {0: 0.0})
        initiators, places = np.unique(origins, return_inverse=True)
        happened = reached[:, np.array([self.found.numbers[event] for event in events], dtype=np.intp)]
        return Outcomes([self.events[each] for each in initiators.tolist()], places, frequencies, happened)

    def together(self, events: Iterable[Event]) -> Likelihood:
        chances: dict[int, list[float]] = {}
        for index in {self.found.numbers[event] for event in events}:
            for origin, bounds in {**self.onward({index: 1.0}), index: Bounds(1.0, 1.0)}.items():
                chances.setdefault(origin, []).append(bounds.upper)
        # Of any two that happen, one is not the likeliest.
        several = {origin: min(1.0, math.fsum(sorted(each)[:-1])) for origin, each in chances.items()}
        frequency, conditional = (
            math.fsum(weight * several.get(origin, 0.0) for origin, weight in initiators.items())
            for initiators in (self.own, self.unquantified)
        )
        return Likelihood(frequency, 0.0, min(1.0, conditional))

    @cached_property
    def events(self) -> list[Event]:
        return list(self.found.numbers)

    def as_graph(self) -> "nx.DiGraph[Event]":
        import networkx as nx

        graph: nx.DiGraph[Event] = nx.DiGraph()
        for index, event in enumerate(self.events):
            likelihood, is_first = self.likelihood(event), index in self.own or index in self.unquantified
            frequency = None if likelihood.conditional else likelihood.frequency * YEAR
            graph.add_node(event, label=event.describe(), at=event.at, initiator=is_first, frequency=frequency)
        for cause, follower, link, plugin in self.found.escalations:
            ends = self.events[cause], self.events[follower]
            before = graph.edges[ends]["probability"] if graph.has_edge(*ends) else 0.0
            graph.add_edge(*ends, probability=before + (1 - before) * link.probability, plugin=plugin)
        return graph

    def own_weight(self, index: int) -> float:
        """How often an event happens by itself, where one with no frequency is weighed as if once a year."""
        return self.own.get(index, 0.0) + self.unquantified.get(index, 0.0) / YEAR

    def weight(self, index: int) -> float:
        """The same by all chains, as the bound that `onward` also has."""
        induced, conditional = self._induced.get(index, _NOTHING), self._conditional.get(index, _NOTHING)
        return self.own_weight(index) + induced.upper + conditional.upper / YEAR

    def follows_unquantified(self, index: int) -> bool:
        """Whether a chain leads here from another event that has no frequency."""
        return index in self._conditional

    def onward(self, weights: Mapping[int, float]) -> Mapping[int, Bounds]:
        """For each event, the sum over the others of their weight times the probability that it leads to them."""
        return self._cascade.leaving(weights) if weights and self.found.escalations else {}

    def caveats(self, causes: Iterable[Event]) -> list[str]:
        if not self.found.escalations:
            return []
        indices = [self.found.numbers[cause] for cause in causes]
        caveats = []
        if any(map(self.follows_unquantified, indices)):
            caveats.append(
                "An initiating event with no frequency leads here. It is followed with conditional probabilities, "
                "and adds nothing to any frequency shown."
            )
        if any(each.upper > _CLOSE * each.lower for each in (self._induced.get(index, _NOTHING) for index in indices)):
            how = (
                "upper bounds"
                if self._simulated.keys().isdisjoint(indices)
                else "upper confidence limits, by simulation"
            )
            caveats.append(f"The chains that lead here have too many loops to sum exactly: frequencies are {how}.")
        return caveats

    @cached_property
    def _cascade(self) -> Cascade:
        links = [(cause, event, link.probability) for cause, event, link, _ in self.found.escalations]
        forks = [links[fork.start : fork.stop] for fork in self.found.forks]
        if branches := {place for fork in self.found.forks for place in fork}:
            links = [link for place, link in enumerate(links) if place not in branches]
        places = " ".join(sorted({self.events[index].at for index, _ in self.found.initiators}))
        return cascade(len(self.events), links, forks, seed=zlib.crc32(places.encode(errors="replace")))

    @cached_property
    def _simulated(self) -> Mapping[int, float]:
        return self._cascade.simulated(self.own, self._induced) if self._induced else {}

    @cached_property
    def _induced(self) -> Mapping[int, Bounds]:
        return self._cascade.arriving(self.own) if self.found.escalations and self.own else {}

    @cached_property
    def _conditional(self) -> Mapping[int, Bounds]:
        return self._cascade.arriving(self.unquantified) if self.found.escalations and self.unquantified else {}
