"""Flammable gas that gathers in a room, and what its explosion would do to it and to the places around."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import evolve

from hazgraph.limits import reaches
from hazgraph.plugin import Chains, Doubt, Facility, Likelihood, Quantity, Release, RoomGas
from hazgraph_blast.events import NO_CLOUD, Blast
from hazgraph_blast.exposure import explosions, inner_load, loads_around, tolerances
from hazgraph_blast.fuels import cloud_fuel
from hazgraph_blast.inventories import Threat
from hazgraph_blast.model import gas_of
from hazgraph_blast.waves import wave_of


class Gathered(NamedTuple):
    """The explosion of a room, and the probability that its cause brings the room above the lower limit."""

    blast: Blast
    probability: float


def gathered(facility: Facility, gases: Sequence[RoomGas]) -> Iterator[Gathered]:
    """The whole room at its peak, or at the best mixture if that is less, and with no more than has escaped."""
    site = facility.site
    for each in gases:
        for substance in (one for one in each.substances if one.is_flammable):
            gas = gas_of(facility, substance)
            if burning := [course for course in each.courses(substance) if reaches(course.peak, gas.lower_limit)]:
                share = min(gas.best_mixture, max(course.peak for course in burning))
                mass = share * (facility.nodes[each.at].volume or 0.0) * gas.density(site.pressure, site.temperature)
                if isinstance(each.cause, Release) and each.cause.substance == substance:
                    mass = min(mass, each.cause.mass)
                fuel = cloud_fuel(gas, mass)
                wave = evolve(wave_of(facility, each.at, fuel)[0], cloud=NO_CLOUD)
                probability = min(1.0, math.fsum(course.probability for course in burning))
                yield Gathered(Blast(at=each.at, cause=each.cause, wave=wave, fuel=fuel), probability)


def threats(facility: Facility, gases: Sequence[RoomGas], chains: Chains) -> Iterator[tuple[str, Threat]]:
    """By place, for those that would suffer more than they tolerate."""
    known = facility.derived(tolerances)
    for blast, probability in gathered(facility, gases) if known else ():
        likelihood = chains.likelihood(blast.cause)
        if not any(likelihood) or chains.negligible([blast.cause]):
            continue
        doubt = Doubt(
            code="blast.gathers",
            at=blast.cause.at,
            summary=f"Up to {{mass}} can gather in {blast.at}. If that explodes, it does more damage than is "
            "tolerated.",
            key=("nodes", blast.at, "air_changes"),
            assumed={"mass": Quantity(blast.fuel.mass, "kg")},
            causes=[blast.cause],
        )
        threat = Threat(doubt, blast.cause.at, 0.0, Likelihood(*(probability * each for each in likelihood)))
        here = explosions(facility, [blast])[blast.at]
        loads = {at: load for at, (load,) in loads_around(facility, blast.at, here, None)}
        around = (node for node in (facility.nodes[blast.at], *facility.containers(blast.at)) if node.id in known)
        loads |= {node.id: inner_load(facility, here[0], node) for node in around}
        yield from ((at, threat) for at, load in loads.items() if known[at].is_exceeded(load))
