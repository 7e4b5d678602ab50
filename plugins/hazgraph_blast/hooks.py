"""How the plugin meets hazgraph."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from hazgraph.plugin import (
    Batch,
    BlastLoad,
    Chains,
    Check,
    Effect,
    Escalation,
    Event,
    Facility,
    Figure,
    Finding,
    Fire,
    Holding,
    Initiator,
    Judged,
    LossOfContainment,
    Measure,
    Plugin,
    Problem,
    Release,
    Safeguard,
    Step,
    Units,
    VapourCloudExplosion,
    hookimpl,
)
from hazgraph_blast import model
from hazgraph_blast.events import Blast, BlastWave, Rupture
from hazgraph_blast.inputs import Boundary, Building, Settings, Source
from hazgraph_blast.measures import Inventory, Orifice
from hazgraph_blast.validation import problems


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="blast",
        title="Blast from gas releases and vapour clouds",
        settings=Settings,
        nodes={"unit": Source, "building": Building, "outdoors": Boundary},
        follows=(VapourCloudExplosion, LossOfContainment, Release),
        raises=(VapourCloudExplosion, BlastLoad, Fire, Judged),
    )


@hookimpl
def validate(facility: Facility) -> Iterable[Problem]:
    return problems(facility)


@hookimpl
def holdings(facility: Facility) -> Iterable[Holding]:
    return [Holding(at, source.pressure) for at, source in model.sources(facility).items() if source.inventory]


@hookimpl
def hazard_source(facility: Facility) -> Iterator[Initiator]:
    for at, release in facility.derived(model.releases).items():
        yield Initiator(VapourCloudExplosion(at=at, energy=release.energy), release.source.frequency)


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Effect | Escalation]:
    for event in events:
        if isinstance(event, VapourCloudExplosion):
            if not 0 <= event.energy < math.inf:
                raise ValueError(f"the {event.describe()} has an energy of {event.energy!r}")
            wave = BlastWave(at=event.at, energy=event.energy, curves=model.curves_at(facility, event.at))
            yield Blast(at=event.at, cause=event, wave=wave)
            if event.energy > 0:
                yield Escalation(event, wave, working=(Step("energy", event.energy, "J"),))
                if room := facility.room_of(event.at):
                    yield Escalation(event, Fire(at=room.id))
        elif isinstance(event, Release):
            from hazgraph_blast import leaks

            yield from leaks.consequences(facility, event)
        elif (release := facility.derived(model.releases).get(event.at)) and not _has_amount(facility, event.at):
            whole = release.ruptured()
            yield Rupture(at=event.at, cause=event)
            steps = (Step("gas in the cloud", whole.mass, "kg", "the inventory, else the unrestricted cloud"),)
            yield Escalation(event, VapourCloudExplosion(at=event.at, energy=whole.energy), working=steps)


def _has_amount(facility: Facility, at: str) -> bool:
    """Then its `contents` say what a break lets out."""
    return at in facility.stocks and facility.stocks[at].mass < math.inf


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    if not effects:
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
    if not effects:
        return ()
    from hazgraph_blast.figures import drawn

    return drawn(facility, effects.of(Blast), findings, units)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_blast.verification import checks

    return checks()
