"""What passes a hole: gas, liquid or flashing liquid, at first and as a vessel empties."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hazgraph.substances._gas_flow import Throat, gas_throat, ideal_throat
from hazgraph.substances._peng_robinson import Array
from hazgraph.substances._state import State, can_be_liquid, flash_fraction, gas_density, gas_pressure
from hazgraph.substances._table import ATMOSPHERE, Substance

GRAVITY = 9.80665  # m/s²
_BLOWDOWN_STEPS = 200


class Outflow(NamedTuple):
    """Through an ideal hole: kg/(m² s), the speed in m/s at the ambient pressure, and the share that is then gas."""

    mass_flux: float
    speed: float
    vapour_fraction: float


def outflow(substance: Substance, state: State, ambient: float = ATMOSPHERE, head: float = 0.0) -> Outflow:
    """The flow from a state, with `head` metres of liquid over the hole.

    A liquid flashes only beyond the hole, which gives the most flow. A gas follows `gas_throat`, and a vapour
    `ideal_throat`.

    >>> from hazgraph.substances import substance
    >>> round(outflow(substance("toluene"), State("liquid", ATMOSPHERE, 293.15, 812.5), head=11.12).mass_flux, -1)
    12000.0

    TNO, Yellow Book, equation 2.194 (second-hand).
    """
    if state.phase == "liquid":
        flux = liquid_flux(max(0.0, state.pressure - ambient) + state.density * GRAVITY * head, state.density)
        return Outflow(flux, flux / state.density, flash_fraction(substance, state.temperature, ambient))
    throat = _throat(substance, np.array(max(state.pressure, ambient)), np.array(state.density), state, ambient)
    flux = float(throat.mass_flux)
    return Outflow(flux, float(throat.speed) + (float(throat.pressure) - ambient) / flux if flux else 0.0, 1.0)


def _throat(substance: Substance, pressure: Array, density: Array, state: State, ambient: float) -> Throat:
    """Near saturation the equation of state may take a vapour for its liquid, so a vapour expands as an ideal gas."""
    temperature = np.array(state.temperature)
    if can_be_liquid(substance, state.temperature):
        compressibility = pressure / (density * substance.gas_constant * temperature)
        return ideal_throat(substance, pressure, temperature, compressibility, ambient)
    return gas_throat(substance, pressure, temperature, ambient)


def blowdown(
    substance: Substance, state: State, mass: float, area: float, ambient: float = ATMOSPHERE
) -> tuple[Array, Array]:
    """Times, and the mass of gas that has left a vessel by each: dt = −V dρ/ṁ, at a constant temperature.

    Takes kg and the effective area in m², and gives s and kg. It ends at the ambient pressure.

    >>> from hazgraph.substances import state, substance
    >>> times, gone = blowdown(nitrogen := substance("N2"), state(nitrogen, 10e5, 293.15), 1.0, 1e-6)
    >>> round(float(gone[-1]), 2)
    0.9

    The isothermal vessel empties more slowly than the adiabatic one, and is nearer to measurements.
    """
    times, shares = _unit_blowdown(substance, state, ambient)
    return times * (mass / area if area else 0.0), shares * mass


@lru_cache(maxsize=256)  # the leaks of a vessel, and like vessels, differ only in scale
def _unit_blowdown(substance: Substance, state: State, ambient: float) -> tuple[Array, Array]:
    least = min(gas_density(substance, ambient, state.temperature), state.density)
    densities = np.geomspace(state.density, least, _BLOWDOWN_STEPS + 1)
    middles = np.sqrt(densities[1:] * densities[:-1])
    pressures = np.array([max(ambient, gas_pressure(substance, each, state.temperature)) for each in middles.tolist()])
    flows = _throat(substance, pressures, middles, state, ambient).mass_flux
    gone = 1 - densities / state.density
    return np.append(0.0, np.cumsum(np.diff(gone) / np.where(flows > 0, flows, np.inf))), gone


def gas_flux(pressure: float, density: float, ratio: float, k: float) -> float:
    """G = √(2k/(k−1) P₁ ρ₁ (r^(2/k) − r^((k+1)/k))), through an ideal nozzle.

    Takes Pa and kg/m³, and gives kg/(m² s). The pressure ratio r lies between the critical one and 1.

    >>> round(gas_flux(1e6, 11.49, 0.528, 1.4))
    2321

    Isentropic flow of an ideal gas.
    """
    return math.sqrt(2 * k / (k - 1) * pressure * density * (ratio ** (2 / k) - ratio ** ((k + 1) / k)))


def liquid_flux(drop: float, density: float) -> float:
    """G = √(2 ρ ΔP).

    Takes Pa and kg/m³, and gives kg/(m² s). An upper bound for a liquid that flashes in the hole.

    >>> liquid_flux(1e5, 500.0)
    10000.0

    Bernoulli's equation.
    """
    return math.sqrt(2 * density * drop)
