"""`blast.separation` for each place that can explode, and `blast.damage` for each building."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from hazgraph.limits import exceeds
from hazgraph.plugin import (
    YEAR,
    Batch,
    Chains,
    Effect,
    Event,
    Facility,
    Finding,
    Likelihood,
    Limit,
    Quantity,
    Step,
    Verdict,
)
from hazgraph_blast import data, working
from hazgraph_blast.data import DamageLevel
from hazgraph_blast.events import Blast, Cloud, Rupture
from hazgraph_blast.exposure import (
    MOST_PAIRS,
    Explosion,
    Exposure,
    Surroundings,
    Tolerance,
    explosions,
    surroundings,
    tolerances,
)
from hazgraph_blast.model import Release, damage_levels, releases

_POINT = "A building is a point at its position. Walls and other buildings shield nothing."
_DEFAULT_TOLERANCE = "No `max_damage` is stated: level 4 needs a review, and levels 1 to 3 fail."
_OVERPRESSURE_ALONE = "It is judged by `max_overpressure` alone, whatever the level of damage."
_LOCATE = "Give the building and all that can explode a `position`."


class _Origin(NamedTuple):
    """A place that can explode, and what all its findings share. Its explosions come largest first."""

    explosions: Sequence[Explosion]
    likelihoods: Sequence[Likelihood]
    release: Release | None
    frequency: Mapping[str, Quantity]
    assumptions: Sequence[str]
    warnings: Sequence[str]


def judged(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterator[Finding]:
    places = explosions(facility, effects.of(Blast))
    levels, shared = damage_levels(facility), working.site_assumptions(facility)
    ruptured = {effect.at for effect in effects.of(Rupture)}
    origins = {at: _origin(facility, chains, here, shared, at in ruptured) for at, here in places.items()}
    clouds: dict[Event, Cloud] = {
        each.explosion: each for each in sorted(effects.of(Cloud), key=lambda each: each.cause.leak)
    }
    for at, origin in origins.items():
        yield _separation(facility, levels, at, origin, clouds.get(origin.explosions[0].event))
    for building, around in surroundings(facility, places).items():
        tolerance = facility.derived(tolerances)[building]
        rare = chains.negligible(
            explosion.event
            for exposure in around.exposures
            for explosion in origins[exposure.origin].explosions
            if tolerance.is_exceeded(explosion, exposure)
        )
        total = None if tolerance.frequency is None else _damage_frequency(origins, around, tolerance, rare)
        for exposure in around.exposures:
            yield _damage(levels, building, origins[exposure.origin], exposure, tolerance, total, rare)
        if around.out_of_reach or around.not_located:
            yield _remainder(building, around, shared)


def _origin(
    facility: Facility, chains: Chains, here: Sequence[Explosion], shared: list[str], ruptures: bool
) -> _Origin:
    at = here[0].wave.at
    release = facility.derived(releases).get(at)
    assumptions, warnings = [*shared], list(working.wave_warnings(facility, here[0]))
    assumptions += working.curve_assumptions(facility, at)
    if facility.nodes[at].leaks:
        assumptions.append("Every leak ignites late, and explodes. A jet is free unless its leak is `obstructed`.")
    if release:
        assumptions += working.release_assumptions(facility, release)
        warnings += working.release_warnings(facility, release, ruptures)
    likelihoods = [chains.likelihood(each.event) for each in here]
    largest = likelihoods[0]
    known = largest.frequency > 0 or largest.conditional == 0
    if known and largest.conditional:
        warnings.append("The frequency shown leaves out causes that have none, so the true one is higher.")
    frequency = {"frequency": Quantity(largest.frequency * YEAR, "1/yr")} if known else {}
    return _Origin(here, likelihoods, release, frequency, assumptions, warnings)


def _separation(
    facility: Facility, levels: Sequence[DamageLevel], at: str, origin: _Origin, cloud: Cloud | None
) -> Finding:
    largest, release = origin.explosions[0], origin.release
    values = {"distance_70_mbar": Quantity(largest.separation, "m")}
    for rating, reach in zip(data.RATINGS, largest.reaches, strict=False):
        values[f"distance_level_{rating}"] = Quantity(reach, "m")
    values["energy"] = Quantity(largest.wave.energy, "J")
    what = "An explosion of {energy}"
    if cloud:
        values |= {"flammable_mass": Quantity(cloud.mass, "kg"), "mass_flow": Quantity(cloud.cause.vapour_flow, "kg/s")}
        what, release = "The explosion of a cloud of {flammable_mass}", None
    elif release:
        values["flammable_mass"] = Quantity(release.mass, "kg")
        if release.leak:
            values["mass_flow"] = Quantity(release.leak.mass_flow, "kg/s")
        if largest.wave.energy == release.energy:
            what = "The explosion of a cloud of {flammable_mass}"
        elif largest.wave.energy == release.ruptured().energy:
            what = "The explosion of the unit broken open, {energy},"
    distances = [each for each in (largest.separation, *largest.reaches) if each]
    return Finding(
        criterion="blast.separation",
        subject=at,
        verdict="info",
        values={**values, **origin.frequency},
        summary=f"{what} gives 0.07 bar out to {{distance_70_mbar}}, and does damage out to {{distance_level_4}}.",
        working=partial(
            working.separation_working, facility, release, levels, origin.explosions, cloud.steps if cloud else ()
        ),
        assumptions=origin.assumptions,
        warnings=[*origin.warnings, *working.range_warnings(largest, distances)],
        source=data.PAPER,
        causes={largest.event: 1.0},
    )


def _damage_frequency(
    origins: Mapping[str, _Origin], around: Surroundings, tolerance: Tolerance, rare: frozenset[Event]
) -> float | None:
    """How often a building suffers more than it tolerates, summed over all explosions. None if that is unknown."""
    if around.not_located or any(exposure.distance is None for exposure in around.exposures):
        return None
    likelihoods = [
        likelihood
        for exposure in around.exposures
        for origin in [origins[exposure.origin]]
        for explosion, likelihood in zip(origin.explosions, origin.likelihoods, strict=True)
        if tolerance.is_exceeded(explosion, exposure) and explosion.event not in rare
    ]
    return None if any(each.conditional for each in likelihoods) else sum(each.frequency for each in likelihoods)


def _damage(
    levels: Sequence[DamageLevel],
    building: str,
    origin: _Origin,
    exposure: Exposure,
    tolerance: Tolerance,
    total: float | None,
    rare: frozenset[Event],
) -> Finding:
    largest, distance = origin.explosions[0], exposure.distance
    damaging = [each for each in origin.explosions if tolerance.is_exceeded(each, exposure)]
    harmful = [each for each in damaging if each.event not in rare]
    required = tolerance.distance(largest)
    values = {"required_distance": Quantity(required, "m"), **origin.frequency}
    assumptions = [*origin.assumptions, _POINT, *([] if tolerance.stated else [_DEFAULT_TOLERANCE])]
    assumptions += [_OVERPRESSURE_ALONE] if tolerance.overpressure and not tolerance.rank else []
    finding = partial(
        Finding,
        criterion="blast.damage",
        subject=building,
        origin=exposure.origin,
        working=partial(working.damage_working, levels, largest, exposure),
        assumptions=assumptions,
        source=data.PAPER,
        causes={each.event: 1.0 for each in harmful or [largest]},
    )
    if distance is None:
        summary = "A position is missing, so the damage cannot be judged. They must be {required_distance} apart."
        return finding(verdict="review", values=values, summary=summary, advice=_LOCATE, warnings=origin.warnings)

    rating = largest.rating(distance)
    load = {"overpressure": Quantity(exposure.overpressure, "Pa"), "impulse": Quantity(exposure.impulse, "Pa*s")}
    values = {**load, "distance": Quantity(distance, "m"), **values}
    limit = Limit("distance", required, "min")
    if tolerance.overpressure and not exceeds(
        max(largest.reaches[: tolerance.rank], default=0.0), largest.wave.radius(tolerance.overpressure)
    ):
        limit = Limit("overpressure", tolerance.overpressure)
    warnings = [*origin.warnings, *working.range_warnings(largest, [distance])]
    where = "Inside the building" if exposure.enclosed else "At {distance}"
    summary = f"{where} the blast has {{overpressure}} and {{impulse}}: {data.DAMAGE_WORDS[rating]}"
    advice = "Keep them more than {required_distance} apart, or make the cloud smaller."
    verdict: Verdict = "pass"
    if harmful:
        level = harmful[0].rating(distance)
        too_much = data.RATINGS.index(level) < tolerance.rank
        verdict = "fail" if too_much and (tolerance.stated or level != "4") else "review"
        if tolerance.is_overpressured(harmful[0], distance):
            verdict = "fail"
        if exposure.enclosed:
            advice = "Move the source outdoors, or assess the confined explosion by another method."
        if total is not None and tolerance.frequency is not None:
            values["damage_frequency"] = Quantity(total * YEAR, "1/yr")
            values["tolerable_frequency"] = Quantity(tolerance.frequency * YEAR, "1/yr")
            summary += "; all explosions together do more than is tolerated {damage_frequency}"
            summary += ", against {tolerable_frequency}"
            if exceeds(tolerance.frequency, total):
                verdict, limit = "pass", Limit("damage_frequency", tolerance.frequency * YEAR)
        elif tolerance.frequency is not None:
            warnings.append("The tolerable frequency is not applied: an explosion lacks a frequency or a position.")
    elif tolerance.overpressure and not tolerance.rank and rating != "none":
        warnings.append(f"`max_overpressure` is met, but a building here would suffer {data.DAMAGE_WORDS[rating]}.")
    if largest.event in rare and damaging:
        summary += ". The chains to this explosion are so rare that it sets no verdict"
    return finding(
        rating=rating,
        verdict=verdict,
        values=values,
        limit=None if damaging and not harmful else limit,
        summary=f"{summary}.",
        advice="" if verdict == "pass" else advice,
        warnings=warnings,
    )


def _remainder(building: str, around: Surroundings, assumptions: Sequence[str]) -> Finding:
    """On a large site, one finding stands for all the origins that have none of their own for this building."""
    lost = around.not_located
    return Finding(
        criterion="blast.damage",
        subject=building,
        rating=None if lost else "none",
        verdict="review" if lost else "pass",
        values={"origins_out_of_reach": Quantity(around.out_of_reach), "origins_not_located": Quantity(lost)},
        summary="It is out of the reach of {origins_out_of_reach} origins"
        + (", but {origins_not_located} cannot be judged for want of a position." if lost else "."),
        advice=_LOCATE if lost else "",
        working=[
            Step("pairs of a building and an origin that are listed singly, at most", MOST_PAIRS),
            Step("origins out of reach", around.out_of_reach, "", "farther than any level of their blast.separation"),
        ],
        assumptions=[*assumptions, _POINT],
        source=data.PAPER,
    )
