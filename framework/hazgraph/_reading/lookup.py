"""From a key path to the shape of the input that belongs there, whether or not the file states it."""

from collections.abc import Mapping
from typing import Any

from hazgraph._hooks.registry import Registry
from hazgraph._model.cases import Candidate, Case
from hazgraph._model.contents import SubstanceEntry
from hazgraph._model.doubts import Acceptance
from hazgraph._model.elements import Link, Node, Site
from hazgraph._model.errors import InputError, Problem, unknown
from hazgraph._model.fields import Unit
from hazgraph._model.paths import KeyPath, value_at
from hazgraph._reading.distributions import PARAMETERS
from hazgraph._reading.shapes import (
    Anything,
    Choice,
    Either,
    Keyed,
    Listed,
    Number,
    Record,
    Shape,
    Text,
    fields_of,
    options_of,
)
from hazgraph.substances import canonical_name, shipped

SECTIONS: Mapping[str, type] = {
    "nodes": Node,
    "links": Link,
    "measures": Candidate,
    "cases": Case,
    "accepted": Acceptance,
    "substances": SubstanceEntry,
}
PROCEDURES = Listed((Text(),), fixed=False)
_AXES = {"x": "0", "y": "1", "z": "2"}


def top_level(plugins: Registry) -> dict[str, Shape]:
    """The keys of a file, apart from its sections."""
    settings = {name: each.declared.settings for name, each in plugins.loaded.items()}
    return {
        "format": Number(Unit(), int),
        "name": Text(),
        "description": Text(),
        "procedures": PROCEDURES,
        "site": Record(Site),
        **{name: Record(cls) for name, cls in settings.items() if cls},
    }


def entry_keys(plugins: Registry, section: str, variety: Any) -> dict[str, Shape]:
    """The keys of an entry of a section. `variety` is its kind, or for a measure its type."""
    keys = keys_of(SECTIONS[section])
    if section == "measures" and variety in plugins.measures:
        keys |= keys_of(plugins.measures[variety])
    if section in ("nodes", "links"):
        for name, plugin in plugins.loaded.items():
            if cls := getattr(plugin.declared, section).get(variety):
                keys[name] = Record(cls)
    return keys


def variety_key(section: str) -> str:
    return "type" if section == "measures" else "kind"


def resolve(plugins: Registry, document: Mapping[str, Any], path: KeyPath) -> tuple[KeyPath, Shape]:
    """Check a path. Return it with its list indices as numbers, and the shape at its end."""
    keys, start = top_level(plugins), 0
    if path[0] in SECTIONS:
        if len(path) < 3:
            raise InputError(Problem(path, f"name one input, as in {path[0]}.<id>.<key>"))
        entries = document.get(str(path[0]), {})
        if path[1] not in entries and not (path[0] == "substances" and canonical_name(str(path[1])) in shipped()):
            raise InputError(Problem(path[:2], unknown("id", path[1], entries)))
        variety = value_at(entries, (path[1], variety_key(str(path[0]))))
        keys, start = entry_keys(plugins, str(path[0]), str(variety)), 2
    if path[start] not in keys:
        raise InputError(Problem(path[: start + 1], unknown("key", path[start], (*keys, *([] if start else SECTIONS)))))
    return descend(keys[str(path[start])], path[: start + 1], path[start + 1 :])


def descend(shape: Shape, reached: KeyPath, rest: KeyPath) -> tuple[KeyPath, Shape]:
    for key in map(str, rest):
        found = [child for option in options_of(shape) if (child := _child(option, key))]
        if not found:
            known = [
                name for option in options_of(shape) if isinstance(option, Record) for name in fields_of(option.cls)
            ]
            raise InputError(Problem((*reached, key), unknown("key", key, known)))
        reached = (*reached, found[0][0])
        options = tuple(option for _, child in found for option in options_of(child))
        shape = options[0] if len(options) == 1 else Either(options)
    return reached, shape


def keys_of(cls: type) -> dict[str, Shape]:
    return {key: field.shape for key, field in fields_of(cls).items()}


def _child(shape: Shape, key: str) -> tuple[str | int, Shape] | None:
    children: Mapping[str, Shape] = {}
    if isinstance(shape, Anything):
        return key, shape
    if isinstance(shape, Keyed):
        return key, shape.item
    if isinstance(shape, Listed) and (index := _AXES.get(key, key) if shape.fixed else key).isdecimal():
        place = int(index) * shape.fixed
        return (int(index), shape.items[place]) if place < len(shape.items) else None
    if isinstance(shape, Record):
        children = keys_of(shape.cls)
    if isinstance(shape, Number):
        children = {
            **dict.fromkeys(("nominal", "low", "high", "mode", "mean", "median"), shape),
            "sd": Number(Unit(*shape.unit.units, above=0, difference=True), float),
            "error_factor": Number(Unit(above=1), float),
            "distribution": Choice(tuple(PARAMETERS)),
        }
    return (key, children[key]) if key in children else None
