"""The tables that a facility file gives to this plugin."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal

from attrs import frozen

from hazgraph.air import Air
from hazgraph.limits import TOLERANCE, exceeds
from hazgraph.plugin import (
    Area,
    Density,
    Distance,
    Facility,
    Frequency,
    InputError,
    Length,
    Link,
    Node,
    Positive,
    Probability,
    Problem,
    Unit,
)
from hazgraph_embers import data, physics

GasTemperature = Annotated[float, Unit("K", at_least=250, at_most=2500)]


@frozen(kw_only=True)
class Mesh:
    """The weave of a screen."""

    mesh: Positive | None = None
    """Openings to the inch, as a bare number."""
    wire_diameter: Length | None = None
    """The thickness of the wire."""
    opening: Length | None = None
    """The clear width of an opening, in place of `mesh` and `wire_diameter`."""

    def __attrs_post_init__(self) -> None:
        if [self.mesh, self.wire_diameter].count(None) != (0 if self.opening is None else 2):
            raise InputError("give either `mesh` and `wire_diameter`, or `opening`")
        if self.mesh and self.passing_size <= TOLERANCE * data.INCH / self.mesh:
            raise InputError("`wire_diameter` leaves no opening: it must be less than an inch divided by `mesh`")

    @property
    def passing_size(self) -> float:
        """The largest ember that gets through."""
        if self.mesh and self.wire_diameter:
            return physics.screen_opening(data.INCH / self.mesh, self.wire_diameter)
        assert self.opening is not None
        return self.opening


@frozen(kw_only=True, slots=False)
class Barrier:
    """What a screen and an arrestor have in common."""

    distance: Distance | None = None
    """From the start of the duct. Without it, this is at the end."""
    penetration: tuple[tuple[Length, Probability], ...] = ()
    """Rising ember sizes, each with the share that gets through, in place of the keys that give one largest size."""

    def _check_curve(self, *others: float | None) -> None:
        if any(others):
            raise InputError(
                Problem("penetration", "give this curve, or the keys that set one largest size, but not both")
            )
        if any(not exceeds(larger, smaller) for (smaller, _), (larger, _) in pairwise(self.penetration)):
            raise InputError(Problem("penetration", "must list sizes in rising order"))

    def _largest_passing(self) -> float:
        """The first size from which the curve stays at 0. It is never extrapolated."""
        return next(
            (size for size, _ in self.penetration if not physics.most_penetration(self.penetration, size)), math.inf
        )


@frozen(kw_only=True)
class Screen(Mesh, Barrier):
    """A wire screen across a link."""

    def __attrs_post_init__(self) -> None:
        if self.penetration:
            self._check_curve(self.mesh, self.wire_diameter, self.opening)
        else:
            Mesh.__attrs_post_init__(self)

    @property
    def passing_size(self) -> float:
        """The largest ember that gets through."""
        return self._largest_passing() if self.penetration else super().passing_size


@frozen(kw_only=True)
class Arrestor(Barrier):
    """A spark arrestor across a link."""

    largest_size: Length | None = None
    """The largest particle that passes it."""
    fibre_diameter: Length | None = None
    """Of a fibre mat, with `packing` and in place of `largest_size`."""
    packing: Annotated[float, Unit(above=0, at_most=0.75)] | None = None
    """The share of the mat's volume that its fibres fill."""

    def __attrs_post_init__(self) -> None:
        if self.penetration:
            self._check_curve(self.largest_size, self.fibre_diameter, self.packing)
        elif [self.fibre_diameter, self.packing].count(None) != (0 if self.largest_size is None else 2):
            raise InputError("give either `largest_size`, or `fibre_diameter` and `packing`, or `penetration`")

    @property
    def passing_size(self) -> float:
        """The largest ember that gets through."""
        if self.fibre_diameter and self.packing:
            return physics.fibre_spacing(self.fibre_diameter, self.packing)
        return self.largest_size or self._largest_passing()


@frozen(kw_only=True)
class Barriers:
    """What is fitted across a duct, a pipe or an opening."""

    screens: tuple[Screen, ...] = ()
    """Wire screens."""
    arrestors: tuple[Arrestor, ...] = ()
    """Spark arrestors."""

    @property
    def both(self) -> tuple[Screen | Arrestor, ...]:
        """The screens, then the arrestors."""
        return (*self.screens, *self.arrestors)


@frozen(kw_only=True)
class Seat:
    """A unit or a building where a fire may start."""

    fire: bool | None = None
    """Whether to assess a fire that starts here. Fires that other hazards start are assessed in any case."""
    frequency: Frequency | None = None
    """How often that fire starts. It is reported, and does not change the verdict."""
    gas_temperature: GasTemperature | None = None
    """Of the gas that leaves any fire here. Hot gas is faster."""
    power: Annotated[float, Unit("W", above=0)] | None = None
    """Of any fire here, in place of `gas_temperature`. All of it heats the air that leaves."""

    def __attrs_post_init__(self) -> None:
        if self.frequency is not None and self.fire is None:
            raise InputError("`frequency` needs `fire = true`")
        if self.gas_temperature and self.power:
            raise InputError("give `gas_temperature` or `power`, but not both")


@frozen(kw_only=True)
class Room(Seat):
    """A room where a fire may start, or that embers may cross."""

    path_length: Distance | None = None
    """The shortest way that embers can take across the room, or 0 for a fire beside the way out."""
    flow_area: Area | None = None
    """The cross-section over which the air spreads on that way."""
    mixing_factor: Positive = 1.0
    """m in the room's leak path factor, 1 / (m (1 + V A / Q)). 1 is a well-mixed room."""


def seat_of(node: Node) -> Seat | None:
    """The table that speaks of a fire at a node of any kind."""
    return node.table(Room) or node.table(Seat)


@frozen(kw_only=True)
class Settings:
    """The embers, the air and the limit."""

    density: Annotated[float, Unit("kg/m^3", above=0, at_most=25_000)] | None = None
    """Of an ember. Lower is safer, and the default is 50 kg/m³."""
    burn_constant: Annotated[float, Unit("s/m^2", at_least=1e3)] | None = None
    """k in burn time = k × diameter². Larger is safer, and the default is 2.3 s/mm²."""
    material: Literal["wood", "polypropylene", "heptane"] | None = None
    """What burns, for a shipped burn constant in place of `burn_constant`."""
    aspect_ratio: Annotated[float, Unit(above=0, at_most=1)] = data.ASPECT_RATIO
    """The thickness of a disc-shaped ember over its diameter, or 1 for spheres."""
    drag_coefficient: Annotated[float, Unit(at_least=0.1, at_most=10)] = data.DRAG_COEFFICIENT
    """Of a falling ember at a high Reynolds number."""
    air_density: Density = data.AIR_DENSITY
    """Of the air that carries the embers."""
    air_viscosity: Annotated[float, Unit("Pa*s", above=0)] = data.AIR_VISCOSITY
    """For the low-Reynolds check."""
    gas_temperature: GasTemperature | None = None
    """Of the gas of each fire that states neither its own nor a `power`."""
    limit: Annotated[float, Unit(above=0, at_most=1)] = data.LIMIT
    """The leak path factor above which a filter fails."""
    trial_screen: Mesh = Mesh(mesh=data.SCREEN_MESH, wire_diameter=data.SCREEN_WIRE)
    """The screen for which a finding gives a place, where none is fitted. The default is 16 mesh of 0.025 in wire."""
    trial_size: Annotated[float, Unit("m", above=0, at_most=1)] | None = None
    """An ember size, as the diameter of a sphere, for which the finding `embers.ember` gives the speeds."""
    listed_segments: Annotated[int, Unit(at_least=3)] = 50
    """The most rows in a table of segments. The middle of a longer route is summed into one row."""

    def __attrs_post_init__(self) -> None:
        if self.material and self.burn_constant is not None:
            raise InputError("give `material` or `burn_constant`, but not both")

    @property
    def ember_density(self) -> float:
        """The density in use."""
        return self.density or data.DENSITY

    @property
    def k(self) -> float:
        """The burn constant in use."""
        return self.burn_constant or (data.BURN_CONSTANTS[self.material] if self.material else data.BURN_CONSTANT)


def misfits(facility: Facility, barrier: Screen | Arrestor, link: Link) -> Iterator[Problem]:
    """Why a screen or an arrestor cannot be where it is said to be."""
    if link.flow is None and link.id not in facility.derived(Air).solved:
        yield Problem((), f"link {link.id!r} has no `flow`, so it carries no embers to stop")
    if barrier.distance and link.kind == "opening":
        yield Problem("distance", f"{link.id!r} is an opening, which has no length to measure along")
    elif barrier.distance and link.length and exceeds(barrier.distance, link.length):
        yield Problem("distance", f"is beyond the end of {link.id!r}, which is {link.length:.6g} m long")
