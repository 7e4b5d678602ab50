"""The sum over failure states, by branch and bound, for many releases at once.

A cell is a set of states: some items are decided, and the rest are open and count at their worst. Cells that may
overstate a room's result are split on their next item. A split shares out the probability only of those rooms that
the item bears on, so the fans of other rooms multiply nothing. No probability is ever dropped.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from hazgraph_odh.events import MOST_STATES_SHOWN, Exposure, Outcome, State
from hazgraph_odh.history import Spill
from hazgraph_odh.inputs import Settings
from hazgraph_odh.network import Network
from hazgraph_odh.physics.mixing import Array
from hazgraph_odh.physics.risk import fatality_factor, fatality_factors

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_ALWAYS_EXACT = 16  # states
# Among more states than this, a probability of death below the negligible one is left as a bound.
_MANY, _NEGLIGIBLE = 4096, 1e-18


class Cells(NamedTuple):
    spill: Indices
    choice: NDArray[np.int16]  # [cell, item]
    decided: Indices
    probability: Array  # [cell, space]
    gas: Array
    factor: Array

    def only(self, which: Mask | Indices | slice) -> "Cells":
        return Cells._make(column[which] for column in self)


def _joined(parts: Sequence[Cells]) -> Cells:
    return Cells._make(map(np.concatenate, zip(*parts, strict=True)))


class Equipment:
    """The items of networks that have as many spaces and items as each other. Arrays are indexed by network."""

    def __init__(self, spills: Sequence[Spill]) -> None:
        numbers: dict[int, int] = {}
        self.of_spill = np.array([numbers.setdefault(id(spill.network), len(numbers)) for spill in spills])
        self.networks = networks = list({id(spill.network): spill.network for spill in spills}.values())
        count, spaces = len(networks[0].items), len(networks[0].spaces)
        widest = max((len(item.options) for network in networks for item in network.items), default=1)
        padded = [
            [*item.options, *[(0, 0, 0)] * (widest - len(item.options))] for each in networks for item in each.items
        ]
        options = np.array(padded, dtype=float).reshape(len(networks), count, widest, 3)
        self.level, self.probability, self.failed = options[..., 0], options[..., 1], options[..., 2] > 0
        self.options = (self.probability > 0).sum(axis=2)
        self.total = self.probability.sum(axis=2)  # above 1 where working fans are certain
        bits = [bits >> index & 1 for network in networks for index in range(count) for bits in network.needs]
        self.bears_on = np.array(bits, dtype=bool).reshape(len(networks), count, spaces)
        self.settled_at = np.array([_settled_at(network) for network in networks])
        self.blockers = None
        if any(any(network.blockers) for network in networks):
            self.blockers = np.zeros((len(networks), count, count), dtype=bool)
            for number, network in enumerate(networks):
                for index, blockers in enumerate(network.blockers):
                    self.blockers[number, index, list(blockers)] = True

    def blocked(self, network: Indices, choice: NDArray[np.int16]) -> Mask:
        """[cell, item]: whether a shared cause or a failed monitor puts the item out of action."""
        if self.blockers is None:
            return np.zeros(choice.shape, dtype=bool)
        failed = self.failed[network[:, None], np.arange(choice.shape[1]), choice]
        return np.asarray((self.blockers[network] & failed[:, None, :]).any(axis=2))


def _settled_at(network: Network) -> list[int]:
    """For each space, how many items must be decided before its result is exact."""
    return [len(network.items) if network.spill_order else bits.bit_length() for bits in network.needs]


class Solver(Protocol):
    @property
    def worst_is_first(self) -> bool:
        """Whether the first option of every item is the worst for every space, so that bounds are real states."""

    @property
    def most_states(self) -> int:
        """How many cells it can afford for one release."""

    def peaks(self, spill: Indices, choice: NDArray[np.int16], decided: Indices) -> Array:
        """[cell, space]: the most gas that any state of each cell gives."""

    def times(self, cells: Cells, starts: Indices) -> Array:
        """[spill, space, 3]: the times of an exposure. The cells are in order, and each spill's begin at `starts`."""


class Search:
    def __init__(self, equipment: Equipment, solver: Solver, settings: Settings, fresh: float) -> None:
        """`fresh` is the partial pressure of oxygen in fresh air."""
        self.equipment, self.solver, self.settings, self.fresh = equipment, solver, settings, fresh
        self.count = len(equipment.of_spill)
        doublings = np.log2(equipment.options).sum(axis=1)[equipment.of_spill, None]
        self.tolerance = np.where(doublings > np.log2(_ALWAYS_EXACT), settings.state_tolerance, 0.0)
        self.negligible = np.where((doublings > np.log2(_MANY)) & (self.tolerance > 0), _NEGLIGIBLE, 0.0)

    def outcomes(self) -> list[Outcome]:
        equipment, cells = self.equipment, self._cells()
        cells = cells.only(np.argsort(cells.spill, kind="stable"))
        starts = np.searchsorted(cells.spill, np.arange(self.count + 1))
        columns = [
            np.add.reduceat(cells.probability * cells.factor, starts[:-1]),
            np.add.reduceat(self._doubt(cells), starts[:-1]),
            np.maximum.reduceat(np.where(cells.probability > 0, cells.gas, 0.0), starts[:-1]),
        ]
        table = np.concatenate([np.stack(columns, axis=2), self.solver.times(cells, starts)], axis=2).tolist()
        bounds = starts.tolist()
        return [
            Outcome(equipment.networks[network], list(map(Exposure._make, rows)), partial(_leading, cells, start, end))
            for network, rows, start, end in zip(equipment.of_spill.tolist(), table, bounds, bounds[1:], strict=False)
        ]

    def _cells(self) -> Cells:
        equipment = self.equipment
        whole = np.where(equipment.bears_on, equipment.total[..., None], 1.0).prod(axis=1)[equipment.of_spill]
        choice = np.zeros((self.count, equipment.total.shape[1]), dtype=np.int16)
        cells = self._solved(np.arange(self.count), choice, np.zeros(self.count, dtype=np.intp), whole)
        finished: list[Cells] = []
        while True:
            wanted = self._affordable(cells, self._worth_splitting(cells))
            if not wanted.any():
                return _joined([*finished, cells])
            busy = np.bincount(cells.spill, wanted)[cells.spill] > 0
            finished.append(cells.only(~busy))
            cells = _joined([cells.only(busy & ~wanted), *self._split(cells.only(wanted))])

    def _solved(self, spill: Indices, choice: NDArray[np.int16], decided: Indices, probability: Array) -> Cells:
        gas = self.solver.peaks(spill, choice, decided)
        factor = fatality_factors(self.fresh * (1 - gas), self.settings.cutoff)
        return Cells(spill, choice, decided, probability, gas, factor)

    def _is_open(self, cells: Cells) -> Mask:
        return np.asarray(cells.decided[:, None] < self.equipment.settled_at[self.equipment.of_spill[cells.spill]])

    def _doubt(self, cells: Cells) -> Array:
        """The most by which each cell can overstate each space's result."""
        least = fatality_factor(self.fresh, self.settings.cutoff)
        doubt: Array = self._is_open(cells) * cells.probability * np.maximum(cells.factor - least, 0.0)
        return doubt

    def _summed(self, cells: Cells, values: Array) -> Array:
        return np.stack([np.bincount(cells.spill, column, self.count) for column in values.T], axis=1)

    def _worth_splitting(self, cells: Cells) -> Mask:
        doubt = self._doubt(cells)
        allowed = np.maximum(self.tolerance * self._summed(cells, cells.probability * cells.factor), self.negligible)
        excess = self._summed(cells, doubt)
        # The largest doubts go first, since splitting them may show that the small ones do not matter.
        large = np.maximum(allowed, excess / 4) / np.maximum(self._summed(cells, np.sign(doubt)), 1.0)
        wanted = doubt > np.where(excess > allowed, large, np.inf)[cells.spill]
        if not self.solver.worst_is_first:
            # The lowest oxygen must come from a real state. Of equal cells, follow only the most decided one.
            is_open = self._is_open(cells)
            rank = np.argsort(np.argsort(cells.decided, kind="stable")) / len(doubt)
            score = (cells.probability > 0) * cells.gas * (1 + 1e-8 * np.where(is_open, rank[:, None], 2.0))
            top = np.zeros((self.count, score.shape[1]))
            np.maximum.at(top, cells.spill, score)
            wanted |= is_open & (score > 0) & (score == top[cells.spill])
        return np.asarray(wanted.any(axis=1))

    def _affordable(self, cells: Cells, wanted: Mask) -> Mask:
        """As many of the wanted cells as fit within the limit on states, the most doubtful first."""
        room = (self.settings.max_states or self.solver.most_states) - np.bincount(cells.spill, minlength=self.count)
        chosen = np.flatnonzero(wanted)
        spill = cells.spill[chosen]
        added = self.equipment.options[self.equipment.of_spill[spill], cells.decided[chosen]] - 1
        for number in np.flatnonzero(np.bincount(spill, added, self.count) > room):
            own = np.flatnonzero(spill == number)
            own = own[np.argsort(-self._doubt(cells.only(chosen[own])).max(axis=1), kind="stable")]
            wanted[chosen[own[np.cumsum(added[own]) - added[own] >= room[number]]]] = False
        return wanted

    def _split(self, cells: Cells) -> list[Cells]:
        equipment, item = self.equipment, cells.decided
        network = equipment.of_spill[cells.spill]
        blocked = equipment.blocked(network, cells.choice)[np.arange(len(item)), item]
        weights = np.where(blocked[:, None], np.eye(1, equipment.level.shape[2]), equipment.probability[network, item])
        shares = weights / equipment.total[network, item, None]
        affected = equipment.bears_on[network, item]
        kept = np.where(affected, cells.probability * shares[:, :1], cells.probability)
        if self.solver.worst_is_first:
            parts = [cells._replace(decided=item + 1, probability=kept)]
        else:
            parts = [self._solved(cells.spill, cells.choice, item + 1, kept)]
        parent, option = np.nonzero((shares[:, 1:] > 0) & (affected & (cells.probability > 0)).any(axis=1)[:, None])
        if len(parent):
            choice = cells.choice[parent]
            choice[np.arange(len(parent)), item[parent]] = option + 1
            moved = affected[parent] * cells.probability[parent] * shares[parent, option + 1, None]
            parts.append(self._solved(cells.spill[parent], choice, item[parent] + 1, moved))
        return parts


def _leading(cells: Cells, start: int, end: int, place: int) -> list[State]:
    """The states that harm a space most, and the one with its lowest oxygen."""
    columns = (column[start:end, place].tolist() for column in (cells.probability, cells.gas, cells.factor))
    rows = [row for row in zip(range(start, end), *columns, strict=True) if row[1] > 0]
    if len(rows) > MOST_STATES_SHOWN:
        lowest = max(rows, key=lambda row: row[2])
        rows = sorted(rows, key=lambda row: -row[1] * row[3])[:MOST_STATES_SHOWN]
        rows += [] if lowest in rows else [lowest]
    return [State(cells.choice[cell].tolist(), int(cells.decided[cell]), *rest) for cell, *rest in rows]
