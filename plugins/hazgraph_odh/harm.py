"""Where a measure can do harm, although it lets less gas in or more air. The optimiser's proof rests on this."""

import math
from collections.abc import Collection

from hazgraph.air import is_stirred
from hazgraph.plugin import Facility, Measure, may_be_continuous
from hazgraph.substances import Substance
from hazgraph_odh.inputs import Room
from hazgraph_odh.readings import layers, worse_readings
from hazgraph_odh.rooms.equipment import devices
from hazgraph_odh.rooms.layers import buoyancies, height_of
from hazgraph_odh.rooms.plant import Plant
from hazgraph_odh.sources.room_leaks import Releases


class Surroundings:
    """Of a measure at a room, or at a unit in one."""

    def __init__(self, facility: Facility, measure: Measure, at: str) -> None:
        self._facility, self._after, self._node = facility, measure.apply(facility), facility.nodes[at]
        self._room = self._node.inside if self._node.kind == "unit" else at
        self._plant, self._is_doubted = self._after.derived(Plant), measure.brings_up(worse_readings, facility)

    def of_a_stop(self) -> Collection[str] | None:
        """Gas that stops sooner may never sound an alarm further on."""
        is_waiting = any(getattr(each, "started_by", None) for _, each in devices(self._after))
        return self._harmed(own=False, others=is_waiting)

    def of_a_worse_alarm(self) -> Collection[str] | None:
        return self._harmed(own=True, others=True)

    def of_a_thinning(self) -> Collection[str] | None:
        """Thinner gas sounds an alarm later. Its own room's oxygen is no lower for that, but a dose may be greater."""
        has_alarm = self._room is not None and any(
            self._plant.space(at).room.monitor for at in self._plant.downstream(self._room)
        )
        is_fed = self._room is not None and bool(self._facility.links_to(self._room))
        return self._harmed(own=has_alarm and (is_fed or not self._is_inert), others=has_alarm)

    def of_a_restrictor(self) -> Collection[str] | None:
        """A slower leak also lasts longer, stirs its room less, and pushes less of its gas outdoors."""
        frequencies = (leak.frequency or 0.0 for leak in self._node.leaks.values())
        if (
            (harmed := self.of_a_thinning()) is None
            or self._room is None
            or any(may_be_continuous(each, math.inf) for each in frequencies)
        ):
            return None
        is_layered = self._plant.space(self._room).room.layered or any(
            each.at.id == self._room for each in layers.readings(self._after)
        )
        is_stiller = self._node.kind == "unit" or not _stirring(self._facility, self._room) <= _stirring(
            self._after, self._room
        )
        return self._harmed(own=self._room in harmed or (is_layered and is_stiller) or not self._is_inert, others=True)

    def _harmed(self, *, own: bool, others: bool) -> Collection[str] | None:
        if self._room is None or _acts_from_afar(self._after):
            return None
        reached = self._plant.downstream(self._room)
        if any(map(self._can_drive_gas, reached)) or self._is_doubted:
            harmed = self._joined(self._room)
        else:
            harmed = {at for at in reached if (own if at == self._room else others)}
        # Gas that explodes harms those around its room too.
        return None if harmed and any(each.is_flammable for each in self._after.derived(_indoors)) else harmed

    @property
    def _is_inert(self) -> bool:
        return not any(
            each.is_flammable or each.toxic or each.name == "oxygen" for each in self._after.derived(_indoors)
        )

    def _can_drive_gas(self, at: str) -> bool:
        plant = self._plant
        is_driven = plant.air is not None and any(link.id in plant.air.drivers for link, _ in plant.typed_links(at))
        return is_driven or bool(plant.solved_links(at) or plant.space(at).spills_into or plant.inner.get(at))

    def _joined(self, room: str) -> set[str]:
        facility, found = self._facility, [room]
        for at in found:
            beside = {*self._plant.onward(at), *(link.source for link in facility.links_to(at))}
            found += [each for each in beside if each not in found and facility.nodes[each].kind != "outdoors"]
        return set(found)


def _stirring(facility: Facility, room: str) -> set[tuple[str, float]]:
    """Those of a room's own leaks whose jets keep a layer from forming."""
    node, releases = facility.nodes[room], facility.derived(Releases).by_event
    return {
        (event.leak, excess)
        for event, each in releases.items()
        if event.at == room and node.volume
        for excess in buoyancies(each.gas.molar_mass, each.temperature, node.temperature or facility.site.temperature)
        if is_stirred(each.flow, each.speed, excess, node.volume, height_of(node))
    }


def _indoors(facility: Facility) -> list[Substance]:
    held = [stock.substance for at, stock in facility.stocks.items() if facility.nodes[at].inside]
    return [*held, *(each.gas for each in facility.derived(Releases).by_event.values())]


def _acts_from_afar(facility: Facility) -> bool:
    """Whether the monitor of one room works a fan or a valve of another."""
    tables = facility.nodes_with(Room)
    acts = [(node.id, fan.started_by) for node, room in tables for fan in room.fans.values()]
    acts += [(link.id, link.own_fan.started_by) for link in facility.links.values() if link.own_fan]
    leaks = [(node.id, leak.valves) for node, room in tables for leak in room.leaks.values()]
    leaks += [(node.inside or "", leak.valves) for node in facility.nodes.values() for leak in node.leaks.values()]
    acts += [(at, valve.closed_by) for at, valves in leaks for valve in valves.values()]
    return any(monitored not in (None, at) for at, monitored in acts)
