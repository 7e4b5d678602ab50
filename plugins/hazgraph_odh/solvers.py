"""The two ways in which the search gets its oxygen: many plain cases as arrays, or any case by itself."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from hazgraph.limits import TOLERANCE
from hazgraph_odh.history import ALARM_GAS, HARM_GAS, History, Spill, UnboundedError
from hazgraph_odh.physics import mixing
from hazgraph_odh.physics.mixing import Array
from hazgraph_odh.search import Cells, Equipment, Indices

_SPACES_AT_ONCE = 2000  # keeps the sampled curves in the processor's cache


class ArraySolver:
    """For plain releases with no alarm and no spill. Links are fixed, so more ventilation is better everywhere."""

    worst_is_first = True

    def __init__(self, spills: Sequence[Spill], equipment: Equipment, reentry_gas: float) -> None:
        self.equipment, self.reentry_gas = equipment, reentry_gas
        self.flow, self.duration = np.array([(each.flow, each.duration) for _, (each,), _ in spills]).T
        networks = equipment.networks
        fixed = [
            [(each.volume, each.natural + each.links_in, each.links_out) for each in net.spaces] for net in networks
        ]
        self.volume, self.inflow, self.outflow = np.array(fixed).transpose(2, 0, 1)
        self.size = size = self.volume.shape[1]
        self.most_states = max(1000, 50_000 * 100 // max(size, 10) ** 2)
        self.links = np.zeros((len(networks), size, size))
        # Where each item's flow goes: to a space's supply, to its exhaust, or to a last column that is not read.
        self.column = np.full(equipment.total.shape, 2 * size)
        for number, network in enumerate(networks):
            for place, space in enumerate(network.spaces):
                for target, flow in space.feeds.items():
                    self.links[number, network.places[target], place] = flow
            for index, item in enumerate(network.items):
                if item.kind != "cause":
                    self.column[number, index] = network.places[item.at] + size * (item.kind == "exhaust")
        self.links /= self.volume[..., None]

    def peaks(self, spill: Indices, choice: NDArray[np.int16], decided: Indices) -> Array:
        peaks = np.empty((len(spill), self.size))
        endless = np.isinf(self.duration[spill])
        for part in self._parts(np.flatnonzero(endless)):
            peaks[part] = self._released(spill[part], choice[part])[1]
        for part in self._parts(np.flatnonzero(~endless)):
            *_, left, after = self._released(spill[part], choice[part])
            peaks[part] = mixing.highest_after(after, left)
        return np.clip(peaks, 0.0, 1.0)

    def times(self, cells: Cells, starts: Indices) -> Array:
        found = np.full((len(self.flow), self.size, 3), [np.inf, np.inf, 0.0])
        worst = np.maximum.reduceat(cells.gas.max(axis=1), starts[:-1])
        for part in self._parts(np.flatnonzero(worst >= min(ALARM_GAS, self.reentry_gas))):
            during, steady, left, after = self._released(part, np.zeros_like(cells.choice[: len(part)]))
            times, missing = mixing.decay(during, steady, 1e-6)
            rising = steady[..., None] - missing
            later, falling = mixing.decay(after, left, min(ALARM_GAS, self.reentry_gas))
            end = self.duration[part, None]
            for column, level in enumerate((ALARM_GAS, HARM_GAS)):
                early = np.minimum(mixing.first_above(times, rising, level), end)
                found[part, :, column] = np.where(left >= level, early, end + mixing.first_above(later, falling, level))
            found[part, :, 2] = mixing.last_above(later, falling, self.reentry_gas)
        return found

    def _parts(self, indices: Indices) -> Iterator[Indices]:
        step = max(1, _SPACES_AT_ONCE // self.size)
        return (indices[start : start + step] for start in range(0, len(indices), step))

    def _released(self, spill: Indices, choice: NDArray[np.int16]) -> tuple[Array, Array, Array, Array]:
        """A while gas escapes, its steady state, the gas when the release ends, and A from then on."""
        equipment, size = self.equipment, self.size
        network, cells, diagonal = equipment.of_spill[spill], np.arange(len(spill))[:, None], np.arange(size)
        levels = equipment.level[network[:, None], np.arange(choice.shape[1]), choice]
        levels[equipment.blocked(network, choice)] = 0.0
        width = 2 * size + 1
        columns = (cells * width + self.column[network]).ravel()
        fans = np.bincount(columns, levels.ravel(), len(spill) * width).reshape(-1, width)
        inflow, outflow = self.inflow[network] + fans[:, :size], self.outflow[network] + fans[:, size:-1]
        release, volume = self.flow[spill, None] * (diagonal == 0), self.volume[network]
        during, after = self.links[network], self.links[network]
        during[:, diagonal, diagonal] = -np.maximum(inflow + release, outflow) / volume
        after[:, diagonal, diagonal] = -np.maximum(inflow, outflow) / volume
        steady = mixing.steady_state(during, release / volume)
        left, ends = steady.copy(), np.isfinite(self.duration[spill])
        if ends.any():
            left[ends] -= mixing.decayed(during[ends], steady[ends], self.duration[spill[ends]])
        return during, steady, np.maximum(left, 0.0), after


class HistorySolver:
    """For all others, where each state has a history of its own."""

    worst_is_first = False
    most_states = 2_000

    def __init__(self, spills: Sequence[Spill], reentry_gas: float) -> None:
        self.spills, self.reentry_gas = spills, reentry_gas
        self._known: dict[tuple[object, ...], list[float]] = {}

    def peaks(self, spill: Indices, choice: NDArray[np.int16], decided: Indices) -> Array:
        return np.array(list(map(self._peaks, spill.tolist(), choice.tolist(), decided.tolist())))

    def _peaks(self, number: int, choice: list[int], decided: int) -> list[float]:
        network = self.spills[number].network
        key = (number, decided if network.spill_order else min(decided, network.alarm_items), *choice)
        if key not in self._known:
            try:
                self._known[key] = History(self.spills[number], choice, decided).peaks()
            except UnboundedError:
                self._known[key] = [1.0] * len(network.spaces)
        return self._known[key]

    def times(self, cells: Cells, starts: Indices) -> Array:
        found = np.empty((len(self.spills), cells.gas.shape[1], 3))
        for number, spill in enumerate(self.spills):
            own = cells.only(slice(starts[number], starts[number + 1]))
            worst = np.where(own.probability > 0, own.gas * (1 + TOLERANCE * own.decided[:, None]), -1.0).argmax(axis=0)
            for cell in np.unique(worst):
                history = History(spill, own.choice[cell].tolist(), own.choice.shape[1])
                times = np.array(history.times(self.reentry_gas))
                found[number, worst == cell] = times[worst == cell]
        return found
