"""The `unit_energy` tables of the facility file."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Literal

from attrs import field, frozen

from hazgraph.plugin import (
    Density,
    Duration,
    Frequency,
    Length,
    Mass,
    MassFlow,
    Positive,
    Pressure,
    Probability,
    Problem,
    Speed,
    Temperature,
    Unit,
    refuse,
)
from hazgraph_unit_energy import data
from hazgraph_unit_energy.physics import Category

Phase = Literal["gas", "liquid"]
HeatOfCombustion = Annotated[float, Unit("J/kg")]
HeatCapacityRatio = Annotated[float, Unit(at_least=1, at_most=2)]
LatentHeat = Annotated[float, Unit("J/kg", above=0)]
MolarMass = Annotated[float, Unit("kg/mol", above=0)]
PotentialScale = Annotated[float, Unit(at_least=1e-3, at_most=1e6)]
SpecificHeat = Annotated[float, Unit("J/(kg*K)", above=0)]
SpillArea = Annotated[float, Unit("m^2")]

BOILING_KEYS = ("boiling_point", "specific_heat", "heat_of_vaporization")
_FRACTION_TOLERANCE = 0.005  # an analysis is typed to a few figures


@frozen(kw_only=True)
class GasComponent:
    """One substance in a gas. Each property is given by all the components or by none."""

    mass_fraction: Probability
    """Its share of the gas by mass."""
    heat_of_combustion: HeatOfCombustion | None = None
    """Zero for an inert gas."""
    density: Density | None = None
    """Of the pure substance at the unit's pressure and temperature."""
    heat_capacity_ratio: HeatCapacityRatio | None = None
    """cp/cv of the pure substance."""


@frozen(kw_only=True)
class Gas:
    """The gas and vapour in a unit."""

    volume: Annotated[float, Unit("m^3")]
    """The space that the gas fills."""
    pressure: Pressure
    """The working pressure: absolute, unless its unit says gauge."""
    density: Density | None = None
    """At the working pressure and temperature. Needed here or in the components."""
    heat_capacity_ratio: HeatCapacityRatio | None = None
    """cp/cv. Needed here or in the components."""
    heat_of_combustion: HeatOfCombustion | None = None
    """In place of the unit's."""
    temperature: Temperature | None = None
    """Only to check the density. The default is the liquid's, else near the site's."""
    molar_mass: MolarMass | None = None
    """Only to check the density."""
    components: Mapping[str, GasComponent] = field(factory=dict, hash=False)
    """The substances of a mixture, by name."""

    def __attrs_post_init__(self) -> None:
        refuse(_mixture_problems(self, ("density", "heat_capacity_ratio"), ("heat_of_combustion",)))


@frozen(kw_only=True)
class LiquidComponent:
    """One substance in a liquid. Each property is given by all the components or by none."""

    mass_fraction: Probability
    """Its share of the liquid by mass."""
    heat_of_combustion: HeatOfCombustion | None = None
    """Of its vapour. Zero for water."""
    boiling_point: Temperature | None = None
    """At atmospheric pressure."""
    specific_heat: SpecificHeat | None = None
    """Of the pure liquid."""
    heat_of_vaporization: LatentHeat | None = None
    """At its boiling point."""
    molar_mass: MolarMass | None = None
    """Of the pure substance."""
    density: Density | None = None
    """Of the pure liquid."""


@frozen(kw_only=True)
class Liquid:
    """The liquid in a unit."""

    mass: Mass
    """How much the unit holds."""
    temperature: Temperature
    """The working temperature."""
    boiling_point: Temperature | None = None
    """At atmospheric pressure. Needed here or in the components."""
    specific_heat: SpecificHeat | None = None
    """Needed here or in the components."""
    heat_of_vaporization: LatentHeat | None = None
    """Needed here or in the components."""
    heat_of_combustion: HeatOfCombustion | None = None
    """Of its vapour, in place of the unit's."""
    molar_mass: MolarMass | None = None
    """Needed only for a spill by the formulas."""
    density: Density | None = None
    """Needed only for a feed by bore and pressure."""
    flash_fraction: Probability | None = None
    """The share that flashes, from a calculation of your own, in place of the method's."""
    components: Mapping[str, LiquidComponent] = field(factory=dict, hash=False)
    """The substances of a mixture, by name."""

    def __attrs_post_init__(self) -> None:
        refuse(_mixture_problems(self, BOILING_KEYS, ("heat_of_combustion", "molar_mass", "density")))


def _mixture_problems(phase: Gas | Liquid, needed: Sequence[str], optional: Sequence[str]) -> Iterator[Problem]:
    parts = phase.components
    if parts and abs((total := sum(part.mass_fraction for part in parts.values())) - 1) > _FRACTION_TOLERANCE:
        yield Problem("components", f"the mass fractions add up to {total:.4g}, not 1")
    for key in (*needed, *optional) if parts else needed:
        lacking = [name for name, part in parts.items() if getattr(part, key) is None]
        if len(lacking) == len(parts):
            if key in needed and getattr(phase, key) is None:
                yield Problem(key, "missing")
        elif getattr(phase, key) is not None:
            yield Problem(key, "give it here or in the components, but not both")
        elif lacking:
            yield Problem("components", f"`{key}` is missing from {', '.join(map(repr, lacking))}")


@frozen(kw_only=True)
class HeatInput:
    """Heat that goes on reaching the liquid after the unit breaks."""

    power: Annotated[float, Unit("W")]
    """The rate of heating."""
    duration: Duration
    """The time until it stops."""


HeatInputs = HeatInput | tuple[HeatInput, ...] | Mapping[str, HeatInput]

FORMULA_KEYS = (
    "air_speed",
    "vapour_pressure",
    "floor_temperature",
    "floor_conductivity",
    "floor_density",
    "floor_specific_heat",
)


@frozen(kw_only=True)
class Spill:
    """The pool that the liquid forms. The keys after `method` belong to the formulas."""

    area: SpillArea
    """The largest area that the pool can cover, such as that of its bund."""
    duration: Duration | None = None
    """How long it evaporates. 1 h is the default and the most that counts."""
    depth: Length | None = None
    """How deep the pool can stand on that area."""
    evaporated: Mass | None = None
    """The mass that evaporates, from a calculation of your own, in place of the method's."""
    method: Literal["table", "formulas"] = "table"
    """The table of boiling points, or the formulas for heat from the floor and evaporation into the air."""
    air_speed: Speed | None = None
    """Over the pool. The default is 1 m/s, the highest that the method knows."""
    vapour_pressure: Pressure | None = None
    """Of the pool. The default follows from the boiling point."""
    floor_temperature: Temperature | None = None
    """The default is the site's temperature."""
    floor_conductivity: Annotated[float, Unit("W/(m*K)", above=0)] | None = None
    """The default is 1.8 W/(m K), for dense concrete."""
    floor_density: Density | None = None
    """The default is 2400 kg/m³."""
    floor_specific_heat: SpecificHeat | None = None
    """The default is 900 J/(kg K)."""

    def __attrs_post_init__(self) -> None:
        if self.method == "table":
            refuse(Problem(key, 'needs method = "formulas"') for key in FORMULA_KEYS if getattr(self, key) is not None)


@frozen(kw_only=True)
class ProcessUnit:
    """A unit whose energy potential is assessed."""

    heat_of_combustion: HeatOfCombustion | None = None
    """Of the unit's gas and vapour. Needed unless each phase gives its own, or the unit has `contents`."""
    gas: Gas | None = None
    """The gas that it holds."""
    liquid: Liquid | None = None
    """The liquid that it holds."""
    reaction: HeatInputs | None = None
    """The heat of reactions that go on after it breaks: one, a list, or a table by name."""
    heating: HeatInputs | None = None
    """The heat from its heating media until they are shut off: one, a list, or a table by name."""
    spill: Spill | None = None
    """The pool that its liquid forms."""
    toxic: bool = False
    """Whether it handles a toxic substance, which raises the category by one."""
    max_category: Category | None = None
    """The most severe category that is tolerated. Without it the finding is `info`."""
    frequency: Frequency | None = None
    """How often it breaks open by itself. Without it, the unit explodes only when something else breaks it."""
    ignition_probability: Probability | None = None
    """That its cloud explodes once it has broken open. The default is 1."""
    from_contents: bool = field(default=False, metadata={"key": None})  # its gas and liquid are the unit's `contents`

    @property
    def has_heat_of_combustion(self) -> bool:
        phases = [phase for phase in (self.gas, self.liquid) if phase]
        return self.heat_of_combustion is not None or (bool(phases) and all(map(_has_heat_of_combustion, phases)))


def heat_inputs(unit: ProcessUnit, key: str) -> Mapping[str, HeatInput]:
    """The unit's reactions or heaters, by name or number. A single one has no name."""
    stated: HeatInputs = getattr(unit, key) or ()
    if isinstance(stated, tuple):
        return {str(number): each for number, each in enumerate(stated, 1)}
    return {"": stated} if isinstance(stated, HeatInput) else stated


def _has_heat_of_combustion(phase: Gas | Liquid) -> bool:
    givers: tuple[Gas | Liquid | GasComponent | LiquidComponent, ...] = (phase, *phase.components.values())
    return any(giver.heat_of_combustion is not None for giver in givers)


@frozen(kw_only=True)
class Feed:
    """A link that feeds the unit at its `to` end. A property left out is the neighbour's, or else that unit's."""

    phase: Phase
    """What the link carries."""
    shutoff_time: Duration
    """The time from the break until the flow stops."""
    mass_flow: MassFlow | None = None
    """The flow into the broken unit. Give this or `pressure`."""
    pressure: Pressure | None = None
    """The pressure that drives the flow through the bore: absolute, unless its unit says gauge."""
    bore: Length | None = None
    """The narrowest diameter, with `pressure`. The default is the link's `diameter`."""
    discharge_coefficient: Annotated[float, Unit(above=0, at_most=1)] | None = None
    """With `pressure`. The default is 1 for a gas and 0.8 for a liquid."""
    density: Density | None = None
    """Upstream of the bore, with `pressure`."""
    heat_capacity_ratio: HeatCapacityRatio | None = None
    """cp/cv of a gas, with `pressure`."""
    inventory: Mass | None = None
    """The most that can come through this link, in place of what the neighbour holds."""
    holdup: Mass | None = None
    """What the link itself holds beyond its shut-off valve."""
    backflow: bool | None = None
    """Whether as much flows back when the unit at its `from` end breaks."""
    heat_of_combustion: HeatOfCombustion | None = None
    """Of the gas, or of the liquid's vapour."""
    temperature: Temperature | None = None
    """Of a liquid."""
    boiling_point: Temperature | None = None
    """Of a liquid, at atmospheric pressure."""
    specific_heat: SpecificHeat | None = None
    """Of a liquid."""
    heat_of_vaporization: LatentHeat | None = None
    """Of a liquid."""
    molar_mass: MolarMass | None = None
    """Of a liquid, for a spill by the formulas."""
    toxic: bool | None = None
    """Whether it brings a toxic substance. The default is the neighbour's `toxic`."""

    def __attrs_post_init__(self) -> None:
        refuse(self._problems())

    def _problems(self) -> Iterator[Problem]:
        idle: dict[str, str] = {}
        if self.mass_flow is not None:
            keys = ("pressure", "bore", "discharge_coefficient", "density", "heat_capacity_ratio")
            idle |= dict.fromkeys(keys, "has no use beside `mass_flow`")
        elif self.pressure is None:
            yield Problem("mass_flow", "missing; give it, or `bore` and `pressure`")
        if self.phase == "gas":
            idle |= dict.fromkeys(("temperature", "molar_mass", *BOILING_KEYS), "is only for a liquid")
        else:
            idle["heat_capacity_ratio"] = "is only for a gas"
        yield from (Problem(key, cause) for key, cause in idle.items() if getattr(self, key) is not None)


@frozen(kw_only=True)
class Settings:
    """The choice of method, and the method's data."""

    expansion: Literal["formula", "table"] = "formula"
    """Where the work of expansion comes from: the exact formula, or the table of pressure bands."""
    neglect_small_expansion: bool = False
    """Drop that work where the gauge pressure is below 0.07 MPa and PV is below 0.02 MPa m³."""
    inflow_expansion: bool | None = None
    """Whether the work of expansion includes that of the gas which the feeds bring. It does not unless stated."""
    reference_heat: Annotated[float, Unit("J/kg", at_least=1e3)] = data.REFERENCE_HEAT
    """The heat of combustion that the mass is reduced to."""
    potential_divisor: PotentialScale = data.POTENTIAL_DIVISOR
    """Divides the cube root of the energy in kJ to give the relative potential."""
    potential_limits: tuple[PotentialScale, PotentialScale] = data.POTENTIAL_LIMITS
    """The relative potentials at which category II starts and ends."""
    mass_limits: tuple[Mass, Mass] = data.MASS_LIMITS
    """The reduced masses at which category II starts and ends."""
    longest_evaporation: Duration = data.LONGEST_EVAPORATION
    """The longest time for which a spill evaporates."""
    expansion_ratios: tuple[HeatCapacityRatio, ...] = data.EXPANSION_RATIOS
    """The heat capacity ratio of each row of `expansion_coefficients`."""
    expansion_pressures: tuple[Pressure, ...] = data.EXPANSION_PRESSURES
    """The edges of the pressure bands that are its columns."""
    expansion_coefficients: tuple[tuple[Positive, ...], ...] = data.EXPANSION_COEFFICIENTS
    """The work of expansion over PV."""
    spill_table: tuple[tuple[Temperature, Mass], ...] = data.SPILL_TABLE
    """Rising boiling points, each with the mass that evaporates from 50 m² in 180 s."""
    air_speeds: tuple[Speed, ...] = data.AIR_SPEEDS
    """The air speed of each row of `air_factors`."""
    air_temperatures: tuple[Temperature, ...] = data.AIR_TEMPERATURES
    """The air temperature of each of its columns."""
    air_factors: tuple[tuple[Positive, ...], ...] = data.AIR_FACTORS
    """How many times faster a pool evaporates than in still air."""

    def __attrs_post_init__(self) -> None:
        refuse(self._problems())

    def _problems(self) -> Iterator[Problem]:
        limits = ("potential_limits", "mass_limits")
        for key in (*limits, "expansion_ratios", "expansion_pressures", "air_speeds", "air_temperatures"):
            if not _rises(getattr(self, key)):
                yield Problem(key, "needs at least two values, each above the one before")
        points, masses = [point for point, _ in self.spill_table], [mass for _, mass in self.spill_table]
        if not _rises(points) or masses != sorted(masses, reverse=True):
            yield Problem(
                "spill_table", "needs at least two rows, with boiling points that rise and masses that do not"
            )
        for key, height, width in (
            ("expansion_coefficients", len(self.expansion_ratios), len(self.expansion_pressures) - 1),
            ("air_factors", len(self.air_speeds), len(self.air_temperatures)),
        ):
            if [len(row) for row in getattr(self, key)] != [width] * height:
                yield Problem(key, f"needs {height} rows of {width} values")


def _rises(values: Sequence[float]) -> bool:
    return len(values) > 1 and all(low < high for low, high in pairwise(values))
