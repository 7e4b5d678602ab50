"""A document to a `Facility`: the core's keys, and each plugin's tables beside them."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar, get_args

from attrs import evolve

from hazgraph._hooks.contract import LEAKS, TOP_LEVEL_KEYS
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.cases import Candidate, Case
from hazgraph._model.contents import SubstanceEntry
from hazgraph._model.doubts import Acceptance
from hazgraph._model.elements import Link, LinkKind, Node, NodeKind, Site
from hazgraph._model.errors import InputError, Problem, blamed_on, refuse, unknown
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import KeyPath, leaves, value_at
from hazgraph._model.source import Source
from hazgraph._model.version import FORMAT
from hazgraph._reading.limits import MOST_ENTRIES
from hazgraph._reading.lookup import PROCEDURES
from hazgraph._reading.quantities import caveat, describe
from hazgraph._reading.shapes import Text, fields_of
from hazgraph._reading.structure import record, structure
from hazgraph._reading.values import reading

T = TypeVar("T")
E = TypeVar("E", Node, Link)

BASE_CASE = "base"
_MOST_CAVEATS = 20


def assemble(source: Source, like: Facility | None = None) -> Facility:
    """Read a whole document. An entry that is the very object that `like` was read from is not read again."""
    with source.locating():
        return _Assembly(source, like).facility()


class _Assembly:
    def __init__(self, source: Source, like: Facility | None) -> None:
        self.source = source
        self.document = source.document
        self.plugins = plugins_of(source)
        self.like = like
        self.problems: list[Problem] = []
        self.two_faced: set[str] = set()

    def facility(self) -> Facility:
        document = self.document
        _check_format(document)
        self.refuse_broken(document)
        known = (*TOP_LEVEL_KEYS, *self.plugins.names)
        self.problems += [Problem((key,), _unknown_table(key, known)) for key in document if key not in known]
        with reading(document, None, self.two_faced):
            site = self.attempt(("site",), record, document.get("site", {}), Site) or Site()
        if self.like and site != self.like.site:
            self.like = None  # gauge pressures and standard flows depend on the site
        with reading(document, site, self.two_faced):
            name, _ = (
                self.attempt((key,), structure, document.get(key, ""), Text()) for key in ("name", "description")
            )
            facility = Facility(
                name=name or "",
                procedures=self.attempt(("procedures",), structure, document.get("procedures", []), PROCEDURES) or (),
                site=site,
                settings=self.settings(),
                nodes=self.section("nodes", partial(self.element, Node, "nodes")),
                links=self.section("links", partial(self.element, Link, "links")),
                measures=self.section("measures", self.candidate),
                cases=self.section("cases", lambda _, raw: record(raw, Case)),
                accepted=self.section("accepted", lambda _, raw: record(raw, Acceptance)),
                substances=self.section("substances", lambda _, raw: record(raw, SubstanceEntry)),
                source=self.with_caveats(),
            )
        if BASE_CASE in facility.cases:
            self.problems.append(Problem(("cases", BASE_CASE), "this name stands for the facility with no case"))
        refuse(self.problems)
        return facility

    def with_caveats(self) -> Source:
        """One warning for each such text, at the first place where it stands."""
        if not self.two_faced:
            return self.source
        typed = ((each, path) for path, each in leaves(self.document) if isinstance(each, str))
        places = {each: path for each, path in reversed(list(typed)) if each in self.two_faced}
        found = [str(self.source.locate(Problem(path, caveat(each)))) for each, path in sorted(places.items())]
        more = [f"{len(found) - _MOST_CAVEATS} more quantities have such units."] * (len(found) > _MOST_CAVEATS)
        return evolve(
            self.source, warnings=tuple(dict.fromkeys((*self.source.warnings, *found[:_MOST_CAVEATS], *more)))
        )

    def attempt(self, path: KeyPath, read: Callable[..., T], *arguments: Any) -> T | None:
        try:
            return read(*arguments)
        except InputError as error:
            self.problems += [Problem((*path, *each.path), each.cause) for each in error.problems]
            return None

    def refuse_broken(self, names: Iterable[str]) -> None:
        for name, error in self.plugins.broken.items():
            if name in names:
                raise error

    def unchanged(self, *path: str) -> bool:
        return bool(self.like and value_at(source_of(self.like).document, path) is value_at(self.document, path))

    def settings(self) -> Mapping[type, Any]:
        tables: dict[type, Any] = {}
        for name, plugin in self.plugins.loaded.items():
            cls = plugin.declared.settings
            if name not in self.document:
                continue
            if cls is None:
                self.problems.append(Problem((name,), f"plugin {name!r} has no top-level settings"))
            elif self.like and self.unchanged(name):
                tables[cls] = self.like.settings(cls)
            else:
                tables[cls] = self.attempt((name,), _plugin_record, name, self.document[name], cls)
        return FrozenDict(tables)

    def section(self, section: str, read: Callable[[str, Any], T | None]) -> Mapping[str, T]:
        earlier: Mapping[str, T] = getattr(self.like, section, {})
        if self.unchanged(section):
            return earlier
        table = self.document.get(section, {})
        if not isinstance(table, dict):
            self.problems.append(Problem((section,), f"expected a table by id, found {describe(table)}"))
            return {}
        if len(table) > MOST_ENTRIES:
            raise InputError(Problem((section,), f"has {len(table)} entries, and the limit is {MOST_ENTRIES}"))
        typed_earlier = source_of(self.like).document.get(section, {}) if self.like else {}
        entries: dict[str, T] = {}
        for key in sorted(table):
            if not key.strip():
                self.problems.append(Problem((section, key), "an id cannot be blank"))
            elif not isinstance(table[key], dict):
                self.problems.append(Problem((section, key), f"expected a table, found {describe(table[key])}"))
            elif typed_earlier.get(key) is table[key]:
                entries[key] = earlier[key]
            elif entry := self.attempt((section, key), read, key, table[key]):
                entries[key] = entry
        return FrozenDict(entries)

    def element(self, cls: type[E], section: str, key: str, raw: dict[str, Any]) -> E | None:
        self.refuse_broken(raw)
        loaded = self.plugins.loaded
        element = self.attempt((section, key), record, raw, cls, loaded)
        kind = raw.get("kind")
        tables = {}
        for name in sorted(raw.keys() & loaded.keys() - {LEAKS}):
            path = (section, key, name)
            classes = getattr(loaded[name].declared, section)
            if isinstance(kind, str) and kind in classes:
                tables[classes[kind]] = self.attempt(path, _plugin_record, name, raw[name], classes[kind])
            elif kind in get_args(NodeKind if cls is Node else LinkKind):
                kinds = f"only {section} of kind {' or '.join(classes)} take one" if classes else f"{section} take none"
                self.problems.append(Problem(path, f"a {kind} cannot have a table for {name!r}: {kinds}"))
        if element:  # nothing has seen it yet, and a copy of each would slow a large site
            object.__setattr__(element, "id", key)
            object.__setattr__(element, "tables", FrozenDict(tables))
        return element

    def candidate(self, key: str, raw: dict[str, Any]) -> Candidate | None:
        types = self.plugins.measures
        name = raw.get("type")
        if not isinstance(name, str):
            raise InputError(Problem(("type",), f"missing: choose from {', '.join(types)}"))
        owner = name.partition(".")[0]
        self.refuse_broken([owner])
        if name not in types:
            raise InputError(Problem(("type",), unknown("measure type", name, types)))
        measure = self.attempt(("measures", key), _plugin_record, owner, raw, types[name], fields_of(Candidate))
        candidate = record(raw, Candidate, raw)
        return measure and evolve(candidate, measure=measure)


def _plugin_record(plugin: str, raw: Any, cls: type[T], other_keys: Iterable[str] = ()) -> T:
    with blamed_on(plugin, f"its input class {cls.__name__}"):
        return record(raw, cls, other_keys)


def _unknown_table(key: str, known: Iterable[str]) -> str:
    return f"{unknown('key', key, known)} (a plugin's table needs that plugin to be installed)"


def _check_format(document: Mapping[str, Any]) -> None:
    found = document.get("format")
    if type(found) is int and found > FORMAT:
        cause = f"format {found} is newer than this hazgraph reads ({FORMAT}): upgrade hazgraph"
    elif found is None:
        cause = f"missing: a facility starts with `format = {FORMAT}`"
    elif type(found) is not int or found != FORMAT:
        cause = f"must be {FORMAT}, not {describe(found)}"
    else:
        return
    raise InputError(Problem(("format",), cause))
