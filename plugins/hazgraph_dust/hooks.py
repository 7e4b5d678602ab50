"""How the plugin meets hazgraph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
    Death,
    Escalation,
    Event,
    Facility,
    Figure,
    Finding,
    Fire,
    Initiator,
    Measure,
    Plugin,
    Problem,
    Reading,
    Safeguard,
    hookimpl,
)
from hazgraph_dust import measures, model
from hazgraph_dust.events import Breakout, DustFlame, DustIgnition, VentFlame
from hazgraph_dust.inputs import DustLink, DustUnit, DustyRoom, Settings


@hookimpl
def declare() -> Plugin:
    events = (DustIgnition, DustFlame, Breakout, VentFlame)
    return Plugin(
        name="dust",
        title="Dust explosion risk (SCRAM)",
        settings=Settings,
        nodes={"unit": DustUnit, "filter": DustUnit, "room": DustyRoom, "building": DustyRoom},
        links={"duct": DustLink, "pipe": DustLink, "opening": DustLink},
        headings={
            "explosion": "Dust explosions in {subject}",
            "primary.equipment": "Damage by a dust explosion in {subject}",
            "primary.personnel": "Injury by a dust explosion in {subject}",
            "secondary.equipment": "Damage as a dust explosion spreads from {subject}",
            "secondary.personnel": "Injury as a dust explosion spreads from {subject}",
            "vent": "Size of the explosion vent of {subject}",
        },
        leaves_out=("the blast of a dust explosion",),
        follows=events,
        raises=(*events, Fire),
    )


@hookimpl
def validate(facility: Facility) -> Iterable[Problem]:
    return model.problems(facility)


@hookimpl
def hazard_source(facility: Facility) -> Iterator[Initiator]:
    if facility.nodes_with(DustUnit):
        for name, frequency in facility.derived(model.Plant).origins.items():
            yield Initiator(DustIgnition(at=name), frequency)


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Escalation]:
    for event in events:
        yield from model.escalations(facility, event)


@hookimpl
def deaths(facility: Facility) -> Iterable[Death]:
    if not facility.nodes_with(DustUnit):
        return ()
    from hazgraph_dust.deaths import deaths

    return deaths(facility)


@hookimpl
def criterion(facility: Facility, chains: Chains) -> Iterable[Finding]:
    if not facility.nodes_with(DustUnit):
        return ()
    from hazgraph_dust.findings import dust_findings

    return dust_findings(facility, chains)


@hookimpl
def worse_readings(facility: Facility) -> Iterable[Reading]:
    if not facility.nodes_with(DustUnit):
        return ()
    from hazgraph_dust import readings

    return readings.worse_readings(facility)


@hookimpl
def safeguards(facility: Facility) -> Iterable[Safeguard]:
    from hazgraph_dust.safeguards import safeguards

    return safeguards(facility)


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {
        "detection": measures.Detection,
        "venting": measures.Venting,
        "suppression": measures.Suppression,
        "isolation": measures.Isolation,
        "housekeeping": measures.Housekeeping,
    }


@hookimpl
def figures(
    facility: Facility, findings: Sequence[Finding], cases: Mapping[str, Sequence[Finding]]
) -> Iterable[Figure]:
    from hazgraph_dust.figures import risk_matrices

    return risk_matrices(facility, findings, cases)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_dust.verification import checks

    return checks()
