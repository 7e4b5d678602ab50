"""The nearest wall, and the places that a cloud covers."""

import math

import numpy as np
import pytest

import hazgraph
from hazgraph.plugin import Cloud, Places

HALL = {"position": ["50 m", "0 m"], "length": "40 m", "width": "10 m"}
CORNERS = [(0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)]
ELL = {"outline": [[f"{x} m", f"{y} m"] for x, y in CORNERS]}


def place(**keys):
    return Places(hazgraph.build({"nodes": {"b": {"kind": "building", **keys}}}), ["b"])


@pytest.mark.parametrize(
    ("keys", "point", "distance"),
    [
        ({"position": ["30 m", "40 m"]}, (0, 0, 0), 50),
        (HALL | {"heading": "0 deg"}, (0, 0, 0), 45),
        (HALL | {"heading": "90 deg"}, (0, 0, 0), 30),
        (HALL, (0, 0, 0), 50 - math.hypot(20, 5)),
        (HALL | {"heading": "90 deg", "height": "6 m"}, (26, 0, 9), 5),
        (ELL, (17, 16, 0), 6),
        (ELL, (5, 5, 0), 0),
    ],
)
def test_the_nearest_wall(keys, point, distance):
    assert place(**keys).distances(point)[0] == pytest.approx(distance)


def test_no_heading_is_as_near_as_the_worst():
    turned = [place(**HALL, heading=f"{each} deg").distances((3, 7, 0))[0] for each in range(0, 180, 2)]
    assert place(**HALL).distances((3, 7, 0))[0] == pytest.approx(min(turned), abs=0.02)


def test_an_outline_agrees_with_points_along_its_walls():
    walls = np.concatenate(
        [np.linspace(a, b, 2001) for a, b in zip(CORNERS, np.roll(CORNERS, -1, axis=0), strict=True)]
    )
    for x, y in np.random.default_rng(1).uniform(21, 60, (20, 2)):
        point = (x, y - 35)
        assert place(**ELL).distances((*point, 0))[0] == pytest.approx(np.hypot(*(walls - point).T).min(), abs=0.01)


@pytest.mark.parametrize(
    ("cloud", "share"),
    [
        (Cloud(30, 2, (1, 0)), 1),
        (Cloud(30, 2, (0, 1)), 0),
        (Cloud(30, 2, (-1, 0)), 0),
        (Cloud(15, 2), 0),
        (Cloud(30, 2), math.asin(3 / 20) / math.pi),
        (Cloud(30, 30), 1),
    ],
)
def test_the_share_of_directions_in_which_a_cloud_covers_a_person(cloud, share):
    assert place(position=["20 m", "0 m"]).covered((0, 0, 0), cloud)[0] == pytest.approx(share)
