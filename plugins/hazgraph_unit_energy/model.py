"""From the facility to the energy potential of each unit."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hazgraph.limits import exceeds
from hazgraph.plugin import AGREEMENT, Facility, InputError, Problem, Stock
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import Contents, GasState, Remarks, contents_by_unit
from hazgraph_unit_energy.feeds import Inflow, inflows_of
from hazgraph_unit_energy.inputs import Settings
from hazgraph_unit_energy.pool import Pool, pool_of

_TABLE_TOLERANCE = 0.02  # table 1 is rounded, and was worked out for a P0 of 0.1 MPa


class Terms(NamedTuple):
    """The six terms of the paper's equation 1, in J. Their names are those of the finding's values."""

    gas_energy: float
    gas_inflow_energy: float
    flash_energy: float
    reaction_energy: float
    heating_energy: float
    spill_energy: float


class Expansion(NamedTuple):
    coefficient: float
    basis: str
    work: float
    left_out: float = 0.0  # by a table that is below the exact formula


class Potential(NamedTuple):
    contents: Contents
    expansion: Expansion | None
    inflows: Sequence[Inflow]
    pool: Pool | None
    terms: Terms
    energy: float
    remarks: Remarks
    inflow_work: float  # of the gas that the feeds bring, whether or not it counts

    @property
    def toxic(self) -> bool:
        return self.contents.unit.toxic or any(inflow.toxic and inflow.mass > 0 for inflow in self.inflows)


def potentials(facility: Facility) -> dict[str, Potential]:
    """Raises InputError with all that is wrong across tables."""
    contents = contents_by_unit(facility)
    settings = facility.settings(Settings)
    found = {}
    problems: list[Problem] = []
    for at in contents:
        try:
            found[at] = _potential(facility, at, contents, settings)
        except InputError as error:
            problems += error.problems
        except (ArithmeticError, ValueError):
            problems.append(
                Problem(("nodes", at, "unit_energy"), "its numbers or its feeds' are too extreme to compute")
            )
    if problems:
        raise InputError(*problems)
    return found


def _potential(facility: Facility, at: str, contents: Mapping[str, Contents], settings: Settings) -> Potential:
    held = contents[at]
    unit, gas, liquid = held
    remarks = Remarks([], [])
    if stock := facility.stocks.get(at):
        _compare(facility, at, stock, held)
        remarks.assumptions.extend(stock.assumptions if unit.from_contents else ())
        if unit.from_contents and liquid and not facility.is_stated("nodes", at, "unit_energy", "spill"):
            remarks.assumptions.append("The spill is 5 mm deep, within any bund and floor, and follows the formulas.")
    expansion = _expansion(gas, facility.site.pressure, settings, remarks) if gas else None
    inflows = inflows_of(facility, at, contents, remarks)
    fed = {"gas": 0.0, "liquid": 0.0}
    for inflow in inflows:
        fed[inflow.feed.phase] += inflow.energy
    if pool := pool_of(at, held, inflows, facility.site, settings):
        remarks.assumptions.extend(pool.remarks.assumptions)
        remarks.notes.extend(pool.remarks.notes)
    else:
        idle = (name for name in ("reaction", "heating", "spill") if getattr(unit, name))
        remarks.notes.extend(f"No liquid is left to evaporate, so `{name}` adds nothing." for name in idle)
    inflow_work = math.fsum(_inflow_work(each, contents, facility.site.pressure, remarks) for each in inflows)
    if inflow_work and settings.inflow_expansion is None:
        remarks.assumptions.append("Unlike the paper's, the work A leaves out the gas fed in (`inflow_expansion`).")
    own = gas.mass * gas.heat_of_combustion + expansion.work if gas and expansion else 0.0
    terms = Terms(
        own + (inflow_work if settings.inflow_expansion else 0.0),
        fed["gas"],
        fed["liquid"] + (liquid.mass * liquid.flash_fraction * liquid.heat_of_combustion if liquid else 0.0),
        *(pool.energies if pool else (0.0, 0.0, 0.0)),
    )
    energy = sum(terms)
    # A limit can hide an infinite flow from the energy, but the working would still show it.
    if not math.isfinite(energy + sum(each.mass_flow for each in inflows) + (sum(pool.wanted) if pool else 0.0)):
        raise OverflowError
    return Potential(held, expansion, inflows, pool, terms, energy, remarks, inflow_work)


def _inflow_work(inflow: Inflow, contents: Mapping[str, Contents], ambient: float, remarks: Remarks) -> float:
    """β1 P V for the volume that the gas has behind its bore, else in the neighbour, else in the unit."""
    if inflow.feed.phase != "gas":
        return 0.0
    ends = (contents[end].gas for end in (inflow.link.source, inflow.link.target) if end in contents)
    state = inflow.discharge or next(filter(None, ends), None)
    if state is None or state.heat_capacity_ratio is None:
        remarks.notes.append(
            f"Nothing gives the pressure in feed {inflow.link.id}, so its gas does no work of expansion."
        )
        return 0.0
    coefficient = physics.expansion_coefficient(state.pressure, ambient, state.heat_capacity_ratio)
    return coefficient * state.pressure * inflow.mass / state.density


def _compare(facility: Facility, at: str, stock: Stock, held: Contents) -> None:
    """The table's own gas and liquid, where it states them beside `contents`, must be as much."""
    stated = [key for key in ("gas", "liquid") if facility.is_stated("nodes", at, "unit_energy", key)]
    contents = facility.nodes[at].contents
    # A measure changes only one of the two.
    if stated and stock.mass < math.inf and contents and contents.most_mass is None:
        mass = sum(phase.mass for phase in (held.gas, held.liquid) if phase)
        if not math.isclose(mass, stock.mass, rel_tol=AGREEMENT):
            cause = f"gives {mass:.4g} kg, but the unit's `contents` give {stock.mass:.4g} kg"
            raise InputError(Problem(("nodes", at, "unit_energy", stated[0]), cause))


def _expansion(gas: GasState, ambient: float, settings: Settings, remarks: Remarks) -> Expansion:
    if settings.neglect_small_expansion and physics.is_expansion_negligible(gas.pressure, ambient, gas.volume):
        return Expansion(0.0, "neglected: P − P0 < 0.07 MPa and PV < 0.02 MPa m³", 0.0)
    coefficient = physics.expansion_coefficient(gas.pressure, ambient, gas.heat_capacity_ratio)
    basis = "[1 − (P0/P)^((k−1)/k)] / (k−1)"
    if settings.expansion == "table":
        pressures, ratios = settings.expansion_pressures, settings.expansion_ratios
        if physics.is_within(gas.pressure, pressures) and physics.is_within(gas.heat_capacity_ratio, ratios):
            tabulated, size = _tabulated(gas, settings, remarks), gas.pressure * gas.volume
            is_low = exceeds(coefficient * (1 - _TABLE_TOLERANCE), tabulated)
            return Expansion(
                tabulated, "table 1, linear in k", tabulated * size, is_low * (coefficient - tabulated) * size
            )
        remarks.notes.append("The gas is outside table 1, so its work of expansion comes from the exact formula.")
    return Expansion(coefficient, basis, coefficient * gas.pressure * gas.volume)


def _tabulated(gas: GasState, settings: Settings, remarks: Remarks) -> float:
    place = gas.pressure, gas.heat_capacity_ratio, settings.expansion_pressures, settings.expansion_ratios
    coefficient = physics.tabulated_expansion_coefficient(*place, settings.expansion_coefficients)
    if settings.expansion_coefficients == data.EXPANSION_COEFFICIENTS:
        printed = physics.tabulated_expansion_coefficient(*place, data.PRINTED_EXPANSION_COEFFICIENTS)
        if not math.isclose(printed, coefficient):
            remarks.notes.append(f"Table 1 is misprinted here: β1 is {coefficient:.3g}, not {printed:.3g}.")
    return coefficient
