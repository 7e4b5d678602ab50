"""The leak path factor of each origin and filter, for the ember that is critical between them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hazgraph_embers import physics
from hazgraph_embers.inputs import Settings
from hazgraph_embers.network import pass_fractions
from hazgraph_embers.physics import Floats
from hazgraph_embers.ventilation import Ventilation

Pairs = Sequence[tuple[str, str]]

_MOST_WORK = 3e7  # pairs times the nodes of their loops, up to which every factor is exact
_ALWAYS_EXACT = 200  # of the highest factors
SIZE_STEP = 1.1  # between the sizes that bound the others


def ember_speeds(size: Floats, settings: Settings) -> Floats:
    """For each size, a row with the fields of `Ember`."""
    density, shape, drag = settings.ember_density, settings.aspect_ratio, settings.drag_coefficient
    settling = physics.settling_velocity(size, density, shape, drag, settings.air_density)
    diameter = physics.disc_diameter(size, shape)
    reynolds = physics.reynolds_number(settling, diameter, settings.air_density, settings.air_viscosity)
    ratio = physics.low_reynolds_ratio(reynolds, drag)
    pickup = physics.pickup_velocity(size, density, shape)
    return np.column_stack([size, settling, pickup, settling * ratio, reynolds * ratio])


def leak_path_factors(
    ventilation: Ventilation, pairs: Pairs, embers: Floats, settings: Settings
) -> tuple[Floats, NDArray[np.bool_]]:
    """For each pair, the factor with the constant drag and at low Reynolds numbers, and whether they are only bounds.

    Each pair has an ember of its own, so a large loop would be solved once for each. Larger embers never get further,
    so a few sizes bound them all. A pair whose bounds leave its verdict open is still solved by itself.
    """
    network = ventilation.network
    is_large = len(pairs) * len(network.leaving) > _MOST_WORK
    if not is_large or sum(len(network.loops.get(origin, ())) for origin, _ in pairs) <= _MOST_WORK:
        return _exact(ventilation, pairs, embers), np.zeros(len(pairs), dtype=bool)
    most, least = _bounds(ventilation, pairs, embers[:, 0], settings)
    is_bound = ((most < settings.limit / 1.001) | (least > settings.limit * 1.001)).all(axis=1) & (embers[:, 0] > 0)
    is_bound[np.argsort(-most[:, 0], kind="stable")[:_ALWAYS_EXACT]] = False
    rest = np.flatnonzero(~is_bound)
    most[rest] = _exact(ventilation, [pairs[each] for each in rest.tolist()], embers[rest])
    return most, is_bound


def _exact(ventilation: Ventilation, pairs: Sequence[tuple[str, str]], embers: Floats) -> Floats:
    network, screened = ventilation.network, ventilation.screened_rows
    _, fast, pickup, slow, _ = embers.T
    settling, pickup = np.column_stack([fast, slow]).ravel(), pickup.repeat(2)
    queries = [pair for pair in pairs for _ in range(2)]

    def passing(nodes: NDArray[np.intp], links: NDArray[np.intp], asked: NDArray[np.intp]) -> tuple[Floats, Floats]:
        of_rooms = pass_fractions(network.node_table[nodes], settling[asked], pickup[asked], rooms=True)
        of_links = pass_fractions(network.link_table[links], settling[asked], pickup[asked], rooms=False)
        if screened:
            targets = [queries[query][1] for query in asked.tolist()]
            for name in screened.keys() & targets:
                of_links[:, [each == name for each in targets]] *= screened[name][links, None]
        return of_rooms, of_links

    return network.transport.shares(queries, passing).reshape(-1, 2)


def _bounds(ventilation: Ventilation, pairs: Pairs, sizes: Floats, settings: Settings) -> tuple[Floats, Floats]:
    """The factors at the next size below each ember's, and at the next above."""
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.linalg import splu

    network, screened = ventilation.network, ventilation.screened_rows
    rows, ways = network.node_rows, [network.ways[name] for name in network.transport.links]
    starts, ends = np.array([(rows[link.source], rows[link.target]) for link in ways]).T
    splits = network.link_table[:, 0] / np.array([network.outflow[link.source] for link in ways])
    origins, targets = np.array([(rows[origin], rows[name]) for origin, name in pairs]).T
    screens = np.array([name if name in screened else "" for _, name in pairs])
    below = np.floor(np.log(np.maximum(sizes, 1e-9)) / np.log(SIZE_STEP))
    steps, found = np.stack([below, below + 1]), np.empty((2, len(pairs), 2))
    # The hair's breadth keeps a loop with no way out from making the matrix singular.
    identity = eye_array(len(rows), format="csc") * (1 + 1e-15)
    for step in np.unique(steps):
        _, fast, pickup, slow, _ = ember_speeds(np.array([SIZE_STEP**step]), settings)[0]
        settling = np.array([fast, slow])
        passing = pass_fractions(network.node_table, settling, pickup, rooms=True)[starts] * splits[:, None]
        passing *= pass_fractions(network.link_table, settling, pickup, rooms=False)
        for screen in np.unique(screens[(steps == step).any(axis=0)]).tolist():
            side, asked = np.nonzero((steps == step) & (screens == screen))
            filters, columns = np.unique(targets[asked], return_inverse=True)
            arrivals = (np.arange(len(rows))[:, None] == filters).astype(float)
            for drag, shares in enumerate(passing.T * screened.get(screen, 1.0)):
                onward = csc_array((shares, (starts, ends)), shape=identity.shape)
                # With no pivoting nothing cancels, so a tiny share keeps its digits.
                solved = splu(identity - onward, diag_pivot_thresh=0).solve(arrivals)
                found[side, asked, drag] = solved[origins[asked], columns]
    most, least = np.clip(found, 0.0, 1.0)
    return most, least
