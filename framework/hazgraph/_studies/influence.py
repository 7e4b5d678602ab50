"""Which measures can have any bearing on which plugin's findings. The optimiser's proof rests on this."""

from collections.abc import Collection, Sequence

from attrs import evolve

from hazgraph._engine.models import read_by, rounds
from hazgraph._engine.variants import apply_measure, with_measures, with_requirements
from hazgraph._hooks.declarations import Plugin
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.errors import InputError
from hazgraph._model.events import Effect, Event
from hazgraph._model.facility import Facility
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.releases import SHARED_EFFECTS


def influences(base: Facility, measures: Sequence[str]) -> dict[str, set[str]]:
    """For each plugin: the measures that change its tables, those of a plugin upstream, or a core attribute."""
    plugins = {name: each.declared for name, each in plugins_of(base).loaded.items()}
    touched = {measure: _touched(base, measure, plugins.values()) for measure in measures}
    found = {}
    for name, plugin in plugins.items():
        # An effect goes no further than the criterion that follows it.
        upstream = [name, *(other for other in plugins if other != name and _shows(plugins[other], plugin))]
        for each in upstream:
            upstream += [
                other for other in plugins if other not in upstream and _feeds(plugins[other], plugins[each], Event)
            ]
        found[name] = {measure for measure in measures if not touched[measure].isdisjoint(upstream)}
    loaded = plugins_of(base).loaded
    for name in (each for due in rounds(base) for each in due):
        found[name].update(*(found[other] for other in read_by(base, loaded[name])))
    return found


def _shows(giver: Plugin, taker: Plugin) -> bool:
    # Only the shared effects are declared by those that make them.
    undeclared = any(issubclass(cls, Effect) and cls not in SHARED_EFFECTS for cls in taker.follows)
    return undeclared or _feeds(giver, taker, Effect)


def _feeds(giver: Plugin, taker: Plugin, base: type) -> bool:
    followed = [cls for cls in taker.follows if issubclass(cls, base)]
    return any(issubclass(given, taken) or issubclass(taken, given) for given in giver.raises for taken in followed)


def _touched(base: Facility, measure: str, plugins: Collection[Plugin]) -> set[str]:
    owners: dict[type | None, set[str]] = {}
    for plugin in plugins:
        for cls in (plugin.settings, *plugin.nodes.values(), *plugin.links.values()):
            owners.setdefault(cls, set()).add(plugin.name)
    everyone = set().union(*owners.values())
    owner, is_plugins, _ = base.measures[measure].type.partition(".")
    try:
        before = with_measures(base, with_requirements(base, measure)[1:])
        after = apply_measure(before, measure)
    except InputError:
        return everyone
    classes = _changed_classes(before, after, [plugin.settings for plugin in plugins if plugin.settings])
    if classes is None or not is_plugins:
        return everyone
    return {owner}.union(*(owners.get(cls, everyone) for cls in classes))


def _changed_classes(before: Facility, after: Facility, settings: Sequence[type]) -> set[type] | None:
    """The classes of the tables that differ, or None if anything else does."""
    former: list[object] = [before.settings(cls) for cls in settings]
    undone = evolve(after, nodes=before.nodes, links=before.links).replace(*former)
    same_ids = before.nodes.keys() == after.nodes.keys() and before.links.keys() == after.links.keys()
    if not same_ids or undone != before.replace(*former):
        return None
    changed = {cls for cls in settings if before.settings(cls) != after.settings(cls)}
    olds, news = ((*each.nodes.values(), *each.links.values()) for each in (before, after))
    for old, new in zip(olds, news, strict=True):
        if old is not new:
            if evolve(old, tables=FrozenDict()) != evolve(new, tables=FrozenDict()):
                return None
            changed.update(cls for cls in (*old.tables, *new.tables) if old.table(cls) != new.table(cls))
    return changed
