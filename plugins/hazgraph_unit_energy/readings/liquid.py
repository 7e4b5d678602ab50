"""Liquid of which more may evaporate than the table gives."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.limits import exceeds
from hazgraph.plugin import Facility, Node, Quantity, Reading
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import LiquidState
from hazgraph_unit_energy.inputs import Liquid, ProcessUnit, Spill
from hazgraph_unit_energy.model import Potential
from hazgraph_unit_energy.readings.spill import of_spill


def of_liquid(facility: Facility, node: Node, potential: Potential) -> Iterator[Reading]:
    (unit, _, liquid), pool = potential.contents, potential.pool
    key = ("nodes", node.id, "unit_energy")
    if unit.liquid and liquid and exceeds(light := _flash_by_component(unit.liquid, liquid), liquid.flash_fraction):
        yield Reading(
            code="unit_energy.light_ends",
            at=node,
            summary="The mixture's mean boiling point hides its light ends. Taken one by one, {flash} of it flashes.",
            key=(*key, "liquid", "flash_fraction"),
            change=partial(_flashing, light),
            assumed={"flash": Quantity(light)},
        )
    if liquid and liquid.mass >= data.ENDLESS:
        return  # the stand-in of `no_liquid`, whose mass means nothing
    if liquid and exceeds(
        data.STATED_SHARE * (flash := liquid._replace(stated_flash=None).flash_fraction), liquid.flash_fraction
    ):
        yield Reading(
            code="unit_energy.stated_value",
            at=node,
            summary="`flash_fraction` is far below the {flash} that the liquid's superheat gives.",
            key=(*key, "liquid", "flash_fraction"),
            change=partial(_flashing, flash),
            assumed={"flash": Quantity(flash)},
        )
    if unit.spill is None and pool and exceeds(pool.liquid.mass, sum(pool.evaporated)):
        yield Reading(
            code="unit_energy.no_spill",
            at=node,
            summary="The unit has no `spill`, so liquid that does not flash is not counted. With nothing to confine "
            "it, it spreads thin and all evaporates.",
            key=(*key, "spill", "area"),
            change=partial(evolve, spill=Spill(area=0.0, evaporated=data.ENDLESS)),
        )
    if pool and unit.spill:
        yield from of_spill(facility, node, unit, pool)
    idle = [f"`{name}`" for name in ("reaction", "heating", "spill") if getattr(unit, name)]
    if idle and not pool and not liquid:
        air, heat = facility.site.temperature, potential.contents.heat_of_combustion("liquid")
        stand_in = Liquid(
            mass=data.ENDLESS,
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


def _flashing(flash: float, unit: ProcessUnit) -> ProcessUnit:
    assert unit.liquid is not None
    return evolve(unit, liquid=evolve(unit.liquid, flash_fraction=max(flash, unit.liquid.flash_fraction or 0.0)))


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
