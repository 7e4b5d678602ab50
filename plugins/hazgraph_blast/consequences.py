"""What follows from each event: a leak that ignites late, a unit that breaks, and any explosion."""

import math
from collections.abc import Iterator

from hazgraph.plugin import (
    Effect,
    Escalation,
    Event,
    Facility,
    Fire,
    Ignition,
    Judged,
    Release,
    Step,
    VapourCloudExplosion,
)
from hazgraph_blast import fuels
from hazgraph_blast.events import Blast, CloudExplosion, Fuel, Unmeasured
from hazgraph_blast.model import gas_at, sources
from hazgraph_blast.waves import burst_wave, wave_of


def consequences(facility: Facility, event: Event) -> Iterator[Effect | Escalation]:
    at = event.at
    if isinstance(event, VapourCloudExplosion):
        yield from _of_explosion(facility, event)
    elif isinstance(event, Release):
        if event.mass_flow < math.inf:  # the cloud of a rupture is its unit's whole energy, which is not ours to give
            yield Judged(at=at, cause=event, hazard="flammable")
    elif isinstance(event, Ignition):
        if event.outcome == "explosion" and event.release.mass_flow < math.inf:
            fuel = fuels.leak_fuel(facility, event.release)
            explosion = CloudExplosion(at=at, energy=fuel.energy, leak=event.release.leak, fuel=fuel)
            yield Escalation(event, explosion, working=(Step("flammable mass", fuel.mass, "kg"),))
    else:
        yield from _of_break(facility, event)


def _of_explosion(facility: Facility, event: VapourCloudExplosion) -> Iterator[Effect | Escalation]:
    if not 0 <= event.energy < math.inf:
        raise ValueError(f"the {event.describe()} has an energy of {event.energy!r}")
    fuel = _fuel(facility, event)
    wave, basis = wave_of(facility, event.at, fuel)
    yield Blast(at=event.at, cause=event, wave=wave, fuel=fuel, basis=basis)
    if event.energy > 0:
        yield Escalation(event, wave, working=(Step("energy", wave.energy, "J"),))
        if room := facility.room_of(event.at):
            yield Escalation(event, Fire(at=room.id))


def _fuel(facility: Facility, event: VapourCloudExplosion) -> Fuel:
    if isinstance(event, CloudExplosion):
        return event.fuel
    if event.at in sources(facility) and event.substance is None:
        for fuel in (facility.derived(fuels.table_fuels)[event.at], fuels.broken_fuel(facility, event.at)):
            if fuel.energy == event.energy:
                return fuel
    return fuels.foreign_fuel(facility, event)


def _of_break(facility: Facility, event: Event) -> Iterator[Effect | Escalation]:
    at, source, stock = event.at, sources(facility).get(event.at), facility.stocks.get(event.at)
    if burst := fuels.burst_fuel(facility, at):
        wave = burst_wave(facility, at, burst.energy)
        yield Blast(at=at, cause=event, wave=wave, fuel=burst)
        yield Escalation(event, wave, working=(Step("energy of the burst", burst.energy, "J"),))
    if stock and stock.mass < math.inf:  # then its `contents` say what a break lets out
        return
    if source:
        whole = fuels.broken_fuel(facility, at)
        steps = (Step("gas in the cloud", whole.mass, "kg", "the inventory, else the unrestricted cloud"),)
        yield Escalation(event, VapourCloudExplosion(at=at, energy=whole.energy), working=steps)
    is_cloud = source.inventory is None if source else stock and stock.can_explode(facility.site)
    if is_cloud and (gas := gas_at(facility, at)):
        yield Unmeasured(at=at, cause=event, gas=gas)
