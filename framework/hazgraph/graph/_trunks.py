"""Event trees written out. A trunk is all that follows from an origin for certain, with one choice at each fork."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from hazgraph.graph._arcs import Link, choices

_MOST = 256  # steps for one origin. Beyond that all the branches of a fork are taken together, which errs high.


def trunks(
    size: int, links: Sequence[Link], forks: Sequence[Sequence[Link]], weights: Mapping[int, float]
) -> tuple[NDArray[np.intp], NDArray[np.float64], "csr_array[np.float64]"]:
    """Each one's origin and its share of that origin's weight, and [trunk, node] with 1 for its nodes."""
    certain: dict[int, list[int]] = {}
    forks_of: dict[int, list[Sequence[Link]]] = {}
    for start, end, probability in links:
        if probability == 1:
            certain.setdefault(start, []).append(end)
    for fork in forks:
        forks_of.setdefault(fork[0][0], []).append(fork)

    def of(origin: int) -> Iterator[tuple[float, set[int]]]:
        waiting = [(weights[origin], set[int](), [origin], list[Sequence[Link]]())]
        for weight, nodes, queue, undecided in waiting:
            for node in queue:
                if node not in nodes:
                    nodes.add(node)
                    queue += certain.get(node, ())
                    undecided += forks_of.get(node, ())
            if not undecided:
                yield weight, nodes
                continue
            fork, *later = undecided
            options = choices(fork) if len(waiting) < _MOST else [(1.0, list(fork))]
            waiting.extend((weight * p, set(nodes), [end for _, end, _ in taken], list(later)) for p, taken in options)

    origins, masses, rows = zip(*((origin, *each) for origin in weights for each in of(origin)), strict=True)
    columns = np.array([node for row in rows for node in sorted(row)])
    matrix = csr_array((np.ones(len(columns)), columns, np.cumsum([0, *map(len, rows)])), (len(rows), size))
    return np.array(origins), np.array(masses), matrix
