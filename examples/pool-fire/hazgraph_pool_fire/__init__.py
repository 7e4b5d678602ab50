"""Pool fire radiation. A tank that anything breaks open burns in its bund, and the heat sets nearby rooms on fire."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from attrs import evolve, frozen

from hazgraph import plugin as hz

SOURCE = "The point source model: the radiated share of the heat release spreads evenly over a sphere."
Flux = Annotated[float, hz.Unit("W/m^2", above=0)]


@frozen(kw_only=True)
class Settings:
    limit: Flux = 5e3
    """The most that a room or a building may receive."""
    ignition_flux: Flux = 12.5e3
    """From this flux up, a room catches fire."""


@frozen(kw_only=True)
class Tank:
    bund_area: hz.Area
    burning_rate: Annotated[float, hz.Unit("kg/(m^2*s)", above=0)]
    heat_of_combustion: Annotated[float, hz.Unit("J/kg", above=0)]
    radiated_share: hz.Probability
    ignition_probability: hz.Probability = 1.0
    frequency: hz.Frequency | None = None
    """How often it catches fire by itself."""


@frozen(kw_only=True)
class PoolFire(hz.Event):
    pass


@frozen(kw_only=True)
class Radiation(hz.Effect):
    power: float
    distance: float
    diameter: float
    flux: float


@frozen(kw_only=True)
class Bund(hz.Measure):
    at: hz.NodeId
    area: hz.Area

    def apply(self, facility: hz.Facility) -> hz.Facility:
        node = facility.nodes[self.at]
        if not (tank := node.table(Tank)):
            raise hz.InputError(hz.Problem(("at",), f"{self.at!r} has no pool_fire table"))
        return facility.replace(node.with_table(evolve(tank, bund_area=min(tank.bund_area, self.area))))


def targets(facility: hz.Facility) -> list[hz.Node]:
    return [node for node in facility.nodes.values() if node.kind in ("room", "building")]


@hz.hookimpl
def declare() -> hz.Plugin:
    return hz.Plugin(
        name="pool_fire",
        title="Pool fire radiation",
        settings=Settings,
        nodes={"unit": Tank},
        follows=(hz.LossOfContainment, PoolFire),
        raises=(PoolFire, hz.Fire),
        examples=[Path(__file__).with_name("tank-farm.toml")],
    )


@hz.hookimpl
def validate(facility: hz.Facility) -> Iterator[hz.Problem]:
    tanks = [node for node, _ in facility.nodes_with(Tank)]
    for node in [*tanks, *targets(facility)] if tanks else []:
        if not facility.position(node.id):
            yield hz.Problem(("nodes", node.id, "position"), "missing: radiation depends on distance")


@hz.hookimpl
def hazard_source(facility: hz.Facility) -> list[hz.Initiator]:
    return [hz.Initiator(PoolFire(at=node.id), tank.frequency) for node, tank in facility.nodes_with(Tank)]


@hz.hookimpl
def consequence_model(facility: hz.Facility, events: hz.Batch[hz.Event]) -> Iterator[hz.Effect | hz.Escalation]:
    for event in events:
        if not (tank := facility.nodes[event.at].table(Tank)):
            continue
        if isinstance(event, hz.LossOfContainment):
            yield hz.Escalation(event, PoolFire(at=event.at), tank.ignition_probability)
            continue
        power = tank.radiated_share * tank.burning_rate * tank.bund_area * tank.heat_of_combustion
        diameter = math.sqrt(4 * tank.bund_area / math.pi)
        for node in targets(facility):
            distance = math.dist(facility.position(event.at) or (), facility.position(node.id) or ())
            flux = power / (4 * math.pi * max(distance, diameter / 2) ** 2)
            yield Radiation(at=node.id, cause=event, power=power, distance=distance, diameter=diameter, flux=flux)
            if node.kind == "room" and (flux >= facility.settings(Settings).ignition_flux or distance < diameter / 2):
                yield hz.Escalation(event, hz.Fire(at=node.id), working=[hz.Step("heat flux", flux, "W/m^2")])


@hz.hookimpl
def criterion(facility: hz.Facility, effects: hz.Batch[hz.Effect]) -> Iterator[hz.Finding]:
    limit = facility.settings(Settings).limit
    for effect in effects.of(Radiation):
        near = effect.distance < 2.5 * effect.diameter
        yield hz.Finding(
            criterion="pool_fire.radiation",
            subject=effect.at,
            origin=effect.cause.at,
            verdict="fail" if effect.flux > limit else "review" if near else "pass",
            values={"heat_flux": hz.Quantity(effect.flux, "W/m^2")},
            limit=hz.Limit("heat_flux", limit),
            summary="The fire sends {heat_flux} here.",
            advice="Make the bund smaller, or move the tank away.",
            working=[
                hz.Step("radiated power Q", effect.power, "W", "share × burning rate × area × heat of combustion"),
                hz.Step("distance r", effect.distance, "m"),
                hz.Step("heat flux", effect.flux, "W/m^2", "Q / (4 π r²), with r at least the pool's radius"),
            ],
            assumptions=["The air absorbs nothing, and nothing shields."],
            warnings=["Within 2.5 pool diameters a point source can understate the flux."] if near else [],
            source=SOURCE,
            causes={effect.cause: 1.0},
        )


@hz.hookimpl
def mitigation() -> dict[str, type[hz.Measure]]:
    return {"bund": Bund}
