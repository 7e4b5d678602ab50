"""A supply's pressure in bare psi or bar is read as absolute, although it is often gauge."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from attrs import evolve

from hazgraph._model.doubts import Reading
from hazgraph._model.elements import Link, Node
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import value_at

_BARE = re.compile(
    r"(?<![^\W\d])(psi|bars?|бар|ksc|at|ат|(kgf?|kp|кгс?) ?/ ?(cm|см)\^?[2²]|lbf?/in\^?[2²])\.?\s*$", re.IGNORECASE
)


def as_gauge(facility: Facility, plugin: str, at: Node | Link, *path: str) -> Iterator[Reading]:
    """The reading `PLUGIN.gauge` of the pressure at this key path, if its unit says neither gauge nor absolute."""
    typed = value_at(source_of(facility).document, path)
    typed = typed.get("nominal") if isinstance(typed, Mapping) else typed
    if isinstance(typed, str) and _BARE.search(typed):
        of_settings = path[0] == plugin
        keys = path[1:] if of_settings else path[3:] if path[2] == plugin else path[2:]
        yield Reading(
            code=f"{plugin}.gauge",
            at=at,
            summary="The pressure is read as absolute, but it may be gauge. Write barg or bara, or psig or psia.",
            key=path,
            change=partial(_raised, keys, facility.site.pressure),
            of_settings=of_settings,
        )


def _raised(keys: Sequence[str], by: float, table: Any) -> Any:
    if table is None or not keys:
        return table and table + by
    if isinstance(table, Mapping):
        return FrozenDict({key: _raised(keys[1:], by, each) if key == keys[0] else each for key, each in table.items()})
    return evolve(table, **{keys[0]: _raised(keys[1:], by, getattr(table, keys[0]))})
