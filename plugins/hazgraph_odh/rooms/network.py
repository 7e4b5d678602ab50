"""The rooms that a release can reach, the streams of air between them, and the equipment that matters to them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazgraph.air import MOST_DENSE, OUTDOORS, Setting
from hazgraph.plugin import Facility, Link
from hazgraph_odh.inputs import Fan
from hazgraph_odh.rooms.equipment import Item, Source, cause_item, monitor_item, pooled, valve_items
from hazgraph_odh.rooms.plant import NATURAL, Plant, Space, unstated_fan

ALWAYS = -1  # in place of an item, for a stream that no failure stops
_MOST_STAGES = 32  # of a large network: the equipment further downstream always counts at its worst


class Stream(NamedTuple):
    """Air from one space to another, or to or from OUTDOORS. Its `flow` is multiplied by the level of its item."""

    source: int
    target: int
    flow: float
    item: int = ALWAYS
    stirs: float = 0.0  # the flow with which it stirs the rooms at its ends
    is_link: bool = True


class Network:
    """Gas reaches `spaces` from its sources. The last of them may only spill fresh air into the others.

    `streams` are the typed links and the rooms' fans, `natural` the ventilation of each space, and `solved` the links
    whose flows follow from the pressures. `driven` has the item behind each of those, or None where its fan never runs.

    An item comes after its `blockers`, any of which puts it out of action by failing. The first `alarm_items` settle
    when the monitors alarm. `needs` has, for each space, a bit for each item that bears on it.
    """

    def __init__(self, plant: Plant, sources: Sequence[Source], leaks: frozenset[str], setting: Setting) -> None:
        self._plant, self._leaks = plant, leaks
        self.spaces = list(map(plant.space, _members(plant, [at for at, _ in sources])))
        self.places = {space.node.id: place for place, space in enumerate(self.spaces)}
        self.solved = plant.air.network(self.places, setting) if plant.air and plant.air.solved else None
        passing = [place for place, space in enumerate(self.spaces) if space.spills_into or space.around]
        self.passing_on = sorted(passing, key=self._depth, reverse=True)  # a room before those that it spills into
        links = {link.id: (link, flow) for at in self.places for link, flow in plant.typed_links(at)}
        drivers = plant.air.drivers if plant.air else {}
        is_inner = any(
            name in drivers and {link.source, link.target} <= self.places.keys() for name, (link, _) in links.items()
        )
        self.is_monotone = not (self.solved or passing or is_inner)
        """Whether a failure only ever makes things worse. Otherwise a running fan can drive gas into a room."""

        self._fans: dict[str, Item | None] = {}
        self._sources = {self.places[at] for at, _ in sources}
        wiring = [
            *self._fan_streams(links),
            *(each for link, flow in links.values() for each in self._link_streams(link, flow)),
        ]
        natural = [self._natural(place, space) for place, space in enumerate(self.spaces)]
        driven = [drivers.get(link.id) for link in self.solved.links] if self.solved else []
        if self.solved:
            wiring += self._curve_streams(self.solved.links)
        numbers = self._number(
            [each for each in valve_items(sources, leaks) if self._can_act(each)], [*wiring, *natural]
        )
        self.streams = [each._replace(item=numbers[fan]) if fan else each for each, fan in wiring if fan in numbers]
        self.natural = [
            each._replace(item=numbers[fan]) if fan in numbers else each._replace(flow=0.0) for each, fan in natural
        ]
        self.driven = [numbers.get(fan) for fan in driven]

    @cached_property
    def key(self) -> str:
        """Equal for networks that give equal results."""
        spaces = [(each.node.id, each.node.kind, each.volume, each.around, each.spills_into) for each in self.spaces]
        return repr((spaces, self.streams, self.natural, self.driven, self.items, self.solved and self.solved.key))

    @property
    def is_large(self) -> bool:
        return len(self.spaces) > MOST_DENSE

    @cached_property
    def volumes(self) -> NDArray[np.float64]:
        return np.array([space.volume for space in self.spaces])

    @cached_property
    def stream_table(self) -> NDArray[np.float64]:
        """[(source, target, flow, item), stream]."""
        return np.array([each[:4] for each in self.streams], dtype=float).reshape(-1, 4).T

    @cached_property
    def natural_table(self) -> NDArray[np.float64]:
        return np.array([each[:4] for each in self.natural], dtype=float).T

    def ways_out(self, place: int) -> dict[int, float]:
        """The spaces to which a sudden surplus goes, each with a weight. None of it is taken to go outdoors."""
        space, ways = self.spaces[place], dict[int, float]()
        if space.spills_into in self.places:
            return {self.places[space.spills_into]: 1.0}
        flows = [(link, flow) for link, flow in self._plant.typed_links(space.node.id) if link.source == space.node.id]
        # A door lets out far more than a duct does. Its area in m² stands for its flow at 1 m/s.
        flows += [(link, link.cross_section or 1.0) for link in self._plant.solved_links(space.node.id)]
        for link, flow in flows:
            if (target := self.places.get(link.target if link.source == space.node.id else link.source)) is not None:
                ways[target] = ways.get(target, 0.0) + flow
        return ways

    def _depth(self, place: int, seen: frozenset[int] = frozenset()) -> int:
        space = self.spaces[place]
        onward = {self.places[at] for at in (space.spills_into, space.around) if at in self.places} - seen
        return max([1 + self._depth(each, seen | {place}) for each in onward], default=0)

    # Streams, each with the name of its fan, or None.

    def _can_act(self, item: Item) -> bool:
        """What waits for a monitor that is missing, or that this gas never reaches, does nothing."""
        return item.monitor is None or (
            item.monitor in self.places and self._plant.space(item.monitor).room.monitor is not None
        )

    def _fan(self, name: str | None, item: Item | None = None) -> str | None:
        if name is not None and name not in self._fans:
            item = item or self._plant.driver(name, self._leaks)
            self._fans[name] = item if self._can_act(item) else None
        return name

    def _fan_streams(self, links: dict[str, tuple[Link, float]]) -> Iterator[tuple[Stream, str | None]]:
        plant, carried = self._plant, dict[tuple[str, str, bool], float]()
        for name, (link, flow) in links.items():
            if fan := self._driver_of(name):
                for end, is_supply in ((link.target, True), (link.source, False)):  # a fan's own duct has the fan's air
                    carried[fan, end, is_supply] = carried.get((fan, end, is_supply), 0.0) + flow * (
                        link.kind == "duct"
                    )
        apart = {fan for fan, _, _ in carried}
        for place, space in enumerate(self.spaces):
            at = space.node.id
            for item in pooled(plant.fans(at, self._leaks), apart) if space.room.fans else ():
                device = item.device
                assert isinstance(device, Fan)
                name, is_supply = f"{at}.{item.name}", device.mode == "supply"
                intake = OUTDOORS if device.outdoor_air else self.places.get(space.around or "", OUTDOORS)
                flow = max(0.0, item.flow - carried.get((name, at, is_supply), 0.0))
                ends = (intake, place) if is_supply else (place, OUTDOORS)
                yield Stream(*ends, flow, ALWAYS, item.stirs, False), self._fan(name, item)

    def _driver_of(self, link: str) -> str | None:
        air = self._plant.air
        return (air.drivers.get(link) if air else None) or self._plant.may_stop.get(link)

    def _link_streams(self, link: Link, flow: float) -> Iterator[tuple[Stream, str | None]]:
        source, target = self.places.get(link.source, OUTDOORS), self.places.get(link.target, OUTDOORS)
        fan, stirs = self._fan(self._driver_of(link.id)), flow if link.kind == "duct" or link.own_fan else 0.0
        if self._plant.facility.nodes[link.target].air_handler:
            relieved = flow * (1 - _recirculated_share(self._plant, link.target))
            yield Stream(source, OUTDOORS, relieved), fan
            flow -= relieved
        if fan and self.is_monotone and OUTDOORS not in (source, target) and target not in self._sources:
            # It only may stop. So it still carries gas onward, and no longer airs the room that it leaves.
            yield from ((Stream(source, target, flow), None), (Stream(source, OUTDOORS, -flow), None))
            target = OUTDOORS
        yield Stream(source, target, flow, ALWAYS, stirs), fan

    def _curve_streams(self, links: Sequence[Link]) -> Iterator[tuple[Stream, str | None]]:
        """They carry nothing, but tie each fan with a curve to its rooms."""
        for link in links:
            if (fan := link.own_fan) and fan.curve:
                ends = self.places.get(link.source, OUTDOORS), self.places.get(link.target, OUTDOORS)
                yield Stream(*ends, 0.0, ALWAYS, max(0.0, fan.curve[0][0] + fan.curve[-1][0]) / 2), self._fan(link.id)

    def _natural(self, place: int, space: Space) -> tuple[Stream, str | None]:
        fan = next((fan or unstated_fan(space.node.id) for link, fan in space.room.may_stop if link == NATURAL), None)
        return Stream(OUTDOORS, place, space.natural), self._fan(fan)

    # The order of the items.

    def _number(self, valves: list[Item], wiring: Sequence[tuple[Stream, str | None]]) -> dict[str | None, int]:
        """Shared causes come first, then monitors, then what bears on the time of an alarm. Gives each fan's number."""
        plant, rooms = self._plant, dict[str, set[int]]()
        for stream, fan in wiring:
            if fan is not None and self._fans[fan]:
                rooms.setdefault(fan, set()).update({stream.source, stream.target} - {OUTDOORS})
        fitted = [_Fitted(None, each, {self.places[each.at]}) for each in valves]
        fitted += [_Fitted(name, item, rooms[name]) for name, item in self._fans.items() if item and name in rooms]
        watched = sorted({each.item.monitor for each in fitted if each.item.monitor is not None})
        monitors = [
            monitor_item(at, monitor, self._leaks) for at in watched if (monitor := plant.space(at).room.monitor)
        ]
        shared = sorted(
            {
                cause
                for item in (*monitors, *(each.item for each in fitted))
                if item.device
                for cause in item.device.shared_causes
            }
        )
        first = [*(cause_item(name, plant.settings) for name in shared), *monitors]
        self.alarm_items = 0
        if watched:
            upstream = self._upstream([self.places[at] for at in watched])
            early = [each for each in fitted if each.name is None or not upstream.isdisjoint(each.rooms)]
            self.alarm_items = len(first) + len(early)
            fitted = early + [each for each in fitted if each.name is not None and upstream.isdisjoint(each.rooms)]
        self._put_in_order(first, fitted, shared, watched)
        self.stages = list(range(len(self.items) + 1))
        """Where each run of items begins that are decided at once, and where the last ends."""
        if self.is_large and self.is_monotone and not watched:
            # Fans with as many others before them on their way lie on different branches, so they share a stage.
            before = [
                max((self.needs[place] & (1 << index) - 1).bit_count() for place in each.rooms)
                for index, each in enumerate(fitted, len(first))
            ]
            ranked = sorted(zip(before, fitted, strict=True), key=lambda each: each[0])
            fitted = [each for _, each in ranked]
            self._put_in_order(first, fitted, shared, watched)
            starts = [index for index, (rank, _) in enumerate(ranked) if not index or rank != ranked[index - 1][0]]
            self.stages = [*range(len(first)), *(len(first) + each for each in starts), len(self.items)][
                : _MOST_STAGES + 1
            ]
        return {None: ALWAYS, **{each.name: index for index, each in enumerate(fitted, len(first)) if each.name}}

    def _put_in_order(
        self, first: list[Item], fitted: Sequence["_Fitted"], shared: list[str], watched: list[str]
    ) -> None:
        self.items = [*first, *(each.item for each in fitted)]
        self.blockers: list[tuple[int, ...]] = []
        for item in self.items:
            own = tuple(map(shared.index, item.device.shared_causes)) if item.device else ()
            if item.monitor is not None:
                monitor = len(shared) + watched.index(item.monitor)
                own += (monitor, *self.blockers[monitor])
            self.blockers.append(own)
        needs = [0] * len(self.spaces)
        for index, (_, item, rooms) in enumerate(fitted, len(first)):
            bits = 1 << index | sum({1 << each for each in self.blockers[index]})
            for place in rooms:
                needs[place] |= bits if item.monitor is None else bits | (1 << self.alarm_items) - 1
        self.needs = self._carried_downstream(needs)

    @cached_property
    def _steps(self) -> list[tuple[int, int]]:
        """From each space to those that its air enters."""
        places = self.places
        return [
            (place, places[target])
            for at, place in places.items()
            for target in self._plant.onward(at)
            if target in places
        ]

    def _carried_downstream(self, bits: list[int]) -> list[int]:
        """For each space, its own bits and those of all spaces upstream of it."""
        steps, is_changing = self._steps, len(bits) > 1
        while is_changing:
            before = list(bits)
            for source, target in steps:
                bits[target] |= bits[source]
            is_changing, steps = bits != before, steps[::-1]
        return bits

    def _upstream(self, places: list[int]) -> set[int]:
        """These spaces, and all whose air gets to them."""
        sources: dict[int, list[int]] = {}
        for source, target in self._steps:
            sources.setdefault(target, []).append(source)
        found = set(places)
        for place in places:
            places += (new := set(sources.get(place, ())) - found)
            found |= new
        return found


class _Fitted(NamedTuple):
    """A fan by its name, or a valve, with the spaces whose air it changes."""

    name: str | None
    item: Item
    rooms: set[int]


def _members(plant: Plant, sources: Sequence[str]) -> list[str]:
    reached = plant.downstream(sources[0]) if len(sources) == 1 else plant.reach(sources)
    members, known = list(reached), set(reached)
    for at in members if plant.spilling else ():
        for feeder in plant.spilling.get(at, ()):
            members += (
                new := [
                    each for each in (plant.air.groups if plant.air else {}).get(feeder, [feeder]) if each not in known
                ]
            )
            known.update(new)
    return members


def _recirculated_share(plant: Plant, at: str) -> float:
    handler, links = plant.facility.nodes[at].air_handler, list(plant.typed_links(at))
    assert handler is not None
    supplied, returned = (sum(flow for link, flow in links if getattr(link, end) == at) for end in ("source", "target"))
    return handler.recirculated(supplied, returned) / returned


class Networks:
    """Get it with `facility.derived(Networks)`. Leaks that differ only in their size share a network."""

    def __init__(self, facility: Facility) -> None:
        self._plant = facility.derived(Plant)
        self._known: dict[object, Network] = {}

    def of(self, sources: Sequence[Source], names: Sequence[str], setting: Setting) -> Network:
        """For gas that enters these rooms, each behind its valves, by the leaks of these names."""
        leaks = self._plant.named_leaks.intersection(names)
        key = leaks, setting, *[(at, repr(valves)) if valves else at for at, valves in sources]
        if key not in self._known:
            self._known[key] = Network(self._plant, sources, leaks, setting)
        return self._known[key]
