"""The rooms that a release can reach, and the equipment that matters to them."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain
from typing import Any, Literal, NamedTuple

from hazgraph.limits import tie_break
from hazgraph.plugin import Device, Facility, Node, Site, Valve
from hazgraph.substances import GAS_CONSTANT, canonical_name
from hazgraph_odh import data
from hazgraph_odh.inputs import Fan, Room, Settings
from hazgraph_odh.physics.discharge import STANDARD_MOLAR_VOLUME
from hazgraph_odh.physics.risk import summed_flows, working_probabilities

NO_VOLUME = 1e-3  # m³: a junction, or a room of unknown size, follows the air that enters it all but at once
MOST_FANS_APART = 12  # in one room; more are pooled
_MOST_TOTALS = 1000
ANY_GAS = ""  # all that displaces oxygen
_BARE = Room()


def molar_volume(site: Site, settings: Settings) -> float:
    """The room that a mole of gas takes, in m³."""
    return GAS_CONSTANT * site.temperature / site.pressure if settings.convert_standard_flows else STANDARD_MOLAR_VOLUME


def gas_share(oxygen: float) -> float:
    """The share of inert gas that leaves this share of oxygen."""
    return 1 - oxygen / data.FRESH_OXYGEN


def oxygen_share(gas: float) -> float:
    return data.FRESH_OXYGEN * (1 - gas)


def delay(stated: float | None) -> float:
    return data.DELAY if stated is None else stated


class Space(NamedTuple):
    """A node that air passes through. Flows are in m³/s, and `feeds` gives those of its links by their target."""

    node: Node
    room: Room
    volume: float
    natural: float
    links_in: float
    links_out: float
    feeds: Mapping[str, float]


class Option(NamedTuple):
    """One state of an item. `level` is a fan's flow, or else 1 for sound and 0 for failed."""

    level: float
    probability: float
    failed: int  # how many of the item are out, or for a pool of fans the percentage of its flow


class Item(NamedTuple):
    """Something whose state is uncertain. Its options run from the worst to the best."""

    kind: Literal["cause", "monitor", "valve", "supply", "exhaust"]
    at: str
    name: str
    options: tuple[Option, ...]
    causes: Mapping[str, float]
    device: Device | None = None
    monitor: str | None = None  # the room whose alarm it waits for
    delay: float = 0.0
    set_points: tuple[tuple[str, float], ...] = ()  # of a monitor: a substance or ANY_GAS, and its share
    stops: frozenset[int] = frozenset()  # of a valve: the numbers of the sources that it shuts


class Network(NamedTuple):
    """Gas reaches `spaces` from its sources. `spill_order` also has rooms that only spill fresh air to them.

    An item comes after its `blockers`, any of which puts it out of action by failing. `needs` has, for each space, a
    bit for each item that bears on it. The first `alarm_items` settle when the monitors alarm.
    """

    spaces: list[Space]
    places: Mapping[str, int]
    spill_order: list[Space]  # empty where nothing spills
    items: list[Item]
    blockers: list[tuple[int, ...]]
    needs: list[int]
    alarm_items: int


class Plant:
    """The air paths and equipment of a facility, read as they are asked for."""

    def __init__(self, facility: Facility) -> None:
        self.settings = facility.settings(Settings)
        self._nodes = facility.nodes
        self._molar_volume = molar_volume(facility.site, self.settings)
        self._spaces: dict[str, Space] = {}
        self._fans: dict[object, list[Item]] = {}
        self.named_leaks = frozenset(
            leak for _, each in devices(facility) for leaks in each.limited_causes().values() for leak in leaks
        )
        self.downstream = cache(self._walked_from)
        self._networks: dict[object, Network] = {}
        self._inflow: dict[str, float] = {}
        self._feeds: dict[str, dict[str, float]] = {}
        self._spillers: dict[str, list[str]] = {}
        for link in facility.links.values():
            if link.flow:
                self._inflow[link.target] = self._inflow.get(link.target, 0.0) + link.flow
                feeds = self._feeds.setdefault(link.source, {})
                feeds[link.target] = feeds.get(link.target, 0.0) + link.flow
        for node, room in facility.nodes_with(Room):
            if room.spills_into is not None:
                self._spillers.setdefault(room.spills_into, []).append(node.id)

    def space(self, at: str) -> Space:
        if at not in self._spaces:
            node = self._nodes[at]
            room = node.table(Room) or _BARE
            volume = node.volume or NO_VOLUME
            natural = room.natural_flow or (room.air_changes or node.air_changes or 0.0) * volume
            leaving = self._feeds.get(at, {})
            feeds = {to: flow for to, flow in sorted(leaving.items()) if self._nodes[to].kind != "outdoors"}
            links_in, links_out = self._inflow.get(at, 0.0), sum(leaving.values(), 0.0)
            self._spaces[at] = Space(node, room, volume, natural, links_in, links_out, feeds)
        return self._spaces[at]

    def fans(self, at: str, leaks: frozenset[str] | None = None) -> list[Item]:
        if (at, leaks) not in self._fans:
            fans = self._fans[at, leaks] = [
                self._fan(at, name, fan, leaks) for name, fan in self.space(at).room.fans.items()
            ]
            if len(fans) > 1:  # deciding the largest first shortens the search
                fans.sort(key=lambda fan: -tie_break(fan.options[-1].level))
        return self._fans[at, leaks]

    def fan_flow(self, fan: Fan) -> float:
        """What one fan exchanges with outdoors."""
        flow = fan.flow.value * (self._molar_volume if fan.flow.unit == "mol/s" else 1.0)
        return flow if fan.fresh_fraction is None else flow * fan.fresh_fraction

    def _fan(self, at: str, name: str, fan: Fan, leaks: frozenset[str] | None) -> Item:
        causes, flow = fan.causes(leaks) or {"": data.FAN_UNAVAILABILITY}, self.fan_flow(fan)
        chances = working_probabilities(fan.count, min(1.0, sum(causes.values())), self.settings.working_fans_certain)
        if needed := fan.required:
            too_few = Option(0.0, sum(chances[:needed]), fan.count - needed + 1)
            options = [too_few, Option(needed * flow, sum(chances[needed:]), 0)]
        else:
            options = [Option(working * flow, chance, fan.count - working) for working, chance in enumerate(chances)]
        possible = tuple([option for option in options if option.probability > 0])
        return Item(fan.mode, at, name, possible, causes, fan, fan.started_by, delay(fan.start_time))

    def network(self, sources: Sequence[tuple[str, Mapping[str, Valve]]], names: Sequence[str]) -> Network:
        """For gas that enters these rooms, each behind its valves, by the leaks of these names."""
        leaks = self.named_leaks.intersection(names)
        key = leaks, *[(at, repr(valves)) if valves else at for at, valves in sources]
        if key not in self._networks:
            self._networks[key] = self._network(sources, leaks)
        return self._networks[key]

    def _network(self, sources: Sequence[tuple[str, Mapping[str, Valve]]], leaks: frozenset[str]) -> Network:
        spaces = list(map(self.space, dict.fromkeys(at for source, _ in sources for at in self.downstream(source))))
        places = {space.node.id: place for place, space in enumerate(spaces)}
        everyone = list(spaces)
        for space in everyone if self._spillers else ():
            everyone += [self.space(at) for at in self._spillers.get(space.node.id, ()) if at not in places]
        fitted = _valves(sources, leaks)
        fitted += [fan for space in everyone for fan in _pooled(self.fans(space.node.id, leaks))]
        # What waits for a monitor that is missing, or that this gas never reaches, does nothing.
        fitted = [
            each
            for each in fitted
            if each.monitor is None or (each.monitor in places and self.space(each.monitor).room.monitor)
        ]
        watched = sorted({each.monitor for each in fitted if each.monitor is not None})
        alarming = {each.node.id for each in everyone if watched and set(watched) & set(self.downstream(each.node.id))}
        early = [
            *(self._monitor(at, leaks) for at in watched),
            *(each for each in fitted if each.kind == "valve" or each.at in alarming),
        ]
        fitted = early + [each for each in fitted if each.kind != "valve" and each.at not in alarming]
        shared = sorted({cause for each in fitted if each.device for cause in each.device.shared_causes})
        items = [*map(self._shared_cause, shared), *fitted]
        blockers = _blockers(items, shared, watched)
        alarm_items = len(shared) + len(early) if watched else 0
        spilling = [space for space in everyone if space.room.spills_into is not None]
        order = sorted(everyone, key=self._spills_onward, reverse=True) if spilling else []
        needs = _gathered(everyone, _needs(everyone, items, blockers, alarm_items), self.downstream)[: len(spaces)]
        return Network(spaces, places, order, items, blockers, needs, alarm_items)

    def _walked_from(self, source: str) -> list[str]:
        """A node and all that its air reaches, nearest first."""
        if not _targets(self.space(source)):
            return [source]  # a lone room is assessed in less time than networkx takes to import
        import networkx as nx

        return [source, *(target for _, target in nx.bfs_edges(self._air, source))]

    @cached_property
    def _air(self) -> Any:
        import networkx as nx

        givers = (*self._feeds, *chain.from_iterable(self._spillers.values()))
        return nx.from_dict_of_lists({at: _targets(self.space(at)) for at in givers}, nx.DiGraph)

    def _spills_onward(self, space: Space) -> int:
        steps = 0
        while space.room.spills_into is not None:
            space, steps = self.space(space.room.spills_into), steps + 1
        return steps

    def _monitor(self, at: str, leaks: frozenset[str]) -> Item:
        monitor = self.space(at).room.monitor
        assert monitor is not None
        causes = monitor.causes(leaks) or {"": data.MONITOR_UNAVAILABILITY}
        oxygen = (ANY_GAS, gas_share(monitor.set_point or data.ALARM_OXYGEN))
        levels = (oxygen, *((canonical_name(name), share) for name, share in monitor.gases.items()))
        return Item(
            "monitor", at, "monitor", _either(causes), causes, monitor, None, delay(monitor.response_time), levels
        )

    def _shared_cause(self, name: str) -> Item:
        causes = {"": self.settings.share_of(name)}
        return Item("cause", "", name, _either(causes), causes)


def devices(facility: Facility) -> Iterator[tuple[tuple[str, ...], Device]]:
    """Every fan, monitor and valve, with its key."""
    for node, room in facility.nodes_with(Room):
        path = ("nodes", node.id, "odh")
        yield from [((*path, "monitor"), room.monitor)] if room.monitor else ()
        yield from (((*path, "fans", name), fan) for name, fan in room.fans.items())
        for name, leak in room.leaks.items():
            yield from (((*path, "leaks", name, "valves", key), valve) for key, valve in leak.valves.items())
    for unit in facility.stocks:
        for name, own in facility.nodes[unit].leaks.items():
            yield from ((("nodes", unit, "leaks", name, "valves", key), valve) for key, valve in own.valves.items())


def _pooled(fans: list[Item]) -> list[Item]:
    """Many fans that differ only in size and reliability, as one item whose options are their total flows."""
    if len(fans) <= MOST_FANS_APART:
        return fans
    alike: dict[object, list[Item]] = {}
    for fan in fans:
        shared = frozenset(fan.device.shared_causes if fan.device else ())
        alike.setdefault((fan.kind, fan.monitor, tie_break(fan.delay), shared), []).append(fan)
    return [_pool(group) if len(group) > 1 else group[0] for group in alike.values()]


def _pool(fans: list[Item]) -> Item:
    totals = summed_flows(([option[:2] for option in fan.options] for fan in fans), _MOST_TOTALS)
    full = totals[-1][0] or 1.0
    options = tuple(Option(flow, chance, math.ceil(100 - 100 * flow / full - 1e-6)) for flow, chance in totals)
    return fans[0]._replace(name=f"{len(fans)} {fans[0].kind} fans", options=options, causes={})


def _either(causes: Mapping[str, float]) -> tuple[Option, ...]:
    fails = min(1.0, math.fsum(causes.values()))
    return tuple(option for option in (Option(0.0, fails, 1), Option(1.0, 1 - fails, 0)) if option.probability > 0)


def _valves(sources: Sequence[tuple[str, Mapping[str, Valve]]], leaks: frozenset[str]) -> list[Item]:
    """Equal valves of one name in one room are one valve, which shuts all their sources."""
    found: dict[object, Item] = {}
    for number, (at, valves) in enumerate(sources):
        for name, valve in valves.items():
            causes = valve.causes(leaks) or {"": data.VALVE_UNAVAILABILITY}
            new = Item(
                "valve", at, name, _either(causes), causes, valve, valve.closed_by or at, delay(valve.closing_time)
            )
            known = found.get(key := (at, name, repr(valve)), new)
            found[key] = known._replace(stops=known.stops | {number})
    return list(found.values())


def _targets(space: Space) -> Collection[str]:
    return space.feeds if space.room.spills_into is None else (*space.feeds, space.room.spills_into)


def _blockers(items: list[Item], shared: list[str], watched: list[str]) -> list[tuple[int, ...]]:
    blockers: list[tuple[int, ...]] = []
    for item in items:
        own = tuple(map(shared.index, item.device.shared_causes)) if item.device else ()
        if item.monitor is not None:
            monitor = len(shared) + watched.index(item.monitor)
            own += (monitor, *blockers[monitor])
        blockers.append(own)
    return blockers


def _needs(spaces: list[Space], items: list[Item], blockers: list[tuple[int, ...]], alarm_items: int) -> list[int]:
    own = dict.fromkeys([space.node.id for space in spaces], 0)
    for index, item in enumerate(items):
        if item.kind != "cause" and item.kind != "monitor":
            own[item.at] |= 1 << index if item.monitor is None else 1 << index | (1 << alarm_items) - 1
            for blocker in blockers[index]:
                own[item.at] |= 1 << blocker
    return list(own.values())


def _gathered(spaces: list[Space], bits: list[int], downstream: Callable[[str], list[str]]) -> list[int]:
    """For each space, its own bits and those of all spaces upstream of it."""
    if len(spaces) == 1:
        return bits
    gathered = {space.node.id: own for space, own in zip(spaces, bits, strict=True)}
    for space, own in zip(spaces, bits, strict=True):
        for target in filter(gathered.__contains__, downstream(space.node.id)) if own else ():
            gathered[target] |= own
    return list(gathered.values())
