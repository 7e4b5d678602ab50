"""The value of one input at which a result meets its limit or a target."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from attrs import frozen

from hazgraph._engine.assessment import Assessment, assess, matches
from hazgraph._engine.variants import with_inputs
from hazgraph._model.errors import InputError, Problem
from hazgraph._model.facility import source_of
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import Finding
from hazgraph._model.showing import Tabular
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._studies.dials import Dial, Trial, dial
from hazgraph._studies.goals import Goal, goal_of
from hazgraph._studies.workers import Workers, open_pool

_SCAN = 61
_SPAN = 1000.0  # with no range given, the search goes this many times below and above the stated value
_PRECISION = 1e-9
_STEP = 1e-4  # a result that still differs by this share across a crossing has jumped


class Crossing(NamedTuple):
    """A value of the input at the edge of the goal. The goal holds at this value, and on the side named."""

    value: Quantity  # SI
    typed: Quantity  # in the unit of the range, else in that of the file
    holds: Literal["below", "above"]
    jumps: bool  # the result steps past its target here, and never equals it


@frozen(kw_only=True)
class Solution(Tabular):
    """`crossings` has the one nearest to the stated value first. `assessment` is the facility at that one."""

    input: str
    goal: str
    searched: tuple[Quantity, Quantity]
    crossings: tuple[Crossing, ...]
    always: bool  # with no crossing: whether the goal holds all through the range, or nowhere in it
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...]
    assessment: Assessment | None

    @property
    def value(self) -> Quantity | None:
        """The answer in SI, or None if the range holds none."""
        return self.crossings[0].value if self.crossings else None


def solve(
    facility: FacilityLike,
    input: str,
    criterion: str | None = None,
    subject: str | None = None,
    origin: str | None = None,
    *,
    target: Any = "pass",
    value: str | None = None,
    at_least: bool = False,
    rating: str | None = None,
    between: tuple[Any, Any] | None = None,
    workers: Workers | int | None = None,
) -> Solution:
    """Find where the chosen findings (by default, all) reach the `target`.

    The target is "pass", "review", or a quantity that the finding's `value` must not exceed (or with `at_least`,
    fall below). `rating` asks for a class instead. The range is scanned and then bisected, so steps and several
    answers are found, but a window narrower than a sixtieth of the range can be missed.
    """
    facility = as_facility(facility)
    selector = (criterion, subject, origin)
    with source_of(facility).locating():
        knob = dial(facility, input, between and between[0])
        goal = goal_of(facility, selector, target, value, at_least, rating)
        scan = _scan(knob, between)
        base, trial = with_inputs(facility, ()), Trial((knob.path,), facility.applied)
        with open_pool(base, workers) as pool:
            tried = dict(zip(scan, pool.map(trial.attempt, [[knob.typed(setting)] for setting in scan]), strict=True))

            def state(setting: float) -> bool | None:
                if setting not in tried:
                    [tried[setting]] = pool.map(trial.attempt, [[knob.typed(setting)]])
                found = tried[setting]
                return None if isinstance(found, str) else goal.holds(found)

            edges = [edge for ends in pairwise(scan) for edge in _edges(state, *ends, knob.whole, scan[-1] - scan[0])]
        valid = sorted(setting for setting in tried if state(setting) is not None)
        gaps = [
            found if isinstance(found, str) else "the result is absent"
            for at, found in tried.items()
            if state(at) is None
        ]
        if not valid:
            raise InputError(Problem(knob.path, f"no value in the range gives a result: {gaps[0]}"))
        warnings = [f"Part of the range gives no result: {gap}" for gap in gaps[:1]]
        if rating is not None and not any(map(state, valid)):
            results = (found for found in tried.values() if not isinstance(found, str))
            seen = {str(each.rating) for found in results for key, each in found.items() if matches(key, selector)}
            warnings.append(f"The rating {rating!r} never came up. Those that did: {', '.join(sorted(seen))}.")
        edges.sort(key=lambda edge: abs(edge[0] - (scan[0] if knob.nominal is None else knob.nominal)))
        crossings = tuple(_crossing(knob, goal, tried, *edge) for edge in edges)
        assessment = assess(trial.facility(base, [knob.typed(edges[0][0])])) if edges else None
    return Solution(
        input=knob.name,
        goal=goal.words,
        searched=(Quantity(valid[0], knob.unit), Quantity(valid[-1], knob.unit)),
        crossings=crossings,
        always=not edges and all(map(state, valid)),
        warnings=tuple(warnings),
        findings=tuple(assessment.select(*selector)) if assessment else (),
        assessment=assessment,
    )


def _scan(knob: Dial, between: tuple[Any, Any] | None) -> list[float]:
    least, most = knob.limits()
    if between:
        low, high = sorted(map(knob.setting, between))
    elif knob.nominal is None or (size := abs(float(knob.si(knob.nominal).value)) / knob.size) == 0:
        raise InputError(Problem(knob.path, "is 0 in the file, which sets no scale, so give a range for it"))
    else:
        origin = -knob.zero / knob.size
        low, high = (origin + math.copysign(size, knob.nominal - origin) * by for by in (1 / _SPAN, _SPAN))
        low, high = max(min(low, high), least), min(max(low, high), most)
    if low == high:
        raise InputError(Problem(knob.path, "the two ends of the range are the same"))
    # Even steps serve the far end of a wide range, and growing steps the near end.
    growing = low + (high - low) * np.geomspace(1e-6, 1, _SCAN)[:-1]
    settings = {*np.linspace(low, high, _SCAN).tolist(), *growing.tolist()}
    if knob.nominal is not None and low < knob.nominal < high:
        settings.add(knob.nominal)
    return sorted({float(round(each)) for each in settings if low <= round(each) <= high} if knob.whole else settings)


def _edges(
    state: Callable[[float], bool | None], low: float, high: float, whole: bool, span: float
) -> list[tuple[float, float]]:
    """Pairs of neighbouring settings: one where the goal holds, and one where it does not."""
    if state(low) == state(high):
        return []
    if high - low <= (1 if whole else _PRECISION * max(abs(low), abs(high), span * 1e-6)):
        if None in (state(low), state(high)):
            return []
        return [(low, high) if state(low) else (high, low)]
    middle = (low + high) // 2 if whole else (low + high) / 2
    return _edges(state, low, middle, whole, span) + _edges(state, middle, high, whole, span)


def _crossing(knob: Dial, goal: Goal, tried: Mapping[float, Any], holds: float, fails: float) -> Crossing:
    jumps = goal.number and not math.isclose(goal.number(tried[holds]), goal.number(tried[fails]), rel_tol=_STEP)
    return Crossing(knob.si(holds), Quantity(holds, knob.unit), "below" if holds < fails else "above", bool(jumps))
