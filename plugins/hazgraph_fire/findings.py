"""Each fire with its distances, the heat at each place, and the places in a flammable cloud."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hazgraph.limits import exceeds, tie_break
from hazgraph.plugin import YEAR, Chains, Event, Facility, Finding, Limit, Node, Quantity, Step, Table, Verdict
from hazgraph_fire import data
from hazgraph_fire.events import Flames, Flash
from hazgraph_fire.inputs import Settings, Target
from hazgraph_fire.targets import Targets

MOST_PAIRS = 1000  # of a place and a unit. Beyond it, those under a third of the least limit are not listed.

_SUMMARIES = {
    "jet": "Its flame is {flame_length} long",
    "pool": "Its pool is {diameter} wide, with a flame of {flame_length}",
    "fireball": "Its fireball is {diameter} wide for {duration}",
}
_CLEARANCE = 1.01  # a fire's radius is interpolated
_IF_RARE = " If it is rare enough, state `fire.tolerable_frequency`."
_FIRES = {"fire": "", "heat flux": "W/m^2", "limit for its duration": "W/m^2", "frequency": "1/yr"}
_ASSUMED = (
    "A place is judged at its nearest wall, facing the flame. A jet with no `direction`, and any "
    "pool's flame, points at it."
)


class _Heat(NamedTuple):
    """`allowed` is the place's limit, raised for a fire of under 20 s to give the same dose."""

    fire: Flames
    flux: float
    allowed: float


class _Rule(NamedTuple):
    flux: float
    is_stated: bool
    frequency: float | None


def findings(
    facility: Facility, fires: Sequence[Flames], flashes: Sequence[Flash], chains: Chains
) -> Iterator[Finding]:
    # A unit's own rupture and its break by another are one release, or have names of their own.
    for fire in {(each.kind, each.at, each.release.leak): each for each in fires}.values():
        yield _fire(facility, fire, chains)
    clouds: dict[tuple[str, str], list[Flash]] = {}
    for flash in flashes:
        clouds.setdefault((flash.at, flash.release.leak), []).append(flash)
    yield from (_flash(some, chains) for some in clouds.values())
    nodes = [node for node in facility.nodes.values() if node.kind == "building" or node.people or node.table(Target)]
    if nodes:
        targets, rules = Targets(facility, nodes), {node.id: _rule(facility, node) for node in nodes}
        yield from _heat(facility, targets, rules, fires, chains)
        yield from _engulfed(facility, targets, rules, flashes, chains)


def _frequency(chains: Chains, events: Iterable[Event]) -> dict[str, Quantity]:
    found = list(map(chains.likelihood, events))
    total = math.fsum([each.frequency for each in found])
    return {"frequency": Quantity(total * YEAR, "1/yr")} if total or not any(each.conditional for each in found) else {}


def _fire(facility: Facility, fire: Flames, chains: Chains) -> Finding:
    distances = {name: Quantity(fire.radius(flux), "m") for name, flux in data.USUAL_FLUXES.items()}
    assumed = [] if facility.is_stated("site", "humidity") else [f"The humidity is {facility.site.humidity:.0%}."]
    return Finding(
        criterion=f"fire.{fire.kind}",
        subject=fire.at,
        origin=fire.release.leak,
        verdict="info",
        values={**fire.values, **distances, **_frequency(chains, [fire])},
        summary=f"{_SUMMARIES[fire.kind]}, and gives 5 kW/m² out to {{distance_5_kw}} from the unit.",
        working=partial(_fire_working, fire),
        assumptions=assumed,
        source=fire.source,
        causes={fire: 1.0},
    )


def _fire_working(fire: Flames) -> Iterator[Step | Table]:
    yield from fire.steps()
    rows = [(flux, fire.radius(flux)) for flux in data.USUAL_FLUXES.values()]
    yield Table("How far each flux reaches", {"heat flux": "W/m^2", "from the unit": "m"}, rows)


def _flash(same: Sequence[Flash], chains: Chains) -> Finding:
    flash, causes = same[0], [each.cause for each in same]
    return Finding(
        criterion="fire.flash",
        subject=flash.at,
        origin=flash.release.leak,
        verdict="info",
        values={
            "distance": Quantity(flash.cloud.reach, "m"),
            "half_width": Quantity(flash.cloud.half_width, "m"),
            **_frequency(chains, causes),
        },
        summary="Its cloud can burn out to {distance} from the unit.",
        working=(*flash.steps, Step("half width", flash.cloud.half_width, "m")),
        assumptions=["The cloud has its full size when it ignites, whether it then explodes or not."],
        source=data.FLASH_SOURCE,
        causes=dict.fromkeys(causes, 1.0),
    )


def _rule(facility: Facility, node: Node) -> _Rule:
    own, site = node.table(Target) or Target(), facility.settings(Settings)
    stated, usual = (
        own.max_heat_flux or site.max_heat_flux,
        data.OPEN_FLUX if node.kind == "outdoors" else data.BUILDING_FLUX,
    )
    return _Rule(
        stated or usual,
        bool(stated),
        site.tolerable_frequency if own.tolerable_frequency is None else own.tolerable_frequency,
    )


def _heat(
    facility: Facility, targets: Targets, rules: dict[str, _Rule], fires: Sequence[Flames], chains: Chains
) -> Iterator[Finding]:
    origins = dict.fromkeys(fire.at for fire in fires)
    least = min(each.flux for each in rules.values()) / 3 if len(rules) * len(origins) > MOST_PAIRS else 0.0
    found: dict[str, dict[str, list[_Heat]]] = {at: {} for at in rules}
    for fire in fires:
        rows, offsets = targets.within(fire, least) if facility.position(fire.at) else ([], np.empty(0))
        fluxes = (fire.worst(offsets) * targets.passing(fire, rows)).tolist() if rows else []
        reached = [(targets.places.ids[row], flux) for row, flux in zip(rows, fluxes, strict=True)]
        if around := [at for at in targets.enclosures(fire.at) if at in rules]:
            reached += [(at, float(fire.farthest(np.array([data.INDOOR_DISTANCE]))[0])) for at in around]
        for at, flux in reached:
            allowed = rules[at].flux * max(1.0, data.EXPOSURE_TIME / (fire.duration + 1e-9)) ** 0.75
            found[at].setdefault(fire.at, []).append(_Heat(fire, flux, allowed))
    unplaced = [at for at in origins if not (facility.position(at) or facility.nodes[at].inside)]
    outdoors = [at for at in origins if not facility.nodes[at].inside]
    for at, by_origin in found.items():
        beyond = [each.fire for some in by_origin.values() for each in some if exceeds(each.flux, each.allowed)]
        rare = chains.negligible(beyond)
        total = _total(chains, (each for each in beyond if each not in rare))
        for origin, some in by_origin.items():
            yield _of_place(facility, chains, at, origin, some, rules[at], rare, total)
        if lost := (outdoors if at in targets.unplaced else unplaced):
            yield _not_located(at, lost, [fire for fire in fires if fire.at == lost[0]])


def _total(chains: Chains, events: Iterable[Event]) -> float | None:
    found = list(map(chains.likelihood, events))
    return None if any(each.conditional for each in found) else math.fsum(each.frequency for each in found)


def _tolerated(rule: _Rule, total: float | None) -> tuple[dict[str, Quantity], bool]:
    if rule.frequency is None or total is None:
        return {}, False
    values = {
        "excess_frequency": Quantity(total * YEAR, "1/yr"),
        "tolerable_frequency": Quantity(rule.frequency * YEAR, "1/yr"),
    }
    return values, exceeds(rule.frequency, total)


def _of_place(
    facility: Facility,
    chains: Chains,
    at: str,
    origin: str,
    some: Sequence[_Heat],
    rule: _Rule,
    rare: frozenset[Event],
    total: float | None,
) -> Finding:
    ranked = sorted(
        some, key=lambda each: (each.fire in rare, -tie_break(each.flux / each.allowed), each.fire.describe())
    )
    fire, flux, allowed = ranked[0]
    beyond = [each.fire for each in ranked if exceeds(each.flux, each.allowed) and each.fire not in rare]
    values, limit = {"heat_flux": Quantity(flux, "W/m^2"), **_frequency(chains, [fire])}, Limit("heat_flux", allowed)
    is_inside = any(node.id == at for node in facility.containers(origin))
    summary = f"The {fire.describe()} gives {{heat_flux}} {'a metre away, inside it' if is_inside else 'here'}."
    verdict: Verdict = "pass"
    if beyond:
        is_grave = not is_inside and exceeds(flux / allowed * rule.flux, facility.settings(Settings).lethal_flux)
        verdict = "fail" if rule.is_stated or is_grave else "review"
        more, is_tolerated = _tolerated(rule, total)
        values |= more
        summary += " All fires together exceed its limit {excess_frequency}, against {tolerable_frequency}." * bool(
            more
        )
        if is_tolerated:
            verdict, limit = "pass", Limit("excess_frequency", float(more["tolerable_frequency"].value))
    elif fire in rare:
        summary += " The chains to it are so rare that it sets no verdict."
    advice = "Make the leak smaller, or move it outdoors."
    if beyond and not is_inside:
        clear = max(each.fire.radius(each.allowed) for each in ranked if each.fire not in rare)
        values["clear_distance"] = Quantity(clear * _CLEARANCE, "m")
        advice = f"Keep it more than {{clear_distance}} from {origin}, shield it, or make the leak smaller."
    return Finding(
        criterion="fire.heat",
        subject=at,
        origin=origin,
        verdict=verdict,
        values=values,
        limit=None if fire in rare else limit,
        summary=summary,
        advice="" if verdict == "pass" else advice + _IF_RARE * (rule.frequency is None),
        working=partial(_heat_working, chains, ranked),
        assumptions=[
            _ASSUMED,
            *[f"No `max_heat_flux` is stated: over {rule.flux / 1e3:g} kW/m² needs a review, and a lethal flux fails."]
            * (not rule.is_stated),
        ],
        source=data.HEAT_SOURCE,
        causes=dict.fromkeys(beyond or [fire], 1.0),
    )


def _heat_working(chains: Chains, ranked: Sequence[_Heat]) -> Iterator[Step | Table]:
    yield from ranked[0].fire.steps()
    equation = "Σ w τ × power/(4π s²)" if ranked[0].fire.kind == "jet" else "τ E × the view factor"
    yield Step("heat flux", ranked[0].flux, "W/m^2", f"{equation}, with Wayne's τ, less any `shielding`")
    if ranked[1:]:
        rows = [(fire.describe(), flux, most, chains.likelihood(fire).frequency * YEAR) for fire, flux, most in ranked]
        yield Table("Fires of this unit. A limit is raised by (20 s/duration)^¾ for a short one", _FIRES, rows)


def _not_located(at: str, origins: Sequence[str], fires: Sequence[Flames]) -> Finding:
    return Finding(
        criterion="fire.heat",
        subject=at,
        verdict="review",
        values={"origins_not_located": Quantity(len(origins))},
        summary=f"A position is missing, so the heat of {{origins_not_located}} units, such as {origins[0]}, "
        "cannot be judged.",
        advice="Give the place and all that can burn a `position`.",
        working=[Step("units whose distance is not known", len(origins))],
        source=data.HEAT_SOURCE,
        causes=dict.fromkeys(fires, 1.0),
    )


def _engulfed(
    facility: Facility, targets: Targets, rules: dict[str, _Rule], flashes: Sequence[Flash], chains: Chains
) -> Iterator[Finding]:
    found: dict[str, list[Flash]] = {}
    for flash in flashes:
        for row, _ in targets.covered(flash) if facility.position(flash.at) else ():
            found.setdefault(targets.places.ids[row], []).append(flash)
    for at, reaching in found.items():
        rare = chains.negligible(each.cause for each in reaching)
        counted = [each for each in reaching if each.cause not in rare]
        more, is_tolerated = _tolerated(rules[at], _total(chains, (each.cause for each in counted)))
        for origin in dict.fromkeys(each.at for each in counted):
            own = [each for each in counted if each.at == origin]
            longest = max(own, key=lambda each: (tie_break(each.cloud.reach), each.release.leak))
            distance = float(targets.seen_from(origin)[1][targets.places.ids.index(at)])
            values = {
                "distance": Quantity(distance, "m"),
                "flammable_length": Quantity(longest.cloud.reach, "m"),
                **more,
            }
            yield Finding(
                criterion="fire.cloud",
                subject=at,
                origin=origin,
                verdict="pass" if is_tolerated else "review" if rules[at].frequency is None or not more else "fail",
                values=values,
                limit=Limit("excess_frequency", float(more["tolerable_frequency"].value)) if more else None,
                summary=f"At {{distance}} it is inside the cloud from {origin} ({longest.release.leak}), which "
                "can burn out to {flammable_length}."
                + " The clouds of all units together cover it {excess_frequency}."
                * bool(more),
                advice=""
                if is_tolerated
                else "Keep it clear of the cloud, or make the leak smaller." + _IF_RARE * (not more),
                working=(*longest.steps, Step("distance", distance, "m", "from the unit to the nearest wall")),
                source=data.FLASH_SOURCE,
                causes={each.cause: 1.0 for each in own},
            )
