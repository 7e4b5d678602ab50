"""From each plugin's deaths to the risk at each place, and to the F-N curve. Frequencies are in 1/s."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import evolve
from numpy.typing import NDArray
from scipy.sparse import csr_array

from hazgraph.plugin import Chains, Death, Event, Facility, Node

Array = NDArray[np.float64]

_CERTAIN = 1 - 1e-15  # keeps a logarithm finite
_MOST_LEVELS = 12  # of the chance that a group is struck, and of presence


class Curve(NamedTuple):
    """Falling numbers of deaths, and how often each or more die at once."""

    deaths: Array
    frequencies: Array


def at_places(facility: Facility, deaths: Iterable[Death]) -> Iterator[Death]:
    """A death in a room that states no people is one for those of the place around it, by its share of the volume."""
    for death in deaths:
        node, place = facility.nodes[death.at], facility.people_at(death.at)
        if place is node:
            yield death
        elif place:
            part = min(1.0, node.volume / place.volume) if node.volume and place.volume and node.kind != "unit" else 1.0
            probability = death.probability and death.probability * part
            yield evolve(death, at=place.id, probability=probability, share=death.share * part)


class Risks:
    """The rows of its matrices are harms: a cause, and one way in which it kills. The columns are the `places`."""

    def __init__(self, places: Sequence[Node], deaths: Iterable[Death], chains: Chains) -> None:
        self.places, self._chains = places, chains
        columns = {node.id: column for column, node in enumerate(places)}
        rows: dict[tuple[Event, str], int] = {}
        cells: dict[tuple[int, int], Death] = {}
        for death in deaths:
            cell = rows.setdefault((death.cause, death.exposure or death.hazard), len(rows)), columns[death.at]
            if cell not in cells or (death.probability or 0.0) > (cells[cell].probability or 0.0):
                cells[cell] = death
        self.causes = [cause for cause, _ in rows]
        self._rows, self._columns = np.array(list(cells), dtype=np.intp).reshape(-1, 2).T
        self._chances = np.array([each.probability or 0.0 for each in cells.values()])
        self._shares = np.maximum(self._chances, [each.share for each in cells.values()])
        self._hazards = np.array([each.hazard for each in cells.values()])
        self._frequencies, _, self._conditionals = np.array(list(map(chains.likelihood, self.causes))).reshape(-1, 3).T
        self._people = np.array([node.people or 0.0 for node in places])
        self._presence = np.array([node.occupancy for node in places])
        self.exposed = self._people * self._presence

    def _matrix(self, values: Array) -> "csr_array[np.float64]":
        return csr_array((values, (self._rows, self._columns)), (len(self.causes), len(self.places)))

    def _dying(self, happened: "csr_array[np.float64]", chances: Array) -> "csr_array[np.float64]":
        """[chain, place]: 1 − Π(1 − P) over the harms in the chain."""
        found = csr_array(happened @ self._matrix(np.log1p(-chances * _CERTAIN)))
        found.data = -np.expm1(found.data)
        return found

    @cached_property
    def _outcomes(self) -> tuple[Sequence[Event], NDArray[np.intp], Array, "csr_array[np.float64]"]:
        initiators, origins, frequencies, happened = self._chains.outcomes(self.causes)
        harmful = np.flatnonzero(np.diff(happened.indptr) * frequencies)
        return initiators, origins[harmful], frequencies[harmful], happened[harmful]

    @cached_property
    def _by_cell(self) -> Array:
        """Each harm's own frequency × P, less its share of the deaths that other harms of the same chain bring too."""
        _, _, frequencies, happened = self._outcomes
        added = csr_array(happened @ self._matrix(self._chances))
        added.data = 1 / (added.data + 1e-300)
        once = self._dying(happened, self._chances).multiply(added).multiply(frequencies[:, None])
        counted = (happened.T @ csr_array(once)).toarray()[self._rows, self._columns]
        seen = np.asarray(happened.T @ frequencies)[self._rows]
        share = np.divide(counted, seen, out=np.ones(len(seen)), where=seen > 0)
        return np.asarray(self._frequencies[self._rows] * self._chances * share)

    @cached_property
    def location(self) -> Array:
        """For someone who is always at each place."""
        return np.bincount(self._columns, self._by_cell, len(self.places)).astype(float)

    @cached_property
    def by_hazard(self) -> dict[str, Array]:
        sums = ((name, self._by_cell * (self._hazards == name)) for name in np.unique(self._hazards).tolist())
        return {name: np.bincount(self._columns, each, len(self.places)).astype(float) for name, each in sums}

    @cached_property
    def by_initiator(self) -> tuple[Sequence[Event], Array]:
        """[initiator, place], which adds up to `location` wherever a listed chain kills."""
        initiators, origins, frequencies, happened = self._outcomes
        owners = csr_array((frequencies, (origins, np.arange(len(origins)))), (len(initiators), len(origins)))
        found = (owners @ self._dying(happened, self._chances)).toarray()
        return initiators, found * (self.location / (found.sum(axis=0) + 1e-300))

    def unquantified(self, column: int) -> dict[Event, float]:
        """The harms at a place that follow events with no frequency, each with its probability of death."""
        cells = np.flatnonzero((self._columns == column) & (self._conditionals[self._rows] > 0))
        return {
            self.causes[row]: self._conditionals[row] * chance
            for row, chance in zip(self._rows[cells].tolist(), self._chances[cells].tolist(), strict=True)
        }

    @cached_property
    def curve(self) -> Curve:
        """In a chain, groups are struck together as far as their chances allow, and places are occupied together."""
        _, _, frequencies, happened = self._outcomes
        struck, presence = _levels(self._chances / (self._shares + 1e-300)), _levels(self._presence)
        shifts, times = _steps(presence)
        people = self._people[:, None] * (presence[:, None] >= shifts)
        tolls, weights, singles = [np.zeros(0)], [np.zeros(0)], [Curve(np.zeros(0), np.zeros(0))]
        for level, width in zip(*_steps(struck), strict=True):
            shares = self._shares * (struck >= level)
            tolls.append((self._dying(happened, shares) @ people).ravel())
            weights.append(np.outer(frequencies * width, times).ravel())
            # One harm alone is a floor, which holds where it is too rare for any listed chain.
            singles.append(
                Curve((self._matrix(shares) @ people).ravel(), np.outer(self._frequencies * level, shifts).ravel())
            )
        alone, floors = (np.concatenate(each) for each in zip(*singles, strict=True))
        deaths, order = np.unique(-np.concatenate([*tolls, alone]).round(9), return_inverse=True)
        listed, floor = (
            np.bincount(order[: len(order) - len(alone)], np.concatenate(weights), len(deaths)),
            np.zeros(len(deaths)),
        )
        np.maximum.at(floor, order[len(order) - len(alone) :], floors)
        often = np.maximum(np.cumsum(listed), np.maximum.accumulate(floor))
        is_step = (deaths < 0) & (np.diff(often, prepend=0.0) > 0)
        return Curve(-deaths[is_step], often[is_step])


def _levels(chances: Array) -> Array:
    """The same, rounded up to a few distinct values."""
    distinct = np.unique(chances[chances > 0])
    if len(distinct) <= _MOST_LEVELS:
        return chances
    kept = np.append(np.geomspace(max(distinct[0], 1e-4), distinct[-1], _MOST_LEVELS)[:-1], distinct[-1])
    return np.asarray(
        np.minimum(kept[np.searchsorted(kept, chances).clip(max=len(kept) - 1)], distinct[-1]) * (chances > 0)
    )


def _steps(chances: Array) -> tuple[Array, Array]:
    """The distinct chances, and how far each lies above the one before."""
    levels = np.unique(chances[chances > 0])
    return levels, np.diff(levels, prepend=0.0)
