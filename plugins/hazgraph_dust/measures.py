"""Detection, venting, suppression, isolation and housekeeping. Each adds what a file could state as fitted."""

from collections.abc import Collection
from typing import Annotated, ClassVar, TypeVar

from attrs import evolve, fields_dict, frozen

from hazgraph.plugin import Facility, InputError, LinkId, Measure, Probability, Problem, Ref, Unit
from hazgraph_dust.data import IgnitionSource
from hazgraph_dust.inputs import Detector, DustLink, DustUnit, DustyRoom, Protection, Safeguard, Vent
from hazgraph_dust.network import left_by

T = TypeVar("T")
UnitId = Annotated[str, Ref("nodes", kinds=("unit", "filter"))]


def _table(facility: Facility, at: str, cls: type[T]) -> T:
    table = facility.nodes[at].table(cls)
    if table is None:
        raise InputError(Problem("at", f"{at!r} has no `dust` table"))
    return table


def _with(facility: Facility, at: str, table: object) -> Facility:
    return facility.replace(facility.nodes[at].with_table(table))


@frozen(kw_only=True)
class Fallible(Measure):
    failure_probability: Probability = 0.0
    """The probability that it fails when it is needed."""

    def beside(self, fitted: Safeguard | None) -> Safeguard:
        """This and what is fitted already, which fail independently."""
        return Safeguard(failure_probability=self.failure_probability * left_by(fitted))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return ()


@frozen(kw_only=True)
class Detection(Fallible):
    """Detect one ignition source early, which divides its frequency."""

    at: UnitId
    """The unit."""
    source: IgnitionSource
    """The source that is detected."""
    factor: Annotated[float, Unit(at_least=1)]
    """What the source's frequency is divided by while detection works."""

    def apply(self, facility: Facility) -> Facility:
        unit = _table(facility, self.at, DustUnit)
        if unit.ignition is None or unit.explosion is not None:
            cause = f"detection needs {self.at!r} to give `atmosphere` and `ignition`, and no `explosion` outright"
            raise InputError(Problem("at", cause))
        detector = Detector(source=self.source, factor=self.factor, failure_probability=self.failure_probability)
        return _with(facility, self.at, evolve(unit, detection=(*unit.detection, detector)))


@frozen(kw_only=True)
class Venting(Vent, Measure):
    """Fit an explosion vent in place of any other, which lowers the primary consequence to I."""

    one_per_place: ClassVar[bool] = True

    at: UnitId
    """The unit."""

    def apply(self, facility: Facility) -> Facility:
        vent = Vent(**{key: getattr(self, key) for key in fields_dict(Vent)})
        return _with(facility, self.at, evolve(_table(facility, self.at, DustUnit), venting=vent))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        """It can be too small, be worse than the vent that it replaces, or send its flame where people are."""
        is_out_of_the_way = (
            self.flameless or self.discharge == "outdoors" or not (self.discharge or facility.nodes[self.at].inside)
        )
        return [self.at] if is_out_of_the_way and not _table(facility, self.at, DustUnit).venting else None


@frozen(kw_only=True)
class Suppression(Fallible):
    """Fit explosion suppression, which lowers the primary consequence to I."""

    at: UnitId
    """The unit."""
    withstands_flame_jet: bool | None = None
    """Whether it is designed for the stronger explosion that a flame from another unit sets off."""

    def apply(self, facility: Facility) -> Facility:
        unit = _table(facility, self.at, DustUnit)
        agreed = unit.suppression is None or unit.suppression.withstands_flame_jet == self.withstands_flame_jet
        both = Protection(
            failure_probability=self.beside(unit.suppression).failure_probability,
            withstands_flame_jet=self.withstands_flame_jet if agreed else None,
        )
        return _with(facility, self.at, evolve(unit, suppression=both))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        fitted = _table(facility, self.at, DustUnit).suppression
        return () if fitted is None or fitted.withstands_flame_jet == self.withstands_flame_jet else None


@frozen(kw_only=True)
class Isolation(Fallible):
    """Fit a barrier that stops flames in a link, both ways."""

    at: LinkId
    """The link."""

    def apply(self, facility: Facility) -> Facility:
        link = facility.links[self.at]
        table = link.table(DustLink) or DustLink()
        return facility.replace(link.with_table(evolve(table, isolation=self.beside(table.isolation))))


@frozen(kw_only=True)
class Housekeeping(Fallible):
    """Keep a dusty room clean, so that no explosion finds layers to whirl up."""

    at: Annotated[str, Ref("nodes", kinds=("room", "building"))]
    """The dusty room or building."""

    def apply(self, facility: Facility) -> Facility:
        room = _table(facility, self.at, DustyRoom)
        return _with(facility, self.at, evolve(room, housekeeping=self.beside(room.housekeeping)))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        """A flame that enters a clean room is then in doubt by itself."""
        from hazgraph_dust.readings import worse_readings

        return None if self.brings_up(worse_readings, facility) else ()
