"""Units that can be broken open and state no amount: how much each could hold before a place suffers too much."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hazgraph.plugin import Chains, Doubt, Facility, Likelihood, Quantity
from hazgraph_blast import data
from hazgraph_blast.events import Blast, Unmeasured
from hazgraph_blast.exposure import Tolerance, explosions, judged_places, tolerances
from hazgraph_blast.fuels import cloud_fuel
from hazgraph_blast.model import sources
from hazgraph_blast.waves import wave_of

_MASSES = np.geomspace(1e-3, data.LARGEST_INVENTORY, 49)  # kg


class Threat(NamedTuple):
    """A worse case of an origin that does more to a place than that tolerates, from this `mass` in kg."""

    doubt: Doubt
    origin: str
    mass: float
    likelihood: Likelihood


def threats(facility: Facility, units: Sequence[Unmeasured], chains: Chains) -> Iterator[tuple[str, Threat]]:
    """By place, for those that the largest inventory would harm."""
    places, known = facility.derived(judged_places), facility.derived(tolerances)
    needed: dict[object, np.ndarray] = {}
    for unit in units if places.ids else ():
        likelihood = chains.likelihood(unit.cause)
        if not (point := facility.position(unit.at)) or not any(likelihood) or chains.negligible([unit.cause]):
            continue
        like = wave_of(facility, unit.at, cloud_fuel(unit.gas, 1.0))[0].curves
        for at, distance in zip(places.ids, places.distances(point).tolist(), strict=True):
            key = unit.gas, like, known[at].rank, known[at].overpressure
            if key not in needed:
                needed[key] = _separations(facility, unit, known[at])
            if distance <= (separations := needed[key])[-1] and separations[-1]:
                mass = float(np.interp(distance, separations, np.cbrt(_MASSES)) ** 3)
                yield at, Threat(_doubt(facility, unit, mass), unit.at, mass, likelihood)


def _doubt(facility: Facility, unit: Unmeasured, mass: float) -> Doubt:
    return Doubt(
        code="blast.inventory",
        at=unit.at,
        summary="The unit can be broken open, and states no amount. From {inventory} its cloud does more damage "
        "than is tolerated.",
        key=("nodes", unit.at, *(("blast", "inventory") if unit.at in sources(facility) else ("contents", "mass"))),
        assumed={"inventory": Quantity(mass, "kg")},
        causes=[unit.cause],
    )


def _separations(facility: Facility, unit: Unmeasured, tolerance: Tolerance) -> np.ndarray:
    """That which each of the masses needs."""
    fuels = [cloud_fuel(unit.gas, mass) for mass in _MASSES.tolist()]
    blasts = [
        Blast(at=unit.at, cause=unit.cause, wave=wave_of(facility, unit.at, each)[0], fuel=each) for each in fuels
    ]
    is_open = bool(tolerance.rank or tolerance.overpressure)
    found = explosions(facility, blasts)[unit.at]
    return np.sort([max(tolerance.distance(each), each.wave.cloud.reach * is_open) for each in found])
