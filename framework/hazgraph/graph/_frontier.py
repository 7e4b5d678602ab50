"""Exact reach in a narrow block of two-way links, such as a ring or a ladder of any length.

The links are swept one at a time. The frontier holds the nodes that have links on both sides of the sweep, and a
state says which of them are already joined: it gives each the number of its group.
"""

import heapq
from functools import lru_cache
from itertools import count

from hazgraph.graph._arcs import Arcs

_WIDEST = 12  # nodes in the frontier, which no block of 20 links needs

State = tuple[int, ...]
# A state, the next one, the chance of that move, and the next number of each group (negative once it is complete).
Move = tuple[State, State, float, tuple[int, ...]]
# The moves over one link, and the node that then joins the frontier as its last group, if any.
Stage = tuple[list[Move], int | None]


class Sweep:
    def __init__(self, first: int, stages: list[Stage]) -> None:
        self._first, self._stages = first, stages
        # After each stage: the chance of each state, and of each two of its groups being joined by later links.
        self._chances: list[dict[State, float]] = []
        self._joins: list[dict[State, list[list[float]]]] = [{(): []}]
        chances: dict[State, float] = {(0,): 1.0}
        for moves, _ in stages:
            before, chances = chances, {}
            for state, following, chance, _ in moves:
                chances[following] = chances.get(following, 0.0) + before[state] * chance
            self._chances.append(chances)
        for moves, _ in reversed(stages[1:]):
            joins: dict[State, list[list[float]]] = {}
            for state, following, chance, groups in moves:
                later = self._joins[-1][following]
                rows = joins.get(state) or joins.setdefault(state, [[0.0] * len(groups) for _ in groups])
                for row, one in zip(rows, groups, strict=True):
                    for index, other in enumerate(groups):
                        if one == other:
                            row[index] += chance
                        elif one >= 0 and other >= 0:
                            row[index] += chance * later[one][other]
            self._joins.append(joins)
        self._joins.reverse()

    def arriving(self, weights: list[float]) -> list[float]:
        """For each node, the expected weight of the other nodes that are joined to it."""
        found = [0.0] * len(weights)
        self._add_earlier(weights, found)
        self._add_later(weights, found)
        return found

    def _add_earlier(self, weights: list[float], found: list[float]) -> None:
        held: dict[State, list[float]] = {(0,): [weights[self._first]]}  # by each group, times the state's chance
        for (moves, node), chances, joins in zip(self._stages, self._chances, self._joins, strict=True):
            before, held = held, {state: [0.0] * len(rows) for state, rows in joins.items()}
            for state, following, chance, groups in moves:
                after = held[following]
                for weight, group in zip(before[state], groups, strict=True):
                    if group >= 0:
                        after[group] += chance * weight
            if node is not None:
                for state, after in held.items():
                    for weight, join in zip(after, joins[state][-1], strict=True):
                        found[node] += weight * join
                    after[-1] = chances[state] * weights[node]

    def _add_later(self, weights: list[float], found: list[float]) -> None:
        ahead: dict[State, list[float]] = {(): []}  # the weight that each group is yet to be joined to
        for (moves, node), chances, joins in zip(
            self._stages[::-1], self._chances[::-1], self._joins[::-1], strict=True
        ):
            if node is not None:
                for state, after in ahead.items():
                    found[node] += chances[state] * after[-1]
                    for group, join in enumerate(joins[state][-1]):
                        after[group] += join * weights[node]
            later, ahead = ahead, {}
            for state, following, chance, groups in moves:
                before, after = ahead.get(state) or ahead.setdefault(state, [0.0] * len(groups)), later[following]
                for index, group in enumerate(groups):
                    if group >= 0:
                        before[index] += chance * after[group]
        found[self._first] += ahead[(0,)][0]


def sweep(arcs: Arcs, most_states: float) -> Sweep | None:
    """None if the block is too wide. Its nodes are numbered from 0, and each link is a pair of arcs."""
    links = _in_order(arcs)
    unswept = {node: len(targets) for node, targets in arcs.items()}
    first, second = links[0]
    stages: list[Stage] = [([((0,), (0, 1), 1.0, (0,))], second)]
    frontier = [first, second]
    states: dict[State, None] = {(0, 1): None}
    for (one, other), (_, upcoming) in zip(links, [*links[1:], (None, None)], strict=True):
        most_states -= len(states)
        if most_states < 0 or len(frontier) > _WIDEST:
            return None
        ends = frontier.index(one), frontier.index(other)
        unswept[one] -= 1
        unswept[other] -= 1
        kept = tuple([index for index, node in enumerate(frontier) if unswept[node]])
        joining = None if upcoming == other else upcoming
        frontier = [frontier[index] for index in kept] + ([] if joining is None else [joining])
        probability, moves = arcs[one][other], []
        for state in states:
            for chance, joined in ((probability, ends), (1 - probability, (0, 0))):
                if chance > 0:
                    following, groups = _moved(state, joined, kept, joining is not None)
                    moves.append((state, following, chance, groups))
        states = {move[1]: None for move in moves}
        stages.append((moves, joining))
    return Sweep(first, stages)


@lru_cache(maxsize=1 << 14)
def _moved(state: State, joined: tuple[int, int], kept: tuple[int, ...], grows: bool) -> tuple[State, tuple[int, ...]]:
    merged = [state[joined[0]] if group == state[joined[1]] else group for group in range(max(state) + 1)]
    numbers: dict[int, int] = {}
    following = [numbers.setdefault(merged[state[index]], len(numbers)) for index in kept]
    if grows:
        following.append(len(numbers))
    return tuple(following), tuple(numbers.get(group, -1 - group) for group in merged)


def _in_order(arcs: Arcs) -> list[tuple[int, int]]:
    """Links (earlier node, later node). Taking next the node with most links behind it keeps the frontier narrow."""
    behind: dict[int, list[int]] = {node: [] for node in arcs}
    links: list[tuple[int, int]] = []
    age = count()
    queue = [(0, next(age), min(arcs, key=lambda node: (len(arcs[node]), node)))]
    while queue:
        node = heapq.heappop(queue)[2]
        if node in behind:
            links += [(earlier, node) for earlier in behind.pop(node)]
            for other in sorted(arcs[node]):
                if other in behind:
                    behind[other].append(node)
                    heapq.heappush(queue, (-len(behind[other]), next(age), other))
    return links
