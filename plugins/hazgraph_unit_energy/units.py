"""The units that the method assesses: its own tables, completed from each unit's `contents`."""

import math
from collections.abc import Iterator, Mapping

from attrs import evolve

from hazgraph import substances
from hazgraph.plugin import AGREEMENT, Facility, Problem, Site, Stock
from hazgraph_unit_energy import data
from hazgraph_unit_energy.inputs import Gas, Liquid, ProcessUnit, Spill


def process_units(facility: Facility) -> Mapping[str, ProcessUnit]:
    units = {node.id: unit for node, unit in facility.nodes_with(ProcessUnit)}
    for at, stock in facility.stocks.items():
        if stock.substance.is_flammable and stock.mass < math.inf:
            units[at] = completed(stock, facility.site, units.get(at))
    return units


def completed(stock: Stock, site: Site, table: ProcessUnit | None) -> ProcessUnit:
    unit, substance = table or ProcessUnit(), stock.substance
    if unit.from_contents:
        return unit
    unit = evolve(
        unit,
        toxic=unit.toxic or substance.toxic,
        heat_of_combustion=unit.heat_of_combustion or substance.heat_of_combustion,
    )
    if unit.gas or unit.liquid:
        return unit
    liquid = None
    # With no pressure, a gas is taken at the site's, and so does no work as it expands.
    pressure = stock.pressure or site.pressure
    if stock.phase == "liquid":
        pressure = substances.vapour_pressure(substance, stock.temperature)
        liquid = Liquid(
            mass=stock.liquid_mass,
            temperature=stock.temperature,
            boiling_point=substance.boiling_point,
            specific_heat=substance.specific_heat,
            heat_of_vaporization=substance.heat_of_vaporization,
            molar_mass=substance.molar_mass,
            density=stock.density,
        )
        unit = evolve(unit, spill=unit.spill or Spill(area=stock.pool_area, method="formulas"))
    density = substances.gas_density(substance, pressure, stock.temperature)
    gas = Gas(
        volume=max(0.0, stock.mass - stock.liquid_mass) / density,
        pressure=stock.pressure or site.pressure,
        density=density,
        heat_capacity_ratio=substance.heat_capacity_ratio or data.EXPANSION_RATIOS[0],
    )
    return evolve(unit, gas=gas if gas.volume or not liquid else None, liquid=liquid, from_contents=True)


def table_problems(facility: Facility) -> Iterator[Problem]:
    for at, unit in facility.derived(process_units).items():
        path, stock = ("nodes", at, "unit_energy"), facility.stocks.get(at)
        if not unit.has_heat_of_combustion:
            hint = ": only a known amount of flammable `contents` can stand in for it" if stock else ""
            yield Problem((*path, "heat_of_combustion"), f"missing{hint}")
        elif stock and (shared := stock.substance.heat_of_combustion):
            if not math.isclose(unit.heat_of_combustion or shared, shared, rel_tol=AGREEMENT):
                yield Problem(
                    (*path, "heat_of_combustion"),
                    f"disagrees with `contents.substance`, which has {shared / 1e6:.4g} MJ/kg",
                )
            contents = facility.nodes[at].contents
            areas = (contents and contents.bund, unit.spill.area if unit.spill else None)
            if (
                facility.is_stated(*path, "spill", "area")
                and areas[0]
                and not facility.applied
                and not math.isclose(areas[0], areas[1] or 0.0, rel_tol=AGREEMENT)
            ):
                yield Problem((*path, "spill", "area"), "disagrees with `contents.bund`: keep one of them")
