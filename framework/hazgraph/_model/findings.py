"""Findings, and the working behind them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Real
from typing import Any, Literal, NamedTuple

from attrs import field, frozen

from hazgraph._model.events import Event
from hazgraph._model.fields import Quantity
from hazgraph._model.frozen import FrozenDict

Verdict = Literal["pass", "review", "fail", "info"]
SEVERITY: Mapping[str, int] = {"info": 0, "pass": 1, "review": 2, "fail": 3}
_HUGE = 1e300
_USUAL_CELLS = frozenset({float, int, str, type(None)})
_is_float: Any = float.__instancecheck__
FindingKey = tuple[str, str, str | None]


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


def same_value(first: float | str, other: float | str, tolerance: float) -> bool:
    if isinstance(first, str) or isinstance(other, str):
        return first == other
    return math.isclose(first, other, rel_tol=tolerance)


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


class Limit(NamedTuple):
    """The bound on the finding's value called `name`, in that value's unit."""

    name: str
    bound: float
    kind: Literal["max", "min"] = "max"


class ChainStep(NamedTuple):
    """An event on the way to a finding. The first of a chain has a frequency in 1/yr, if that is known."""

    event: str
    at: str
    probability: float = 1.0  # given the step before
    frequency: float | None = None
    working: tuple[Step | Table, ...] = ()


@frozen(kw_only=True)
class Finding:
    """A verdict on one subject by one criterion.

    In `summary` and `advice`, `{name}` stands for the value of that name, shown in the reader's units.
    `causes` gives the events behind the finding, each with its weight. `route` lists link ids.
    hazgraph fills in `chain`.
    """

    criterion: str
    subject: str
    origin: str | None = None
    rating: str | None = None
    verdict: Verdict
    values: Mapping[str, Quantity] = FrozenDict()
    limit: Limit | None = None
    summary: str = ""
    advice: str = ""
    _working: Working = field(default=(), repr=False)
    assumptions: Sequence[str] = field(default=(), repr=False)
    warnings: Sequence[str] = ()
    source: str = field(default="", repr=False)
    route: Sequence[str] = field(default=(), repr=False)
    causes: Mapping[Event, float] = field(default=FrozenDict(), repr=False, eq=False)
    chain: Sequence[ChainStep] = field(default=(), repr=False)

    @property
    def key(self) -> FindingKey:
        """What identifies the finding across cases: its criterion, subject and origin."""
        return self.criterion, self.subject, self.origin

    @property
    def plugin(self) -> str:
        """The name of the plugin that made the finding."""
        return self.criterion.partition(".")[0]

    @property
    def working(self) -> tuple[Step | Table, ...]:
        """The inputs, intermediate values and equations."""
        return tuple(self._working() if callable(self._working) else self._working)

    @property
    def margin(self) -> float | None:
        """How far the limited value is on the safe side of its limit, as a share of the limit."""
        if self.limit is None or self.limit.bound == 0:
            return None
        spare = (self.limit.bound - float(self.values[self.limit.name].value)) / abs(self.limit.bound)
        spare = max(-_HUGE, min(_HUGE, spare))  # JSON has no infinity
        return spare if self.limit.kind == "max" else -spare


def label(key: FindingKey) -> str:
    criterion, subject, origin = key
    return f"{criterion} of {subject}" + (f" from {origin}" if origin is not None else "")


def headline(finding: Finding) -> str | None:
    """The name of the value that stands for the finding."""
    return finding.limit.name if finding.limit else next(iter(finding.values), None)


def worst_first(finding: Finding) -> tuple[int, float, str, str, str]:
    margin = finding.margin
    # Rounded, so that the last digit of a unit conversion cannot change the order.
    closeness = float("inf") if margin is None else float(f"{margin:.9g}")
    return -SEVERITY[finding.verdict], closeness, finding.criterion, finding.subject, finding.origin or ""


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=SEVERITY.__getitem__, default="info")


def fill_in(text: str, values: Mapping[str, Quantity], show: Callable[[float | str, str], str]) -> str:
    """Put a finding's values into its summary or advice."""
    return re.sub(r"\{(\w+)\}", lambda found: show(*values[found[1]]) if found[1] in values else found[0], text)
