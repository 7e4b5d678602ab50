"""The sum over failure states by branch and bound, for many releases at once, where failures only ever do harm.

Each release starts as one cell that holds all its states, and counts them all at their worst. That is an upper bound.
A cell that may overstate some room's result is split on its next stage of items, into a cell for each option. A split
shares out the probability only of the rooms that those items bear on, so the fans of other rooms multiply nothing.
No probability is ever dropped, so the sum is an upper bound whenever the search stops.
"""

from functools import partial
from typing import Protocol

import numpy as np

from hazgraph_odh.inputs import Settings
from hazgraph_odh.physics.risk import fatality_factor, fatality_factors
from hazgraph_odh.rooms.airflow import Array
from hazgraph_odh.states.cells import NO_ITEM, Cells, Choices, Equipment, Indices, Mask, joined
from hazgraph_odh.states.outcome import Exposure, Outcome, State, leading

_ALWAYS_EXACT = 16  # states
# Among more states than this, a probability of death below the negligible one is left as a bound.
_MANY, _NEGLIGIBLE = 4096, 1e-18


class Solver(Protocol):
    @property
    def worst_is_first(self) -> bool:
        """Whether a cell's bound is the gas of one of its real states: that with every open item failed."""

    @property
    def most_states(self) -> int:
        """How many cells it can afford for one release."""

    def peaks(self, spill: Indices, choice: Choices, decided: Indices) -> Array:
        """[cell, space]: the most gas that any state of each cell gives, with so many of its items decided."""

    def times(self, cells: Cells, starts: Indices) -> Array:
        """[spill, space, 3]: the times of an exposure. The cells are in order, and each spill's begin at `starts`."""


class Search:
    def __init__(self, equipment: Equipment, solver: Solver, settings: Settings, fresh: float) -> None:
        """`fresh` is the partial pressure of oxygen in fresh air."""
        self._equipment, self._solver, self._settings, self._fresh = equipment, solver, settings, fresh
        self._spills = len(equipment.of_spill)
        doublings = np.log2(equipment.options).sum(axis=1)[equipment.of_spill, None]
        self._tolerance = np.where(doublings > np.log2(_ALWAYS_EXACT), settings.state_tolerance, 0.0)
        self._negligible = np.where((doublings > np.log2(_MANY)) & (self._tolerance > 0), _NEGLIGIBLE, 0.0)

    def outcomes(self) -> list[Outcome]:
        equipment, cells = self._equipment, self._refined(self._first_cells())
        cells = cells.only(np.argsort(cells.spill, kind="stable"))
        starts = np.searchsorted(cells.spill, np.arange(self._spills + 1))
        fatality = np.add.reduceat(cells.probability * cells.factor, starts[:-1])
        unresolved = np.add.reduceat(self._overstatement(cells), starts[:-1])
        gas = np.maximum.reduceat(np.where(cells.probability > 0, cells.gas, 0.0), starts[:-1])
        table = np.dstack([fatality, unresolved, gas, self._solver.times(cells, starts)]).tolist()
        return [
            Outcome(
                equipment.networks[network],
                [Exposure(*row) for row in rows],
                partial(_states, cells, equipment.stages, slice(start, end)),
            )
            for network, rows, start, end in zip(
                equipment.of_spill.tolist(), table, starts.tolist(), starts[1:].tolist(), strict=False
            )
        ]

    def _first_cells(self) -> Cells:
        equipment = self._equipment
        totals = np.pad(equipment.total, ((0, 0), (0, 1)), constant_values=1.0)  # the last is that of NO_ITEM
        whole = totals[np.arange(len(totals))[:, None, None], equipment.owner].prod(axis=1)[equipment.of_spill]
        choice = np.zeros((self._spills, equipment.total.shape[1]), dtype=np.int16)
        return self._solved(np.arange(self._spills), choice, np.zeros(self._spills, dtype=np.intp), whole)

    def _refined(self, cells: Cells) -> Cells:
        finished: list[Cells] = []
        while (wanted := self._affordable(cells, self._worth_splitting(cells))).any():
            is_busy = np.bincount(cells.spill, wanted)[cells.spill] > 0
            finished.append(cells.only(~is_busy))
            cells = joined([cells.only(is_busy & ~wanted), *self._split(cells.only(wanted))])
        return joined([*finished, cells])

    def _solved(self, spill: Indices, choice: Choices, stage: Indices, probability: Array) -> Cells:
        gas = self._solver.peaks(spill, choice, self._equipment.stages[stage])
        factor = fatality_factors(self._fresh * (1 - gas), self._settings.cutoff)
        return Cells(spill, choice, stage, probability, gas, factor)

    def _is_open(self, cells: Cells) -> Mask:
        """[cell, space]: whether an item that bears on the space is still open."""
        return np.asarray(cells.stage[:, None] < self._equipment.settled_at[self._equipment.of_spill[cells.spill]])

    def _overstatement(self, cells: Cells) -> Array:
        """[cell, space]: the most by which the cell can overstate the space's result."""
        least = fatality_factor(self._fresh, self._settings.cutoff)
        return np.asarray(self._is_open(cells) * cells.probability * np.maximum(cells.factor - least, 0.0))

    def _by_spill(self, cells: Cells, values: Array) -> Array:
        """[spill, space]: the sum over each spill's cells."""
        spaces = values.shape[1]
        places = cells.spill[:, None] * spaces + np.arange(spaces)
        return np.bincount(places.ravel(), values.ravel(), self._spills * spaces).astype(float).reshape(-1, spaces)

    def _worth_splitting(self, cells: Cells) -> Mask:
        over = self._overstatement(cells)
        allowed = np.maximum(
            self._tolerance * self._by_spill(cells, cells.probability * cells.factor), self._negligible
        )
        excess = self._by_spill(cells, over)
        # The largest go first, since splitting them may show that the small ones do not matter.
        large = np.maximum(allowed, excess / 4) / np.maximum(self._by_spill(cells, np.sign(over)), 1.0)
        wanted = over > np.where(excess > allowed, large, np.inf)[cells.spill]
        if not self._solver.worst_is_first:
            wanted |= self._hides_the_lowest_oxygen(cells)
        return np.asarray(wanted.any(axis=1) & (cells.stage < len(self._equipment.stages) - 1))

    def _hides_the_lowest_oxygen(self, cells: Cells) -> Mask:
        """That must come from a real state. Of equal cells, only the most decided one is followed."""
        is_open = self._is_open(cells)
        rank = np.argsort(np.argsort(cells.stage, kind="stable")) / len(is_open)
        score = (cells.probability > 0) * cells.gas * (1 + 1e-8 * np.where(is_open, rank[:, None], 2.0))
        top = np.zeros((self._spills, score.shape[1]))
        np.maximum.at(top, cells.spill, score)
        return np.asarray(is_open & (score > 0) & (score == top[cells.spill]))

    def _affordable(self, cells: Cells, wanted: Mask) -> Mask:
        """As many of the wanted cells as fit within the limit on states, those that overstate most first."""
        equipment, most = self._equipment, self._settings.max_states or self._solver.most_states
        room = most - np.bincount(cells.spill, minlength=self._spills)
        chosen = np.flatnonzero(wanted)
        spill = cells.spill[chosen]
        added = equipment.options[equipment.of_spill[spill], equipment.stages[cells.stage[chosen]]] - 1
        for number in np.flatnonzero(np.bincount(spill, added, self._spills) > room):
            own = np.flatnonzero(spill == number)
            own = own[np.argsort(-self._overstatement(cells.only(chosen[own])).max(axis=1), kind="stable")]
            wanted[chosen[own[np.cumsum(added[own]) - added[own] >= room[number]]]] = False
        return wanted

    def _split(self, cells: Cells) -> list[Cells]:
        """Each cell keeps the worst option of its next stage, and hands the probability of the others to new cells."""
        equipment = self._equipment
        network = equipment.of_spill[cells.spill]
        owner, rows = equipment.owner[network, cells.stage], np.arange(len(network))[:, None]
        is_fixed = (owner == NO_ITEM) | equipment.blocked(network, cells.choice)[rows, owner]
        weights = np.where(
            is_fixed[..., None], np.eye(1, equipment.level.shape[2]), equipment.probability[network[:, None], owner]
        )
        totals = np.where(owner == NO_ITEM, 1.0, equipment.total[network[:, None], owner])
        probability = (cells.probability / totals)[..., None] * weights  # [cell, space, option]
        kept = cells._replace(stage=cells.stage + 1, probability=probability[..., 0])
        parts = [kept if self._solver.worst_is_first else self._solved(*kept[:4])]
        parent, option = np.nonzero((probability[..., 1:] > 0).any(axis=1))
        if len(parent):
            items, stage = np.arange(cells.choice.shape[1]), cells.stage[parent]
            start, end = equipment.stages[stage][:, None], equipment.stages[stage + 1][:, None]
            better = np.minimum(option[:, None] + 1, equipment.options[network[parent]] - 1).astype(np.int16)
            choice = np.where((start <= items) & (items < end), better, cells.choice[parent])
            parts.append(
                self._solved(cells.spill[parent], choice, kept.stage[parent], probability[parent, :, option + 1])
            )
        return parts


def _states(cells: Cells, stages: Indices, own: slice, place: int) -> list[State]:
    columns = (column[own, place].tolist() for column in (cells.probability, cells.gas, cells.factor))
    rows = zip(cells.choice[own], stages[cells.stage[own]].tolist(), *columns, strict=True)
    return leading([State(*row) for row in rows if row[2] > 0])
