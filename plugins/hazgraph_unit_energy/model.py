"""From the facility to the energy potential of each unit."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hazgraph.limits import exceeds
from hazgraph.plugin import Facility, InputError, Problem
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import Contents, GasState, Notes, contents_by_unit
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


class Potential(NamedTuple):
    contents: Contents
    expansion: Expansion | None
    inflows: Sequence[Inflow]
    pool: Pool | None
    terms: Terms
    energy: float
    notes: Notes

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
    notes = Notes([], [])
    expansion = _expansion(gas, facility.site.pressure, settings, notes) if gas else None
    inflows = inflows_of(facility, at, contents, notes)
    fed = {"gas": 0.0, "liquid": 0.0}
    for inflow in inflows:
        fed[inflow.feed.phase] += inflow.energy
    if pool := pool_of(at, held, inflows, facility.site, settings):
        notes.assumptions.extend(pool.notes.assumptions)
        notes.warnings.extend(pool.notes.warnings)
    else:
        idle = (name for name in ("reaction", "heating", "spill") if getattr(unit, name))
        notes.warnings.extend(f"No liquid is left to evaporate, so `{name}` adds nothing." for name in idle)
    if not (gas or liquid or inflows):
        notes.warnings.append("The unit has no gas, no liquid and no feed.")
    if liquid and unit.liquid and any(part.boiling_point for part in unit.liquid.components.values()):
        lightest = min(part.boiling_point or math.inf for part in unit.liquid.components.values())
        if lightest < liquid.temperature <= liquid.boiling_point:
            notes.warnings.append("The mixture's mean boiling point gives no flash, but a component is superheated.")
    terms = Terms(
        gas.mass * gas.heat_of_combustion + expansion.work if gas and expansion else 0.0,
        fed["gas"],
        fed["liquid"] + (liquid.mass * liquid.flash_fraction * liquid.heat_of_combustion if liquid else 0.0),
        *(pool.energies if pool else (0.0, 0.0, 0.0)),
    )
    energy = sum(terms)
    # A limit can hide an infinite flow from the energy, but the working would still show it.
    if not math.isfinite(energy + sum(each.mass_flow for each in inflows) + (sum(pool.wanted) if pool else 0.0)):
        raise OverflowError
    return Potential(held, expansion, inflows, pool, terms, energy, notes)


def _expansion(gas: GasState, ambient: float, settings: Settings, notes: Notes) -> Expansion:
    if exceeds(ambient, gas.pressure):
        notes.warnings.append("The gas is below the site's pressure. Check that a gauge pressure was not meant.")
    if settings.neglect_small_expansion and physics.is_expansion_negligible(gas.pressure, ambient, gas.volume):
        return Expansion(0.0, "neglected: P − P0 < 0.07 MPa and PV < 0.02 MPa m³", 0.0)
    coefficient = physics.expansion_coefficient(gas.pressure, ambient, gas.heat_capacity_ratio)
    basis = "[1 − (P0/P)^((k−1)/k)] / (k−1)"
    if settings.expansion == "table":
        pressures, ratios = settings.expansion_pressures, settings.expansion_ratios
        if physics.is_within(gas.pressure, pressures) and physics.is_within(gas.heat_capacity_ratio, ratios):
            coefficient, basis = _tabulated(gas, coefficient, settings, notes), "table 1, linear in k"
        else:
            notes.warnings.append("The gas is outside table 1, so its work of expansion comes from the exact formula.")
    return Expansion(coefficient, basis, coefficient * gas.pressure * gas.volume)


def _tabulated(gas: GasState, exact: float, settings: Settings, notes: Notes) -> float:
    place = gas.pressure, gas.heat_capacity_ratio, settings.expansion_pressures, settings.expansion_ratios
    coefficient = physics.tabulated_expansion_coefficient(*place, settings.expansion_coefficients)
    if settings.expansion_coefficients == data.EXPANSION_COEFFICIENTS:
        printed = physics.tabulated_expansion_coefficient(*place, data.PRINTED_EXPANSION_COEFFICIENTS)
        if not math.isclose(printed, coefficient):
            notes.warnings.append(f"Table 1 is misprinted here: β1 is {coefficient:.3g}, not {printed:.3g}.")
    if coefficient < exact * (1 - _TABLE_TOLERANCE):
        notes.warnings.append(f"Table 1 gives β1 = {coefficient:.3g}, which is below the exact {exact:.3g}.")
    return coefficient
