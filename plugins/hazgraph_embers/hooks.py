"""How the plugin meets hazgraph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
    Death,
    Effect,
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
    Units,
    hookimpl,
)
from hazgraph_embers.events import EmberExposure
from hazgraph_embers.findings import judged
from hazgraph_embers.inputs import Barriers, Room, Seat, Settings, misfits
from hazgraph_embers.measures import FitArrestor, FitScreen
from hazgraph_embers.model import exposures
from hazgraph_embers.readings import hot_readings
from hazgraph_embers.trial import trial_finding


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="embers",
        title="Embers reaching HEPA filters",
        settings=Settings,
        nodes={"room": Room, "building": Seat, "unit": Seat},
        links={"duct": Barriers, "pipe": Barriers, "opening": Barriers},
        headings={
            "ember": "A trial ember",
            "leak_path": "Embers reaching {subject} from a fire in {origin}",
            "no_filter": "No filter is downstream of a fire in {subject}",
        },
        follows=(Fire,),
        raises=(Fire,),
    )


@hookimpl
def validate(facility: Facility) -> Iterator[Problem]:
    for link, table in facility.links_with(Barriers):
        for key in ("screens", "arrestors"):
            for index, barrier in enumerate(getattr(table, key)):
                for problem in misfits(facility, barrier, link):
                    yield Problem(("links", link.id, "embers", key, index, *problem.path), problem.cause)


@hookimpl
def hazard_source(facility: Facility) -> list[Initiator]:
    seats = (*facility.nodes_with(Room), *facility.nodes_with(Seat))
    return [Initiator(Fire(at=node.id), seat.frequency) for node, seat in seats if seat.fire]


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterable[Effect]:
    return exposures(facility, events.of(Fire))


@hookimpl
def deaths() -> Iterable[Death]:
    """An ember harms a filter. The fire that it comes from is only presumed."""
    return ()


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterator[Finding]:
    yield from judged(facility, effects, chains) if effects else ()
    if facility.nodes and (size := facility.settings(Settings).trial_size):
        yield trial_finding(facility, size)


@hookimpl
def worse_readings(facility: Facility) -> Iterable[Reading]:
    return hot_readings(facility)


@hookimpl
def safeguards(facility: Facility) -> Iterable[Safeguard]:
    from hazgraph_embers.safeguards import safeguards

    return safeguards(facility)


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {"screen": FitScreen, "arrestor": FitArrestor}


@hookimpl
def figures(facility: Facility, effects: Batch[Effect], findings: Sequence[Finding], units: Units) -> Iterable[Figure]:
    from hazgraph_embers.figures import route_figures

    return route_figures(facility, effects.of(EmberExposure), findings, units)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_embers.verification import checks

    return checks()
