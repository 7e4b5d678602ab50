"""How often each unit fails, and whether that is tolerable."""

import math
from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from hazgraph.limits import exceeds, reaches, tie_break
from hazgraph.plugin import YEAR, Chains, Facility, Finding, Likelihood, Limit, Quantity, Step, Table, Verdict
from hazgraph_domino import data
from hazgraph_domino.events import Exposure, Heating
from hazgraph_domino.inputs import Settings
from hazgraph_domino.model import Layout, assumed_equipment, layout

_LEADING = 5  # blasts in the working of a finding

_ADVICE = {
    "fail": "Move the unit and the leading blasts apart, make those smaller or rarer, or use stronger equipment.",
    "review": "State the frequency of each initiating event that leads here.",
}
_COLUMNS = {
    "blast at": "",
    "distance": "m",
    "overpressure": "Pa",
    "failure probability": "",
    "blast frequency": "1/yr",
    "product": "1/yr",
}


_FIRE_COLUMNS = {
    "fire": "",
    "heat flux": "W/m^2",
    "time to failure": "s",
    "failure probability": "",
    "frequency": "1/yr",
}


class _Loads:
    """Every followed pair of a blast and a unit, as columns. Frequencies are in 1/yr."""

    def __init__(self, site: Layout, exposures: list[Exposure], chains: Chains) -> None:
        self._exposures = exposures
        self._likelihoods = [chains.likelihood(exposure.cause) for exposure in exposures]
        # An initiating event with no frequency is weighed as if it happened once a year.
        self._rates = np.array([each.frequency * YEAR + each.conditional for each in self._likelihoods])
        # A failure that is not followed might lead to any other, so each unit bears all of them.
        self.allowance = float(self._rates @ [exposure.left_out for exposure in exposures])
        self._blasts = np.repeat(np.arange(len(exposures)), [len(exposure.units) for exposure in exposures])
        self._units = self._column("units").astype(np.intp)
        self._products = self._rates[self._blasts] * self._column("probabilities")
        self.sums: list[float] = np.bincount(self._units, self._products, len(site.ids)).tolist()
        self.counts: list[int] = np.bincount(self._units, minlength=len(site.ids)).tolist()
        touching = self._column("distances") < 1e-6
        self.at_same_place: dict[int, str] = {}
        for unit, blast in zip(self._units[touching].tolist(), self._blasts[touching].tolist(), strict=True):
            self.at_same_place[unit] = min(exposures[blast].at, self.at_same_place.get(unit, exposures[blast].at))

    def _column(self, name: str) -> NDArray[np.float64]:
        return np.concatenate([np.zeros(0), *(getattr(exposure, name) for exposure in self._exposures)])

    @cached_property
    def _leading(self) -> list[NDArray[np.float64]]:
        """For each unit, rows of blast, distance, overpressure and probability."""
        names = np.unique([exposure.at for exposure in self._exposures], return_inverse=True)[1]
        sizes = np.array(list(map(tie_break, self._products.tolist())))
        order = np.lexsort((names[self._blasts], -sizes, self._units))
        rows = np.column_stack([self._blasts, *map(self._column, ("distances", "overpressures", "probabilities"))])
        return [rows[part[:_LEADING]] for part in np.split(order, np.cumsum(self.counts)[:-1])]

    def table(self, unit: int) -> Table:
        rows = []
        for blast, distance, overpressure, probability in self._leading[unit].tolist():
            likelihood = self._likelihoods[int(blast)]
            rate = likelihood.frequency * YEAR
            rates = (rate, rate * probability) if rate or not likelihood.conditional else (None, None)
            shown = overpressure if math.isfinite(overpressure) else None
            rows.append((self._exposures[int(blast)].at, distance, shown, probability, *rates))
        title = "Blasts" if len(rows) == self.counts[unit] else f"The {len(rows)} leading blasts of {self.counts[unit]}"
        return Table(title, _COLUMNS, rows)


def failure_findings(
    facility: Facility, exposures: list[Exposure], heatings: list[Heating], chains: Chains
) -> Iterator[Finding]:
    site, settings = facility.derived(layout), facility.settings(Settings)
    loads, origins = _Loads(site, exposures, chains), {exposure.at for exposure in exposures}
    fires: dict[str, list[Heating]] = {}
    for heating in heatings:
        fires.setdefault(heating.at, []).append(heating)
    # The finding of a unit's `contents` says this already.
    unplaced = (
        at for at in facility.derived(assumed_equipment) if at not in site.assumed and at not in facility.stocks
    )
    yield from map(_unplaced, unplaced) if exposures else ()
    for unit, (equipment, failure) in enumerate(zip(site.equipment, site.failures, strict=True)):
        heated = fires.get(failure.at, [])
        if failure.at in site.assumed and origins <= {failure.at} and not heated:
            continue
        likelihood = chains.likelihood(failure)
        upper, lower = likelihood.frequency * YEAR + loads.allowance, likelihood.lower * YEAR
        exact = not exceeds(upper, lower)
        values = {"frequency": Quantity(upper, "1/yr")}
        if not exact:
            values["frequency_lower_bound"] = Quantity(lower, "1/yr")
        if likelihood.conditional:
            values["conditional_probability"] = Quantity(likelihood.conditional)
        stated = equipment.tolerable_frequency
        tolerable = settings.tolerable_frequency if stated is None else stated
        unknown = likelihood.conditional > 0 and reaches(likelihood.conditional, facility.site.negligible_probability)
        verdict = _verdict(upper, unknown, tolerable)
        yield Finding(
            criterion="domino.failure",
            subject=failure.at,
            verdict=verdict,
            values=values,
            limit=None if tolerable is None else Limit("frequency", tolerable * YEAR),
            summary=_summary(likelihood, exact, loads.counts[unit] > 0 or bool(heated)),
            advice=_ADVICE.get(verdict, ""),
            working=partial(_working, site, loads, unit, chains, heated),
            assumptions=_assumptions(site, settings, equipment.equipment, loads.allowance, failure.at),
            warnings=_warnings(loads, unit, bool(exposures or heated)),
            notes=["The frequency includes breaks that no blast causes, such as a fire's or the unit's own."]
            if likelihood.lower * YEAR > loads.sums[unit] * (1 + 1e-6)
            else (),
            source=data.SOURCE,
            causes={failure: 1.0} if loads.counts[unit] or any(likelihood) else {},
        )


def _unplaced(at: str) -> Finding:
    return Finding(
        criterion="domino.unplaced",
        subject=at,
        verdict="info",
        summary="It holds something but has no position, so no blast is taken to break it.",
        working=[Step("position", "none", "", "neither on the unit nor on a room or building around it")],
        assumptions=["A unit with no position cannot be broken."],
        source=data.SOURCE,
    )


def _verdict(frequency: float, unknown: bool, tolerable: float | None) -> Verdict:
    if tolerable is None:
        return "info"
    if exceeds(frequency, tolerable * YEAR):
        return "fail"
    return "review" if unknown else "pass"


def _summary(likelihood: Likelihood, exact: bool, exposed: bool) -> str:
    if not exposed and not any(likelihood):
        return "No blast or fire reaches it."
    known = "It fails at {frequency}" if exact else "It fails at between {frequency_lower_bound} and {frequency}"
    if not likelihood.conditional:
        return f"{known}."
    unknown = "with probability {conditional_probability} if each initiating event that has no frequency happens once."
    return f"{known}, and {unknown}" if likelihood.frequency else f"It fails {unknown}"


def _assumptions(site: Layout, settings: Settings, equipment: str, allowance: float, at: str) -> list[str]:
    found = ["A blast travels in a straight line, and walls earn no credit."]
    if at in site.assumed:
        found.append(
            f"The unit has no `domino` table. By its pressure it is taken as {equipment} equipment, at least "
            f"{data.LEAST_DISTANCE:g} m from any blast that has a position."
        )
    if equipment not in settings.probits:
        found.append(f"The probit for {equipment} equipment is the shipped one, which is unchecked against its source.")
    if allowance:
        found.append(
            f"Failures less likely than {site.least_probability:g} in one blast are not followed "
            "(domino.least_probability). The frequency includes an allowance for them."
        )
    return found


def _warnings(loads: _Loads, unit: int, any_blast: bool) -> list[str]:
    found = []
    if not any_blast:
        found.append("No other node gives rise to a blast, so nothing tests this unit.")
    if unit in loads.at_same_place:
        found.append(
            f"It has the same position as the explosion at {loads.at_same_place[unit]}, which is outside the range "
            "of any blast curve. Give each its own position."
        )
    return found


def _working(site: Layout, loads: _Loads, unit: int, chains: Chains, fires: list[Heating]) -> Iterator[Step | Table]:
    likelihood = chains.likelihood(site.failures[unit])
    a, b = site.constants[unit].tolist()
    equation = f"failure probability = Φ({a:g} + {b:g} ln(overpressure in Pa) − 5)"
    yield Step("equipment", site.equipment[unit].equipment, "", equation)
    if loads.counts[unit]:
        yield loads.table(unit)
    if rows := [
        (each.cause.describe(), each.flux, each.time, each.probability, chains.likelihood(each.cause).frequency * YEAR)
        for each in fires
    ]:
        yield Table(
            "The leading fires",
            _FIRE_COLUMNS,
            sorted(rows, key=lambda row: (-tie_break(row[3] * row[4]), row[0]))[:_LEADING],
        )
    yield Step("how it was found", chains.method(site.failures[unit]))
    name = "frequency by all chains"
    equation = "Σ initiating frequency × P(any chain from it breaks the unit); blasts of one origin count once"
    yield Step(name, likelihood.frequency * YEAR, "1/yr", equation)
    if loads.allowance:
        equation = "Σ blast frequency (once a year if unknown) × P(it causes a failure that is not followed)"
        yield Step("allowance", loads.allowance, "1/yr", equation)
        yield Step("frequency", likelihood.frequency * YEAR + loads.allowance, "1/yr", "with the allowance")
    if likelihood.conditional:
        equation = "Σ P(any chain breaks the unit) over initiating events with no frequency, at most 1"
        yield Step("conditional probability", likelihood.conditional, "", equation)
