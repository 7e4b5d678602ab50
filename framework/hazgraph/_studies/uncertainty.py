"""How sure each verdict is, given the distributions in the file."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from hazgraph._engine.assessment import Assessment, assess, only_match
from hazgraph._engine.variants import with_inputs
from hazgraph._hooks.discovery import plugins_of, with_tables
from hazgraph._model.errors import InputError, PluginError
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.findings import SEVERITY, Finding, FindingKey, headline, worst_verdict
from hazgraph._model.paths import KeyPath
from hazgraph._model.showing import Tabular
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._studies.dials import Trial, reason
from hazgraph._studies.sampling import quantiles, uncertain_inputs, unit_samples
from hazgraph._studies.workers import Workers, check_memory, open_pool
from hazgraph.limits import exceeds

PERCENTILES = (5, 25, 50, 75, 95)
CONFIDENCE = 0.95
_MOST_REASONS = 5
_MOST_SAMPLES = 2**22
_BYTES_OF_A_VALUE, _BYTES_OF_AN_INPUT = 10, 130  # in one sample


class Chance(NamedTuple):
    """A share of all samples, with its 95% Clopper-Pearson interval."""

    probability: float
    low: float
    high: float


class Scatter(NamedTuple):
    """A value over the samples that have it."""

    unit: str
    samples: int
    mean: float
    percentiles: Mapping[int, float]


class Driver(NamedTuple):
    """An input, and its rank correlation with a finding's leading value."""

    input: str
    correlation: float


@frozen(kw_only=True)
class UncertainFinding:
    """Beside the four verdicts, `verdicts` has "error" for samples that failed, and "absent" for those without it."""

    key: FindingKey
    nominal: Finding | None
    verdicts: Mapping[str, Chance]
    ratings: Mapping[str, Chance]
    values: Mapping[str, Scatter]
    leading: str | None  # the value that the drivers refer to; None for the verdict itself
    drivers: tuple[Driver, ...]


@frozen(kw_only=True)
class Uncertainty(Tabular):
    """`verdicts` is for the facility's worst verdict. `failures` has the first reasons why samples failed."""

    samples: int
    seed: int
    inputs: tuple[str, ...]
    failed: int
    broken: int  # of the failed samples, those in which a plugin broke
    failures: tuple[str, ...]
    verdicts: Mapping[str, Chance]
    findings: tuple[UncertainFinding, ...]
    nominal: Assessment

    def finding(
        self, criterion: str | None = None, subject: str | None = None, origin: str | None = None
    ) -> UncertainFinding:
        """The one finding that matches."""
        by_key = {each.key: each for each in self.findings}
        return by_key[only_match(by_key, (criterion, subject, origin))]


class _Failure(NamedTuple):
    reason: str
    broken: bool


def _sample(trial: Trial, base: Facility, values: Sequence[Any]) -> list[Any] | _Failure:
    try:
        findings = trial.findings(base, values, is_repeat=True)
    except InputError as error:
        return _Failure(reason(error), False)
    except PluginError as error:
        return _Failure(str(error), True)
    # Plain tuples, which are the quickest to send between processes.
    return [
        (
            key,
            each.verdict,
            each.rating,
            [(name, unit, value) for name, (value, unit) in each.values.items() if not isinstance(value, str)],
        )
        for key, each in findings.items()
    ]


class _Tally:
    def __init__(self, count: int) -> None:
        self.verdicts: Counter[str] = Counter()
        self.ratings: Counter[str] = Counter()
        self.severities = np.full(count, np.nan)
        self.values: dict[tuple[str, str], NDArray[np.float64]] = defaultdict(partial(np.full, count, np.nan))


def uncertainty(
    facility: FacilityLike, *, samples: int = 1024, seed: int = 0, workers: Workers | int | None = None
) -> Uncertainty:
    """Sample the inputs that carry a distribution, independently of each other, with a scrambled Sobol sequence."""
    facility = as_facility(facility)
    with source_of(facility).locating():
        inputs = uncertain_inputs(facility)
        if not inputs:
            raise InputError("no input carries a distribution, so there is nothing to sample")
    if not 2 <= samples <= _MOST_SAMPLES or seed < 0:
        raise InputError(f"a study takes from 2 to {_MOST_SAMPLES} samples, and a seed from 0")
    nominal = assess(facility)
    numbers = sum(1 + len(finding.values) for finding in nominal)
    check_memory(samples * (_BYTES_OF_A_VALUE * numbers + _BYTES_OF_AN_INPUT * len(inputs)), "take fewer samples")
    shares = unit_samples(samples, len(inputs), seed)
    columns = [
        map(knob.typed, ((quantiles(distribution, shares[:, index]) - knob.zero) / knob.size).tolist())
        for index, (knob, distribution) in enumerate(inputs)
    ]
    task = partial(_sample, Trial(tuple(knob.path for knob, _ in inputs), facility.applied))
    tallies: dict[FindingKey, _Tally] = defaultdict(partial(_Tally, samples))
    tallies.update({finding.key: _Tally(samples) for finding in nominal})
    overall: Counter[str] = Counter()
    failures: list[_Failure] = []
    with open_pool(_sparing(nominal, facility, [knob.path for knob, _ in inputs]), workers, samples) as pool:
        for index, found in enumerate(pool.map(task, list(zip(*columns, strict=True)))):
            if isinstance(found, _Failure):
                failures.append(found)
                continue
            overall[worst_verdict(each[1] for each in found)] += 1
            for key, verdict, rating, values in found:
                tally = tallies[key]
                tally.verdicts[verdict] += 1
                tally.ratings[rating] += 1
                tally.severities[index] = SEVERITY[verdict]
                for name, unit, value in values:
                    tally.values[name, unit][index] = value
    names = tuple(knob.name for knob, _ in inputs)
    by_key = {finding.key: finding for finding in nominal}
    findings = [_summarise(key, by_key.get(key), tally, len(failures), names, shares) for key, tally in tallies.items()]
    reasons = dict.fromkeys(each.reason for each in sorted(failures, key=lambda each: not each.broken))
    return Uncertainty(
        samples=samples,
        seed=seed,
        inputs=names,
        failed=len(failures),
        broken=sum(each.broken for each in failures),
        failures=tuple(reasons)[:_MOST_REASONS],
        verdicts=_verdict_chances(overall, len(failures), samples),
        findings=tuple(
            sorted(findings, key=lambda each: [-each.verdicts[name].probability for name in ("fail", "review")])
        ),
        nominal=nominal,
    )


def _sparing(nominal: Assessment, facility: Facility, paths: Sequence[KeyPath]) -> Facility:
    """The facility to sample. A bundled method with no table, no contents and no finding there is left idle.

    Only a core attribute of a node or a link, such as its `people`, could give it work that no event brings.
    """
    base, loaded = with_inputs(facility, ()), plugins_of(facility).loaded
    if facility.stocks or not all(path[0] in ("site", *loaded) or path[2] in loaded for path in paths):
        return base
    busy = {*with_tables(facility), *(each.plugin for each in nominal)}
    idle = (name for name, each in loaded.items() if each.is_bundled and "criterion" in each.hooks and name not in busy)
    return evolve(base, source=evolve(source_of(base), idle=frozenset(idle)))


def _chance(hits: int, count: int) -> Chance:
    """The interval is that of independent samples, which is cautious for a Sobol sequence."""
    from scipy.special import betaincinv

    tail = (1 - CONFIDENCE) / 2
    low = float(betaincinv(hits, count - hits + 1, tail)) if hits else 0.0
    high = float(betaincinv(hits + 1, count - hits, 1 - tail)) if hits < count else 1.0
    return Chance(hits / count, low, high)


def _verdict_chances(verdicts: Counter[str], failed: int, count: int) -> dict[str, Chance]:
    hits = {name: verdicts[name] for name in ("fail", "review", "pass", "info")}
    hits |= {"error": failed, "absent": count - failed - verdicts.total()}
    return {name: _chance(each, count) for name, each in hits.items()}


def _summarise(
    key: FindingKey,
    nominal: Finding | None,
    tally: _Tally,
    failed: int,
    inputs: Sequence[str],
    shares: NDArray[np.float64],
) -> UncertainFinding:
    count = len(shares)
    values, varying = {}, {}
    for (name, unit), column in tally.values.items():
        present = column[~np.isnan(column)]
        levels = dict(zip(PERCENTILES, np.percentile(present, PERCENTILES).tolist(), strict=True))
        values[name] = Scatter(unit, len(present), float(present.mean()), levels)
        if exceeds(present.max(), present.min()):
            varying[name] = column
    first = nominal and headline(nominal)
    leading = first if first in values else next(iter(varying), None)
    return UncertainFinding(
        key=key,
        nominal=nominal,
        verdicts=_verdict_chances(tally.verdicts, failed, count),
        ratings={rating: _chance(tally.ratings[rating], count) for rating in sorted(filter(None, tally.ratings))},
        values=values,
        leading=leading,
        drivers=_drivers(varying.get(leading or "", tally.severities), inputs, shares),
    )


def _drivers(result: NDArray[np.float64], inputs: Sequence[str], shares: NDArray[np.float64]) -> tuple[Driver, ...]:
    """Those whose correlation stands clear of sampling noise, strongest first."""
    from scipy.stats import rankdata

    present = ~np.isnan(result)
    if len(set(result[present])) < 2:
        return ()
    ranks = rankdata(np.column_stack([result[present], shares[present]]), axis=0)
    ranks = ranks - ranks.mean(axis=0)
    squares = (ranks**2).sum(axis=0)
    correlations = (ranks[:, :1] * ranks[:, 1:]).sum(axis=0) / np.sqrt(squares[0] * squares[1:])
    noise = min(0.5, 2 / math.sqrt(present.sum()))
    drivers = [Driver(name, float(each)) for name, each in zip(inputs, correlations, strict=True) if abs(each) > noise]
    return tuple(sorted(drivers, key=lambda each: -abs(each.correlation)))
