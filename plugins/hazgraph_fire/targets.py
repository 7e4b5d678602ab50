"""The heat of each fire at each place, and who dies of it."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from hazgraph.plugin import Death, Facility, Node, Places, floor_of
from hazgraph_fire import data
from hazgraph_fire.events import Flames, Flash
from hazgraph_fire.inputs import Settings, Target
from hazgraph_fire.physics.radiation import Array, death_probability, flux_for


class Targets:
    """Some places, as the fires at each unit see them. Those around a unit are left to `enclosures`."""

    def __init__(self, facility: Facility, nodes: Sequence[Node]) -> None:
        self._facility = facility
        self.places = Places(facility, [node.id for node in nodes])
        self.unplaced = sorted({node.id for node in nodes} - set(self.places.ids))
        self._passing = np.array(
            [1 - (facility.nodes[at].table(Target) or Target()).shielding for at in self.places.ids]
        )
        self.seen_from = cache(self._seen_from)

    def _seen_from(self, at: str) -> tuple[Array, Array]:
        """The offset of each place, and its distance.

        That is infinite for those around the unit, or behind its walls.
        """
        offsets, around = self.places.offsets(self._facility.position(at) or (0, 0, 0))[0], self.enclosures(at)
        around += self.places.beside(at)
        distances = np.linalg.norm(offsets, axis=1)
        return offsets, np.where(
            [each in around for each in self.places.ids], np.inf, distances
        ) if around else distances

    def passing(self, fire: Flames, rows: Sequence[int]) -> Array:
        """The share of the heat that gets past each one's wall. That is all of it within the flame's reach."""
        return np.where(self.seen_from(fire.at)[1][rows] <= fire.reach, 1.0, self._passing[rows])

    def enclosures(self, at: str) -> list[str]:
        return [node.id for node in self._facility.containers(at)]

    def within(self, fire: Flames, flux: float) -> tuple[list[int], Array]:
        """The places that can get this flux, and the offset of the nearest point of each. A flux of 0 takes all."""
        offsets, distances = self.seen_from(fire.at)
        rows = np.flatnonzero(distances <= (fire.radius(flux) if flux else 1e300))
        if fire.direction and len(rows):
            offsets = self.places.nearest(self._facility.position(fire.at) or (), fire.direction, fire.size)
        return rows.tolist(), offsets[rows]

    def covered(self, flash: Flash) -> list[tuple[int, float]]:
        """The places in its cloud, each with the share of its directions for which that is so."""
        is_near = self.seen_from(flash.at)[1] <= flash.cloud.reach + 2
        if not is_near.any():
            return []
        shares = self.places.covered(self._facility.position(flash.at) or (), flash.cloud) * is_near
        return [(row, float(shares[row])) for row in np.flatnonzero(shares).tolist()]


def deaths(facility: Facility, fires: Sequence[Flames], flashes: Sequence[Flash]) -> Iterator[Death]:
    """Indoors, people are spread over the floor. Elsewhere they are at the nearest wall, with no shelter."""
    settings, targets = (
        facility.settings(Settings),
        Targets(facility, facility.peopled),
    )
    ids, constant = targets.places.ids, data.PROBITS[settings.probit]
    for fire in fires:
        time = min(fire.duration, settings.exposure_time)
        chances = 0.5, 0.01, data.LEAST_DEATHS
        half, some, least = (min(settings.lethal_flux, flux_for(each, time, constant)) for each in chances)
        yield from _around_or_unplaced(facility, targets, fire, math.pi * fire.radius(half) ** 2)
        rows, offsets = targets.within(fire, least) if facility.position(fire.at) else ([], np.empty(0))
        if rows:
            fluxes = fire.fluxes(offsets) * targets.passing(fire, rows)
            dying = np.where(fluxes >= settings.lethal_flux, 1.0, death_probability(fluxes, time, constant))
            part = targets.places.within(math.pi * fire.radius(some) ** 2)[rows]
            means, mosts = (np.minimum(each, part).tolist() for each in (dying.mean(axis=0), dying.max(axis=0)))
            for row, mean, most in zip(rows, means, mosts, strict=True):
                if mean >= data.LEAST_DEATHS:
                    yield Death(at=ids[row], cause=fire, probability=mean, share=most)
    for flash in flashes:
        yield from _around_or_unplaced(facility, targets, flash, flash.cloud.area)
        for row, share in targets.covered(flash) if facility.position(flash.at) else ():
            held = float(targets.places.within(flash.cloud.area)[row])
            yield Death(at=ids[row], cause=flash.cause, probability=min(share, held), share=held)


def _around_or_unplaced(facility: Facility, targets: Targets, what: Flames | Flash, area: float) -> Iterator[Death]:
    cause, around = what.cause if isinstance(what, Flash) else what, facility.containers(what.at)
    for place in (each for each in around if facility.people_at(each.id)):
        floor = floor_of(place)
        yield Death(at=place.id, cause=cause, probability=min(1.0, area / floor) if floor else 1.0, exposure="indoors")
    lost = targets.unplaced if facility.position(what.at) else [*targets.unplaced, *targets.places.ids]
    # Walls are taken to keep a fire from the places whose distance is not known.
    yield from (Death(at=at, cause=cause, probability=None) for at in lost if not around)
