"""What a unit holds and how it leaks, as the file states them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from attrs import field, frozen

from hazgraph._model.devices import Valve
from hazgraph._model.errors import Problem, refuse
from hazgraph._model.fields import (
    NOT_A_KEY,
    Amount,
    Area,
    Density,
    Direction,
    Duration,
    Frequency,
    Length,
    Mass,
    Pressure,
    Probability,
    Temperature,
    Unit,
    VolumeFlow,
)
from hazgraph._model.frozen import FrozenDict

Share = Annotated[float, Unit(above=0, at_most=1)]
PartsList = Mapping[str, Annotated[Amount, Unit("", "m", "1/s")]]
PartModes = tuple[str, ...] | Mapping[str, tuple[str, ...]]


@frozen(kw_only=True)
class SubstanceEntry:
    """An entry of `[substances]`: a new substance, or changes to a shipped one."""

    molar_mass: Annotated[float, Unit("kg/mol", at_least=1e-3, at_most=1)] | None = None
    """Needed for a new substance."""
    heat_capacity_ratio: Annotated[float, Unit(above=1, at_most=1.67)] | None = None
    """Of the ideal gas. Needed for gas that flows through a hole."""
    critical_temperature: Temperature | None = None
    """With `critical_pressure` and `acentric_factor`. Without them the gas is ideal."""
    critical_pressure: Pressure | None = None
    """With `critical_temperature`."""
    critical_density: Density | None = None
    """Refines the density of a warm liquid."""
    acentric_factor: Annotated[float, Unit(at_least=-0.4, at_most=1)] | None = None
    """Pitzer's ω."""
    boiling_point: Temperature | None = None
    """At one atmosphere. Needed for a liquid, as are the next three."""
    liquid_density: Density | None = None
    """At the boiling point."""
    heat_of_vaporization: Annotated[float, Unit("J/kg", above=0)] | None = None
    """At the boiling point."""
    specific_heat: Annotated[float, Unit("J/(kg*K)", above=0)] | None = None
    """Of the liquid."""
    heat_of_combustion: Annotated[float, Unit("J/kg", above=0)] | None = None
    """The lower heating value. Needed for a flammable substance, as are both limits."""
    lower_limit: Share | None = None
    """The lower flammability limit, as a mole fraction in air."""
    upper_limit: Share | None = None
    """The upper flammability limit, as a mole fraction in air."""
    toxic: bool | None = None
    """Whether poisoning is its main hazard."""
    source: str = "The facility file"
    """Where these values are from."""


@frozen(kw_only=True)
class Contents:
    """What a unit holds. With no amount, and no `volume` on the node, it is an endless supply."""

    substance: str
    """A shipped substance by any of its names, such as N2, LN2 or LPG, or an entry of `substances`."""
    pressure: Pressure | None = None
    """Absolute, unless its unit says gauge. A liquid is under its own vapour pressure unless this is stated."""
    temperature: Temperature | None = None
    """The site's unless stated, or that at which a cold liquid boils."""
    mass: Mass | None = None
    """All that it holds."""
    liquid: Annotated[float, Unit("m^3")] | None = None
    """The volume of its liquid."""
    gas: Annotated[Amount, Unit("mol", "m^3")] | None = None
    """All that it holds as a standard volume, or as a volume of gas at the site's conditions."""
    bund: Area | None = None
    """The largest area that its spilt liquid can cover."""
    most_mass: float | None = field(default=None, metadata=NOT_A_KEY)  # the limit that a measure sets
    most_delayed: float | None = field(default=None, metadata=NOT_A_KEY)  # the same, for late ignition


IgnitionScheme = Literal["purple_book", "sandia"]


@frozen(kw_only=True)
class IgnitionChances:
    """How a flammable release ignites. What is left out follows the site's scheme."""

    immediate: Probability | None = None
    """That it ignites at once."""
    delayed: Probability | None = None
    """That it ignites later, if it has not at once."""
    explosion: Probability | None = None
    """That a late ignition is an explosion, and not a flash fire."""


@frozen(kw_only=True)
class Isolation:
    """Detection and isolation, which shorten a release unless they fail."""

    time: Duration
    """From the start of the leak until it is stopped."""
    unavailability: Probability
    """The probability that it is not stopped."""


def direction_problems(direction: Direction | None) -> Iterator[Problem]:
    """Why a `direction` is none."""
    if direction is not None and (len(direction) not in (2, 3) or not any(direction)):
        yield Problem("direction", "must be [x, y] or [x, y, z], and not all 0")


_SIZES = ("hole", "flow", "liquid_flow", "rupture", "parts")


@frozen(kw_only=True)
class Leak:
    """A way in which a unit loses its contents. Give one of `hole`, `flow`, `liquid_flow`, `rupture` and `parts`."""

    hole: Length | None = None
    """The diameter of a hole. In a unit with liquid it lies at the bottom."""
    flow: Annotated[Amount, Unit("kg/s", "mol/s", "m^3/s")] | None = None
    """A mass flow, a standard flow, or a volume flow of gas at the site's conditions."""
    liquid_flow: VolumeFlow | None = None
    """A volume flow of the liquid."""
    rupture: bool = False
    """All the contents escape at once."""
    parts: PartsList = field(factory=FrozenDict)
    """The number of each part, the length of `pipe`, and how often a U-tube is changed. Each has its own leaks."""
    modes: PartModes = ()
    """The failure modes that count, such as ["rupture"]: for all the parts, or by part. All unless stated."""
    description: str = ""
    """A comment, which is shown with its findings."""
    frequency: Frequency | None = None
    """How often it happens. With neither this nor `continuous` nor `parts`, that is unknown."""
    continuous: bool = False
    """It never stops, as a purge or boil-off."""
    count: Annotated[int, Unit(at_least=1, at_most=1e6)] = 1
    """How many of these there are. It multiplies the frequency, or the flow and the mass of those that act together."""
    duration: Duration | None = None
    """The time after which it is sure to be stopped. It runs until the unit is empty unless this is stated."""
    cause: str | None = None
    """Any name. All leaks with the same one happen together, and share their `frequency`."""
    phase: Literal["gas", "liquid"] | None = None
    """What reaches the hole. `gas` is the vapour above a liquid. That of the contents unless stated."""
    discharge_coefficient: Share | None = None
    """Of the hole, or with none of the restrictor. 1 unless stated; a sharp edge has about 0.6."""
    restrictor: Length | None = None
    """The bore of an orifice upstream."""
    obstructed: bool = False
    """Whether the jet can strike something, which multiplies its flammable mass."""
    direction: Direction | None = None
    """Of the jet, as [x, y, z] on the site plan. The worst level one unless stated."""
    ignition: IgnitionScheme | IgnitionChances | None = None
    """A scheme, or its own chances, in place of the site's."""
    isolation: Literal["automatic", "remote", "manual"] | Isolation | None = None
    """How it is found and stopped: by the Purple Book's times and chances, or by its own."""
    valves: Mapping[str, Valve] = FrozenDict()
    """Shut-off valves that a monitor closes, by name. Any one of them stops the leak."""
    bore: Length | None = None
    """The inside diameter of the line that `parts` lists."""
    wall_thickness: Length | None = None
    """Of that line. Needed for the failure rate of welds."""
    rates: Literal["fermilab", "sandia", "purple_book"] | None = None
    """The table in which `parts` are looked up first. Sandia's for hydrogen, and else Fermilab's, unless stated."""

    def __attrs_post_init__(self) -> None:
        refuse(self._problems())

    @property
    def strikes(self) -> bool:
        """Whether the jet is obstructed, or points down at the ground."""
        return self.obstructed or (*(self.direction or ()), 0, 0, 0)[2] < 0

    def _stated(self, *keys: str) -> list[str]:
        return [key for key in keys if (value := getattr(self, key)) or type(value) is float]

    def _problems(self) -> Iterator[Problem]:
        yield from direction_problems(self.direction)
        if not (sizes := self._stated(*_SIZES)):
            yield Problem((), "give one of `hole`, `flow`, `liquid_flow`, `rupture = true` or `parts`")
        yield from (Problem(key, f"give `{sizes[0]}` or `{key}`, but not both") for key in sizes[1:])
        clashes = {
            "rupture": (
                "continuous",
                "duration",
                "phase",
                "discharge_coefficient",
                "restrictor",
                "valves",
                "direction",
                "isolation",
            ),
            "parts": ("frequency", "continuous", "cause"),
            "continuous": ("frequency", "duration", "cause", "isolation"),
            "cause": ("isolation",),
            "liquid_flow": ("phase",),
        }
        for key in self._stated(*clashes):
            yield from (Problem(other, f"has no meaning beside `{key}`") for other in self._stated(*clashes[key]))
        for key in () if self.parts else self._stated("bore", "wall_thickness", "rates", "modes"):
            yield Problem(key, "has no effect without `parts`")
        if self.discharge_coefficient and not self._stated("hole", "parts", "restrictor", "rupture"):
            yield Problem("discharge_coefficient", "has no effect without `hole`, `parts` or `restrictor`")
