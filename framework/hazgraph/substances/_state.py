"""The phase and the density that follow from a pressure and a temperature."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

from hazgraph.limits import exceeds
from hazgraph.substances import _peng_robinson
from hazgraph.substances._table import ATMOSPHERE, Substance

Phase = Literal["gas", "liquid"]


class State(NamedTuple):
    """A fluid at rest, in Pa, K and kg/m³. Above its critical temperature it counts as a gas."""

    phase: Phase
    pressure: float
    temperature: float
    density: float


def state(substance: Substance, pressure: float, temperature: float) -> State:
    """Liquid from the vapour pressure up, and else gas. Raises ValueError where it would be solid.

    >>> from hazgraph.substances import substance
    >>> [state(substance("propane"), bar * 1e5, 293.15).phase for bar in (8, 9)]
    ['gas', 'liquid']
    """
    check_not_solid(substance, temperature)
    if can_be_liquid(substance, temperature) and not exceeds(vapour_pressure(substance, temperature), pressure):
        return State("liquid", pressure, temperature, liquid_density(substance, temperature))
    return State("gas", pressure, temperature, gas_density(substance, pressure, temperature))


def check_not_solid(substance: Substance, temperature: float) -> None:
    # Helium stays liquid below the lambda point, which the table has in place of a triple point.
    if exceeds(least := substance.triple_temperature or 0.0, temperature) and substance.name != "helium":
        raise ValueError(f"{substance.name} can be solid below {least:.4g} K, and no method here covers that")


def can_be_liquid(substance: Substance, temperature: float) -> bool:
    if substance.critical_temperature is None:
        return substance.boiling_point is not None
    return temperature < substance.critical_temperature


def vapour_pressure(substance: Substance, temperature: float) -> float:
    """ln(p/pc) = f₀ + ω f₁ + ω² f₂, with the ω that meets the boiling point.

    Takes K, up to the critical temperature, and gives Pa. With no critical point it is Clausius and Clapeyron's.

    >>> from hazgraph.substances import substance
    >>> round(vapour_pressure(substance("propane"), 293.15) / 1e5, 1)
    8.4

    Ambrose and Walton, Vapour pressures up to their critical temperatures of normal alkanes and 1-alkanols (1989).
    """
    if substance.critical_temperature is None or substance.critical_pressure is None:
        slope = substance.need("heat_of_vaporization") / substance.gas_constant
        return substance.boiling_pressure * math.exp(slope * (1 / substance.need("boiling_point") - 1 / temperature))
    reduced = min(1.0, temperature / substance.critical_temperature)
    return substance.critical_pressure * math.exp(_log_reduced_pressure(reduced, _fitted_factor(substance)))


def _log_reduced_pressure(reduced: float, factor: float) -> float:
    powers = [math.pow(1 - reduced, power) for power in (1, 1.5, 2.5, 5)]
    rows = (
        (-5.97616, 1.29874, -0.60394, -1.06841),
        (-5.03365, 1.11505, -5.41217, -7.46628),
        (-0.64771, 2.41539, -4.26979, 3.25259),
    )
    f0, f1, f2 = (sum(a * b for a, b in zip(row, powers, strict=True)) / reduced for row in rows)
    return f0 + factor * (f1 + factor * f2)


@lru_cache(maxsize=256)
def _fitted_factor(substance: Substance) -> float:
    if substance.boiling_point is None:
        return substance.need("acentric_factor")
    reduced = substance.boiling_point / substance.need("critical_temperature")
    wanted = math.log(substance.boiling_pressure / substance.need("critical_pressure"))
    return _crossing(lambda factor: wanted - _log_reduced_pressure(reduced, factor), -1.0, 2.0)


def _crossing(rising: Callable[[float], float], low: float, high: float) -> float:
    """By halving: importing scipy.optimize would take longer than a whole assessment."""
    for _ in range(48):
        middle = (low + high) / 2
        low, high = (low, middle) if rising(middle) > 0 else (middle, high)
    return (low + high) / 2


def saturation_temperature(substance: Substance, pressure: float) -> float:
    """Where the liquid boils at this pressure, or the critical temperature if it does not. Takes Pa, and gives K."""
    return _saturation_temperature(substance, pressure)


@lru_cache(maxsize=256)  # every leak of a liquid asks for it
def _saturation_temperature(substance: Substance, pressure: float) -> float:
    highest = substance.critical_temperature or 2 * substance.need("boiling_point")
    return _crossing(lambda temperature: vapour_pressure(substance, temperature) - pressure, 0.1 * highest, highest)


def liquid_density(substance: Substance, temperature: float) -> float:
    """ρ = ρc (ρb/ρc)^(((1 − T/Tc)/(1 − Tb/Tc))^(2/7)), for the saturated liquid.

    Takes K, and gives kg/m³. Pressure is taken to add nothing. With no critical point it is that at the boiling point.

    >>> from hazgraph.substances import substance
    >>> round(liquid_density(substance("propane"), 293.15), -1)
    500.0

    Rackett, Equation of state for saturated liquids (1970), through the density at the boiling point.
    """
    boiling, hottest = substance.need("liquid_density"), substance.critical_temperature
    if hottest is None or substance.critical_pressure is None or substance.boiling_point is None:
        return boiling
    usual = 0.291 - 0.08 * (substance.acentric_factor or 0.0)  # Pitzer's critical compressibility
    critical = substance.critical_density or substance.critical_pressure / (usual * substance.gas_constant * hottest)
    distance = max(0.0, hottest - temperature) / (hottest - substance.boiling_point)
    return critical * math.pow(boiling / critical, math.pow(distance, 2 / 7))


def gas_density(substance: Substance, pressure: float, temperature: float) -> float:
    """ρ = p/(Z R T), with Peng and Robinson's Z, or 1 for a gas with no critical point. Takes Pa and K."""
    ideal = pressure / (substance.gas_constant * temperature)
    if not _peng_robinson.applies(substance):
        return ideal
    return ideal / _peng_robinson.gas_compressibility(substance, pressure, temperature)


def gas_pressure(substance: Substance, density: float, temperature: float) -> float:
    """The inverse of `gas_density`. It is infinite for a density that no pressure gives."""
    if density == 0 or not _peng_robinson.applies(substance):
        return density * substance.gas_constant * temperature
    return _peng_robinson.pressure_at(substance, density, temperature)


def flash_fraction(substance: Substance, temperature: float, ambient: float = ATMOSPHERE) -> float:
    """x = cp (T − Tb)/hv, from 0 to 1: the share of a liquid that turns to vapour as it escapes.

    Takes K and Pa. It is 1 for a substance that has no liquid at that pressure.

    >>> from hazgraph.substances import substance
    >>> round(flash_fraction(substance("propane"), 293.15), 3)
    0.355

    A balance of heat.
    """
    if substance.boiling_pressure > max(ambient, ATMOSPHERE):
        return 1.0
    if (superheat := temperature - saturation_temperature(substance, ambient)) <= 1e-6:
        return 0.0
    return min(1.0, substance.need("specific_heat") * superheat / substance.need("heat_of_vaporization"))
