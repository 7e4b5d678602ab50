"""Exact reach between all pairs of a small directed graph, by summing over the sets that can end up reached.

The cost is 4^n in the n inner nodes. Sources, sinks and nodes in series are not among them. Only positive terms are
added, so a probability of 1e-15 is as accurate as one of 0.5.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hazgraph.graph._arcs import Arcs, add_arc, parents_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
    Indices = NDArray[np.intp]

_MOST_CELLS = 4_000_000  # in any one table


class Pairs(NamedTuple):
    """`matrix[i, j]` is the probability that `nodes[i]` reaches `nodes[j]`. Sinks come last and have no row."""

    nodes: list[int]
    matrix: Floats


def all_pairs(arcs: Arcs, most_inner: int) -> Pairs | None:
    """None if the graph is too large. A node does not count as reaching itself."""
    nodes = [*arcs, *sorted(set().union(*arcs.values()).difference(arcs))]
    if len(arcs) * len(nodes) > _MOST_CELLS:
        return None
    number = {node: index for index, node in enumerate(nodes)}
    left = {number[node]: {number[target]: p for target, p in targets.items()} for node, targets in arcs.items()}
    parents = parents_of(left)
    bypassed = _bypass_series(left, parents)
    sources = [node for node, targets in left.items() if targets and not parents.get(node)]
    inner = [node for node, targets in left.items() if targets and parents.get(node)]
    # A head whose only arc is its tail's only way in forms one inner node with it, open with that arc's probability.
    head_of = {tail: head for head in inner if len(left[head]) == 1 for tail in left[head] if len(parents[tail]) == 1}
    head_of = {tail: head for tail, head in head_of.items() if left.get(tail)}
    tails = sorted(set(inner).difference(head_of.values()))
    size = len(tails)
    if size > most_inner or max(len(sources) * 3**size, len(nodes) * 2**size) > _MOST_CELLS:
        return None

    matrix = np.zeros((len(arcs), len(nodes)))
    for node, targets in left.items():
        matrix[node, list(targets)] = list(targets.values())
    if tails:
        _close(matrix, sources, [head_of.get(tail, tail) for tail in tails], tails)
    np.fill_diagonal(matrix, 1.0)
    for parent, into, node, onward, child in reversed(bypassed):
        matrix[:, node] = into * matrix[:, parent]
        if child < len(arcs):
            matrix[node] = onward * matrix[child]
        else:
            matrix[node, child] = onward
        matrix[node, node] = 1.0
    np.fill_diagonal(matrix, 0.0)
    return Pairs(nodes, np.minimum(matrix, 1.0))


def _bypass_series(arcs: Arcs, parents: dict[int, set[int]]) -> list[tuple[int, float, int, float, int]]:
    """Take out, in place, each node that has one arc in and one out."""
    bypassed = []
    waiting = list(arcs)
    while waiting:
        node = waiting.pop()
        if len(arcs.get(node, ())) == 1 and len(parents.get(node, ())) == 1:
            (parent,), ((child, onward),) = parents.pop(node), arcs.pop(node).items()
            into = arcs[parent].pop(node)
            parents[child].remove(node)
            if child != parent:
                add_arc(arcs[parent], child, into * onward)
                parents[child].add(parent)
            bypassed.append((parent, into, node, onward, child))
            waiting += parent, child
    return bypassed


def _close(matrix: Floats, sources: list[int], heads: list[int], tails: list[int]) -> None:
    """Turn the probabilities of arcs into those of reach, in place."""
    size = len(tails)
    gates = np.array([1.0 if head == tail else matrix[head, tail] for head, tail in zip(heads, tails, strict=True)])
    hit = np.zeros((2**size, matrix.shape[1]))  # some arc from a set of inner nodes to a node is open
    for bit, tail in enumerate(tails):
        without = hit[: 1 << bit]
        hit[1 << bit : 2 << bit] = without + (1 - without) * matrix[tail]
    direct = np.vstack([np.zeros((size, matrix.shape[1])), matrix[sources]])
    inner_hit, inner_direct = hit[:, heads], direct[:, heads]

    # A set is the final one if its members are open and all reached from within, and no other node is set off.
    member = _tables(size).member
    final = _all_reached(inner_hit, inner_direct[size:])
    for bit, gate in enumerate(gates.tolist()):
        struck = inner_hit[:, bit] + (1 - inner_hit[:, bit]) * inner_direct[:, bit, None]
        factor = np.where(member[:, bit], gate, 1 - gate * struck)
        factor[bit] = 1.0  # an origin needs no open gate
        final *= factor

    reach = direct + (1 - direct) * (final @ hit)
    own = reach[range(size), heads]
    reach[:, tails] = in_final = final @ member
    reach[:, heads] = in_final / np.maximum(gates, np.finfo(float).tiny)
    reach[range(size), heads] = own
    reach[range(size), tails] = 1.0
    matrix[heads] = gates[:, None] * reach[:size]
    matrix[tails + sources] = reach


def _all_reached(hit: Floats, from_sources: Floats) -> Floats:
    """For each inner node and then each source: the probability of reaching all of each set without leaving it."""
    size = hit.shape[1]
    tables = _tables(size)
    # By the code of two disjoint sets: the probability that the first reaches all of the second.
    covers = np.zeros(3**size)
    covers[tables.code] = 1.0
    by_source = np.ones((len(from_sources), 2**size))
    for sets, members, splits, starts, results in tables.levels:
        chances = hit[starts[:, :, None], members[:, None, :]]
        chances = np.concatenate([chances, from_sources[:, members].transpose(1, 0, 2)], axis=1)
        # Average, one member at a time, over which members the first generation hits. They must reach the rest.
        mean = covers[splits][:, None, :]
        for bit in reversed(range(members.shape[1])):
            missed, struck = mean[:, :, : 1 << bit], mean[:, :, 1 << bit :]
            mean = missed + chances[:, :, bit, None] * (struck - missed)
        covers[results] = mean[:, : starts.shape[1], 0]
        by_source[:, sets] = mean[:, starts.shape[1] :, 0].T
    return np.vstack([covers[tables.from_one] * tables.member.T, by_source])


class _Tables(NamedTuple):
    """Sets are bit masks. Two disjoint sets a and b have the code `code[a] + 2 * code[b]`."""

    member: Floats
    code: Indices
    from_one: Indices  # of each node, and each set without it
    levels: list[tuple[Indices, Indices, Indices, Indices, Indices]]  # for the sets of each size


@cache
def _tables(size: int) -> _Tables:
    def subsets(bits: Indices) -> Indices:
        return (1 << bits) @ member[: 1 << bits.shape[1], : bits.shape[1]].T

    every, single = np.arange(2**size), 1 << np.arange(size)[:, None]
    member = (every[:, None] >> np.arange(size)) & 1
    code = member @ 3 ** np.arange(size)
    levels = []
    for count in range(1, size + 1):
        sets = every[member.sum(axis=1) == count]
        bits = np.argsort(-member[sets], axis=1, kind="stable")
        parts, starts = subsets(bits[:, :count]), subsets(bits[:, count:])
        splits = code[parts] + 2 * code[sets[:, None] ^ parts]
        levels.append((sets, bits[:, :count], splits, starts, code[starts] + 2 * code[sets, None]))
    return _Tables(member.astype(float), code, code[single] + 2 * code[every & ~single], levels)
