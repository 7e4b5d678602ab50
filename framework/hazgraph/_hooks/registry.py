"""A set of plugins in one pluggy manager, and the one place from which their hooks are called."""

import inspect
from collections.abc import Callable, Container, Iterable, Mapping
from types import ModuleType
from typing import Any, NamedTuple, Self

import pluggy
from attrs import evolve, frozen

from hazgraph._hooks.contract import declaration_faults, hook_faults, is_subclass
from hazgraph._hooks.declarations import Plugin
from hazgraph._hooks.specs import HOOKS, PROJECT, Hooks
from hazgraph._model.errors import InputError, PluginError, blamed_on, unknown
from hazgraph._model.measures import Measure, Relocate
from hazgraph._model.source import Roster
from hazgraph._model.version import __version__

OFF = "off"
_OF_A_MODEL = ("consequence_model", "deaths", "criterion", "figures", "site_plan")
_OF_THE_FACILITY = ("validate", "hazard_source", "worse_readings")
# Bundled plugins whose names were free in the first release. Another plugin that has such a name keeps it.
_NEWCOMERS = {f"hazgraph_{name}.hooks" for name in ("air", "contam", "exposure", "fire", "leaks", "risk")}
_BUNDLED = _NEWCOMERS | {
    f"hazgraph_{name}.hooks" for name in ("blast", "domino", "dust", "embers", "odh", "unit_energy")
}


class Offer(NamedTuple):
    """A module or an object with hooks. `label` names it until it has declared its name."""

    namespace: object
    label: str
    origin: str
    version: str
    required: bool  # a fault in it is an error at once


@frozen(eq=False)
class Loaded:
    """One plugin that keeps the contract. Each of its `hooks` calls it alone, so that a fault is pinned on it."""

    declared: Plugin
    origin: str
    version: str
    measures: Mapping[str, type[Measure]]
    hooks: Mapping[str, pluggy.HookCaller]

    @property
    def name(self) -> str:
        return self.declared.name

    @property
    def is_bundled(self) -> bool:
        return self.origin in _BUNDLED

    def call(self, hook: str, returns: type | tuple[type, ...], **arguments: Any) -> list[Any]:
        if hook not in self.hooks:
            return []
        items: list[Any] = []
        with blamed_on(self.name, hook):
            # pluggy drops a None. It comes from a forgotten `return`, and must not read as "no hazard".
            for result in self.hooks[hook](**arguments) or [None]:
                if isinstance(result, returns) or not hasattr(result, "__iter__"):
                    raise self._wrong(result, hook, returns)
                items += result
        for item in items:
            if not isinstance(item, returns):
                raise self._wrong(item, hook, returns)
        return items

    def _wrong(self, given: object, hook: str, returns: type | tuple[type, ...]) -> PluginError:
        wanted = " or ".join(cls.__name__ for cls in (returns if isinstance(returns, tuple) else (returns,)))
        cause = f"gave a {type(given).__name__} from {hook}, which must yield or return a list of {wanted}"
        return PluginError(self.name, cause)


class Plugins:
    """The plugins that a facility is read and assessed with. `load_plugins` makes one."""

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the plugins that loaded."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<Plugins {', '.join(self.names)}>"


class Registry(Plugins):
    """`Plugins` as the core sees it. `load(roster)` makes the same again, in this process or another."""

    def __init__(
        self, offers: Iterable[Offer], broken: Mapping[str, PluginError], roster: Roster, load: Callable[[Roster], Any]
    ) -> None:
        self.roster = roster
        self.broken = dict(broken)
        self.idle = frozenset[str]()
        self._resting: dict[frozenset[str], Self] = {}
        self._load = load
        self._manager = pluggy.PluginManager(PROJECT)
        self._manager.add_hookspecs(Hooks)
        self.loaded = self._admitted(sorted(offers, key=lambda offer: offer.label))
        self.measures: dict[str, type[Measure]] = {"relocate": Relocate}
        for plugin in self.loaded.values():
            self.measures.update(plugin.measures)
        self._turns = {hook: self._in_turn(hook) for hook in HOOKS}

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.loaded)

    @property
    def versions(self) -> dict[str, str]:
        return {PROJECT: __version__, **{name: each.version for name, each in self.loaded.items()}}

    def named(self, name: str) -> Loaded:
        if name not in self.loaded:
            raise self.broken.get(name) or InputError(unknown("plugin", name, self.names))
        return self.loaded[name]

    def call(
        self, hook: str, returns: type | tuple[type, ...], arguments: Callable[[Loaded], dict[str, Any] | None]
    ) -> list[tuple[Loaded, list[Any]]]:
        """Call each plugin that is given arguments, in pluggy's order, which `tryfirst` and `trylast` set.

        The results are in the order of the plugins' names, so that no result depends on that of the calls.
        """
        results = {
            plugin: plugin.call(hook, returns, **given)
            for plugin in self._turns[hook]
            if (given := arguments(plugin)) is not None
        }
        return [(plugin, results[plugin]) for plugin in self.loaded.values() if results.get(plugin)]

    def backwards(self) -> Self:
        """The same plugins, called and heard in the opposite order."""
        turns = {hook: plugins[::-1] for hook, plugins in self._turns.items()}
        return self._with(dict(reversed(self.loaded.items())), turns)

    def without(self, names: Container[str]) -> Self:
        """The same plugins, of which these only say what can happen: they neither model it nor judge it."""
        loaded = {
            name: evolve(each, hooks={key: hook for key, hook in each.hooks.items() if key not in _OF_A_MODEL})
            if name in names
            else each
            for name, each in self.loaded.items()
        }
        turns = {hook: [loaded[each.name] for each in some] for hook, some in self._turns.items()}
        return self._with(loaded, turns)

    def resting(self, names: frozenset[str]) -> Self:
        """The same plugins, of which these are `idle`: they are not asked about the facility by itself."""
        if names not in self._resting:
            turns = {
                hook: [each for each in some if hook not in _OF_THE_FACILITY or each.name not in names]
                for hook, some in self._turns.items()
            }
            self._resting[names] = self._with(self.loaded, turns)
            self._resting[names].idle = names
        return self._resting[names]

    def _with(self, loaded: dict[str, Loaded], turns: dict[str, list[Loaded]]) -> Self:
        changed = object.__new__(type(self))
        vars(changed).update(vars(self), loaded=loaded, _turns=turns, _resting={})
        return changed

    def __reduce__(self) -> tuple[Any, ...]:
        return self._load, (self.roster,)

    def _admitted(self, offers: list[Offer]) -> dict[str, Loaded]:
        registered = {}
        # pluggy calls the last to register first.
        for number, offer in reversed(list(enumerate(offers))):
            key = f"{offer.label} ({number})"
            try:
                with blamed_on(offer.label, "registration"):
                    self._manager.register(_as_module(offer.namespace), key)
                registered[key] = offer
            except PluginError as error:
                self._turn_away(key, offer, error)
        by_name: dict[str, dict[str, Loaded]] = {}
        for key, offer in reversed(registered.items()):
            try:
                plugin = self._checked(key, offer)
                by_name.setdefault(plugin.name, {})[key] = plugin
            except PluginError as error:
                self._turn_away(key, offer, error)
        for name, rivals in by_name.items():
            for key in [key for key, each in rivals.items() if each.origin in _NEWCOMERS and len(rivals) > 1]:
                del rivals[key]
                self._turn_away(
                    key, registered[key], PluginError(f"hazgraph_{name}", "gives way to another of its name")
                )
            origins = " and ".join(sorted(each.origin for each in rivals.values()))
            for key in rivals if len(rivals) > 1 else ():
                clash = PluginError(name, f"is the name of two plugins, from {origins}: remove one")
                self._turn_away(key, registered[key], clash)
        return {
            name: plugin for name in sorted(by_name) if len(by_name[name]) == 1 for plugin in by_name[name].values()
        }

    def _turn_away(self, key: str, offer: Offer, error: PluginError) -> None:
        if offer.required:
            raise error
        self.broken[error.plugin] = error
        if self._manager.has_plugin(key):
            self._manager.unregister(name=key)

    def _checked(self, key: str, offer: Offer) -> Loaded:
        manager = self._manager
        own = manager.get_plugin(key)
        others = manager.get_plugins() - {own}
        hooks = {
            each.name: manager.subset_hook_caller(each.name, others) for each in manager.get_hookcallers(own) or ()
        }
        if "declare" not in hooks:
            raise PluginError(offer.label, "has no `declare` hook; is it marked with @hookimpl?")
        with blamed_on(offer.label, "declare"):
            declared, *_ = hooks["declare"]() or [None]
        if not isinstance(declared, Plugin):
            raise PluginError(offer.label, f"gave a {type(declared).__name__} from declare, which must return a Plugin")
        implemented = {name: caller.get_hookimpls() for name, caller in hooks.items()}
        with blamed_on(declared.name, "declare"):
            for cause in (*declaration_faults(declared), *hook_faults(offer.namespace, declared, implemented)):
                raise PluginError(declared.name, cause)
        with blamed_on(declared.name, "mitigation"):
            offered, *_ = (hooks["mitigation"]() or [None]) if "mitigation" in hooks else [{}]
        if not isinstance(offered, Mapping) or not all(is_subclass(cls, Measure) for cls in offered.values()):
            raise PluginError(declared.name, "must return a mapping of names to Measure subclasses from mitigation")
        measures = {f"{declared.name}.{name}": cls for name, cls in offered.items()}
        return Loaded(declared, offer.origin, offer.version, measures, hooks)

    def _in_turn(self, hook: str) -> list[Loaded]:
        order = getattr(self._manager.hook, hook).get_hookimpls()
        having = (plugin for plugin in self.loaded.values() if hook in plugin.hooks)
        return sorted(having, key=lambda plugin: -order.index(plugin.hooks[hook].get_hookimpls()[-1]))


def _as_module(namespace: object) -> ModuleType:
    """pluggy tells plugins apart by equality and by hash, and a user's object need offer neither."""
    if isinstance(namespace, ModuleType):
        return namespace
    module = ModuleType(type(namespace).__name__)
    for name in dir(namespace):
        if not name.startswith("__") and inspect.isroutine(inspect.getattr_static(namespace, name, None)):
            setattr(module, name, getattr(namespace, name))
    return module
