"""Which sheets there are, and what their headers mean."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from hazgraph._hooks.registry import Registry
from hazgraph._model.errors import InputError, Problem, unknown
from hazgraph._model.paths import KeyPath, parse_path
from hazgraph._reading.lookup import SECTIONS, descend
from hazgraph._reading.shapes import Keyed, Record, Shape, fields_of

SETTINGS = "settings"
OWNER = "node"  # the column of a list that names the node which holds the row
_FOR_PEOPLE = ("notes", "note", "comment", "comments", "remark", "remarks", "help")


class NodeList(NamedTuple):
    """A table of records within a plugin's table on a node, such as the leaks of a room. It can be a sheet."""

    plugin: str
    key: str
    cls: type


def node_lists(plugins: Registry) -> dict[str, NodeList]:
    return {
        f"{name}.{key}": NodeList(name, key, field.shape.item.cls)
        for name, plugin in plugins.loaded.items()
        for cls in plugin.declared.nodes.values()
        for key, field in fields_of(cls).items()
        if isinstance(field.shape, Keyed) and isinstance(field.shape.item, Record)
        if not {"id", OWNER, *_FOR_PEOPLE} & fields_of(field.shape.item.cls).keys()
    }


def is_for_people(name: str) -> bool:
    return name.lower() in _FOR_PEOPLE or name.startswith(("#", "_"))


def sheet_kind(name: str, plugins: Registry) -> str:
    """The full name of what a sheet holds. A list may leave out its plugin if no other has one of that name."""
    name = name.strip().lower()
    known = [SETTINGS, *SECTIONS, *node_lists(plugins)]
    found = [each for each in known if each == name] or [each for each in known if each.partition(".")[2] == name]
    if len(found) != 1:
        raise ValueError(f"{unknown('table', name, known)} (to keep one that is not input, start its name with _)")
    return found[0]


class Header(NamedTuple):
    text: str
    path: tuple[str, ...]
    unit: str


def parse_header(text: str) -> Header:
    """
    >>> parse_header("odh.fans.main.flow [m³/h]")[1:]
    (('odh', 'fans', 'main', 'flow'), 'm³/h')
    """
    found = re.fullmatch(r'(.+?)\s*\[(?!\d+\])([^\["]*)\]|([^("]+?)\s*\((.*)\)', text, re.DOTALL)
    name, unit = (found[1] or found[3], found[2] or found[4] or "") if found else (text, "")
    unit = unit.strip()
    return Header(text, parse_path(name.replace("\n", " ")), "" if unit == "-" else unit)


def folded(key: str) -> str:
    return key.lower().replace(" ", "_")


def locate(keys: Mapping[str, Shape], path: tuple[str, ...]) -> tuple[KeyPath, Shape]:
    """The key path and the shape of a column. Case is forgiven in keys, and kept in names that the user chose."""
    first = path[0] if path[0] in keys else folded(path[0])
    if first not in keys:
        raise InputError(Problem((), unknown("column", path[0], keys)))
    reached: KeyPath = (first,)
    shape = keys[first]
    for key in path[1:]:
        try:
            reached, shape = descend(shape, reached, (key,))
        except InputError:
            reached, shape = descend(shape, reached, (folded(key),))
    return reached, shape
