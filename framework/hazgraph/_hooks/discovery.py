"""Finding plugins: by entry point, in single files, and as objects."""

import sys
from collections.abc import Iterable
from importlib import import_module, metadata
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from hazgraph._hooks.registry import Loaded, Plugins, register
from hazgraph._hooks.specs import PROJECT
from hazgraph._model.errors import InputError, PluginError, Problem, describe_error


class _File(NamedTuple):
    """A plugin file by its content, so that a worker on another machine runs the very same code."""

    path: str
    code: bytes


class _Module(NamedTuple):
    name: str


def load_plugins(*extra: object, installed: bool = True) -> Plugins:
    """Load the installed plugins and any extra ones: modules, objects with hooks, or paths of Python files.

    A broken extra plugin is an error at once. A broken installed one is an error for a facility that needs it.
    """
    return _load(tuple(map(_portable, extra)), installed)


def _portable(plugin: object) -> object:
    if isinstance(plugin, str | PathLike):
        try:
            return _File(str(plugin), Path(plugin).read_bytes())
        except OSError as error:
            raise InputError(Problem((), f"cannot read the plugin file: {error.strerror}", str(plugin))) from None
    if isinstance(plugin, ModuleType) and sys.modules.get(plugin.__name__) is plugin:
        return _Module(plugin.__name__)
    return plugin


def _load(extra: tuple[object, ...], installed: bool) -> Plugins:
    loaded: dict[int, Loaded] = {}  # by identity, so that a module which is both installed and passed counts once
    broken: dict[str, PluginError] = {}
    for point in _entry_points() if installed else ():
        try:
            namespace = point.load()
        except (Exception, SystemExit) as error:
            broken[point.name] = PluginError(point.name, f"failed to import: {describe_error(error)}")
            continue
        try:
            loaded[id(namespace)] = register(namespace, point.name, point.module, _version(point))
        except PluginError as error:
            broken[error.plugin] = error
    named = []
    for plugin in extra:
        namespace, origin, version = _open(plugin)
        named.append(loaded.setdefault(id(namespace), register(namespace, origin, origin, version)).name)
    plugins = Plugins(loaded.values(), broken, (_load, (extra, installed)))
    for name in named:
        plugins._named(name)
    return plugins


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
