"""Gas that may be denser, or more, than the table says."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.limits import exceeds
from hazgraph.plugin import Facility, Node, Quantity, Reading
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import LiquidState
from hazgraph_unit_energy.inputs import Gas, ProcessUnit
from hazgraph_unit_energy.model import Potential

TOO_THIN = (
    "A density of {typed} is too low for this gas at {pressure} and {temperature}. If it is a handbook's, or the gas "
    "is no hotter, it is {density}."
)


def of_gas(facility: Facility, node: Node, potential: Potential) -> Iterator[Reading]:
    unit, gas, liquid = potential.contents
    key = ("nodes", node.id, "unit_energy", "gas")
    if gas and unit.gas:
        known = unit.gas.temperature or (liquid.temperature if liquid else None)
        temperature = known or facility.site.temperature
        molar_mass = unit.gas.molar_mass or physics.least_molar_mass(gas.heat_of_combustion, gas.heat_capacity_ratio)
        state = gas.pressure, temperature, molar_mass
        if density := denser(gas.density, *state, is_hot=known is None, is_known=unit.gas.molar_mass is not None):
            yield Reading(
                code="unit_energy.density",
                at=node,
                summary=f"{TOO_THIN} For a hot or light gas, state its `temperature` and `molar_mass`.",
                key=(*key, "density"),
                change=partial(_with_density, density),
                assumed=densities(gas.density, density, gas.pressure, temperature),
            )
        is_confirmed = (
            unit.gas.temperature
            and unit.gas.molar_mass
            and not exceeds(data.DENSITY_SHARE * gas.density, physics.ideal_density(*state))
        )
        if exceeds(facility.site.pressure, gas.pressure) and not is_confirmed:
            pressure = gas.pressure + facility.site.pressure
            yield Reading(
                code="unit_energy.gauge_pressure",
                at=node,
                summary="The gas is below the site's pressure. If a gauge pressure was meant, it is {pressure}. "
                "To confirm a vacuum, state the gas's `temperature` and `molar_mass`.",
                key=(*key, "pressure"),
                change=partial(_with_gas, pressure=pressure),
                assumed={"pressure": Quantity(pressure, "Pa")},
            )
    if node.volume and facility.is_stated("nodes", node.id, "volume"):
        yield from _of_free_space(facility, node, node.volume, potential)


def denser(
    typed: float, pressure: float, temperature: float, molar_mass: float, *, is_hot: bool, is_known: bool
) -> float | None:
    """The density to fear where the state rules the typed one out. `is_hot`: the gas may be above `temperature`."""
    least = physics.least_density(pressure, temperature, molar_mass)
    if not exceeds(least * (data.DENSITY_SHARE_IF_HOT if is_hot else data.DENSITY_SHARE), typed):
        return None
    ideal = physics.ideal_density(pressure, temperature, molar_mass)
    from_handbook = not is_known and typed < data.DENSEST_AT_ONE_ATMOSPHERE
    return max(ideal, typed * pressure / physics.ATMOSPHERE) if from_handbook else ideal


def densities(typed: float, density: float, pressure: float, temperature: float) -> dict[str, Quantity]:
    return {
        "typed": Quantity(typed, "kg/m^3"),
        "density": Quantity(density, "kg/m^3"),
        "pressure": Quantity(pressure, "Pa"),
        "temperature": Quantity(temperature, "K"),
    }


def _of_free_space(facility: Facility, node: Node, volume: float, potential: Potential) -> Iterator[Reading]:
    """What the unit's liquid leaves of the node's volume holds gas."""
    _, gas, liquid = potential.contents
    lightest, heaviest = data.LIQUID_DENSITIES
    free = volume - (liquid.mass / (liquid.density or (lightest if gas else heaviest)) if liquid else 0.0)
    reading = partial(Reading, code="unit_energy.gas_volume", at=node, assumed={"free": Quantity(free, "m^3")})
    key = ("nodes", node.id, "unit_energy", "gas")
    if gas and exceeds(free, gas.volume):
        summary = "The node's `volume` leaves {free} for gas, which is more than the gas's own `volume`."
        yield reading(summary=summary, key=(*key, "volume"), change=partial(_with_gas, volume=free))
    elif liquid and not gas and free > 0:
        summary = "The unit has no `gas`, but the node's `volume` leaves {free} for the liquid's vapour."
        yield reading(
            summary=summary, key=key, change=partial(evolve, gas=_vapour(liquid, free, facility.site.pressure))
        )


def _vapour(liquid: LiquidState, volume: float, ambient: float) -> Gas:
    molar_mass = liquid.likely_molar_mass
    pressure = physics.vapour_pressure(
        liquid.temperature, liquid.boiling_point, liquid.heat_of_vaporization * molar_mass
    )
    return Gas(
        volume=volume,
        pressure=max(pressure, ambient),
        density=physics.ideal_density(pressure, liquid.temperature, molar_mass),
        heat_capacity_ratio=data.EXPANSION_RATIOS[0],
        heat_of_combustion=liquid.heat_of_combustion,
    )


def _with_gas(unit: ProcessUnit, **changes: float) -> ProcessUnit:
    assert unit.gas is not None
    return evolve(unit, gas=evolve(unit.gas, **changes))  # type: ignore[arg-type]


def _with_density(density: float, unit: ProcessUnit) -> ProcessUnit:
    assert unit.gas is not None
    parts = {name: evolve(part, density=None) for name, part in unit.gas.components.items()}
    return evolve(unit, gas=evolve(unit.gas, density=density, components=parts))
