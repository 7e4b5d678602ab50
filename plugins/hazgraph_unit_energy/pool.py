"""The vapour from the liquid that does not flash: boiled off by reactions and heating, or evaporated as a spill."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from attrs import frozen

from hazgraph.limits import exceeds, tie_break
from hazgraph.plugin import InputError, Problem, Site
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import Contents, LiquidState, Remarks, blend
from hazgraph_unit_energy.feeds import Inflow
from hazgraph_unit_energy.inputs import FORMULA_KEYS, ProcessUnit, Settings, Spill, heat_inputs

_ASSUMED = {
    "air_speed": "The air over the spill moves at the highest speed in the table of air factors.",
    "vapour_pressure": "The spill's vapour pressure follows from its boiling point.",
    "floor_temperature": "The floor is at the site's temperature.",
    "floor_conductivity": "The floor has the conductivity of dense concrete.",
    "floor_density": "The floor has the density of dense concrete.",
    "floor_specific_heat": "The floor has the specific heat of dense concrete.",
}


class SpillByTable(NamedTuple):
    area: float
    duration: float
    tabulated: float

    @property
    def mass(self) -> float:
        return physics.scaled_spill_mass(self.tabulated, self.area, self.duration)


class SpillByFormulas(NamedTuple):
    area: float
    duration: float
    floor_temperature: float
    floor: tuple[float, float, float]  # conductivity, density and specific heat
    air_speed: float
    air_factor: float
    vapour_pressure: float
    from_floor: float
    into_air: float

    @property
    def mass(self) -> float:
        return self.from_floor + self.into_air


class StatedSpill(NamedTuple):
    area: float
    duration: float
    mass: float


SpillModel = SpillByTable | SpillByFormulas | StatedSpill


@frozen(kw_only=True)
class WorseSpill(Spill):
    """A spill as worse readings have it. Each of `more` gives a further mass, for whatever liquid is there by then."""

    more: tuple[Callable[[SpillModel, LiquidState], float], ...] = ()


class Pool(NamedTuple):
    """`wanted` and `evaporated` hold masses for reaction, heating and spill: without and with the liquid's limit."""

    liquid: LiquidState
    spill: SpillModel | None
    wanted: Sequence[float]
    evaporated: Sequence[float]
    remarks: Remarks

    @property
    def energies(self) -> list[float]:
        return [mass * self.liquid.heat_of_combustion for mass in self.evaporated]


def pool_of(at: str, held: Contents, inflows: Sequence[Inflow], site: Site, settings: Settings) -> Pool | None:
    """The pool holds all the liquid that does not flash.

    So that a heavy feed earns no credit, it has the properties that give most energy: those of the unit's own liquid,
    or of its blend by mass with the richest feed, with the richest two, and so on.
    """
    own = _unflashed([held.liquid] if held.liquid else [])
    fed = _unflashed([each.liquid._replace(mass=each.mass) for each in inflows if each.liquid])
    if not (own or fed):
        return None
    mass = sum(each.mass for each in (*own, *fed))

    def pooled(liquid: LiquidState) -> Pool:
        return _evaporate(at, held.unit, liquid._replace(mass=mass), site, settings)

    if len(fed) > 1:
        fed.sort(key=lambda liquid: sum(pooled(liquid).wanted) * liquid.heat_of_combustion, reverse=True)
    choices = list(accumulate([*own, *fed], lambda mixed, liquid: blend([mixed, liquid])))
    if held.liquid and not own:
        choices.insert(0, held.liquid)
    pools = [pooled(liquid) for liquid in choices]
    pool = max(pools, key=lambda pool: tie_break(sum(pool.energies)))
    if any(pool.wanted) and not math.isclose(sum(pool.energies), sum(pools[-1].energies), rel_tol=1e-6):
        pool.remarks.assumptions.append("Fed liquid that would slow the pool's evaporation adds only its mass.")
    return pool


def _unflashed(liquids: Sequence[LiquidState]) -> list[LiquidState]:
    return [each._replace(mass=rest) for each in liquids if (rest := each.mass * (1 - each.flash_fraction)) > 0]


def _evaporate(at: str, unit: ProcessUnit, liquid: LiquidState, site: Site, settings: Settings) -> Pool:
    remarks = Remarks([], [])
    wanted = []
    for name in ("reaction", "heating"):
        heats = heat_inputs(unit, name).values()
        wanted.append(math.fsum(each.power * each.duration for each in heats) / liquid.heat_of_vaporization)
        if any(exceeds(each.duration, settings.longest_evaporation) for each in heats):
            remarks.notes.append(f"The {name} outlasts the method's longest evaporation, and counts in full.")
    spill = _spill(at, unit.spill, liquid, site, settings, remarks) if unit.spill else None
    further = unit.spill.more if isinstance(unit.spill, WorseSpill) else ()
    wanted.append(spill.mass + sum(more(spill, liquid) for more in further) if spill else 0.0)
    left, evaporated = liquid.mass, []
    for mass in wanted:
        evaporated.append(min(mass, left))
        left -= evaporated[-1]
    if evaporated != wanted:
        remarks.assumptions.append("All the liquid evaporates, which limits the later terms.")
    elif not spill and left > 0:
        remarks.assumptions.append(
            "Liquid is left but the unit has no `spill`, so evaporation from a pool is not counted."
        )
    return Pool(liquid, spill, wanted, evaporated, remarks)


def _spill(at: str, spill: Spill, liquid: LiquidState, site: Site, settings: Settings, remarks: Remarks) -> SpillModel:
    longest = settings.longest_evaporation
    duration = longest if spill.duration is None else min(spill.duration, longest)
    if spill.duration is None:
        remarks.assumptions.append(
            f"The spill evaporates for {longest / 3600:g} h, the longest that the method counts."
        )
    elif exceeds(spill.duration, longest):
        remarks.notes.append(f"Only {longest / 3600:g} h of the spill's duration counts, by the method's rule.")
    if spill.evaporated is not None:
        return StatedSpill(spill.area, duration, spill.evaporated)
    if spill.method == "formulas":
        return _by_formulas(at, spill, duration, liquid, site, settings, remarks)
    table = settings.spill_table
    remedy = 'Consider spill.method = "formulas".'
    if not physics.is_within(liquid.boiling_point, (table[0][0], table[-1][0])):
        if liquid.boiling_point > table[-1][0]:
            problem = "above table 2, which gives only an upper bound there. That bound is used."
        else:
            problem = "below table 2, which gives only a lower bound there. Its coldest band is extended."
        remarks.notes.append(f"The boiling point is {problem} {remedy}")
    return SpillByTable(spill.area, duration, physics.tabulated_spill_mass(liquid.boiling_point, table))


def _by_formulas(
    at: str, spill: Spill, duration: float, liquid: LiquidState, site: Site, settings: Settings, remarks: Remarks
) -> SpillByFormulas:
    if liquid.molar_mass is None:
        path = ("nodes", at, "unit_energy", "spill", "method")
        raise InputError(
            Problem(path, "the formulas need the `molar_mass` of the unit's liquid and of all that feed it")
        )
    remarks.assumptions.extend(_ASSUMED[key] for key in FORMULA_KEYS if getattr(spill, key) is None)
    floor_temperature = spill.floor_temperature or site.temperature
    floor = (
        spill.floor_conductivity or data.FLOOR_CONDUCTIVITY,
        spill.floor_density or data.FLOOR_DENSITY,
        spill.floor_specific_heat or data.FLOOR_SPECIFIC_HEAT,
    )
    superheat, effusivity = floor_temperature - liquid.boiling_point, math.sqrt(math.prod(floor))
    from_floor = physics.floor_evaporation(superheat, effusivity, liquid.heat_of_vaporization, spill.area, duration)

    speeds, temperatures = settings.air_speeds, settings.air_temperatures
    speed = speeds[-1] if spill.air_speed is None else spill.air_speed
    for name, value, edges in (("speed", speed, speeds), ("temperature", site.temperature, temperatures)):
        if not physics.is_within(value, edges):
            remarks.notes.append(f"The air's {name} is outside the table of air factors, so its edge is used.")
    factor = physics.air_factor(speed, site.temperature, speeds, temperatures, settings.air_factors)
    pressure = spill.vapour_pressure or liquid.pool_vapour_pressure(site.temperature)
    if spill.vapour_pressure is None and site.temperature > liquid.boiling_point:
        remarks.notes.append("The liquid boils below the air's temperature, where the formula for air errs high.")
    into_air = physics.air_evaporation(factor, pressure, liquid.molar_mass, spill.area, duration)
    return SpillByFormulas(
        spill.area, duration, floor_temperature, floor, speed, factor, pressure, from_floor, into_air
    )
