"""The balance of a gas in well-mixed rooms. With x its share of a room, V dx/dt = R + Σ q x_upstream − T x."""

from typing import TYPE_CHECKING

import numpy as np

from hazgraph.air._laws import Array
from hazgraph.air._newton import Indices

if TYPE_CHECKING:
    from scipy.sparse import csc_array

OUTDOORS = -1
"""As the source of a stream it gives fresh air, and as its target it takes gas away."""


def through_flow(entering: float, leaving: float) -> float:
    """T. What the known streams do not bring is fresh air, and what they do not take goes outdoors."""
    return max(entering, leaving)


_through_flows = np.maximum  # the same, for arrays


class Streams:
    """Flows between numbered rooms, in m³/s: arrays of [set, stream], for as many sets of rooms as there are."""

    def __init__(self, rooms: int, sources: Indices, targets: Indices, flows: Array) -> None:
        self._rooms, self._flows = rooms, flows
        self._sources, self._targets = sources % (rooms + 1), targets % (rooms + 1)

    def _summed(self, cells: Indices, size: int) -> Array:
        sets = len(self._flows)
        offsets = size * np.arange(sets)[:, None]
        return (
            np.bincount((cells + offsets).ravel(), self._flows.ravel(), sets * size).astype(float).reshape(sets, size)
        )

    def sides(self) -> tuple[Array, Array]:
        """[set, room]: all that enters, and all that leaves."""
        return self._summed(self._targets, self._rooms + 1)[:, :-1], self._summed(self._sources, self._rooms + 1)[
            :, :-1
        ]

    def _through(self, released: Array) -> Array:
        entering, leaving = self.sides()
        return _through_flows(entering + released, leaving)

    def rates(self, volumes: Array, released: Array) -> Array:
        """A in dx/dt = A x + b as [set, room, room], where gas is released into each room at so many m³/s.

        >>> streams = Streams(2, np.array([[OUTDOORS, 0]]), np.array([[0, 1]]), np.array([[3.0, 1.0]]))
        >>> streams.rates(np.array([[1.0, 2.0]]), np.array([[1.0, 0.0]])).tolist()
        [[[-4.0, 0.0], [0.5, -0.5]]]
        """
        width, rooms = self._rooms + 1, np.arange(self._rooms)
        carried = self._summed(self._targets * width + self._sources, width * width).reshape(-1, width, width)[
            :, :-1, :-1
        ]
        carried[:, rooms, rooms] -= self._through(released)
        return carried / volumes[..., None]

    def sparse_rates(self, volumes: Array, released: Array) -> "csc_array":
        """The same for a single set of many rooms."""
        from scipy.sparse import csc_array

        rooms, inner = np.arange(self._rooms), (self._sources < self._rooms) & (self._targets < self._rooms)
        rows, columns = np.append(self._targets[inner], rooms), np.append(self._sources[inner], rooms)
        entries = np.append(self._flows[inner], -self._through(released)) / volumes[0, rows]
        return csc_array((entries, (rows, columns)), (self._rooms, self._rooms))
