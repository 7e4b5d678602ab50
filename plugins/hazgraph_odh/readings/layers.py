"""A room that is taken to be well mixed, although a gas that is released in it is light, heavy or cold."""

from collections.abc import Iterator

from attrs import evolve

from hazgraph.plugin import Facility, Reading
from hazgraph_odh.inputs import Room
from hazgraph_odh.rooms.layers import buoyancies
from hazgraph_odh.scenarios import escaping_temperature
from hazgraph_odh.sources.room_leaks import Releases


def readings(facility: Facility) -> Iterator[Reading]:
    gases = {
        (event.at, each.gas.name, each.gas.molar_mass, each.temperature)
        for event, each in facility.derived(Releases).by_event.items()
    }
    for unit, stock in facility.stocks.items():
        if room := facility.nodes[unit].inside:
            gases.add(
                (
                    room,
                    stock.substance.name,
                    stock.substance.molar_mass,
                    escaping_temperature(stock, is_liquid=stock.phase == "liquid"),
                )
            )
    buoyant: dict[str, set[str]] = {}
    for room, name, molar_mass, temperature in gases:
        node = facility.nodes[room]
        if (
            node.volume
            and (node.table(Room) or Room()).layered is None
            and buoyancies(molar_mass, temperature, node.temperature or facility.site.temperature)
        ):
            buoyant.setdefault(room, set()).add(name.replace("_", " "))
    for room, names in buoyant.items():
        yield Reading(
            code="odh.layer",
            at=facility.nodes[room],
            summary=f"The room is taken to be well mixed, but {' or '.join(sorted(names))} may gather under its "
            "ceiling, on its floor or in a pit.",
            key=("nodes", room, "odh", "layered"),
            change=lambda table: evolve(table or Room(), layered=True),
        )
