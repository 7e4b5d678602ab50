"""The hooks of the `blast` plugin."""

from collections.abc import Iterator

from hazgraph.plugin import (
    Batch,
    BlastLoad,
    Effect,
    Escalation,
    Event,
    Facility,
    Fire,
    Initiator,
    LossOfContainment,
    Plugin,
    VapourCloudExplosion,
    hookimpl,
)
from hazgraph_blast import data
from hazgraph_blast.events import Blast, BlastWave
from hazgraph_blast.inputs import Building, Settings, Source
from hazgraph_blast.physics.waves import BlastCurves


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="blast",
        title="Gas explosion blast",
        settings=Settings,
        nodes={"unit": Source, "building": Building},
        follows=(VapourCloudExplosion, LossOfContainment),
        raises=(VapourCloudExplosion, BlastLoad, Fire),
    )


def _explosion(at: str, source: Source) -> VapourCloudExplosion:
    if source.flammable_mass is None:
        raise NotImplementedError("jets")
    return VapourCloudExplosion(at=at, energy=source.flammable_mass * data.GASES[source.gas].heat_of_combustion)


@hookimpl
def hazard_source(facility: Facility) -> Iterator[Initiator]:
    for node, source in facility.nodes_with(Source):
        yield Initiator(_explosion(node.id, source), source.frequency)


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Effect | Escalation]:
    for event in events:
        if isinstance(event, VapourCloudExplosion):
            wave = BlastWave(
                at=event.at, energy=event.energy, curves=BlastCurves(ambient_pressure=facility.site.pressure)
            )
            yield Blast(at=event.at, cause=event, wave=wave)
            yield Escalation(event, wave)
            if room := facility.room_of(event.at):
                yield Escalation(event, Fire(at=room.id))
        elif source := facility.nodes[event.at].table(Source):
            yield Escalation(event, _explosion(event.at, source))
