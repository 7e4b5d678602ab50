"""The cheapest set that works, when all that is known of a set comes from trying it. Sets are bit masks.

A set that misses the target somewhere rules out others, by two facts. The miss depends only on the measures in its
scope. And it stays if a harmless measure is left out, or if a unit that was taken as empty has any of its measures. So
each miss is tried again with as much help as it survives, which rules out most.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_PROVABLE = 22  # measures; the table of all sets doubles with each
_BATCH = 8  # fixed, so that the search takes the same course on any number of workers
_LOOK_AHEAD = 4096


Miss = Hashable


class Outcome(NamedTuple):
    misses: frozenset[Miss] | None  # of the target; None if the set is not valid
    badness: float  # 0 when the set works


class Bearing(NamedTuple):
    """On one miss: the measures that can matter, and those of them that cannot make it worse."""

    scope: int
    harmless: int = 0
    can_empty: bool = False


class Puzzle(NamedTuple):
    """The bits after those of the measures each empty a unit. `units` has the measures which that outdoes."""

    costs: Sequence[float]
    bearing: Callable[[Miss], Bearing]
    units: Sequence[int]
    exclusions: Sequence[int]  # pairs that cannot go together
    requirements: Sequence[int]  # for each measure: itself and all that it needs
    hints: Sequence[int]  # sets to try first
    evaluate: Callable[[Sequence[int]], Iterable[Outcome]]
    out_of_time: Callable[[], bool]

    def allows(self, mask: int) -> bool:
        needs = (each for index, each in enumerate(self.requirements) if mask >> index & 1)
        is_whole = all(mask & each == each for each in needs) and not mask >> len(self.costs)
        return is_whole and all(mask & pair != pair for pair in self.exclusions)


class Rule(NamedTuple):
    """All sets miss the target whose bits in `care` are `pattern`."""

    care: int
    pattern: int

    def covers(self, mask: int) -> bool:
        return mask & self.care == self.pattern


class _TimeUp(Exception):
    pass


class Search:
    def __init__(self, puzzle: Puzzle) -> None:
        self.puzzle = puzzle
        self.size = len(puzzle.costs)
        self.tried: dict[int, Outcome] = {}
        self.probed: dict[int, Outcome] = {}  # these too, and sets that are no answer but rule others out
        self.rules: dict[Miss, set[Rule]] = {}
        self.is_misled = False  # a measure did what it was said not to
        self.complete = False
        self.timed_out = False

    def run(self) -> int:
        """The cheapest set that works, or else the one that comes closest. `complete` says if that is proven."""
        try:
            if self.outcome(0).badness:
                self.attempt(self.puzzle.hints)
                self.prune(self.descend(self.fullest()) if self.tried[self.best()].badness else self.best())
            if self.size <= MOST_PROVABLE:
                self.exhaust()
            elif self.rank(self.best())[:2] == (0, 0):
                self.complete = True
            else:
                self.exchange()
            if self.tried[self.best()].badness:
                self.prune(self.descend(self.best()))
            if self.complete and self.size <= MOST_PROVABLE:
                self.cross_check()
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
        fresh = [mask for mask in dict.fromkeys(masks) if mask not in self.probed]
        for start in range(0, len(fresh), _BATCH):
            if self.tried and self.puzzle.out_of_time():
                raise _TimeUp
            batch = fresh[start : start + _BATCH]
            for mask, outcome in zip(batch, self.puzzle.evaluate(batch), strict=True):
                self.probed[mask] = outcome
                if self.puzzle.allows(mask):
                    self.tried[mask] = outcome
                self.learn(mask)

    def outcome(self, mask: int) -> Outcome:
        self.attempt([mask])
        return self.probed[mask]

    def bearing(self, miss: Miss) -> Bearing:
        return Bearing((1 << self.size) - 1) if self.is_misled else self.puzzle.bearing(miss)

    def learn(self, mask: int) -> None:
        outdone = sum(each for index, each in enumerate(self.puzzle.units, self.size) if mask >> index & 1)
        for miss in self.probed[mask].misses or ():
            scope, harmless, can_empty = self.bearing(miss)
            if can_empty or not outdone:
                care = scope & ~(harmless & mask | outdone)
                self.rules.setdefault(miss, set()).add(Rule(care, mask & care))

    def is_known(self, miss: Miss, mask: int) -> bool:
        return any(rule.covers(mask) for rule in self.rules[miss])

    def helps(self, miss: Miss, mask: int) -> list[int]:
        """The bits that can be added in the hope of mending it, the cheapest first, so that dear ones are left."""
        scope, harmless, can_empty = self.bearing(miss)
        units = [1 << index for index, each in enumerate(self.puzzle.units, self.size) if each & scope & ~harmless]
        measures = sorted(self.members(scope & harmless & ~mask), key=self.puzzle.costs.__getitem__)
        return units * can_empty + [1 << index for index in measures]

    def widen(self, mask: int) -> None:
        """Add to a set all that leaves one of its misses in place, by halves."""

        def grown(start: int, bits: Sequence[int]) -> int:
            if not bits or miss in (self.outcome(start | sum(bits)).misses or ()):
                return start | sum(bits)
            half = len(bits) // 2
            return grown(grown(start, bits[:half]), bits[half:]) if half else start

        if misses := sorted(self.probed[mask].misses or (), key=repr):
            miss = min(misses, key=lambda each: self.pinned(each).bit_count())
            grown(mask, self.helps(miss, mask))

    def pinned(self, miss: Miss) -> int:
        scope, harmless, can_empty = self.bearing(miss)
        return scope & ~harmless & ~(sum(self.puzzle.units) * can_empty)

    def cross_check(self) -> None:
        """If a set was seen without a miss that the rules give it, prove the answer again by trying all."""
        valid = {mask: each.misses for mask, each in self.tried.items() if each.misses is not None}
        for miss, rules in self.rules.items():
            clear = np.array([mask for mask, misses in valid.items() if miss not in misses], dtype=np.uint32)
            if any((clear & care == pattern).any() for care, pattern in rules):
                self.is_misled, self.complete, self.rules = True, False, {}
                for mask in self.tried:
                    self.learn(mask)
                self.exhaust()
                return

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
            known_to_fail = not self.outcome(mask).badness and any(self.is_known(miss, smaller) for miss in self.rules)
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
        applied: set[Rule] = set()
        is_sorted = False
        while True:
            best = self.best()
            if not self.tried[best].badness:
                cost, count = self.cost(best), best.bit_count()
                counts = np.bitwise_count(masks)
                keep = (costs < cost) | (costs == cost) & ((counts < count) | (counts == count) & (masks < best))
                masks, costs = masks[keep], costs[keep]
            for care, pattern in sorted(
                new := set().union(*self.rules.values()) - applied, key=lambda each: each.care.bit_count()
            ):
                keep = masks & np.uint32(care) != pattern
                masks, costs = masks[keep], costs[keep]
            applied |= new
            if not len(masks):
                self.complete = True
                return
            if not is_sorted:
                order = np.lexsort((np.bitwise_count(masks), costs))
                masks, costs, is_sorted = masks[order], costs[order], True
            batch = self.informative(masks[:_LOOK_AHEAD])
            self.attempt(batch)
            self.widen(batch[0])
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
        """The cheapest set, with the next few unless what is learnt from it may rule them out."""
        bearings = set(map(self.bearing, self.rules))
        if any(each.harmless or (each.can_empty and self.puzzle.units) for each in bearings):
            return [int(masks[0])]
        batch: list[int] = []
        while len(masks) and len(batch) < _BATCH:
            batch.append(mask := int(masks[0]))
            masks = masks[1:]
            for scope, *_ in bearings:
                if scope.bit_count() < self.size and all((mask ^ each) & scope for each in self.tried):
                    masks = masks[masks & scope != mask & scope]
        return batch
