"""The ventilation, monitors, valves and restrictors of rooms, and each room without them."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve, fields

from hazgraph.plugin import HOUR, Facility, Safeguard
from hazgraph_odh.inputs import Leak, Restrictor, Room, Settings, Supply
from hazgraph_odh.readings import source_rooms
from hazgraph_odh.rooms.plant import Plant

_WIDER = 10.0  # a pipe of no stated bore, over its orifice: our own choice


def safeguards(facility: Facility) -> Iterator[Safeguard]:
    for at in source_rooms(facility):
        yield from _ventilation(facility.derived(Plant), at)
    restrictors = facility.settings(Settings).restrictors
    for node, room in facility.nodes_with(Room):
        guard = partial(Safeguard, at=node)
        for name, fan in room.fans.items():
            condition = "Check that it runs before gas is used, and shut the gas off if it stops."
            condition = "Keep it ready to start, and test it." if fan.started_by else condition
            if fan.count > 1:
                condition += f" All {fan.count} of the bank count as in service."
            yield guard(name=f"fan {name}", condition=condition, without=partial(_without_fan, name))
        if room.monitor:
            yield guard(
                name="monitor",
                condition="Keep it calibrated, and test what its alarm works.",
                without=partial(evolve, monitor=None),
            )
        for name in dict.fromkeys(valve for leak in room.leaks.values() for valve in leak.valves):
            yield guard(
                name=f"valve {name}",
                condition="Test that the alarm closes it, and never bypass it.",
                without=partial(_without_valve, name),
            )
        for name in dict.fromkeys(each for leak in room.leaks.values() for each in leak.restrictors):
            condition = "Keep it fitted, no wider than stated and at no higher a pressure."
            yield guard(
                name=f"restrictor {name}",
                condition=condition,
                without=partial(_without_restrictor, name, restrictors[name]),
            )


def _ventilation(plant: Plant, at: str) -> Iterator[Safeguard]:
    """That which has no fan to stand for it."""
    space, drivers = plant.space(at), plant.air.drivers if plant.air else {}
    flows = (
        [f"an air change rate of at least {space.natural / space.volume * HOUR:.3g} /h"]
        if space.node.volume
        else ["its stated flow"]
    )
    kept = flows * bool(space.natural)
    kept += [f"{link.flow:.3g} m³/s in {link.id}" for link, _ in plant.typed_links(at) if link.id not in drivers]
    if kept:
        yield Safeguard(
            name="ventilation",
            at=space.node,
            condition=f"Keep it clear, with {' and '.join(kept)}.",
            without=lambda room: evolve(room or Room(), is_stagnant=True),
        )


def _without_fan(name: str, room: Room) -> Room:
    return evolve(room, fans={key: fan for key, fan in room.fans.items() if key != name})


def _without_valve(name: str, room: Room) -> Room:
    def bare(leak: Leak) -> Leak:
        return evolve(leak, valves={key: valve for key, valve in leak.valves.items() if key != name})

    return evolve(room, leaks={key: bare(leak) for key, leak in room.leaks.items()})


def _without_restrictor(name: str, restrictor: Restrictor, room: Room) -> Room:
    def opened(leak: Leak) -> Leak:
        others = tuple(each for each in leak.restrictors if each != name)
        if others or leak.flow or name not in leak.restrictors:
            return evolve(leak, restrictor=others)
        supply = {} if leak.pressure else {each.name: getattr(restrictor, each.name) for each in fields(Supply)}
        bore = leak.bore or leak.hole_diameter or restrictor.pipe_diameter or _WIDER * restrictor.diameter
        return evolve(leak, restrictor=(), bore=bore, **supply)

    return evolve(room, leaks={key: opened(leak) for key, leak in room.leaks.items()})
