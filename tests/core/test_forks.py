"""Exclusive branches, and chains that are too tangled to sum."""

import random

import numpy as np
import pytest

import forking
import hazgraph

PLUGINS = hazgraph.load_plugins(forking, installed=False)


def found(spots, name="frequency"):
    result = hazgraph.assess(hazgraph.build({"nodes": forking.nodes_of(spots)}, plugins=PLUGINS))
    return {each.subject: each.values[name].value for each in result}


def by_enumeration(spots):
    sets = forking.enumerated(spots)
    return {at: rate for at in spots if (rate := sum(rate for some, rate in sets.items() if at in some)) > 1e-12}


def test_branches_that_meet_again_add_up():
    spots = {
        "leak": {"frequency": 1, "fork": {"a": 0.5, "b": 0.5}},
        "a": {"links": {"end": 1}},
        "b": {"links": {"end": 1}},
        "end": {},
    }
    assert found(spots)["end"] == pytest.approx(1.0)  # independent links would give 0.75


@pytest.mark.parametrize("seed", range(25))
def test_forks_in_loops_agree_with_enumeration(seed):
    spots = forking.random_spots(random.Random(seed), 5, forks=1 + seed % 3, links=4)
    assert found(spots) == pytest.approx(by_enumeration(spots))


@pytest.mark.parametrize("seed", range(3))
def test_many_forks_in_loops_are_bounded(seed):
    spots = forking.random_spots(random.Random(seed), 7, forks=7, links=1)
    upper, lower = found(spots), found(spots, "lower")
    for at, truth in by_enumeration(spots).items():
        assert lower[at] * (1 - 1e-9) <= truth <= upper[at] * (1 + 1e-9) <= 2 * truth


def test_branches_of_more_than_1_are_a_fault_of_the_plugin():
    with pytest.raises(hazgraph.PluginError, match="tree"):
        found({"leak": {"frequency": 1, "fork": {"a": 0.6, "b": 0.6}}, "a": {}, "b": {}})


def test_a_crowded_grid_is_simulated_to_within_half_again():
    cells = [(x, y) for x in range(6) for y in range(6)]
    near = np.array([[0 < abs(x - u) + abs(y - v) <= 2 for u, v in cells] for x, y in cells])
    spots = {f"c{i}": {"links": {f"c{j}": 0.1 for j in np.flatnonzero(row)}} for i, row in enumerate(near)}
    spots["c0"]["frequency"] = 1
    rng, count = np.random.default_rng(1), 200_000
    reached = fresh = np.tile(np.arange(36) == 0, (count, 1))
    while fresh.any():
        fresh = (rng.random(fresh.shape) > 0.9 ** (fresh @ near.astype(np.float32))) & ~reached
        reached = reached | fresh
    ours, truth = found(spots), reached.mean(axis=0)
    assert all(0.95 * truth[i] <= ours[f"c{i}"] <= 1.5 * truth[i] for i in range(36))
    assert "simulated" in found(spots, "method")["c35"]
    assert found(dict(reversed(spots.items()))) == ours
