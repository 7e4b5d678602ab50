"""A set of loaded plugins, and the one place from which their hooks are called."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, get_args

import attrs
import pluggy
from attrs import frozen

from hazgraph._hooks.declarations import Plugin
from hazgraph._hooks.specs import PROJECT, Hooks
from hazgraph._model.elements import Link, LinkKind, Node, NodeKind
from hazgraph._model.errors import InputError, PluginError, blamed_on, unknown
from hazgraph._model.events import Effect, Event
from hazgraph._model.measures import Measure, Relocate
from hazgraph._model.version import PLUGIN_API, __version__

TOP_LEVEL_KEYS = ("format", "name", "description", "site", "nodes", "links", "measures", "cases", "tables")
_RESERVED = {*TOP_LEVEL_KEYS, *attrs.fields_dict(Node), *attrs.fields_dict(Link), "from", "to", PROJECT}
_HOOKS = [name for name in vars(Hooks) if not name.startswith("_")]


@frozen(eq=False)
class Loaded:
    """One plugin that loaded and keeps the contract."""

    declared: Plugin
    origin: str
    version: str
    measures: Mapping[str, type[Measure]]
    hooks: Mapping[str, pluggy.HookImpl]

    @property
    def name(self) -> str:
        return self.declared.name

    def call(self, hook: str, returns: type | tuple[type, ...], **arguments: Any) -> list[Any]:
        """Call a hook by itself, so that whatever goes wrong is pinned on this plugin."""
        if hook not in self.hooks:
            return []
        implementation = self.hooks[hook]
        with blamed_on(self.name, hook):
            result = implementation.function(*[arguments[name] for name in implementation.argnames])
            # A forgotten `return` gives None, and must not read as "no hazard".
            several = isinstance(result, Iterable) and not isinstance(result, returns)
            items = list(result) if several else []  # type: ignore[call-overload]
        wrong = [item for item in items if not isinstance(item, returns)] if several else [result]
        if wrong:
            wanted = " or ".join(cls.__name__ for cls in (returns if isinstance(returns, tuple) else (returns,)))
            found = type(wrong[0]).__name__
            raise PluginError(self.name, f"gave a {found} from {hook}, which must yield or return a list of {wanted}")
        return items


def register(namespace: object, label: str, origin: str, version: str) -> Loaded:
    """Check a module or an object against the contract. `label` names it until it has declared its name."""
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(Hooks)
    with blamed_on(label, "registration"):
        manager.register(namespace, label)
    hooks = {caller.name: caller.get_hookimpls()[0] for caller in manager.get_hookcallers(namespace) or ()}
    if "declare" not in hooks:
        raise PluginError(label, "has no `declare` hook; is it marked with @hookimpl?")
    with blamed_on(label, "declare"):
        declared = hooks["declare"].function()
    if not isinstance(declared, Plugin):
        raise PluginError(label, f"gave a {type(declared).__name__} from declare, which must return a Plugin")
    with blamed_on(declared.name, "declare"):
        for cause in (*_declaration_faults(declared), *_hook_faults(namespace, declared, hooks)):
            raise PluginError(declared.name, cause)
    with blamed_on(declared.name, "mitigation"):
        offered: Any = hooks["mitigation"].function() if "mitigation" in hooks else {}
    if not isinstance(offered, Mapping) or not all(_is_subclass(cls, Measure) for cls in offered.values()):
        raise PluginError(declared.name, "must return a mapping of names to Measure subclasses from mitigation")
    return Loaded(declared, origin, version, {f"{declared.name}.{name}": cls for name, cls in offered.items()}, hooks)


def _is_subclass(cls: object, base: type | tuple[type, ...]) -> bool:
    return isinstance(cls, type) and issubclass(cls, base)


def name_fault(name: str) -> str | None:
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        return "needs a name of lower-case letters, digits and underscores that starts with a letter"
    return "has a name that the facility file already uses as a key" if name in _RESERVED else None


def _declaration_faults(declared: Plugin) -> Iterable[str]:
    if declared.api > PLUGIN_API:
        yield f"needs plugin API {declared.api}, and this hazgraph offers {PLUGIN_API}: upgrade hazgraph"
    if fault := name_fault(declared.name):
        yield fault
    for tables, kinds in ((declared.nodes, get_args(NodeKind)), (declared.links, get_args(LinkKind))):
        yield from (f"declares a table for an {unknown('kind', kind, kinds)}" for kind in tables if kind not in kinds)
    for cls in filter(None, (declared.settings, *declared.nodes.values(), *declared.links.values())):
        if not attrs.has(cls):
            yield f"declares {cls!r} as an input class, but it is not an attrs class"
        elif cls is declared.settings and any(field.default is attrs.NOTHING for field in attrs.fields(cls)):
            yield "needs a default for every field of its settings, since a file may leave the table out"
    if not all(_is_subclass(cls, (Event, Effect)) for cls in declared.follows):
        yield "must list Event or Effect subclasses in `follows`"
    if not all(_is_subclass(cls, Event) for cls in declared.raises):
        yield "must list Event subclasses in `raises`"


def _hook_faults(namespace: object, declared: Plugin, hooks: Mapping[str, pluggy.HookImpl]) -> Iterable[str]:
    for name, implementation in hooks.items():
        if name not in _HOOKS and not implementation.optionalhook:
            yield f"implements an {unknown('hook', name, _HOOKS)}"
        if implementation.wrapper or implementation.hookwrapper:
            yield f"wraps {name}, but no plugin may change the results of another"
    for name in _HOOKS:
        if name not in hooks and callable(getattr(namespace, name, None)):
            yield f"defines {name} without marking it with @hookimpl"
    if "consequence_model" in hooks and not declared.follows:
        yield "has a consequence_model, but its `follows` lists no event class"


class Plugins:
    """The plugins that a facility is read and assessed with. `load_plugins` makes one."""

    def __init__(self, loaded: Iterable[Loaded], broken: Mapping[str, PluginError], recipe: tuple[Any, ...]) -> None:
        self._loaded: dict[str, Loaded] = {}
        self._broken = dict(broken)
        self._recipe = recipe
        clashing = set()
        for plugin in sorted(loaded, key=lambda each: (each.name, each.origin)):
            if rival := self._loaded.get(plugin.name):
                cause = f"is the name of two plugins, from {rival.origin} and {plugin.origin}: remove one"
                self._broken[plugin.name] = PluginError(plugin.name, cause)
                clashing.add(plugin.name)
            self._loaded[plugin.name] = plugin
        for name in clashing:
            del self._loaded[name]
        self._measures: dict[str, type[Measure]] = {"relocate": Relocate}
        for plugin in self._loaded.values():
            self._measures.update(plugin.measures)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the plugins that loaded."""
        return tuple(self._loaded)

    @property
    def _versions(self) -> dict[str, str]:
        return {PROJECT: __version__, **{name: each.version for name, each in self._loaded.items()}}

    def _named(self, name: str) -> Loaded:
        if name not in self._loaded:
            raise self._broken.get(name) or InputError(unknown("plugin", name, self.names))
        return self._loaded[name]

    def __repr__(self) -> str:
        return f"<Plugins {', '.join(self.names)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker process loads the same plugins for itself.
        return self._recipe
