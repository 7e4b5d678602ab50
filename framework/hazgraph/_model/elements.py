"""The parts of a facility: its site, its nodes and its links. All numbers are SI."""

import math
from collections.abc import Iterator, Mapping
from operator import attrgetter
from typing import Annotated, Any, Literal, Self, TypeVar

from attrs import Factory, evolve, field, fields_dict, frozen

from hazgraph._model.airways import (
    AirHandler,
    Angle,
    Exponent,
    Law,
    LinkFan,
    PressureDifference,
    PressureDrop,
    RatedFlow,
    Wind,
)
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
    Speed,
    Temperature,
    Unit,
    Volume,
    VolumeFlow,
)
from hazgraph._model.frozen import FrozenDict
from hazgraph.limits import exceeds

T = TypeVar("T")

NodeKind = Literal["room", "unit", "filter", "junction", "building", "outdoors"]
PLACES = ("room", "building", "outdoors")  # where people can be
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
    """Of the air outdoors, and of each room that states none."""
    wind: Speed | Wind | None = None
    """Its speed, or a table with its direction too. Hazards are judged in the worse of this wind and calm."""
    humidity: Probability = 0.3
    """Relative. Moist air takes up some of a fire's heat, so less is safer."""
    negligible_frequency: Frequency = 1e-9 / YEAR
    """Chains of events that are together rarer than this set no verdict."""
    negligible_probability: Probability = 1e-6
    """The same for chains from initiating events with no frequency, if each of those happens once."""
    models: Mapping[str, str] = FrozenDict()
    """For a plugin's name: "off", or the plugin that replaces it. Its tables still say what can happen."""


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


def _rating_problems(element: "Node | Link") -> Iterator[Problem]:
    if (element.pressure_drop is None) != (element.rated_flow is None):
        missing = "rated_flow" if element.pressure_drop else "pressure_drop"
        yield Problem(missing, "missing: `pressure_drop` and `rated_flow` go together")


def _middle(outline: tuple[tuple[float, float], ...]) -> Position | None:
    count = len(outline)
    return (sum(x for x, _ in outline) / count, sum(y for _, y in outline) / count) if outline else None


def _product(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first * second


@frozen(kw_only=True)
class Node(Element):
    """A place or a piece of equipment."""

    kind: NodeKind
    """What the node is."""
    outline: tuple[tuple[Coordinate, Coordinate], ...] = ()
    """The corners of its walls, as x and y on the site plan."""
    position: Position | None = Factory(lambda node: _middle(node.outline), takes_self=True)
    """x, y and optionally z on the site plan: of its middle. Without one, a node is where its container is."""
    heading: Angle | None = None
    """The way that its `length` runs, clockwise from north, which is y. The worst unless stated."""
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
    people: Annotated[float, Unit(at_most=1e7)] | None = None
    """How many are in a room, a building or a place outdoors while anyone is."""
    occupancy: Probability = 1.0
    """The share of the time for which someone is there."""
    air_changes: Frequency | None = None
    """Of a room or a building: ventilation that needs no fan, in its own volumes."""
    temperature: Temperature | None = None
    """Of the air in a room, a building, a junction or a filter. The site's unless stated."""
    pressure_drop: PressureDrop | None = None
    """Across a filter at its `rated_flow`. It is proportional to the flow."""
    rated_flow: RatedFlow | None = None
    """The flow at which a filter has its `pressure_drop`."""
    air_handler: AirHandler | None = None
    """Makes a junction an air handler, which recirculates a part of its return air."""
    contents: Contents | None = None
    """What a unit holds."""
    leaks: Mapping[str, Leak] = FrozenDict()
    """The ways in which a unit loses its contents, by name."""

    def __attrs_post_init__(self) -> None:
        if (
            self.contents
            or self.leaks
            or self.air_changes is not None
            or self.temperature
            or self.pressure_drop
            or self.rated_flow
            or self.air_handler
            or self.people is not None
            or self.outline
            or self.heading is not None
        ):
            refuse(self._problems())

    def _plan_problems(self) -> Iterator[Problem]:
        for key in ("people", "outline", "heading"):
            if getattr(self, key) not in (None, ()) and self.kind not in PLACES:
                yield Problem(key, "only a room, a building or a place outdoors takes this")
        if self.heading is not None and (self.outline or not (self.length and self.width)):
            yield Problem("heading", "goes with `length` and `width`, in place of an `outline`")
        if len(self.outline) == 1:
            yield Problem("outline", "needs two or more points")
        elif self.outline and self.position:
            sides = zip(self.position, zip(*self.outline, strict=True), strict=False)
            if any(not min(corners) - 1 <= own <= max(corners) + 1 for own, corners in sides):
                yield Problem("outline", "does not hold the `position`: its corners are on the site plan, not relative")

    def _problems(self) -> Iterator[Problem]:
        for key in ("contents", "leaks"):
            if getattr(self, key) and self.kind != "unit":
                yield Problem(key, f"only a unit takes this: add one, with `inside` if it is in this {self.kind}")
        yield from self._plan_problems()
        if self.leaks and self.contents is None and self.kind == "unit":
            yield Problem("contents", "missing: `leaks` needs to know what escapes")
        if self.temperature and self.kind in ("unit", "outdoors"):
            yield Problem("temperature", f"belongs in {'`contents`' if self.kind == 'unit' else '`site`'}")
        if self.air_handler and self.kind != "junction":
            yield Problem("air_handler", "only a junction takes this")
        if self.pressure_drop and self.kind != "filter":
            yield Problem("pressure_drop", "only a filter or a link takes this")
        yield from _rating_problems(self)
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
    """The air flow, which is solved unless stated. A standard flow is converted to the site's conditions."""
    length: Length | None = None
    """Along the flow."""
    width: Length | None = None
    """Of a rectangular section."""
    height: Length | None = None
    """Of a rectangular section."""
    diameter: Length | None = None
    """For a round section, in place of width and height."""
    area: Area | None = None
    """The free area, in place of what the section gives."""
    elevation: Coordinate | None = None
    """On the scale of the nodes' z: of an opening's sill, or of its middle if it has only an `area`."""
    state: Literal["open", "shut", "closed"] | None = None
    """An opening that states none may be either. A shut duct is a closed damper."""
    fan: bool | LinkFan | str | None = None
    """A fan of its own; or the name of the fan that drives its `flow`; or false, if none does."""
    discharge_coefficient: Annotated[float, Unit(above=0, at_most=1)] | None = None
    """Of an opening. 0.6 unless stated."""
    leakage_area: Annotated[float, Unit("m^2")] | None = None
    """At 4 Pa with a discharge coefficient of 1: of a crack, or of a door or a damper while it is shut."""
    exponent: Exponent | None = None
    """n in flow ∝ Δpⁿ: 0.65 for a `leakage_area` and 0.5 for a `pressure_drop` unless stated."""
    horizontal: bool | None = None
    """Whether an opening is a hatch. Unless stated, that follows from the heights of its rooms."""
    loss_coefficient: Annotated[float, Unit()] | None = None
    """Of a duct's fittings and dampers together. Unless stated, 0.5 for leaving a room and 1 for entering one."""
    roughness: Annotated[float, Unit("m")] | None = None
    """Of a duct's wall. 0.15 mm unless stated."""
    friction: bool = True
    """Whether a duct's wall resists the flow. State false where a fan's curve allows for that already."""
    pressure_drop: PressureDrop | None = None
    """Of a grille, a coil or a damper in it, at its `rated_flow`."""
    rated_flow: RatedFlow | None = None
    """The flow at which it has its `pressure_drop`."""
    one_way: bool = False
    """A backdraught damper: only its `leakage_area` passes air from `to` to `from`."""
    law: Law | None = None
    """Its flow against the pressure, in place of all the above."""
    count: Annotated[float, Unit(at_most=1e6)] = 1.0
    """How many like it lie side by side. It multiplies a solved flow."""
    facing: Angle | None = None
    """The way that its outer wall faces, clockwise from north, for the wind's pressure."""
    pressure_coefficient: Annotated[float, Unit(at_least=-10, at_most=10)] | None = None
    """The wind's pressure at its outer end over ½ ρ u², in place of `facing`."""
    wind_pressure: PressureDifference | None = None
    """That pressure itself."""

    def __attrs_post_init__(self) -> None:
        if self.source == self.target:
            raise ValueError("`from` and `to` are the same node")
        if self.diameter is not None and (self.width is not None or self.height is not None):
            raise ValueError("give `diameter`, or `width` and `height`, but not both")
        if _air_keys(self) != _NO_AIR_KEYS:
            refuse(self._problems())

    def _problems(self) -> Iterator[Problem]:
        stated = [
            key
            for key, value, default in zip(_AIR_KEYS, _air_keys(self), _NO_AIR_KEYS, strict=True)
            if value != default
        ]
        idle = {
            key: f"only {'a duct' if key in _OF_DUCTS else 'an opening'} takes this"
            for key in {"duct": _OF_OPENINGS, "opening": _OF_DUCTS}.get(self.kind, ())
        }
        if self.flow is not None:
            idle |= dict.fromkeys(_OF_SOLVED_LINKS, "has no effect beside `flow`: leave that out to have it solved")
        if self.kind == "pipe":
            idle |= dict.fromkeys(set(_AIR_KEYS) - {"fan", "area"}, "the air in a pipe is not solved: make it a duct")
        yield from (Problem(key, idle[key]) for key in stated if key in idle)
        yield from _rating_problems(self)
        if len(winds := [key for key in stated if key in ("facing", "pressure_coefficient", "wind_pressure")]) > 1:
            yield Problem(winds[1], f"give `{winds[0]}` or `{winds[1]}`, but not both")
        if self.area and exceeds(self.area, 1.01 * (_product(self.width, self.height) or math.inf)):
            yield Problem("area", "is more than `width` × `height`")
        has_curve = isinstance(self.fan, LinkFan) and bool(self.fan.curve)
        if self.fan not in (None, False) and has_curve == (self.flow is not None):
            yield Problem("fan", "needs either the link's `flow` or a `curve` of its own")
        if self.is_shut and self.flow and self.kind == "duct":
            yield Problem("state", "a shut duct cannot have a `flow`")

    @property
    def is_shut(self) -> bool:
        """Whether it is stated to be."""
        return self.state in ("shut", "closed")

    @property
    def own_fan(self) -> LinkFan | None:
        """The fan that is in it."""
        return _PLAIN_FAN if self.fan is True else self.fan if isinstance(self.fan, LinkFan) else None

    @property
    def cross_section(self) -> float | None:
        """The area that the air flows through, if the link has a size."""
        if self.area or self.diameter is None:
            return self.area or _product(self.width, self.height)
        return math.pi / 4 * self.diameter * self.diameter


_PLAIN_FAN = LinkFan()
_OF_DUCTS = ("loss_coefficient", "roughness", "friction")
_OF_OPENINGS = ("discharge_coefficient", "horizontal")
_OF_SOLVED_LINKS = (*_OF_DUCTS, "leakage_area", "exponent", "pressure_drop", "rated_flow", "one_way", "law", "count")
_AIR_KEYS = (
    *_OF_SOLVED_LINKS,
    *_OF_OPENINGS,
    "area",
    "state",
    "fan",
    "facing",
    "pressure_coefficient",
    "wind_pressure",
)
_air_keys = attrgetter(*_AIR_KEYS)
_NO_AIR_KEYS = tuple(fields_dict(Link)[key].default for key in _AIR_KEYS)
