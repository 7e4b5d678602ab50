"""Gases, damage levels and constants, each with its origin. A facility file can override all that the method uses."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from hazgraph.substances import GAS_CONSTANT, Substance, substance

PAPER = "Chao, Bauwens and Dorofeev, Estimating Blast Effects from an Accidental Release of High-Pressure Silane"

AIR_MOLAR_MASS = 0.028965  # kg/mol
AMBIENT_PRESSURE = 101325.0  # Pa
AMBIENT_TEMPERATURE = 293.15  # K

# From the paper.
FLAME_SPEED = 500.0  # m/s
OBSTRUCTION_FACTOR = 7.0
SEPARATION_OVERPRESSURE = 7000.0  # Pa

# Dorofeev's blast curves, second-hand. The detonation's impulse and the fitted scaled distances are unchecked.
EXPANSION_RATIO = 8.0
SOUND_SPEED = 340.0  # m/s
FITTED_RANGE = (0.21, 3.77)

# For the expansion ratio. The demands follow from each gas's formula.
OXYGEN_DEMANDS = {"silane": 2.0, "hydrogen": 0.5, "methane": 2.0, "ethylene": 3.0, "ethane": 3.5, "propane": 5.0}
OXYGEN_IN_AIR = 0.2095
HEAT_PER_OXYGEN = 566e3  # J/mol, for other gases: carbon monoxide's, which is above that of any hydrocarbon
# The mean molar heat capacity of burnt gas, as c₀ + c₁ ΔT in J/(mol K): our own rounding of that of hot air and steam.
BURNT_HEAT_CAPACITY = (29.0, 0.0055)
HOTTEST_FLAME = 2850.0  # K: about where dissociation holds a flame in air. Our own figure, unchecked.

# The storage conditions over which the real-gas flow of hydrogen and methane is tested against CoolProp.
CHECKED_TEMPERATURES = (230.0, 350.0)  # K
CHECKED_PRESSURE = 1000e5  # Pa

# Mole fraction in a round jet, after Birch, Hughes and Swaffield (1987) and Houf and Schefer (2007). Unchecked.
AXIAL_DECAY = 5.4
RADIAL_DECAY = 57.0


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
    return OXYGEN_DEMANDS.get(of.name) if key == "oxygen_demand" else getattr(of, key)


def as_gas(of: Substance) -> Gas:
    """Raises ValueError for a substance that lacks a property."""
    needed = (of.need(key) for key in Gas._fields if key not in Gas._field_defaults)
    return Gas(*needed)._replace(**{key: known_value(of, key) for key in Gas._field_defaults})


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
