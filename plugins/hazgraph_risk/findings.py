"""`risk.individual` for each place with people, and `risk.societal` for the site."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from hazgraph.limits import exceeds, reaches, tie_break
from hazgraph.plugin import (
    HOUR,
    SITE,
    YEAR,
    Chains,
    Death,
    Doubt,
    Event,
    Facility,
    Finding,
    Limit,
    Quantity,
    Step,
    Table,
    Verdict,
)
from hazgraph_risk import data
from hazgraph_risk.inputs import Line, Place, Settings
from hazgraph_risk.model import Array, Curve, Risks, at_places

_MOST_SHOWN, _MOST_STEPS = 10, 40
CURVE = "The F-N curve"
_SCOPE = "Only the hazards that the file describes count. People neither shelter nor flee, but as each method says."


def findings(facility: Facility, deaths: Sequence[Death], chains: Chains) -> Iterator[Finding]:
    places = facility.peopled
    placed = list(at_places(facility, deaths))
    risks = Risks(places, (each for each in placed if each.probability), chains)
    unknown: dict[str, list[Death]] = {node.id: [] for node in places}
    for death in placed:
        if death.probability is None:
            unknown[death.at].append(death)
    individual = [_individual(facility, risks, column, unknown[node.id], chains) for column, node in enumerate(places)]
    yield from individual
    elsewhere = [each for each in deaths if each.probability is None and not facility.people_at(each.at)]
    yield _societal(facility, risks, individual, _unjudged(elsewhere, chains))


def _verdict(risk: float, acceptable: float, tolerable: float) -> Verdict:
    return "fail" if exceeds(risk, tolerable) else "pass" if exceeds(acceptable, risk) else "review"


def _unjudged(deaths: Sequence[Death], chains: Chains) -> list[Doubt]:
    """A doubt for each node with an event that may kill, unless that is too rare to matter."""
    rare, by_origin = chains.negligible(each.cause for each in deaths), dict[str, list[Death]]()
    for death in deaths:
        if death.cause not in rare and any(chains.likelihood(death.cause)):
            by_origin.setdefault(death.cause.at, []).append(death)
    return [
        Doubt(
            code="risk.unjudged",
            at=at,
            summary=f"The {some[0].cause.describe()} may kill, but `{some[0].hazard}` gives no probability "
            "for that: it has no "
            "method, or lacks a position, a volume or the people there.",
            key="accepted",
            verdict="review",
            causes=[each.cause for each in some],
        )
        for at, some in sorted(by_origin.items())
    ]


def _individual(facility: Facility, risks: Risks, column: int, unknown: Sequence[Death], chains: Chains) -> Finding:
    node, settings = risks.places[column], facility.settings(Settings)
    tables = (each.table(Place) for each in (node, *facility.containers(node.id)))
    is_public = next((table.public for table in tables if table and table.public is not None), False)
    location, tolerable = float(risks.location[column]), settings.limit(public=is_public)
    risk, acceptable = location * node.occupancy, min(settings.acceptable, tolerable)
    verdict = _verdict(risk, acceptable, tolerable)
    values = {"individual_risk": Quantity(risk * YEAR, "1/yr"), "location_risk": Quantity(location * YEAR, "1/yr")}
    hazards = {name: float(each[column]) for name, each in risks.by_hazard.items() if each[column]}
    values |= {f"share_{name}": Quantity(part / location) for name, part in hazards.items()}
    initiators, by_initiator = risks.by_initiator
    causes = _causes(initiators, by_initiator[:, column])
    summary = "Someone here dies with a probability of {individual_risk}, or {location_risk} if always here."
    advice = "" if verdict == "pass" else _advice(causes, verdict)
    unquantified = risks.unquantified(column)
    if unquantified and reaches(
        conditional := math.fsum(unquantified.values()) * node.occupancy, facility.site.negligible_probability
    ):
        values["conditional_fatality"] = Quantity(min(1.0, conditional))
        summary += " That leaves out events with no frequency, which kill with probability {conditional_fatality}."
        leading = max(unquantified, key=lambda each: (tie_break(unquantified[each]), each.describe()))
        advice = f"{advice} State the frequency of all that leads to the {leading.describe()}.".lstrip()
        verdict, causes = ("review", unquantified) if verdict == "pass" else (verdict, causes)
    # Even if each unjudged event killed, the risk may stay acceptable.
    likelihoods = [chains.likelihood(cause) for cause in dict.fromkeys(each.cause for each in unknown)]
    most = risk + node.occupancy * sum(math.inf if each.conditional else each.frequency for each in likelihoods)
    assumptions = [_SCOPE, *["`occupancy` is taken as 1."] * (not facility.is_stated("nodes", node.id, "occupancy"))]
    return Finding(
        criterion="risk.individual",
        subject=node.id,
        verdict=verdict,
        values=values,
        limit=Limit("individual_risk", (tolerable if exceeds(risk, tolerable) else acceptable) * YEAR),
        summary=summary,
        advice=advice,
        working=partial(_individual_working, node.occupancy, location, hazards, causes, acceptable, tolerable),
        assumptions=[*assumptions, f"They are {'members of the public' if is_public else 'workers'} (`risk.public`)."],
        doubts=[] if exceeds(acceptable, most) else _unjudged(unknown, chains),
        source=data.SOURCE,
        causes=causes,
    )


def _causes(initiators: Sequence[Event], rates: Array) -> dict[Event, float]:
    """The weightiest first, in 1/s."""
    found = [(initiators[row], float(rates[row])) for row in np.flatnonzero(rates).tolist()]
    return dict(sorted(found, key=lambda each: -tie_break(each[1])))


def _advice(causes: Mapping[Event, float], verdict: Verdict) -> str:
    leading = f"Most comes from the {next(iter(causes)).describe()}. " if causes else ""
    return leading + (
        "Reduce the risk." if verdict == "fail" else "Reduce the risk as far as is reasonably practicable."
    )


def _shares(title: str, what: str, rates: Mapping[str, float]) -> Iterator[Table]:
    total, ranked = math.fsum(rates.values()), sorted(rates.items(), key=lambda each: (-tie_break(each[1]), each[0]))
    if rest := ranked[_MOST_SHOWN:]:
        ranked[_MOST_SHOWN:] = [(f"{len(rest)} others", math.fsum(rate for _, rate in rest))]
    if total:
        yield Table(
            title, {what: "", "rate": "1/yr", "share": ""}, [(name, rate * YEAR, rate / total) for name, rate in ranked]
        )


def _by_name(causes: Mapping[Event, float]) -> dict[str, float]:
    found: dict[str, float] = {}
    for event, rate in causes.items():
        words = event.describe()
        found[words] = found.get(words, 0.0) + rate
    return found


def _individual_working(
    occupancy: float,
    location: float,
    hazards: Mapping[str, float],
    causes: Mapping[Event, float],
    acceptable: float,
    tolerable: float,
) -> Iterator[Step | Table]:
    yield from _shares("Location risk by hazard", "hazard", hazards)
    yield from _shares("Location risk by initiating event", "initiating event", _by_name(causes) if location else {})
    yield Step("location risk", location * YEAR, "1/yr", "Σ over chains of frequency × (1 − Π(1 − P) over its harms)")
    yield Step("occupancy", occupancy)
    yield Step("individual risk", location * occupancy * YEAR, "1/yr", "location risk × occupancy")
    yield Step("acceptable below", acceptable * YEAR, "1/yr")
    yield Step("tolerable up to", tolerable * YEAR, "1/yr")


def allowed(lines: Sequence[Line], deaths: Array) -> Array:
    """How often each number may die at once. That is infinite below the start of every line."""
    limits = [
        np.where(reaches(deaths, each.deaths), each.frequency * (each.deaths / deaths) ** each.slope, np.inf)
        for each in lines
    ]
    return np.asarray(np.min(limits, axis=0))


def _societal(facility: Facility, risks: Risks, individual: Sequence[Finding], elsewhere: Sequence[Doubt]) -> Finding:
    settings, curve = facility.settings(Settings), risks.curve
    loss, hours = float(risks.location @ risks.exposed), float(risks.exposed.sum()) / HOUR
    ratio = float(np.max(curve.frequencies / allowed(settings.lines, curve.deaths), initial=0.0))
    acceptable = settings.lines[0].acceptable
    verdict: Verdict = "fail" if exceeds(ratio, 1.0) else "review" if exceeds(ratio, acceptable) else "pass"
    values = {
        "loss_of_life": Quantity(loss * YEAR, "1/yr"),
        "fatal_accident_rate": Quantity(1e8 * loss / hours if hours else 0.0),
        "line_ratio": Quantity(ratio),
        "most_deaths": Quantity(
            float(np.max(curve.deaths[reaches(curve.frequencies, facility.site.negligible_frequency)], initial=0.0))
        ),
        "lifetime": Quantity(settings.lifetime / YEAR, "yr"),
    }
    initiators, by_initiator = risks.by_initiator
    causes = _causes(initiators, by_initiator @ risks.exposed)
    summary = "The expected loss of life is {loss_of_life}. The F-N curve comes to {line_ratio} of its line."
    if not ratio and loss:
        summary += f" The line starts at {settings.lines[0].deaths:g} deaths, and no chain kills so many."
    advice = "" if verdict == "pass" else _advice(causes, verdict)
    if unknown := [each.subject for each in individual if "conditional_fatality" in each.values]:
        summary += f" That leaves out events with no frequency, which can kill at {unknown[0]}."
        stated = (each.values.get("conditional_fatality") for each in individual)
        values["conditional_fatality"] = max(filter(None, stated))
        verdict, advice = ("review", "State those frequencies.") if verdict == "pass" else (verdict, advice)
    doubts = {doubt.at: doubt for doubt in (*(doubt for each in individual for doubt in each.doubts), *elsewhere)}
    name = settings.line if isinstance(settings.line, str) else "the file's own"
    return Finding(
        criterion="risk.societal",
        subject=SITE,
        verdict=verdict,
        values=values,
        limit=Limit("line_ratio", 1.0 if verdict == "fail" else acceptable),
        summary=summary,
        advice=advice,
        working=partial(_societal_working, risks, settings.lines, curve, causes, values),
        assumptions=[
            _SCOPE,
            f"The line is {name} (`risk.line`). Places are occupied at the same time, as far as they can be.",
        ],
        doubts=list(doubts.values()),
        source=data.SOURCE,
        causes=causes,
    )


def _societal_working(
    risks: Risks, lines: Sequence[Line], curve: Curve, causes: Mapping[Event, float], values: Mapping[str, Quantity]
) -> Iterator[Step | Table]:
    yield from _shares(
        "Loss of life by hazard",
        "hazard",
        {name: float(each @ risks.exposed) for name, each in risks.by_hazard.items()},
    )
    by_place = zip(risks.places, (risks.location * risks.exposed).tolist(), strict=True)
    yield from _shares("Loss of life by place", "place", {node.id: loss for node, loss in by_place if loss})
    yield from _shares("Loss of life by initiating event", "initiating event", _by_name(causes))
    yield Step("loss of life", *values["loss_of_life"], "Σ people × occupancy × location risk")
    yield Step(
        "fatal accident rate", *values["fatal_accident_rate"], "1e8 × loss of life/hours that people are present"
    )
    limits = allowed(lines, curve.deaths)
    if count := int(np.count_nonzero(reaches(curve.deaths, 0.1))):
        evenly = np.searchsorted(
            -curve.deaths, -np.geomspace(curve.deaths[0], curve.deaths[count - 1], _MOST_STEPS)
        ).clip(max=count - 1)
        shown = range(count) if count <= _MOST_STEPS else {*evenly.tolist(), int(np.argmax(curve.frequencies / limits))}
        rows = [
            (
                float(curve.deaths[row]),
                float(curve.frequencies[row]) * YEAR,
                float(limits[row]) * YEAR if limits[row] < math.inf else None,
            )
            for row in sorted(shown, reverse=True)
        ]
        yield Table(CURVE, {"deaths N": "", "frequency of N or more": "1/yr", "line": "1/yr"}, rows)
    yield Step("line ratio", *values["line_ratio"], "the greatest F(N) over the line's, at any step")
