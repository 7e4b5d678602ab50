"""Reach over independent links, and over forks: links from one node of which at most one passes.

A route takes one branch of a fork at most, so reach is linear in each fork: it is the mean over the branch that passes.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import product
from typing import TYPE_CHECKING

from hazgraph.graph._arcs import Arcs, Link, choices
from hazgraph.graph._reach import Bounds, Spread

if TYPE_CHECKING:
    from hazgraph.graph._bounding import Bounding
    from hazgraph.graph._simulation import Simulation

_MOST_CASES = 81  # of the forks within chains, which are solved one by one
_LOOSE = 1.1  # an upper bound over its lower one, from which a simulation may do better
_MOST_SHARED = 2000  # links and forks of a cascade that is kept for the next assessment
_MOST_SUMS = 16
_Sums = Mapping[int, Bounds]


def cascade(size: int, links: Sequence[Link], forks: Sequence[Sequence[Link]], seed: int) -> "Cascade":
    """Most runs for a doubt, a safeguard or a measure leave the chains as they were, and so share their sums."""
    if len(links) + len(forks) > _MOST_SHARED:
        return Cascade(size, links, forks, seed)
    return _shared(size, tuple(links), tuple(map(tuple, forks)), seed)


class Cascade:
    """`arriving` and `leaving` are those of `Spread`. `seed` is that of the simulation."""

    def __init__(self, size: int, links: Sequence[Link], forks: Sequence[Sequence[Link]], seed: int = 0) -> None:
        self._size, self._links, self._forks, self._seed = size, links, forks, seed
        self._sums: dict[object, _Sums] = {}

    def arriving(self, weights: Mapping[int, float]) -> Mapping[int, Bounds]:
        return self._remembered(self._arriving, weights)

    def leaving(self, weights: Mapping[int, float]) -> Mapping[int, Bounds]:
        return self._remembered(self._leaving, weights)

    def _remembered(self, summed: Callable[[Mapping[int, float]], _Sums], weights: Mapping[int, float]) -> _Sums:
        key = summed.__name__, tuple(weights.items())
        if (found := self._sums.get(key)) is None:
            if len(self._sums) >= _MOST_SUMS:
                self._sums.clear()
            found = self._sums[key] = summed(weights)
        return found

    def _arriving(self, weights: Mapping[int, float]) -> dict[int, Bounds]:
        if self._cases is None:
            return _bounded(self._bounding, self._size, weights)
        split = {start: weights.get(node, 0.0) * chance for start, (node, chance) in self._starts.items()}
        origins = {node: weight for node, weight in weights.items() if node not in self._first_forks} | split
        return _mean([(chance, spread.arriving(origins)) for chance, spread in self._cases])

    def _leaving(self, weights: Mapping[int, float]) -> dict[int, Bounds]:
        if self._cases is None:
            most = self._backwards.most(_listed(weights, self._size)).tolist()  # nothing asks for the lower bound
            return {node: Bounds(0.0, each) for node, each in enumerate(most) if each > 0}
        found = _mean([(chance, spread.leaving(weights)) for chance, spread in self._cases])
        parts = [(chance, {node: found.pop(start)}) for start, (node, chance) in self._starts.items() if start in found]
        return _mean([(1.0, found), *parts]) if parts else found

    def simulated(self, weights: Mapping[int, float], bounds: Mapping[int, Bounds]) -> dict[int, float]:
        """Upper confidence limits of what arrives, for the nodes where they are below its `bounds`."""
        if all(each.upper <= _LOOSE * each.lower for each in bounds.values()):
            return {}
        limits = self.simulation.limits(weights, lambda some: self._bounding.most(_listed(some, self._size)))
        return {node: limit for node, each in bounds.items() if limits and (limit := limits[node]) < each.upper / 1.001}

    @cached_property
    def simulation(self) -> "Simulation":
        from hazgraph.graph._simulation import Simulation

        return Simulation(self._size, self._links, self._forks, self._seed)

    @cached_property
    def _all_links(self) -> list[Link]:
        return [*self._links, *(branch for fork in self._forks for branch in fork)]

    @cached_property
    def _first_forks(self) -> dict[int, Sequence[Link]]:
        """A fork of each node that no link enters. Such a node is split into a start for each branch, at no cost."""
        entered = {end for _, end, _ in self._all_links} if self._forks else set()
        return {fork[0][0]: fork for fork in self._forks if fork[0][0] not in entered}

    @cached_property
    def _choices(self) -> list[tuple[int, float, list[Link]]]:
        return [(node, *choice) for node, fork in self._first_forks.items() for choice in choices(fork)]

    @cached_property
    def _starts(self) -> dict[int, tuple[int, float]]:
        return {start: (node, chance) for start, (node, chance, _) in enumerate(self._choices, self._size)}

    @cached_property
    def _cases(self) -> list[tuple[float, Spread[int]]] | None:
        """The links without forks, for each choice of the branches. None if those are too many."""
        later = [choices(fork) for fork in self._forks if self._first_forks.get(fork[0][0]) is not fork]
        if math.prod(map(len, later)) > _MOST_CASES:
            return None
        starts: dict[int, list[int]] = {}
        for start, (node, _) in self._starts.items():
            starts.setdefault(node, []).append(start)

        def from_starts(links: Sequence[Link]) -> list[Link]:
            return [(start, end, p) for node, end, p in links for start in starts.get(node, (node,))]

        fixed = from_starts(self._links)
        fixed += [
            (start, end, 1.0) for start, (*_, taken) in enumerate(self._choices, self._size) for _, end, _ in taken
        ]
        return [
            (math.prod(p for p, _ in case), Spread(fixed + from_starts([each for _, taken in case for each in taken])))
            for case in product(*later)
        ]

    @cached_property
    def _bounding(self) -> "Bounding":
        return self._bounds(self._all_links)

    @cached_property
    def _backwards(self) -> "Bounding":
        return self._bounds([(end, start, probability) for start, end, probability in self._all_links])

    def _bounds(self, links: Sequence[Link]) -> "Bounding":
        from hazgraph.graph._bounding import Bounding

        arcs: Arcs = {}
        for start, end, probability in links:
            if start != end:
                targets = arcs.setdefault(start, {})
                targets[end] = min(1.0, targets.get(end, 0.0) + probability)
        return Bounding(arcs, self._size, exclusive=True)


_shared = lru_cache(maxsize=8)(Cascade)


def _listed(weights: Mapping[int, float], size: int) -> list[float]:
    return [weights.get(node, 0.0) for node in range(size)]


def _bounded(bounding: "Bounding", size: int, weights: Mapping[int, float]) -> dict[int, Bounds]:
    listed = _listed(weights, size)
    return {node: Bounds(*each) for node, each in enumerate(zip(*bounding(listed, listed), strict=True)) if each[1] > 0}


def _mean(parts: Sequence[tuple[float, dict[int, Bounds]]]) -> dict[int, Bounds]:
    if len(parts) == 1 and parts[0][0] == 1:
        return parts[0][1]
    sums: dict[int, Bounds] = {}
    for chance, found in parts:
        for node, (lower, upper) in found.items():
            least, most = sums.get(node, (0.0, 0.0))
            sums[node] = Bounds(least + chance * lower, most + chance * upper)
    return sums
