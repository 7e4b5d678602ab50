"""The findings over a range of one or two inputs."""

from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from hazgraph._engine.assessment import all_matches
from hazgraph._engine.variants import with_inputs
from hazgraph._model.errors import InputError, Problem
from hazgraph._model.facility import source_of
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import Finding, worst_first
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._studies.dials import Dial, Trial, dial
from hazgraph._studies.workers import Workers, open_pool


class SweepPoint(NamedTuple):
    """The findings (without their working) at one setting of the inputs, or the reason why there are none."""

    inputs: tuple[Quantity, ...]
    findings: tuple[Finding, ...]
    error: str | None


@frozen(kw_only=True)
class Sweep:
    """The last input runs fastest. Inputs are in the unit of the start of their range."""

    inputs: tuple[str, ...]
    log: bool
    points: tuple[SweepPoint, ...]


def sweep(
    facility: FacilityLike,
    ranges: Mapping[str, tuple[Any, Any]],
    criterion: str | None = None,
    subject: str | None = None,
    origin: str | None = None,
    *,
    steps: int = 11,
    log: bool = False,
    workers: Workers | None = None,
) -> Sweep:
    """Assess at `steps` values of each input, from one end of its range to the other, and keep the chosen findings."""
    facility = as_facility(facility)
    with source_of(facility).locating():
        knobs = [dial(facility, name, ends[0]) for name, ends in ranges.items()]
        if len({knob.path for knob in knobs}) != len(knobs) or len(knobs) not in (1, 2) or not 2 <= steps <= 1000:
            raise InputError("a sweep takes one input or two different ones, and from 2 to 1000 steps")
        grid = list(
            product(*(_axis(knob, ends, steps, log) for knob, ends in zip(knobs, ranges.values(), strict=True)))
        )
        trial = Trial(tuple(knob.path for knob in knobs), facility.applied)
        with open_pool(with_inputs(facility, ()), workers, len(grid)) as pool:
            results = list(pool.map(trial.attempt, [tuple(map(Dial.typed, knobs, settings)) for settings in grid]))
        keys = {key for found in results if not isinstance(found, str) for key in found}
        if not keys:
            raise InputError(f"no point of the sweep is valid: {results[0]}")
        chosen = set(all_matches(keys, (criterion, subject, origin)))
    points = []
    for settings, found in zip(grid, results, strict=True):
        inputs = tuple(Quantity(setting, knob.unit) for knob, setting in zip(knobs, settings, strict=True))
        if isinstance(found, str):
            points.append(SweepPoint(inputs, (), found))
        else:
            points.append(
                SweepPoint(inputs, tuple(sorted(map(found.__getitem__, chosen & found.keys()), key=worst_first)), None)
            )
    return Sweep(inputs=tuple(knob.name for knob in knobs), log=log, points=tuple(points))


def _axis(knob: Dial, ends: tuple[Any, Any], steps: int, log: bool) -> list[float]:
    start, stop = map(knob.setting, ends)
    if start == stop or (log and min(start, stop) <= 0):
        raise InputError(Problem(knob.path, "the ends of a range must differ, and be above 0 for logarithmic steps"))
    settings = (np.geomspace if log else np.linspace)(start, stop, steps)
    return list(dict.fromkeys(float(round(each) if knob.whole else f"{each:.12g}") for each in settings))
