"""The balance of a gas, against scipy's own integration."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from hazgraph import air
from hazgraph.air._exponential import decayed


def network(seed, rooms):
    """Streams, volumes, the release, and the matrix written out by hand."""
    rng = np.random.default_rng(seed)
    sources = np.append(rng.integers(0, np.arange(1, rooms)), rng.integers(-1, rooms, rooms))
    targets = np.append(np.arange(1, rooms), rng.integers(-1, rooms, rooms))
    sources, targets = sources[sources != targets], targets[sources != targets]
    flows, volumes, released = rng.uniform(0.02, 0.5, len(sources)), rng.uniform(5, 200, rooms), np.eye(rooms)[0] * 0.1
    matrix = np.zeros((rooms, rooms))
    for room in range(rooms):
        matrix[room, room] = -max(flows[targets == room].sum() + released[room], flows[sources == room].sum())
    for source, target, flow in zip(sources, targets, flows, strict=True):
        matrix[target, source] += flow * (min(source, target) >= 0)
    return air.Streams(rooms, sources[None], targets[None], flows[None]), volumes, released, matrix / volumes[:, None]


@pytest.mark.parametrize("rooms", [3, 20, 3 * air.MOST_DENSE])
def test_fixed_flows(rooms):
    streams, volumes, released, matrix = network(rooms, rooms)
    steady = np.linalg.solve(matrix, -released / volumes)
    [curve] = air.follow(streams, volumes, released, released[:, None], np.zeros((rooms, 1)), 900.0)
    assert curve.at(900.0) == pytest.approx(steady - expm(matrix * 900) @ steady, abs=1e-4)
    assert air.settle(streams, volumes, released, released) == pytest.approx(steady)


def test_the_exponential_of_stiff_systems():
    matrices = np.array([network(seed, 6)[3] * 10.0 ** np.linspace(-2, 4, 6)[:, None] for seed in range(5)])
    times, start = np.geomspace(0.1, 1e4, 5), np.ones((5, 6))
    expected = [expm(matrix * time) @ start[0] for matrix, time in zip(matrices, times, strict=True)]
    assert decayed(matrices, start, times) == pytest.approx(np.array(expected), rel=1e-6, abs=1e-9)


def test_a_gas_that_drives_its_own_ventilation():
    def vented(share):
        return 0.5 * math.sqrt(max(share, 0.0))

    def streams_at(heavier):
        return air.Streams(1, np.array([[0]]), np.array([[air.OUTDOORS]]), np.array([[vented(heavier[0])]]))

    release = np.array([0.01])
    [curve] = air.follow_buoyant(streams_at, np.array([50.0]), release, release[:, None], np.zeros((1, 1)), 600.0)
    exact = solve_ivp(lambda _, x: (0.01 - max(0.01, vented(x[0])) * x) / 50, (0, 600), [0.0], rtol=1e-9, atol=1e-12)
    assert curve.at(600.0) == pytest.approx(exact.y[:, -1], rel=0.01)
