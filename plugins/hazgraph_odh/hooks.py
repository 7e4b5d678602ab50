"""How the plugin meets hazgraph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
    Effect,
    Escalation,
    Event,
    Facility,
    Figure,
    Finding,
    Initiator,
    LossOfContainment,
    Measure,
    Plugin,
    Problem,
    Units,
    hookimpl,
)
from hazgraph_odh.events import GasRelease, OxygenLoss
from hazgraph_odh.findings import findings as judged
from hazgraph_odh.inputs import OCCUPIED, Room, Settings
from hazgraph_odh.measures import AddFan, AddMonitor, AddRestrictor, AddValve
from hazgraph_odh.model import oxygen_losses
from hazgraph_odh.releases import Releases
from hazgraph_odh.validation import problems


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="odh",
        title="Oxygen deficiency",
        settings=Settings,
        nodes=dict.fromkeys(OCCUPIED, Room),
        follows=(GasRelease, LossOfContainment),
        raises=(GasRelease,),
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
        for release in facility.derived(Releases).by_unit.get(failure.at, ()):
            yield Escalation(failure, release)
    if releases := events.of(GasRelease):
        yield from oxygen_losses(facility, releases)


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    return judged(facility, effects.of(OxygenLoss), chains) if effects else ()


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
