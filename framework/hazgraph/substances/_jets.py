"""A round jet of gas in still air: how far it stays above a concentration, and how much gas lies between two."""

import math
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from hazgraph.substances._peng_robinson import Array
from hazgraph.substances._table import ATMOSPHERE, GAS_CONSTANT

AIR_MOLAR_MASS = 0.028965  # kg/mol
# Along and across the axis. All are unchecked.
_OF_HYDROGEN = (4.76, 59.0)  # Richards and Pitts (1993)
_OF_OTHERS = (5.4, 59.0)  # Chen and Rodi (1980) along it
_BY_MOLES = (5.4, 57.0)  # Birch, Hughes and Swaffield (1987); Houf and Schefer (2007)
_USUAL_RATIO = 1.3  # cp/cv of a gas that states none


class _Gas(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def molar_mass(self) -> float: ...
    @property
    def heat_capacity_ratio(self) -> float | None: ...


class GasJet(NamedTuple):
    """Y = (K/x) exp(−`radial` (r/x)²), with K the `scale` in m. Y is the fraction by mass, or `by_moles`."""

    scale: Array
    radial: float
    molar_mass: float
    air_density: float
    by_moles: bool

    def _fraction(self, share: float) -> float:
        gas = share * self.molar_mass
        return share if self.by_moles else gas / (gas + (1 - share) * AIR_MOLAR_MASS)

    def distance(self, share: float) -> Array:
        """From the hole to where the axis has this mole fraction."""
        return self.scale / self._fraction(share)

    def mass_between(self, lower: float, upper: float) -> Array:
        """π ρ_air K³ (F(upper) − F(lower))/(3 × radial), with F = −1/(2Y²) + c/Y + c² ln(Y/(1 + cY)), in kg.

        c = ρ_air/ρ_gas − 1. By moles, c is 0 and ρ is the gas's.
        """
        lightness = AIR_MOLAR_MASS / self.molar_mass
        c, density = (0.0, self.air_density / lightness) if self.by_moles else (lightness - 1, self.air_density)
        low, high = (
            -0.5 / y**2 + c / y + c * c * math.log(y / (1 + c * y)) for y in map(self._fraction, (lower, upper))
        )
        return math.pi * density * (high - low) / (3 * self.radial) * self.scale**3

    @property
    def slenderness(self) -> float:
        """The greatest radius of any contour over its length."""
        return math.sqrt(0.5 / (math.e * self.radial))


def gas_jet(
    gas: _Gas,
    mass_flow: ArrayLike,
    speed: ArrayLike,
    ambient_pressure: float = ATMOSPHERE,
    ambient_temperature: float = 293.15,
    decay: tuple[float | None, float | None] = (None, None),
) -> GasJet:
    """From the flow in kg/s and its speed u at the ambient pressure, with d = √(4 ṁ/(π ρ_air u)).

    Hydrogen has K = 4.76 d. Other gases have K = 5.4 d, with u no more than their speed of sound, as in Birch's nozzle
    of 1984: they leave cold and dense, and the first law is too short for them. Silane, and any gas for which an
    axial or a radial `decay` is given, decays by moles with K = 5.4 d ρ_air/ρ_gas. For a jet that its momentum drives.

    >>> from hazgraph.substances import substance
    >>> round(float(gas_jet(substance("H2"), 0.1, 2000.0).distance(0.04)), 1)
    12.0
    """
    air = ambient_pressure * AIR_MOLAR_MASS / (GAS_CONSTANT * ambient_temperature)
    if by_moles := gas.name == "silane" or any(decay):
        axial, radial = (decay[0] or _BY_MOLES[0]) * AIR_MOLAR_MASS / gas.molar_mass, decay[1] or _BY_MOLES[1]
    elif gas.name == "hydrogen":
        axial, radial = _OF_HYDROGEN
    else:
        axial, radial = _OF_OTHERS
        sound_squared = (gas.heat_capacity_ratio or _USUAL_RATIO) * GAS_CONSTANT * ambient_temperature / gas.molar_mass
        speed = np.minimum(speed, math.sqrt(sound_squared))
    diameter = np.sqrt(4 / (math.pi * air) * np.divide(mass_flow, speed))
    return GasJet(axial * diameter, radial, gas.molar_mass, air, by_moles)
