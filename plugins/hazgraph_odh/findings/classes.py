"""Each room's class, and each release's flow."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from hazgraph.air import worst_findings
from hazgraph.limits import reaches, tie_break
from hazgraph.plugin import (
    HOUR,
    Chains,
    Doubt,
    Event,
    Facility,
    Finding,
    Likelihood,
    Limit,
    LossOfContainment,
    Quantity,
    Verdict,
)
from hazgraph_odh import data
from hazgraph_odh.data import oxygen_share
from hazgraph_odh.events import GasRelease
from hazgraph_odh.findings.notes import room_notes
from hazgraph_odh.findings.oxygen import oxygen_finding
from hazgraph_odh.findings.working import Share, class_working, release_working
from hazgraph_odh.model import OxygenLoss, oxygen_losses
from hazgraph_odh.physics.risk import hazard_class
from hazgraph_odh.rooms.plant import Plant
from hazgraph_odh.scenarios import Inlets
from hazgraph_odh.sources.room_leaks import Releases, RoomLeak

_HIGHEST_FOR_REVIEW = 2
_WORTH_A_WARNING = 1e-6  # of the first class limit; the working shows smaller shares


def findings(facility: Facility, losses: Sequence[OxygenLoss], chains: Chains) -> Iterator[Finding]:
    releases, plant = facility.derived(Releases), facility.derived(Plant)
    by_room: dict[str, list[Share]] = {node.id: [] for node, _ in releases.rooms}
    likelihoods = {event: chains.likelihood(event) for event in {*releases.by_event, *[loss.cause for loss in losses]}}
    for loss in losses:
        by_room.setdefault(loss.at, []).append(_share(loss, likelihoods[loss.cause]))
    for at, shares in by_room.items():
        settings = sorted({share.loss.setting for share in shares} - {""}) if len(plant.all_settings) > 1 else []
        by_setting = {
            setting: list(
                _of_room(facility, at, [each for each in shares if each.loss.setting in ("", setting)], chains)
            )
            for setting in settings or [""]
        }
        yield from worst_findings(by_setting, {"min_oxygen": -1})
    for event, release in releases.by_event.items():
        frequency, unit = likelihoods[event].frequency, release.leak.unit
        if unit and event in releases.by_unit[unit] and event not in facility.derived(Inlets).escalated:
            frequency += chains.likelihood(LossOfContainment(at=unit)).frequency
        yield _release(event, release, frequency)


def _of_room(facility: Facility, at: str, shares: list[Share], chains: Chains) -> Iterator[Finding]:
    plant = facility.derived(Plant)
    shares += _broken_together(facility, at, shares, chains)
    yield _room_class(facility, at, shares)
    if least := (plant.space(at).room.min_oxygen or plant.settings.min_oxygen):
        yield oxygen_finding(facility, at, least, shares, chains)


def _share(loss: OxygenLoss, likelihood: Likelihood) -> Share:
    return Share(likelihood.frequency * loss.exposure.fatality, likelihood, loss)


def _broken_together(facility: Facility, at: str, shares: Sequence[Share], chains: Chains) -> list[Share]:
    """All the units that reach a room, as often as one event may break two or more of them."""
    broken = [share.loss for share in shares if share.loss.breaks_open and any(share.likelihood)]
    if len(broken) < 2:
        return []
    rare = chains.negligible(loss.cause for loss in broken)
    scenarios = sorted(
        (loss.scenario for loss in broken if loss.cause not in rare), key=lambda each: each.cause.describe()
    )
    if len(scenarios) < 2 or not any(likelihood := chains.together(each.cause for each in scenarios)):
        return []
    joined = scenarios[0].joined(scenarios[1:])
    setting = max(share.loss.setting for share in shares)
    return [
        _share(loss, likelihood)
        for loss in oxygen_losses(facility, [joined])
        if loss.at == at and loss.setting in ("", setting)
    ]


def _room_class(facility: Facility, at: str, shares: list[Share]) -> Finding:
    plant = facility.derived(Plant)
    space, limits = plant.space(at), plant.settings.class_limits
    rate = math.fsum([share.rate for share in shares])
    rating, tolerated = hazard_class(rate, limits), space.room.max_class
    verdict = _verdict(rating, tolerated)
    values = {"fatality_rate": Quantity(rate * HOUR, "1/h"), **_oxygen_values(facility, at, shares)}
    notes = room_notes(facility, at, [share.loss for share in shares])
    summary = f"Class {rating}: the fatality rate is {{fatality_rate}}, and the lowest share of oxygen {{min_oxygen}}."
    advice = []
    if verdict != "pass":
        leading = max(shares, key=lambda share: (tie_break(share.rate), share.loss.cause.describe())).loss
        advice.append(
            f"Most comes from {_named(leading)}. Restrict its flow, add ventilation, or fit a monitor with "
            "a shut-off valve." + (f" If class {rating} is accepted, state `max_class`." * (verdict == "review"))
        )
    causes: dict[Event, float] = {}
    for share in shares:
        causes[share.loss.cause] = causes.get(share.loss.cause, 0.0) + share.rate
    if unknown := {
        share.loss.cause: chance
        for share in shares
        if (chance := share.likelihood.conditional * share.loss.exposure.fatality)
    }:
        values["conditional_fatality"] = Quantity(min(1.0, math.fsum(unknown.values())))
        summary += " That leaves out events with no frequency, which kill with probability {conditional_fatality}."
        cause = max(unknown, key=lambda each: (tie_break(unknown[each]), each.describe()))
        leading = next(share.loss for share in shares if share.loss.cause == cause)
        key = '`rate` ("0 / h" if only its unit can cause it)' if isinstance(cause, GasRelease) else "`frequency`"
        chains_here = math.fsum(share.likelihood.conditional for share in shares if share.loss.cause in unknown)
        if reaches(chains_here, facility.site.negligible_probability):
            advice.append(
                f"The room cannot pass while it is unknown how often {_named(leading)} happens. State its "
                f"{key}, and the frequency of whatever breaks that unit."
            )
            if verdict == "pass":
                verdict, causes = "review", dict(unknown.items())
    unresolved = sum([share.likelihood.frequency * share.loss.exposure.unresolved for share in shares])
    if unresolved > max(2 * plant.settings.state_tolerance * rate, _WORTH_A_WARNING * limits[0]):
        notes.warnings.append(
            f"There are more failure states than `max_states`. Up to {unresolved / rate:.1%} of the fatality rate "
            "comes from states that are counted at their worst, and not one by one."
        )
    return Finding(
        criterion="odh.class",
        subject=at,
        rating=str(rating),
        verdict=verdict,
        values=values,
        limit=Limit("fatality_rate", limits[tolerated or 0] * HOUR) if (tolerated or 0) < len(limits) else None,
        summary=summary if shares else "Class 0: no leak reaches this room.",
        advice=" ".join(advice),
        working=partial(class_working, facility, at, shares, unresolved, verdict != "pass"),
        assumptions=notes.assumptions,
        warnings=notes.warnings,
        doubts=_of_untried_states(shares, rate, limits, tolerated),
        source=data.SOURCE,
        causes=causes,
    )


def _verdict(rating: int, tolerated: int | None) -> Verdict:
    if rating <= (tolerated or 0):
        return "pass"
    return "review" if tolerated is None and rating <= _HIGHEST_FOR_REVIEW else "fail"


def _of_untried_states(
    shares: Sequence[Share], rate: float, limits: Sequence[float], tolerated: int | None
) -> tuple[Doubt, ...]:
    most = rate + sum([share.likelihood.frequency * share.loss.exposure.untried for share in shares])
    if most == rate or (rating := hazard_class(most, limits)) == hazard_class(rate, limits):
        return ()
    doubt = Doubt(
        code="odh.untried_states",
        summary="There are too many states of the equipment to try each. Some of the rest may send the gas here.",
        key=("odh", "max_states"),
        verdict=_verdict(rating, tolerated),
        rating=str(rating),
        values={"fatality_rate": Quantity(most * HOUR, "1/h")},
    )
    return (doubt,)


def _named(loss: OxygenLoss) -> str:
    return f"{loss.scenario.name} in {loss.scenario.inlets[0].at}"


def _oxygen_values(facility: Facility, at: str, shares: list[Share]) -> dict[str, Quantity]:
    if not shares:
        return {"min_oxygen": Quantity(data.FRESH_OXYGEN)}
    _, _, gas, alarm, harm, reentry, _ = zip(*[share.loss.exposure for share in shares], strict=True)
    values = {"min_oxygen": Quantity(oxygen_share(max(gas)))}
    if facility.nodes[at].volume is not None:
        for name, time in (("time_to_19_5", min(alarm)), ("time_to_18", min(harm)), ("reentry_time", max(reentry))):
            if time < math.inf:
                values[name] = Quantity(time, "s")
    return values


def _release(event: GasRelease, release: RoomLeak, frequency: float) -> Finding:
    values = {
        "mass_flow": Quantity(release.amount * release.gas.molar_mass, "kg/s"),
        "standard_flow": Quantity(release.amount, "mol/s"),
        "volume_flow": Quantity(release.flow, "m^3/s"),
    }
    if release.rate is not None or frequency:
        values["rate"] = Quantity(frequency * HOUR, "1/h")
    if ends := release.duration < math.inf:
        values["duration"] = Quantity(release.duration, "s")
    return Finding(
        criterion="odh.release",
        subject=event.at,
        origin=event.leak,
        verdict="info",
        values=values,
        summary=f"{{mass_flow}} of {release.leak.gas} escapes {'for {duration}' if ends else 'until it is shut off'}.",
        working=partial(release_working, release),
        assumptions=release.notes.assumptions,
        warnings=release.notes.warnings,
        notes=[release.leak.description] if release.leak.description else (),
        source=data.SOURCE,
        causes={event: frequency},
    )
