"""The air of a facility: which flows are typed and which are solved, in each state of its fans and doors."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import product
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.airways import Ventilation, Wind
from hazgraph._model.elements import Link
from hazgraph._model.errors import Problem, refuse
from hazgraph._model.facility import Facility
from hazgraph.air import _ways as ways
from hazgraph.air._fans import Fan, Fans, beside_its_ducts
from hazgraph.air._laws import Array
from hazgraph.air._network import DRAUGHT, Network, Setting, named

_PLAIN = Setting()
_BALANCED = 1e-3  # of the fixed flows, by which those of a sealed group may differ


class Flows(NamedTuple):
    """By link, the flow from `from` to `to` and the flow back, as m³/s of the site's air; and by node, the pressure.

    A pressure is in Pa above the still air outdoors, at the node's floor. Nodes with no solved link have none.
    """

    links: Mapping[str, tuple[float, float]]
    pressures: Mapping[str, float]


class Air:
    """Get it with `facility.derived(Air)`. It raises InputError for links that cannot be as they are stated.

    `fans` holds every fan by name, and `drivers` the name of the fan behind each link that has one. `typed` holds the
    stated flows as m³/s of the site's air, and `solved` the links whose flow or exchange follows from the pressures.
    """

    def __init__(self, facility: Facility) -> None:
        self._facility = facility
        offered = plugins_of(facility).call("ventilation", Ventilation, lambda _: {"facility": facility})
        self._ventilation: list[Ventilation] = [each for _, some in offered for each in some]
        fans = Fans(facility, self._ventilation)
        self.fans: Mapping[str, Fan] = fans.by_name
        self.drivers: Mapping[str, str] = fans.drivers
        self._room_fans: dict[str, list[Fan]] = {}
        for fan in filter(attrgetter("flow"), self.fans.values()):
            self._room_fans.setdefault(fan.at, []).append(fan)
        self._idle = {name for name, fan in self.fans.items() if not fan.runs}
        nodes, temperature = facility.nodes, facility.site.temperature
        self.typed = {
            link.id: link.flow * (temperature / (nodes[link.source].temperature or temperature))
            for link in facility.links.values()
            if link.flow
        }
        self.solved = {
            link.id: link
            for link in facility.links.values()
            if (link.flow is None or link.state or link.fan) and self._is_solved(link)
        }
        self._networks: dict[tuple[tuple[str, ...], Setting], Network] = {}
        self._flows: dict[tuple[frozenset[str], Setting], Flows] = {}
        refuse([*fans.problems, *self._problems()])

    def _is_solved(self, link: Link) -> bool:
        facility = self._facility
        if all(facility.nodes[end].kind == "outdoors" for end in (link.source, link.target)):
            return False
        is_doorway = link.state == "open" and ways.opening_of(facility, link) is not None
        return is_doorway or bool(ways.ways_of(facility, link, doors_open=True))

    def _problems(self) -> Iterator[Problem]:
        facility, wind = self._facility, self._facility.site.wind
        for link in facility.links.values():
            path = ("links", link.id)
            if link.flow is None and link.state == "open" and link.kind == "opening" and not link.own_fan:
                opening = ways.opening_of(facility, link)
                if link.id not in self.solved or (opening and opening.is_assumed):
                    yield Problem((*path, "area"), "missing: an open opening needs `area`, or `width` and `height`")
            ends = (link.source, link.target)
            if (
                link.horizontal
                and ways.is_between_rooms(facility, link)
                and len({ways.floor_of(facility, end) for end in ends}) == 1
            ):
                yield Problem(
                    (*path, "horizontal"), "needs to know which room is above: give each a `position` with a z"
                )
            if link.facing is not None and not (isinstance(wind, Wind) and wind.direction is not None) and wind:
                yield Problem((*path, "facing"), "needs `site.wind` as a table with `speed` and `direction`")
            is_windy = (link.facing, link.pressure_coefficient, link.wind_pressure) != (None,) * 3
            if is_windy and "outdoors" not in (facility.nodes[link.source].kind, facility.nodes[link.target].kind):
                yield Problem(path, "the wind reaches only a link with an `outdoors` node at one end")
            if link.elevation is not None and link.cross_section and link.kind == "opening" and not link.law:
                sill = ways.sill_of(facility, link)
                if link.elevation + (link.height or 0.0) < sill - 1e-3:
                    yield Problem((*path, "elevation"), f"is below the floor, at {sill:.4g} m: it is on the scale of z")

    @cached_property
    def groups(self) -> Mapping[str, tuple[str, ...]]:
        """For each node with a solved link, all the nodes that such links join to it indoors."""
        if not self.solved:
            return {}
        import networkx as nx

        graph: nx.Graph[str] = nx.Graph((link.source, link.target) for link in self.solved.values())
        graph.remove_nodes_from([node for node in graph if self._facility.nodes[node].kind == "outdoors"])
        groups = [tuple(sorted(group)) for group in nx.connected_components(graph)]
        return {node: group for group in groups for node in group}

    def settings(self, draught: float = DRAUGHT) -> list[Setting]:
        """The cases in which to judge: doors with no `state` all open and all shut, in the wind and in calm.

        A draught is no more certain than the wind, so it goes with the open doors.
        """
        facility, links = self._facility, self.solved.values()
        has_doors = any(ways.is_door(facility, link) for link in links)
        has_draught = any(link.state == "open" and ways.is_between_rooms(facility, link) for link in links)
        doors = (
            [(True, "doors open"), (False, "doors shut")] if has_doors else [(True, "a draught"), (False, "no draught")]
        )
        has_wind = any(ways.wind_pressure(link, facility.site.wind, 1.0) for link in links)
        winds = [(True, "wind"), (False, "no wind")] if has_wind else [(False, "")]
        return [
            Setting(is_open, is_windy, draught * is_open, " and ".join(filter(None, (of_doors, of_wind))))
            for (is_open, of_doors), (is_windy, of_wind) in product(
                doors if has_doors or has_draught else [(False, "")], winds
            )
        ]

    def network(self, nodes: Iterable[str], setting: Setting) -> Network | None:
        """The solved links around these nodes, if there are any."""
        groups = {id(group): group for group in map(self.groups.get, nodes) if group}
        if not (members := tuple(sorted(node for group in groups.values() for node in group))):
            return None
        if (members, setting) not in self._networks:
            facility = self._facility
            ends = (link for node in members for link in (*facility.links_from(node), *facility.links_to(node)))
            links = [self.solved[name] for name in sorted({link.id for link in ends} & self.solved.keys())]
            spilling = {each.at for each in self._ventilation if each.spills}
            self._networks[members, setting] = network = Network(facility, members, links, setting, spilling)
            refuse(self._without_solution(network))
        return self._networks[members, setting]

    def flows(self, stopped: Collection[str] = (), setting: Setting = _PLAIN, started: Collection[str] = ()) -> Flows:
        """With no gas about. A fan that is out of service or waits for an alarm is still, unless it is `started`."""
        key = frozenset(self._idle.difference(started).union(stopped)), setting
        if key not in self._flows:
            links = {link: (flow * self._runs(link, key[0]), 0.0) for link, flow in self.typed.items()}
            pressures = {}
            if network := self.network(self.groups, setting):
                forward, backward, found = network.solve(
                    self._added(network, key[0])[0], self._running(network, key[0])
                )
                for link, there, back in zip(network.links, forward.tolist(), backward.tolist(), strict=True):
                    links[link.id] = links.get(link.id, (0.0,))[0] + there, back
                pressures = dict(zip(network.nodes, found.tolist(), strict=False))
            self._flows[key] = Flows(links, pressures)
        return self._flows[key]

    def sealed(self) -> list[list[str]]:
        """The groups of nodes that solved links join, but not to outdoors. Their walls are taken to leak."""
        network = self.network(self.groups, _PLAIN)
        return network.sealed(self._running(network, self._idle)) if network else []

    def assumptions(self, nodes: Iterable[str]) -> Iterator[str]:
        """The defaults behind the solved links at these nodes."""
        facility = self._facility
        for node in nodes:
            if node in self.sealed_nodes and facility.nodes[node].kind in ways.OCCUPIED:
                yield f"No link leads from {node} outdoors, so its walls are taken to leak as average ones do."
            for link in (*facility.links_from(node), *facility.links_to(node)) if node in self.groups else ():
                opening = ways.opening_of(facility, link) if link.flow is None else None
                if opening and opening.is_assumed:
                    yield f"{link.id} has no size, and is taken as a door of {' × '.join(map(str, ways.DOOR_SIZE))} m."
                if opening and opening.hatch_area and link.horizontal is None:
                    yield f"{link.id} is taken as a hatch, by the heights of its rooms (`horizontal`)."
                if opening and link.state != "open" and link.leakage_area is None:
                    yield f"While shut, {link.id} has a leakage area of {ways.DOOR_LEAKAGE * 1e4:g} cm²."
                if (
                    link.id in self.solved
                    and link.kind == "duct"
                    and link.cross_section
                    and link.loss_coefficient is None
                ):
                    yield f"{link.id} states no `loss_coefficient`, so it has no fittings but its entry and its exit."

    def is_hatch(self, link: Link) -> bool:
        """Whether it is an opening in a floor, and not known to be shut."""
        return not link.is_shut and bool((opening := ways.opening_of(self._facility, link)) and opening.hatch_area)

    def is_door(self, link: Link) -> bool:
        """Whether it is an opening that may be open or shut."""
        return ways.is_door(self._facility, link)

    def fans_at(self, node: str) -> list[Fan]:
        """A room's own fans."""
        return self._room_fans.get(node, [])

    @cached_property
    def sealed_nodes(self) -> set[str]:
        """Those of the `sealed` groups."""
        return {node for group in self.sealed() for node in group}

    def _runs(self, link: str, stopped: Collection[str]) -> bool:
        return self.drivers.get(link) not in stopped

    def _running(self, network: Network, stopped: Collection[str]) -> Array:
        return np.array([self._runs(link.id, stopped) for link in network.links], dtype=float)

    def _added(self, network: Network, stopped: Collection[str]) -> tuple[Array, Array]:
        """The fixed flows of each node: their net, and their size."""
        facility, fixed = self._facility, {node: list[float]() for node in network.nodes}
        for node, flows in fixed.items():
            for sign, links in ((1, facility.links_to(node)), (-1, facility.links_from(node))):
                flows += [
                    sign * self.typed[each.id]
                    for each in links
                    if each.id in self.typed and self._runs(each.id, stopped)
                ]
        for fan in self.fans.values():
            if fan.flow and fan.at in fixed and fan.name not in stopped:
                fixed[fan.at].append(beside_its_ducts(facility, fan, self.drivers))
        return np.array([sum(each) for each in fixed.values()], float), np.array(
            [sum(map(abs, each)) for each in fixed.values()], float
        )

    def _without_solution(self, network: Network) -> Iterator[Problem]:
        """A file that has only the keys of doors and typed flows never said where else its air goes, and may leak."""
        facility, (net, size) = self._facility, self._added(network, self._idle)
        places = {node: place for place, node in enumerate(network.nodes)}
        leaky = {each.at for each in self._ventilation if not each.fan}
        for group in network.sealed(self._running(network, self._idle)):
            rows, nodes = [places[node] for node in group], [facility.nodes[node] for node in group]
            links = [link for node in group for link in (*facility.links_from(node), *facility.links_to(node))]
            is_tight = leaky.isdisjoint(group) and not any(
                each.air_changes or each.inside for each in nodes if each.kind in ways.OCCUPIED
            )
            is_described = len(group) > 1 and any(map(_describes_the_air, links))
            if is_tight and is_described and abs(gap := net[rows].sum()) > _BALANCED * size[rows].sum():
                cause = (
                    f"the air of {named(group)} has no solution: the fixed flows {'bring' if gap > 0 else 'take'} "
                    f"{abs(gap):.4g} m³/s more than they {'take' if gap > 0 else 'bring'}, and no opening or duct "
                    "leads outdoors. Add one, or a link with a `leakage_area`"
                )
                yield Problem(("nodes", group[0]), cause)


def _describes_the_air(link: Link) -> bool:
    return bool(link.own_fan or link.area or link.law or link.pressure_drop or link.leakage_area is not None)
