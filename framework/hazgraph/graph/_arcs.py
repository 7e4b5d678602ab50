"""The plain form in which the parts of reach pass graphs and weights to each other."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    import networkx as nx

K = TypeVar("K")

# For each numbered node that has any, the probability of the arc to each target.
Arcs = dict[int, dict[int, float]]
Link = tuple[int, int, float]  # from, to, probability
# From lower and upper weights on the nodes of a block, to lower and upper bounds on what arrives from the others.
Solver = Callable[[list[float], list[float]], tuple[list[float], list[float]]]


def add_arc(targets: dict[K, float], target: K, probability: float) -> None:
    """Parallel arcs become one. 1 − (1 − a)(1 − b) would lose tiny probabilities."""
    known = targets.get(target, 0.0)
    targets[target] = max(known, probability) + min(known, probability) * (1 - max(known, probability))


def choices(fork: Sequence[Link]) -> list[tuple[float, list[Link]]]:
    """Of links that exclude each other: the probability of each, with that link made certain; and that of none."""
    rest = 1 - sum(p for *_, p in fork)
    return [(p, [(start, end, 1.0)]) for start, end, p in fork] + [(rest, [])] * (rest > 1e-12)


def parents_of(arcs: Arcs) -> dict[int, set[int]]:
    parents: dict[int, set[int]] = {}
    for node, targets in arcs.items():
        for target in targets:
            if target in parents:
                parents[target].add(node)
            else:
                parents[target] = {node}
    return parents


def sums_of_others(values: Sequence[float], start: float = 0.0) -> list[float]:
    """For each value, `start` plus all the others. Subtracting it from the total would lose the small ones."""
    sums, after = [], 0.0
    for value in values:
        sums.append(start)
        start += value
    for index in reversed(range(len(values))):
        sums[index] += after
        after += values[index]
    return sums


def exactly(arriving: Callable[[list[float]], list[float]]) -> Solver:
    def solve(lower: list[float], upper: list[float]) -> tuple[list[float], list[float]]:
        most = arriving(upper)
        return most if lower == upper else arriving(lower), most

    return solve


def digraph(edges: Iterable[tuple[int, int]]) -> nx.DiGraph[int]:
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_edges_from(edges)
    return graph


def reached(graph: nx.Graph[int], starts: Iterable[int]) -> set[int]:
    """These nodes and all their descendants."""
    import networkx as nx

    return set(chain.from_iterable(nx.bfs_layers(graph, [node for node in starts if node in graph])))
