"""Who dies of a blast, by the Purple Book's thresholds. A jet with no direction is averaged over the level ones."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hazgraph.plugin import Death, Facility, Places
from hazgraph_blast import data
from hazgraph_blast.events import Blast
from hazgraph_blast.exposure import Explosion, inner_load, ranges
from hazgraph_blast.physics.waves import Array


def deaths(facility: Facility, blasts: Sequence[Blast]) -> Iterator[Death]:
    peopled = [node.id for node in facility.nodes.values() if node.people]
    places = Places(facility, peopled)
    collapse = np.array([data.COLLAPSE_DEATHS * (facility.nodes[at].kind != "outdoors") for at in places.ids])
    unplaced, plain = sorted(set(peopled) - set(places.ids)), dict[str, Array]()
    for blast in (each for each in blasts if each.wave.energy):
        wave, point = blast.wave, facility.position(blast.at)
        around = [node for node in (facility.nodes[blast.at], *facility.containers(blast.at)) if node.kind != "unit"]
        for place in (each for each in around if facility.people_at(each.id)):
            load = inner_load(facility, Explosion(blast, ()), place)
            dying = (
                1.0 if load.overpressure > data.LETHAL else data.COLLAPSE_DEATHS * (load.overpressure > data.COLLAPSE)
            )
            yield Death(at=place.id, cause=blast.cause, probability=None if load.confined == math.inf else dying)
        inside, (near, far) = {each.id for each in around}, map(wave.radius, (data.LETHAL, data.COLLAPSE))
        lost = (unplaced if point else peopled) if far else ()
        yield from (Death(at=at, cause=blast.cause, probability=None) for at in lost if at not in inside)
        if not (point and far and places.ids):
            continue
        if blast.at not in plain:
            plain[blast.at] = places.distances(point)
        distances, circle = plain[blast.at], wave.centre
        if wave.cloud.direction:
            distances, circle = ranges(places, point, wave, distances), 0.0
        lethal, damaging = (_share_within(distances, circle, each) for each in (near, far))
        chances = lethal + collapse * (damaging - lethal)
        shares = np.where(lethal, 1.0, collapse)
        for row in np.flatnonzero(chances).tolist():
            if places.ids[row] not in inside:
                yield Death(
                    at=places.ids[row], cause=blast.cause, probability=float(chances[row]), share=float(shares[row])
                )


def _share_within(distances: Array, centre: float, radius: float) -> Array:
    """The share of a circle of radius `centre` that is within `radius` of points so far from its middle."""
    cosines = (distances**2 + centre**2 - radius**2) / (2 * distances * centre + 1e-200)
    return np.asarray(np.arccos(np.clip(cosines, -1.0, 1.0)) / math.pi * (radius > 0))
