"""How the plugin meets hazgraph. The model is imported only for a facility in which something ignites."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from attrs import evolve

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
    Death,
    Effect,
    Escalation,
    Event,
    Facility,
    Finding,
    Fire,
    HeatLoad,
    Ignition,
    InputError,
    Judged,
    Measure,
    Plugin,
    Problem,
    Release,
    Ring,
    Safeguard,
    Units,
    hookimpl,
)
from hazgraph_fire.inputs import PLACES, Settings, Target, Wall


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="fire",
        title="Jet fires, pool fires, fireballs and flash fires",
        settings=Settings,
        nodes=dict.fromkeys(PLACES, Target),
        headings={
            "cloud": "Flammable cloud over {subject}",
            "fireball": "Fireball at {subject} ({origin})",
            "flash": "Flash fire at {subject} ({origin})",
            "heat": "Heat of a fire at {subject}",
            "jet": "Jet fire at {subject} ({origin})",
            "pool": "Pool fire at {subject} ({origin})",
        },
        leaves_out=("smoke", "the spread of fire through a building"),
        follows=(Release, Ignition, HeatLoad),
        raises=(HeatLoad, Fire, Judged),
    )


@hookimpl
def validate(facility: Facility) -> Iterator[Problem]:
    for name in facility.settings(Settings).burning_rates:
        try:
            facility.substance(name)
        except InputError as error:
            yield Problem(("fire", "burning_rates", name), error.problems[0].cause)


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Effect | Escalation]:
    yield from (
        Judged(at=each.at, cause=each, hazard="fire") for each in events.of(Release) if each.substance.is_flammable
    )
    ignitions, loads = events.of(Ignition), events.of(HeatLoad)
    if ignitions or loads:
        from hazgraph_fire.events import Flames, Radiation
        from hazgraph_fire.model import consequences

        yield from (Radiation(at=fire.at, cause=fire) for fire in events.of(Flames))
        for ignition in ignitions:
            yield from consequences(facility, ignition)


@hookimpl
def deaths(facility: Facility, effects: Batch[Effect]) -> Iterable[Death]:
    if not effects:
        return ()
    from hazgraph_fire.events import Flash, Radiation
    from hazgraph_fire.targets import deaths

    return deaths(facility, [each.cause for each in effects.of(Radiation)], effects.of(Flash))


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    if not effects:
        return ()
    from hazgraph_fire.events import Flash, Radiation
    from hazgraph_fire.findings import findings

    return findings(facility, [each.cause for each in effects.of(Radiation)], effects.of(Flash), chains)


@hookimpl
def site_plan(effects: Batch[Effect], units: Units) -> Iterator[Ring]:
    from hazgraph_fire.data import RING_FLUXES
    from hazgraph_fire.events import Flash, Radiation

    for fire in (each.cause for each in effects.of(Radiation)):
        for level, flux in enumerate(RING_FLUXES, 1):
            label = f"heat of {units.show(flux, 'W/m^2')}"
            yield Ring(cause=fire, radius=fire.radius(flux), label=label, hazard="heat", level=level)
    for flash in effects.of(Flash):
        yield Ring(cause=flash.cause, radius=flash.cloud.reach, label="reach of a flammable cloud", hazard="cloud")


@hookimpl
def safeguards(facility: Facility) -> Iterator[Safeguard]:
    for node, table in facility.nodes_with(Target):
        if table.shielding:
            yield Safeguard(
                name="fire wall",
                at=node,
                condition="Keep it whole, and people behind it.",
                without=partial(evolve, shielding=0.0),
            )


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {"wall": Wall}


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_fire.verification import checks

    return checks()
