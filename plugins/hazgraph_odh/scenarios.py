"""From releases, of units and of `odh.leaks`, to the inlets that act together."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from hazgraph.air import Setting, floor_of
from hazgraph.plugin import Batch, Event, Facility, LossOfContainment, Release, Stock
from hazgraph_odh.events import GasRelease
from hazgraph_odh.rooms.history import Spill
from hazgraph_odh.rooms.inlets import Inlet
from hazgraph_odh.rooms.layers import layerings
from hazgraph_odh.rooms.network import Networks
from hazgraph_odh.rooms.plant import Plant
from hazgraph_odh.sources.room_leaks import Releases

_LEAST_FLOW = 1e-9  # m³/s: a smaller release would be lost in the rounding of the air flows


class Scenario(NamedTuple):
    """What happens whenever `cause` does. `background` holds the continuous releases that share its air."""

    cause: Event
    name: str
    inlets: tuple[Inlet, ...]
    background: tuple[Inlet, ...] = ()
    breaks_open: bool = False

    def spill(self, plant: Plant, setting: Setting) -> Spill:
        inlets = self.inlets + self.background
        sources, names = [(each.at, each.valves) for each in inlets], [name for each in inlets for name in each.names]
        network = plant.facility.derived(Networks).of(sources, names, setting)
        return Spill(network, inlets, len(self.inlets), layerings(plant, network, inlets))

    def joined(self, others: Sequence["Scenario"]) -> "Scenario":
        """With other units that break at the same moment."""
        everyone = (self, *others)
        background = {id(each): each for scenario in everyone for each in scenario.background}
        inlets = tuple(each for scenario in everyone for each in scenario.inlets)
        return Scenario(self.cause, f"{len(everyone)} units that break together", inlets, tuple(background.values()))


def scenarios(facility: Facility, events: Batch[Event]) -> Iterator[Scenario]:
    """Those of one batch. Continuous releases are initiating events, so all of them come in the first."""
    inlets = facility.derived(Inlets)
    new = dict.fromkeys([event for event in events if inlets.of(event)])
    steady = [each for each in (*events.earlier(Release), *events.of(Release)) if each.continuous and inlets.of(each)]
    groups = _sharing_air(inlets, [*steady, *inlets.continuous_room_leaks])
    for group in dict.fromkeys(groups.values()):
        if group[0] in new:
            yield _together(inlets, group, " and the other continuous releases")
    for scenario in _accidents(facility, inlets, events, [each for each in new if not inlets.is_continuous(each)]):
        if groups:
            near = dict.fromkeys(groups[at] for at in sorted(inlets.reach(scenario.inlets)) if at in groups)
            scenario = scenario._replace(background=inlets.of_all(chain.from_iterable(near)))
        yield scenario


def _accidents(facility: Facility, inlets: "Inlets", events: Batch[Event], new: Sequence[Event]) -> Iterator[Scenario]:
    by_unit = facility.derived(Releases).by_unit
    shared: dict[str, list[Event]] = {}
    for event in new:
        if isinstance(event, Release) and event.together is not None:
            shared.setdefault(event.together, []).append(event)
        elif not (isinstance(event, Release) and event.breaks_open):
            is_of_unit = isinstance(event, GasRelease) and event in inlets.escalated
            yield Scenario(event, inlets.name(event), inlets.of_all([event]), (), is_of_unit)
    for name, group in shared.items():
        yield _together(inlets, group, "")._replace(name=name)
    for event in (*events.of(Release), *events.of(LossOfContainment)):
        if isinstance(event, Release) and event.breaks_open:
            # A room's leak with an inventory of the same gas describes the same contents.
            is_indoors = inlets.of(event) is not None
            others = [
                each for each in by_unit.get(event.at, ()) if not (is_indoors and inlets.is_same_stock(each, event))
            ]
            group = [event, *others] if is_indoors else [*others]
        elif isinstance(event, LossOfContainment) and inlets.acts_as_one(event.at) and not inlets.has_release(event.at):
            group = list(by_unit[event.at])
        else:
            continue
        if group:
            name = inlets.name(group[0]) if len(group) == 1 else f"{event.at} broken open"
            yield Scenario(event, name, inlets.of_all(group), (), True)


def _together(inlets: "Inlets", group: Sequence[Event], rest: str) -> Scenario:
    return Scenario(group[0], inlets.name(group[0]) + rest * (len(group) > 1), inlets.of_all(group))


def _sharing_air(inlets: "Inlets", events: Sequence[Event]) -> dict[str, tuple[Event, ...]]:
    """For each room that any of them reaches: all those that are joined to it through common rooms."""
    if not events:
        return {}
    import networkx as nx

    graph: nx.Graph[Event | str] = nx.Graph()
    graph.add_edges_from((event, at) for event in events for at in sorted(inlets.reach(inlets.of_all([event]))))
    found: dict[str, tuple[Event, ...]] = {}
    for part in nx.connected_components(graph):
        group = tuple(sorted((each for each in part if isinstance(each, Event)), key=lambda each: each.describe()))
        found |= {at: group for at in part if isinstance(at, str)}
    return found


class Inlets:
    """Both ways to describe a release, in the one form that the mixing takes."""

    def __init__(self, facility: Facility) -> None:
        self._facility, self._plant, self._releases = facility, facility.derived(Plant), facility.derived(Releases)
        self._known: dict[Event, Inlet | None] = {}
        self.continuous_room_leaks = [event for event, each in self._releases.by_event.items() if each.leak.continuous]
        # The leaks that their unit's loss of containment leads to. Those of any other unit act as one, in its place.
        self.escalated = {leaks[0] for unit, leaks in self._releases.by_unit.items() if not self.acts_as_one(unit)}

    def acts_as_one(self, unit: str) -> bool:
        leaks = self._releases.by_unit.get(unit, ())
        return len(leaks) > 1 or (bool(leaks) and self.has_release(unit))

    def has_release(self, unit: str) -> bool:
        """Whether its `contents` escape when it breaks."""
        stock = self._facility.stocks.get(unit)
        return bool(stock and (stock.mass < math.inf or self._facility.nodes[unit].leaks))

    def is_continuous(self, event: Event) -> bool:
        return bool((inlet := self.of(event)) and inlet.is_continuous)

    def is_same_stock(self, event: GasRelease, release: Release) -> bool:
        leak = self._releases.by_event[event]
        is_here = event.at == self._facility.nodes[release.at].inside
        return is_here and leak.gas.name == release.substance.name and max(leak.inventory, release.mass) < math.inf

    def name(self, event: Event) -> str:
        assert isinstance(event, Release | GasRelease)
        return event.leak if isinstance(event, GasRelease) else f"{event.at}.{event.leak}"

    def reach(self, inlets: Iterable[Inlet]) -> set[str]:
        return {at for inlet in inlets for at in self._plant.downstream(inlet.at)}

    def of_all(self, events: Iterable[Event]) -> tuple[Inlet, ...]:
        return tuple([inlet for event in events if (inlet := self.of(event))])

    def of(self, event: Event) -> Inlet | None:
        """None for what puts no gas into a room."""
        if event not in self._known:
            inlet = None
            if isinstance(event, GasRelease):
                leak = self._releases.by_event[event]
                inlet = Inlet(
                    event.at,
                    leak.gas,
                    leak.flow,
                    leak.duration,
                    leak.leak.valves,
                    0.0,
                    1.0,
                    bool(leak.leak.continuous),
                    (),
                    leak.temperature,
                    leak.speed,
                )
            elif isinstance(event, Release) and (room := self._facility.nodes[event.at].inside):
                inlet = self._placed(self._of_unit(room, event), event)
            if inlet and isinstance(event, Release | GasRelease) and self._plant.named_leaks:
                leak_name = event.leak.partition("/")[0]
                names = {event.leak, leak_name, f"{event.at}.{leak_name}"}
                if isinstance(event, Release) and event.breaks_open:  # any of its ruptures may be the one
                    ruptures = [
                        name
                        for name, each in self._facility.nodes[event.at].leaks.items()
                        if each.rupture or each.parts
                    ]
                    names.update(ruptures, (f"{event.at}.{name}" for name in ruptures))
                inlet = inlet._replace(names=tuple(sorted(names)))
            if inlet and inlet.flow < _LEAST_FLOW and not inlet.burst:
                duration = inlet.duration * inlet.flow / _LEAST_FLOW if inlet.flow else 0.0
                inlet = inlet._replace(flow=_LEAST_FLOW, duration=duration)
            self._known[event] = inlet
        return self._known[event]

    def _of_unit(self, room: str, release: Release) -> Inlet:
        per_kg = self._plant.settings.molar_volume(self._facility.site) / release.substance.molar_mass
        if release.vapour_flow == math.inf:
            return Inlet(room, release.substance, 0.0, 0.0, {}, release.mass * per_kg)
        flow = release.vapour_flow * per_kg / release.volatility
        duration = release.mass / release.vapour_flow if release.vapour_flow else 0.0
        valves = release.valves if release.volatility == 1 else {}  # a pool goes on evaporating
        return Inlet(room, release.substance, flow, duration, valves, 0.0, release.volatility, release.continuous)

    def _placed(self, inlet: Inlet, release: Release) -> Inlet:
        """With what decides a layer. Gas that is given only by its flow may have lost its pressure on the way."""
        node, stock = self._facility.nodes[release.at], self._facility.stocks.get(release.at)
        leak = node.leaks.get(release.leak) or node.leaks.get(release.leak.partition("/")[0])
        is_jet = release.phase == "gas" and leak is not None and bool(leak.hole or leak.parts or leak.restrictor)
        is_jet = is_jet and math.isinf(inlet.duration)  # that of a vessel dies away as it empties
        height = (
            node.position[2] - floor_of(self._facility, inlet.at) if node.position and len(node.position) == 3 else None
        )
        temperature = escaping_temperature(stock, is_liquid=release.phase == "liquid") if stock else None
        return inlet._replace(
            temperature=temperature, speed=release.speed if is_jet and not release.obstructed else 0.0, height=height
        )


def escaping_temperature(stock: Stock, *, is_liquid: bool) -> float:
    """Liquid that boils as it escapes cools to its boiling point."""
    return min(stock.temperature, (is_liquid and stock.substance.boiling_point) or math.inf)
