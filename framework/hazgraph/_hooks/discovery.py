"""Finding plugins: by entry point, in single files, and as objects."""

import sys
from collections.abc import Iterable, Mapping
from importlib import import_module, metadata
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from attrs import evolve

from hazgraph._hooks.registry import Offer, Plugins, Registry
from hazgraph._hooks.specs import PROJECT
from hazgraph._model.errors import InputError, PluginError, Problem, describe_error
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.releases import Holding
from hazgraph._model.source import Roster, Source


class _File(NamedTuple):
    """A plugin file by its content, so that a worker on another machine runs the very same code."""

    path: str
    code: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _ran, tuple(self)


def _ran(path: str, code: bytes) -> _File:
    """Unpickling runs the file, so that its classes can be unpickled next."""
    _run(file := _File(path, code))
    return file


class _Module(NamedTuple):
    name: str


# A facility only names its plugins. This spares loading them again while it lives.
_loaded_for: WeakKeyDictionary[Roster, Registry] = WeakKeyDictionary()


def load_plugins(*extra: object, installed: bool = True) -> Plugins:
    """Load the installed plugins and any extra ones: modules, objects with hooks, or paths of Python files.

    A broken extra plugin is an error at once. A broken installed one is an error for a facility that needs it.
    """
    return _load(Roster(tuple(map(_portable, extra)), installed))


def registry_of(plugins: Plugins | None) -> Registry:
    """What a caller gave as `plugins`, or else the installed ones."""
    found = plugins or load_plugins()
    if not isinstance(found, Registry):
        raise InputError(f"`plugins` must come from load_plugins(), and not be a {type(found).__name__}")
    return found


def roster_of(plugins: Registry) -> Roster:
    """The entry of a `Source` from which `plugins_of` gives these plugins back."""
    roster = evolve(plugins.roster)  # a copy: the registry holds its own, which would then never be let go
    _loaded_for[roster] = plugins
    return roster


def plugins_of(read: Facility | Source) -> Registry:
    """The plugins that a facility was read with. After unpickling they are loaded again."""
    roster = (source_of(read) if isinstance(read, Facility) else read).roster
    if (plugins := _loaded_for.get(roster)) is None:
        plugins = _loaded_for[roster] = _load(evolve(roster))
    if isinstance(read, Source):
        return plugins
    if read.site.models:
        return read.derived(_as_chosen)
    return plugins.resting(idle) if (idle := source_of(read).idle) else plugins


def _as_chosen(facility: Facility) -> Registry:
    return plugins_of(source_of(facility)).without(facility.site.models)


def with_tables(facility: Facility) -> list[str]:
    """The plugins for which it has any table."""
    stated = {cls for element in (*facility.nodes.values(), *facility.links.values()) for cls in element.tables}
    return [
        name
        for name, each in plugins_of(facility).loaded.items()
        if facility.is_stated(name)
        or not stated.isdisjoint((*each.declared.nodes.values(), *each.declared.links.values()))
    ]


def holdings(facility: Facility) -> Mapping[str, float | None]:
    """The units that hold something, by their `contents` or by any plugin's table, each with its pressure if known."""
    found = {at: stock.pressure for at, stock in facility.stocks.items()}
    for _, held in plugins_of(facility).call("holdings", Holding, lambda _: {"facility": facility}):
        for at, pressure in held:
            if at not in facility.stocks:
                found[at] = max(filter(None, (pressure, found.get(at))), default=None)
    return dict(sorted(found.items()))


def _portable(plugin: object) -> object:
    if isinstance(plugin, str | PathLike):
        try:
            return _File(str(plugin), Path(plugin).read_bytes())
        except OSError as error:
            raise InputError(Problem((), f"cannot read the plugin file: {error.strerror}", str(plugin))) from None
    if isinstance(plugin, ModuleType) and sys.modules.get(plugin.__name__) is plugin:
        return _Module(plugin.__name__)
    return plugin


def _load(roster: Roster) -> Registry:
    offers: dict[int, Offer] = {}  # by identity, so that a module which is both installed and passed counts once
    broken: dict[str, PluginError] = {}
    for point in _entry_points() if roster.installed else ():
        try:
            namespace = point.load()
        except (Exception, SystemExit) as error:
            broken[point.name] = PluginError(point.name, f"failed to import: {describe_error(error)}")
        else:
            offers[id(namespace)] = Offer(namespace, point.name, point.module, _version(point), required=False)
    for plugin in roster.extra:
        namespace, origin, version = _open(plugin)
        offer = offers.get(id(namespace), Offer(namespace, origin, origin, version, required=True))
        offers[id(namespace)] = offer._replace(required=True)
    return Registry(offers.values(), broken, roster, _load)


def _entry_points() -> Iterable[metadata.EntryPoint]:
    return metadata.entry_points(group=PROJECT)


def _version(point: metadata.EntryPoint) -> str:
    return point.dist.version if point.dist else "unknown"


def _open(plugin: object) -> tuple[object, str, str]:
    """The namespace that holds the hooks, where it comes from, and its version."""
    if isinstance(plugin, _File):
        return _run(plugin)
    namespace = import_module(plugin.name) if isinstance(plugin, _Module) else plugin
    origin = getattr(namespace, "__name__", type(namespace).__name__)
    return namespace, origin, getattr(namespace, "__version__", "unknown")


def _run(file: _File) -> tuple[object, str, str]:
    import hashlib

    digest = hashlib.sha256(file.code).hexdigest()[:12]
    name = f"_hazgraph_plugin_file_{digest}"
    if name not in sys.modules:
        # Annotations and pickle both find a class through sys.modules.
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = file.path
        try:
            exec(compile(file.code, file.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[name]
            raise PluginError(file.path, f"failed to import: {describe_error(error)}") from error
    return sys.modules[name], file.path, f"sha256:{digest}"
