"""What each unit holds, what each leak lets out, and any hazard of it that no method judges."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from hazgraph.limits import exceeds
from hazgraph.plugin import (
    YEAR,
    Chains,
    Cloud,
    Death,
    Doubt,
    Event,
    Facility,
    Finding,
    Hazard,
    Judged,
    LossOfContainment,
    Places,
    Quantity,
    Release,
    Step,
    Table,
)
from hazgraph.substances import GAS_CONSTANT, shipped
from hazgraph_leaks import data, ignition
from hazgraph_leaks.events import Escaped
from hazgraph_leaks.flows import Vessel
from hazgraph_leaks.model import BROKEN, Leaks, Source

_UNJUDGED: dict[Hazard, str] = {
    "oxygen": "the oxygen that it displaces",
    "toxic": "its toxicity",
    "flammable": "its explosion",
    "fire": "the fire of its pool",
    "oxidising": "the fires that it feeds",
}
_IN_BULK: dict[str, Hazard] = {"carbon_dioxide": "toxic", "oxygen": "oxidising"}


def findings(facility: Facility, claims: Sequence[Judged], chains: Chains) -> Iterator[Finding]:
    leaks = facility.derived(Leaks)
    by_unit: dict[str, list[Source]] = {at: [] for at in leaks.vessels}
    for source in leaks.sources:
        by_unit[source.escape.release.at].append(source)
    claimed = {(claim.cause, claim.hazard) for claim in claims}
    for at, sources in by_unit.items():
        vessel, failure = leaks.vessels[at], LossOfContainment(at=at)
        releases = [each.escape.release for each in sources if each.start != failure]
        if (broken := leaks.broken.get(at)) and any(likelihood := chains.likelihood(failure)):
            releases.append(broken.release)
            if not any(each.start == failure for each in sources) and not chains.negligible([failure]):
                known = likelihood.frequency or not likelihood.conditional
                sources = [*sources, Source(BROKEN, broken, failure, likelihood.frequency if known else None)]
        can_break = any(chains.likelihood(failure)) and not chains.negligible([failure])
        yield _contents(facility, vessel, can_break)
        yield from (_flow(facility, vessel, source) for source in sources)
        rare = chains.negligible(releases)
        open_hazards = {
            release: hazards
            for release in releases
            if release not in rare and release.mass and release.mass_flow and any(chains.likelihood(release))
            if (hazards := [each for each in _main_hazards(facility, release) if (release, each) not in claimed])
        }
        if open_hazards:
            yield _unjudged(vessel, open_hazards)


def unjudged_deaths(facility: Facility, escaped: Sequence[Escaped], claims: Sequence[Judged]) -> Iterator[Death]:
    """A hazard that no method judges may kill anyone on the site."""
    claimed = {(claim.cause, claim.hazard) for claim in claims}
    places = [node.id for node in facility.peopled]
    for release in (each.cause for each in escaped):
        is_open = (
            isinstance(release, Release)
            and release.mass
            and any((release, each) not in claimed for each in _main_hazards(facility, release))
        )
        yield from (Death(at=at, cause=release, probability=None) for at in places if is_open)


def _contents(facility: Facility, vessel: Vessel, can_break: bool) -> Finding:
    node, stock = vessel.node, vessel.stock
    numbers = {
        "mass": (stock.mass, "kg"),
        "pressure": (stock.pressure, "Pa"),
        "temperature": (stock.temperature, "K"),
        "density": (stock.density, "kg/m^3"),
    }
    values = {
        name: Quantity(value, unit) for name, (value, unit) in numbers.items() if value is not None and value < math.inf
    }
    amount = "{mass}" if "mass" in values else "an endless supply"
    assumptions, doubts = list(stock.assumptions), []
    if facility.position(node.id) is None:
        assumptions.append("The unit has no position, so no blast can break it.")
    if not (stock.substance.toxic or stock.substance.is_flammable or stock.substance.name in shipped()):
        assumptions.append(
            f"{stock.substance.name} states no limits of flammability and is not `toxic`, so it is inert."
        )
    if node.inside is None:
        assumptions.append("The unit is `inside` no room, so it stands outdoors.")
    if stock.mass == math.inf and not node.leaks and not facility.is_stated("nodes", node.id, "leaks"):
        summary = "The unit has no amount and no leaks, so nothing of it is assessed."
        doubts.append(
            Doubt(code="leaks.none_stated", summary=summary, key=("nodes", node.id, "leaks"), verdict="review")
        )
    is_hazard = node.inside or stock.substance.toxic or stock.substance.is_flammable
    if can_break and is_hazard and stock.mass == math.inf and all(leak.continuous for leak in node.leaks.values()):
        summary = "The unit can be broken open, but neither an amount nor a leak says what would then escape."
        key, causes = ("nodes", node.id, "contents", "mass"), [LossOfContainment(at=node.id)]
        doubts.append(Doubt(code="leaks.broken_supply", summary=summary, key=key, verdict="review", causes=causes))
    return Finding(
        criterion="leaks.contents",
        subject=node.id,
        rating=stock.phase,
        verdict="info",
        values=values,
        summary=f"It holds {amount} of {_words(vessel)} as a {stock.phase}{' at {pressure}' * ('pressure' in values)}.",
        working=partial(_contents_working, vessel, values),
        assumptions=assumptions,
        doubts=doubts,
        source=data.SOURCE,
    )


def _words(vessel: Vessel) -> str:
    return vessel.stock.substance.name.replace("_", " ")


def _contents_working(vessel: Vessel, values: dict[str, Quantity]) -> Iterator[Step | Table]:
    substance = vessel.stock.substance
    equation = "saturated, by Rackett's equation" if vessel.stock.phase == "liquid" else "p M/(Z R T)"
    yield from (Step(name, *value, equation if name == "density" else "") for name, value in values.items())
    rows = [(key, str(getattr(substance, key)), source) for key, source in substance.sources.items()]
    yield Table(f"Properties of {_words(vessel)}, in SI", {"property": "", "value": "", "source": ""}, rows)


def _flow(facility: Facility, vessel: Vessel, source: Source) -> Finding:
    escape, release = source.escape, source.escape.release
    numbers = {
        "mass_flow": (release.mass_flow, "kg/s"),
        "mass": (release.mass, "kg"),
        "frequency": (math.inf if source.frequency is None else source.frequency * YEAR, "1/yr"),
    }
    leak = ignition.leak_of(facility, release)
    steps = [*source.rate_working, *escape.working]
    if escape.blowdown:
        numbers["blowdown_time"] = (vessel.blowdown_time(*escape.blowdown), "s")
        steps.append(Step("blowdown time", *numbers["blowdown_time"], "for 95% to leave: Σ V Δρ/(C A G), isothermal"))
    values = {name: Quantity(value, unit) for name, (value, unit) in numbers.items() if value < math.inf}
    if "frequency" in values:
        steps.append(Step("frequency", *values["frequency"], "once an hour" if release.continuous else ""))
    assumptions = [*vessel.stock.assumptions, *escape.assumptions, *source.assumptions]
    if chances := ignition.chances(facility, release):
        steps += chances.steps()
        if chances.basis != "as stated":
            assumptions.append(f"Chances of ignition that the leak does not state follow {chances.basis}.")
    if release.mass_flow == math.inf:
        summary = f"All {{mass}} of {_words(vessel)} escape at once."
    else:
        end = "all the time" if release.continuous else "until {mass} are out" if "mass" in values else "without end"
        summary = f"{{mass_flow}} of {_words(vessel)} escapes as a {release.phase}, {end}."
    return Finding(
        criterion="leaks.flow",
        subject=vessel.node.id,
        origin=source.name,
        verdict="info",
        values=values,
        summary=summary,
        working=steps,
        assumptions=assumptions,
        notes=[leak.description] if leak and leak.description else (),
        source=data.SOURCE,
        causes={source.start: 1.0},
    )


def _main_hazards(facility: Facility, release: Release) -> Iterator[Hazard]:
    substance = release.substance
    if facility.nodes[release.at].inside:
        yield "oxidising" if substance.name == "oxygen" else "oxygen"
    elif (mass := min(release.mass, release.mass_flow * data.CLOUD_TIME)) >= data.LARGE_CLOUD:
        if substance.name in _IN_BULK:
            yield _IN_BULK[substance.name]
        elif not (substance.toxic or substance.is_flammable) and _reaches_people(facility, release, mass):
            yield "oxygen"
    if substance.toxic:
        yield "toxic"
    if substance.lower_limit and not exceeds(substance.lower_limit, release.volatility):
        yield "flammable"
    if substance.is_flammable and release.volatility < 1:
        yield "fire"


def _reaches_people(facility: Facility, release: Release, mass: float) -> bool:
    """Whether anyone may be in a hemisphere of it that leaves too little oxygen."""
    site, point = facility.site, facility.position(release.at)
    volume = mass / release.substance.molar_mass * GAS_CONSTANT * site.temperature / site.pressure
    peopled = [node.id for node in facility.peopled]
    places = Places(facility, peopled)
    if not point or not peopled or len(places.ids) < len(peopled):
        return bool(peopled)
    return bool(places.distances(point).min() < Cloud.hemisphere(volume / data.STIFLING).reach)


def _unjudged(vessel: Vessel, open_hazards: dict[Release, list[Hazard]]) -> Finding:
    at = vessel.node.id
    hazards = list(dict.fromkeys(each for own in open_hazards.values() for each in own))
    causes: dict[Event, float] = dict.fromkeys(open_hazards, 1.0)
    where = f"in {vessel.node.inside}" if vessel.node.inside else "outdoors"
    return Finding(
        criterion="leaks.unjudged",
        subject=at,
        verdict="info",
        summary=f"It can release {_words(vessel)} {where}, and not every hazard of that is judged.",
        advice="Assess that by another method, and accept the doubt with its result as the reason.",
        working=[Step(release.leak, ", ".join(own), "", "not judged") for release, own in open_hazards.items()],
        doubts=[
            Doubt(
                code=f"leaks.unjudged_{hazard}",
                summary=f"No loaded method judges {_UNJUDGED[hazard]}.",
                key="accepted",
                verdict="review",
            )
            for hazard in hazards
        ],
        source=data.SOURCE,
        causes=causes,
    )
