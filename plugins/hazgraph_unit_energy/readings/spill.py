"""A spill of which more may evaporate than the method gives."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from attrs import asdict, evolve

from hazgraph.limits import exceeds
from hazgraph.plugin import Facility, Node, Quantity, Reading, Site
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import LiquidState
from hazgraph_unit_energy.inputs import ProcessUnit, Settings
from hazgraph_unit_energy.pool import Pool, SpillByFormulas, SpillByTable, SpillModel, WorseSpill


def of_spill(facility: Facility, node: Node, unit: ProcessUnit, pool: Pool) -> Iterator[Reading]:
    assert unit.spill is not None
    assert pool.spill is not None
    key, liquid = ("nodes", node.id, "unit_energy", "spill"), pool.liquid
    depth = data.DEEPEST_POOL if unit.spill.depth is None else unit.spill.depth
    if unit.spill.area and (overflow := _overflow(depth, pool.spill, liquid)):
        yield Reading(
            code="unit_energy.overflow",
            at=node,
            summary="The liquid does not fit on {area} at a depth of {depth}: {overflow} runs over, and can evaporate.",
            key=(*key, "depth"),
            change=partial(_evaporating, partial(_overflow, depth)),
            assumed={
                "area": Quantity(unit.spill.area, "m^2"),
                "depth": Quantity(depth, "m"),
                "overflow": Quantity(overflow, "kg"),
            },
        )
    rivals = partial(_rivals, unit, facility.site, facility.settings(Settings))
    if found := rivals(pool.spill, liquid):
        yield Reading(
            code="unit_energy.evaporation",
            at=node,
            summary=f"{' '.join(found)} Up to {{evaporated}} may evaporate.",
            key=(*key, "evaporated"),
            change=partial(_evaporating, lambda spill, liquid: sum(rivals(spill, liquid).values())),
            assumed={"evaporated": Quantity(min(pool.spill.mass + sum(found.values()), liquid.mass), "kg")},
        )
    if (stated := unit.spill.vapour_pressure) and liquid.molar_mass:
        pressure = liquid.pool_vapour_pressure(facility.site.temperature)
        if exceeds(data.STATED_SHARE * min(pressure, facility.site.pressure), stated):
            yield Reading(
                code="unit_energy.stated_value",
                at=node,
                summary="`vapour_pressure` is far below the {pressure} that the boiling point gives.",
                key=(*key, "vapour_pressure"),
                change=lambda table: evolve(table, spill=evolve(table.spill, vapour_pressure=None)),
                assumed={"pressure": Quantity(pressure, "Pa")},
            )


def _evaporating(more: Callable[[SpillModel, LiquidState], float], unit: ProcessUnit) -> ProcessUnit:
    assert unit.spill is not None
    spill = WorseSpill(**asdict(unit.spill, recurse=False))
    return evolve(unit, spill=evolve(spill, more=(*spill.more, more)))


def _overflow(depth: float, spill: SpillModel, liquid: LiquidState) -> float:
    held = spill.area * depth * (liquid.density or data.LIQUID_DENSITIES[1])
    return liquid.mass - held if exceeds(liquid.mass, held) else 0.0


def _rivals(
    unit: ProcessUnit, site: Site, settings: Settings, spill: SpillModel, liquid: LiquidState
) -> dict[str, float]:
    """Each reason why the method may be too low, with the further mass that would evaporate."""
    masses: Iterable[tuple[float, str]] = ()
    if isinstance(spill, SpillByTable):
        masses = _beyond_the_table(spill, unit, liquid, site, settings)
    elif isinstance(spill, SpillByFormulas):
        masses = _beyond_the_air_factors(spill, site, settings)
    return {why: mass - spill.mass for mass, why in masses if exceeds(mass, spill.mass)}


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
