"""What measures can do to each plugin's findings. The optimiser's proof rests on this."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from attrs import evolve

from hazgraph._engine.judging import Run
from hazgraph._engine.models import read_by, rounds
from hazgraph._engine.rereading import worse_readings
from hazgraph._engine.validation import validate
from hazgraph._engine.variants import apply_measure, with_measures, with_requirements
from hazgraph._hooks.declarations import Plugin
from hazgraph._hooks.discovery import holdings, plugins_of, with_tables
from hazgraph._model.elements import Element, Node
from hazgraph._model.errors import InputError, blamed_on
from hazgraph._model.events import Effect, Event
from hazgraph._model.facility import Facility
from hazgraph._model.findings import SITE
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.releases import SHARED_EFFECTS
from hazgraph.air import Air


class _Change(NamedTuple):
    """What a measure changes. `classes` are those of the tables, or None if a core attribute changes too."""

    classes: set[type] | None
    elements: Sequence[Element] | None  # None if settings change, or anything is added


class Influence:
    """Of some measures on a facility that has none. `run` is an assessment of it, with or without measures."""

    def __init__(self, base: Facility, measures: Sequence[str], run: Run) -> None:
        self._base, self._run = base, run
        self._loaded = plugins_of(base).loaded
        self._changes = {name: _change(base, name) for name in measures}

    def scope(self, plugin: str) -> set[str]:
        """The measures that change its tables, those of a plugin upstream, or a core attribute."""
        upstream = self._upstream.get(plugin, self._loaded)
        return {name for name, touched in self._touched.items() if not touched.isdisjoint(upstream)}

    def harmless(self, plugin: str, subject: str) -> set[str]:
        """The measures that cannot make its verdict on this subject worse.

        A measure's word holds for its own plugin and for the bundled ones, since it knows no others.
        """
        strangers = self._strangers(plugin)
        return {
            name
            for name, harmed in self._harmed.items()
            if harmed is not None and subject not in harmed and strangers <= {self._owner(name)}
        }

    def can_empty(self, plugin: str) -> bool:
        """Whether its verdicts are known to be no worse for a unit that holds nothing."""
        return not self._strangers(plugin)

    @cached_property
    def units(self) -> dict[str, set[str]]:
        """The units that act on others only by their events, each with the measures that change nothing else."""
        base, found = self._base, dict[str, set[str]]()
        for name, (_, elements) in self._changes.items():
            if elements and len(elements) == 1 and isinstance(node := elements[0], Node) and node.kind == "unit":
                links = (*base.links_from(node.id), *base.links_to(node.id))
                is_joined = any(link.kind != "pipe" or link.flow or link.tables for link in links)
                if not is_joined and all(leak.cause is None for leak in node.leaks.values()):
                    found.setdefault(node.id, set()).add(name)
        found = {at: names for at, names in found.items() if self._is_gone([at])}
        return found if found and self._is_gone(found) else {}

    def _is_gone(self, units: Collection[str]) -> bool:
        """Whether no other node's table says that they hold something, and no doubt comes of emptying them."""
        try:
            without = emptied(self._base, units)
            validate(without)
            return holdings(without).keys().isdisjoint(units) and _doubts(without) <= self._base.derived(_doubts)
        except InputError:
            return False

    def _owner(self, measure: str) -> str:
        return self._base.measures[measure].type.partition(".")[0]

    def _strangers(self, plugin: str) -> set[str]:
        """Those that bear on its findings here, and are not bundled."""
        upstream = self._upstream.get(plugin, self._loaded)
        return {name for name in upstream if not self._loaded[name].is_bundled and name in self._active} | (
            set() if plugin in self._loaded and self._loaded[plugin].is_bundled else {plugin}
        )

    @cached_property
    def _active(self) -> set[str]:
        found = self._run.propagation
        acting = (*found.effects, *(plugin for *_, plugin in found.escalations))
        return {*acting, *with_tables(self._base), *map(self._owner, self._changes)}

    @cached_property
    def _upstream(self) -> dict[str, set[str]]:
        plugins, found = {name: each.declared for name, each in self._loaded.items()}, {}
        for name, plugin in plugins.items():
            # An effect goes no further than the criterion that follows it.
            upstream = [name, *(other for other in plugins if other != name and _shows(plugins[other], plugin))]
            for each in upstream:
                upstream += [
                    other for other in plugins if other not in upstream and _feeds(plugins[other], plugins[each], Event)
                ]
            found[name] = set(upstream)
        for name in (each for due in rounds(self._base) for each in due):
            found[name].update(*(found[other] for other in read_by(self._base, self._loaded[name])))
        return found

    @cached_property
    def _touched(self) -> dict[str, set[str]]:
        owners: dict[type | None, set[str]] = {}
        for name, each in self._loaded.items():
            for cls in (each.declared.settings, *each.declared.nodes.values(), *each.declared.links.values()):
                owners.setdefault(cls, set()).add(name)
        everyone = set(self._loaded)
        if self._base.links and self._base.derived(Air).solved:  # any plugin may read the air that their fans drive
            owners = {
                cls: everyone if any("ventilation" in self._loaded[name].hooks for name in names) else names
                for cls, names in owners.items()
            }
        return {
            name: everyone
            if classes is None or self._owner(name) not in everyone
            else {self._owner(name)}.union(*(owners.get(cls, everyone) for cls in classes))
            for name, (classes, _) in self._changes.items()
        }

    @cached_property
    def _harmed(self) -> dict[str, set[str] | None]:
        """Each measure is asked of the facility as it is, and of that with each other measure."""
        base, variants = self._base, {"": self._base}
        for name in base.measures:
            with suppress(InputError):
                variants[name] = with_measures(base, with_requirements(base, name))
        return {
            name: self._asked(name, [each for each in variants.values() if name not in each.applied])
            for name in self._changes
        }

    def _asked(self, name: str, facilities: Sequence[Facility]) -> set[str] | None:
        candidate, harmed = self._base.measures[name], set[str]()
        for facility in facilities:
            try:
                with blamed_on(self._owner(name), f"the measure {candidate.type}"):
                    subjects = candidate.measure.may_harm(facility)
            except InputError:
                return None
            if subjects is None:
                return None
            # Those who die in a room count for the building around it, and for the site.
            around = (outer.id for at in subjects if at in facility.nodes for outer in facility.containers(at))
            harmed.update(subjects, around, [SITE] if subjects else ())
        return harmed


def emptied(facility: Facility, units: Collection[str]) -> Facility:
    """With units that hold nothing and have no links. Nothing that is done to them can do more for the others."""
    nodes = (evolve(facility.nodes[at], contents=None, leaks=FrozenDict(), tables=FrozenDict()) for at in units)
    links = {
        name: link for name, link in facility.links.items() if link.source not in units and link.target not in units
    }
    return evolve(facility, links=FrozenDict(links)).replace(*nodes)


def _doubts(facility: Facility) -> set[tuple[str, str]]:
    return {(each.code, each.at.id) for each in worse_readings(facility)}


def _shows(giver: Plugin, taker: Plugin) -> bool:
    # Only the shared effects are declared by those that make them.
    undeclared = any(issubclass(cls, Effect) and cls not in SHARED_EFFECTS for cls in taker.follows)
    return undeclared or _feeds(giver, taker, Effect)


def _feeds(giver: Plugin, taker: Plugin, base: type) -> bool:
    followed = [cls for cls in taker.follows if issubclass(cls, base)]
    return any(issubclass(given, taken) or issubclass(taken, given) for given in giver.raises for taken in followed)


def _change(base: Facility, measure: str) -> _Change:
    try:
        before = with_measures(base, with_requirements(base, measure)[1:])
        after = apply_measure(before, measure)
    except InputError:
        return _Change(None, None)
    settings = [cls for each in plugins_of(base).loaded.values() if (cls := each.declared.settings)]
    former: list[object] = [before.settings(cls) for cls in settings]
    undone = evolve(after, nodes=before.nodes, links=before.links).replace(*former)
    same_ids = before.nodes.keys() == after.nodes.keys() and before.links.keys() == after.links.keys()
    if not same_ids or undone != before.replace(*former):
        return _Change(None, None)
    olds, news = ((*each.nodes.values(), *each.links.values()) for each in (before, after))
    pairs = [(old, new) for old, new in zip(olds, news, strict=True) if old is not new and old != new]
    classes = {cls for cls in settings if before.settings(cls) != after.settings(cls)}
    elements = None if classes else [old for old, _ in pairs]
    if any(evolve(old, tables=FrozenDict()) != evolve(new, tables=FrozenDict()) for old, new in pairs):
        return _Change(None, elements)
    classes.update(cls for old, new in pairs for cls in (*old.tables, *new.tables) if old.table(cls) != new.table(cls))
    return _Change(classes, elements)
