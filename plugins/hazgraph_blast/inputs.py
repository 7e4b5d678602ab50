"""The plugin's tables in a facility file."""

from collections.abc import Mapping
from typing import Annotated, Literal

from attrs import asdict, field, fields_dict, frozen

from hazgraph.plugin import (
    Direction,
    Frequency,
    InputError,
    Length,
    Mass,
    MassFlow,
    Positive,
    Pressure,
    Problem,
    Temperature,
    Unit,
    direction_problems,
    refuse,
)
from hazgraph_blast import data

Fraction = Annotated[float, Unit(at_least=1e-6, at_most=1)]
FlameSpeed = Annotated[float, Unit("m/s", above=0, at_most=5000)]

ExpansionRatio = Annotated[float, Unit(above=1)]
Overpressure = Annotated[float, Unit("Pa", above=0, difference=True)]

_JET_TAKES = (
    "pressure",
    "orifice",
    "mass_flow",
    "restrictor",
    "temperature",
    "compressibility",
    "discharge_coefficient",
    "obstructed",
    "direction",
    "phase",
)


@frozen(kw_only=True)
class Flame:
    """How clouds burn: at a unit, or on the whole site where the unit does not say."""

    flame_speed: FlameSpeed | None = None
    """The visible flame speed, in place of that which follows from the gas, the cloud and the next three keys."""
    congestion: Literal["none", "low", "medium", "high"] | None = None
    """How densely pipes and equipment fill the cloud."""
    confinement: Literal["open", "light_roof", "solid_roof"] | None = None
    """What covers the cloud. Open outdoors, and a solid roof indoors, unless stated."""
    reactivity: Literal["low", "medium", "high"] | None = None
    """In place of the gas's. It is high for a gas that does not ship."""
    expansion_ratio: ExpansionRatio | None = None
    """σ, the volume of the burnt gas over that of the unburnt. It is derived from each cloud unless stated."""


FLAME_KEYS = tuple(fields_dict(Flame))


@frozen(kw_only=True)
class Source(Flame):
    """A unit that can release a flammable gas: a cloud of stated mass or energy, or a jet."""

    gas: str = ""
    """A flammable substance, or an entry of `[blast.gases]`. Leave it out where `contents` and `leaks` say all."""
    flammable_mass: Mass | None = None
    """The gas in the cloud, in place of a jet."""
    energy: Annotated[float, Unit("J")] | None = None
    """The heat of combustion of all that explodes, in place of a mass."""
    mass_flow: MassFlow | None = None
    """Of a jet, in place of its hole. It leaves at the speed of sound, unless a `pressure` is stated."""
    pressure: Pressure | None = None
    """The storage pressure behind the hole."""
    temperature: Temperature | None = None
    """The storage temperature. The site's unless stated."""
    orifice: Length | None = None
    """The diameter of the hole."""
    restrictor: Length | None = None
    """The bore of a restrictive orifice before the hole. It limits a leak, but not a unit that is broken open."""
    compressibility: Positive | None = None
    """Z in storage. With it the flow is the paper's formula; without, the equation of state governs."""
    discharge_coefficient: Fraction | None = None
    """The share of the hole's area that the flow fills. 1 unless stated."""
    obstructed: bool = False
    """Whether the jet can strike something, which multiplies its flammable mass."""
    inventory: Mass | None = None
    """All the gas that the unit holds. It caps the cloud, and is the cloud if the unit is broken open."""
    peak_concentration: Fraction | None = None
    """The mole fraction at the centre of a hemispherical cloud. Without it, the whole flammable mass burns."""
    direction: Direction | None = None
    """Of the jet, as [x, y, z] on the site plan. The worst level one unless stated."""
    phase: Literal["gas", "liquid"] | None = None
    """What reaches the hole. A gas unless stated, with a doubt if it would be liquid in storage."""
    frequency: Frequency | None = None
    """How often the release happens and explodes."""

    def __attrs_post_init__(self) -> None:
        stated = [
            key
            for key, value in asdict(self).items()
            if key not in FLAME_KEYS and value not in (None, "") and value is not False
        ]
        sizes = [key for key in ("flammable_mass", "energy") if key in stated]
        if stated and not self.gas and not (sizes == ["energy"] and set(stated) <= {"energy", "frequency"}):
            raise InputError(Problem("gas", "missing: only an `energy` and the keys of the flame can do without it"))
        if sizes:
            clashing = [key for key in stated if key in (*_JET_TAKES, *sizes[1:])]
            refuse(Problem(key, f"cannot stand beside `{sizes[0]}`, which gives the cloud itself") for key in clashing)
        elif self.mass_flow is not None:
            clashing = [key for key in stated if key in ("orifice", "restrictor", "discharge_coefficient", "phase")]
            refuse(Problem(key, "cannot stand beside `mass_flow`, which gives the flow itself") for key in clashing)
        elif self.gas:
            cause = (
                "missing: a jet needs `pressure` and `orifice`, or `mass_flow`; or give `flammable_mass` or `energy`"
            )
            refuse(Problem(key, cause) for key in ("pressure", "orifice") if key not in stated)
        refuse(direction_problems(self.direction))

    @property
    def is_release(self) -> bool:
        """Whether it describes a cloud, and not only how clouds burn."""
        return bool(self.gas) or self.energy is not None

    @property
    def is_jet(self) -> bool:
        """Whether that cloud is a jet's."""
        return bool(self.gas) and self.flammable_mass is None and self.energy is None

    @property
    def strikes(self) -> bool:
        """Whether the jet is obstructed, or points down at the ground."""
        return self.obstructed or (*(self.direction or ()), 0, 0, 0)[2] < 0

    @property
    def bore(self) -> float:
        """The narrower of the hole and the restrictor, or 0 without a jet."""
        return min(filter(None, (self.orifice, self.restrictor)), default=0.0)


@frozen(kw_only=True)
class Building:
    """What a building or a room tolerates."""

    max_damage: Literal["none", "4", "3", "2", "1"] | None = None
    """The worst damage level that passes. Anything worse fails."""
    max_overpressure: Overpressure | None = None
    """The highest overpressure that passes, in place of the site's. Without `max_damage` it is the only criterion."""
    tolerable_frequency: Frequency | None = None
    """Worse damage passes while all explosions together cause it less often than this. It replaces the site's."""


@frozen(kw_only=True)
class Boundary:
    """A place in the open, such as the nearest point of a fence, that is judged by overpressure."""

    max_overpressure: Overpressure | None = None
    """The highest overpressure that passes. Needed unless the site states one."""
    tolerable_frequency: Frequency | None = None
    """More passes while all explosions together cause it less often than this. It replaces the site's."""


@frozen(kw_only=True)
class GasEntry:
    """A gas of the file's own, or changes to a shipped one."""

    molar_mass: Annotated[float, Unit("kg/mol", above=0)] | None = None
    """Needed for a new gas."""
    heat_capacity_ratio: Annotated[float, Unit(above=1, at_most=1.67)] | None = None
    """γ as an ideal gas. Needed for a new gas."""
    heat_of_combustion: Annotated[float, Unit("J/kg", above=0)] | None = None
    """The lower heating value. Needed for a new gas."""
    lower_limit: Fraction | None = None
    """The lower flammability limit, as a mole fraction in air. Needed for a new gas."""
    upper_limit: Fraction | None = None
    """The upper flammability limit, as a mole fraction in air. Needed for a new gas."""
    critical_temperature: Temperature | None = None
    """Needed for a jet that states no `compressibility`."""
    critical_pressure: Pressure | None = None
    """Needed for a jet that states no `compressibility`."""
    acentric_factor: Annotated[float, Unit(at_least=-0.25, at_most=1)] | None = None
    """Needed for a jet that states no `compressibility`."""
    oxygen_demand: Positive | None = None
    """The moles of oxygen that burn one of the gas, for the expansion ratio. The default errs high."""


@frozen(kw_only=True)
class LevelEntry:
    """Changes to the pressure-impulse curve of one damage level."""

    overpressure: Overpressure | None = None
    """The least overpressure that does this damage."""
    impulse: Annotated[float, Unit("Pa*s", above=0)] | None = None
    """The least impulse that does this damage."""
    k: Annotated[float, Unit("Pa^2*s")] | None = None
    """The least product of the excess overpressure and the excess impulse."""


@frozen(kw_only=True)
class Settings(Flame):
    """The `[blast]` table."""

    max_overpressure: Overpressure | None = None
    """The highest overpressure that passes at any building or boundary, such as "0.07 bar" or "1 psi"."""
    sound_speed: Annotated[float, Unit("m/s", at_least=250, at_most=450)] = data.SOUND_SPEED
    """a0, in the air."""
    ground_reflection: bool = False
    """Whether to double the energy for the ground. The paper's distances are met without."""
    obstruction_factor: Annotated[float, Unit(at_least=1)] = data.OBSTRUCTION_FACTOR
    """What an obstruction multiplies a jet's flammable mass by."""
    axial_decay: Positive | None = None
    """Of the mole fraction along a jet's axis. With this or the next, every gas decays as silane does."""
    radial_decay: Positive | None = None
    """The constant of the mole fraction across a jet."""
    damage_table: Literal["corrected", "printed"] = "corrected"
    """The paper's table 1 with a tenth of its k for level 4, which fits the paper's own distances, or as printed."""
    levels: Mapping[str, LevelEntry] = field(factory=dict, hash=False)
    """Changes to that table, by level from 1 to 4."""
    gases: Mapping[str, GasEntry] = field(factory=dict, hash=False)
    """Further gases, or changes to the shipped ones, by name."""
    tolerable_frequency: Frequency | None = None
    """Damage to a building passes while all explosions together cause it less often than this."""
