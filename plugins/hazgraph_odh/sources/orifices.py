"""The flow of a gas through a restrictor or a hole, with its working."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from hazgraph import substances
from hazgraph.limits import exceeds
from hazgraph.plugin import InputError, Problem, Site, Step
from hazgraph.substances import Substance
from hazgraph_odh import data
from hazgraph_odh.inputs import Restrictor, Supply
from hazgraph_odh.physics import discharge

# Below this multiple of its critical temperature, a gas that is cryogenic or dense needs a real equation of state.
_NEAR_CRITICAL, _CRYOGENIC, _DENSE, _NOT_IDEAL = 1.5, 200.0, 0.9, 0.95


class Notes(NamedTuple):
    assumptions: list[str]
    warnings: list[str]


class Flow(NamedTuple):
    """What one limit on a leak lets through, in mol/s. `lines` are steps of working."""

    amount: float
    name: str
    equation: str
    lines: tuple[tuple[str, float, str, str], ...] = ()
    speed: float = 0.0  # of a jet of gas, at its throat

    def working(self) -> Iterator[Step]:
        for name, *rest in self.lines:
            yield Step(f"{self.name}: {name}", *rest)  # type: ignore[arg-type]
        yield Step(f"{self.name}: flow", self.amount, "mol/s", self.equation)


class Fluid(NamedTuple):
    """The state upstream of an opening."""

    pressure: float
    temperature: float
    density: float
    liquid: bool
    coefficient: float
    k: float


def upstream(name: str, supply: Supply, gas: Substance, site: Site, notes: Notes) -> Fluid:
    pressure = supply.pressure
    if pressure is None:
        raise InputError(Problem("pressure", "missing"))
    if exceeds(site.pressure, pressure):
        raise InputError(Problem("pressure", "is below the site's pressure; write psig or barg for a gauge pressure"))
    pressure = max(pressure, site.pressure)
    temperature = supply.temperature or site.temperature
    density = pressure * gas.molar_mass / (substances.GAS_CONSTANT * temperature)
    liquid = supply.phase == "liquid"
    if liquid or _is_far_from_ideal(name, gas, pressure, temperature, notes):
        real, dense, origin = _real_density(supply, gas, pressure, supply.temperature if liquid else temperature)
        if liquid and not dense:
            raise InputError(
                Problem("temperature", "is too warm for a liquid at this pressure; leave it out for a boiling liquid")
            )
        if dense and supply.phase == "gas":
            notes.warnings.append(f"At the {name} the fluid is as dense as a liquid, and is taken to flow as one.")
        density, liquid = max(density, real), dense
        notes.assumptions.append(f"The density at the {name} is {origin}, and all that escapes warms up at once.")
    if supply.temperature is None:
        taken = "its boiling point" if supply.phase == "liquid" else "the site's"
        notes.assumptions.append(f"The temperature at the {name} is {taken}. A colder supply passes more.")
    if supply.discharge_coefficient is None:
        notes.assumptions.append(f"The discharge coefficient of the {name} is 1.")
    k = supply.heat_capacity_ratio or gas.heat_capacity_ratio
    if k is None and not liquid:
        raise InputError(Problem("heat_capacity_ratio", "missing, and the gas has none"))
    return Fluid(pressure, temperature, density, liquid, supply.discharge_coefficient or 1.0, k or math.nan)


def _is_far_from_ideal(name: str, gas: Substance, pressure: float, temperature: float, notes: Notes) -> bool:
    if gas.critical_temperature is None or gas.critical_pressure is None:
        notes.warnings.append(f"The gas has no critical point, so it is taken as ideal at the {name} unchecked.")
        return False
    reduced = temperature / gas.critical_temperature
    compressibility = discharge.rough_compressibility(pressure / gas.critical_pressure, reduced)
    if reduced < _NEAR_CRITICAL and (temperature < _CRYOGENIC or compressibility < _DENSE):
        return True
    if compressibility < _NOT_IDEAL:
        notes.warnings.append(f"At the {name} the gas is denser than an ideal one, so its flow is understated.")
    return False


def _real_density(
    supply: Supply, gas: Substance, pressure: float, temperature: float | None
) -> tuple[float, bool, str]:
    key = "phase" if supply.phase == "liquid" else "pressure" if supply.temperature is None else "temperature"
    try:
        if gas.coolprop_name is not None:
            with suppress(ImportError):
                return *discharge.real_density(gas.coolprop_name, pressure, temperature), "CoolProp's"
        if gas.boiling_point is None:
            raise InputError(
                Problem(key, "a liquid, cold or dense release needs the gas's `coolprop_name`, and CoolProp")
            )
        if temperature is None and exceeds(pressure, gas.critical_pressure or math.inf):
            raise ValueError("nothing boils above the critical pressure")
        state = substances.state(gas, pressure, temperature or substances.saturation_temperature(gas, pressure))
        is_dense = state.phase == "liquid" or state.density > (gas.critical_density or math.inf)
        return state.density, is_dense, "that of hazgraph's own correlations"
    except ValueError as error:
        raise InputError(Problem(key, f"there is no such state of {gas.name}: {error}")) from None


def _throat_speed(fluid: Fluid, ratio: float) -> float:
    return math.sqrt(
        2 * fluid.k / (fluid.k - 1) * fluid.pressure / fluid.density * (1 - math.pow(ratio, 1 - 1 / fluid.k))
    )


def through_hole(name: str, area: float, fluid: Fluid, gas: Substance, site: Site) -> Flow:
    lines = (
        ("area", area, "m^2", "A"),
        ("discharge coefficient", fluid.coefficient, "", "C"),
        ("upstream pressure", fluid.pressure, "Pa", "P₁"),
        ("upstream density", fluid.density, "kg/m^3", "ρ"),
    )
    scale = fluid.coefficient * area / gas.molar_mass
    if fluid.liquid:
        flux = substances.liquid_flux(fluid.pressure - site.pressure, fluid.density)
        return Flow(scale * flux, name, "C A √(2 ρ (P₁ − P_site)) / M", lines)
    ratio = max(site.pressure / fluid.pressure, substances.critical_ratio(fluid.k))
    return Flow(
        scale * substances.gas_flux(fluid.pressure, fluid.density, ratio, fluid.k),
        name,
        "C A √(2k/(k−1) P₁ ρ (r^(2/k) − r^((k+1)/k))) / M",
        (*lines, ("heat capacity ratio", fluid.k, "", "k"), ("pressure ratio", ratio, "", "r = max(P_site/P₁, r_c)")),
        _throat_speed(fluid, ratio),
    )


def through_restrictor(name: str, restrictor: Restrictor, gas: Substance, site: Site, notes: Notes) -> Flow:
    fluid = upstream(name, restrictor, gas, site, notes)
    diameter, pressure = restrictor.diameter, fluid.pressure
    beta = diameter / restrictor.pipe_diameter if restrictor.pipe_diameter else 0.0
    if beta > 0.5:
        notes.warnings.append(
            f"The {name} is over half as wide as its pipe. Its discharge coefficient must include the velocity of "
            f"approach, and β counts as no more than {data.LARGEST_BETA} in the expansion factor."
        )
    if fluid.liquid:
        return through_hole(name, math.pi / 4 * diameter**2, fluid, gas, site)
    derived = substances.critical_ratio(fluid.k)
    critical = restrictor.critical_pressure_ratio or derived
    ratio = max(site.pressure / pressure, critical)
    expansion = discharge.expansion_factor(ratio, min(beta, data.LARGEST_BETA), fluid.k)
    drop = pressure * (1 - ratio)
    apparent = pressure * gas.molar_mass / (substances.GAS_CONSTANT * fluid.density)  # Z T
    amount = discharge.orifice_flow(diameter, fluid.coefficient, expansion, drop, pressure, apparent, gas.molar_mass)
    lines = (
        ("diameter", diameter, "m", "d"),
        ("diameter ratio", beta, "", "β = d/D"),
        ("discharge coefficient", fluid.coefficient, "", "C"),
        ("upstream pressure", pressure, "Pa", "P₁"),
        ("upstream temperature", fluid.temperature, "K", "T₁"),
        ("compressibility", apparent / fluid.temperature, "", "Z"),
        ("heat capacity ratio", fluid.k, "", "k"),
        ("critical ratio", critical, "", "r_c = (2/(k+1))^(k/(k−1))" if critical is derived else "r_c, as stated"),
        ("pressure ratio", ratio, "", "r = r_c: choked" if ratio == critical else "r = P_site/P₁: not choked"),
        ("pressure drop", drop, "Pa", "ΔP = P₁ (1 − r)"),
        ("expansion factor", expansion, "", "Y = 1 − (0.351 + 0.256 β⁴ + 0.93 β⁸)(1 − r^(1/k))"),
    )
    return Flow(
        amount,
        name,
        "scfm = (40700/60) Y d² C √(ΔP P₁ / (Z T₁ M/29)) in inches, psi and °R",
        lines,
        _throat_speed(fluid, ratio),
    )
