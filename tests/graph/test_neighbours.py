import math
import random

import pytest

from hazgraph.graph import Neighbours, _neighbours


@pytest.mark.parametrize("tree", [False, True])
def test_agrees_with_measuring_every_distance(tree, monkeypatch):
    if tree:
        monkeypatch.setattr(_neighbours, "_DISTANCES_BEFORE_A_TREE", 0)
        monkeypatch.setattr(_neighbours, "_FEWEST_FOR_A_TREE", 0)
    rng = random.Random(1)
    # Whole coordinates give ties, and positions exactly on the boundary.
    positions = {f"n{i}": tuple(rng.randint(-9, 9) for _ in range(rng.choice([2, 3]))) for i in range(300)}
    index = Neighbours(positions)
    for radius in [0, 1, 5, 7.5, 13, math.inf]:
        point = (rng.randint(-9, 9), rng.randint(-9, 9))
        distance = {name: math.dist((*point, 0), (*place, 0)[:3]) for name, place in positions.items()}
        expected = sorted((name for name in positions if distance[name] <= radius), key=distance.get)
        ids, distances = index.within(point, radius)
        assert ids == expected
        assert distances.tolist() == pytest.approx([distance[name] for name in expected])


def test_an_empty_site_has_no_neighbours():
    ids, distances = Neighbours({}).within((0, 0), 10)
    assert (ids, distances.size) == ([], 0)


@pytest.mark.parametrize("position", [(1,), (1, 2, 3, 4), (math.nan, 0)])
def test_a_bad_position_is_refused(position):
    with pytest.raises(ValueError, match="position"):
        Neighbours({"a": position})


@pytest.mark.parametrize(("point", "radius"), [((0, 0), -1), ((0, 0), math.nan), ((math.inf, 0), 1)])
def test_a_bad_query_is_refused(point, radius):
    with pytest.raises(ValueError, match="radius"):
        Neighbours({"a": (0, 0)}).within(point, radius)
