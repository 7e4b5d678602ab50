"""The working behind a category, in the order of the paper's equations."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hazgraph.plugin import Site, Step, Table
from hazgraph_unit_energy.contents import GasState, LiquidState
from hazgraph_unit_energy.feeds import Inflow
from hazgraph_unit_energy.inputs import Gas, Liquid, ProcessUnit, Settings, heat_inputs
from hazgraph_unit_energy.model import Expansion, Potential
from hazgraph_unit_energy.physics import Category
from hazgraph_unit_energy.pool import Pool, SpillByFormulas, SpillByTable

TERM_NAMES = {
    "gas_energy": "gas in the unit",
    "gas_inflow_energy": "gas inflow",
    "flash_energy": "flashing liquid",
    "reaction_energy": "reaction heat",
    "heating_energy": "external heating",
    "spill_energy": "spill evaporation",
}
_SYMBOLS = ("E1′", "E2′", "E1″", "E2″", "E3″", "E4″")
_EQUATIONS = ("ρ V q + A", "Σ G q over the gas feeds", "Σ G x q over the liquids", "G2 q", "G3 q", "G4 q")
_TERM_STEPS = [
    (f"{name} {symbol}", equation)
    for name, symbol, equation in zip(TERM_NAMES.values(), _SYMBOLS, _EQUATIONS, strict=True)
]
_PROPERTY_UNITS = {
    "mass_fraction": "",
    "heat_of_combustion": "J/kg",
    "density": "kg/m^3",
    "heat_capacity_ratio": "",
    "boiling_point": "K",
    "specific_heat": "J/(kg*K)",
    "heat_of_vaporization": "J/kg",
    "molar_mass": "kg/mol",
}


class Grading(NamedTuple):
    reduced_mass: float
    relative_potential: float
    by_mass: Category
    by_potential: Category
    raised: bool  # for a toxic substance
    category: Category


def working(potential: Potential, grading: Grading, site: Site, settings: Settings) -> Iterator[Step | Table]:
    unit, gas, liquid = potential.contents
    for name, phase in (("Gas", unit.gas), ("Liquid", unit.liquid)):
        if phase and phase.components:
            yield _components(name, phase)
    if gas and potential.expansion:
        yield from _gas(gas, potential.expansion, site)
    if potential.inflows:
        yield from _feeds(potential.inflows, site)
    if potential.inflow_work:
        counted = "part of A" if settings.inflow_expansion else "not counted"
        yield Step("work of expansion of the gas fed in", potential.inflow_work, "J", f"Σ β1 P G/ρ: {counted}")
    liquids = [("in the unit", liquid)] if liquid else []
    liquids += [(each.link.id, each.liquid._replace(mass=each.mass)) for each in potential.inflows if each.liquid]
    if liquids:
        yield _flash(liquids)
    if potential.pool and any(potential.pool.wanted):
        yield from _pool(potential.pool, unit, site)
    for (name, equation), term in zip(_TERM_STEPS, potential.terms, strict=True):
        if term:
            yield Step(name, term, "J", equation)
    yield Step("energy potential E", potential.energy, "J", "the sum of the six terms")
    yield Step("reduced mass m", grading.reduced_mass, "kg", f"E / ({settings.reference_heat / 1e3:g} kJ/kg)")
    yield Step("relative potential Q", grading.relative_potential, "", f"∛(E in kJ) / {settings.potential_divisor:g}")
    rule = "II is Q from {:g} to {:g}, or m from {:g} to {:g} kg".format(
        *settings.potential_limits, *settings.mass_limits
    )
    yield Step("category", grading.category, "", f"{rule}; raised by one as toxic" if grading.raised else rule)


def _components(name: str, phase: Gas | Liquid) -> Table:
    first = next(iter(phase.components.values()))
    keys = [key for key in _PROPERTY_UNITS if getattr(first, key, None) is not None]
    return Table(
        f"{name} components, weighted by mass (density and molar mass by their reciprocals)",
        {"component": ""} | {key.replace("_", " "): _PROPERTY_UNITS[key] for key in keys},
        [(label, *(getattr(part, key) for key in keys)) for label, part in phase.components.items()],
    )


def _gas(gas: GasState, expansion: Expansion, site: Site) -> Iterator[Step | Table]:
    yield Table(
        "Gas in the unit, with absolute pressures",
        {"V": "m^3", "P": "Pa", "P0": "Pa", "ρ": "kg/m^3", "k": "", "q": "J/kg"},
        [(gas.volume, gas.pressure, site.pressure, gas.density, gas.heat_capacity_ratio, gas.heat_of_combustion)],
    )
    yield Step("expansion coefficient β1", expansion.coefficient, "", expansion.basis)
    yield Step("work of expansion A", expansion.work, "J", "β1 P V")


def _feeds(inflows: Sequence[Inflow], site: Site) -> Iterator[Step | Table]:
    if bores := [(each.link.id, *each.discharge) for each in inflows if each.discharge]:
        yield Step("site pressure P0", site.pressure, "Pa")
        yield Table(
            "Flow through a bore, μ ρ w π d²/4. Liquid: w = √(2 (P − P0)/ρ). Gas: w = √(2k/(k+1) P/ρ), "
            "or up to 0.07 MPa gauge w = √(2k/(k−1) P/ρ [1 − (P0/P)^((k−1)/k)])",
            {"feed": "", "d": "m", "P": "Pa", "ρ": "kg/m^3", "k": "", "μ": "", "w": "m/s"},
            bores,
        )
    yield Table(
        "Feeds: G = flow × shut-off time, at most what is available, plus any hold-up",
        {"feed": "", "phase": "", "flow": "kg/s", "shut-off": "s", "available": "kg", "G": "kg", "q": "J/kg"},
        [
            (link.id, feed.phase, flow, feed.shutoff_time, available, mass, heat)
            for link, feed, flow, _, heat, _, _, available, mass, _ in inflows
        ],
    )


def _flash(liquids: Sequence[tuple[str, LiquidState]]) -> Table:
    return Table(
        "Flash: x = 1 − exp(−c (T − Tb) / r) above the boiling point Tb, unless it is stated",
        {"liquid": "", "G": "kg", "T": "K", "Tb": "K", "c": "J/(kg*K)", "r": "J/kg", "q": "J/kg", "x": ""},
        [(name, *liquid[:6], liquid.flash_fraction) for name, liquid in liquids],
    )


def _pool(pool: Pool, unit: ProcessUnit, site: Site) -> Iterator[Step | Table]:
    liquid = pool.liquid
    yield Table(
        "Liquid left after the flash",
        {"mass": "kg", "Tb": "K", "r": "J/kg", "q": "J/kg"},
        [(liquid.mass, liquid.boiling_point, liquid.heat_of_vaporization, liquid.heat_of_combustion)],
    )
    for key in ("reaction", "heating"):
        for label, heat in heat_inputs(unit, key).items():
            name = f"{key} {label}".rstrip()
            yield Step(f"{name} power", heat.power, "W")
            yield Step(f"{name} time", heat.duration, "s")
    if pool.spill:
        yield Step("spill area F", pool.spill.area, "m^2")
        yield Step("evaporation time τ", pool.spill.duration, "s")
    spilt = "from the floor + into the air"
    if isinstance(pool.spill, SpillByTable):
        yield Step("tabulated mass Gt", pool.spill.tabulated, "kg", "table 2, linear in Tb")
        spilt = "Gt (F / 50 m²) (τ / 180 s)"
    elif isinstance(pool.spill, SpillByFormulas):
        yield from _formulas(pool.spill, liquid, site)
    else:
        spilt = "stated"
    names = ("boiled off by reaction G2", "boiled off by heating G3", "evaporated from the spill G4")
    equations = ("Σ power × time / r", "Σ power × time / r", spilt)
    for name, equation, wanted, mass in zip(names, equations, pool.wanted, pool.evaporated, strict=True):
        if mass < wanted:
            yield Step(f"{name}, without limit", wanted, "kg", equation)
            yield Step(name, mass, "kg", "all the liquid that is left")
        elif wanted:
            yield Step(name, mass, "kg", equation)


def _formulas(spill: SpillByFormulas, liquid: LiquidState, site: Site) -> Iterator[Step | Table]:
    yield Table(
        "Floor",
        {"Tf": "K", "λ": "W/(m*K)", "ρ": "kg/m^3", "c": "J/(kg*K)"},
        [(spill.floor_temperature, *spill.floor)],
    )
    yield Step("from the floor", spill.from_floor, "kg", "2 (Tf − Tb) √(λρc) F √τ / (r √π), if Tf > Tb")
    yield Table(
        "Air. Unless stated, Pv = 101325 Pa × exp[(r M/R)(1/Tb − 1/T)], with T the warmer of the air and the pool",
        {"speed": "m/s", "temperature": "K", "η": "", "M": "kg/mol", "Pv": "Pa"},
        [(spill.air_speed, site.temperature, spill.air_factor, liquid.molar_mass, spill.vapour_pressure)],
    )
    yield Step("into the air", spill.into_air, "kg", "1e-6 η (Pv in kPa) √(M in g/mol) F τ")
