"""The source's formula for a restrictor, and the density of a gas that is far from ideal."""

import math

from hazgraph.substances import GAS_CONSTANT

_INCH = 0.0254
_PSI = 0.45359237 * 9.80665 / _INCH**2
STANDARD_MOLAR_VOLUME = GAS_CONSTANT * (60 + 459.67) / 1.8 / (14.696 * _PSI)  # m³/mol at 60 °F and 14.696 psia
SCFM = (12 * _INCH) ** 3 / 60 / STANDARD_MOLAR_VOLUME  # mol/s
_AIR = 0.029  # kg/mol, as the reference rounds it


def expansion_factor(ratio: float, beta: float, k: float) -> float:
    """Y = 1 − (0.351 + 0.256 β⁴ + 0.93 β⁸)(1 − r^(1/k)).

    No units. For a sharp orifice with β up to 0.75, at a pressure ratio r no less than the critical one.

    >>> round(expansion_factor(0.535, 0.129, 1.54), 3)
    0.883

    Voirin, PPD-doc-1254, appendix A.
    """
    return 1 - (0.351 + 0.256 * beta**4 + 0.93 * beta**8) * (1 - math.pow(ratio, 1 / k))


def orifice_flow(
    diameter: float, coefficient: float, expansion: float, drop: float, pressure: float, temperature: float, mass: float
) -> float:
    """q = (40700/60) Y d² C √(ΔP P₁ / (T₁ S_g)), in scfm from inches, psi and °R, with S_g = M/29.

    Takes m, Pa, K and a molar mass in kg/mol, and gives mol/s. The drop is no more than the critical one.

    >>> round(orifice_flow(0.0024638, 0.6, 0.883, 142028, 305438, 233.33, 0.028) / SCFM, 2)
    5.07

    Crane TP-410, equation 6.32, as quoted by Voirin, PPD-doc-1254.
    """
    root = math.sqrt(drop * pressure / _PSI**2 / (1.8 * temperature * mass / _AIR))
    return 40700 / 60 * expansion * (diameter / _INCH) ** 2 * coefficient * root * SCFM


def rough_compressibility(reduced_pressure: float, reduced_temperature: float) -> float:
    """Z = 1 + (0.083 − 0.422/T_r^1.6) P_r/T_r.

    No units. Good only near Z = 1: it tells whether a gas is ideal, and enters no flow.

    >>> round(rough_compressibility(0.1, 1.0), 3)
    0.966

    Abbott's second virial coefficient for a simple fluid (unchecked).
    """
    return 1 + (0.083 - 0.422 / math.pow(reduced_temperature, 1.6)) * reduced_pressure / reduced_temperature


def real_density(fluid: str, pressure: float, temperature: float | None) -> tuple[float, bool]:
    """ρ(P, T), and whether the fluid is as dense as a liquid. With no temperature it is saturated liquid.

    Takes Pa and K, and gives kg/m³. Raises ValueError outside the fluid's range, and ImportError without CoolProp.

    CoolProp's reference equations of state.
    """
    from CoolProp.CoolProp import PropsSI

    if temperature is None and pressure < PropsSI("ptriple", fluid):
        raise ValueError("no liquid exists below the pressure of the triple point")
    if temperature is not None and temperature < PropsSI("Tmin", fluid):  # some versions would extrapolate
        raise ValueError("it is colder than the triple point")
    state = ("Q", 0.0) if temperature is None else ("T", temperature)
    density = float(PropsSI("D", "P", pressure, *state, fluid))
    return density, density > PropsSI("rhocrit", fluid)
