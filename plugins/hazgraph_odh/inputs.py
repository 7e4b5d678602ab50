"""The `odh` tables of a facility file."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Literal

from attrs import field, frozen

from hazgraph.limits import exceeds
from hazgraph.plugin import (
    AirMover,
    Amount,
    Area,
    Cause,
    Density,
    Device,
    Duration,
    Frequency,
    InputError,
    Length,
    PartModes,
    PartsList,
    Pressure,
    Probability,
    Problem,
    Ref,
    Site,
    Temperature,
    Unit,
    Valve,
    VolumeFlow,
)
from hazgraph.substances import GAS_CONSTANT
from hazgraph_odh import data
from hazgraph_odh.physics.discharge import STANDARD_MOLAR_VOLUME

OCCUPIED = ("room", "building")

RoomId = Annotated[str, Ref("nodes", kinds=OCCUPIED)]
RestrictorId = Annotated[str, Ref("odh.restrictors")]
Coefficient = Annotated[float, Unit(above=0, at_most=1)]
HeatCapacityRatio = Annotated[float, Unit(above=1)]
Oxygen = Annotated[float, Unit(above=0, at_most=0.209)]
Count = Annotated[int, Unit(at_least=1, at_most=100)]


@frozen(kw_only=True)
class Gas:
    """An inert gas of the file's own, or changes to a shipped one."""

    molar_mass: Annotated[float, Unit("kg/mol", above=0)] | None = None
    """Needed for a gas that does not ship."""
    heat_capacity_ratio: HeatCapacityRatio | None = None
    """Needed for flow through a restrictor or a hole."""
    liquid_density: Density | None = None
    """Needed for `liquid_inventory`."""
    critical_temperature: Temperature | None = None
    """With `critical_pressure`, tells when the gas is too cold to be ideal."""
    critical_pressure: Pressure | None = None
    """With `critical_temperature`, tells when the gas is too dense to be ideal."""
    coolprop_name: str | None = None
    """Its name in CoolProp. Needed for a liquid or cold release."""


@frozen(kw_only=True)
class Supply:
    """What lies upstream of a restrictor or a hole."""

    pressure: Pressure | None = None
    """Upstream of the opening."""
    temperature: Temperature | None = None
    """Upstream of the opening: the coldest that can occur. The site's unless stated, or boiling for a liquid."""
    phase: Literal["gas", "liquid"] | None = None
    """What reaches the opening. A gas unless stated, or unless it is cold enough to be liquid."""
    discharge_coefficient: Coefficient | None = None
    """1 unless stated. A sharp orifice has about 0.6."""
    heat_capacity_ratio: HeatCapacityRatio | None = None
    """That of the gas unless stated."""


@frozen(kw_only=True)
class Restrictor(Supply):
    """An orifice in a supply line."""

    diameter: Length
    """Of the orifice."""
    pipe_diameter: Length | None = None
    """The bore around the orifice. Much the wider of the two unless stated."""
    critical_pressure_ratio: Annotated[float, Unit(above=0, at_most=0.9)] | None = None
    """Downstream over upstream pressure where the flow chokes. Derived from k unless stated."""

    def __attrs_post_init__(self) -> None:
        if self.pipe_diameter is not None and exceeds(self.diameter, self.pipe_diameter):
            raise InputError(Problem("diameter", "the orifice is wider than its pipe"))


@frozen(kw_only=True)
class Fan(AirMover):
    """A fan, or a bank of equal fans that fail independently."""

    mode: Literal["supply", "exhaust"]
    """Whether it blows outdoor air in, or room air out."""
    flow: Annotated[Amount, Unit("m^3/s", "mol/s")]
    """Of one fan, as an actual or a standard flow."""
    fresh_fraction: Probability | None = None
    """The share of the flow that is exchanged with outdoors; the rest returns to the room. 1 unless stated."""
    count: Count = 1
    """The number of fans in the bank."""
    required: Count | None = None
    """k of n: the bank moves the air of k fans while k or more work, and none otherwise."""
    outdoor_air: bool | None = None
    """Whether the supply fan of a room inside another draws from outdoors. It draws from that room unless stated."""

    def __attrs_post_init__(self) -> None:
        AirMover.__attrs_post_init__(self)
        if self.required is not None and self.required > self.count:
            raise InputError(Problem("required", f"must be at most `count`, which is {self.count}"))

    def moved(self, settings: "Settings", site: Site) -> float:
        """The flow of one fan of the bank, in m³/s."""
        return self.flow.value * (settings.molar_volume(site) if self.flow.unit == "mol/s" else 1.0)


@frozen(kw_only=True)
class Monitor(Device):
    """A room's monitoring system. Its alarm stays on once raised."""

    set_point: Oxygen | None = None
    """The share of oxygen at which it alarms. 19.5% unless stated."""
    response_time: Duration | None = None
    """From the room reaching the set point to the alarm. 60 s unless stated."""
    gases: Mapping[str, Annotated[float, Unit(above=0, at_most=1)]] = field(factory=dict, hash=False)
    """Substances that it watches as well, each with the mole fraction at which it alarms, such as "25 ppm"."""


@frozen(kw_only=True)
class Leak(Supply):
    """A way for gas to enter the room. Its flow is the least that `flow`, the hole and the restrictors allow."""

    gas: str
    """A substance by any of its names, or an entry of `odh.gases`."""
    rate: Frequency | None = None
    """How often it happens by itself. With neither this nor `parts`, that is unknown."""
    continuous: bool | None = None
    """Whether it never stops, as a purge. It then counts once an hour, and is the background to every other leak."""
    flow: Annotated[Amount, Unit("kg/s", "mol/s", "m^3/s")] | None = None
    """A mass flow, a standard flow, or a volume flow of gas at room conditions."""
    restrictor: RestrictorId | tuple[RestrictorId, ...] = ()
    """One or more entries of `odh.restrictors` that lie upstream."""
    hole_diameter: Length | None = None
    """The size of the hole. The full bore unless stated."""
    bore: Length | None = None
    """The inside diameter of the line. No hole is larger."""
    wall_thickness: Length | None = None
    """Of the line. Needed for the failure rate of welds."""
    parts: PartsList = field(factory=dict)
    """A parts list: the number of each part, the length of `pipe`, and how often a U-tube is changed."""
    modes: PartModes = ()
    """The failure modes that count, such as ["rupture"]: for all the parts, or by part. All unless stated."""
    description: str = ""
    """A comment, which is shown with its findings."""
    inventory: Annotated[Amount, Unit("kg", "mol", "m^3")] | None = None
    """All that can escape: a mass, a standard volume, or a volume of gas at room conditions."""
    liquid_inventory: Annotated[float, Unit("m^3")] | None = None
    """All that can escape, as a volume of liquid. With no inventory the leak never ends."""
    unit: Annotated[str, Ref("nodes", kinds=("unit",))] | None = None
    """The leak also happens whenever this unit loses containment."""
    valves: Mapping[str, Valve] = field(factory=dict)
    """Shut-off valves, by name. Any one of them stops the leak."""

    def __attrs_post_init__(self) -> None:
        sized = self.hole_diameter is not None or self.bore is not None
        if self.pressure is None:
            for key in ("hole_diameter", "temperature", "phase", "discharge_coefficient", "heat_capacity_ratio"):
                if getattr(self, key) not in (None, "gas"):
                    raise InputError(Problem(key, "has no effect without `pressure`: it describes flow through a hole"))
            if self.bore is not None and not self.parts:
                raise InputError(Problem("bore", "has no effect without `pressure` or `parts`"))
            if self.flow is None and not self.restrictor:
                raise InputError("give `flow`, `restrictor`, or `pressure` with `hole_diameter` or `bore`")
        elif not sized and not self.parts:
            raise InputError(Problem("pressure", "needs `hole_diameter`, `bore` or `parts`"))
        if self.hole_diameter is not None and not self.happens_whole:
            raise InputError(
                Problem("hole_diameter", "has no effect without `rate` or `unit`: each part has its own holes")
            )
        if self.continuous and (self.parts or self.unit):
            raise InputError(Problem("continuous", "has no meaning beside `parts` or `unit`"))
        for key in ("wall_thickness", "modes"):
            if getattr(self, key) and not self.parts:
                raise InputError(Problem(key, "has no effect without `parts`"))
        if self.inventory is not None and self.liquid_inventory is not None:
            raise InputError(Problem("liquid_inventory", "give `inventory` or `liquid_inventory`, but not both"))
        if self.phase == "liquid" and self.inventory is not None and self.inventory.unit == "m^3":
            raise InputError(
                Problem("inventory", "a volume here is one of gas: use `liquid_inventory` for a volume of liquid")
            )
        if self.phase == "liquid" and self.flow is not None and self.flow.unit == "m^3/s":
            raise InputError(Problem("flow", "a volume flow here is one of gas: state a flow of liquid as a mass flow"))

    @property
    def happens_whole(self) -> bool:
        """Whether it is a release of its own, beside those of its parts."""
        return not self.parts or self.rate is not None or self.unit is not None

    @property
    def restrictors(self) -> tuple[str, ...]:
        return (self.restrictor,) if isinstance(self.restrictor, str) else self.restrictor


@frozen(kw_only=True)
class Room:
    """A room's ventilation and leaks."""

    air_changes: Frequency | None = None
    """Natural ventilation in room volumes, which needs no fan. None unless stated."""
    natural_flow: VolumeFlow | None = None
    """Natural ventilation as a flow, in place of `air_changes`."""
    fans: Mapping[str, Fan] = field(factory=dict)
    """Fans between the room and outdoors, by name."""
    leaks: Mapping[str, Leak] = field(factory=dict)
    """Leaks into the room, by name."""
    monitor: Monitor | None = None
    """The oxygen monitor, which can start fans and close valves."""
    spills_into: RoomId | None = None
    """The room that takes the air which no fan or link removes. It goes outdoors unless this is stated."""
    max_class: Literal[0, 1, 2, 3, 4] | None = None
    """The highest class that passes. Any higher one then fails."""
    min_oxygen: Oxygen | None = None
    """The least share of oxygen that passes `odh.oxygen`, in place of the site's."""
    passive: bool = False
    """Its natural ventilation needs no fan, although it is over 2 air changes an hour."""
    layered: bool | None = None
    """Whether gas released here forms layers, or is sure to be mixed. Unless stated, it is mixed, with a doubt."""
    # For worse readings: links, or "" for the natural ventilation, each with its fan, or "" for an unstated one.
    may_stop: tuple[tuple[str, str], ...] = field(default=(), metadata={"key": None})
    # For the conditions of use: it has lost its natural ventilation, and the typed flows that name no fan.
    is_stagnant: bool = field(default=False, metadata={"key": None})

    def __attrs_post_init__(self) -> None:
        if self.air_changes is not None and self.natural_flow is not None:
            raise InputError(Problem("natural_flow", "give `air_changes` or `natural_flow`, but not both"))


@frozen(kw_only=True)
class Mode:
    """A way in which a part leaks: a new one, or changes to a shipped one."""

    rate: Annotated[Amount, Unit("1/s", "1/(m*s)", "")] | None = None
    """For each part, for each length of it, or a probability for each demand."""
    area: Area | None = None
    """Of the hole. A new mode without one is as large as the leak can be."""


@frozen(kw_only=True)
class Settings:
    """The top-level `odh` table."""

    cutoff: bool = True
    """Whether the fatality factor is 0 from 135 torr of oxygen up."""
    convert_standard_flows: bool = True
    """If false, a standard cubic foot of gas fills a cubic foot of room."""
    working_fans_certain: bool = False
    """If true, a fan works with probability 1 as well as failing with its own."""
    classes: Literal["fermilab", "jlab"] | tuple[Annotated[float, Unit("1/s", above=0)], ...] = "fermilab"
    """A scheme of classes, or the fatality rates at which classes 1, 2, ... begin."""
    min_oxygen: Oxygen | None = None
    """The least share of oxygen that passes in any room. With it, each room has the finding `odh.oxygen`."""
    reentry_oxygen: Oxygen = data.ALARM_OXYGEN
    """The share of oxygen at which a room may be entered again."""
    breathing_height: Length = data.BREATHING_HEIGHT
    """Above the floor, for layers."""
    state_tolerance: Probability = 1e-3
    """The share of a result that may come from failure states counted at their worst rather than one by one."""
    max_states: Annotated[int, Unit(at_least=1)] | None = None
    """The most failure states for one release. Unless stated, 1,000 to 50,000 by what each one costs."""
    restrictors: Mapping[str, Restrictor] = field(factory=dict)
    """Orifices that leaks can name."""
    shared_causes: Mapping[str, Probability | Cause] = field(factory=dict)
    """What stops several devices at once, such as a power cut, and the share of the time for which it does."""
    gases: Mapping[str, Gas] = field(factory=dict)
    """Further gases, and changes to the shipped ones."""
    parts: Mapping[str, Mapping[str, Mode]] = field(factory=dict)
    """Further parts and failure modes, and changes to the shipped ones, by part and then by mode."""

    def __attrs_post_init__(self) -> None:
        limits = self.class_limits
        if not limits or any(low >= high for low, high in pairwise(limits)):
            raise InputError(Problem("classes", "must list one or more rates in rising order"))
        for name, cause in self.shared_causes.items():
            if isinstance(cause, Cause) and cause.leaks:
                raise InputError(Problem(("shared_causes", name, "leaks"), "a shared cause counts for every leak"))

    def share_of(self, cause: str) -> float:
        """The share of the time for which a shared cause lasts."""
        stated = self.shared_causes[cause]
        return stated.share if isinstance(stated, Cause) else stated

    def molar_volume(self, site: Site) -> float:
        """The room that a mole of gas takes, in m³."""
        return GAS_CONSTANT * site.temperature / site.pressure if self.convert_standard_flows else STANDARD_MOLAR_VOLUME

    @property
    def class_limits(self) -> tuple[float, ...]:
        return data.CLASS_LIMITS[self.classes] if isinstance(self.classes, str) else self.classes
