"""Annotations that say how a field of an input class is read and checked."""

from collections.abc import Iterable
from typing import Annotated, Literal, NamedTuple

HOUR = 3600.0  # s
YEAR = 365.25 * 24 * HOUR  # s

NOT_A_KEY = {"key": None}  # the metadata of a field that no file can state

Verdict = Literal["pass", "review", "fail", "info"]


class Quantity(NamedTuple):
    """A number in a unit ("" for none), or a label such as a class."""

    value: float | str
    unit: str = ""


class Amount(NamedTuple):
    """An input that may be typed in one of several dimensions. `unit` is the one of its `Unit` that fitted."""

    value: float
    unit: str


class Unit:
    """Annotates a number: the unit that it is converted to, and its bounds. Negatives are refused by default.

    On an `Amount`, name several units. `difference` marks a pressure or temperature difference, to which
    neither the site's pressure nor a scale's zero is added.
    """

    __slots__ = ("above", "at_least", "at_most", "difference", "units")

    def __init__(
        self,
        *units: str,
        above: float | None = None,
        at_least: float | None = 0.0,
        at_most: float | None = None,
        difference: bool = False,
    ) -> None:
        self.units = units or ("",)
        self.above = above
        self.at_least = at_least if above is None else None
        self.at_most = at_most
        self.difference = difference


class Ref:
    """Annotates text that must be a key of a table in the file, such as "nodes" or "odh.restrictors".

    `kinds` narrows nodes or links to those kinds. `also` adds names that need no entry, such as shipped data.
    """

    __slots__ = ("also", "kinds", "table")

    def __init__(self, table: str, *, kinds: Iterable[str] = (), also: Iterable[str] = ()) -> None:
        self.table = table
        self.kinds = tuple(kinds)
        self.also = tuple(also)


Area = Annotated[float, Unit("m^2", above=0)]
Coordinate = Annotated[float, Unit("m", at_least=-1e9, at_most=1e9)]
Density = Annotated[float, Unit("kg/m^3", above=0)]
Distance = Annotated[float, Unit("m")]
Duration = Annotated[float, Unit("s")]
Frequency = Annotated[float, Unit("1/s")]
Length = Annotated[float, Unit("m", above=0)]
Mass = Annotated[float, Unit("kg")]
MassFlow = Annotated[float, Unit("kg/s")]
Positive = Annotated[float, Unit(above=0)]
Pressure = Annotated[float, Unit("Pa", above=0)]
Probability = Annotated[float, Unit(at_most=1)]
Speed = Annotated[float, Unit("m/s")]
Temperature = Annotated[float, Unit("K", above=0)]
Volume = Annotated[float, Unit("m^3", above=0)]
VolumeFlow = Annotated[float, Unit("m^3/s")]
Direction = tuple[Annotated[float, Unit(at_least=None)], ...]
NodeId = Annotated[str, Ref("nodes")]
LinkId = Annotated[str, Ref("links")]
