"""The facility: an immutable graph of nodes and links, with its settings, measures and cases."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from attrs import evolve, field, fields, frozen

from hazgraph._model.cases import Candidate, Case
from hazgraph._model.contents import SubstanceEntry
from hazgraph._model.doubts import Acceptance
from hazgraph._model.elements import Link, Node, Site
from hazgraph._model.errors import InputError, Problem, refuse
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import value_at
from hazgraph._model.showing import Shown
from hazgraph._model.source import Source
from hazgraph._model.stocks import Filling, Stock, entry_problems, substance_named
from hazgraph.substances import Substance

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T")


@frozen(kw_only=True, repr=False)
class Facility(Shown):
    """A checked facility, made by `load`, `build` or `from_networkx`. Mappings are in the order of their ids."""

    name: str
    site: Site
    nodes: Mapping[str, Node]
    links: Mapping[str, Link]
    measures: Mapping[str, Candidate]
    cases: Mapping[str, Case]
    accepted: Mapping[str, Acceptance] = FrozenDict()
    substances: Mapping[str, SubstanceEntry] = FrozenDict()
    procedures: tuple[str, ...] = ()
    applied: tuple[str, ...] = ()  # the measures that are in place
    _settings: Mapping[type, Any]
    _source: Source = field(eq=False)
    _edited: bool = field(default=False, eq=False)
    _derived: dict[Any, Any] = field(factory=dict, init=False, eq=False)

    def __repr__(self) -> str:
        return f"<Facility {self.name!r}: {len(self.nodes)} nodes, {len(self.links)} links>"

    def __reduce__(self) -> tuple[Any, ...]:
        # What was derived stays behind. The source goes first, since a plugin file in it defines the tables' classes.
        stated = {str(each.alias): getattr(self, each.name) for each in fields(Facility) if each.init}
        return partial(Facility, **{"source": self._source, **stated}), ()

    @property
    def graph(self) -> nx.MultiDiGraph[str]:
        """A frozen graph. Nodes hold `kind` and `node`. Edges are keyed by link id and hold `kind` and `link`."""
        return self.derived(_graph)

    def settings(self, cls: type[T]) -> T:
        """A plugin's top-level table, or its defaults where the file has none."""
        found: T | None = self._settings.get(cls)
        return cls() if found is None else found

    def nodes_with(self, cls: type[T]) -> list[tuple[Node, T]]:
        """The nodes that hold a table of this class, each with its table."""
        return [(node, node.tables[cls]) for node in self.nodes.values() if cls in node.tables]

    def links_with(self, cls: type[T]) -> list[tuple[Link, T]]:
        """The links that hold a table of this class, each with its table."""
        return [(link, link.tables[cls]) for link in self.links.values() if cls in link.tables]

    def links_from(self, node: str) -> tuple[Link, ...]:
        """The links that leave a node."""
        return self.derived(_adjacency)[0].get(node, ())

    def links_to(self, node: str) -> tuple[Link, ...]:
        """The links that enter a node."""
        return self.derived(_adjacency)[1].get(node, ())

    def name_of(self, element: str) -> str:
        """What to call a node or a link before a reader: its `name`, or else its id in words."""
        return self.derived(_names).get(element) or element.replace("_", " ")

    def containers(self, node: str) -> list[Node]:
        """The rooms and buildings around a node, innermost first."""
        found: dict[str, Node] = {}
        while (outer := self.nodes[node].inside) and outer not in found:
            found[outer] = self.nodes[node := outer]
        return list(found.values())

    def room_of(self, node: str) -> Node | None:
        """The node itself if it is a room, else the innermost room around it."""
        return next((each for each in (self.nodes[node], *self.containers(node)) if each.kind == "room"), None)

    def position(self, node: str) -> tuple[float, float, float] | None:
        """x, y and z of a node, or of the innermost container that has a position."""
        for each in (self.nodes[node], *self.containers(node)):
            if each.position:
                x, y, z = (*each.position, 0.0)[:3]
                return x, y, z
        return None

    @property
    def peopled(self) -> list[Node]:
        """The places where anyone is."""
        return [node for node in self.nodes.values() if node.people]

    def people_at(self, node: str) -> Node | None:
        """The node itself or the innermost one around it that states `people`, unless that states none."""
        place = next((each for each in (self.nodes[node], *self.containers(node)) if each.people is not None), None)
        return place if place and place.people else None

    def substance(self, name: str) -> Substance:
        """A substance by any of its names, with the file's changes. Raises InputError if there is none."""
        try:
            return substance_named(name, self.substances)
        except ValueError as error:
            raise InputError(str(error)) from None

    @property
    def stocks(self) -> Mapping[str, Stock]:
        """The state and the amount of each unit's `contents`, by node."""
        return self.derived(_stocks)

    def is_stated(self, *path: str) -> bool:
        """Whether the input gives this key. A default that is used in its place belongs in the assumptions."""
        return value_at(self._source.document, path) is not None

    def derived(self, compute: Callable[[Facility], T]) -> T:
        """`compute(self)`, worked out once for this facility. Pass a module-level function."""
        if compute not in self._derived:
            self._derived[compute] = compute(self)
        result: T = self._derived[compute]
        return result

    def replace(self, *items: object) -> Facility:
        """A copy with these nodes, links or plugin settings added, or put in place of their namesakes."""
        nodes = {item.id: item for item in items if isinstance(item, Node)}
        links = {item.id: item for item in items if isinstance(item, Link)}
        settings = {type(item): item for item in items if not isinstance(item, Node | Link | Site)}
        return evolve(
            self,
            site=next((item for item in items if isinstance(item, Site)), self.site),
            nodes=_merged(self.nodes, nodes),
            links=_merged(self.links, links),
            settings=FrozenDict({**self._settings, **settings}),
            edited=True,
        )


def source_of(facility: Facility) -> Source:
    """The input that a facility was read from. With `is_edited`, it is the core's one way behind the public names."""
    return facility._source  # noqa: SLF001


def is_edited(facility: Facility) -> bool:
    """Whether it was changed in code, and so no longer follows from its source and its measures."""
    return facility._edited  # noqa: SLF001


def _merged(old: Mapping[str, T], new: Mapping[str, T]) -> Mapping[str, T]:
    if not new:
        return old
    merged = {**old, **new}
    return FrozenDict(merged if len(merged) == len(old) else sorted(merged.items()))


def _stocks(facility: Facility) -> Mapping[str, Stock]:
    refuse(entry_problems(facility.substances))
    found = {}
    problems: list[Problem] = []
    for node in facility.nodes.values():
        if node.contents:
            floor = facility.nodes[node.inside].floor_area if node.inside else None
            try:
                substance = substance_named(node.contents.substance, facility.substances)
                found[node.id] = Filling(node, node.contents, substance, facility.site, floor).stock()
            except InputError as error:
                problems += [Problem(("nodes", node.id, *each.path), each.cause) for each in error.problems]
            except ValueError as error:
                problems.append(Problem(("nodes", node.id, "contents", "substance"), str(error)))
            except ArithmeticError:
                problems.append(Problem(("nodes", node.id, "contents"), "its numbers are too extreme to compute"))
    refuse(problems)
    return FrozenDict(found)


def _names(facility: Facility) -> dict[str, str]:
    """Where two would read alike, their ids tell them apart."""
    elements = (*facility.links.values(), *facility.nodes.values())
    names = {each.id: each.name.strip() or each.id.replace("_", " ") for each in elements}
    counts = Counter(name.casefold() for name in names.values())
    return {at: name if counts[name.casefold()] == 1 or name == at else f"{name} ({at})" for at, name in names.items()}


def _adjacency(facility: Facility) -> list[dict[str, tuple[Link, ...]]]:
    leaving: dict[str, list[Link]] = {}
    entering: dict[str, list[Link]] = {}
    for link in facility.links.values():
        leaving.setdefault(link.source, []).append(link)
        entering.setdefault(link.target, []).append(link)
    return [{node: tuple(links) for node, links in side.items()} for side in (leaving, entering)]


def _graph(facility: Facility) -> nx.MultiDiGraph[str]:
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(name=facility.name)
    for node in facility.nodes.values():
        graph.add_node(node.id, kind=node.kind, node=node)
    for link in facility.links.values():
        graph.add_edge(link.source, link.target, key=link.id, kind=link.kind, link=link)
    nx.freeze(graph)
    return graph
