"""Peng and Robinson's equation of state, from A new two-constant equation of state (1976)."""

import math
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Peng and Robinson's constants. Below, volumes are in b, temperatures in Tc, energies in R Tc and pressures in R Tc/b.
COVOLUME = 0.07779607
_ATTRACTION = 0.45723553 / COVOLUME
CRITICAL_COMPRESSIBILITY = 0.3074
_ROOT_2 = math.sqrt(2)

_NEWTON_STEPS = 3


class Gas(Protocol):
    """What a flow needs of a `Substance`."""

    @property
    def gas_constant(self) -> float: ...
    @property
    def heat_capacity_ratio(self) -> float | None: ...
    @property
    def critical_temperature(self) -> float | None: ...
    @property
    def critical_pressure(self) -> float | None: ...
    @property
    def acentric_factor(self) -> float | None: ...


def applies(gas: Gas) -> bool:
    return None not in (gas.critical_temperature, gas.critical_pressure, gas.acentric_factor)


def critical_constants(gas: Gas) -> tuple[float, float, float]:
    if gas.critical_temperature is None or gas.critical_pressure is None or gas.acentric_factor is None:
        raise ValueError("the equation of state needs the gas's critical point and acentric factor")
    return gas.critical_temperature, gas.critical_pressure, gas.acentric_factor


def _slope(acentric_factor: float) -> float:
    return 0.37464 + 1.54226 * acentric_factor - 0.26992 * acentric_factor**2


def _reduced(gas: Gas, temperature: float) -> tuple[float, float, float]:
    """The temperature and the attraction in the units above, and the unit of pressure."""
    critical_temperature, critical_pressure, acentric_factor = critical_constants(gas)
    reduced = temperature / critical_temperature
    softening = 1 + _slope(acentric_factor) * (1 - math.sqrt(reduced))
    return reduced, _ATTRACTION * softening**2, critical_pressure / COVOLUME


def gas_compressibility(gas: Gas, pressure: float, temperature: float) -> float:
    """Z, from the largest root of the cubic."""
    reduced, attraction, unit = _reduced(gas, temperature)
    b = np.array(pressure / unit / reduced)
    return float(_stable_root(attraction / reduced * b, b, as_gas=True))


def pressure_at(gas: Gas, density: float, temperature: float) -> float:
    reduced, attraction, unit = _reduced(gas, temperature)
    volume = unit * reduced / (gas.gas_constant * temperature * density)
    return unit * (reduced / (volume - 1) - attraction / (volume * (volume + 2) - 1)) if volume > 1 else math.inf


class _State(NamedTuple):
    volume: Array
    temperature: Array
    pressure: Array
    speed_squared: Array
    sound_squared: Array


class Isentrope:
    """The states that a fluid at rest passes as it expands. The attraction is a = A (1 + m − m √T)²."""

    def __init__(self, heat_capacity_ratio: float, acentric_factor: float, pressure: Array, temperature: Array) -> None:
        self._heat_capacity = 1 / (heat_capacity_ratio - 1)
        self._slope = m = _slope(acentric_factor)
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


def _stable_root(a: Array, b: Array, *, as_gas: bool = False) -> Array:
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
    if as_gas:
        return vapour
    liquid = shift + size * np.cos(angle + 2 * math.pi / 3)
    liquid = np.where((discriminant < 0) & (liquid > b), liquid, vapour)
    of_liquid, of_vapour = (z - np.log(z - b) - a / b * _cohesion(z / b) for z in (liquid, vapour))
    return np.where(of_liquid < of_vapour, liquid, vapour)
