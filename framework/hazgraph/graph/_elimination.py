"""Solves a flow network by taking its nodes out one by one, for many sets of weights at once.

Taking a node out joins each edge into it to each edge out of it. What returns to where it came from is dropped, and
the rest is scaled to add up to one. That sums every recirculation without a subtraction (Grassmann, Taksar and
Heyman, 1985), so a share of 1e-25 is as accurate as one of 0.5.
"""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# The three ends that stay. Other nodes are numbered from 0.
START, ARRIVED, LOST = -1, -2, -3
_MOST_PASSES = 4


class Scatter:
    """`table[rows] += values` where rows may repeat. It is planned once, and is far faster than `numpy.add.at`."""

    def __init__(self, rows: Iterable[int]) -> None:
        groups: dict[int, list[int]] = {}
        for position, row in enumerate(rows):
            groups.setdefault(row, []).append(position)
        self._crowded = [(row, np.array(group)) for row, group in groups.items() if len(group) > _MOST_PASSES]
        self._passes: list[tuple[Indices, Indices]] = []
        left = [(row, group) for row, group in groups.items() if len(group) <= _MOST_PASSES]
        while left:
            self._passes.append((np.array([row for row, _ in left]), np.array([group.pop() for _, group in left])))
            left = [item for item in left if item[1]]

    def add(self, table: Floats, values: Floats) -> None:
        # `take` copies short rows faster than indexing does.
        for rows, positions in self._passes:
            sums = table.take(rows, axis=0)
            sums += values.take(positions, axis=0)
            table[rows] = sums
        for row, positions in self._crowded:
            table[row] += values.take(positions, axis=0).sum(axis=0)


class _Round(NamedTuple):
    """Nodes that share no edge, and so can be taken out together."""

    losses: Indices  # each node's edge to LOST
    exits: Indices  # all edges out of the nodes
    totals: Scatter  # from `exits` to their nodes
    first: Indices  # for each new way: its edge in, its edge out and the node between them
    second: Indices
    through: Indices
    joined: Scatter


class Elimination:
    """The order of work for one shape of network. Each edge is a row of the weights that `solve` takes."""

    def __init__(self, nodes: int) -> None:
        self.rows = 0
        self._leaving: list[dict[int, int]] = [{} for _ in range(nodes + 3)]
        self._entering: list[dict[int, int]] = [{} for _ in range(nodes + 3)]
        self._rounds: list[_Round] = []
        self._answer = self.edge(START, ARRIVED)
        self.losses = np.array([self.edge(node, LOST) for node in range(nodes)])

    def edge(self, start: int, end: int) -> int:
        """The row of an edge, which is added if it is new."""
        row = self._leaving[start].get(end)
        if row is None:
            row = self._leaving[start][end] = self._entering[end][start] = self.rows
            self.rows += 1
        return row

    def plan(self) -> None:
        """Fix the order, once all edges are in. The nodes that add the fewest edges go first."""
        growth = {node: self._growth(node) for node in range(len(self.losses))}
        queue = sorted((cost, node) for node, cost in growth.items())
        while growth:
            chosen, touched = [], set[int]()
            most = None
            while queue and (most is None or queue[0][0] <= most):
                cost, node = heapq.heappop(queue)
                if growth.get(node) == cost and node not in touched:
                    most = 1.5 * cost if most is None else most
                    chosen.append(node)
                    del growth[node]
                    touched.update(self._entering[node], self._leaving[node])
            self._rounds.append(self._take_out(chosen))
            for node in touched:
                if node in growth:
                    growth[node] = self._growth(node)
                    heapq.heappush(queue, (growth[node], node))

    def _growth(self, node: int) -> int:
        ins, outs = len(self._entering[node]), len(self._leaving[node]) - 1  # every node has its edge to LOST
        return max(0, ins * outs - ins - outs)

    def _take_out(self, nodes: list[int]) -> _Round:
        exits, owners, ways = [], [], []
        for place, node in enumerate(nodes):
            entering, leaving = self._entering[node], self._leaving[node]
            for end, row in leaving.items():
                del self._entering[end][node]
                exits.append(row)
                owners.append(place)
            for start, first in entering.items():
                del self._leaving[start][node]
                ways += [(first, row, place, self.edge(start, end)) for end, row in leaving.items() if end != start]
        firsts, seconds, through, joined = np.array(ways, dtype=np.intp).reshape(-1, 4).T.copy()
        return _Round(
            self.losses[nodes], np.array(exits), Scatter(owners), firsts, seconds, through, Scatter(joined.tolist())
        )

    def solve(self, weights: Floats) -> Floats:
        """For each column, the share that gets from START to ARRIVED. The weights are used up."""
        for step in self._rounds:
            totals = np.zeros((len(step.losses), weights.shape[1]))
            step.totals.add(totals, weights.take(step.exits, axis=0))
            if not totals.all():  # what enters a loop with no way out never arrives
                trapped = totals == 0
                weights[step.losses] += trapped
                totals += trapped
            ways = weights.take(step.second, axis=0)
            ways /= totals.take(step.through, axis=0)
            ways *= weights.take(step.first, axis=0)
            step.joined.add(weights, ways)
        answer: Floats = np.minimum(weights[self._answer], 1.0)  # rounding can add a last digit
        return answer
