"""How the plugin meets hazgraph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from hazgraph.plugin import (
    Batch,
    BlastLoad,
    Chains,
    Check,
    Death,
    Effect,
    Escalation,
    Event,
    Facility,
    Figure,
    Finding,
    Fire,
    Holding,
    Ignition,
    Initiator,
    Judged,
    LossOfContainment,
    Measure,
    Plugin,
    Problem,
    Reading,
    Release,
    Ring,
    RoomGas,
    Safeguard,
    Units,
    VapourCloudExplosion,
    hookimpl,
)
from hazgraph_blast import model, readings
from hazgraph_blast.events import Blast
from hazgraph_blast.inputs import Boundary, Building, Settings, Source
from hazgraph_blast.measures import Inventory, Orifice
from hazgraph_blast.validation import problems


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="blast",
        title="Blast from gas releases and vapour clouds",
        settings=Settings,
        nodes={"unit": Source, "building": Building, "room": Building, "outdoors": Boundary},
        headings={
            "damage": "Blast at {subject}",
            "separation": "Reach of a blast from {subject}",
        },
        leaves_out=("fragments and broken glass",),
        follows=(VapourCloudExplosion, LossOfContainment, Release, Ignition, RoomGas),
        raises=(VapourCloudExplosion, BlastLoad, Fire, Judged),
    )


@hookimpl
def validate(facility: Facility) -> Iterable[Problem]:
    return problems(facility)


@hookimpl
def holdings(facility: Facility) -> Iterable[Holding]:
    tables = model.sources(facility).items()
    return [
        Holding(at, source.pressure)
        for at, source in tables
        if source.inventory or (source.inventory is None and source.pressure)
    ]


@hookimpl
def hazard_source(facility: Facility) -> Iterator[Initiator]:
    for at, source in model.sources(facility).items():
        from hazgraph_blast.fuels import table_fuels

        yield Initiator(VapourCloudExplosion(at=at, energy=facility.derived(table_fuels)[at].energy), source.frequency)


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Effect | Escalation]:
    from hazgraph_blast.consequences import consequences

    for event in events:
        yield from consequences(facility, event)


@hookimpl
def deaths(facility: Facility, effects: Batch[Effect]) -> Iterable[Death]:
    from hazgraph_blast.deaths import deaths

    return deaths(facility, effects.of(Blast), effects.of(RoomGas))


@hookimpl
def worse_readings(facility: Facility) -> Iterable[Reading]:
    return readings.worse_readings(facility)


def _can_explode(effect: Effect) -> bool:
    return not isinstance(effect, RoomGas) or any(each.is_flammable for each in effect.substances)


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    if not any(_can_explode(each) for each in effects):
        return ()
    from hazgraph_blast.findings import judged  # here, so that other facilities start sooner

    return judged(facility, effects, chains)


@hookimpl
def safeguards(facility: Facility) -> Iterable[Safeguard]:
    from hazgraph_blast.safeguards import safeguards

    return safeguards(facility)


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {"orifice": Orifice, "inventory": Inventory}


@hookimpl
def figures(facility: Facility, effects: Batch[Effect], findings: Sequence[Finding], units: Units) -> Iterable[Figure]:
    if not effects.of(Blast):
        return ()
    from hazgraph_blast.figures import drawn

    return drawn(facility, effects.of(Blast), findings, units)


@hookimpl
def site_plan(facility: Facility, effects: Batch[Effect]) -> Iterable[Ring]:
    from hazgraph_blast.figures import rings

    return rings(facility, effects.of(Blast))


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_blast.verification import checks

    return checks()
