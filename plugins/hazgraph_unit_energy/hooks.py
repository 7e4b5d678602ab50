"""How the plugin meets hazgraph. The model is imported only for a facility that uses it."""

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
    Ignition,
    Initiator,
    InputError,
    Judged,
    LossOfContainment,
    Measure,
    Plugin,
    Problem,
    Reading,
    Release,
    Safeguard,
    Units,
    VapourCloudExplosion,
    hookimpl,
)
from hazgraph_unit_energy.events import Depressurisation, EnergyRelease, consequences
from hazgraph_unit_energy.inputs import Feed, ProcessUnit, Settings
from hazgraph_unit_energy.measures import Bund, Shutoff
from hazgraph_unit_energy.units import process_units, table_problems


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="unit_energy",
        title="Explosion energy category of process units",
        settings=Settings,
        nodes={"unit": ProcessUnit},
        links={"pipe": Feed, "duct": Feed, "opening": Feed},
        headings={
            "category": "Explosion energy of {subject}",
            "unused_feed": "The feed {subject} leads to no assessed unit",
        },
        follows=(Depressurisation, LossOfContainment, Release, Ignition),
        raises=(Depressurisation, LossOfContainment, VapourCloudExplosion, Judged),
    )


@hookimpl
def validate(facility: Facility) -> Iterator[Problem]:
    if not facility.derived(process_units):
        for link, _ in facility.links_with(Feed):
            yield Problem(("links", link.id, "unit_energy"), f"feeds {link.target!r}, which has no such table")
        return
    if problems := list(table_problems(facility)):
        yield from problems
        return
    from hazgraph_unit_energy.model import potentials

    try:
        facility.derived(potentials)
    except InputError as error:
        yield from error.problems


@hookimpl
def hazard_source(facility: Facility) -> Iterator[Initiator]:
    for at, unit in facility.derived(process_units).items():
        yield Initiator(Depressurisation(at=at), unit.frequency)


@hookimpl
def holdings(facility: Facility) -> Iterator[Holding]:
    for node, unit in facility.nodes_with(ProcessUnit):
        if unit.gas or unit.liquid:
            yield Holding(node.id, unit.gas.pressure if unit.gas else None)


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Effect | Escalation]:
    if broken := [event for event in events if event.at in facility.derived(process_units)]:
        from hazgraph_unit_energy.model import potentials

        units = facility.derived(potentials)
        for event in broken:
            yield from consequences(facility, event, units[event.at])


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterator[Finding]:
    if effects:
        from hazgraph_unit_energy.findings import category_finding, unused_feeds

        settings = facility.settings(Settings)
        for release in effects.of(EnergyRelease):
            yield category_finding(facility, release, settings, chains)
        yield from unused_feeds(facility)


@hookimpl
def deaths() -> Iterable[Death]:
    """A unit kills only by the explosion that follows its break."""
    return ()


@hookimpl
def worse_readings(facility: Facility) -> Iterable[Reading]:
    if not facility.derived(process_units):
        return ()
    from hazgraph_unit_energy import readings

    return readings.worse_readings(facility)


@hookimpl
def safeguards(facility: Facility) -> Iterable[Safeguard]:
    from hazgraph_unit_energy.safeguards import safeguards

    return safeguards(facility)


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {"shutoff": Shutoff, "bund": Bund}


@hookimpl
def figures(facility: Facility, findings: Sequence[Finding], units: Units) -> Iterable[Figure]:
    from hazgraph_unit_energy.figures import energy_terms

    return energy_terms(facility, findings, units)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_unit_energy.verification import checks

    return checks()
