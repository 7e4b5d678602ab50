"""Annotations that say how a field of an input class is read and checked."""

from collections.abc import Iterable
from typing import Annotated, Literal, NamedTuple

from hazgraph._model.units import Scale, parse_unit

HOUR = 3600.0  # s
YEAR = 365.25 * 24 * HOUR  # s

NOT_A_KEY = {"key": None}  # the metadata of a field that no file can state

Verdict = Literal["pass", "review", "fail", "info"]


class Quantity(NamedTuple):
    """A number in a unit ("" for none), or a label such as a class."""

    value: float | str
    unit: str = ""

    def __float__(self) -> float:
        return float(self.value)

    def to(self, unit: str) -> "Quantity":
        """The same in another unit. Raises ValueError for one that does not fit.

        >>> Quantity(3600.0, "s").to("h")
        Quantity(value=1.0, unit='h')
        """
        own, other = (parse_unit(each) if each else Scale(1.0, frozenset()) for each in (self.unit, unit))
        if other.reference == "gauge" or other.caveat:
            raise ValueError(f"{unit!r} {other.caveat or 'is above the pressure of a site, which a quantity lacks'}")
        if own.dimension != other.dimension or isinstance(self.value, str):
            raise ValueError(f"{self.value!r} {self.unit} cannot be given in {unit!r}")
        offset = 0.0 if self.unit.startswith("delta_") else own.offset - other.offset
        return Quantity((self.value * own.factor + offset) / other.factor, unit)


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
