"""The links as embers ride them: turned along the air, in each state of the fans and the doors."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, islice
from typing import NamedTuple

from attrs import evolve

from hazgraph.air import Air, Flows, Setting
from hazgraph.plugin import Facility, Link
from hazgraph_embers import data
from hazgraph_embers.inputs import Barriers

BACK = " (back)"  # ends the id of the second way through a link that carries air both ways

_MOST_STATES = 64  # of the fans of one system
_MOST_WORK = 100_000  # states times links, which holds a large system to fewer
_STILL = 1e-7  # m³/s, below which a solved flow is the solver's noise


class State(NamedTuple):
    """`turn` counts the states of each system's fans, from the normal one. All systems take their turns together."""

    turn: int = 0
    setting: Setting = Setting()


class System(NamedTuple):
    """Nodes that air joins indoors. Each of `turns` holds the fans that do not do what they normally do."""

    links: list[Link]
    turns: list[tuple[str, ...]]
    is_whole: bool = True  # whether the turns are all that there can be
    is_solved: bool = False


_STEADY = System([], [()])


class Systems:
    """Get it with `facility.derived(Systems)`."""

    def __init__(self, facility: Facility) -> None:
        self._facility = facility
        self._air = air = facility.derived(Air)
        self._settings = air.settings(data.HOT_GAS - facility.site.temperature)
        self._nested = {node.id: node.inside for node in facility.nodes.values() if node.kind == "room" and node.inside}
        self._systems: list[System] = []
        self._by_node: dict[str, System] = {}
        for nodes in self._joined() if air.solved or air.drivers else ():
            self._systems.append(system := self._system(nodes))
            self._by_node |= dict.fromkeys(nodes, system)
        self._guessed = {link for system in self._systems for link in self._guesses(system)}

    def of(self, node: str) -> System:
        return self._by_node.get(node, _STEADY)

    def states(self, node: str) -> list[State]:
        """Those in which a fire here is judged. The first is the normal one."""
        system = self.of(node)
        settings = self._settings if system.is_solved else self._settings[:1]
        return [State(turn, setting) for turn in range(len(system.turns)) for setting in settings]

    def in_words(self, node: str, state: State) -> str:
        system, fans = self.of(node), self._air.fans
        changes = [f"{name} {'stopped' if fans[name].runs else 'running'}" for name in system.turns[state.turn]]
        usual = ["the fans as usual"] * bool(system.turns[1:])
        changes = changes if len(changes) <= 6 else [f"{len(changes)} fans stopped or started"]
        return ", ".join([*(changes or usual), *[state.setting.words] * bool(system.is_solved and state.setting.words)])

    def has_outage(self, node: str) -> bool:
        drivers = (self._air.drivers.get(link.id) for link in self.of(node).links)
        return any(self._air.fans[name].device.out_of_service for name in drivers if name)

    def assumptions(self, node: str) -> Iterable[str]:
        return self._air.assumptions([node]) if self.of(node).is_solved else ()

    def links(self, state: State) -> list[Link]:
        """Those of the systems that have this state. A flow that is not known is None."""
        air, is_first = self._air, state.setting == self._settings[0]
        systems = [each for each in self._systems if state.turn < len(each.turns) and (is_first or each.is_solved)]
        links = [link for system in systems for link in system.links]
        if is_first and not state.turn:
            links = list(self._facility.links.values())
        if systems:
            changed = [name for system in systems for name in system.turns[state.turn]]
            started = {name for name in changed if not air.fans[name].runs}
            flows = air.flows(set(changed) - started, state.setting, started)
            links = [way for link in links for way in self._ways(link, flows)]
        return [*links, *self._through_walls(links)] if self._nested else links

    def _joined(self) -> list[set[str]]:
        import networkx as nx

        facility = self._facility
        graph: nx.Graph[str] = nx.Graph((link.source, link.target) for link in facility.links.values())
        graph.add_edges_from(self._nested.items())
        graph.remove_nodes_from([node for node in graph if facility.nodes[node].kind == "outdoors"])
        return list(nx.connected_components(graph))

    def _system(self, nodes: set[str]) -> System:
        facility, air = self._facility, self._air
        ends = (link for node in nodes for link in (*facility.links_from(node), *facility.links_to(node)))
        links = [facility.links[name] for name in sorted({link.id for link in ends})]
        of_links = {air.drivers[link.id] for link in links if link.id in air.drivers}
        of_rooms = {fan.name for node in nodes if node in air.groups for fan in air.fans_at(node)}
        fans = sorted(name for name in of_links | of_rooms if not air.fans[name].device.out_of_service)
        running = tuple(name for name in fans if air.fans[name].runs)
        most = max(2, min(_MOST_STATES, _MOST_WORK // max(1, len(links))))
        turns = list(dict.fromkeys(chain([(), running], islice(_subsets(fans), most))))[:most]
        return System(links, turns, len(turns) == 2 ** len(fans), not air.groups.keys().isdisjoint(nodes))

    def _guesses(self, system: System) -> list[str]:
        """With no fan to drive it and no way outdoors, a duct with no `flow` is more likely forgotten than solved."""
        air = self._air
        ducts = [link for link in system.links if link.kind == "duct" and link.id in air.solved and not link.is_shut]
        if not ducts or system.turns[1:]:
            return []
        flows = air.flows(setting=self._settings[0]).links
        return [link.id for link in ducts if link.source in air.sealed_nodes or max(flows[link.id]) < _STILL]

    def _ways(self, link: Link, flows: Flows) -> Iterator[Link]:
        if link.id in self._guessed or not (link.id in self._air.solved or link.id in self._air.drivers):
            yield link
            return
        site = self._facility.site.temperature
        there, back = (
            flow * (self._facility.nodes[end].temperature or site) / site if flow > _STILL else 0.0
            for flow, end in zip(flows.links.get(link.id, (0.0, 0.0)), (link.source, link.target), strict=True)
        )
        if there or not back:
            yield carrying(link, there)
        if back:
            yield _turned(carrying(link, back), link.id + BACK if there else link.id)

    def _through_walls(self, links: Sequence[Link]) -> Iterator[Link]:
        """A room inside another takes from that one what its links do not bring, and gives it the surplus."""
        gains = dict.fromkeys(self._nested, 0.0)
        for link in links:
            for end, sign in ((link.source, -1), (link.target, 1)):
                if end in gains:
                    gains[end] += sign * (link.flow or 0.0)
        for room in sorted(gains, key=self._depth, reverse=True):
            if abs(gain := gains[room]) > _STILL:
                around = self._nested[room]
                source, target = (room, around) if gain > 0 else (around, room)
                yield Link(id=f"the walls of {room}", kind="opening", source=source, target=target, flow=abs(gain))
                if around in gains:
                    gains[around] += gain

    def _depth(self, room: str) -> int:
        return 1 + self._depth(self._nested[room]) if room in self._nested else 0


def _subsets(fans: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """None and all, one and all but one, and so inwards."""
    for size in sorted(range(len(fans) + 1), key=lambda size: min(size, len(fans) - size)):
        yield from combinations(fans, size)


def carrying(link: Link, flow: float) -> Link:
    """The link with this flow typed. Of several side by side, it has the section of them all."""
    section = link.cross_section and link.cross_section * link.count
    width = (link.diameter or link.width or 0.0) * link.count
    return Link(
        id=link.id,
        kind=link.kind,
        source=link.source,
        target=link.target,
        flow=flow,
        length=link.length,
        width=width or None,
        area=section,
        tables=link.tables,
    )


def _turned(link: Link, name: str) -> Link:
    """A screen with no `distance` stays at the end that earns no credit."""
    turned = evolve(link, id=name, source=link.target, target=link.source)
    if not (table := link.table(Barriers)) or not (length := link.length):
        return turned
    flipped = {
        key: tuple(
            each if each.distance is None else evolve(each, distance=max(0.0, length - each.distance))
            for each in getattr(table, key)
        )
        for key in ("screens", "arrestors")
    }
    return turned.with_table(Barriers(**flipped))
