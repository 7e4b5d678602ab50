"""From a blast to the units that it may break."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazgraph.graph import Neighbours
from hazgraph.limits import exceeds
from hazgraph.plugin import (
    BlastLoad,
    Effect,
    Escalation,
    Facility,
    InputError,
    LossOfContainment,
    Problem,
    Step,
    holdings,
)
from hazgraph_domino import data
from hazgraph_domino.events import Exposure
from hazgraph_domino.inputs import Equipment, Settings
from hazgraph_domino.physics import failure_probability, overpressure_at, probit

# Units are looked at until their probability is this far below the cut-off. That keeps the allowance small.
_BEYOND_THE_CUT_OFF = 1e-3


class Layout(NamedTuple):
    """The units that can be broken, each known by its place in `ids`."""

    ids: list[str]
    places: dict[str, int]
    equipment: list[Equipment]
    failures: list[LossOfContainment]
    constants: NDArray[np.float64]  # a and b of each
    neighbours: Neighbours[int]
    unplaced: list[str]
    assumed: frozenset[str]  # those with no domino table
    least_distances: NDArray[np.float64]
    least_probability: float
    least_overpressure: float  # below which no unit is looked at
    points: NDArray[np.float64]

    def offsets(self, units: NDArray[np.intp], origin: tuple[float, float, float]) -> NDArray[np.float64]:
        """[unit, xyz] from a point. A unit with no table stands a little way off."""
        offsets = self.points[units] - origin
        offsets[:, 0] += self.least_distances[units] * ~offsets.any(axis=1)
        return np.asarray(offsets)


def layout(facility: Facility) -> Layout:
    settings, assumed = facility.settings(Settings), facility.derived(assumed_equipment)
    located = {at: table for at, table in assumed.items() if facility.position(at)}
    units = sorted({**{node.id: table for node, table in facility.nodes_with(Equipment)}, **located}.items())
    ids = [at for at, _ in units]
    constants = [settings.constants(table.equipment) for _, table in units]
    positions = {place: position for place, at in enumerate(ids) if (position := facility.position(at))}
    small = len(ids) <= data.SMALL_SITE
    least = settings.least_probability
    if least is None:
        least = data.LEAST_PROBABILITY_ON_A_SMALL_SITE if small else data.LEAST_PROBABILITY
    faintest = 0.0 if small else least * _BEYOND_THE_CUT_OFF
    return Layout(
        ids=ids,
        places={at: place for place, at in enumerate(ids)},
        equipment=[table for _, table in units],
        failures=[LossOfContainment(at=at) for at in ids],
        constants=np.array(constants).reshape(-1, 2),
        neighbours=Neighbours(positions),
        unplaced=[at for place, at in enumerate(ids) if place not in positions],
        assumed=frozenset(located),
        least_distances=np.array([data.LEAST_DISTANCE * (at in located) for at in ids]),
        least_probability=least,
        least_overpressure=min(overpressure_at(faintest, a, b) for a, b in set(constants)) if faintest else 0.0,
        points=np.array([positions.get(place, (0.0, 0.0, 0.0)) for place in range(len(ids))]).reshape(-1, 3),
    )


def assumed_equipment(facility: Facility) -> dict[str, Equipment]:
    """The units that hold something and have no domino table, each with the class of its pressure."""
    least = facility.site.pressure + data.PRESSURISED_FROM
    return {
        at: Equipment(equipment="pressurised" if exceeds(pressure or 0.0, least) else "atmospheric")
        for at, pressure in holdings(facility).items()
        if Equipment not in facility.nodes[at].tables
    }


def has_equipment(facility: Facility) -> bool:
    return any(Equipment in node.tables for node in facility.nodes.values())


def missing_positions(facility: Facility, site: Layout, blasts: list[BlastLoad]) -> list[Problem]:
    """A position is needed only where there is a distance to measure."""
    causes = {}
    origins = {blast.at for blast in blasts}
    for at in sorted(origins):
        if facility.position(at) is None and any(each != at and each not in site.assumed for each in site.ids):
            causes[at] = "an explosion here may break other units"
    for at in site.unplaced:
        if others := origins - {at}:
            causes[at] = f"an explosion at {min(others)!r} may break this unit"
    return [
        Problem(("nodes", at, "position"), f"is needed, here or on a room or building around it, as {cause}")
        for at, cause in sorted(causes.items())
    ]


def consequences(facility: Facility, blasts: list[BlastLoad]) -> Iterator[Effect | Escalation]:
    site = facility.derived(layout)
    if problems := missing_positions(facility, site, blasts):
        raise InputError(*problems)
    for blast in blasts:
        if centre := facility.position(blast.at):
            exposure = _exposure(site, blast, centre)
            yield exposure
            for row, (unit, p) in enumerate(zip(exposure.units.tolist(), exposure.probabilities.tolist(), strict=True)):
                yield Escalation(blast, site.failures[unit], p, partial(_working, site, exposure, row))


def _exposure(site: Layout, blast: BlastLoad, centre: tuple[float, float, float]) -> Exposure:
    radius = blast.radius(site.least_overpressure) + blast.eccentricity if site.least_overpressure else math.inf
    near, distances = site.neighbours.within(centre, radius)
    units = np.array(near, dtype=np.intp)
    if blast.eccentricity:
        distances = blast.ranges(site.points[units] - centre)
    others = units != site.places.get(blast.at, -1)  # a unit is not broken by its own explosion
    units, distances = units[others], np.maximum(distances, site.least_distances[units])[others]
    overpressures = np.asarray(blast.overpressure(distances), dtype=float)
    if not (overpressures >= 0).all():
        raise ValueError(f"the {blast.describe()} has an overpressure that is not a number from 0")
    probabilities = failure_probability(overpressures, *site.constants[units].T)
    followed = (probabilities >= site.least_probability) & (probabilities > 0)
    unseen = (len(site.ids) - len(near)) * site.least_probability * _BEYOND_THE_CUT_OFF if radius < math.inf else 0.0
    return Exposure(
        at=blast.at,
        cause=blast,
        units=units[followed],
        distances=distances[followed],
        overpressures=overpressures[followed],
        probabilities=probabilities[followed],
        left_out=min(1.0, float(probabilities[~followed].sum()) + unseen),
    )


def _working(site: Layout, exposure: Exposure, row: int) -> Iterator[Step]:
    a, b = site.constants[exposure.units[row]].tolist()
    yield Step("distance", float(exposure.distances[row]), "m")
    if math.isfinite(overpressure := float(exposure.overpressures[row])):
        yield Step("overpressure", overpressure, "Pa")
        yield Step("probit", float(probit(overpressure, a, b)), "", f"Y = {a:g} + {b:g} ln(overpressure in Pa)")
    yield Step("failure probability", float(exposure.probabilities[row]), "", "Φ(Y − 5)")
