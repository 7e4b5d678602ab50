"""The tables of a search: sets of states, and the equipment that they are states of."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazgraph_odh.rooms.airflow import Array
from hazgraph_odh.rooms.history import Spill
from hazgraph_odh.rooms.network import Network

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Choices = NDArray[np.int16]  # [cell, item]

NO_ITEM = -1


class Cells(NamedTuple):
    """A row for each cell, which is a set of the states of one spill.

    The items of its first `stage` stages have the options in `choice`. The others are open, and have their worst.
    """

    spill: Indices
    choice: Choices
    stage: Indices
    probability: Array  # [cell, space]: that which each space gives to the cell
    gas: Array  # [cell, space]: the most that any of its states brings
    factor: Array  # [cell, space]: F at that

    def only(self, which: Mask | Indices | slice) -> "Cells":
        return Cells._make(column[which] for column in self)


def joined(parts: Sequence[Cells]) -> Cells:
    return Cells._make(map(np.concatenate, zip(*parts, strict=True)))


class Equipment:
    """The items of networks that have as many spaces and the same stages as each other.

    `level`, `probability` and `failed` are [network, item, option]. `owner` is [network, stage, space]: the item of a
    stage that bears on a space, if just one does. `settled_at` is [network, space]: the stage from which it is exact.
    """

    def __init__(self, spills: Sequence[Spill]) -> None:
        numbers: dict[int, int] = {}
        self.of_spill = np.array([numbers.setdefault(id(spill.network), len(numbers)) for spill in spills])
        self.networks = networks = list({id(spill.network): spill.network for spill in spills}.values())
        self.stages = np.array(networks[0].stages)
        count, spaces = len(networks[0].items), len(networks[0].spaces)
        widest = max((len(item.options) for network in networks for item in network.items), default=1)
        padded = [
            [*item.options, *[(0, 0, 0)] * (widest - len(item.options))] for each in networks for item in each.items
        ]
        options = np.array(padded, dtype=float).reshape(len(networks), count, widest, 3)
        self.level, self.probability, self.failed = options[..., 0], options[..., 1], options[..., 2] > 0
        self.options = (self.probability > 0).sum(axis=2)
        self.total = self.probability.sum(axis=2)  # above 1 where working fans are certain
        owners, settled_at = zip(*map(_owners, networks), strict=True)
        self.owner = np.array(owners, dtype=np.intp).reshape(len(networks), len(self.stages) - 1, spaces)
        self.settled_at = np.array(settled_at)
        blocking = max((max(each) + 1 for network in networks for each in network.blockers if each), default=0)
        self._blockers = np.zeros((len(networks), count, blocking), dtype=bool)
        for number, network in enumerate(networks) if blocking else ():
            for index, blockers in enumerate(network.blockers):
                self._blockers[number, index, list(blockers)] = True

    def blocked(self, network: Indices, choice: Choices) -> Mask:
        """[cell, item]: whether a shared cause or a failed monitor puts the item out of action."""
        if not (blocking := self._blockers.shape[2]):
            return np.zeros(choice.shape, dtype=bool)
        failed = self.failed[network[:, None], np.arange(blocking), choice[:, :blocking]]
        return np.asarray((self._blockers[network] & failed[:, None, :]).any(axis=2))


def _owners(network: Network) -> tuple[list[list[int]], list[int]]:
    """A space on which two items of one stage bear gets no credit for that stage, and is never settled."""
    never = len(network.stages)
    owners, settled_at = [], [never if needs >> network.stages[-1] else 0 for needs in network.needs]
    for stage, (start, end) in enumerate(zip(network.stages, network.stages[1:], strict=False), 1):
        mask = (1 << end) - (1 << start)
        owners.append(row := [NO_ITEM] * len(network.needs))
        for place, needs in enumerate(network.needs):
            if bits := needs & mask:
                is_single = not bits & bits - 1
                row[place] = bits.bit_length() - 1 if is_single else NO_ITEM
                settled_at[place] = max(settled_at[place], stage if is_single else never)
    return owners, settled_at
