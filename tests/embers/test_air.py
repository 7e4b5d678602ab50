"""Embers on solved air, in ducts that slope, and in hot gas."""

import math
import random
from pathlib import Path

import numpy as np
import pytest

import hazgraph
from described import codes
from hazgraph_embers import factors

TRAPS = Path(__file__).parents[1] / "core" / "traps" / "ember.toml"
SETTINGS = {"density": "200 kg/m^3", "material": "wood"}
LAB = {"kind": "room", "floor_area": "30 m^2", "embers": {"fire": True}}
HEPA, OUT = {"kind": "filter"}, {"kind": "outdoors"}


def duct(source, target, flow=None, **more):
    size = {"length": "30 m", "width": "1 m", "height": "0.5 m"}
    return {"kind": "duct", "from": source, "to": target, **size, **({"flow": f"{flow} m^3/s"} if flow else {}), **more}


def assess(nodes, links):
    return hazgraph.assess(hazgraph.build({"nodes": nodes, "links": links, "embers": SETTINGS}))


def transit(nodes, links):
    return assess(nodes, links).finding("embers.leak_path").values["transit_time"].value


def test_no_trap_passes_and_each_control_does():
    result = hazgraph.assess(TRAPS)
    verdicts = {each.subject: each.verdict for each in reversed(result.select("embers.leak_path"))}
    assert verdicts == {
        "roof_filter": "fail",
        "door_filter": "fail",
        "hot_filter": "review",
        "level_control": "pass",
        "spare_control": "pass",
    }
    assert codes(result) == {"embers.hot_gas"}
    assert (
        hazgraph.assess(TRAPS, inputs={"embers.gas_temperature": "30 degC"}).finding(subject="hot_filter").verdict
        == "pass"
    )


@pytest.mark.parametrize(("rise", "speed"), [(30, 1.8), (0, 1.8), (-30, 1.8 + 2.3)])
def test_embers_outrun_the_air_only_downwards(rise, speed):
    """Air moves at 1.8 m/s, and an ember of 10 mm and 200 kg/m³ falls at 2.3."""
    nodes = {"lab": LAB | {"position": ["0 m", "0 m"]}, "hepa": HEPA | {"position": ["0 m", "0 m", f"{rise} m"]}}
    assert transit(nodes, {"duct": duct("lab", "hepa", 0.9)}) == pytest.approx(30 / speed, rel=0.01)


@pytest.mark.parametrize(
    ("fire", "temperature"), [({"gas_temperature": "300 degC"}, 573.15), ({"power": "200 kW"}, 477)]
)
def test_hot_gas_is_faster(fire, temperature):
    """200 kW heat 0.9 m³/s by 184 K, which is rounded up by at most 25."""
    nodes = {"lab": LAB | {"embers": {"fire": True, **fire}}, "hepa": HEPA}
    found = 15 / 0.9 * 293.15 / transit(nodes, {"duct": duct("lab", "hepa", 0.9)})
    assert temperature - 0.01 <= found <= temperature + 25 * ("power" in fire) + 0.01


def test_a_fire_in_a_glovebox_takes_its_own_duct():
    nodes = {"lab": {"kind": "room"}, "box": {"kind": "unit", "inside": "lab", "embers": {"fire": True}}, "hepa": HEPA}
    assert transit(nodes, {"duct": duct("box", "hepa", 0.5)}) == pytest.approx(30)


def test_a_stopped_fan_sends_embers_to_another_filter():
    def links(**fan):
        return {
            "own": duct("lab", "out", 1.0, **fan),
            "grille": {
                "kind": "opening",
                "from": "hall",
                "to": "lab",
                "area": "0.3 m^2",
                "state": "open",
                "horizontal": False,
            },
            "vent": {"kind": "opening", "from": "out", "to": "lab", "area": "0.05 m^2", "state": "open"},
            "inlet": {"kind": "opening", "from": "out", "to": "hall", "area": "0.3 m^2", "state": "open"},
            "other": duct("hall", "hepa", 0.5, length="2 m"),
        }

    warm = {"temperature": "20 degC"}
    nodes = {"lab": LAB | warm, "hall": {"kind": "room", **warm}, "hepa": HEPA, "out": OUT}
    found = assess(nodes, links(fan={})).finding("embers.leak_path")
    assert (found.verdict, len(found.route)) == ("fail", 2)
    assert any("own stopped" in each for each in found.assumptions)


def test_the_bounds_of_a_large_loop_hold_and_keep_every_verdict(monkeypatch):
    rng = random.Random(1)
    nodes = {f"r{n}": LAB | {"floor_area": f"{rng.uniform(1, 30)} m^2"} for n in range(30)}
    nodes |= {f"f{n}": HEPA for n in range(0, 30, 10)}
    links = {f"d{n}": duct(f"r{n}", f"r{(n + 1) % 30}", 3, length=f"{rng.uniform(1, 9)} m") for n in range(30)}
    links |= {f"e{n}": duct(f"r{n}", f"f{n}", 1, length="3 m") for n in range(0, 30, 10)}
    exact = {each.key: each for each in assess(nodes, links)}
    monkeypatch.setattr(factors, "_MOST_WORK", 0)
    monkeypatch.setattr(factors, "_ALWAYS_EXACT", 2)
    bounded = list(assess(nodes, links))
    assert [each.verdict for each in bounded] == [exact[each.key].verdict for each in bounded]
    ratios = np.array(
        [each.values["leak_path_factor"].value / exact[each.key].values["leak_path_factor"].value for each in bounded]
    )
    assert ratios.min() >= 1 - 1e-9
    assert 1.01 < ratios.max() < math.inf
