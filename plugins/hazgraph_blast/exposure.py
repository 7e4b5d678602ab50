"""How far each explosion reaches, and which buildings stand in its way."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from hazgraph.graph import Neighbours
from hazgraph.limits import TOLERANCE, exceeds
from hazgraph.plugin import Event, Facility, Node
from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel
from hazgraph_blast.events import Blast, BlastWave
from hazgraph_blast.inputs import Boundary, Building, Settings
from hazgraph_blast.model import damage_levels
from hazgraph_blast.physics.waves import BlastCurves

MOST_PAIRS = 1000  # of a building and an origin, up to which each pair has a finding of its own

Point = tuple[float, float, float]


class Explosion(NamedTuple):
    """`length` scales its distances, `separation` is the distance to 0.07 bar, and `reaches` those to levels 1 to 4."""

    event: Event
    wave: BlastWave
    length: float
    separation: float
    reaches: Sequence[float]

    def rating(self, distance: float) -> str:
        """The worst damage level at this distance."""
        for rating, reach in zip(data.RATINGS, self.reaches, strict=False):
            if reach and not exceeds(distance, reach):
                return rating
        return "none"


class Exposure(NamedTuple):
    """A building and an origin. The load is that of the origin's largest explosion, if the distance is known."""

    origin: str
    distance: float | None
    enclosed: bool = False
    overpressure: float = 0.0
    impulse: float = 0.0


class Surroundings(NamedTuple):
    """A building's exposures. On a large site the other origins are only counted, as out of reach or not located."""

    exposures: list[Exposure]
    out_of_reach: int
    not_located: int


class Tolerance(NamedTuple):
    """What a place accepts. `rank` is that of its worst passing rating in `data.RATINGS`, so 0 accepts any."""

    rank: int
    stated: bool
    overpressure: float | None
    frequency: float | None

    def distance(self, explosion: Explosion) -> float:
        """How far from an explosion the place must be."""
        ring = explosion.wave.radius(self.overpressure) if self.overpressure else 0.0
        return max(ring, *explosion.reaches[: self.rank], 0.0)

    def is_overpressured(self, explosion: Explosion, distance: float) -> bool:
        return bool(self.overpressure and exceeds(float(explosion.wave.overpressure(distance)), self.overpressure))

    def is_exceeded(self, explosion: Explosion, exposure: Exposure) -> bool:
        """Curves for the open air cannot clear a building with the explosion inside it."""
        if exposure.distance is None:
            return True
        inside = exposure.enclosed and bool(self.rank or self.overpressure) and explosion.length > 0
        is_damaged = data.RATINGS.index(explosion.rating(exposure.distance)) < self.rank
        return inside or is_damaged or self.is_overpressured(explosion, exposure.distance)


def _criteria(facility: Facility, node: Node) -> Building | Boundary | None:
    if node.kind == "building":
        return node.table(Building) or Building()
    # A point outdoors with links is the end of a duct, and one without can only be there to be judged.
    is_place = (
        node.kind == "outdoors" and node.position and not (facility.links_from(node.id) or facility.links_to(node.id))
    )
    return node.table(Boundary) or (Boundary() if is_place and facility.settings(Settings).max_overpressure else None)


def tolerances(facility: Facility) -> dict[str, Tolerance]:
    """Of every building, and of the places in the open that ask to be judged."""
    settings, found = facility.settings(Settings), {}
    for node in facility.nodes.values():
        if table := _criteria(facility, node):
            overpressure = table.max_overpressure or settings.max_overpressure
            level = table.max_damage if isinstance(table, Building) else None
            frequency = settings.tolerable_frequency if table.tolerable_frequency is None else table.tolerable_frequency
            rank = data.RATINGS.index(level or ("1" if overpressure else "none"))
            found[node.id] = Tolerance(rank, bool(level or overpressure), overpressure, frequency)
    return found


def explosions(facility: Facility, blasts: Sequence[Blast]) -> dict[str, list[Explosion]]:
    """The explosions at each origin, largest first. Those at one node share their curves, so it is also the worst."""
    levels = damage_levels(facility)
    alike: dict[BlastCurves, list[Blast]] = defaultdict(list)
    for blast in sorted(blasts, key=lambda each: (each.at, -each.wave.energy)):
        alike[blast.wave.curves].append(blast)
    found: dict[str, list[Explosion]] = defaultdict(list)
    for curves, group in alike.items():
        sizes = _sizes(curves, levels, tuple(blast.wave.energy for blast in group))
        for blast, size in zip(group, sizes, strict=True):
            found[blast.at].append(Explosion(blast.cause, blast.wave, *size))
    return dict(found)


@lru_cache(maxsize=64)  # a study mostly meets the same clouds again
def _sizes(
    curves: BlastCurves, levels: tuple[DamageLevel, ...], energies: tuple[float, ...]
) -> list[tuple[float, float, Sequence[float]]]:
    lengths, separations = curves.length(energies), curves.radius(energies, data.SEPARATION_OVERPRESSURE)
    reaches = curves.damage_distances(energies, levels)
    return list(zip(lengths.tolist(), separations.tolist(), reaches.tolist(), strict=True))


def surroundings(facility: Facility, origins: Mapping[str, Sequence[Explosion]]) -> dict[str, Surroundings]:
    """What each building is exposed to."""
    buildings = {name: facility.position(name) for name in facility.derived(tolerances)}
    if not buildings:
        return {}
    points = {origin: facility.position(origin) for origin in origins}
    placed = {building: point for building, point in buildings.items() if point}
    index = Neighbours(placed) if len(buildings) * len(origins) > MOST_PAIRS else None
    exposures: dict[str, list[Exposure]] = {building: [] for building in buildings}
    least = min(
        (each.overpressure for each in facility.derived(tolerances).values() if each.overpressure), default=None
    )
    for origin, (largest, *_) in origins.items():
        point = points[origin]
        distances: dict[str, float | None] = {}
        if index is None:
            distances = {name: math.dist(point, at) if point and at else None for name, at in buildings.items()}
        elif point:
            near, lengths = index.within(
                point, Tolerance(len(largest.reaches), True, least, None).distance(largest) * (1 + TOLERANCE)
            )
            distances = dict(zip(near, lengths.tolist(), strict=True))
        for building, exposure in _exposures(facility, origin, largest.wave, distances):
            exposures[building].append(exposure)

    unplaced = sum(point is None for point in points.values())
    found = {}
    for building, own in exposures.items():
        left = len(origins) - len(own)
        lost = unplaced - sum(points[each.origin] is None for each in own) if building in placed else left
        found[building] = Surroundings(own, left - lost, lost)
    return found


def _exposures(
    facility: Facility, origin: str, wave: BlastWave, distances: Mapping[str, float | None]
) -> Iterator[tuple[str, Exposure]]:
    around = [node.id for node in (facility.nodes[origin], *facility.containers(origin)) if node.kind == "building"]
    distances = {**distances, **dict.fromkeys(around, 0.0)}
    known = {building: distance for building, distance in distances.items() if distance is not None}
    yield from ((building, Exposure(origin, None)) for building in distances if building not in known)
    if known:
        lengths = list(known.values())
        loads = zip(wave.overpressure(lengths).tolist(), wave.impulse(lengths).tolist(), strict=True)
        for (building, distance), load in zip(known.items(), loads, strict=True):
            yield building, Exposure(origin, distance, building in around, *load)
