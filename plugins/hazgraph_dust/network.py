"""Where flames can go: the links between dust units, through junctions, and into dusty rooms."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from hazgraph.graph import Bounds, Spread
from hazgraph.plugin import Facility, Link
from hazgraph_dust.inputs import DustLink, DustUnit, DustyRoom, Safeguard
from hazgraph_dust.physics import any_of

_PLAIN_LINK = DustLink()
_ELSEWHERE = ""  # no node has a blank id
_MOST_JUNCTION_LINKS = 20  # keeps the cost for each origin constant, and `Spread` exact


class Passage(NamedTuple):
    """A link as a flame sees it from one end."""

    to: str
    probability: float
    link: str
    assumed: bool  # it states no `propagation`


def left_by(safeguard: Safeguard | None) -> float:
    """The probability that the outcome which a safeguard prevents still happens."""
    return 1.0 if safeguard is None else safeguard.failure_probability


class Network:
    """The flame paths of a facility. A dusty room takes flames in, and passes none on."""

    def __init__(self, facility: Facility) -> None:
        self.units = {node.id: unit for node, unit in facility.nodes_with(DustUnit)}
        self.rooms = {node.id: room for node, room in facility.nodes_with(DustyRoom)}
        self._facility = facility
        self.junctions: set[str] = set()  # of all ductwork that joins a dust unit to another, or to a dusty room
        self.open_ends: dict[str, str] = {}  # nodes with no `dust` table that a flame can get to, each with a link
        self.swept_ends: dict[str, str] = {}  # dusty rooms whose housekeeping alone holds back a link's flame
        for ductwork, ends in self._ductwork(facility) if self.units else ():
            dusty = [end for end in ends if end in self.units or end in self.rooms]
            if any(end in self.units for end in dusty):
                self.junctions.update(ductwork if len(dusty) > 1 else ())
                self.open_ends |= {end: link for end, link in ends.items() if end not in dusty}
        self.passages: dict[str, list[Passage]] = {name: [] for name in (*self.units, *sorted(self.junctions))}
        for link in facility.links.values() if self.units else ():
            self._add(link)
        self.groups = _connected(facility, self.passages, (each.link for each in self._all() if each.probability))
        self.group_of = {name: index for index, group in enumerate(self.groups) for name in group}

    def _ductwork(self, facility: Facility) -> Iterator[tuple[list[str], dict[str, str]]]:
        """Each group of joined junctions, and the other nodes at its ends, each with a link that leads there."""
        junctions = {node.id for node in facility.nodes.values() if node.kind == "junction"}
        for group in _connected(facility, junctions, facility.links) if junctions else ():
            links = (link for name in group for link in (*facility.links_from(name), *facility.links_to(name)))
            yield group, {end: link.id for link in links for end in (link.source, link.target) if end not in junctions}

    def _add(self, link: Link) -> None:
        table = link.table(DustLink) or _PLAIN_LINK
        assumed = table.propagation is None
        probability = (1.0 if table.propagation is None else table.propagation) * left_by(table.isolation)
        for near, far in ((link.source, link.target), (link.target, link.source)):
            if near in self.passages and (far in self.passages or far in self.rooms):
                swept = left_by(self.rooms[far].housekeeping) if far in self.rooms else 1.0
                self.passages[near].append(Passage(far, probability * swept, link.id, assumed))
                if probability and swept < 1:
                    self.swept_ends.setdefault(far, link.id)
            elif near in self.units:
                self.open_ends.setdefault(far, link.id)

    def _all(self) -> Iterator[Passage]:
        return chain.from_iterable(self.passages.values())

    @cached_property
    def without_origin(self) -> set[str]:
        """The units and junctions that no link joins to an origin, not even an isolated one."""
        lines = _connected(self._facility, self.passages, (each.link for each in self._all()))
        origins = {name for name, unit in self.units.items() if unit.is_origin}
        return {name for line in lines if origins.isdisjoint(line) for name in line}

    def spread(self) -> Spread[str]:
        """Reach between units. Rooms stay out of it: a room around a line would close a loop at every unit."""
        links = (
            (name, each.to, each.probability)
            for name, out in self.passages.items()
            for each in out
            if name < each.to and each.to in self.passages and each.probability > 0
        )
        return Spread(links, both_ways=True)

    def escape(self, origin: str) -> Bounds:
        """The probability that a flame from the origin gets along its links to any other unit or to a dusty room."""
        out = self.passages[origin]
        direct = any_of(each.probability for each in out if each.to not in self.junctions)
        if not any(each.to in self.junctions for each in out):
            return Bounds(direct, direct)
        lower, upper = self._escape_by_junctions(origin)
        return Bounds(any_of((direct, lower)), any_of((direct, upper)))

    def _escape_by_junctions(self, origin: str) -> Bounds:
        """All other units count as one target. The upper bound adds the junctions that are left unexplored."""
        links: list[tuple[str, str, float]] = []
        queue, done = [origin], set()
        unexplored = []
        for name in queue:
            onward = self.passages[name]
            for each in onward:
                if each.probability == 0 or each.to in done or (name == origin and each.to not in self.junctions):
                    continue
                if name != origin and len(links) >= _MOST_JUNCTION_LINKS:
                    unexplored.append(name)
                    break
                links.append((name, each.to if each.to in self.junctions else _ELSEWHERE, each.probability))
                if each.to in self.junctions and each.to not in queue:
                    queue.append(each.to)
            done.add(name)

        def reach(graph: list[tuple[str, str, float]]) -> Bounds:
            return Spread(graph, both_ways=True).reach(origin).get(_ELSEWHERE, Bounds(0.0, 0.0))

        known = reach(links)
        if not unexplored:
            return known
        return Bounds(known.lower, reach([*links, *((name, _ELSEWHERE, 1.0) for name in unexplored)]).upper)


def _connected(facility: Facility, nodes: Iterable[str], links: Iterable[str]) -> list[list[str]]:
    """The groups into which these links of the facility join these nodes, whichever way they point."""
    import networkx as nx

    graph: nx.Graph[str] = nx.empty_graph(nodes)
    ends = ((link.source, link.target) for link in map(facility.links.__getitem__, links))
    graph.add_edges_from(pair for pair in ends if pair[0] in graph and pair[1] in graph)
    return sorted(map(sorted, nx.connected_components(graph)))
