"""What explodes: the cloud of a jet, of a table, of a broken unit or of another plugin; and the gas that bursts a
vessel.
"""

import math
from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph import substances
from hazgraph.plugin import (
    Cloud,
    Direction,
    Facility,
    InputError,
    Problem,
    Quantity,
    Release,
    Step,
    VapourCloudExplosion,
)
from hazgraph_blast import data, working
from hazgraph_blast.data import Gas
from hazgraph_blast.events import Fuel
from hazgraph_blast.inputs import Settings, Source
from hazgraph_blast.model import Outlet, gas_at, gas_named, gas_of, outlets, sources
from hazgraph_blast.physics.clouds import burning_share, explosive_share, fast_share
from hazgraph_blast.physics.waves import burst_energy

_OF_A_CLOUD = "The explosion of a cloud of {flammable_mass}"


def jet_fuel(
    facility: Facility,
    gas: Gas,
    flow: float,
    speed: float,
    obstructed: bool,
    supply: float,
    direction: Direction | None,
) -> Fuel:
    """An obstruction makes the cloud larger, and may turn it any way. A small supply makes it smaller."""
    site, settings = facility.site, facility.settings(Settings)
    decay = settings.axial_decay, settings.radial_decay
    jet = substances.gas_jet(gas, flow, speed or math.inf, site.pressure, site.temperature, decay)
    free = float(jet.mass_between(gas.lower_limit, gas.upper_limit))
    mass = min(free * (settings.obstruction_factor if obstructed else 1.0), supply)
    size, is_hydrogen = math.cbrt(mass / free) if free else 0.0, gas.name == "hydrogen"
    reach = size * float(jet.distance(gas.lower_limit))
    centre = size * float(jet.distance(data.HYDROGEN_CENTRE if is_hydrogen else gas.best_mixture))
    numbers = {"flammable_mass": (mass, "kg"), "mass_flow": (flow, "kg/s")}
    return Fuel(
        words=_OF_A_CLOUD,
        energy=mass * gas.heat_of_combustion,
        gas=gas,
        mass=mass,
        supply=supply,
        flow=flow,
        obstructed=obstructed,
        cloud=Cloud(reach, reach * jet.slenderness, None if obstructed else direction),
        centre=centre,
        fast=fast_share(gas, jet) if is_hydrogen else 0.0,
        values={name: Quantity(*each) for name, each in numbers.items()},
        steps=partial(working.jet_steps, gas, jet, flow, speed, free, mass),
    )


def leak_fuel(facility: Facility, release: Release) -> Fuel:
    gas = gas_of(facility, release.substance)
    fuel = jet_fuel(
        facility, gas, release.vapour_flow, release.speed, release.obstructed, release.mass, release.direction
    )
    if not math.isfinite(fuel.energy * facility.settings(Settings).obstruction_factor + fuel.centre):
        raise InputError(Problem(("nodes", release.at, "leaks"), "its numbers are too extreme to compute"))
    # What gathers in a room is for the method that knows its air.
    return evolve(fuel, supply=fuel.mass, steps=lambda: (Step("leak", release.leak), *fuel.steps()))


def table_fuels(facility: Facility) -> dict[str, Fuel]:
    """That of each `blast` table's own release, by node."""
    return {
        at: _table_fuel(facility, source, facility.derived(outlets).get(at)) for at, source in sources(facility).items()
    }


def _table_fuel(facility: Facility, source: Source, outlet: Outlet | None) -> Fuel:
    if not source.gas:
        return Fuel(words="An explosion of {energy}", energy=source.energy or 0.0)
    gas, supply = gas_named(facility, source.gas), math.inf if source.inventory is None else source.inventory
    if outlet:
        fuel = jet_fuel(facility, gas, outlet.mass_flow, outlet.speed, source.strikes, supply, source.direction)
    else:
        stated = (
            (source.energy or 0.0) / gas.heat_of_combustion if source.flammable_mass is None else source.flammable_mass
        )
        fuel = cloud_fuel(gas, min(stated, supply), _OF_A_CLOUD)
    return _thinned(facility, source, fuel, outlet)


def cloud_fuel(gas: Gas, mass: float, words: str = "An explosion of {energy}") -> Fuel:
    values = {"flammable_mass": Quantity(mass, "kg")}
    return Fuel(words=words, energy=mass * gas.heat_of_combustion, gas=gas, mass=mass, supply=mass, values=values)


def _thinned(facility: Facility, source: Source, fuel: Fuel, outlet: Outlet | None) -> Fuel:
    """With a peak concentration, only a part of the cloud burns."""
    peak = source.peak_concentration
    share = float(burning_share(fuel.gas, peak)) if peak and fuel.gas else 1.0
    steps = partial(working.table_steps, facility, source, fuel, outlet, share)
    return evolve(fuel, energy=fuel.energy * share, peak=peak, steps=steps)


def broken_fuel(facility: Facility, at: str) -> Fuel:
    """Of a table's unit that is broken open: all that it holds, or else its own cloud with no restrictor."""
    source, own = sources(facility)[at], facility.derived(table_fuels)[at]
    if source.inventory is None or own.gas is None:
        outlet = facility.derived(outlets).get(at)
        if not (outlet and source.orifice and source.orifice > source.bore):
            return own
        widening = source.orifice / source.bore
        return _table_fuel(facility, source, outlet._replace(mass_flow=outlet.mass_flow * widening * widening))
    fuel = cloud_fuel(own.gas, source.inventory, "The explosion of the unit broken open, {energy},")
    whole = _thinned(facility, source, fuel, None)
    return evolve(whole, values=own.values, steps=lambda: (*own.steps(), *whole.steps()))


def foreign_fuel(facility: Facility, event: VapourCloudExplosion) -> Fuel:
    """Another plugin's cloud is of the substance that it names, or else of what its unit holds."""
    named = event.substance and event.substance.is_flammable and gas_of(facility, event.substance)
    if not (gas := named or gas_at(facility, event.at)):
        return Fuel(words="An explosion of {energy}", energy=event.energy)
    share = explosive_share(gas) if named else 1.0
    steps = [
        Step("energy of the whole cloud", event.energy, "J"),
        Step("share that can explode", share, "", "the most of a hemisphere that is between the limits, for any peak"),
    ]
    fuel = cloud_fuel(gas, event.energy / gas.heat_of_combustion)
    return evolve(fuel, energy=event.energy * share, values={}, steps=lambda: steps if named else ())


def burst_fuel(facility: Facility, at: str) -> Fuel | None:
    """The gas in a vessel, with the vapour that its liquid flashes to.

    None if its pressure or its size is not known.
    """
    site, source, stock = facility.site, sources(facility).get(at), facility.stocks.get(at)
    if stock and stock.mass < math.inf and stock.pressure and (vapour := stock.vapour):
        held: Gas | substances.Substance = stock.substance
        flashed = stock.liquid_mass and substances.flash_fraction(stock.substance, stock.temperature, site.pressure)
        mass, pressure = stock.mass - stock.liquid_mass * (1 - flashed), stock.pressure
        volume = mass / vapour.density
    elif source and source.inventory and source.pressure and (outlet := facility.derived(outlets).get(at)):
        held, mass, pressure = gas_named(facility, source.gas), source.inventory, source.pressure
        volume = mass * outlet.compressibility / held.density(pressure, outlet.temperature)
    else:
        return None
    volume = max(0.0, volume - data.HYDROGEN_COVOLUME * mass * (held.name == "hydrogen"))
    ratio = held.heat_capacity_ratio or data.USUAL_RATIO
    if pressure < site.pressure + data.LEAST_BURST or not volume:
        return None

    def steps() -> Iterator[Step]:
        yield Step("pressure P", pressure, "Pa")
        yield Step("free volume V", volume, "m^3", "of the gas, and of the vapour that flashes, at that pressure")
        yield Step("heat capacity ratio γ", ratio)
        yield Step("energy of the burst", energy, "J", "(P − p0) V/(γ − 1), on the curves of a detonation")

    energy = burst_energy(pressure, site.pressure, volume, ratio)
    return Fuel(words="The burst of the vessel, {energy},", energy=energy, steps=steps)
