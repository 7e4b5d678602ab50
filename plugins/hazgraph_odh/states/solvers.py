"""The two ways in which the search gets its oxygen: many plain cases as arrays, or any case by itself."""

from collections.abc import Iterator, Sequence

import numpy as np

from hazgraph.air import OUTDOORS, Streams, Transients
from hazgraph.limits import TOLERANCE
from hazgraph_odh.rooms.airflow import Array
from hazgraph_odh.rooms.history import ALARM_GAS, HARM_GAS, History, Spill
from hazgraph_odh.rooms.layers import NO_LAYER, Layer
from hazgraph_odh.rooms.network import Stream
from hazgraph_odh.states.cells import Cells, Choices, Equipment, Indices

_SPACES_AT_ONCE = 2000  # keeps the sampled curves in the processor's cache
_NO_STREAM = Stream(OUTDOORS, OUTDOORS, 0.0)


class ArraySolver:
    """For plain releases into the first of a few spaces, with no alarm and no pit."""

    worst_is_first = True

    def __init__(self, spills: Sequence[Spill], equipment: Equipment, reentry_gas: float) -> None:
        self._equipment, self._reentry_gas = equipment, reentry_gas
        self._flow, self._duration = np.array([(each.flow, each.duration) for _, (each,), *_ in spills]).T
        self._volumes = np.array([network.volumes for network in equipment.networks])
        self._size = self._volumes.shape[1]
        self.most_states = max(1000, 50_000 * 100 // max(self._size, 10) ** 2)
        streams = [[*network.streams, *network.natural] for network in equipment.networks]
        most = max(map(len, streams))
        table = np.array([[*each, *[_NO_STREAM] * (most - len(each))] for each in streams], dtype=float)
        self._sources, self._targets, self._items = table[..., [0, 1, 3]].astype(np.intp).transpose(2, 0, 1)
        self._flows, self._stirs = table[..., 2], table[..., 4] * ((self._sources == 0) | (self._targets == 0))
        self._layers = [
            np.array([each.layers[number].layer if number < len(each.layers) else NO_LAYER for each in spills])
            for number in range(max(len(each.layers) for each in spills))
        ]

    def peaks(self, spill: Indices, choice: Choices, decided: Indices) -> Array:
        peaks = np.empty((len(spill), self._size))
        for part in self._parts(np.arange(len(spill))):
            levels = self._levels(spill[part], choice[part])
            peaks[part] = mixed = self._transients(spill[part], levels).peaks()
            for layers in self._layers:
                stirring = (self._stirs[self._equipment.of_spill[spill[part]]] * levels).max(axis=1)
                peaks[part, 0] = np.maximum(peaks[part, 0], Layer(*layers[spill[part]].T).share(mixed[:, 0], stirring))
        return peaks

    def times(self, cells: Cells, starts: Indices) -> Array:
        found = np.full((len(self._flow), self._size, 3), [np.inf, np.inf, 0.0])
        worst = np.maximum.reduceat(cells.gas.max(axis=1), starts[:-1])
        for part in self._parts(np.flatnonzero(worst >= min(ALARM_GAS, self._reentry_gas))):
            all_failed = self._levels(part, np.zeros_like(cells.choice[: len(part)]))
            found[part] = self._transients(part, all_failed).times((ALARM_GAS, HARM_GAS), self._reentry_gas)
        return found

    def _parts(self, indices: Indices) -> Iterator[Indices]:
        step = max(1, _SPACES_AT_ONCE // self._size)
        return (indices[start : start + step] for start in range(0, len(indices), step))

    def _levels(self, spill: Indices, choice: Choices) -> Array:
        """[cell, stream]: the share of its full flow that each stream has."""
        equipment = self._equipment
        network, levels = equipment.of_spill[spill], np.ones((len(spill), choice.shape[1] + 1))
        levels[:, :-1] = equipment.level[network[:, None], np.arange(choice.shape[1]), choice] * ~equipment.blocked(
            network, choice
        )
        return np.take_along_axis(levels, self._items[network], axis=1)

    def _transients(self, spill: Indices, levels: Array) -> Transients:
        network = self._equipment.of_spill[spill]
        streams = Streams(self._size, self._sources[network], self._targets[network], self._flows[network] * levels)
        volumes, released = self._volumes[network], self._flow[spill, None] * (np.arange(self._size) == 0)
        return Transients(
            streams.rates(volumes, released),
            streams.rates(volumes, 0 * released),
            released / volumes,
            self._duration[spill],
        )


class HistorySolver:
    """For all others, where each state has a history of its own."""

    def __init__(self, spills: Sequence[Spill], reentry_gas: float) -> None:
        self._spills, self._reentry_gas = spills, reentry_gas
        network = spills[0].network
        self.worst_is_first = not any(each.network.alarm_items for each in spills)
        self.most_states = 2_000 if not network.is_large or network.alarm_items else 24
        self._known: dict[tuple[object, ...], list[float]] = {}

    def peaks(self, spill: Indices, choice: Choices, decided: Indices) -> Array:
        return np.array(list(map(self._peaks, spill.tolist(), choice.tolist(), decided.tolist())))

    def _peaks(self, number: int, choice: list[int], decided: int) -> list[float]:
        key = (number, min(decided, self._spills[number].network.alarm_items), *choice)
        if key not in self._known:
            self._known[key] = History(self._spills[number], choice, decided).peaks()
        return self._known[key]

    def times(self, cells: Cells, starts: Indices) -> Array:
        found = np.empty((len(self._spills), cells.gas.shape[1], 3))
        for number, spill in enumerate(self._spills):
            own = cells.only(slice(starts[number], starts[number + 1]))
            if self.worst_is_first:
                found[number] = History(spill, [0] * own.choice.shape[1]).times(self._reentry_gas)
                continue
            worst = np.where(own.probability > 0, own.gas * (1 + TOLERANCE * own.stage[:, None]), -1.0).argmax(axis=0)
            for cell in np.unique(worst):
                times = np.array(History(spill, own.choice[cell].tolist()).times(self._reentry_gas))
                found[number, worst == cell] = times[worst == cell]
        return found
