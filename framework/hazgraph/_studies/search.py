"""The cheapest set that works, when all that is known of a set comes from trying it. Sets are bit masks.

Nothing is assumed of how measures combine: any may help or harm. The one fact used is that a group of findings
depends only on the measures in its scope. So a set that fails a group rules out every set that agrees with it there.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_PROVABLE = 22  # measures; the table of all sets doubles with each
_BATCH = 8  # fixed, so that the search takes the same course on any number of workers
_LOOK_AHEAD = 4096


class Outcome(NamedTuple):
    failing: frozenset[str] | None  # the groups that miss the target; None if the set is not valid
    badness: float  # 0 when the set works


class Puzzle(NamedTuple):
    costs: Sequence[float]
    scopes: Mapping[str, int]
    exclusions: Sequence[int]  # pairs that cannot go together
    requirements: Sequence[int]  # for each measure: itself and all that it needs
    evaluate: Callable[[Sequence[int]], Iterable[Outcome]]
    out_of_time: Callable[[], bool]


class _TimeUp(Exception):
    pass


class Search:
    def __init__(self, puzzle: Puzzle) -> None:
        self.puzzle = puzzle
        self.size = len(puzzle.costs)
        self.tried: dict[int, Outcome] = {}
        self.passing: set[tuple[int, int]] = set()  # a scope, and a set's pattern within it
        self.failing: set[tuple[int, int]] = set()
        self.complete = False
        self.timed_out = False

    def run(self) -> int:
        """The cheapest set that works, or else the one that comes closest. `complete` says if that is proven."""
        try:
            if self.outcome(0).badness:
                self.prune(self.descend(self.fullest()))
            if self.size <= MOST_PROVABLE:
                self.exhaust()
            elif self.rank(self.best())[:2] == (0, 0):
                self.complete = True
            else:
                self.exchange()
            if self.tried[self.best()].badness:
                self.prune(self.descend(self.best()))
        except _TimeUp:
            self.timed_out = not self.complete
        return self.best()

    def members(self, mask: int) -> list[int]:
        return [index for index in range(self.size) if mask >> index & 1]

    def cost(self, mask: int) -> float:
        return round(sum(self.puzzle.costs[index] for index in self.members(mask)), 6)

    def rank(self, mask: int) -> tuple[float, float, int, int]:
        return self.tried[mask].badness, self.cost(mask), mask.bit_count(), mask

    def best(self) -> int:
        least = min(outcome.badness for outcome in self.tried.values())
        return min((mask for mask, outcome in self.tried.items() if outcome.badness == least), key=self.rank)

    def attempt(self, masks: Iterable[int]) -> None:
        fresh = [mask for mask in dict.fromkeys(masks) if mask not in self.tried]
        for start in range(0, len(fresh), _BATCH):
            if self.tried and self.puzzle.out_of_time():
                raise _TimeUp
            batch = fresh[start : start + _BATCH]
            for mask, outcome in zip(batch, self.puzzle.evaluate(batch), strict=True):
                self.tried[mask] = outcome
                if outcome.failing is None:
                    self.failing.add(((1 << self.size) - 1, mask))
                    continue
                for group, scope in self.puzzle.scopes.items():
                    (self.failing if group in outcome.failing else self.passing).add((scope, mask & scope))

    def outcome(self, mask: int) -> Outcome:
        self.attempt([mask])
        return self.tried[mask]

    def without(self, mask: int, removed: int) -> int:
        """The set less some measures, and less those that need them."""
        return sum(1 << index for index in self.members(mask) if not self.puzzle.requirements[index] & removed)

    def adding(self, mask: int, index: int) -> int:
        """The set with a measure and all that it needs, in place of those that they exclude."""
        added = self.puzzle.requirements[index]
        if any(pair & added == pair for pair in self.puzzle.exclusions):
            return mask
        rivals = 0
        for pair in self.puzzle.exclusions:
            rivals |= pair & ~added if pair & added else 0
        return self.without(mask, rivals) | added

    def fullest(self) -> int:
        mask = 0
        for index in sorted(range(self.size), key=self.puzzle.costs.__getitem__):
            mask = self.adding(mask, index)
        return mask if self.outcome(mask).badness <= self.outcome(0).badness else 0

    def descend(self, mask: int) -> int:
        """Add or remove one measure at a time, for as long as that brings the target closer."""
        while self.outcome(mask).badness:
            moves = [
                self.without(mask, 1 << at) if mask >> at & 1 else self.adding(mask, at) for at in range(self.size)
            ]
            self.attempt(moves)
            step = min(moves, key=self.rank, default=mask)
            if self.tried[step].badness >= self.tried[mask].badness:
                break
            mask = step
        return mask

    def prune(self, mask: int, keep: int = 0) -> int:
        """Drop what is not needed, dearest first."""
        for index in sorted(self.members(mask & ~keep), key=self.puzzle.costs.__getitem__, reverse=True):
            smaller = self.without(mask, 1 << index)
            known_to_fail = not self.outcome(mask).badness and any(
                (scope, smaller & scope) in self.failing for scope in self.puzzle.scopes.values()
            )
            if not known_to_fail and self.outcome(smaller).badness <= self.outcome(mask).badness:
                mask = smaller
        return mask

    def exchange(self) -> None:
        """Too many sets to prove anything: swap measures in and out until that saves nothing."""
        start = None
        while start != (start := self.best()):
            for index in range(self.size):
                best = self.best()
                if best >> index & 1:
                    others = self.without(self.fullest() | best, 1 << index)
                    if not any(pair & others == pair for pair in self.puzzle.exclusions):
                        self.prune(others)
                else:
                    self.prune(self.adding(best, index), keep=1 << index)

    def exhaust(self) -> None:
        """Try, cheapest first, every set that is cheaper than the best and not yet ruled out."""
        masks, costs = self.allowed_sets()
        applied: set[tuple[int, int]] = set()
        is_sorted = False
        while True:
            best = self.best()
            if not self.tried[best].badness:
                cost, count = self.cost(best), best.bit_count()
                counts = np.bitwise_count(masks)
                keep = (costs < cost) | (costs == cost) & ((counts < count) | (counts == count) & (masks < best))
                masks, costs = masks[keep], costs[keep]
            for scope, patterns in _by_scope(self.failing - applied).items():
                keep = ~np.isin(masks & np.uint32(scope), patterns)
                masks, costs = masks[keep], costs[keep]
            applied |= self.failing
            if not len(masks):
                self.complete = True
                return
            if not is_sorted:
                order = np.lexsort((np.bitwise_count(masks), costs))
                masks, costs, is_sorted = masks[order], costs[order], True
            batch = self.informative(masks[:_LOOK_AHEAD])
            self.attempt(batch)
            keep = ~np.isin(masks, batch)
            masks, costs = masks[keep], costs[keep]

    def allowed_sets(self) -> tuple[NDArray[np.uint32], NDArray[np.float64]]:
        costs = np.zeros(1)
        for cost in self.puzzle.costs:
            costs = np.concatenate([costs, costs + cost])
        masks = np.arange(len(costs), dtype=np.uint32)
        keep = np.ones(len(costs), dtype=bool)
        for pair in self.puzzle.exclusions:
            keep &= masks & pair != pair
        for index, needed in enumerate(self.puzzle.requirements):
            if needed != 1 << index:
                keep &= (masks >> index & 1 == 0) | (masks & needed == needed)
        return masks[keep], costs[keep].round(6)

    def informative(self, masks: NDArray[np.uint32]) -> list[int]:
        """The first few sets, leaving out those that an earlier one may be about to rule out."""
        batch: list[int] = []
        while len(masks) and len(batch) < _BATCH:
            batch.append(mask := int(masks[0]))
            masks = masks[1:]
            for scope in self.puzzle.scopes.values():
                if (scope, mask & scope) not in self.passing:
                    masks = masks[masks & scope != mask & scope]
        return batch


def _by_scope(patterns: Iterable[tuple[int, int]]) -> dict[int, list[int]]:
    grouped: dict[int, list[int]] = {}
    for scope, pattern in patterns:
        grouped.setdefault(scope, []).append(pattern)
    return grouped
