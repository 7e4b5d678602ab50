"""The facility as air sees it: the flow, the time and the floor of each room and link."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazgraph.graph import Transport
from hazgraph.limits import reaches
from hazgraph.plugin import Facility, InputError, Link, Node, Problem
from hazgraph_embers import data, physics
from hazgraph_embers.inputs import Room, Settings
from hazgraph_embers.physics import Floats, Numbers

if TYPE_CHECKING:
    import networkx as nx

ABSORBING = ("filter", "outdoors")
_ABSURD = 1e60  # no building comes near this in any SI unit, and the equations overflow not far beyond
_PLAIN_ROOM = Room()


class Segment(NamedTuple):
    """A room or a link. What is not known is 0, which earns no credit."""

    flow: float
    time: float = 0.0
    length: float = 0.0
    floor_area: float = 0.0
    speed: float = 0.0
    mixing: float = 1.0


class Network:
    """Of the `ways`, `links` are those that can carry embers, and `rooms` are the rooms that these leave."""

    def __init__(self, facility: Facility, ways: Iterable[Link]) -> None:
        self.ways = {link.id: link for link in ways}
        self.inflow: dict[str, float] = defaultdict(float)
        self.outflow: dict[str, float] = defaultdict(float)
        self.leaving: dict[str, list[Link]] = {}
        self.entering: dict[str, list[Link]] = {}
        self.flowless: list[Link] = []  # ducts and openings whose flow is not stated
        self.links: dict[str, Segment] = {}
        self._upstream: dict[str, dict[str, Link]] = {}
        nodes = facility.nodes
        settings = facility.settings(Settings)
        falling = float(
            physics.settling_velocity(
                data.FALLING_SIZE,
                settings.ember_density,
                settings.aspect_ratio,
                settings.drag_coefficient,
                settings.air_density,
            )
        )
        for link in self.ways.values():
            if link.flow:
                self.outflow[link.source] += link.flow
                self.inflow[link.target] += link.flow
                if nodes[link.source].kind not in ABSORBING:
                    self.leaving.setdefault(link.source, []).append(link)
                    self.entering.setdefault(link.target, []).append(link)
                    self.links[link.id] = _link_segment(link, link.flow, _rise(facility, link), falling)
            elif link.flow is None and link.kind != "pipe":
                self.flowless.append(link)
        self.against_flow = backwards(map(self.ways.__getitem__, self.links))
        self.rooms = {
            name: _room_segment(nodes[name], max(self.inflow[name], self.outflow[name]))
            for name in self.leaving
            if nodes[name].kind == "room"
        }
        self.room_times = {name: room.time for name, room in self.rooms.items()}
        self.transport = Transport(
            {link.id: (link.source, link.target, link.flow or 0.0) for each in self.leaving.values() for link in each}
        )
        still = Segment(1.0)
        self.node_table = _table([self.rooms.get(name, still) for name in self.transport.nodes])
        self.link_table = _table([self.links[name] for name in self.transport.links])
        _refuse_absurd("nodes", self.transport.nodes, self.node_table)
        _refuse_absurd("links", self.transport.links, self.link_table)

    @cached_property
    def loops(self) -> dict[str, list[str]]:
        """For each node to which air can return, all the nodes of its loops."""
        import networkx as nx

        loops = [sorted(each) for each in nx.strongly_connected_components(self.against_flow) if len(each) > 1]
        return {node: loop for loop in loops for node in loop}

    @cached_property
    def link_facts(self) -> dict[str, tuple[str, float, float | None, float | None, float, float]]:
        """For the working: each link's kind, flow, floor area, speed and time, and its share of what leaves a node."""
        return {
            name: (
                "opening" if self.ways[name].kind == "opening" else "duct",
                *(flow, floor_area or None, speed or None, time, flow / self.outflow[self.ways[name].source]),
            )
            for name, (flow, time, _, floor_area, speed, _) in self.links.items()
        }

    def upstream(self, end: str) -> list[Link]:
        """The links from which air can get to a node. Filters on one plenum share most of the walk."""
        last: dict[str, Link] = {}
        while len(entering := self.entering.get(end, [])) == 1 and entering[0].id not in last:
            (link,) = entering
            last[link.id], end = link, link.source
        if end not in self._upstream:
            self._upstream[end] = {link.id: link for link in upstream([end], self.against_flow)}
        found = self._upstream[end] | last
        return [found[name] for name in sorted(found)]

    @cached_property
    def node_rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.transport.nodes)}

    @cached_property
    def link_rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.transport.links)}


def _rise(facility: Facility, link: Link) -> float:
    start, end = facility.position(link.source), facility.position(link.target)
    if start and end:
        return end[2] - start[2]
    return facility.derived(unknown_rises).get(link.target if start else link.source, 0.0)


def unknown_rises(facility: Facility) -> dict[str, float]:
    """For each node with no position: the range of the heights around it, all of which any of its ducts may climb.

    A room with no position is on the ground.
    """
    heights = {at: position[2] for at in facility.nodes if (position := facility.position(at))}
    if not any(heights.values()):
        return {}
    import networkx as nx

    heights = {node.id: 0.0 for node in facility.nodes.values() if node.kind == "room"} | heights
    ducts: nx.Graph[str] = nx.Graph(
        (each.source, each.target) for each in facility.links.values() if each.kind == "duct"
    )
    found: dict[str, float] = {}
    for group in nx.connected_components(ducts.subgraph(at for at in ducts if not facility.position(at))):
        around = [heights[at] for at in group.union(*map(ducts.neighbors, group)) if at in heights]
        found |= dict.fromkeys(group, max(around) - min(around) if around else 0.0)
    return found


def _link_segment(link: Link, flow: float, rise: float, falling: float) -> Segment:
    """A duct may climb all at once, so only the rest of its length has a floor. Downwards, embers outrun the air."""
    if link.kind == "opening":
        return Segment(flow)
    length, section = link.length or 0.0, link.cross_section
    if not section:  # with no air speed, pick-up cannot be ruled out
        return Segment(flow, length=length)
    floor_area = (link.diameter or link.width or 0.0) * max(0.0, length - abs(rise))
    gain = falling * min(1.0, -rise / length) if rise < 0 < length else 0.0
    return Segment(flow, length * section / (flow + gain * section), length, floor_area, flow / section)


def _room_segment(node: Node, flow: float) -> Segment:
    room = node.table(Room) or _PLAIN_ROOM
    length, section = room.path_length or 0.0, room.flow_area or 0.0
    speed = flow / section if section else 0.0
    mixing = room.mixing_factor if node.floor_area else 1.0
    return Segment(flow, length * section / flow, length, node.floor_area or 0.0, speed, mixing)


def _table(segments: Sequence[Segment]) -> Floats:
    return np.array(segments, dtype=float).reshape(-1, len(Segment._fields))


def _refuse_absurd(section: str, names: Sequence[str], table: Floats) -> None:
    absurd = (table.max(axis=1) > _ABSURD) | (table[:, 0] < 1 / _ABSURD)
    if absurd.any():
        cause = "its size or its air flow is too far out of scale to calculate with"
        raise InputError(*(Problem((section, names[row]), cause) for row in np.flatnonzero(absurd).tolist()))


def is_picked_up(speed: Numbers, pickup: Numbers) -> NDArray[np.bool_]:
    """Whether air of a known speed keeps embers aloft."""
    return np.greater(speed, 0) & reaches(np.asarray(speed), pickup)


def pass_fractions(segments: Floats, settling: Numbers, pickup: Numbers, *, rooms: bool) -> Floats:
    """The leak path factor of each segment (a row) for each ember (a column)."""
    flow, _, _, floor_area, speed, mixing = segments.T[:, :, None]
    if rooms:
        factors = physics.room_factor(settling, floor_area, flow, mixing)
    else:
        factors = physics.duct_factor(settling, floor_area, flow)
    return np.maximum(factors, is_picked_up(speed, pickup), out=factors)


def backwards(links: Iterable[Link]) -> nx.MultiDiGraph[str]:
    """These links, each turned against its flow."""
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    for link in links:
        graph.add_edge(link.target, link.source, link.id, link=link)
    return graph


def upstream(ends: list[str], against_flow: nx.MultiDiGraph[str]) -> list[Link]:
    """The links from which air can get to one of these nodes, nearest first."""
    import networkx as nx

    ancestors = chain.from_iterable(
        nx.bfs_layers(against_flow, [end for end in dict.fromkeys(ends) if end in against_flow])
    )
    return [edge["link"] for *_, edge in against_flow.edges(list(ancestors), data=True)]
