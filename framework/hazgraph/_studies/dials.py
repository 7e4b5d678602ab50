"""A numeric input that a study turns, and one assessment with such inputs changed."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from attrs import evolve

from hazgraph._engine.doubting import judge
from hazgraph._engine.variants import find_input, with_inputs, with_measures
from hazgraph._model.elements import Site
from hazgraph._model.errors import InputError, Problem
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import Finding, FindingKey
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import KeyPath, format_path, value_at
from hazgraph._reading.distributions import is_distribution
from hazgraph._reading.documents import plain
from hazgraph._reading.quantities import convert, split_quantity
from hazgraph._reading.shapes import Number, options_of


class Dial(NamedTuple):
    """Its settings are numbers in `unit`, the unit as typed, so a gauge pressure stays one when the site's changes."""

    path: KeyPath
    shape: Number
    site: Site | None
    unit: str
    si_unit: str
    zero: float  # SI value = zero + setting × size
    size: float
    nominal: float | None

    @property
    def name(self) -> str:
        return format_path(self.path)

    @property
    def whole(self) -> bool:
        return self.shape.cls is int

    def typed(self, setting: float) -> str | float:
        number = round(setting) if self.whole else float(setting)
        return f"{number!r} {self.unit}" if self.unit else number

    def si(self, setting: float) -> Quantity:
        return Quantity(self.zero + setting * self.size, self.si_unit)

    def setting(self, raw: Any) -> float:
        """A quantity in any fitting unit, as a setting."""
        try:
            number, unit = split_quantity(plain(raw))
            value, si_unit = convert(plain(raw), self.shape.unit, self.site)
        except ValueError as error:
            raise InputError(Problem(self.path, str(error))) from None
        if si_unit != self.si_unit:
            raise InputError(Problem(self.path, f"{raw!r} does not have the dimension of {self.unit}"))
        return number if unit == self.unit else (value - self.zero) / self.size

    def limits(self) -> tuple[float, float]:
        """The settings between which the input is valid by itself."""
        unit = self.shape.unit
        low = next((bound for bound in (unit.above, unit.at_least) if bound is not None), -math.inf)
        return (low - self.zero) / self.size, (
            (math.inf if unit.at_most is None else unit.at_most) - self.zero
        ) / self.size


def dial(facility: Facility, name: str, like: Any = None) -> Dial:
    """The dial for a key path. Its unit is that of `like` if given, else that of the file."""
    path, shape = find_input(facility, name)
    if path[0] == "cases" or (path[0] == "measures" and path[1] not in facility.applied):
        raise InputError(
            Problem(path, "has no effect here: vary an input of the facility, or of a measure that is applied")
        )
    number = next((option for option in options_of(shape) if isinstance(option, Number)), None)
    if number is None:
        raise InputError(Problem(path, "is not a number, so it cannot be varied"))
    stated = value_at(source_of(facility).document, path)
    stated = stated["nominal"] if is_distribution(stated) else stated
    site = None if path[0] == "site" else facility.site
    model = plain(like) if like is not None else stated
    if model is None:
        raise InputError(Problem(path, "is not stated in the file, so give a range for it"))
    try:
        convert(model, number.unit, site)
        unit = split_quantity(model)[1]
        (zero, si_unit), (one, _) = (convert(f"{setting} {unit}", number.unit, site) for setting in (0, 1))
    except ValueError as error:
        raise InputError(Problem(path, str(error))) from None
    found = Dial(path, number, site, unit, si_unit, zero, one - zero, None)
    try:
        return found if stated is None else found._replace(nominal=found.setting(stated))
    except InputError:  # stated in another of the field's dimensions
        return found


class Trial(NamedTuple):
    """Inputs to set, on a facility whose measures are put in place afterwards, since they may read those inputs."""

    paths: tuple[KeyPath, ...]
    measures: tuple[str, ...]

    def facility(self, base: Facility, values: Sequence[Any]) -> Facility:
        return with_measures(with_inputs(base, list(zip(self.paths, values, strict=True))), self.measures)

    def findings(self, base: Facility, values: Sequence[Any], *, is_repeat: bool = False) -> dict[FindingKey, Finding]:
        return judge(self.facility(base, values), is_repeat=is_repeat).findings

    def attempt(self, base: Facility, values: Sequence[Any]) -> dict[FindingKey, Finding] | str:
        """The findings in brief, or why these inputs are not valid."""
        try:
            return {key: brief(finding) for key, finding in self.findings(base, values).items()}
        except InputError as error:
            return reason(error)


def reason(error: InputError) -> str:
    return str(evolve(error.problems[0], file=""))


def brief(finding: Finding) -> Finding:
    """Without the working and the events, which cannot travel between processes."""
    doubts = tuple(evolve(doubt, causes=()) for doubt in finding.doubts)
    return evolve(finding, working=(), causes=FrozenDict(), assumptions=(), notes=(), doubts=doubts, route=())
