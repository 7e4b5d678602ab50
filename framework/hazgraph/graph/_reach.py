"""Reach: the probability that something spreads over links that each pass it independently."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from itertools import chain
from typing import Any, Generic, NamedTuple, TypeVar

from hazgraph.graph._arcs import Arcs, add_arc, digraph, reached
from hazgraph.graph._blocks import BlockTree
from hazgraph.limits import exceeds

N = TypeVar("N", bound=Hashable)

_NOTHING = 1e-290  # smaller results are about to underflow, and dividing by them would overflow


class Bounds(NamedTuple):
    """A value known to lie between two numbers. Judge by the upper one.

    >>> Bounds(0.25, 0.25).exact, Bounds(0.2, 0.3).exact
    (True, False)
    """

    lower: float
    upper: float

    @property
    def exact(self) -> bool:
        """Whether the bounds agree."""
        return not exceeds(self.upper, self.lower)


class Spread(Generic[N]):
    """Links (from, to, probability). Nodes that nothing reaches are left out of every result.

    Routes that share a link are not independent, and are not treated so. Results are exact on trees and on any
    number of loop blocks that each have up to 20 links, or up to 11 nodes apart from sources, sinks and nodes in
    series. With `both_ways`, where a link passes in either direction, long rings and ladders are exact too.
    Beyond that the bounds differ.

    >>> ring = Spread([("mill", "silo", 0.5), ("silo", "filter", 0.5), ("filter", "mill", 0.5)], both_ways=True)
    >>> ring.reach("mill")["silo"]
    Bounds(lower=0.625, upper=0.625)
    >>> line = Spread([("mill", "silo", 0.5), ("silo", "filter", 0.5)])
    >>> line.arriving({"mill": 4.0, "silo": 1.0})["filter"].upper
    1.5
    >>> line.leaving({"silo": 1.0, "filter": 1.0})["mill"].upper
    0.75
    """

    def __init__(self, links: Iterable[tuple[N, N, float]], *, both_ways: bool = False) -> None:
        self._both_ways = both_ways
        by_id: dict[N, dict[N, float]] = {}
        for start, end, probability in links:
            if not 0 <= probability <= 1:
                raise ValueError(f"the link from {start!r} to {end!r} has a probability of {probability!r}")
            if probability > 0 and start != end:
                targets = by_id.get(start) or by_id.setdefault(start, {})
                if end in targets:
                    add_arc(targets, end, probability)
                else:
                    targets[end] = float(probability)
                if both_ways:
                    by_id.setdefault(end, {})[start] = targets[end]
        # Numbering the nodes in their own order makes every choice below independent of the order of the links.
        self._ids: list[N] = _in_order(set(by_id).union(*by_id.values()))
        self._numbers = numbers = {node: number for number, node in enumerate(self._ids)}
        self._arcs: Arcs = {
            number: {numbers[end]: probability for end, probability in by_id[node].items()}
            for node, number in numbers.items()
            if node in by_id
        }
        self._trees: dict[int, BlockTree] = {}  # of two-way links, by each node in it

    def reach(self, origin: N) -> dict[N, Bounds]:
        """For each other node, the probability that it is reached from the origin."""
        if origin in self._numbers and (products := _along_a_tree(self._arcs, self._numbers[origin])) is not None:
            return {self._ids[node]: Bounds(p, p) for node, p in products.items() if p > _NOTHING}
        return self.arriving({origin: 1.0})

    def arriving(self, weights: Mapping[N, float]) -> dict[N, Bounds]:
        """For each node: the sum, over the other nodes o, of weights[o] × P(o reaches it)."""
        return self._solve(weights, backwards=False)

    def leaving(self, weights: Mapping[N, float]) -> dict[N, Bounds]:
        """For each node: the sum, over the other nodes t, of weights[t] × P(it reaches t)."""
        return self._solve(weights, backwards=True)

    @cached_property
    def _graph(self) -> Any:
        return digraph((node, target) for node, targets in self._arcs.items() for target in targets)

    @cached_property
    def _reversed(self) -> Arcs:
        arcs: Arcs = {}
        for node, targets in self._arcs.items():
            for target, probability in targets.items():
                arcs.setdefault(target, {})[node] = probability
        return arcs

    def _solve(self, weights: Mapping[N, float], *, backwards: bool) -> dict[N, Bounds]:
        if not all(0 <= weight < math.inf for weight in weights.values()):
            raise ValueError("weights must be finite numbers from 0")
        numbers = self._numbers
        origins = {numbers[node]: float(weight) for node, weight in weights.items() if weight and node in numbers}
        if self._both_ways:
            lower, upper = self._two_way(origins)
        elif backwards:
            lower, upper = _one_way(_part(self._reversed, reached(self._graph.reverse(copy=False), origins)), origins)
        else:
            lower, upper = _one_way(_part(self._arcs, reached(self._graph, origins)), origins)
        return {self._ids[node]: Bounds(lower[node], upper[node]) for node in sorted(upper) if upper[node] > _NOTHING}

    def _two_way(self, origins: dict[int, float]) -> tuple[dict[int, float], dict[int, float]]:
        for origin in origins:
            if origin not in self._trees:
                joined = _part(self._arcs, reached(self._graph, [origin]))
                self._trees.update(dict.fromkeys(joined, BlockTree(joined, both_ways=True)))
        lower: dict[int, float] = {}
        upper: dict[int, float] = {}
        for tree in {self._trees[origin] for origin in origins}:
            least, most = tree.arriving(origins, origins)
            lower |= least
            upper |= most
        return lower, upper


def _in_order(nodes: set[Any]) -> list[Any]:
    try:
        return sorted(nodes)
    except TypeError:
        return sorted(nodes, key=repr)


def _along_a_tree(arcs: Arcs, origin: int) -> dict[int, float] | None:
    """The product along the one route to each node, or None if some node has two."""
    found, queue = {origin: 1.0}, [(origin, origin)]
    for node, parent in queue:
        for target, probability in arcs[node].items() if node in arcs else ():
            if target not in found:
                found[target] = found[node] * probability
                queue.append((target, node))
            elif target != parent:
                return None
    del found[origin]
    return found


def _part(arcs: Arcs, nodes: set[int]) -> Arcs:
    """A copy of the arcs that leave these nodes."""
    return {node: dict(arcs[node]) for node in sorted(nodes) if node in arcs}


def _one_way(arcs: Arcs, origins: dict[int, float]) -> tuple[dict[int, float], dict[int, float]]:
    followers = _absorb_followers(arcs, origins)
    lower, upper = BlockTree(arcs, both_ways=False).arriving(origins, origins)
    for node, parent, probability in reversed(followers):
        for side in (lower, upper):
            side[node] = probability * (origins.get(parent, 0.0) + side.get(parent, 0.0))
    return lower, upper


def _absorb_followers(arcs: Arcs, origins: Mapping[int, float]) -> list[tuple[int, int, float]]:
    """Take out, in place, nodes that only follow one parent: for certain, or with at most one arc onward.

    The parent takes over their arcs. Each is returned with its parent and the probability that it follows.
    """
    ways_in = Counter(chain.from_iterable(arcs.values()))
    lone = {node for node, count in ways_in.items() if count == 1 and node not in origins}
    followers = []
    # Parents that stay go first, so that a long run is absorbed from its top and no arc is handed on twice.
    for parent in sorted(arcs, key=lone.__contains__):
        targets = arcs.get(parent, {})
        waiting = sorted(lone.intersection(targets))
        while waiting:
            node = waiting.pop()
            if targets[node] == 1 or len(arcs.get(node, ())) <= 1:
                probability = targets.pop(node)
                followers.append((node, parent, probability))
                for target, onward in sorted(arcs.pop(node, {}).items()):
                    if target in targets:
                        add_arc(targets, target, probability * onward)
                    elif target != parent:
                        targets[target] = probability * onward
                        if target in lone:
                            waiting.append(target)
    return followers
