"""What a plugin must keep to before any of its calculations is run."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import get_args

import attrs
import pluggy

from hazgraph._hooks.declarations import Plugin
from hazgraph._hooks.specs import HOOKS, PROJECT
from hazgraph._model.elements import Link, LinkKind, Node, NodeKind
from hazgraph._model.errors import unknown
from hazgraph._model.events import Effect, Event
from hazgraph._model.releases import SHARED_EFFECTS
from hazgraph._model.version import PLUGIN_API

TOP_LEVEL_KEYS = (
    *("format", "name", "description", "procedures", "site", "substances"),
    *("nodes", "links", "measures", "cases", "accepted", "tables"),
)
LEAKS = "leaks"  # the plugin that reads the key of that name on a unit, and has no table of its own there
_RESERVED = {*TOP_LEVEL_KEYS, *attrs.fields_dict(Node), *attrs.fields_dict(Link), "from", "to", PROJECT} - {LEAKS}
# A plugin that is older than a hook may have a plain function of its name.
_LATER_HOOKS = {
    *("holdings", "worse_readings", "safeguards", "ventilation", "importers"),
    *("deaths", "formats", "commands", "site_plan"),
}


def is_subclass(cls: object, base: type | tuple[type, ...]) -> bool:
    return isinstance(cls, type) and issubclass(cls, base)


def name_fault(name: str) -> str | None:
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        return "needs a name of lower-case letters, digits and underscores that starts with a letter"
    return "has a name that the facility file already uses as a key" if name in _RESERVED else None


def declaration_faults(declared: Plugin) -> Iterator[str]:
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
    if not all(is_subclass(cls, (Event, Effect)) for cls in declared.follows):
        yield "must list Event or Effect subclasses in `follows`"
    if not all(is_subclass(cls, (Event, *SHARED_EFFECTS)) for cls in declared.raises):
        yield "must list Event subclasses in `raises`"


def hook_faults(namespace: object, declared: Plugin, hooks: Mapping[str, Sequence[pluggy.HookImpl]]) -> Iterator[str]:
    for name, implementations in hooks.items():
        if name not in HOOKS and not all(each.optionalhook for each in implementations):
            yield f"implements an {unknown('hook', name, HOOKS)}"
        if any(each.wrapper or each.hookwrapper for each in implementations):
            yield f"wraps {name}, but no plugin may change the results of another"
    for name in HOOKS:
        if name not in hooks and name not in _LATER_HOOKS and callable(getattr(namespace, name, None)):
            yield f"defines {name} without marking it with @hookimpl"
    if not declared.reads and any("findings" in each.argnames for each in hooks.get("criterion", ())):
        yield "has a criterion that takes `findings`, but its `reads` names no plugin"
    if "consequence_model" in hooks and not declared.follows:
        yield "has a consequence_model, but its `follows` lists no event class"
