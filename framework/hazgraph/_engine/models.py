"""The order of the criteria, and what it means that the file replaces a plugin or switches it off."""

from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from hazgraph._engine.propagation import Propagation
from hazgraph._hooks.discovery import plugins_of
from hazgraph._hooks.registry import OFF, Loaded
from hazgraph._model.errors import PluginError, Problem, unknown
from hazgraph._model.events import Event
from hazgraph._model.facility import Facility

_ALL = "*"


def model_problems(facility: Facility) -> Iterator[Problem]:
    loaded, models = plugins_of(facility).loaded, facility.site.models
    for name, other in models.items():
        if name not in loaded:
            yield Problem(("site", "models", name), unknown("plugin", name, loaded))
        elif other != OFF and (other not in loaded or other in models):
            usable = (OFF, *(each for each in loaded if each not in models))
            yield Problem(("site", "models", name), unknown("replacement", other, usable))


def in_words(models: Mapping[str, str]) -> list[str]:
    return [f"{name} {'switched off' if other == OFF else f'replaced by {other}'}" for name, other in models.items()]


def left_unjudged(facility: Facility, found: Propagation) -> dict[str, list[Event]]:
    """For each such plugin, the events that it would have followed, and that no replacement does."""
    loaded, left = plugins_of(facility).loaded, {}
    for name, other in facility.site.models.items():
        taken = () if other == OFF else loaded[other].declared.follows
        followed = loaded[name].declared.follows
        left[name] = [each for each in found.numbers if isinstance(each, followed) and not isinstance(each, taken)]
    return left


def read_by(facility: Facility, plugin: Loaded) -> list[str]:
    """The plugins whose findings its criterion reads. A replacement stands for what it replaces."""
    plugins, names = plugins_of(facility), plugin.declared.reads
    if _ALL in names:
        return [name for name, each in plugins.loaded.items() if _ALL not in each.declared.reads]
    for name in names:
        if name not in plugins.loaded:
            raise PluginError(plugin.name, f"reads the findings of an {unknown('plugin', name, plugins.loaded)}")
    standing = (facility.site.models.get(name, name) for name in names)
    return [name for name in standing if name not in (OFF, plugin.name)]


def rounds(facility: Facility) -> list[tuple[str, ...]]:
    """The plugins' names, each in a later round than all that it reads."""
    loaded = plugins_of(facility).loaded
    if not any(each.declared.reads for each in loaded.values()):
        return [tuple(loaded)]
    order, found = TopologicalSorter({name: read_by(facility, each) for name, each in loaded.items()}), []
    try:
        order.prepare()
    except CycleError as error:
        raise PluginError(error.args[1][0], f"reads findings in a circle: {' < '.join(error.args[1])}") from None
    while order:
        found.append(order.get_ready())
        order.done(*found[-1])
    return found
