"""Reach over a tree of blocks.

A block is a part of the graph that no single node cuts in two. A route crosses each block at most once and blocks
share no arc, so each is solved alone and the results multiply.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hazgraph.graph._arcs import Arcs, Solver, exactly, sums_of_others
from hazgraph.graph._frontier import sweep
from hazgraph.graph._subsets import all_pairs

_ALWAYS_EXACT = 20  # links in a block
_MOST_INNER = 11  # nodes that `all_pairs` is given beyond that
_STATES, _STATES_PER_LINK = 20_000, 15  # that `sweep` is given beyond that
_TRIMS = 3  # how often a tangled block is tried again without its sinks or sources
_ARCS_TO_TRIM, _ARCS_TO_TRIM_PER_NODE = 500, 4  # a denser block would not fall apart

Weights = dict[int, float]


class BlockTree:
    def __init__(self, arcs: Arcs, both_ways: bool, trims: int = _TRIMS) -> None:
        self._arcs = arcs
        # Each block after those below it, with its solver unless it is one link. Its first node leads to the root.
        self._blocks: list[tuple[list[int], Solver | None]] = []
        self._below: dict[int, list[int]] = {}
        for members in _blocks(arcs):
            self._below.setdefault(members[0], []).append(len(self._blocks))
            solver = _solver(_part(arcs, members), len(members), both_ways, trims) if len(members) > 2 else None
            self._blocks.append((members, solver))

    def arriving(self, lower: Mapping[int, float], upper: Mapping[int, float]) -> tuple[Weights, Weights]:
        """Bounds on what arrives at each node from the others, given bounds on their weights."""
        nodes = [node for members, _ in self._blocks for node in members]
        least, most = dict.fromkeys(nodes, 0.0), dict.fromkeys(nodes, 0.0)
        # Towards the root: what each block gives its nodes, from all that is in it or below it.
        rising = []
        for members, solver in self._blocks:
            low = [0.0, *[lower.get(node, 0.0) + least[node] for node in members[1:]]]
            high = [0.0, *[upper.get(node, 0.0) + most[node] for node in members[1:]]]
            low, high = self._crossed(members, solver, low, high)
            least[members[0]] += low[0]
            most[members[0]] += high[0]
            rising.append((low, high))
        # Away from it: what enters each block through its first node, from everywhere else.
        low_above, high_above = dict.fromkeys(nodes, 0.0), dict.fromkeys(nodes, 0.0)
        entering: dict[int, tuple[float, float]] = {}
        for index in reversed(range(len(self._blocks))):
            members, solver = self._blocks[index]
            if index not in entering:
                top, siblings = members[0], self._below[members[0]]
                low = sums_of_others([rising[each][0][0] for each in siblings], lower.get(top, 0.0) + low_above[top])
                high = sums_of_others([rising[each][1][0] for each in siblings], upper.get(top, 0.0) + high_above[top])
                entering.update(zip(siblings, zip(low, high, strict=True), strict=True))
            rest = [0.0] * (len(members) - 1)
            low, high = self._crossed(members, solver, [entering[index][0], *rest], [entering[index][1], *rest])
            for place, node in enumerate(members[1:], 1):
                low_above[node] = low[place] + rising[index][0][place]
                high_above[node] = high[place] + rising[index][1][place]
                least[node] += low_above[node]
                most[node] += high_above[node]
        return least, most

    def _crossed(
        self, members: list[int], solver: Solver | None, lower: list[float], upper: list[float]
    ) -> tuple[list[float], list[float]]:
        if solver is not None:
            return solver(lower, upper) if any(upper) else (lower, upper)
        one, other = members
        there, back = self._arcs.get(one, {}).get(other, 0.0), self._arcs.get(other, {}).get(one, 0.0)
        return [back * lower[1], there * lower[0]], [back * upper[1], there * upper[0]]


def _blocks(arcs: Arcs) -> list[list[int]]:
    """The blocks, whichever way arcs point, farthest from a root first. Each starts with its node nearest the root."""
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from((node, target) for node in sorted(arcs) for target in sorted(arcs[node]))
    roots = [min(part) for part in nx.connected_components(graph)]
    depths = {node: depth for depth, layer in enumerate(nx.bfs_layers(graph, roots)) for node in layer}
    blocks = []
    block: Any
    for block in nx.biconnected_components(graph):
        top = min(block, key=depths.__getitem__)
        blocks.append([top, *sorted(block - {top})])
    return sorted(blocks, key=lambda members: (-depths[members[0]], members))


def _part(arcs: Arcs, members: list[int]) -> Arcs:
    """The arcs among the members, renumbered by their place in that list."""
    number = {node: place for place, node in enumerate(members)}
    part = {}
    for node, place in number.items():
        targets = arcs.get(node, {})
        # Going through the shorter of the two keeps a hub of many blocks cheap.
        if len(targets) <= len(number):
            kept = {number[target]: p for target, p in targets.items() if target in number}
        else:
            kept = {other: targets[target] for target, other in number.items() if target in targets}
        if kept:
            part[place] = kept
    return part


def _solver(arcs: Arcs, size: int, both_ways: bool, trims: int) -> Solver:
    links = sum(map(len, arcs.values())) // (2 if both_ways else 1)
    if exact := _exact_solver(arcs, size, links, both_ways):
        return exact
    from hazgraph.graph._bounding import Bounding  # it imports scipy

    bounding = Bounding(arcs, size)
    if trims and not both_ways and links <= _ARCS_TO_TRIM + _ARCS_TO_TRIM_PER_NODE * size:
        return _trimmed(arcs, size, bounding, trims)
    return bounding


def _exact_solver(arcs: Arcs, size: int, links: int, both_ways: bool) -> Solver | None:
    small = links <= _ALWAYS_EXACT
    dense = size <= _MOST_INNER and links >= 2 * size
    if both_ways and not dense and (narrow := sweep(arcs, math.inf if small else _STATES + _STATES_PER_LINK * links)):
        return exactly(narrow.arriving)
    # 20 links leave at most 13 inner nodes, as each has three or more.
    if (pairs := all_pairs(arcs, size if small else _MOST_INNER)) is None:
        return None
    origins, matrix = pairs.nodes[: len(arcs)], pairs.matrix[:, np.argsort(pairs.nodes)]
    return exactly(lambda weights: (np.array(weights)[origins] @ matrix).tolist())


def _trimmed(arcs: Arcs, size: int, bounding: Solver, trims: int) -> Solver:
    """A common sink or source ties many blocks into one. The other nodes are solved as they would be without it."""
    if len(arcs) < size:
        kept = set(arcs)
        sources = set()
    else:
        kept = set().union(*arcs.values())
        sources = set(arcs) - kept
    if len(kept) == size:
        return bounding
    rest = BlockTree(
        {node: {t: p for t, p in arcs[node].items() if t in kept} for node in sorted(kept)}, False, trims - 1
    )

    def solve(lower: list[float], upper: list[float]) -> tuple[list[float], list[float]]:
        least, most = bounding(lower, upper)
        low, high = rest.arriving(dict(enumerate(lower)), dict(enumerate(upper)))
        added = [[weight * (node in sources) for node, weight in enumerate(side)] for side in (lower, upper)]
        low_added, high_added = bounding(*added) if any(added[1]) else added
        for node in kept:
            most[node] = min(most[node], high.get(node, 0.0) + high_added[node])
            least[node] = min(most[node], max(least[node], low.get(node, 0.0) + low_added[node]))
        return least, most

    return solve
