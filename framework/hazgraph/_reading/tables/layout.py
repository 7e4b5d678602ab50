"""Which sheets there are, and what their headers mean."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from hazgraph._hooks.registry import Registry
from hazgraph._model.contents import Leak
from hazgraph._model.errors import InputError, Problem, unknown
from hazgraph._model.paths import KeyPath, parse_path
from hazgraph._reading.lookup import SECTIONS, descend
from hazgraph._reading.shapes import Keyed, Record, Shape, fields_of

SETTINGS = "settings"
UNIT_LEAKS = "unit.leaks"  # a sheet that is called just leaks can also be that of a plugin
OWNER = "node"  # the column of a list that names the node which holds the row
_FOR_PEOPLE = ("notes", "note", "comment", "comments", "remark", "remarks", "help")


class NodeList(NamedTuple):
    """A table of records on a node, such as the leaks of a unit or the fans of a room. It can be a sheet."""

    path: tuple[str, ...]
    cls: type


def node_lists(plugins: Registry) -> dict[str, NodeList]:
    return {UNIT_LEAKS: NodeList(("leaks",), Leak)} | {
        f"{name}.{key}": NodeList((name, key), field.shape.item.cls)
        for name, plugin in plugins.loaded.items()
        for cls in plugin.declared.nodes.values()
        for key, field in fields_of(cls).items()
        if isinstance(field.shape, Keyed) and isinstance(field.shape.item, Record)
        if not {"id", OWNER, *_FOR_PEOPLE} & fields_of(field.shape.item.cls).keys()
    }


def is_for_people(name: str) -> bool:
    return name.lower() in _FOR_PEOPLE or name.startswith(("#", "_"))


def sheet_kind(name: str, plugins: Registry, of_units: bool = False) -> str:
    """The full name of what a sheet holds. A list may leave out its plugin if no other has one of that name.

    `of_units` settles a sheet called leaks, which may hold those of units or those of a plugin.
    """
    name = name.strip().lower()
    known = [SETTINGS, *SECTIONS, *node_lists(plugins)]
    found = [each for each in known if each == name] or [each for each in known if each.partition(".")[2] == name]
    if len(found) == 2 and UNIT_LEAKS in found:
        found = [UNIT_LEAKS] if of_units else [each for each in found if each != UNIT_LEAKS]
    if len(found) != 1:
        raise ValueError(f"{unknown('table', name, known)} (to keep one that is not input, start its name with _)")
    return found[0]


class Header(NamedTuple):
    """In a header of two rows the upper one may be a key or a mere title.

    It has given the first `upper` keys of the path; or it is the `group`, and has given none.
    """

    text: str
    path: tuple[str, ...]
    unit: str
    upper: int = 0
    group: str = ""

    @property
    def other_path(self) -> tuple[str, ...]:
        return self.path[self.upper :] if self.upper or not self.group else (*self.group.split("."), *self.path)


def parse_header(text: str) -> Header:
    """
    >>> parse_header("odh.fans.main.flow [m³/h]")[1:3]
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
