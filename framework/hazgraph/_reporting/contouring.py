"""A costly field on a fine grid, worked out only where its contours run."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_CELLS = 16  # along a side, at first


def logarithms(
    values: Callable[[Floats], Floats], corners: Floats, levels: Sequence[float], peaks: Floats, halvings: int
) -> tuple[Floats, Floats, Floats]:
    """x, y and log10 of the values [y, x] between two corners. `peaks` are points near which it may rise unseen."""
    from scipy.ndimage import maximum_filter, minimum_filter, zoom

    bounds = np.log10(sorted(levels))
    found, known = np.zeros((_CELLS + 1,) * 2), np.zeros((_CELLS + 1,) * 2, dtype=bool)
    wanted = ~known
    for halving in range(halvings + 1):
        xs, ys = (np.linspace(low, high, len(found)) for low, high in corners.T)
        rows, columns = np.nonzero(wanted & ~known)
        if len(rows):
            exact = values(np.column_stack([xs[columns], ys[rows]]))
            found[rows, columns], known[rows, columns] = np.log10(np.maximum(exact, min(levels) / 30)), True
        if halving < halvings:
            size = 2 * len(found) - 1
            found, before = zoom(found, size / len(found), order=1), known
            known = np.zeros((size, size), dtype=bool)
            known[::2, ::2] = before
            bands = np.digitize(found, bounds)
            wanted = maximum_filter(bands, 3) != minimum_filter(bands, 3)
            for column, row in ((peaks - corners[0]) / (corners[1] - corners[0]) * (size - 1)).round().astype(int):
                wanted[max(row - 2, 0) : max(row + 3, 0), max(column - 2, 0) : max(column + 3, 0)] = True
    return xs, ys, found
