"""The parts of a facility: its site, its nodes and its links. All numbers are SI."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from attrs import Factory, evolve, field, frozen

from hazgraph._model.contents import Contents, Leak
from hazgraph._model.errors import Problem, refuse
from hazgraph._model.fields import (
    NOT_A_KEY,
    YEAR,
    Area,
    Coordinate,
    Frequency,
    Length,
    NodeId,
    Pressure,
    Probability,
    Ref,
    Temperature,
    Unit,
    Volume,
    VolumeFlow,
)
from hazgraph._model.frozen import FrozenDict

T = TypeVar("T")

NodeKind = Literal["room", "unit", "filter", "junction", "building", "outdoors"]
LinkKind = Literal["duct", "pipe", "opening"]
Position = tuple[Coordinate, Coordinate] | tuple[Coordinate, Coordinate, Coordinate]


def _standard_pressure(elevation: float) -> float:
    """The troposphere of the U.S. Standard Atmosphere, 1976."""
    return 101325.0 * math.pow(1 - 2.25577e-5 * elevation, 5.25588)


@frozen(kw_only=True)
class Site:
    """What holds for the whole facility."""

    elevation: Annotated[float, Unit("m", at_least=-5000, at_most=11000)] = 0.0
    """Above sea level. It sets the pressure, unless that is stated."""
    pressure: Pressure = Factory(lambda site: _standard_pressure(site.elevation), takes_self=True)
    """Absolute. Gauge pressures are relative to it."""
    temperature: Temperature = 293.15
    """Of the air, indoors and out."""
    negligible_frequency: Frequency = 1e-9 / YEAR
    """Chains of events that are together rarer than this set no verdict."""
    negligible_probability: Probability = 1e-6
    """The same for chains from initiating events with no frequency, if each of those happens once."""


@frozen(kw_only=True)
class Element:
    id: str = field(default="", metadata=NOT_A_KEY)
    tables: Mapping[type, Any] = field(default=FrozenDict(), metadata=NOT_A_KEY)
    name: str = ""
    """A longer label for people."""
    description: str = ""
    """A comment, which is shown with its findings."""
    procedures: tuple[str, ...] = ()
    """What people must do here. They are listed among the conditions of use, and earn no credit."""

    def table(self, cls: type[T]) -> T | None:
        """A plugin's table on this element, if the file gives one."""
        return self.tables.get(cls)

    def with_table(self, table: object) -> Self:
        """A copy that holds this table in place of any other of its class."""
        return evolve(self, tables=FrozenDict({**self.tables, type(table): table}))


def _product(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first * second


@frozen(kw_only=True)
class Node(Element):
    """A place or a piece of equipment."""

    kind: NodeKind
    """What the node is."""
    position: Position | None = None
    """x, y and optionally z on the site plan. Without one, a node is where its container is."""
    inside: Annotated[str, Ref("nodes", kinds=("room", "building"))] | None = None
    """The room or building that holds this node."""
    length: Length | None = None
    """Of the floor."""
    width: Length | None = None
    """Of the floor."""
    height: Length | None = None
    """From the floor to the ceiling."""
    floor_area: Area | None = Factory(lambda node: _product(node.length, node.width), takes_self=True)
    """Length × width unless stated."""
    volume: Volume | None = Factory(lambda node: _product(node.floor_area, node.height), takes_self=True)
    """Floor area × height unless stated."""
    occupancy: Probability = 1.0
    """The share of the time for which someone is there."""
    air_changes: Frequency | None = None
    """Of a room or a building: ventilation that needs no fan, in its own volumes."""
    contents: Contents | None = None
    """What a unit holds."""
    leaks: Mapping[str, Leak] = FrozenDict()
    """The ways in which a unit loses its contents, by name."""

    def __attrs_post_init__(self) -> None:
        if self.contents or self.leaks or self.air_changes is not None:
            refuse(self._problems())

    def _problems(self) -> Iterator[Problem]:
        for key in ("contents", "leaks"):
            if getattr(self, key) and self.kind != "unit":
                yield Problem(key, f"only a unit takes this: add one, with `inside` if it is in this {self.kind}")
        if self.leaks and self.contents is None and self.kind == "unit":
            yield Problem("contents", "missing: `leaks` needs to know what escapes")
        if self.air_changes is not None and self.kind not in ("room", "building"):
            yield Problem("air_changes", "only a room or a building takes this")
        elif self.air_changes and self.volume is None:
            yield Problem("volume", "missing: `air_changes` needs it")


@frozen(kw_only=True)
class Link(Element):
    """A connection. Air flows from `source` to `target`, which the file calls `from` and `to`."""

    kind: LinkKind
    """What the link is."""
    source: NodeId = field(metadata={"key": "from"})
    """The upstream node."""
    target: NodeId = field(metadata={"key": "to"})
    """The downstream node."""
    flow: VolumeFlow | None = None
    """The air flow. A standard flow is converted to the site's conditions."""
    length: Length | None = None
    """Along the flow."""
    width: Length | None = None
    """Of a rectangular section."""
    height: Length | None = None
    """Of a rectangular section."""
    diameter: Length | None = None
    """For a round section, in place of width and height."""

    def __attrs_post_init__(self) -> None:
        if self.source == self.target:
            raise ValueError("`from` and `to` are the same node")
        if self.diameter is not None and (self.width is not None or self.height is not None):
            raise ValueError("give `diameter`, or `width` and `height`, but not both")

    @property
    def cross_section(self) -> float | None:
        """The area that the air flows through, if the link has a size."""
        return (
            _product(self.width, self.height) if self.diameter is None else math.pi / 4 * self.diameter * self.diameter
        )
