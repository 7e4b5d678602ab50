"""Bounds on reach in a block that is too tangled to solve exactly.

The block is cut into small clusters of strongly linked nodes, and each cluster is solved exactly.

- Upper bound: a route is a series of passages through clusters over different arcs, so its probability is at most
  their product (the van den Berg-Kesten inequality), and routes are added. Loops of strong arcs make that sum run
  away. So it is capped by the same sum on coarser graphs, in which such loops are single nodes.
- Lower bound: passages can only help each other (the Harris inequality), so the likeliest series of them will do.
"""

from graphlib import TopologicalSorter
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from hazgraph.graph._arcs import Arcs, sums_of_others
from hazgraph.graph._subsets import all_pairs

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_STRENGTHS = (1e-6, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3)  # the arcs whose loops are merged, from coarse to fine
_SMALL_BLOCK = 100  # nodes with arcs
_CLUSTER_IN_A_SMALL_BLOCK, _CLUSTER = 9, 6  # inner nodes
_WEAKEST_IN_A_CLUSTER = 1e-4
_ROUNDS = 100  # the bounds hold after any number
_CELLS = 300_000  # origins are followed one by one while origins × arcs stays below this, and else in groups


class Bounding:
    """Matrices have a row for each target and a column for each node that it can be reached from."""

    def __init__(self, arcs: Arcs, size: int, *, exclusive: bool = False) -> None:
        """With `exclusive`, arcs from one node may exclude each other. They are then added, with no clusters."""
        self._size = size
        starts = np.repeat(list(arcs), [len(targets) for targets in arcs.values()])
        ends = np.fromiter(chain.from_iterable(arcs.values()), np.intp)
        chances = np.fromiter(chain.from_iterable(targets.values() for targets in arcs.values()), float)
        # Rounded, so that the last digit of a probability cannot change the clusters.
        strengths = chances.astype(np.float32)

        def merged(least: float) -> tuple[Indices, "csr_array[np.float64]"]:
            strong = strengths >= least
            graph = csr_array((chances[strong], (starts[strong], ends[strong])), shape=(size, size))
            groups = connected_components(graph, connection="strong")[1].astype(np.intp)
            return groups, _between(groups[starts], groups[ends], chances, int(groups.max()) + 1, exclusive)

        self._loops, self._between_loops = merged(0.0)
        self._coarse = list({len(set(level[0].tolist())): level for level in map(merged, _STRENGTHS)}.values())

        if exclusive:
            self._inside = csr_array((size, size))
            self._onward = self._passages = csr_array((chances, (ends, starts)), (size, size))
            return
        order = np.lexsort((ends, starts, -strengths))
        order = order[(strengths[order] >= _WEAKEST_IN_A_CLUSTER) & np.isin(ends[order], list(arcs))]
        inner = set(np.intersect1d(starts, ends).tolist())
        most = _CLUSTER_IN_A_SMALL_BLOCK if len(arcs) <= _SMALL_BLOCK else _CLUSTER
        clusters = _clusters(arcs, inner, list(zip(starts[order].tolist(), ends[order].tolist(), strict=True)), most)
        self._inside, self._onward = _passages(arcs, clusters, most, size)
        self._passages = self._inside + self._onward

    def __call__(self, lower: list[float], upper: list[float]) -> tuple[list[float], list[float]]:
        most = self.most(upper)
        return np.minimum(self._lower(self._in_columns(lower)), most).tolist(), most.tolist()

    def most(self, weights: list[float]) -> Floats:
        """The upper bound alone."""
        found: Floats = np.minimum(self._upper(self._in_columns(weights)), self._within_reach(weights))
        return found

    def _in_columns(self, weights: list[float]) -> Floats:
        origins = np.flatnonzero(weights)
        columns = np.zeros((self._size, max(1, min(len(origins), _CELLS // self._passages.nnz))))
        columns[origins, np.arange(len(origins)) * columns.shape[1] // max(len(origins), 1)] = np.array(weights)[
            origins
        ]
        return columns

    def _upper(self, weights: Floats) -> Floats:
        cap = np.broadcast_to(weights.sum(axis=0), weights.shape)
        for groups, between in self._coarse:
            own, most = np.zeros((2, between.shape[0], weights.shape[1]))
            np.add.at(own, groups, weights)
            most[groups] = cap  # equal within a group, which lies inside one of the coarser level
            cap = _tightened(most, own, between)[groups]
        entering = np.minimum(cap, _times(self._onward, _tightened(cap, weights, self._onward)))
        inside = _times(self._inside, np.minimum(cap, weights + entering))
        found: Floats = np.minimum(cap, entering + inside).sum(axis=1)
        return found

    def _lower(self, weights: Floats) -> Floats:
        passages = self._passages
        direct = _times(passages, weights)
        total = weights + direct
        targets = np.flatnonzero(np.diff(passages.indptr))
        for _ in range(_ROUNDS):
            best = np.maximum.reduceat(passages.data[:, None] * total[passages.indices], passages.indptr[targets])
            if (best <= total[targets] * (1 + 1e-12)).all():
                break
            total[targets] = np.maximum(total[targets], best)
        # The margin keeps the rounding of a large own weight from passing for something that arrives.
        found: Floats = np.maximum(direct, total - weights * (1 + 1e-12)).sum(axis=1)
        return found

    def _within_reach(self, weights: list[float]) -> Floats:
        """For each node, the whole weight of the others that have any route to it."""
        loops, between = self._loops, self._between_loops
        totals = np.bincount(loops, weights)
        weighted = np.flatnonzero(totals)
        bits = {loop: bit for bit, loop in enumerate(weighted.tolist())}
        indices, firsts = between.indices.tolist(), between.indptr.tolist()
        parents = {loop: indices[first:last] for loop, (first, last) in enumerate(pairwise(firsts))}
        upstream: dict[int, int] = {}  # as a bit mask of the weighted loops, itself included
        sums: dict[int, float] = {}
        found = np.zeros(len(totals))
        for loop in TopologicalSorter(parents).static_order():
            mask = 0
            for parent in parents[loop]:
                mask |= upstream[parent]
            if mask not in sums:
                packed = np.frombuffer(mask.to_bytes(len(bits) // 8 + 1, "little"), np.uint8)
                sums[mask] = float(totals[weighted] @ np.unpackbits(packed, count=len(bits), bitorder="little"))
            found[loop] = sums[mask]
            upstream[loop] = mask | 1 << bits[loop] if loop in bits else mask
        most: Floats = found[loops]
        order, sizes = np.argsort(loops, kind="stable"), np.bincount(loops)
        for end, size in zip(np.cumsum(sizes)[sizes > 1].tolist(), sizes[sizes > 1].tolist(), strict=True):
            nodes = order[end - size : end]
            most[nodes] += sums_of_others([weights[node] for node in nodes.tolist()])
        return most


def _between(starts: Indices, ends: Indices, chances: Floats, size: int, exclusive: bool) -> "csr_array[np.float64]":
    """The probability that any arc from one group to another is open."""
    apart = starts != ends
    if exclusive:
        added = csr_array((chances[apart], (ends[apart], starts[apart])), shape=(size, size))
        added.data = np.minimum(added.data, 1.0)
        return added
    logs = np.log1p(-np.minimum(chances[apart], 1 - 1e-16))
    matrix = csr_array((logs, (ends[apart], starts[apart])), shape=(size, size))
    matrix.data = -np.expm1(matrix.data)
    return matrix


def _times(matrix: "csr_array[np.float64]", columns: Floats) -> Floats:
    return np.asarray(matrix @ columns)


def _tightened(most: Floats, own: Floats, arcs: "csr_array[np.float64]") -> Floats:
    """Lower an upper bound towards the solution of x = own + arcs x."""
    for _ in range(_ROUNDS):
        before, most = most, np.minimum(most, own + _times(arcs, most))
        if (most >= before * (1 - 1e-12)).all():
            break
    return most


def _clusters(arcs: Arcs, inner: set[int], strongest_first: list[tuple[int, int]], most: int) -> list[list[int]]:
    cluster = {node: [node] for node in arcs}
    # A node with one arc is mostly taken in with its target at no cost.
    cost = {node: int(node in inner and len(targets) > 1) for node, targets in arcs.items()}
    for start, end in strongest_first:
        one, other = cluster[start], cluster[end]
        if one is not other and cost[one[0]] + cost[other[0]] <= most and len(one) + len(other) <= 4 * most:
            cost[one[0]] += cost[other[0]]
            one += other
            cluster.update(dict.fromkeys(other, one))
    return [members for node, members in cluster.items() if members[0] == node]


def _passages(
    arcs: Arcs, clusters: list[list[int]], most: int, size: int
) -> tuple["csr_array[np.float64]", "csr_array[np.float64]"]:
    """Reach over the arcs of one cluster: to its other members, and to the nodes outside it."""
    parts: list[tuple[Floats, Indices, Indices, NDArray[np.bool_]]] = []
    waiting = list(clusters)
    while waiting:
        members = waiting.pop()
        if len(members) == 1:
            targets = arcs[members[0]]
            nodes, matrix = [*members, *targets], np.array([[0.0, *targets.values()]])
        elif pairs := all_pairs({node: arcs[node] for node in members}, most):
            nodes, matrix = pairs
        else:
            waiting += members[: len(members) // 2], members[len(members) // 2 :]
            continue
        rows, columns = np.nonzero(matrix)
        numbers = np.array(nodes)
        parts.append((matrix[rows, columns], numbers[columns], numbers[rows], columns < len(members)))
    chances, ends, starts, inside = map(np.concatenate, zip(*parts, strict=True))
    within, onward = (
        csr_array((chances[mask], (ends[mask], starts[mask])), (size, size)) for mask in (inside, ~inside)
    )
    return within, onward
