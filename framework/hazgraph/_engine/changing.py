"""A facility with some of its plugins' tables changed, and which of those changes lie near a finding."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.elements import Link, Node
from hazgraph._model.errors import PluginError, blamed_on
from hazgraph._model.facility import Facility
from hazgraph._model.findings import Finding

_MOST_TRACED = 10_000  # changes times nodes and links, up to which each change gets a run of its own
_MOST_GUESSED = 3  # changes that are named where none lies near the finding


class Change(NamedTuple):
    plugin: str
    name: str
    at: Node | Link
    apply: Callable[[Any], object]
    of_settings: bool = False


def changed(facility: Facility, changes: Iterable[Change]) -> Facility:
    plugins = plugins_of(facility)
    elements: dict[tuple[type, str], Node | Link] = {}
    for change in changes:
        place, plugin = (type(change.at), change.at.id), plugins.named(change.plugin)
        if change.of_settings and plugin.declared.settings:
            with blamed_on(plugin.name, change.name):
                facility = facility.replace(change.apply(facility.settings(plugin.declared.settings)))
            continue
        section = facility.links if isinstance(change.at, Link) else facility.nodes
        element = elements.get(place) or section.get(change.at.id, change.at)
        tables = plugin.declared.links if isinstance(element, Link) else plugin.declared.nodes
        with blamed_on(plugin.name, change.name):
            cls = tables.get(element.kind, type(element))
            table = change.apply(element if isinstance(element, cls) else element.table(cls))
        if not isinstance(table, cls):
            raise PluginError(plugin.name, f"gave a {type(table).__name__} from {change.name}, not a {cls.__name__}")
        elements[place] = table if isinstance(table, Node | Link) else element.with_table(table)
    return facility.replace(*elements.values())


def can_try_singly(facility: Facility, count: int) -> bool:
    return count * (len(facility.nodes) + len(facility.links)) <= _MOST_TRACED


def ends(element: Node | Link) -> tuple[str, ...]:
    return (element.id, element.source, element.target) if isinstance(element, Link) else (element.id,)


class _Placed(Protocol):
    @property
    def at(self) -> Node | Link: ...


P = TypeVar("P", bound=_Placed)


class Nearby(Generic[P]):
    """Some changes by their place. Where they share one run, those nearest to a finding are named for it."""

    def __init__(self, facility: Facility, changes: Sequence[P]) -> None:
        self._facility = facility
        self._changes = changes
        self._by_place: dict[str, list[P]] = {}
        for change in changes:
            for place in ends(change.at):
                self._by_place.setdefault(place, []).append(change)

    def at(self, place: str) -> Sequence[P]:
        return self._by_place.get(place, ())

    def of(self, finding: Finding) -> Sequence[P]:
        own = [finding.subject, finding.origin or "", *(cause.at for cause in finding.causes)]
        if found := self._at_any([*own, *finding.route]):
            return found
        links = (*self._facility.links_from(finding.subject), *self._facility.links_to(finding.subject))
        return self._at_any([end for link in links for end in ends(link)]) or self._changes[:_MOST_GUESSED]

    def _at_any(self, places: Iterable[str]) -> list[P]:
        return list({id(each): each for place in places for each in self.at(place)}.values())
