"""The fans, monitors, valves and restrictors of rooms, and each room without them."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve, fields

from hazgraph.plugin import Facility, Safeguard
from hazgraph_odh.inputs import Leak, Restrictor, Room, Settings, Supply

_WIDER = 10.0  # a pipe of no stated bore, over its orifice: our own choice


def safeguards(facility: Facility) -> Iterator[Safeguard]:
    restrictors = facility.settings(Settings).restrictors
    for node, room in facility.nodes_with(Room):
        guard = partial(Safeguard, at=node)
        for name, fan in room.fans.items():
            condition = "Check that it runs before gas is used, and shut the gas off if it stops."
            condition = "Keep it ready to start, and test it." if fan.started_by else condition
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
