"""Nodes for the blast tests, and a neighbouring plugin that sets off explosions and records what follows."""

from typing import Annotated

from attrs import frozen

from hazgraph.plugin import (
    YEAR,
    BlastLoad,
    Effect,
    Escalation,
    Finding,
    Fire,
    Frequency,
    Initiator,
    LossOfContainment,
    Plugin,
    Probability,
    Quantity,
    Unit,
    VapourCloudExplosion,
    hookimpl,
)

JET = {"pressure": "204 bar", "temperature": "328 K", "orifice": "5 mm"}


def _placed(x, y):
    return {} if x is None else {"position": [f"{x!r} m", f"{y!r} m"]}


def source(x=0, y=0, **keys):
    keys = keys if "pressure" in keys else {"flammable_mass": "100 kg", **keys}
    return {"kind": "unit", **_placed(x, y), "blast": {"gas": "silane", **keys}}


def building(x, y=0, **keys):
    return {"kind": "building", **_placed(x, y), **({"blast": keys} if keys else {})}


def value(finding, name):
    return finding.values[name].value


@frozen(kw_only=True)
class Other:
    energies: tuple[Annotated[float, Unit("J")], ...] = ()
    frequency: Frequency | None = None
    fragility: Probability = 0.0  # under any blast from elsewhere


@hookimpl
def declare():
    raises = (VapourCloudExplosion, LossOfContainment)
    return Plugin(name="other", nodes={"unit": Other}, follows=(BlastLoad, Fire), raises=raises)


@hookimpl
def hazard_source(facility):
    for node, other in facility.nodes_with(Other):
        yield from (
            Initiator(VapourCloudExplosion(at=node.id, energy=each), other.frequency) for each in other.energies
        )


@hookimpl
def consequence_model(facility, events):
    yield from (Effect(at=fire.at, cause=fire) for fire in events.of(Fire))
    for load in events.of(BlastLoad):
        for node, other in facility.nodes_with(Other):
            if node.id != load.at and load.overpressure(load.radius(1e4) / 2) > 1e4:
                yield Escalation(load, LossOfContainment(at=node.id), other.fragility)


@hookimpl
def criterion(effects, chains):
    for effect in effects:
        frequency = Quantity(chains.likelihood(effect.cause).frequency * YEAR, "1/yr")
        yield Finding(criterion="other.fire", subject=effect.at, verdict="info", values={"frequency": frequency})
