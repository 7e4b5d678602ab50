"""The equations of the energy method, on SI floats.

"The paper" is Bondaruk et al., Quantitative assessment of technological unit explosion hazard in petrochemical
production. "The rule" is appendix 1 of PB 09-540-03, which the paper abridges. The rule is cited second-hand.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Literal

from hazgraph.limits import exceeds, reaches
from hazgraph.substances import GAS_CONSTANT, liquid_flux

Category = Literal["I", "II", "III"]
CATEGORIES: tuple[Category, ...] = ("I", "II", "III")  # the most severe first

ATMOSPHERE = 101325.0  # Pa
LOW_GAUGE_PRESSURE = 0.07e6  # Pa
SMALL_PRESSURE_VOLUME = 0.02e6  # J
TABLE_AREA = 50.0  # m²
TABLE_DURATION = 180.0  # s


def is_within(value: float, edges: Sequence[float]) -> bool:
    """Whether a value lies between the first and the last of some rising, non-negative edges."""
    return reaches(value, edges[0]) and reaches(edges[-1], value)


def band_of(value: float, edges: Sequence[float]) -> int:
    """The index of the band that holds a value, or of the nearest. An edge belongs to the band below it."""
    return sum(exceeds(value, edge) for edge in edges[1:-1])


def interpolate(value: float, edges: Sequence[float], values: Sequence[float]) -> float:
    """Linear between the edges, and along the nearest band beyond them."""
    band = band_of(value, edges)
    share = (value - edges[band]) / (edges[band + 1] - edges[band])
    return values[band] + share * (values[band + 1] - values[band])


def mass_weighted(parts: Iterable[tuple[float, float]], *, harmonic: bool = False) -> float:
    """x = Σ w x / Σ w over pairs of a mass w and a property x. A harmonic mean suits density and molar mass.

    >>> mass_weighted([(3, 50e6), (1, 46e6)])
    49000000.0
    """
    pairs = [(mass, 1 / value if harmonic else value) for mass, value in parts]
    mean = math.fsum(mass * value for mass, value in pairs) / math.fsum(mass for mass, _ in pairs)
    return 1 / mean if harmonic else mean


def ideal_density(pressure: float, temperature: float, molar_mass: float) -> float:
    """ρ = P M / (R T), with Pa, K and kg/mol.

    >>> round(ideal_density(101325, 273.15, 0.016043), 3)
    0.716
    """
    return pressure * molar_mass / (GAS_CONSTANT * temperature)


def least_density(pressure: float, temperature: float, molar_mass: float) -> float:
    """ρ = M / (R T / P + b), the Abel-Noble gas, whose molecules take room and do not attract.

    Pa, K and kg/mol. With b = 30 cm³/mol it lies below the real density of hydrogen and methane up to 100 MPa.

    >>> round(least_density(70e6, 288.15, 0.002016), 1)
    31.4
    """
    return molar_mass / (GAS_CONSTANT * temperature / pressure + 30e-6)


def least_molar_mass(heat_of_combustion: float, ratio: float) -> float:
    """The lightest likely gas with this heat of combustion and heat capacity ratio. It is our own rule.

    J/kg, giving kg/mol. A low ratio takes a large molecule, such as propane or ethylene. Otherwise it is hydrogen
    in methane, or in nitrogen or helium where the ratio is that of small molecules.

    >>> [round(least_molar_mass(*gas) * 1e3) for gas in ((46e6, 1.13), (50e6, 1.31), (120e6, 1.41), (21e6, 1.4))]
    [40, 16, 2, 9]
    """
    if ratio < 1.22:
        return 0.040 if ratio < 1.16 else 0.026
    rest, rest_heat = (0.016, 50e6) if ratio < 1.36 else (0.028, 0.0) if ratio < 1.5 else (0.004, 0.0)
    hydrogen = min(1.0, max(0.0, (heat_of_combustion - rest_heat) / (120e6 - rest_heat)))
    return mass_weighted([(hydrogen, 0.002016), (1 - hydrogen, rest)], harmonic=True)


def expansion_coefficient(pressure: float, ambient: float, ratio: float) -> float:
    """β1 = [1 − (P0/P)^((k−1)/k)] / (k − 1), so that the work of adiabatic expansion is A = β1 P V.

    Absolute pressures in Pa. For an ideal gas with k ≥ 1. A gas at or below the ambient pressure does no work.

    >>> round(expansion_coefficient(5e6, 1e5, 1.4), 2)
    1.68

    The rule. The paper's table 1 rounds it.
    """
    logarithm = max(0.0, math.log(pressure / ambient))
    return logarithm if ratio == 1 else -math.expm1(-logarithm * (ratio - 1) / ratio) / (ratio - 1)


def tabulated_expansion_coefficient(
    pressure: float, ratio: float, pressures: Sequence[float], ratios: Sequence[float], rows: Sequence[Sequence[float]]
) -> float:
    """β1 from the column of the pressure's band, linear in k between the rows.

    Absolute pressures in Pa. Valid within `pressures` and `ratios`.

    >>> round(tabulated_expansion_coefficient(2e6, 1.35, (1e6, 5e6), (1.3, 1.4), [[1.97], [1.68]]), 3)
    1.825

    The paper's table 1.
    """
    column = band_of(pressure, pressures)
    return interpolate(ratio, ratios, [row[column] for row in rows])


def is_expansion_negligible(pressure: float, ambient: float, volume: float) -> bool:
    """P − P0 < 0.07 MPa and P V < 0.02 MPa m³.

    Absolute pressures in Pa, and the volume in m³.

    >>> is_expansion_negligible(1.5e5, 1e5, 0.1), is_expansion_negligible(1.5e5, 1e5, 0.2)
    (True, False)

    The paper, below its table 1.
    """
    return exceeds(LOW_GAUGE_PRESSURE, pressure - ambient) and exceeds(SMALL_PRESSURE_VOLUME, pressure * volume)


def gas_outflow_speed(pressure: float, ambient: float, density: float, ratio: float) -> float:
    """w = √(2k/(k+1) P/ρ) above 0.07 MPa gauge, and otherwise w = √(2k β1 P/ρ).

    Absolute pressures in Pa, the upstream density in kg/m³, the result in m/s. For an ideal gas. The rule takes the
    flux as ρ w with the upstream density, which is about 1.6 times that of a choked nozzle.

    >>> round(gas_outflow_speed(1.2e6, 1e5, 14.0, 1.4), 1)
    316.2

    The rule.
    """
    if exceeds(pressure - ambient, LOW_GAUGE_PRESSURE):
        return math.sqrt(2 * ratio / (ratio + 1) * pressure / density)
    return math.sqrt(2 * ratio * expansion_coefficient(pressure, ambient, ratio) * pressure / density)


def liquid_outflow_speed(pressure: float, ambient: float, density: float) -> float:
    """w = √(2 (P − P0) / ρ).

    Absolute pressures in Pa, the density in kg/m³, the result in m/s. For P ≥ P0, with no flashing in the pipe.

    >>> liquid_outflow_speed(3e5, 1e5, 1000.0)
    20.0

    The rule.
    """
    return liquid_flux(pressure - ambient, density) / density


def flash_fraction(temperature: float, boiling_point: float, specific_heat: float, latent_heat: float) -> float:
    """x = 1 − exp(−c θ / r), where θ is the superheat above the atmospheric boiling point.

    K, J/(kg K) and J/kg. Below the critical temperature. A liquid that is not superheated gives 0.

    >>> round(flash_fraction(333.15, 309.15, 2500.0, 357e3), 4)
    0.1547

    The paper's equation 5.
    """
    return -math.expm1(-specific_heat * max(0.0, temperature - boiling_point) / latent_heat)


def tabulated_spill_mass(boiling_point: float, table: Sequence[tuple[float, float]]) -> float:
    """The mass that evaporates from 50 m² in 180 s, linear within each band of boiling points.

    K and kg. Both open ends err high: the last mass holds above the table, and the first band goes on below it.

    >>> tabulated_spill_mass(309.0, [(298.0, 85.0), (313.0, 40.0)])
    52.0

    The paper's table 2.
    """
    points, masses = zip(*table, strict=True)
    return interpolate(min(boiling_point, points[-1]), points, masses)


def scaled_spill_mass(tabulated: float, area: float, duration: float) -> float:
    """G = G_table (F / 50 m²) (τ / 180 s).

    kg, m² and s. For τ from 180 s to 1 h.

    >>> scaled_spill_mass(52.0, 200.0, 3600.0)
    4160.0

    The rule (unchecked).
    """
    return tabulated * (area / TABLE_AREA) * (duration / TABLE_DURATION)


def floor_evaporation(superheat: float, effusivity: float, latent_heat: float, area: float, duration: float) -> float:
    """G = 2 (T_floor − T_boil) √(λρc) F √τ / (r √π), where √(λρc) is the floor's effusivity.

    K, W √s/(m² K), J/kg, m² and s, giving kg. For a thick, dry floor. One below the boiling point gives 0.

    >>> round(floor_evaporation(62.0, 1700.0, 426e3, 50.0, 180.0), 1)
    187.3

    The rule.
    """
    return 2 * max(0.0, superheat) * effusivity * area * math.sqrt(duration / math.pi) / latent_heat


def vapour_pressure(temperature: float, boiling_point: float, molar_latent_heat: float) -> float:
    """P = 101325 Pa × exp[(r M / R) (1/T_boil − 1/T)].

    K and J/mol, giving Pa. It is best near the boiling point.

    >>> round(vapour_pressure(293.15, 309.15, 25760.0), -2)
    58600.0

    The rule, after Clausius and Clapeyron.
    """
    return ATMOSPHERE * math.exp(molar_latent_heat / GAS_CONSTANT * (1 / boiling_point - 1 / temperature))


def air_factor(
    speed: float,
    temperature: float,
    speeds: Sequence[float],
    temperatures: Sequence[float],
    rows: Sequence[Sequence[float]],
) -> float:
    """η, linear in both the air's speed and its temperature.

    m/s and K. Beyond the table, its nearest edge holds.

    >>> air_factor(0.5, 290.0, (0.0, 1.0), (280.0, 300.0), [[1.0, 1.0], [10.0, 6.0]])
    4.5

    The rule.
    """
    temperature = min(max(temperature, temperatures[0]), temperatures[-1])
    speed = min(max(speed, speeds[0]), speeds[-1])
    return interpolate(speed, speeds, [interpolate(temperature, temperatures, row) for row in rows])


def air_evaporation(factor: float, pressure: float, molar_mass: float, area: float, duration: float) -> float:
    """G = 1e-6 η P_vap[kPa] √(M[g/mol]) F τ.

    The vapour pressure in Pa, kg/mol, m² and s, giving kg. For air at up to 1 m/s.

    >>> round(air_evaporation(3.5, 25e3, 0.064, 50.0, 3600.0), 6)
    126.0

    The rule.
    """
    return 1e-6 * factor * (pressure / 1e3) * math.sqrt(molar_mass * 1e3) * area * duration


def relative_potential(energy: float, divisor: float) -> float:
    """Q = ∛(E[kJ]) / 16.534.

    The energy in J. Any energy from 0.

    >>> round(relative_potential(64.028e9, 16.534), 2)
    24.2

    The paper's equation 10.
    """
    return math.cbrt(energy / 1e3) / divisor


def energy_at(potential: float, divisor: float) -> float:
    """The inverse of `relative_potential`, in J."""
    return 1e3 * (potential * divisor) ** 3


def category(value: float, limits: tuple[float, float]) -> Category:
    """III below the lower limit, I above the upper one, and II from one to the other.

    The energy, the relative potential or the reduced mass, with its own limits.

    >>> [category(potential, (27, 37)) for potential in (26.9, 27, 37, 37.1)]
    ['III', 'II', 'II', 'I']

    The paper's table 3.
    """
    if is_within(value, limits):
        return "II"
    return "III" if value < limits[0] else "I"
