"""Gases, damage levels and constants, each with its origin. A facility file can override all that the method uses."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from hazgraph.substances import ATMOSPHERE, GAS_CONSTANT, Substance, oxygen_demand, stoichiometric_share, substance

PAPER = "Chao, Bauwens and Dorofeev, Estimating Blast Effects from an Accidental Release of High-Pressure Silane"

AMBIENT_PRESSURE = ATMOSPHERE
AMBIENT_TEMPERATURE = 293.15  # K

# From the paper.
FLAME_SPEED = 500.0  # m/s
OBSTRUCTION_FACTOR = 7.0
SEPARATION_OVERPRESSURE = 7000.0  # Pa

# Dorofeev's blast curves, second-hand. The detonation's impulse and the fitted scaled distances are unchecked.
EXPANSION_RATIO = 8.0
SOUND_SPEED = 340.0  # m/s
FITTED_RANGE = (0.21, 3.77)

# For the expansion ratio.
OXYGEN_IN_AIR = 0.2095
# The mean molar heat capacity of burnt gas, as c₀ + c₁ ΔT in J/(mol K): our own rounding of that of hot air and steam.
BURNT_HEAT_CAPACITY = (29.0, 0.0055)
HOTTEST_FLAME = 2850.0  # K: about where dissociation holds a flame in air. Our own figure, unchecked.

# The storage conditions over which the real-gas flow of hydrogen and methane is tested against CoolProp.
CHECKED_TEMPERATURES = (230.0, 350.0)  # K
CHECKED_PRESSURE = 1000e5  # Pa

# Hydrogen in the open, after Dorofeev (2007), unchecked: σ, S in m/s, δ in m, and the mixture that its cloud is taken
# as.
HYDROGEN_FLAME = (7.0, 2.2, 1e-5, 0.296)
# Jallais, Vyazmina, Miller and Thomas (2018), second-hand: from each flow in kg/s, the speed in m/s at which the gas
# above a mole fraction burns; the flow up to which that is known; and where on the axis the blast is centred.
FAST_JETS = ((0.5, 140.0), (1.0, 240.0))
FAST_SHARE, LARGEST_JET, HYDROGEN_CENTRE = 0.10, 10.0, 0.30

# Flame Mach numbers of Baker, Strehlow and Tang (Pierorazio and others, 2005), unchecked: by reactivity and
# confinement, for low, medium and high congestion.
DETONATION = 5.2
MACH_NUMBERS = {
    "high": {
        "open": (0.36, DETONATION, DETONATION),
        "light_roof": (0.47, DETONATION, DETONATION),
        "solid_roof": (0.59, DETONATION, DETONATION),
    },
    "medium": {"open": (0.11, 0.44, 0.50), "light_roof": (0.29, 0.55, 1.0), "solid_roof": (0.47, 0.66, 1.6)},
    "low": {"open": (0.026, 0.23, 0.34), "light_roof": (0.053, 0.35, 0.50), "solid_roof": (0.079, 0.47, 0.66)},
}
CONGESTIONS = ("low", "medium", "high")

HYDROGEN_COVOLUME = 7.69e-3  # m³/kg: Chenoweth (1983), unchecked
# The Purple Book, second-hand: everyone dies above the first overpressure, and a share of those indoors above the
# second.
LETHAL, COLLAPSE, COLLAPSE_DEATHS = 30e3, 10e3, 0.025

# Our own choices.
LARGEST_INVENTORY = 1e5  # kg, for a unit that states none
LEAST_BURST = 0.5e5  # Pa above the site's, below which a vessel that breaks sends out no wave
USUAL_RATIO = 1.4  # cp/cv of the hot gas in a room, and of a gas that states none
ROOM_HEIGHT = 2.5  # m, for a room with a floor area alone


class Gas(NamedTuple):
    """A flammable gas, in SI. The limits are mole fractions in air. The critical point feeds the equation of state."""

    molar_mass: float
    heat_capacity_ratio: float
    heat_of_combustion: float
    lower_limit: float
    upper_limit: float
    critical_temperature: float | None = None
    critical_pressure: float | None = None
    acentric_factor: float | None = None
    oxygen_demand: float | None = None  # the moles of oxygen that burn one of it
    name: str = ""  # of the substance, which selects its jet's law and its flame speed

    @property
    def demand(self) -> float:
        """The `oxygen_demand`, as stated or as it follows from the rest."""
        return self.oxygen_demand or oxygen_demand(self.name, self.heat_of_combustion * self.molar_mass)

    @property
    def best_mixture(self) -> float:
        """The mole fraction at which it burns hottest."""
        return min(max(stoichiometric_share(self.demand), self.lower_limit), self.upper_limit)

    @property
    def gas_constant(self) -> float:
        """The specific gas constant, in J/(kg K)."""
        return GAS_CONSTANT / self.molar_mass

    @property
    def has_critical_point(self) -> bool:
        """Whether the equation of state has all that it needs."""
        return None not in (self.critical_temperature, self.critical_pressure, self.acentric_factor)

    def density(self, pressure: float, temperature: float) -> float:
        """The density as an ideal gas, in kg/m³."""
        return pressure / (self.gas_constant * temperature)


def known_value(of: Substance, key: str) -> Any:
    """A field of `Gas` for a substance, or None."""
    return getattr(of, key, None)


def as_gas(of: Substance) -> Gas:
    """Raises ValueError for a substance that lacks a property."""
    return Gas._make(known_value(of, key) if key in Gas._field_defaults else of.need(key) for key in Gas._fields)


GASES: Mapping[str, Gas] = MappingProxyType(
    {name: as_gas(substance(name)) for name in ("silane", "hydrogen", "methane")}
)


class DamageLevel(NamedTuple):
    """Reached where p ≥ overpressure (Pa), I ≥ impulse (Pa s) and the product of the two excesses ≥ k (Pa² s)."""

    overpressure: float
    impulse: float
    k: float


def _level(bar: float, bar_ms: float, bar2_ms: float) -> DamageLevel:
    return DamageLevel(bar * 1e5, bar_ms * 1e2, bar2_ms * 1e7)


# Table 1 of the paper, after Jarrett (1968), worst first.
PRINTED_LEVELS = (
    _level(0.701, 7.7, 0.0866),
    _level(0.345, 5.2, 0.0541),
    _level(0.146, 3.0, 0.0119),
    _level(0.036, 1.0, 0.00895),
)
# The printed k of level 4 gives 112 m for 100 kg of silane, where the paper's text has 128 m. A tenth gives 132 m.
DAMAGE_LEVELS = (*PRINTED_LEVELS[:3], _level(0.036, 1.0, 0.000895))

# By rating, worst first.
DAMAGE_WORDS = {
    "1": "total destruction",
    "2": "partial destruction",
    "3": "serious structural damage",
    "4": "minor structural damage",
    "none": "no structural damage",
}
RATINGS = tuple(DAMAGE_WORDS)
