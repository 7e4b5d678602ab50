"""What measures do to the loss of life: each by itself, and the best set within a budget."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from hazgraph._engine.judging import judge_as_typed
from hazgraph._engine.ranking import loss_of_life
from hazgraph._engine.variants import with_inputs, with_measures, with_requirements
from hazgraph._model.errors import InputError
from hazgraph._model.facility import Facility
from hazgraph._studies.dials import reason
from hazgraph._studies.search import Puzzle
from hazgraph.limits import exceeds, tie_break

MOST_SETS = 4096  # within a budget, up to which each is tried


class Saving(NamedTuple):
    """A measure with those that it requires. `lives` are saved each year, and `cost_per_life` is over the lifetime."""

    measure: str
    cost: float | None
    lives: float
    cost_per_life: float | None


def loss_with(base: Facility, measures: Sequence[str]) -> float | str:
    """The loss of life in 1/yr, or why there is none."""
    try:
        found = loss_of_life(judge_as_typed(with_measures(base, measures), is_repeat=True).findings.values())
    except InputError as error:
        return reason(error)
    return float(found.values["loss_of_life"].value) if found else "the facility states no `people`"


def savings(facility: Facility, loss: float, years: float) -> list[Saving]:
    """Of each further measure that fits, the cheapest for a life first."""
    base, found = with_inputs(facility, ()), []
    for name in (each for each in base.measures if each not in facility.applied):
        added = [each for each in with_requirements(base, name) if each not in facility.applied]
        if not isinstance(left := loss_with(base, [*facility.applied, *added]), str):
            costs = [base.measures[each].cost for each in added]
            cost, lives = (
                None if None in costs else math.fsum(filter(None, costs)),
                (loss - left) * (tie_break(loss) != tie_break(left)),
            )
            found.append(Saving(name, cost, lives, cost / (lives * years) if cost is not None and lives > 0 else None))
    return sorted(
        found,
        key=lambda each: (math.inf if each.cost_per_life is None else each.cost_per_life, -each.lives, each.measure),
    )


class BudgetSearch:
    """The affordable set with the least loss of life, and of equal ones the cheapest. Sets are bit masks.

    Nothing is assumed of how measures combine, so the proof is that every affordable set was tried.
    """

    def __init__(self, puzzle: Puzzle, budget: float, losses: Callable[[Sequence[int]], Iterable[float]]) -> None:
        self._puzzle, self._budget, self._losses = puzzle, budget, losses
        self.tried: dict[int, float] = {}
        self.complete = self.timed_out = False

    def run(self) -> int:
        self._attempt([0])
        start = None
        while start != (start := self._best()) and not self.timed_out:
            self._attempt(self._neighbours(start))
        if (sets := self._affordable()) is not None:
            self._attempt(sets)
            self.complete = not self.timed_out
        return self._best()

    def _cost(self, mask: int) -> float:
        return math.fsum(cost for index, cost in enumerate(self._puzzle.costs) if mask >> index & 1)

    def _best(self) -> int:
        return min(self.tried, key=lambda mask: (tie_break(self.tried[mask]), self._cost(mask), mask.bit_count(), mask))

    def _fits(self, mask: int) -> bool:
        return not exceeds(self._cost(mask), self._budget) and all(
            pair & mask != pair for pair in self._puzzle.exclusions
        )

    def _neighbours(self, mask: int) -> Iterator[int]:
        """With one more measure, one less, or one in place of another."""
        needs = self._puzzle.requirements
        for dropped in (0, *(1 << index for index in range(len(needs)) if mask >> index & 1)):
            rest = sum(1 << index for index, needed in enumerate(needs) if mask >> index & 1 and not needed & dropped)
            yield from filter(self._fits, (rest | needed for needed in (0, *needs)))

    def _affordable(self) -> list[int] | None:
        """All the sets, or None if they are too many."""
        sets = {0}
        for needed in self._puzzle.requirements:
            sets |= set(filter(self._fits, (mask | needed for mask in sets)))
            if len(sets) > MOST_SETS:
                return None
        return sorted(sets)

    def _attempt(self, masks: Iterable[int]) -> None:
        fresh = [mask for mask in dict.fromkeys(masks) if mask not in self.tried]
        for start in range(0, len(fresh), 8):
            if self.tried and self._puzzle.out_of_time():
                self.timed_out = True
                return
            self.tried.update(zip(batch := fresh[start : start + 8], self._losses(batch), strict=True))
