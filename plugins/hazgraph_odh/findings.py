"""Each room's class, and each release's flow."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from hazgraph.limits import reaches, tie_break
from hazgraph.plugin import HOUR, Chains, Event, Facility, Finding, Likelihood, Limit, Quantity, Verdict
from hazgraph_odh import data
from hazgraph_odh.events import GasRelease, OxygenLoss
from hazgraph_odh.network import Plant, oxygen_share
from hazgraph_odh.notes import release_warnings, room_notes
from hazgraph_odh.physics.risk import hazard_class
from hazgraph_odh.releases import Release, Releases
from hazgraph_odh.working import Share, class_working, release_working

_HIGHEST_FOR_REVIEW = 2
_WORTH_A_WARNING = 1e-6  # of the first class limit; the working shows smaller shares


def findings(facility: Facility, losses: Sequence[OxygenLoss], chains: Chains) -> Iterator[Finding]:
    releases = facility.derived(Releases)
    likelihoods = {event: chains.likelihood(event) for event in releases.by_event}
    by_room: dict[str, list[Share]] = {node.id: [] for node, _ in releases.rooms}
    for loss in losses:
        likelihood = likelihoods[loss.cause]
        share = Share(likelihood.frequency * loss.exposure.fatality, likelihood, loss)
        by_room.setdefault(loss.at, []).append(share)
    for at, shares in by_room.items():
        yield _room_class(facility, at, shares)
    for event, release in releases.by_event.items():
        yield _release(releases, event, release, likelihoods[event])


def _room_class(facility: Facility, at: str, shares: list[Share]) -> Finding:
    plant = facility.derived(Plant)
    space, limits = plant.space(at), plant.settings.class_limits
    rate = math.fsum([share.rate for share in shares])
    rating, tolerated = hazard_class(rate, limits), space.room.max_class
    verdict: Verdict = "pass"
    if rating > (tolerated or 0):
        verdict = "review" if tolerated is None and rating <= _HIGHEST_FOR_REVIEW else "fail"
    values = {"fatality_rate": Quantity(rate * HOUR, "1/h"), **_oxygen_values(facility, at, shares)}
    notes = room_notes(facility, at, [share.loss for share in shares])
    summary = f"Class {rating}: the fatality rate is {{fatality_rate}}, and the lowest share of oxygen {{min_oxygen}}."
    advice = []
    if verdict != "pass":
        cause = max(shares, key=lambda share: (tie_break(share.rate), share.loss.cause.describe())).loss.cause
        advice.append(
            f"Most comes from {cause.leak} in {cause.at}. Restrict its flow, add ventilation, or fit a monitor with "
            "a shut-off valve." + (f" If class {rating} is accepted, state `max_class`." * (verdict == "review"))
        )
    causes: Mapping[Event, float] = {share.loss.cause: share.rate for share in shares}
    if unknown := {
        share.loss.cause: chance
        for share in shares
        if (chance := share.likelihood.conditional * share.loss.exposure.fatality)
    }:
        values["conditional_fatality"] = Quantity(min(1.0, math.fsum(unknown.values())))
        summary += " That leaves out events with no frequency, which kill with probability {conditional_fatality}."
        cause = max(unknown, key=lambda each: (tie_break(unknown[each]), each.describe()))
        chains_here = math.fsum(share.likelihood.conditional for share in shares if share.loss.cause in unknown)
        if reaches(chains_here, facility.site.negligible_probability):
            advice.append(
                f"The room cannot pass while it is unknown how often {cause.leak} in {cause.at} happens. State its "
                '`rate` ("0 / h" if only its unit can cause it), and the frequency of whatever breaks that unit.'
            )
            if verdict == "pass":
                verdict, causes = "review", dict(unknown.items())
    unresolved = sum([share.likelihood.frequency * share.loss.exposure.unresolved for share in shares])
    if unresolved > max(2 * plant.settings.state_tolerance * rate, _WORTH_A_WARNING * limits[0]):
        notes.warnings.append(
            f"There are more failure states than `max_states`. Up to {unresolved / rate:.1%} of the fatality rate "
            "comes from states counted at their worst, so it is an upper bound."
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
        source=data.SOURCE,
        causes=causes,
    )


def _oxygen_values(facility: Facility, at: str, shares: list[Share]) -> dict[str, Quantity]:
    if not shares:
        return {"min_oxygen": Quantity(data.FRESH_OXYGEN)}
    _, _, gas, alarm, harm, reentry = zip(*[share.loss.exposure for share in shares], strict=True)
    values = {"min_oxygen": Quantity(oxygen_share(max(gas)))}
    if facility.nodes[at].volume is not None:
        for name, time in (("time_to_19_5", min(alarm)), ("time_to_18", min(harm)), ("reentry_time", max(reentry))):
            if time < math.inf:
                values[name] = Quantity(time, "s")
    return values


def _release(releases: Releases, event: GasRelease, release: Release, likelihood: Likelihood) -> Finding:
    values = {
        "mass_flow": Quantity(release.amount * release.molar_mass, "kg/s"),
        "standard_flow": Quantity(release.amount, "mol/s"),
        "volume_flow": Quantity(release.flow, "m^3/s"),
    }
    if release.rate is not None or likelihood.frequency:
        values["rate"] = Quantity(likelihood.frequency * HOUR, "1/h")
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
        warnings=release_warnings(releases, release),
        source=data.SOURCE,
        causes={event: likelihood.frequency},
    )
