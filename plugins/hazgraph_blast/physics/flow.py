"""Isentropic flow from a reservoir through a hole: as the paper has it, and as a real gas."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazgraph_blast.data import Gas
from hazgraph_blast.physics.waves import Array

# Peng and Robinson's constants. Below, volumes are in b, temperatures in Tc, energies in R Tc and pressures in R Tc/b.
_COVOLUME = 0.07779607
_ATTRACTION = 0.45723553 / _COVOLUME
_CRITICAL_COMPRESSIBILITY = 0.3074
_ROOT_2 = math.sqrt(2)

_GREATEST_EXPANSION = 1.28  # of ln(volume) up to the throat, where an ideal gas needs less than 0.5
_HALVINGS, _CHORDS, _NEWTON_STEPS = 7, 4, 3


class Throat(NamedTuple):
    """The flow in the hole: kg/(m² s), m/s, Pa and K. `compressibility` is Z in the reservoir."""

    mass_flux: Array
    speed: Array
    pressure: Array
    temperature: Array
    compressibility: Array


def critical_pressure_ratio(heat_capacity_ratio: float) -> float:
    """The storage pressure over the ambient from which an ideal gas chokes: ((γ + 1)/2)^(γ/(γ − 1)).

    >>> round(critical_pressure_ratio(1.24), 2)
    1.8
    """
    return float(((heat_capacity_ratio + 1) / 2) ** (heat_capacity_ratio / (heat_capacity_ratio - 1)))


def paper_throat(gas: Gas, pressure: Array, temperature: Array, compressibility: Array, ambient: float) -> Throat:
    """An ideal expansion from the real density ρ0 = p0/(Z R T0).

    Choked, the flux is √(γ ρ0 p0) ((γ + 1)/2)^((γ + 1)/(2 (1 − γ))). Otherwise the expansion ends at the ambient
    pressure. SI, for p0 no less than that pressure.

    >>> from hazgraph_blast.data import GASES
    >>> round(float(paper_throat(GASES["silane"], 204e5, 328.0, 0.6, 101325.0).mass_flux), -1)
    59290.0

    Chao, Bauwens and Dorofeev.
    """
    gamma = gas.heat_capacity_ratio
    density = pressure / (compressibility * gas.gas_constant * temperature)
    ratio = np.maximum(ambient / pressure, 1 / critical_pressure_ratio(gamma))
    cooling = ratio ** (1 - 1 / gamma)
    speed = np.sqrt(2 * gamma / (gamma - 1) * pressure / density * (1 - cooling))
    return Throat(density * ratio / cooling * speed, speed, pressure * ratio, temperature * cooling, compressibility)


def real_throat(gas: Gas, pressure: Array, temperature: Array, ambient: float) -> Throat:
    """An expansion along the isentrope of the Peng-Robinson equation of state, with a constant ideal heat capacity.

    u² = 2 (h0 − h). The throat is where u reaches the speed of sound, or the pressure falls to the ambient. SI.
    The fluid stays one phase: see `may_condense`.

    >>> from hazgraph_blast.data import GASES
    >>> round(float(real_throat(GASES["methane"], 200e5, 293.15, 101325.0).compressibility), 2)
    0.8

    Peng and Robinson, A new two-constant equation of state (1976).
    """
    critical_temperature, critical_pressure, acentric_factor = _critical_constants(gas)
    energy_unit, pressure_unit = gas.gas_constant * critical_temperature, critical_pressure / _COVOLUME
    path = _Isentrope(
        gas.heat_capacity_ratio, acentric_factor, pressure / pressure_unit, temperature / critical_temperature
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
    critical_temperature, critical_pressure, acentric_factor = _critical_constants(gas)
    reduced = throat.temperature / critical_temperature
    saturation = critical_pressure * np.exp(5.373 * (1 + acentric_factor) * (1 - 1 / reduced))
    critical_density = gas.density(critical_pressure, critical_temperature) / _CRITICAL_COMPRESSIBILITY
    dense = throat.mass_flux > throat.speed * critical_density
    return np.asarray((reduced < 1.05) & (dense | (throat.pressure > 0.8 * saturation)))


def _critical_constants(gas: Gas) -> tuple[float, float, float]:
    if gas.critical_temperature is None or gas.critical_pressure is None or gas.acentric_factor is None:
        raise ValueError("the equation of state needs the gas's critical point and acentric factor")
    return gas.critical_temperature, gas.critical_pressure, gas.acentric_factor


class _State(NamedTuple):
    volume: Array
    temperature: Array
    pressure: Array
    speed_squared: Array
    sound_squared: Array


class _Isentrope:
    """The states that a fluid at rest passes as it expands. The attraction is a = A (1 + m − m √T)²."""

    def __init__(self, heat_capacity_ratio: float, acentric_factor: float, pressure: Array, temperature: Array) -> None:
        self._heat_capacity = 1 / (heat_capacity_ratio - 1)
        self._slope = m = 0.37464 + 1.54226 * acentric_factor - 0.26992 * acentric_factor**2
        self._root = np.sqrt(temperature)
        softening = 1 + m - m * self._root
        self.compressibility = _stable_root(
            _ATTRACTION * softening**2 * pressure / temperature**2, pressure / temperature
        )
        self.volume = self.compressibility * temperature / pressure
        cohesion = _ATTRACTION * _cohesion(self.volume)
        self._entropy = -cohesion * m * softening / self._root
        self._enthalpy = self._heat_capacity * temperature - (1 + m) * softening * cohesion + pressure * self.volume

    def at(self, expansion: Array) -> _State:
        """The state after the volume has grown by the factor e^expansion."""
        m, twice_capacity = self._slope, 2 * self._heat_capacity
        volume = self.volume * np.exp(expansion)
        free, cohesion = volume - 1, _ATTRACTION * _cohesion(volume)
        spreading = np.log(free / (self.volume - 1))
        # Newton's method on the entropy, for `cooling` = ln √(T/T0), from what a gas without attraction would do.
        offset, pull = spreading + cohesion * m * m - self._entropy, cohesion * (m * (1 + m)) / self._root
        cooling = -spreading / twice_capacity
        for _ in range(_NEWTON_STEPS):
            term = pull * np.exp(-cooling)
            cooling = cooling - (twice_capacity * cooling + offset - term) / (twice_capacity + term)
        root = self._root * np.exp(cooling)

        temperature, softening = root * root, 1 + m - m * root
        crowding = 1 / (volume * (volume + 2) - 1)
        repulsion, attraction = temperature / free, _ATTRACTION * softening * softening * crowding
        pressure = repulsion - attraction
        enthalpy = self._heat_capacity * temperature - (1 + m) * softening * cohesion + pressure * volume
        by_temperature = 1 / free + (_ATTRACTION * m) * softening * crowding / root
        by_volume = 2 * attraction * crowding * (volume + 1) - repulsion / free
        capacity = self._heat_capacity + cohesion * (m * (1 + m) / 2) / root
        sound_squared = volume * volume * (temperature * by_temperature * by_temperature / capacity - by_volume)
        return _State(volume, temperature, pressure, 2 * (self._enthalpy - enthalpy), sound_squared)


def _cohesion(volume: Array) -> Array:
    """The integral of 1/(v² + 2v − 1) from this volume to infinity."""
    return np.log1p(2 * _ROOT_2 / (volume + (1 - _ROOT_2))) / (2 * _ROOT_2)


def _stable_root(a: Array, b: Array) -> Array:
    """Z from the cubic with the usual A and B, in closed form. Of a liquid and a vapour, the lower in Gibbs energy."""
    shift, linear, constant = (1 - b) / 3, a - b * (3 * b + 2), b * (b * (b + 1) - a)
    third, half = linear / 3 - shift * shift, (shift * linear + constant) / 2 - shift * shift * shift
    discriminant = half * half + third * third * third
    spread = np.sqrt(np.abs(discriminant))
    single: Array = shift + np.cbrt(spread - half) - np.cbrt(spread + half)
    if (discriminant >= 0).all():
        return single
    size, angle = 2 * np.sqrt(np.abs(third)), np.arctan2(spread, -half) / 3
    vapour = np.where(discriminant < 0, shift + size * np.cos(angle), single)
    liquid = shift + size * np.cos(angle + 2 * math.pi / 3)
    liquid = np.where((discriminant < 0) & (liquid > b), liquid, vapour)
    of_liquid, of_vapour = (z - np.log(z - b) - a / b * _cohesion(z / b) for z in (liquid, vapour))
    return np.where(of_liquid < of_vapour, liquid, vapour)
