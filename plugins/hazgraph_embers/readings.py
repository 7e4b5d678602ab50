"""A screen that works in cold air, but not in the faster gas of a fire."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Quantity, Reading
from hazgraph_embers import data
from hazgraph_embers.inputs import Barriers, Room, Seat, Settings, seat_of
from hazgraph_embers.network import upstream
from hazgraph_embers.systems import Systems
from hazgraph_embers.ventilation import Ventilations

_TABLES = {"room": Room, "building": Seat, "unit": Seat}


def hot_readings(facility: Facility) -> Iterator[Reading]:
    screened = [link for link, _ in facility.links_with(Barriers)]
    if not screened or facility.settings(Settings).gas_temperature:
        return
    systems, before = facility.derived(Systems), set[str]()
    for state in {state for link in screened for end in (link.source, link.target) for state in systems.states(end)}:
        ventilation = facility.derived(Ventilations).of(state)
        expansion = data.HOT_GAS / facility.site.temperature
        weak = [link.source for each in ventilation.catchments.values() for link in each.weakened(expansion)]
        before.update(weak, (link.source for link in upstream(weak, ventilation.network.against_flow)))
    for node in map(facility.nodes.__getitem__, before):
        seat = seat_of(node)
        if node.kind in _TABLES and not (seat and (seat.gas_temperature or seat.power)):
            yield Reading(
                code="embers.hot_gas",
                at=node,
                summary=f"The gas of a fire in {node.id} is taken to be cold. At {{gas_temperature}} it is faster, "
                "and a screen on its way stops less.",
                key=("nodes", node.id, "embers", "gas_temperature"),
                change=partial(_heated, _TABLES[node.kind]),
                assumed={"gas_temperature": Quantity(data.HOT_GAS, "K")},
            )


def _heated(cls: type[Seat], table: Seat | None) -> Seat:
    return evolve(table or cls(), gas_temperature=data.HOT_GAS)
