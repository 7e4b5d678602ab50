"""The `dust` tables of a facility file. All numbers are SI."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Annotated

from attrs import field, frozen

from hazgraph.plugin import (
    Area,
    Density,
    Distance,
    Duration,
    InputError,
    Length,
    Positive,
    Probability,
    Problem,
    Ref,
    Temperature,
    Unit,
    refuse,
    unknown,
)
from hazgraph_dust import data
from hazgraph_dust.data import Acceptance, Class, IgnitionSource, Risk
from hazgraph_dust.physics import frequency_rank

# The bounds lie far outside real use. They catch a slip of the unit, and keep every result finite.
Overpressure = Annotated[float, Unit("Pa", at_least=100, at_most=1e8, difference=True)]
Rate = Annotated[float, Unit("1/s", above=0, at_most=1)]
HowOften = Class | Annotated[float, Unit("1/s", at_most=1)]


@frozen(kw_only=True)
class Classes:
    """A class for people and one for plant."""

    personnel: Class
    """The class for personnel."""
    equipment: Class | Annotated[float, Unit()]
    """The class for equipment, or the loss in money as a bare number."""

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.equipment, str) and 0 < self.equipment < data.LEAST_LOSS:
            cause = "a number here is a loss in whole units of money, and this is too small: write a class as I to V"
            raise InputError(Problem("equipment", cause))


@frozen(kw_only=True)
class StatedProbability:
    """Probability classes or frequencies that stand in place of the derived ones, whatever the measures."""

    personnel: HowOften | None = None
    """How often personnel are exposed."""
    equipment: HowOften | None = None
    """How often equipment is exposed."""


@frozen(kw_only=True)
class IgnitionSources:
    """How often each source is strong enough to ignite the dust: a class or a frequency. One is required."""

    equipment: HowOften | None = None
    """Electric and mechanical equipment."""
    hot_surfaces: HowOften | None = None
    """Hot surfaces."""
    electrostatic: HowOften | None = None
    """Electric and electrostatic sparks and discharges."""
    mechanical_sparks: HowOften | None = None
    """Mechanical sparks."""
    smouldering: HowOften | None = None
    """Flames and smouldering."""

    def __attrs_post_init__(self) -> None:
        if len(self.left_out) == len(data.IGNITION_SOURCES):
            raise InputError(f"needs at least one of {', '.join(data.IGNITION_SOURCES)}")

    @property
    def left_out(self) -> list[IgnitionSource]:
        """The sources that are not stated, and so are taken to be absent."""
        return [source for source in data.IGNITION_SOURCES if getattr(self, source) is None]


@frozen(kw_only=True)
class Safeguard:
    """Something that prevents an outcome unless it fails."""

    failure_probability: Probability = 0.0
    """The probability that it fails when it is needed."""


@frozen(kw_only=True)
class Detector(Safeguard):
    """Detection of one ignition source."""

    source: IgnitionSource
    """The source that it detects."""
    factor: Annotated[float, Unit(at_least=1)]
    """What the source's frequency is divided by while it works."""


@frozen(kw_only=True)
class Protection(Safeguard):
    """Something that contains an explosion in a unit."""

    withstands_flame_jet: bool | None = None
    """Whether it is designed for the stronger explosion that a flame from another unit sets off."""


@frozen(kw_only=True)
class Vent(Protection):
    """An explosion vent. It is sized if it gives both pressures and the unit's shape."""

    area: Area | None = None
    """The effective area that is fitted."""
    reduced_pressure: Overpressure | None = None
    """Pred: the highest overpressure that the unit withstands."""
    static_pressure: Overpressure | None = None
    """Pstat: the overpressure at which the vent opens."""
    length_to_diameter: Annotated[float, Unit(at_least=1, at_most=1000)] | None = None
    """L/D of the unit."""
    duct_length: Distance | None = None
    """The length of the vent duct. There is none unless this is stated."""
    discharge: Annotated[str, Ref("nodes", kinds=("room", "building", "outdoors"), also=("outdoors",))] | None = None
    """Where the flame goes: a room, a building, or `outdoors` for a place with no people and no dust."""
    flameless: bool = False
    """Whether it quenches the flame, so that none leaves it."""

    def __attrs_post_init__(self) -> None:
        needed = ("reduced_pressure", "static_pressure", "length_to_diameter")
        if any(getattr(self, key) is not None for key in (*needed, "area", "duct_length")):
            refuse(Problem(key, "missing: needed to size the vent") for key in needed if getattr(self, key) is None)
        if self.reduced_pressure and self.static_pressure and self.reduced_pressure <= self.static_pressure:
            raise InputError(Problem("reduced_pressure", "must be above `static_pressure`, or the vent stays shut"))


@frozen(kw_only=True)
class Storage:
    """The conditions in which dust lies in a unit."""

    temperature: Temperature
    """The highest temperature of the dust."""
    duration: Duration
    """The longest time for which it lies."""


@frozen(kw_only=True)
class DustUnit:
    """A unit that holds combustible dust. Without `atmosphere` and `ignition` it explodes only when reached."""

    material: Annotated[str, Ref("dust.materials", also=data.MATERIALS)] | None = None
    """The dust: `milk_powder`, or an entry of `[dust.materials]`."""
    atmosphere: HowOften | None = None
    """How often an explosive atmosphere forms: a class or a frequency."""
    ignition: IgnitionSources | None = None
    """The ignition sources. One that is left out counts as absent, which is a doubt."""
    explosion: HowOften | None = None
    """The class or frequency of an explosion, in place of what `atmosphere` and `ignition` give."""
    primary: Classes | None = None
    """The consequence of an unprotected explosion in this unit."""
    secondary: Classes | None = None
    """The consequence if its explosion spreads. Unless stated, it is the worst of all that is in reach."""
    primary_probability: StatedProbability | None = None
    """The probability of the primary consequence, stated outright."""
    secondary_probability: StatedProbability | None = None
    """The probability of the secondary consequence, stated outright."""
    detection: tuple[Detector, ...] = ()
    """The detection that is fitted."""
    venting: Vent | None = None
    """The vent that is fitted."""
    suppression: Protection | None = None
    """The explosion suppression that is fitted."""
    concentration: Annotated[float, Unit("kg/m^3")] | None = None
    """For screening: the highest dust concentration in normal operation."""
    particle_size: Length | None = None
    """For screening: the median size of the finest dust in the unit, in place of the material's."""
    surface_temperature: Temperature | None = None
    """For screening: the hottest surface that the dust touches."""
    discharge_energy: Annotated[float, Unit("J")] | None = None
    """For screening: the energy of the strongest spark or discharge."""
    storage: Storage | None = None
    """For screening: how hot and how long the dust lies."""

    def __attrs_post_init__(self) -> None:
        refuse(self._problems())

    @property
    def is_origin(self) -> bool:
        """Whether an explosion can start here."""
        return self.ignition is not None or self.atmosphere is not None or self.explosion is not None

    def _problems(self) -> Iterator[Problem]:
        if (self.atmosphere is None) != (self.ignition is None):
            missing = "atmosphere" if self.atmosphere is None else "ignition"
            yield Problem(missing, "missing: `atmosphere` and `ignition` go together")
        if not self.is_origin:
            for key in ("secondary", "primary_probability", "secondary_probability", "detection"):
                if getattr(self, key):
                    yield Problem(key, "needs an explosion that starts here: give `atmosphere` and `ignition`")
        elif self.primary is None:
            yield Problem("primary", "missing: a unit in which an explosion can start needs its consequence classes")
        if self.detection and self.explosion is not None:
            yield Problem("detection", "would change nothing, since the unit states its `explosion` outright")


@frozen(kw_only=True)
class DustyRoom:
    """A room or building with dust layers that an explosion can whirl up."""

    consequence: Classes | None = None
    """The consequence of an explosion in the room."""
    propagation: Probability | None = None
    """The probability that an unprotected explosion of a unit inside sets off the layers: 1 unless stated."""
    housekeeping: Safeguard | None = None
    """The cleaning that removes the layers."""


@frozen(kw_only=True)
class DustLink:
    """A link that a flame can travel along, either way."""

    propagation: Probability | None = None
    """The probability that a flame passes and ignites what lies beyond: 1 unless stated."""
    isolation: Safeguard | None = None
    """The barrier that is fitted."""


@frozen(kw_only=True)
class Material:
    """The explosion properties of a dust. One that is not given is never assumed."""

    max_pressure: Overpressure | None = None
    """Pmax: the explosion overpressure in a closed vessel."""
    kst: Annotated[float, Unit("Pa*m/s", above=0, at_most=1e9)] | None = None
    """KSt: the dust explosion constant."""
    min_ignition_energy: Annotated[float, Unit("J", above=0)] | None = None
    """MIE of the cloud."""
    cloud_ignition_temperature: Temperature | None = None
    """The minimum ignition temperature of the cloud."""
    layer_ignition_temperature: Temperature | None = None
    """The minimum ignition temperature of a layer."""
    lower_explosion_limit: Density | None = None
    """LEL: the least concentration that explodes."""
    particle_size: Length | None = None
    """The median size of its particles."""
    self_heating_temperature: Temperature | None = None
    """The temperature from which stored dust ignites by itself."""
    self_heating_time: Duration | None = None
    """The time that this takes. Unless it is stated, any time is enough."""


@frozen(kw_only=True)
class Settings:
    """The top-level `[dust]` table."""

    materials: Mapping[str, Material] = field(factory=dict)
    """Dusts by name. An entry for a shipped dust replaces the properties that it states."""
    unstated_consequence: Classes = Classes(personnel="V", equipment="V")
    """The consequence of a reached unit or room that states none."""
    explosion_table: Mapping[str, tuple[Class, Class, Class, Class, Class]] = field(factory=dict)
    """Rows by atmosphere class: the explosion class for ignition I to V. A row left out takes the lower class."""
    matrix: Mapping[str, tuple[Risk, Risk, Risk, Risk, Risk]] = field(factory=dict)
    """Rows by consequence class: the risk for probability I to V. A row left out is the paper's."""
    acceptance: Mapping[str, Acceptance] = field(factory=dict)
    """Verdicts by risk level. A level left out is judged as in the paper."""
    class_limits: tuple[Rate, Rate, Rate, Rate] = data.CLASS_LIMITS
    """The frequencies at which classes II to V begin."""
    class_frequencies: tuple[Rate, Rate, Rate, Rate, Rate] = data.CLASS_FREQUENCIES
    """The frequencies that classes I to V stand for."""
    death_probabilities: tuple[Probability, Probability, Probability, Probability, Probability] = data.DEATHS
    """For the risk to people: that someone in the room dies, for the personnel classes I to V."""
    loss_limits: tuple[Positive, Positive, Positive] = data.LOSS_LIMITS
    """The losses in money at which equipment classes III to V begin. The default is in US dollars of 2010."""
    typical_explosion_limit: Density = data.TYPICAL_EXPLOSION_LIMIT
    """The least concentration that explodes, for a dust that states none."""
    fine_particle_size: Length = data.FIERCEST_SIZES[1]
    """The size up to which a dust is among the easiest to ignite."""
    screening_class: Class = "IV"
    """The class that a doubt takes where screening finds the conditions met, or where no class is given."""
    cloud_temperature_share: Probability = data.CLOUD_TEMPERATURE_SHARE
    """The share of the cloud's ignition temperature, in °C, that a surface may reach."""
    layer_temperature_margin: Annotated[float, Unit("K", difference=True)] = data.LAYER_TEMPERATURE_MARGIN
    """How far a surface must stay below the layer's ignition temperature."""

    def __attrs_post_init__(self) -> None:
        refuse(self._problems())

    def _problems(self) -> Iterator[Problem]:
        for table, known in (("explosion_table", data.RANK), ("matrix", data.RANK), ("acceptance", data.ACCEPTANCE)):
            strays = (key for key in getattr(self, table) if key not in known)
            yield from (Problem((table, key), unknown("key", key, known)) for key in strays)
        if any(lower >= higher for lower, higher in pairwise(self.loss_limits)):
            yield Problem("loss_limits", "must rise from class III to class V")
        if any(lower >= higher for lower, higher in pairwise(self.class_limits)):
            yield Problem("class_limits", "must rise from class II to class V")
            return
        for rank, frequency in enumerate(self.class_frequencies):
            if frequency_rank(frequency, self.class_limits) != rank:
                cause = f"the frequency that class {data.CLASSES[rank]} stands for lies outside that class's limits"
                yield Problem("class_frequencies", cause)
