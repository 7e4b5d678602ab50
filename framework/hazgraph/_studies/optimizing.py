"""The cheapest set of a facility's measures that meets a target."""

import math
import time
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import Literal, cast

from attrs import evolve, frozen

from hazgraph._engine.assessment import Assessment, assess
from hazgraph._engine.doubting import judge
from hazgraph._engine.ranking import loss_of_life
from hazgraph._engine.variants import exclusive_pairs, put_in_place, with_inputs, with_measures, with_requirements
from hazgraph._model.errors import InputError, unknown
from hazgraph._model.facility import Facility
from hazgraph._model.findings import SEVERITY, Finding
from hazgraph._model.showing import Tabular
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._studies.dials import reason
from hazgraph._studies.influence import Influence, emptied
from hazgraph._studies.saving_lives import MOST_SETS, BudgetSearch, loss_with
from hazgraph._studies.search import MOST_PROVABLE, Bearing, Miss, Outcome, Puzzle, Search
from hazgraph._studies.workers import Workers, open_pool

TARGETS = ("pass", "review")
TIME_LIMIT = 300.0  # s
_ANY_PLUGIN = ""


@frozen(kw_only=True)
class Optimum(Tabular):
    """`measures` and `cost` leave out those that were already in place. Both are None if no set was found to work.

    `assessment` is the facility with those measures, or else with the set that came closest, and `remaining` holds
    its findings that miss the target. `complete` says that every set which could matter was ruled out.

    With a `budget`, the set is that with the least `loss_of_life` in 1/yr, whether or not it meets the target.
    """

    target: str
    measures: tuple[str, ...] | None
    cost: float | None
    costs: dict[str, float]  # of each measure that was added to `assessment`
    complete: bool
    remaining: tuple[Finding, ...]
    assessment: Assessment
    candidates: int
    assessed: int
    warnings: tuple[str, ...]
    budget: float | None = None
    loss_of_life: float | None = None

    @property
    def proven_optimal(self) -> bool:
        """Whether the set works and no cheaper one does."""
        return self.complete and self.measures is not None


def optimize(
    facility: FacilityLike,
    target: Literal["pass", "review"] = "pass",
    *,
    time_limit: float | None = TIME_LIMIT,
    workers: Workers | int | None = None,
    budget: float | None = None,
) -> Optimum:
    """Find the cheapest measures that leave no finding worse than the target. `time_limit` is in seconds.

    With a `budget`, find those within it that leave the least loss of life instead.
    """
    return search_for(as_facility(facility), target, time_limit=time_limit, workers=workers, budget=budget)


def search_for(
    facility: Facility,
    target: str,
    *,
    time_limit: float | None = None,
    most_sets: float = math.inf,
    workers: Workers | int | None = None,
    budget: float | None = None,
) -> Optimum:
    """Unlike a time limit, `most_sets` gives the same answer on any machine."""
    if target not in TARGETS:
        raise InputError(unknown("target", target, TARGETS))
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    run, findings, _ = judge(facility)  # bad input is an error, not a set that fails
    toll = loss_of_life(findings.values())
    if budget is not None and not (toll and budget >= 0):
        raise InputError("a budget is a number from 0, and needs a facility that states `people`")
    if budget is not None and toll and "conditional_fatality" in toll.values:
        raise InputError("the loss of life is not known: an event with no frequency can kill. `assess` names it")
    base, fixed = with_inputs(facility, ()), facility.applied
    barred = {name for pair in exclusive_pairs(base, base.measures) if set(pair) & set(fixed) for name in pair}
    barred.difference_update(fixed)
    names = [name for name in base.measures if name not in fixed and barred.isdisjoint(with_requirements(base, name))]
    bits = {name: 1 << index for index, name in enumerate(names)}
    influence, refusals = Influence(base, names, run), list[str]()
    units = list(influence.units)

    def mask_of(members: Iterable[str]) -> int:
        return sum(bits.get(name, 0) for name in members)

    def names_of(mask: int) -> tuple[str, ...]:
        return tuple(name for name in names if mask & bits[name])

    @cache
    def bearing(miss: Miss) -> Bearing:
        plugin, subject = cast(tuple[str, str], miss)
        scope = mask_of(influence.scope(plugin))
        return Bearing(scope, scope & mask_of(influence.harmless(plugin, subject)), influence.can_empty(plugin))

    def evaluate(masks: Sequence[int]) -> Iterable[Outcome]:
        trials = [
            ((*fixed, *names_of(mask)), [at for index, at in enumerate(units, len(names)) if mask >> index & 1])
            for mask in masks
        ]
        for mask, outcome in zip(masks, pool.map(partial(_outcome, target), trials), strict=True):
            if isinstance(outcome, str) and puzzle.allows(mask):
                refusals.append(outcome)
            yield Outcome(None, math.inf) if isinstance(outcome, str) else outcome

    def losses(masks: Sequence[int]) -> Iterable[float]:
        for loss in pool.map(loss_with, [(*fixed, *names_of(mask)) for mask in masks]):
            refusals.extend([loss] if isinstance(loss, str) else ())
            yield math.inf if isinstance(loss, str) else loss

    puzzle = Puzzle(
        costs=[base.measures[name].cost or 0.0 for name in names],
        bearing=bearing,
        units=[mask_of(influence.units[at]) for at in units],
        exclusions=[mask_of(pair) for pair in exclusive_pairs(base, names)],
        requirements=[mask_of(with_requirements(base, name)) for name in names],
        hints=[],
        evaluate=evaluate,
        out_of_time=lambda: time.monotonic() > deadline or pool.done >= most_sets,
    )
    cases = (mask_of(set(case.measures)) for case in base.cases.values() if not case.set)
    puzzle = puzzle._replace(hints=list(filter(puzzle.allows, cases)))
    search = Search(puzzle) if budget is None else BudgetSearch(puzzle, budget, losses)
    with open_pool(base, workers) as pool:
        chosen = names_of(search.run())
    # The answer stands on an assessment of its own, not on the search's bookkeeping.
    assessment = assess(with_measures(base, (*fixed, *chosen)))
    remaining = tuple(finding for finding in assessment if SEVERITY[finding.verdict] > SEVERITY[target])
    costs = {name: base.measures[name].cost or 0.0 for name in chosen}
    is_missed, toll = remaining and budget is None, loss_of_life(assessment)
    return Optimum(
        target=target,
        budget=budget,
        loss_of_life=float(toll.values["loss_of_life"].value) if toll else None,
        measures=None if is_missed else chosen,
        cost=None if is_missed else math.fsum(costs.values()),
        costs=costs,
        complete=search.complete,
        remaining=remaining,
        assessment=assessment,
        candidates=len(names),
        assessed=pool.done,
        warnings=tuple(_warnings(base, names, search, refusals)),
    )


def _outcome(target: str, base: Facility, trial: tuple[Sequence[str], Sequence[str]]) -> Outcome | str:
    """Of some measures, and with some units emptied."""
    measures, units = trial
    try:
        facility = evolve(put_in_place(base, sorted(measures)), applied=tuple(sorted(measures)))
        run, findings, _ = judge(emptied(facility, units) if units else facility, is_repeat=True)
    except InputError as error:
        return reason(error)
    missing = [finding for finding in findings.values() if SEVERITY[finding.verdict] > SEVERITY[target]]
    # Whole steps of verdict count most. Within one, nearing the limit is progress, which guides the first guess.
    steps = sum(SEVERITY[finding.verdict] - SEVERITY[target] for finding in missing)
    excess = sum(math.log1p(max(0.0, -(finding.margin or 0.0))) for finding in missing)
    misses = frozenset((_group(each, run.findings.get(each.key), target), each.subject) for each in missing)
    return Outcome(misses, steps + round(excess / (100 + excess), 9))


def _group(finding: Finding, as_typed: Finding | None, target: str) -> str:
    """The plugin whose measures explain a miss. A doubt about events that it does not follow may rest on any."""
    if as_typed and SEVERITY[as_typed.verdict] > SEVERITY[target]:
        return finding.plugin
    own = any(doubt.accepted is None and not doubt.causes for doubt in finding.doubts)
    return finding.plugin if own else _ANY_PLUGIN


def _warnings(
    base: Facility, names: Sequence[str], search: Search | BudgetSearch, refusals: Sequence[str]
) -> Iterable[str]:
    if free := [name for name in names if base.measures[name].cost is None]:
        yield f"These measures have no cost, and count as free: {', '.join(free)}."
    if refusals:
        yield f"{len(refusals)} of the sets tried are not valid, and were left out. The first: {refusals[0]}"
    if isinstance(search, Search) and search.is_misled:
        yield "A measure did harm, or acted, where it should not. So every cheaper set had to be tried."
    if search.timed_out:
        yield "The time limit was reached: this is the best that was found, and a better set may exist."
    elif not search.complete:
        many = f"{MOST_PROVABLE} measures" if isinstance(search, Search) else f"{MOST_SETS:,} sets within the budget"
        yield f"With more than {many} this is the best that was found, and a better set may exist."
