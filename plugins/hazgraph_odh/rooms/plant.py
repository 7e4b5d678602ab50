"""A facility as gas sees it: each node that air passes, its fans, and all that lies downstream of it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from hazgraph.air import Air, Setting
from hazgraph.limits import tie_break
from hazgraph.plugin import AirMover, Facility, Link, Node
from hazgraph_odh.inputs import OCCUPIED, Fan, Room, Settings
from hazgraph_odh.rooms.equipment import Item, devices, fan_item

NO_VOLUME = 1e-3  # m³: a junction, or a room of unknown size, follows the air that enters it all but at once
NATURAL = ""  # among the links that may stop, a room's natural ventilation
_BARE, _UNSTATED_FAN = Room(), AirMover()
_TYPED_ONLY = (Setting(),)


class Space(NamedTuple):
    """A node that air passes through. Its `volume` and `natural` flow are those of as much of the site's air."""

    node: Node
    room: Room
    volume: float
    natural: float
    around: str | None  # the room that it draws its air from
    spills_into: str | None


class Plant:
    """Get it with `facility.derived(Plant)`. It reads each part as that is asked for."""

    def __init__(self, facility: Facility) -> None:
        self.facility, self.settings = facility, facility.settings(Settings)
        self.air = facility.derived(Air) if facility.links else None
        self.named_leaks = frozenset(
            leak for _, each in devices(facility) for leaks in each.limited_causes().values() for leak in leaks
        )
        self._spaces: dict[str, Space] = {}
        self._fans: dict[object, list[Item]] = {}
        self._downstream: dict[str, dict[str, None]] = {}
        self._onward: dict[str, list[str]] = {}

    def space(self, at: str) -> Space:
        if at not in self._spaces:
            node, site = self.facility.nodes[at], self.facility.site
            room, shrinkage = node.table(Room) or _BARE, site.temperature / (node.temperature or site.temperature)
            volume = (node.volume or NO_VOLUME) * shrinkage
            natural = (room.natural_flow or 0.0) * shrinkage or (room.air_changes or node.air_changes or 0.0) * volume
            natural *= not room.is_stagnant
            around = self._around(node)
            spills_into = room.spills_into or (None if around and self._spills_back(at, around) else around)
            self._spaces[at] = Space(node, room, volume, natural, around, spills_into)
        return self._spaces[at]

    def _around(self, node: Node) -> str | None:
        """A building that only gathers its rooms has no air of its own."""
        if node.kind not in OCCUPIED or node.inside is None:
            return None
        outer = self.facility.nodes[node.inside]
        return outer.id if outer.kind == "room" or outer.id in self._buildings_with_air else self._around(outer)

    @cached_property
    def _buildings_with_air(self) -> set[str]:
        facility = self.facility
        found = {facility.nodes[unit].inside or "" for unit in facility.stocks}
        found.update(node.id for node in facility.nodes.values() if node.table(Room) or node.air_changes is not None)
        return found.union(
            end for link in facility.links.values() if link.kind != "pipe" for end in (link.source, link.target)
        )

    def _spills_back(self, start: str, at: str | None) -> bool:
        seen = set()
        while at is not None and at != start and at not in seen:
            seen.add(at)
            node = self.facility.nodes[at]
            at = (node.table(Room) or _BARE).spills_into or self._around(node)
        return at == start

    @cached_property
    def inner(self) -> Mapping[str, Sequence[str]]:
        """For each room, those that draw their air from it."""
        found: dict[str, list[str]] = {}
        for node in self.facility.nodes.values():
            if around := self._around(node):
                found.setdefault(around, []).append(node.id)
        return found

    @cached_property
    def spilling(self) -> Mapping[str, Sequence[str]]:
        """For each room, those that are stated to spill into it."""
        found: dict[str, list[str]] = {}
        for node, room in self.facility.nodes_with(Room):
            if room.spills_into is not None:
                found.setdefault(room.spills_into, []).append(node.id)
        return found

    @cached_property
    def may_stop(self) -> Mapping[str, str]:
        """For worse readings: the links that may stop, each with the name of its fan."""
        rooms = self.facility.nodes_with(Room)
        return {
            link: fan or unstated_fan(node.id) for node, room in rooms for link, fan in room.may_stop if link != NATURAL
        }

    def typed_links(self, at: str) -> Iterator[tuple[Link, float]]:
        """The links into and out of a node that state a flow, each with that flow."""
        if self.air:
            links = (*self.facility.links_to(at), *self.facility.links_from(at))
            for link in links:
                if link.flow and (link.id in self.air.drivers or self._stagnant.isdisjoint((link.source, link.target))):
                    yield link, self.air.typed[link.id]

    @cached_property
    def _stagnant(self) -> set[str]:
        return {node.id for node, room in self.facility.nodes_with(Room) if room.is_stagnant}

    def solved_links(self, at: str) -> list[Link]:
        if not self.air or at not in self.air.groups:
            return []
        links = (*self.facility.links_to(at), *self.facility.links_from(at))
        return [link for link in links if link.id in self.air.solved]

    def onward(self, at: str) -> Sequence[str]:
        """The nodes to which air can go straight from this one."""
        if at not in self._onward:
            space, nodes = self.space(at), self.facility.nodes
            targets = {link.target for link, _ in self.typed_links(at)}
            targets.update(end for link in self.solved_links(at) for end in (link.source, link.target))
            targets.update(filter(None, (space.spills_into, space.around)), self.inner.get(at, ()))
            self._onward[at] = sorted(each for each in targets if each != at and nodes[each].kind != "outdoors")
        return self._onward[at]

    def downstream(self, source: str) -> Collection[str]:
        """A node and all that its air can reach, nearest first."""
        if source not in self._downstream:
            self._downstream[source] = self.reach([source])
        return self._downstream[source]

    def reach(self, sources: Sequence[str]) -> dict[str, None]:
        """The same for several nodes together."""
        found, queue = dict.fromkeys(sources), list(sources)
        for at in queue:
            new = [each for each in self.onward(at) if each not in found]
            found.update(dict.fromkeys(new))
            queue += new
        return found

    def settings_of(self, sources: Sequence[str]) -> Sequence[Setting]:
        """The cases of the doors and the wind that matter to gas from these rooms."""
        if (
            not self.air
            or not self.air.solved
            or all(self.air.groups.keys().isdisjoint(self.downstream(at)) for at in sources)
        ):
            return _TYPED_ONLY
        return self.all_settings

    @cached_property
    def all_settings(self) -> Sequence[Setting]:
        return self.air.settings() if self.air and self.air.solved else _TYPED_ONLY

    def fans(self, at: str, leaks: frozenset[str] | None = None) -> list[Item]:
        """A room's own, the largest first, since deciding those first shortens the search."""
        if (at, leaks) not in self._fans:
            fans = [
                fan_item(at, name, fan, leaks, self.settings, fan.moved(self.settings, self.facility.site))
                for name, fan in self.space(at).room.fans.items()
            ]
            self._fans[at, leaks] = sorted(fans, key=lambda fan: -tie_break(fan.flow)) if len(fans) > 1 else fans
        return self._fans[at, leaks]

    def driver(self, name: str, leaks: frozenset[str] | None = None) -> Item:
        """The fan of this name in `hazgraph.air`, or an unstated one."""
        fan = self.air.fans.get(name) if self.air else None
        if fan and not isinstance(fan.device, Fan):
            return fan_item("", name, fan.device, leaks, self.settings)
        if name.endswith(_UNSTATED):
            return fan_item(name.removesuffix(_UNSTATED), "ventilation", _UNSTATED_FAN, leaks, self.settings)
        rooms = (name[:cut] for cut, mark in enumerate(name) if mark == "." and name[:cut] in self.facility.nodes)
        return next(item for at in rooms for item in self.fans(at, leaks) if f"{at}.{item.name}" == name)


_UNSTATED = ".(unstated)"


def unstated_fan(room: str) -> str:
    """The name of the fan that a room may have, although the file gives none."""
    return room + _UNSTATED
