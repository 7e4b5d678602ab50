"""How far each explosion reaches, and which places stand in its way."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hazgraph.limits import TOLERANCE, exceeds
from hazgraph.plugin import Facility, Node, Places, unit_vector
from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel
from hazgraph_blast.events import Blast, BlastWave
from hazgraph_blast.inputs import Boundary, Building, Settings
from hazgraph_blast.model import damage_levels
from hazgraph_blast.physics import waves
from hazgraph_blast.physics.waves import Array

MOST_PAIRS = 1000  # of a place and an origin, up to which each pair has a finding of its own

Point = tuple[float, float, float]


class Explosion(NamedTuple):
    """`reaches` are the distances from its centre to levels 1 to 4."""

    blast: Blast
    reaches: Sequence[float]

    @property
    def wave(self) -> BlastWave:
        return self.blast.wave

    @property
    def length(self) -> float:
        """By which its distances are scaled."""
        return float(self.wave.curves.length(self.wave.energy))

    @property
    def separation(self) -> float:
        """From its centre to 0.07 bar."""
        return self.wave.radius(data.SEPARATION_OVERPRESSURE)

    def rating(self, distance: float) -> str:
        """The worst damage level at this distance from its centre."""
        for rating, reach in zip(data.RATINGS, self.reaches, strict=False):
            if reach and not exceeds(distance, reach):
                return rating
        return "none"


class Load(NamedTuple):
    """One explosion at one place. `distance` is from its centre to the nearest wall, if that is known.

    Inside a place, `confined` is the pressure that it would raise there, which is infinite in one of unknown size.
    """

    explosion: Explosion
    distance: float | None
    overpressure: float = 0.0
    impulse: float = 0.0
    in_cloud: bool = False
    confined: float | None = None

    def rating(self, levels: Sequence[DamageLevel]) -> str:
        """A pressure that walls hold in lasts long enough for any level."""
        held = self.confined if self.confined is not None and self.confined < math.inf else 0.0
        by_pressure = (
            rating for rating, level in zip(data.RATINGS, levels, strict=False) if held >= level.overpressure
        )
        return min(self.explosion.rating(self.distance or 0.0), next(by_pressure, "none"))


class Surroundings(NamedTuple):
    """A place's loads by origin. On a large site the other origins are only counted, as out of reach or not located."""

    loads: dict[str, list[Load]]
    out_of_reach: int
    not_located: int


class Tolerance(NamedTuple):
    """What a place accepts. `rank` is that of its worst passing rating in `data.RATINGS`, so 0 accepts any."""

    rank: int
    stated: bool
    overpressure: float | None
    frequency: float | None
    levels: Sequence[DamageLevel]
    is_near_only: bool = False  # a room with nobody in it is judged only by what explodes inside it

    def distance(self, explosion: Explosion) -> float:
        """How far from the centre of an explosion the place must be."""
        ring = explosion.wave.radius(self.overpressure) if self.overpressure else 0.0
        return max(ring, *explosion.reaches[: self.rank], 0.0)

    def is_overpressured(self, load: Load) -> bool:
        return bool(self.overpressure and exceeds(load.overpressure, self.overpressure))

    def is_damaged(self, load: Load) -> bool:
        return data.RATINGS.index(load.rating(self.levels)) < self.rank

    def is_exceeded(self, load: Load) -> bool:
        """Curves for the open air cannot clear a place that is in the cloud, or around it."""
        is_unclear = (load.in_cloud or load.confined == math.inf) and bool(self.rank or self.overpressure)
        return load.distance is None or is_unclear or self.is_damaged(load) or self.is_overpressured(load)


def _criteria(facility: Facility, node: Node) -> Building | Boundary | None:
    if node.kind in ("building", "room"):
        return node.table(Building) or Building()
    # A point outdoors with links is the end of a duct, and one without can only be there to be judged.
    is_place = (
        node.kind == "outdoors" and node.position and not (facility.links_from(node.id) or facility.links_to(node.id))
    )
    return node.table(Boundary) or (Boundary() if is_place and facility.settings(Settings).max_overpressure else None)


def tolerances(facility: Facility) -> dict[str, Tolerance]:
    """Of every building and room, and of the places in the open that ask to be judged."""
    settings, levels, found = facility.settings(Settings), damage_levels(facility), {}
    for node in facility.nodes.values():
        if table := _criteria(facility, node):
            overpressure = table.max_overpressure or settings.max_overpressure
            level = table.max_damage if isinstance(table, Building) else None
            frequency = settings.tolerable_frequency if table.tolerable_frequency is None else table.tolerable_frequency
            rank = data.RATINGS.index(level or ("1" if overpressure else "none"))
            is_empty = node.kind == "room" and not (
                (node.people or node.table(Building)) and facility.position(node.id)
            )
            found[node.id] = Tolerance(rank, bool(level or overpressure), overpressure, frequency, levels, is_empty)
    return found


def judged_places(facility: Facility) -> Places:
    return Places(facility, [at for at, each in facility.derived(tolerances).items() if not each.is_near_only])


def explosions(facility: Facility, blasts: Sequence[Blast]) -> dict[str, list[Explosion]]:
    """The explosions at each origin, the one that reaches farthest first."""
    reaches = _reaches(tuple(blast.wave for blast in blasts), damage_levels(facility)) if blasts else []
    found: dict[str, list[Explosion]] = defaultdict(list)
    for explosion in sorted(map(Explosion, blasts, reaches), key=_smallness):
        found[explosion.blast.at].append(explosion)
    return dict(found)


def _smallness(each: Explosion) -> tuple[str, float, float, float]:
    return each.blast.at, -each.reaches[-1], -each.separation, -each.wave.energy


@lru_cache(maxsize=16)  # a study mostly meets the same clouds again
def _reaches(some: tuple[BlastWave, ...], levels: tuple[DamageLevel, ...]) -> list[list[float]]:
    rows = [(each.energy, *each.curves[:2], each.fast_energy, each.fast_speed) for each in some]
    columns: Any = np.transpose(rows)[..., None]
    energy, speed, ratio, fast_energy, fast_speed = columns
    curves = some[0].curves._replace(flame_speed=speed, expansion_ratio=ratio)
    fast = [(fast_energy, curves._replace(flame_speed=fast_speed))] if fast_energy.any() else []
    return list(waves.reaches([(energy, curves), *fast], levels).tolist())


def ranges(places: Places, point: Point, wave: BlastWave, plain: Array) -> Array:
    """From the centre of a blast to the nearest wall of each place. `plain` are those from its node."""
    if wave.cloud.direction:
        return places.distances(point + wave.centre * unit_vector(wave.cloud.direction))
    return np.maximum(plain - wave.centre, 0.0)


def enclosures(facility: Facility, origin: str) -> list[Node]:
    """The room that holds an origin, and the buildings and the rooms with people around that."""
    around = [
        node for node in (facility.nodes[origin], *facility.containers(origin)) if node.kind in ("room", "building")
    ]
    return around[:1] + [node for node in around[1:] if node.kind == "building" or node.people]


def inner_load(facility: Facility, explosion: Explosion, place: Node) -> Load:
    """Δp = (γ − 1) E/V in a closed space. A table's jet may fill it, since nothing says how it is aired."""
    fuel, wave, site = explosion.blast.fuel, explosion.wave, facility.site
    volume, energy = place.volume or (place.floor_area or 0.0) * data.ROOM_HEIGHT, wave.energy
    if fuel.gas and fuel.flow:
        filling = volume * fuel.gas.best_mixture * fuel.gas.density(site.pressure, site.temperature)
        energy = max(energy, min(fuel.supply, filling) * fuel.gas.heat_of_combustion)
    most = site.pressure * (wave.curves.expansion_ratio * data.USUAL_RATIO - 1)
    confined = min(most, (data.USUAL_RATIO - 1) * energy / volume) if volume else math.inf if energy else 0.0
    overpressure = confined if volume else float(wave.overpressure(0.0))
    return Load(explosion, 0.0, overpressure, float(wave.impulse(0.0)), confined=confined)


def surroundings(facility: Facility, origins: Mapping[str, Sequence[Explosion]]) -> dict[str, Surroundings]:
    """What each place is exposed to."""
    known = facility.derived(tolerances)
    judged = [at for at, each in known.items() if not each.is_near_only]
    is_large = len(judged) * len(origins) > MOST_PAIRS
    least = min((each.overpressure for each in known.values() if each.overpressure), default=None)
    strictest = Tolerance(len(data.RATINGS) - 1, True, least, None, ()) if is_large else None
    loads: dict[str, dict[str, list[Load]]] = {at: {} for at in judged}
    for origin, here in origins.items():
        for at in () if is_large else judged:
            loads[at][origin] = [Load(each, None) for each in here]
        for at, some in loads_around(facility, origin, here, strictest):
            loads[at][origin] = some
        for place in enclosures(facility, origin):
            # A burst is no reason to doubt a room with nobody in it: what escapes is judged by itself.
            inside = [each for each in here if not (each.wave.is_burst and known[place.id].is_near_only)]
            if inside:
                loads.setdefault(place.id, {})[origin] = [inner_load(facility, each, place) for each in inside]
    unplaced = {origin for origin in origins if facility.position(origin) is None}
    found = {}
    for at, own in loads.items():
        left = 0 if known[at].is_near_only else len(origins) - len(own)
        lost = min(left, len(unplaced - own.keys())) if facility.position(at) else left
        found[at] = Surroundings(own, left - lost, lost)
    return found


def loads_around(
    facility: Facility, origin: str, here: Sequence[Explosion], strictest: Tolerance | None
) -> Iterator[tuple[str, list[Load]]]:
    """A room at an unknown distance in the same building may be next door, and bears the origin's pressure."""
    places = facility.derived(judged_places)
    if (point := facility.position(origin)) and places.ids:
        beside = places.beside(origin)
        yield from (each for each in _in_the_open(places, point, here, strictest) if each[0] not in beside)
        for at in beside:
            yield at, [inner_load(facility, each, enclosures(facility, origin)[0]) for each in here]


def _in_the_open(
    places: Places, point: Point, here: Sequence[Explosion], strictest: Tolerance | None
) -> Iterator[tuple[str, list[Load]]]:
    """With `strictest`, only for the places that such a tolerance may find too near."""
    plain = places.distances(point)
    chosen = np.arange(len(plain))
    if strictest:
        reach = max(max(strictest.distance(each) + each.wave.centre, each.wave.cloud.reach + 1) for each in here)
        chosen = np.flatnonzero(plain <= reach * (1 + TOLERANCE))
    columns = []
    for each in here if len(chosen) else ():
        wave = each.wave
        distances = ranges(places, point, wave, plain)[chosen]
        is_near = plain.min() <= wave.cloud.reach + 1
        covered = places.covered(point, wave.cloud)[chosen] > 0 if is_near else np.zeros(len(chosen), bool)
        rows = zip(
            *(
                column.tolist()
                for column in (distances, wave.overpressure(distances), wave.impulse(distances), covered)
            ),
            strict=True,
        )
        columns.append([Load(each, *row) for row in rows])
    return ((places.ids[place], list(some)) for place, *some in zip(chosen.tolist(), *columns, strict=True))
