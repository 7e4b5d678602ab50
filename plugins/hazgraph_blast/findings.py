"""`blast.separation` for each place that can explode, and `blast.damage` for each building."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from attrs import evolve

from hazgraph.limits import exceeds, reaches
from hazgraph.plugin import (
    YEAR,
    Batch,
    Chains,
    Effect,
    Event,
    Facility,
    Finding,
    Limit,
    Quantity,
    RoomGas,
    Step,
    Verdict,
    is_worse,
)
from hazgraph_blast import data, gathering, inventories, working
from hazgraph_blast.events import Blast, Unmeasured
from hazgraph_blast.exposure import (
    MOST_PAIRS,
    Explosion,
    Load,
    Surroundings,
    Tolerance,
    explosions,
    surroundings,
    tolerances,
)
from hazgraph_blast.inventories import Threat
from hazgraph_blast.model import damage_levels

_WALLS = "A place is judged at its nearest wall, or with no size at its position. Walls and buildings shield nothing."
_DEFAULT_TOLERANCE = "No `max_damage` is stated: level 4 needs a review, and levels 1 to 3 fail."
_OVERPRESSURE_ALONE = "It is judged by `max_overpressure` alone, whatever the level of damage."
_LOCATE = "Give the building and all that can explode a `position`."
_NEAR = 0.5  # the margin within which an extrapolated curve is worth a warning
_MOST_DOUBTS = 3  # for the origins that a large site does not list


class _Judge(NamedTuple):
    """What the findings of one place share. `total` is how often it suffers too much, if that is asked and known."""

    place: str
    tolerance: Tolerance
    total: float | None
    rare: frozenset[Event]


def judged(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterator[Finding]:
    origins = explosions(facility, effects.of(Blast))
    remarks = working.Remarks(facility, chains)
    for at, here in origins.items():
        rare = chains.negligible(each.blast.cause for each in here)
        yield _separation(facility, remarks, at, sorted(here, key=lambda each: each.blast.cause in rare))
    critical: dict[str, list[Threat]] = {}
    for place, threat in (
        *inventories.threats(facility, effects.of(Unmeasured), chains),
        *gathering.threats(facility, effects.of(RoomGas), chains),
    ):
        critical.setdefault(place, []).append(threat)
    for place, around in surroundings(facility, origins).items():
        tolerance = facility.derived(tolerances)[place]
        too_much = [load for loads in around.loads.values() for load in loads if tolerance.is_exceeded(load)]
        rare = chains.negligible(load.explosion.blast.cause for load in too_much)
        judge = _Judge(place, tolerance, _damage_frequency(chains, around, too_much, tolerance, rare), rare)
        doubtful = _not_tolerated(judge, critical.get(place, []))
        for origin, loads in around.loads.items():
            yield _doubted(_damage(remarks, judge, origin, loads), (each for each in doubtful if each.origin == origin))
        unlisted = [each for each in doubtful if each.origin not in around.loads]
        if around.out_of_reach or around.not_located or unlisted:
            yield _doubted(_remainder(place, around, remarks.site), unlisted[:_MOST_DOUBTS])


def _separation(facility: Facility, remarks: working.Remarks, at: str, here: Sequence[Explosion]) -> Finding:
    largest = here[0]
    wave, fuel = largest.wave, largest.blast.fuel
    values = {"distance_70_mbar": Quantity(largest.separation, "m")}
    for rating, reach in zip(data.RATINGS, largest.reaches, strict=False):
        values[f"distance_level_{rating}"] = Quantity(reach, "m")
    values |= {"energy": Quantity(wave.energy, "J"), **fuel.values, **remarks.frequency(largest)}
    values |= {"centre_distance": Quantity(wave.centre, "m"), "flammable_length": Quantity(wave.cloud.reach, "m")}
    if not wave.is_burst:
        values["flame_speed"] = Quantity(max(wave.curves.flame_speed, wave.fast_speed), "m/s")
    damage = "and does damage out to {distance_level_4}" if largest.reaches[-1] else "and does no structural damage"
    origin = ", from a centre {centre_distance} along the jet" if wave.centre else ""
    ring = "gives 0.07 bar out to {distance_70_mbar}" if largest.separation else "stays below 0.07 bar"
    return Finding(
        criterion="blast.separation",
        subject=at,
        verdict="info",
        values=values,
        summary=f"{fuel.words} {ring}, {damage}{origin}.",
        working=partial(working.separation_working, damage_levels(facility), here),
        assumptions=remarks.assumptions(largest),
        warnings=remarks.warnings(largest),
        notes=list(working.range_notes(largest, [each for each in (largest.separation, *largest.reaches) if each])),
        source=data.PAPER,
        causes={largest.blast.cause: 1.0},
    )


def _damage_frequency(
    chains: Chains, around: Surroundings, too_much: Sequence[Load], tolerance: Tolerance, rare: frozenset[Event]
) -> float | None:
    """How often a place suffers more than it tolerates, summed over all explosions. None if that is unknown."""
    if tolerance.frequency is None or around.not_located or any(load.distance is None for load in too_much):
        return None
    causes = (load.explosion.blast.cause for load in too_much)
    likelihoods = [chains.likelihood(cause) for cause in causes if cause not in rare]
    return None if any(each.conditional for each in likelihoods) else sum(each.frequency for each in likelihoods)


def _verdict(tolerance: Tolerance, load: Load) -> Verdict:
    if load.distance is None:
        return "review"
    is_grave = tolerance.is_damaged(load) and (tolerance.stated or load.rating(tolerance.levels) != "4")
    return (
        "fail" if is_grave or tolerance.is_overpressured(load) else "review" if tolerance.is_exceeded(load) else "pass"
    )


def _damage(remarks: working.Remarks, judge: _Judge, origin: str, loads: Sequence[Load]) -> Finding:
    place, tolerance, total, rare = judge

    def harm(load: Load) -> tuple[int, float, float]:
        nearness = (tolerance.distance(load.explosion) + 1e-9) / ((load.distance or 0.0) + 1e-9)
        is_exceeded = ("pass", "review", "fail").index(_verdict(tolerance, load))
        return is_exceeded, nearness if tolerance.distance(load.explosion) else 0.0, load.overpressure

    ranked = sorted(loads, key=harm, reverse=True) if loads[1:] else loads
    harmful = [each for each in ranked if tolerance.is_exceeded(each) and each.explosion.blast.cause not in rare]
    load = (harmful or ranked)[0]
    explosion, required = load.explosion, tolerance.distance(load.explosion)
    values = {"required_distance": Quantity(required, "m"), **remarks.frequency(explosion)}
    assumptions = [*remarks.assumptions(explosion), _WALLS, *([] if tolerance.stated else [_DEFAULT_TOLERANCE])]
    assumptions += [_OVERPRESSURE_ALONE] if tolerance.overpressure and not tolerance.rank else []
    finding = partial(
        Finding,
        criterion="blast.damage",
        subject=place,
        origin=origin,
        working=partial(working.damage_working, tolerance.levels, load),
        assumptions=assumptions,
        source=data.PAPER,
        causes={each.explosion.blast.cause: 1.0 for each in harmful or [load]},
    )
    warnings = remarks.warnings(explosion)
    if load.distance is None:
        summary = "A position is missing, so the damage cannot be judged. They must be {required_distance} apart."
        return finding(verdict="review", values=values, summary=summary, advice=_LOCATE, warnings=warnings)

    rating, limit = load.rating(tolerance.levels), _limit(tolerance, load, required)
    pressure = {"overpressure": Quantity(load.overpressure, "Pa"), "impulse": Quantity(load.impulse, "Pa*s")}
    values = {**pressure, "distance": Quantity(load.distance, "m"), **values}
    summary, advice = _in_words(load, rating)
    if harmful and load.confined is None:
        counted = (each.explosion for each in loads if each.explosion.blast.cause not in rare)
        clear = max(max(tolerance.distance(each) + each.wave.centre, each.wave.cloud.reach + 1) for each in counted)
        values["clear_distance"] = Quantity(clear, "m")
        advice = f"Keep it more than {{clear_distance}} from {origin}, or make what can escape smaller."
    verdict: Verdict = _verdict(tolerance, load) if harmful else "pass"
    if harmful and total is not None and tolerance.frequency is not None:
        values["damage_frequency"] = Quantity(total * YEAR, "1/yr")
        values["tolerable_frequency"] = Quantity(tolerance.frequency * YEAR, "1/yr")
        summary += (
            " All explosions together do too much damage {damage_frequency}, and {tolerable_frequency} is tolerated."
        )
        if exceeds(tolerance.frequency, total):
            verdict, limit = "pass", Limit("damage_frequency", tolerance.frequency * YEAR)
    elif harmful and tolerance.frequency is not None:
        warnings.append("The tolerable frequency is not applied: an explosion lacks a frequency or a position.")
    elif not harmful and tolerance.is_exceeded(load):
        summary, limit = f"{summary} The chains to this explosion are so rare that it sets no verdict.", None
    elif not harmful and tolerance.overpressure and not tolerance.rank and rating != "none":
        warnings.append(f"`max_overpressure` is met, but a building here would suffer {data.DAMAGE_WORDS[rating]}.")
    caveats = [] if load.confined is not None else list(working.range_notes(explosion, [load.distance]))
    is_near = limit and limit.name != "damage_frequency" and abs(load.distance - required) < _NEAR * required
    return finding(
        rating=rating,
        verdict=verdict,
        values=values,
        limit=limit,
        summary=summary,
        advice="" if verdict == "pass" else advice,
        warnings=warnings + caveats * bool(is_near),
        notes=caveats * (not is_near),
    )


def _limit(tolerance: Tolerance, load: Load, required: float) -> Limit | None:
    explosion = load.explosion
    if load.confined is not None:
        bounds = [tolerance.overpressure, tolerance.rank and tolerance.levels[tolerance.rank - 1].overpressure]
        return Limit("overpressure", min(filter(None, bounds))) if any(bounds) and load.confined < math.inf else None
    if tolerance.overpressure and reaches(explosion.wave.radius(tolerance.overpressure), required):
        return Limit("overpressure", tolerance.overpressure)
    return Limit("distance", required, "min")


def _in_words(load: Load, rating: str) -> tuple[str, str]:
    """The summary, and the advice for an explosion indoors."""
    damage = data.DAMAGE_WORDS[rating]
    if load.confined is not None:
        outdoors = "Move the source outdoors, or make what can escape smaller."
        if load.confined < math.inf:
            return (
                "The explosion is inside it, or may be next door. With no venting it would raise "
                f"{{overpressure}}: {damage}.",
                outdoors,
            )
        return (
            "The explosion is inside it, which curves for the open air cannot clear.",
            f"State its `volume`. {outdoors}",
        )
    summary = f"At {{distance}} from its centre the blast has {{overpressure}} and {{impulse}}: {damage}."
    return "It stands inside the flammable cloud. " * load.in_cloud + summary, ""


def _not_tolerated(judge: _Judge, found: Sequence[Threat]) -> list[Threat]:
    """The least first, unless all of them together are rare enough."""
    is_known = judge.total is not None and not any(each.likelihood.conditional for each in found)
    total = (judge.total or 0.0) + sum(each.likelihood.frequency for each in found)
    is_rare = is_known and exceeds(judge.tolerance.frequency or 0.0, total)
    return [] if is_rare else sorted(found, key=lambda each: (each.mass, each.origin))


def _doubted(finding: Finding, threats: Iterable[Threat]) -> Finding:
    doubts = list({(each.doubt.code, each.origin): each.doubt for each in threats}.values())
    return evolve(finding, doubts=doubts) if doubts and is_worse("fail", finding.verdict) else finding


def _remainder(place: str, around: Surroundings, assumptions: Sequence[str]) -> Finding:
    """On a large site, one finding stands for all the origins that have none of their own for this place."""
    lost = around.not_located
    values: Mapping[str, Quantity] = {
        "origins_out_of_reach": Quantity(around.out_of_reach),
        "origins_not_located": Quantity(lost),
    }
    return Finding(
        criterion="blast.damage",
        subject=place,
        rating=None if lost else "none",
        verdict="review" if lost else "pass",
        values=values,
        summary="It is out of the reach of {origins_out_of_reach} origins"
        + (", but {origins_not_located} cannot be judged for want of a position." if lost else "."),
        advice=_LOCATE if lost else "",
        working=[
            Step("pairs of a building and an origin that are listed singly, at most", MOST_PAIRS),
            Step("origins out of reach", around.out_of_reach, "", "farther than any level of their blast.separation"),
        ],
        assumptions=[*assumptions, _WALLS],
        source=data.PAPER,
    )
