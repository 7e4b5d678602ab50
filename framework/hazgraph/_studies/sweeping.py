"""The findings over a range of one or two inputs."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from hazgraph._engine.assessment import all_matches
from hazgraph._engine.variants import find_input, with_inputs
from hazgraph._model.errors import InputError, Problem
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import Finding, worst_first
from hazgraph._model.paths import format_path
from hazgraph._model.showing import Tabular
from hazgraph._reading.documents import plain
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._reading.shapes import Number, options_of
from hazgraph._studies.dials import Dial, Trial, dial
from hazgraph._studies.workers import Workers, check_memory, open_pool

_MOST_CURVES = 12

_SMALL = 200  # points, which are not worth a look at the memory
_BYTES_OF_A_FINDING = 2000


class SweepPoint(NamedTuple):
    """The findings (without their working) at one setting of the inputs, or the reason why there are none."""

    inputs: tuple[Quantity, ...]
    findings: tuple[Finding, ...]
    error: str | None


@frozen(kw_only=True)
class Sweep(Tabular):
    """The last input runs fastest. Inputs are in the unit of the start of their range.

    The last `family` inputs took listed values together, one set for each curve.
    """

    inputs: tuple[str, ...]
    log: bool
    points: tuple[SweepPoint, ...]
    family: int = 0


def sweep(
    facility: FacilityLike,
    ranges: Mapping[str, tuple[Any, Any]],
    criterion: str | None = None,
    subject: str | None = None,
    origin: str | None = None,
    *,
    steps: int = 11,
    log: bool = False,
    workers: Workers | int | None = None,
    family: Mapping[str, Sequence[Any]] | None = None,
) -> Sweep:
    """Assess at `steps` values of each input, from one end of its range to the other, and keep the chosen findings.

    `family` repeats a sweep of one input for listed values of others. Lists of several inputs go in step.
    """
    facility = as_facility(facility)
    with source_of(facility).locating():
        knobs = [dial(facility, name, ends[0]) for name, ends in ranges.items()]
        if len({knob.path for knob in knobs}) != len(knobs) or len(knobs) not in (1, 2) or not 2 <= steps <= 1000:
            raise InputError("a sweep takes one input or two different ones, and from 2 to 1000 steps")
        if family and len(knobs) > 1:
            raise InputError("a family of curves goes with the range of one input")
        paths = [find_input(facility, name)[0] for name in family or ()]
        if len({*paths, *(knob.path for knob in knobs)}) < len(paths) + len(knobs):
            raise InputError("the same input is named twice")
        axes: list[list[tuple[_Setting, ...]]] = [
            [(_Setting(knob.typed(each), Quantity(each, knob.unit)),) for each in _axis(knob, ends, steps, log)]
            for knob, ends in zip(knobs, ranges.values(), strict=True)
        ]
        axes.append(list(_members(facility, family or {})))
        trial = Trial((*(knob.path for knob in knobs), *paths), facility.applied)
        if (count := math.prod(map(len, axes))) > _SMALL:
            middle = trial.attempt(
                with_inputs(facility, ()), [each.typed for axis in axes for each in axis[len(axis) // 2]]
            )
            check_memory(
                count * _BYTES_OF_A_FINDING * (1 if isinstance(middle, str) else len(middle)), "take fewer steps"
            )
        grid = [sum(settings, ()) for settings in product(*axes)]
        with open_pool(with_inputs(facility, ()), workers, len(grid)) as pool:
            results = list(pool.map(trial.attempt, [tuple(each.typed for each in settings) for settings in grid]))
        keys = {key for found in results if not isinstance(found, str) for key in found}
        if not keys:
            raise InputError(f"no point of the sweep is valid: {results[0]}")
        chosen = set(all_matches(keys, (criterion, subject, origin)))
    points = []
    for settings, found in zip(grid, results, strict=True):
        inputs = tuple(each.shown for each in settings)
        if isinstance(found, str):
            points.append(SweepPoint(inputs, (), found))
        else:
            points.append(
                SweepPoint(inputs, tuple(sorted(map(found.__getitem__, chosen & found.keys()), key=worst_first)), None)
            )
    return Sweep(inputs=tuple(map(format_path, trial.paths)), log=log, points=tuple(points), family=len(paths))


class _Setting(NamedTuple):
    typed: Any
    shown: Quantity


def _members(facility: Facility, family: Mapping[str, Sequence[Any]]) -> list[tuple[_Setting, ...]]:
    lengths = {0 if isinstance(values, str) else len(values) for values in family.values()}
    if len(lengths) > 1 or not all(1 <= length <= _MOST_CURVES for length in lengths):
        raise InputError(f"each input of a family needs a list of the same number of values, from 1 to {_MOST_CURVES}")
    columns = []
    for name, values in family.items():
        if all(isinstance(each, Number) for each in options_of(find_input(facility, name)[1])):
            knob = dial(facility, name, values[0])
            columns.append([_Setting(plain(each), Quantity(knob.setting(each), knob.unit)) for each in values])
        else:
            columns.append(
                [
                    _Setting(plain(each), Quantity(str(each).lower() if isinstance(each, bool) else str(each)))
                    for each in values
                ]
            )
    return list(zip(*columns, strict=True)) or [()]


def _axis(knob: Dial, ends: tuple[Any, Any], steps: int, log: bool) -> list[float]:
    start, stop = map(knob.setting, ends)
    if start == stop or (log and min(start, stop) <= 0):
        raise InputError(Problem(knob.path, "the ends of a range must differ, and be above 0 for logarithmic steps"))
    settings = (np.geomspace if log else np.linspace)(start, stop, steps)
    return list(dict.fromkeys(float(round(each) if knob.whole else f"{each:.12g}") for each in settings))
