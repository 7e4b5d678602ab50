"""The entries of `[measures]` and `[cases]`: candidate fixes, and named variants of a facility."""

from collections.abc import Mapping
from typing import Annotated, Any

from attrs import field, frozen

from hazgraph._model.fields import NOT_A_KEY, Ref, Unit
from hazgraph._model.frozen import FrozenDict

MeasureId = Annotated[str, Ref("measures")]


@frozen(kw_only=True)
class Candidate:
    """An entry of `[measures]`: a measure, with the keys that all types share."""

    measure: Any = field(default=None, metadata=NOT_A_KEY)  # a `Measure`, which in turn knows the facility
    type: str
    """The measure type, such as `relocate` or `embers.screen`."""
    cost: Annotated[float, Unit()] | None = None
    """A bare number, in one currency throughout the file."""
    excludes: tuple[MeasureId, ...] = ()
    """Measures that cannot be applied together with this one."""
    requires: tuple[MeasureId, ...] = ()
    """Measures that must be applied together with this one."""
    description: str = ""


@frozen(kw_only=True)
class Case:
    """An entry of `[cases]`: a variant of the facility."""

    measures: tuple[MeasureId, ...] = ()
    """The measures to apply."""
    set: Mapping[str, Any] = FrozenDict()
    """Inputs to change, by key path."""
    description: str = ""
