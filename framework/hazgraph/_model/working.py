"""The working behind a finding or an escalation: enough to redo it on a calculator."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

_USUAL_CELLS = frozenset({float, int, str, type(None)})
_is_float: Any = float.__instancecheck__


class Step(NamedTuple):
    """One line of working: an input, or a result with the equation that gave it."""

    name: str
    value: float | str
    unit: str = ""
    equation: str = ""


class Table(NamedTuple):
    """A table of working. `columns` maps each heading to its unit. `assess` prints a `prominent` one too."""

    title: str
    columns: Mapping[str, str]
    rows: Sequence[Sequence[float | str | None]]
    prominent: bool = False


# Studies never read the working, so a function that yields it spares them its cost.
Working = Sequence[Step | Table] | Callable[[], Iterable[Step | Table]]


def is_sound(value: object) -> bool:
    """Whether it is text or a finite number."""
    if type(value) is float:
        return math.isfinite(value)
    return isinstance(value, str) or (isinstance(value, Real) and math.isfinite(value))


def checked(working: Working) -> tuple[Step | Table, ...]:
    """The working written out. Raises if a plugin has put anything unsound in it."""
    lines = tuple(working() if callable(working) else working)
    for line in lines:
        if isinstance(line, Step):
            sound = is_sound(line.value)
        elif isinstance(line, Table):
            cells = list(chain.from_iterable(line.rows))
            # A large site has millions of cells, so the usual ones are checked without a Python call each.
            usual = _USUAL_CELLS.issuperset(map(type, cells)) and math.isfinite(sum(filter(_is_float, cells)))
            sound = set(map(len, line.rows)) <= {len(line.columns)}
            sound = sound and (usual or all(cell is None or is_sound(cell) for cell in cells))
        else:
            raise TypeError(f"it must hold Step and Table, not {type(line).__name__}")
        if not sound:
            raise ValueError(f"{line[0]!r} holds a value that is not finite, or a row of the wrong length")
    return lines
