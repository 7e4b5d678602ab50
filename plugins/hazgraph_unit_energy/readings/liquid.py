"""Liquid of which more may evaporate than the table gives."""

import math
from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.limits import exceeds
from hazgraph.plugin import Facility, Node, Quantity, Reading, Site
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import LiquidState
from hazgraph_unit_energy.inputs import Liquid, ProcessUnit, Settings, Spill
from hazgraph_unit_energy.model import Potential
from hazgraph_unit_energy.pool import Pool, SpillByFormulas, SpillByTable

_ENDLESS = 1e12  # kg


def of_liquid(facility: Facility, node: Node, potential: Potential, fed_more: bool) -> Iterator[Reading]:
    """`fed_more`: a worse reading of one of its links may bring liquid."""
    (unit, _, liquid), pool = potential.contents, potential.pool
    key = ("nodes", node.id, "unit_energy")
    if unit.liquid and liquid and exceeds(light := _flash_by_component(unit.liquid, liquid), liquid.flash_fraction):
        yield Reading(
            code="unit_energy.light_ends",
            at=node,
            summary="The mixture's mean boiling point hides its light ends. Taken one by one, {flash} of it flashes.",
            key=(*key, "liquid", "flash_fraction"),
            change=lambda table: evolve(table, liquid=evolve(table.liquid, flash_fraction=light)),
            assumed={"flash": Quantity(light)},
        )
    if unit.spill is None and (fed_more or (pool and exceeds(pool.liquid.mass, sum(pool.evaporated)))):
        yield Reading(
            code="unit_energy.no_spill",
            at=node,
            summary="The unit has no `spill`, so liquid that does not flash is not counted. With nothing to confine "
            "it, it spreads thin and all evaporates.",
            key=(*key, "spill", "area"),
            change=partial(evolve, spill=Spill(area=0.0, evaporated=_ENDLESS)),
        )
    if pool and unit.spill:
        yield from _of_spill(facility, node, unit, pool)
    idle = [f"`{name}`" for name in ("reaction", "heating", "spill") if getattr(unit, name)]
    if idle and not pool and not liquid and not (fed_more and unit.spill is None):
        air, heat = facility.site.temperature, potential.contents.heat_of_combustion("liquid")
        stand_in = Liquid(
            mass=_ENDLESS,
            temperature=air,
            boiling_point=air,
            heat_of_combustion=heat,
            specific_heat=data.STAND_IN_SPECIFIC_HEAT,
            heat_of_vaporization=data.STAND_IN_HEAT_OF_VAPORIZATION,
            molar_mass=data.STAND_IN_MOLAR_MASS,
        )
        yield Reading(
            code="unit_energy.no_liquid",
            at=node,
            summary=f"The unit has {' and '.join(idle)}, but no `liquid` to evaporate. It may hold a volatile one.",
            key=(*key, "liquid"),
            change=partial(evolve, liquid=stand_in),
        )


def _flash_by_component(typed: Liquid, mean: LiquidState) -> float:
    if typed.flash_fraction is not None or not typed.components:
        return 0.0
    return physics.mass_weighted(
        (
            part.mass_fraction,
            physics.flash_fraction(
                mean.temperature,
                part.boiling_point or mean.boiling_point,
                part.specific_heat or mean.specific_heat,
                part.heat_of_vaporization or mean.heat_of_vaporization,
            ),
        )
        for part in typed.components.values()
    )


def _of_spill(facility: Facility, node: Node, unit: ProcessUnit, pool: Pool) -> Iterator[Reading]:
    assert unit.spill is not None
    assert pool.spill is not None
    key, typed, liquid = ("nodes", node.id, "unit_energy", "spill"), pool.spill.mass, pool.liquid
    depth = data.DEEPEST_POOL if unit.spill.depth is None else unit.spill.depth
    held = unit.spill.area * depth * (liquid.density or data.LIQUID_DENSITIES[1])
    if unit.spill.area and exceeds(liquid.mass, held):
        yield Reading(
            code="unit_energy.overflow",
            at=node,
            summary="The liquid does not fit on {area} at a depth of {depth}: {overflow} runs over, and can evaporate.",
            key=(*key, "depth"),
            change=partial(_evaporating, typed, liquid.mass - held),
            assumed={
                "area": Quantity(unit.spill.area, "m^2"),
                "depth": Quantity(depth, "m"),
                "overflow": Quantity(liquid.mass - held, "kg"),
            },
        )
    settings = facility.settings(Settings)
    rivals: list[tuple[float, str]] = []
    if isinstance(pool.spill, SpillByTable):
        rivals += _beyond_the_table(pool.spill, unit, liquid, facility.site, settings)
    elif isinstance(pool.spill, SpillByFormulas):
        rivals += _beyond_the_air_factors(pool.spill, facility.site, settings)
    if rivals := [(mass - typed, why) for mass, why in rivals if exceeds(mass, typed)]:
        more = math.fsum(extra for extra, _ in rivals)
        yield Reading(
            code="unit_energy.evaporation",
            at=node,
            summary=f"{' '.join(why for _, why in rivals)} Up to {{evaporated}} may evaporate.",
            key=(*key, "evaporated"),
            change=partial(_evaporating, typed, more),
            assumed={"evaporated": Quantity(min(typed + more, liquid.mass), "kg")},
        )


def _beyond_the_table(
    spill: SpillByTable, unit: ProcessUnit, liquid: LiquidState, site: Site, settings: Settings
) -> Iterator[tuple[float, str]]:
    table, latent = settings.spill_table, liquid.heat_of_vaporization
    if exceeds(table[0][0], liquid.boiling_point):
        effusivity = math.sqrt(data.FLOOR_CONDUCTIVITY * data.FLOOR_DENSITY * data.FLOOR_SPECIFIC_HEAT)
        superheat = site.temperature - liquid.boiling_point
        mass = physics.floor_evaporation(superheat, effusivity, latent, spill.area, spill.duration)
        yield mass, "The liquid boils below table 2, and a concrete floor gives it more heat than the table's trend."
    if spill.duration and exceeds(physics.TABLE_DURATION, spill.duration):
        mass = spill.mass * math.sqrt(physics.TABLE_DURATION / spill.duration)
        yield mass, "Boil-off is fastest at first, which scaling table 2 to less than 180 s leaves out."
    if exceeds(warmth := min(liquid.temperature, liquid.boiling_point), site.temperature):
        molar_mass = liquid.likely_molar_mass
        pressure = physics.vapour_pressure(warmth, liquid.boiling_point, latent * molar_mass)
        factors = settings.air_speeds, settings.air_temperatures, settings.air_factors
        factor = physics.air_factor(settings.air_speeds[-1], site.temperature, *factors)
        if_kept_warm = physics.air_evaporation(factor, pressure, molar_mass, spill.area, spill.duration)
        by_own_heat = liquid.mass * physics.flash_fraction(warmth, site.temperature, liquid.specific_heat, latent)
        yield (
            min(if_kept_warm, spill.mass + by_own_heat),
            "Table 2 takes no account of a pool that is warmer than the air.",
        )
    parts = unit.liquid.components.values() if unit.liquid else ()
    if points := [(part.mass_fraction, part.boiling_point) for part in parts if part.boiling_point]:
        tabulated = physics.mass_weighted(
            (share, physics.tabulated_spill_mass(point, table)) for share, point in points
        )
        yield spill._replace(tabulated=tabulated).mass, "The mixture's light ends evaporate faster than its mean."


def _beyond_the_air_factors(spill: SpillByFormulas, site: Site, settings: Settings) -> Iterator[tuple[float, str]]:
    speeds, temperatures = settings.air_speeds, settings.air_temperatures
    rows = [physics.interpolate(site.temperature, temperatures, row) for row in settings.air_factors]
    factor = physics.interpolate(spill.air_speed, speeds, rows)
    mass = spill.from_floor + spill.into_air * factor / spill.air_factor
    yield mass, "The air is faster or colder than the table of air factors, whose trend goes on rising."


def _evaporating(typed: float, more: float, unit: ProcessUnit) -> ProcessUnit:
    assert unit.spill is not None
    so_far = typed if unit.spill.evaporated is None else unit.spill.evaporated
    return evolve(unit, spill=evolve(unit.spill, evaporated=so_far + more))
