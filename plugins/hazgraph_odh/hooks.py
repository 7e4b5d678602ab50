"""How the plugin meets hazgraph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
    Death,
    Effect,
    Escalation,
    Event,
    Facility,
    Figure,
    Finding,
    Holding,
    Initiator,
    Judged,
    LossOfContainment,
    Measure,
    Plugin,
    Problem,
    Reading,
    Release,
    RoomGas,
    Safeguard,
    Units,
    Ventilation,
    hookimpl,
)
from hazgraph_odh import data, readings
from hazgraph_odh.events import GasRelease
from hazgraph_odh.findings.classes import findings as judged
from hazgraph_odh.inputs import OCCUPIED, Room, Settings
from hazgraph_odh.measures import AddFan, AddMonitor, AddRestrictor, AddValve
from hazgraph_odh.model import OxygenLoss, oxygen_losses
from hazgraph_odh.physics.risk import fatality_factor
from hazgraph_odh.rooms.equipment import fan_item
from hazgraph_odh.scenarios import Inlets, scenarios
from hazgraph_odh.sources.room_leaks import Releases
from hazgraph_odh.validation import problems


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="odh",
        title="Oxygen deficiency",
        settings=Settings,
        nodes=dict.fromkeys(OCCUPIED, Room),
        headings={
            "class": "Oxygen deficiency in {subject}",
            "oxygen": "Lowest oxygen in {subject}",
            "release": "Leak into {subject} ({origin})",
        },
        leaves_out=("the gas right beside a leak",),
        follows=(GasRelease, Release, LossOfContainment),
        raises=(GasRelease, RoomGas, Judged),
    )


@hookimpl
def validate(facility: Facility) -> Iterable[Problem]:
    return problems(facility)


@hookimpl
def hazard_source(facility: Facility) -> Iterable[Initiator]:
    return [Initiator(event, release.rate) for event, release in facility.derived(Releases).by_event.items()]


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Effect | Escalation]:
    for failure in events.of(LossOfContainment):
        for leak in facility.derived(Releases).by_unit.get(failure.at, ()):
            if leak in facility.derived(Inlets).escalated:
                yield Escalation(failure, leak)
    for release in events.of(Release):
        if facility.nodes[release.at].inside:
            yield Judged(at=release.at, cause=release, hazard="oxygen")
    yield from oxygen_losses(facility, scenarios(facility, events))


@hookimpl
def deaths(facility: Facility, effects: Batch[Effect]) -> Iterator[Death]:
    fresh, cutoff = data.FRESH_OXYGEN * facility.site.pressure, facility.settings(Settings).cutoff
    for loss in effects.of(OxygenLoss):
        if loss.exposure.fatality and facility.people_at(loss.at):
            worst = fatality_factor(fresh * (1 - loss.exposure.gas), cutoff)
            yield Death(
                at=loss.at,
                cause=loss.cause,
                probability=min(1.0, loss.exposure.fatality),
                share=worst,
                exposure="breathing",
            )


@hookimpl
def holdings(facility: Facility) -> Iterator[Holding]:
    for release in facility.derived(Releases).by_event.values():
        if release.leak.unit:
            yield Holding(release.leak.unit, release.leak.pressure)


@hookimpl
def ventilation(facility: Facility) -> Iterator[Ventilation]:
    settings = facility.settings(Settings)
    for node, room in facility.nodes_with(Room):
        if room.air_changes or room.natural_flow or room.spills_into:
            yield Ventilation(node.id, spills=room.spills_into is not None)
        for name, fan in room.fans.items():
            flow = fan_item(node.id, name, fan, None, settings, fan.moved(settings, facility.site)).flow
            yield Ventilation(node.id, name, fan, flow if fan.mode == "supply" else -flow)


@hookimpl
def worse_readings(facility: Facility) -> Iterable[Reading]:
    return readings.worse_readings(facility)


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    is_asked = any(room.min_oxygen for _, room in facility.derived(Releases).rooms)
    return judged(facility, effects.of(OxygenLoss), chains) if effects or is_asked else ()


@hookimpl
def safeguards(facility: Facility) -> Iterable[Safeguard]:
    from hazgraph_odh.safeguards import safeguards

    return safeguards(facility)


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {"restrictor": AddRestrictor, "fan": AddFan, "monitor": AddMonitor, "shutoff": AddValve}


@hookimpl
def figures(facility: Facility, effects: Batch[Effect], findings: Sequence[Finding], units: Units) -> Iterable[Figure]:
    from hazgraph_odh.figures import oxygen_figures

    return oxygen_figures(facility, effects.of(OxygenLoss), findings, units)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_odh.verification import checks

    return checks()
