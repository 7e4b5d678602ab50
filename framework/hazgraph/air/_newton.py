"""Newton's method for the pressures at which the flows into each node sum to zero."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from hazgraph.air._laws import Array

Indices = NDArray[np.intp]

_MOST_STEPS, _MOST_SHORTENINGS = 200, 30
_SHARE, _FLOOR = 1e-6, 1e-9  # of the flow through a node, and m³/s, by which it may be out of balance
_MOST_DENSE = 80  # nodes
_LEAST_ITERATED, _MOST_ITERATIONS = 500, 300  # nodes, and steps of conjugate gradients


class NoConvergenceError(Exception):
    """Its argument holds the nodes that are still out of balance."""


class Balance:
    """Nodes joined by resistances from `starts` to `ends`. The node numbered `size` is outdoors, at a pressure of 0."""

    def __init__(self, size: int, starts: Indices, ends: Indices) -> None:
        self._size, self._starts, self._ends = size, starts, ends
        self._rows, self._columns = (
            np.concatenate([starts, ends, starts, ends]),
            np.concatenate([starts, ends, ends, starts]),
        )
        self._iterates = size >= _LEAST_ITERATED

    def solve(self, flows: Callable[[Array], tuple[Array, Array]], added: Array, pressures: Array) -> Array:
        """From a guess. `flows` gives each resistance's flow and slope, and `added` is what else enters each node."""
        flow, slope = flows(pressures)
        excess = self._excess(flow, added)
        for _ in range(_MOST_STEPS):
            allowed = _SHARE * self._gathered(np.abs(flow), np.abs(flow)) + _FLOOR
            if (np.abs(excess) <= allowed).all():
                return pressures
            step = np.append(self._step(slope, excess), 0.0)
            # The flows rise with the pressures, so `pull` falls along the step. Full steps can swing for ever.
            first_pull, length, before = float(excess @ step[:-1]), 1.0, flow
            for _ in range(_MOST_SHORTENINGS):
                flow, slope = flows(pressures + length * step)
                excess = self._excess(flow, added)
                if not (pull := float(excess @ step[:-1])) < -0.2 * first_pull:
                    break
                length *= max(0.1, first_pull / (first_pull - pull))
            pressures = pressures + length * step
            # Where a flow has turned round, its root is near 0, and the chord of a square root leads there.
            slope = np.where(flow * before < 0, 2 * slope, slope)
        raise NoConvergenceError(np.flatnonzero(~(np.abs(excess) <= allowed)))

    def _gathered(self, at_ends: Array, at_starts: Array) -> Array:
        size = self._size + 1
        return np.asarray(np.bincount(self._ends, at_ends, size) + np.bincount(self._starts, at_starts, size), float)[
            :-1
        ]

    def _excess(self, flow: Array, added: Array) -> Array:
        return added + self._gathered(flow, -flow)

    def _step(self, slope: Array, excess: Array) -> Array:
        size, entries = self._size, np.concatenate([slope, slope, -slope, -slope])
        if size <= _MOST_DENSE:
            dense = np.bincount(self._rows * (size + 1) + self._columns, entries, (size + 1) ** 2).reshape(size + 1, -1)
            matrix = dense[:-1, :-1]
            return np.asarray(np.linalg.solve(matrix + np.diag(1e-15 * matrix.diagonal()), excess), float)
        from scipy.sparse import coo_array, diags_array
        from scipy.sparse.linalg import cg, splu

        jacobian = coo_array((entries, (self._rows, self._columns)), (size + 1, size + 1)).tocsc()[:-1, :-1]
        if self._iterates:
            # Zones that are joined at random fill a factorisation, but then this converges quickly.
            step, failed = cg(
                jacobian, excess, rtol=1e-4, maxiter=_MOST_ITERATIONS, M=diags_array(1 / jacobian.diagonal())
            )
            if not failed:
                return np.asarray(step, float)
            self._iterates = False
        jacobian = (jacobian + diags_array(1e-15 * jacobian.diagonal())).tocsc()
        return splu(jacobian, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve(excess)
