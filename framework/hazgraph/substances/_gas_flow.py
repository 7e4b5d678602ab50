"""Isentropic flow from a reservoir through a hole: as an ideal gas, and as a real one."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazgraph.substances._peng_robinson import (
    COVOLUME,
    CRITICAL_COMPRESSIBILITY,
    Array,
    Gas,
    Isentrope,
    applies,
    critical_constants,
)

_GREATEST_EXPANSION = 1.28  # of ln(volume) up to the throat, where an ideal gas needs less than 0.5
_HALVINGS, _CHORDS = 7, 4


class Throat(NamedTuple):
    """The flow in the hole: kg/(m² s), m/s, Pa and K. `compressibility` is Z in the reservoir."""

    mass_flux: Array
    speed: Array
    pressure: Array
    temperature: Array
    compressibility: Array


def critical_ratio(k: float) -> float:
    """r_c = (2/(k+1))^(k/(k−1)), the ratio of pressures below which the flow is choked.

    No units. For an ideal gas with k > 1.

    >>> round(critical_ratio(1.4), 3)
    0.528

    Isentropic flow of an ideal gas.
    """
    return math.pow(2 / (k + 1), k / (k - 1))


def ideal_throat(gas: Gas, pressure: Array, temperature: Array, compressibility: Array, ambient: float) -> Throat:
    """An ideal expansion from the real density ρ0 = p0/(Z R T0).

    Choked, the flux is √(γ ρ0 p0) ((γ + 1)/2)^((γ + 1)/(2 (1 − γ))). Otherwise the expansion ends at the ambient
    pressure. SI, for p0 no less than that pressure.

    >>> from hazgraph.substances import substance
    >>> round(float(ideal_throat(substance("silane"), 204e5, 328.0, 0.6, 101325.0).mass_flux), -1)
    59290.0

    Chao, Bauwens and Dorofeev.
    """
    gamma = _heat_capacity_ratio(gas)
    density = pressure / (compressibility * gas.gas_constant * temperature)
    ratio = np.maximum(ambient / pressure, critical_ratio(gamma))
    cooling = ratio ** (1 - 1 / gamma)
    speed = np.sqrt(2 * gamma / (gamma - 1) * pressure / density * (1 - cooling))
    return Throat(density * ratio / cooling * speed, speed, pressure * ratio, temperature * cooling, compressibility)


def real_throat(gas: Gas, pressure: Array, temperature: Array, ambient: float) -> Throat:
    """An expansion along the isentrope of the Peng-Robinson equation of state, with a constant ideal heat capacity.

    u² = 2 (h0 − h). The throat is where u reaches the speed of sound, or the pressure falls to the ambient. SI.
    The fluid stays one phase: see `may_condense`.

    >>> from hazgraph.substances import substance
    >>> round(float(real_throat(substance("methane"), 200e5, 293.15, 101325.0).compressibility), 2)
    0.8

    Peng and Robinson, A new two-constant equation of state (1976).
    """
    critical_temperature, critical_pressure, acentric_factor = critical_constants(gas)
    energy_unit, pressure_unit = gas.gas_constant * critical_temperature, critical_pressure / COVOLUME
    path = Isentrope(
        _heat_capacity_ratio(gas), acentric_factor, pressure / pressure_unit, temperature / critical_temperature
    )
    outside = ambient / pressure_unit

    def overshoot(expansion: Array) -> Array:
        state = path.at(expansion)
        return np.maximum(state.speed_squared - state.sound_squared, (outside - state.pressure) * state.volume)

    # A fixed number of steps keeps the arrays whole: halve the bracket, then close it with chords.
    low, high = np.zeros_like(path.volume), np.full_like(path.volume, _GREATEST_EXPANSION)
    at_low, at_high = np.minimum(overshoot(low), 0), np.ones_like(low)
    for step in range(_HALVINGS + _CHORDS):
        trial = low + (high - low) * (0.5 if step < _HALVINGS else at_low / (at_low - at_high))
        at_trial = overshoot(trial)
        beyond = at_trial > 0
        low, at_low = np.where(beyond, low, trial), np.where(beyond, at_low, at_trial)
        high, at_high = np.where(beyond, trial, high), np.where(beyond, at_trial, at_high)

    state = path.at(trial)
    speed = np.sqrt(np.maximum(state.speed_squared, 0) * energy_unit) * (pressure > ambient)
    return Throat(
        speed * (pressure_unit / energy_unit) / state.volume,
        speed,
        np.maximum(state.pressure * pressure_unit, ambient),
        state.temperature * critical_temperature,
        path.compressibility,
    )


def may_condense(gas: Gas, throat: Throat) -> NDArray[np.bool_]:
    """Whether the fluid in the hole is a liquid, near saturation or near its critical point.

    True below 1.05 Tc, if it is denser than at the critical point or above 0.8 of its vapour pressure, by Wilson's
    ln(p/pc) = 5.373 (1 + ω)(1 − Tc/T).
    """
    critical_temperature, critical_pressure, acentric_factor = critical_constants(gas)
    reduced = throat.temperature / critical_temperature
    saturation = critical_pressure * np.exp(5.373 * (1 + acentric_factor) * (1 - 1 / reduced))
    critical_density = critical_pressure / (gas.gas_constant * critical_temperature) / CRITICAL_COMPRESSIBILITY
    dense = throat.mass_flux > throat.speed * critical_density
    return np.asarray((reduced < 1.05) & (dense | (throat.pressure > 0.8 * saturation)))


def _heat_capacity_ratio(gas: Gas) -> float:
    if gas.heat_capacity_ratio is None:
        raise ValueError("a flow of gas needs the substance's `heat_capacity_ratio`")
    return gas.heat_capacity_ratio


def gas_throat(gas: Gas, pressure: Array, temperature: Array, ambient: float) -> Throat:
    """The real gas's throat, with a flux no less than the ideal expansion's. A gas with no critical point is ideal."""
    if not applies(gas):
        return ideal_throat(gas, pressure, temperature, np.ones_like(pressure), ambient)
    real = real_throat(gas, pressure, temperature, ambient)
    ideal = ideal_throat(gas, pressure, temperature, real.compressibility, ambient)
    return real._replace(mass_flux=np.maximum(real.mass_flux, ideal.mass_flux))
