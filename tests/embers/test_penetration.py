"""Screens that are given by their penetration, and the speeds of an ember of any size."""

import pytest

from described import assess
from helpers import problems_of

NODES = {"lab": {"kind": "room", "embers": {"fire": True}}, "hepa": {"kind": "filter"}}
# 10 m/s keeps every ember aloft, and embers of 1 mm just burn out in the 2 s that the duct takes.
DUCT = {
    "kind": "duct",
    "from": "lab",
    "to": "hepa",
    "flow": "1 m^3/s",
    "length": "20 m",
    "width": "0.5 m",
    "height": "0.2 m",
}
SETTINGS = {"burn_constant": "2 s/mm^2", "density": "200 kg/m^3"}


def screened(curve, key="screens", **more):
    links = {"duct": {**DUCT, "embers": {key: [{"penetration": curve, "distance": "0 m", **more}]}}}
    return assess({"embers": SETTINGS, "links": links}, **NODES).finding("embers.leak_path")


@pytest.mark.parametrize("key", ["screens", "arrestors"])
@pytest.mark.parametrize(
    ("curve", "factor"),
    [
        ([["0.2 mm", 0.9], ["0.6 mm", 0]], 0),
        ([["0.6 mm", 0.1], ["1.2 mm", 0]], 0.1),
        ([["0.6 mm", 0.1], ["1 mm", 0]], 0.1),
        ([["1.2 mm", 0]], 1),
        ([["0.01 mm", 0.05]], 0.05),
        ([["0.2 mm", 0], ["3 mm", 0.02]], 0.02),
        ([["0.5 mm", 1e-8]], 1e-8),
    ],
)
def test_the_share_of_those_that_can_arrive_alight(curve, factor, key):
    finding = screened(curve, key)
    assert finding.values["leak_path_factor"].value == pytest.approx(factor)
    assert (finding.verdict == "fail") == (factor > 1e-6)


def test_a_curve_as_a_measure():
    measures = {"mat": {"type": "embers.arrestor", "at": "duct", "distance": "0 m", "penetration": [["0.3 mm", 0]]}}
    assert assess({"embers": SETTINGS, "links": {"duct": DUCT}, "measures": measures}, **NODES).verdict == "pass"


def test_bad_curves():
    assert "rising order" in problems_of(screened, [["1 mm", 0.1], ["0.5 mm", 0]])[0]
    assert "not both" in problems_of(screened, [["1 mm", 0]], opening="1 mm")[0]


def test_the_speeds_of_a_stated_size():
    result = assess({"embers": {**SETTINGS, "trial_size": "4 mm"}, "links": {"duct": DUCT}}, **NODES)
    values = {name: each.value for name, each in result.finding("embers.ember").values.items()}
    assert values["settling_speed"] == pytest.approx(
        (4 * 200 * 0.004 * 9.81 / (3 * 1.17 * 1.2)) ** 0.5 * 0.15 ** (1 / 3)
    )
    assert values["pickup_speed"] == pytest.approx(1.65 * 0.8**0.5 * 2.718281828 ** (1.97 * 0.1 ** (2 / 3) / 0.6))
    assert values["disc_diameter"] == pytest.approx(0.004 / 0.15 ** (1 / 3))
