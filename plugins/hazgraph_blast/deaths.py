"""Who dies of a blast, by the Purple Book's thresholds. A jet with no direction is averaged over the level ones."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from attrs import evolve

from hazgraph.plugin import Cloud, Death, Facility, Node, Places, RoomGas, floor_of
from hazgraph_blast import data
from hazgraph_blast.events import NO_CLOUD, Blast, CloudExplosion
from hazgraph_blast.exposure import Explosion, inner_load, ranges
from hazgraph_blast.gathering import gathered
from hazgraph_blast.physics.waves import Array


def deaths(facility: Facility, blasts: Sequence[Blast], gases: Sequence[RoomGas]) -> Iterator[Death]:
    people = _People(facility)
    for blast in (each for each in blasts if each.wave.energy):
        yield from people.around(blast)
        yield from people.away(blast)
    for blast, probability in gathered(facility, gases):  # who is in that room is for the plugin that judges its gas
        for death in (*people.around(blast), *people.away(blast)):
            if death.at != blast.at:
                chance = death.probability and death.probability * probability
                yield evolve(death, probability=chance, share=max(death.share, death.probability or 0.0))


class _People:
    def __init__(self, facility: Facility) -> None:
        self._facility, self._all = facility, [node.id for node in facility.peopled]
        self._places = places = Places(facility, self._all)
        self._collapse = np.array([data.COLLAPSE_DEATHS * (facility.nodes[at].kind != "outdoors") for at in places.ids])
        self._unplaced = sorted(set(self._all) - set(places.ids))
        self._seen_from = cache(lambda at: (places.distances(facility.position(at) or ()), places.beside(at)))

    def _holders(self, at: str) -> list[Node]:
        return [node for node in (self._facility.nodes[at], *self._facility.containers(at)) if node.kind != "unit"]

    def around(self, blast: Blast) -> Iterator[Death]:
        """By the pressure that the walls hold in, or by the share of the floor on which the wave or the cloud kills."""
        holders = self._holders(blast.at)
        beside = self._seen_from(blast.at)[1] if holders and self._facility.position(blast.at) else []
        for at, place in (*((each.id, each) for each in holders), *((at, holders[0]) for at in beside)):
            if self._facility.people_at(at):
                load = inner_load(self._facility, Explosion(blast, ()), place)
                dying = (
                    1.0
                    if load.overpressure > data.LETHAL
                    else data.COLLAPSE_DEATHS * (load.overpressure > data.COLLAPSE)
                )
                area = max(math.pi * blast.wave.radius(data.LETHAL) ** 2, _burning(blast).area) * (at == place.id)
                dying = max(dying, min(1.0, area / (floor_of(place) or math.inf)))
                yield Death(at=at, cause=blast.cause, probability=None if load.confined == math.inf else dying)

    def away(self, blast: Blast) -> Iterator[Death]:
        wave, point, places = blast.wave, self._facility.position(blast.at), self._places
        inside, (near, far) = (
            {each.id for each in self._holders(blast.at)},
            map(wave.radius, (data.LETHAL, data.COLLAPSE)),
        )
        cloud = NO_CLOUD if inside else _burning(blast)
        lost = (self._unplaced if point else self._all) if far or cloud.reach else ()
        yield from (Death(at=at, cause=blast.cause, probability=None) for at in lost if at not in inside)
        if not (point and (far or cloud.reach) and places.ids):
            return
        (distances, beside), circle = self._seen_from(blast.at), wave.centre
        if wave.cloud.direction:
            distances, circle = ranges(places, point, wave, distances), 0.0
        lethal, damaging = (_share_within(distances, circle, each) for each in (near, far))
        lethal = np.maximum(lethal, places.covered(point, cloud)) if cloud.reach else lethal
        part = places.within(max(math.pi * near * near, cloud.area))
        chances = np.minimum(lethal, part) + self._collapse * np.maximum(damaging - lethal, 0.0)
        shares = np.where(lethal, part, self._collapse)
        for row in np.flatnonzero(chances).tolist():
            if (at := places.ids[row]) not in inside and at not in beside:
                yield Death(at=at, cause=blast.cause, probability=float(chances[row]), share=float(shares[row]))


def _burning(blast: Blast) -> Cloud:
    """The cloud, unless it is that of a leak, whose ignition has counted those in it."""
    return NO_CLOUD if isinstance(blast.cause, CloudExplosion) else blast.wave.cloud


def _share_within(distances: Array, centre: float, radius: float) -> Array:
    """The share of a circle of radius `centre` that is within `radius` of points so far from its middle."""
    cosines = (distances**2 + centre**2 - radius**2) / (2 * distances * centre + 1e-200)
    return np.asarray(np.arccos(np.clip(cosines, -1.0, 1.0)) / math.pi * (radius > 0))
