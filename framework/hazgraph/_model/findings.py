"""Findings, and the working behind them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from attrs import field, frozen

from hazgraph._model.display import Units, UnitSystem
from hazgraph._model.doubts import Doubt
from hazgraph._model.events import Event
from hazgraph._model.fields import Quantity, Verdict
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.showing import Shown
from hazgraph._model.working import Step, Table, Working
from hazgraph.limits import tie_break

SEVERITY: Mapping[str, int] = {"info": 0, "pass": 1, "review": 2, "fail": 3}
SITE = "site"  # the subject of a finding about the whole facility
_HUGE = 1e300
FindingKey = tuple[str, str, str | None]


def same_value(first: float | str, other: float | str, tolerance: float) -> bool:
    if isinstance(first, str) or isinstance(other, str):
        return first == other
    return math.isclose(first, other, rel_tol=tolerance)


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
class Finding(Shown):
    """A verdict on one subject by one criterion.

    In `summary` and `advice`, `{name}` stands for the value of that name, shown in the reader's units.
    `causes` gives the events behind the finding, each with its weight. `route` lists link ids.
    `warnings` are printed with the verdict, and `notes` only with the working. Neither can change a verdict: what
    could hide a failure belongs in `doubts`. hazgraph fills in `chain`.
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
    notes: Sequence[str] = field(default=(), repr=False)
    doubts: Sequence[Doubt] = ()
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

    def summary_text(self, units: UnitSystem = "si") -> str:
        """The summary, with its values filled in."""
        return fill_in(self.summary, self.values, Units(units).show)

    def advice_text(self, units: UnitSystem = "si") -> str:
        """The advice, with its values filled in."""
        return fill_in(self.advice, self.values, Units(units).show)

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
    closeness = math.inf if margin is None else tie_break(margin)
    return -SEVERITY[finding.verdict], closeness, finding.criterion, finding.subject, finding.origin or ""


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=SEVERITY.__getitem__, default="info")


def is_worse(verdict: Verdict, than: Verdict) -> bool:
    """Neither of `pass` and `info` is worse than the other."""
    return SEVERITY[verdict] > max(SEVERITY[than], SEVERITY["pass"])


def doubt_in_words(doubt: Doubt, units: Units | None = None) -> str:
    return fill_in(doubt.summary, {**doubt.values, **doubt.assumed}, (units or Units()).show)


def fill_in(text: str, values: Mapping[str, Quantity], show: Callable[[float | str, str], str]) -> str:
    """Put a finding's values into its summary or advice."""
    return text and re.sub(
        r"\{(\w+)\}", lambda found: show(*values[found[1]]) if found[1] in values else found[0], text
    )
