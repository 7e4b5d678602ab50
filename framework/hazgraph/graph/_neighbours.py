"""Neighbours: what lies within some distance of a point."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from hazgraph.limits import TOLERANCE

if TYPE_CHECKING:
    from numpy.typing import NDArray

N = TypeVar("N", bound=Hashable)

# Importing scipy.spatial costs about as much as measuring this many distances, so a tree is built only after that.
_DISTANCES_BEFORE_A_TREE = 20_000_000
_FEWEST_FOR_A_TREE = 1_000


class Neighbours(Generic[N]):
    """Positions (x, y) or (x, y, z) by id. A missing z is 0.

    >>> site = Neighbours({"tank": (30.0, 40.0), "pump": (3.0, 0.0, 4.0), "office": (200.0, 0.0)})
    >>> ids, distances = site.within((0.0, 0.0), 50.0)
    >>> ids, distances.tolist()
    (['pump', 'tank'], [5.0, 50.0])
    """

    def __init__(self, positions: Mapping[N, Sequence[float]]) -> None:
        self._ids = list(positions)
        points = np.array([_in_space(point) for point in positions.values()], dtype=float).reshape(-1, 3)
        if not np.isfinite(points).all():
            raise ValueError("positions must be finite")
        self._axes = np.ascontiguousarray(points.T)
        self._measured = 0

    def within(self, point: Sequence[float], radius: float) -> tuple[list[N], NDArray[np.float64]]:
        """The ids no further than `radius`, which may be infinite, and their distances.

        The nearest comes first, and equally distant ones keep the order of `positions`.
        """
        centre = np.array(_in_space(point), dtype=float)
        if not np.isfinite(centre).all() or not radius >= 0:
            raise ValueError("the point must be finite, and the radius a number from 0")
        candidates = self._candidates(centre, radius)
        x, y, z = (self._axes if candidates is None else self._axes[:, candidates]) - centre[:, None]
        distances = np.sqrt(x * x + y * y + z * z)
        near = np.flatnonzero(distances <= radius)
        near = near[np.argsort(distances[near], kind="stable")]
        return [self._ids[index] for index in (near if candidates is None else candidates[near]).tolist()], distances[
            near
        ]

    def _candidates(self, centre: NDArray[np.float64], radius: float) -> NDArray[np.intp] | None:
        """The positions that are worth measuring, or None for all."""
        self._measured += len(self._ids)
        if len(self._ids) < _FEWEST_FOR_A_TREE or self._measured <= _DISTANCES_BEFORE_A_TREE:
            return None
        # A little wider, so that the tree's rounding cannot drop a position on the boundary.
        return np.array(
            self._tree.query_ball_point(centre, radius * (1 + TOLERANCE), return_sorted=True), dtype=np.intp
        )

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._axes.T)


def _in_space(point: Sequence[float]) -> tuple[float, ...]:
    if len(point) not in (2, 3):
        raise ValueError(f"a position has two or three coordinates, not {len(point)}")
    return (*point, 0.0)[:3]
