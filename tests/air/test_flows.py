"""Solved flows against closed forms, and against the balance itself on random networks."""

import json
import math
import random
from pathlib import Path

import pytest
from scipy.optimize import brentq

import hazgraph
from helpers import EXAMPLES, problems_of

G, RHO = 9.8055, 101325 / (287.055 * 293.15)
CLOSED_FORMS = Path(__file__).with_name("closed_forms.toml")
ROOM = {"kind": "room", "volume": "100 m^3"}


def hole(source, target, area, **more):
    return {"kind": "opening", "from": source, "to": target, "area": f"{area} m^2", "state": "open", **more}


def fan(source, target, flow, **more):
    return {"kind": "duct", "from": source, "to": target, "flow": f"{flow} m^3/s", "fan": more}


def facility(links, nodes=None, **top):
    ends = {link[end]: ROOM for link in links.values() for end in ("from", "to")}
    return hazgraph.build({"nodes": ends | {"out": {"kind": "outdoors"}} | (nodes or {}), "links": links, **top})


def solved(links, nodes=None, site=None, **options):
    result = hazgraph.airflow(facility(links, nodes, site=site or {}), **options)
    return {each.subject: next(iter(each.values.values())).value for each in result}


def test_the_command_gives_the_closed_forms(run):
    found = json.loads(run("air", CLOSED_FORMS, "--format", "json").stdout)["findings"]
    assert {each["verdict"] for each in found} == {"info"}
    values = {each["subject"]: next(iter(each["values"].values()))["value"] for each in found}
    expected = {
        "workshop_fan": 1.0051,
        "workshop": -116.5,
        "low_vent": 0.6442,
        "high_vent": -0.6442,
        "transfer": 0.3862,
    }
    assert {name: values[name] for name in expected} == pytest.approx(expected, rel=0.01)
    assert "workshop_fan" in run("air", CLOSED_FORMS).stdout


def test_hazards_ride_on_the_solved_air():
    result = hazgraph.assess(CLOSED_FORMS)
    assert result.finding("embers.leak_path").values["transit_time"].value == pytest.approx(2.827, rel=0.01)
    assert result.finding("odh.class", "ducted_lab").values["fatality_rate"].value == pytest.approx(2e-6, rel=0.02)
    assert result.finding("odh.class", "argon_lab").values["min_oxygen"].value < 0.019  # with the door shut
    assert 0.01 < result.finding("odh.class", "office").values["min_oxygen"].value < 0.06  # with it open


def test_a_duct_follows_colebrook():
    duct = {"kind": "duct", "from": "out", "to": "a", "length": "25 m", "diameter": "0.2 m", "loss_coefficient": 2}
    found = solved({"in": duct, "fan": fan("a", "out", 0.3)})
    speed = 0.3 / (math.pi * 0.01)
    reynolds = RHO * speed * 0.2 / (3.7143e-6 + 4.9286e-8 * 293.15)
    friction = brentq(lambda f: f**-0.5 - 1.14 + 2 * math.log10(0.15 / 200 + 9.3 / (reynolds * f**0.5)), 1e-3, 1)
    assert found["a"] == pytest.approx(-(friction * 125 + 2) * RHO * speed**2 / 2, rel=1e-3)


def test_a_filter_is_linear_and_a_crack_follows_its_power():
    hepa = {"f": {"kind": "filter", "pressure_drop": "250 Pa", "rated_flow": "0.5 m^3/s"}}
    links = {"crack": {"kind": "opening", "from": "out", "to": "a", "leakage_area": "500 cm^2"}}
    found = solved(links | {"in": hole("a", "f", 100), "fan": fan("f", "out", 0.2)}, hepa)
    drop = 4 * (0.2 / (0.05 * math.sqrt(2 * 4 / RHO))) ** (1 / 0.65)
    assert (found["a"], found["f"]) == pytest.approx((-drop, -drop - 100), rel=1e-3)


def test_wind_drives_air_from_the_wall_that_it_meets():
    links = {"west": hole("out", "a", 0.1, facing="270 deg"), "east": hole("a", "out", 0.1, facing="90 deg")}
    found = solved(links, site={"wind": {"speed": "5 m/s", "direction": "270 deg"}})
    assert found["west"] == pytest.approx(RHO * 0.06 / math.sqrt(2) * 5 * math.sqrt(0.603 + 0.452), rel=1e-3)


def test_stopping_a_fan_reverses_a_door():
    links = {"in": fan("out", "a", 1), "ex": fan("b", "out", 0.2), "door": hole("a", "b", 0.1)}
    links |= {"relief": hole("b", "out", 0.1), "other": fan("a", "out", 0.3)}
    assert solved(links)["door"] == pytest.approx(0.7 * RHO)
    assert solved(links, stopped="in")["door"] == pytest.approx(-0.3 * RHO)


def test_a_damper_passes_air_one_way():
    links = {"damper": hole("a", "out", 0.1, one_way=True), "vent": hole("a", "out", 0.1)}
    assert solved(links | {"f": fan("a", "out", 0.2)})["damper"] == pytest.approx(0, abs=1e-6)
    assert solved(links | {"f": fan("out", "a", 0.2)})["damper"] == pytest.approx(0.1 * RHO, rel=1e-3)


def test_a_doorway_exchanges_air_both_ways():
    door = {"kind": "opening", "from": "a", "to": "out", "width": "0.9 m", "height": "2.1 m", "state": "open"}
    found = hazgraph.airflow(facility({"door": door}, {"a": ROOM | {"temperature": "296.15 K"}})).finding("air.flow")
    each_way = RHO * 0.6 / 3 * 0.9 * math.sqrt(G * 3 / 294.65 * 2.1**3)
    assert found.values["counterflow"].value == pytest.approx(each_way, rel=0.01)


def test_a_network_with_no_solution_names_its_rooms():
    sealed = facility({"fan": fan("out", "a", 1), "door": hole("a", "b", 0.1)})
    [problem] = problems_of(hazgraph.airflow, sealed)
    assert "the air of a, b has no solution" in problem


@pytest.mark.parametrize(("seed", "size"), [*((seed, 12) for seed in range(8)), (8, 120), (9, 600)])
def test_random_networks_balance_and_obey_their_laws(seed, size):
    rng = random.Random(seed)
    names = [f"r{number}" for number in range(size)]
    warmth = {name: rng.uniform(270, 320) for name in names}
    pairs = [(rng.choice(["out", *names[:number]]), name) for number, name in enumerate(names)]
    pairs += [rng.sample(names, 2) for _ in range(2 * size)]
    cracks = [(*pair, 10 ** rng.uniform(-4, 0), rng.uniform(0, 30)) for pair in pairs]
    links = {
        f"c{number}": {"kind": "opening", "from": a, "to": b, "leakage_area": f"{area} m^2", "elevation": f"{z} m"}
        for number, (a, b, area, z) in enumerate(cracks)
    }
    links |= {f"f{name}": fan("out", name, rng.uniform(0.001, 0.02)) for name in rng.sample(names, 4)}
    found = solved(links, {name: ROOM | {"temperature": f"{warmth[name]} K"} for name in names}) | {"out": 0.0}
    density = {name: RHO * 293.15 / each for name, each in warmth.items()} | {"out": RHO}
    for name in names:
        flows = [found[key] * ((link["to"] == name) - (link["from"] == name)) for key, link in links.items()]
        assert abs(sum(flows)) <= 1e-5 * sum(map(abs, flows)) + 1e-8
    for number, (a, b, area, z) in enumerate(cracks):
        drop = found[a] - found[b] - (density[a] - density[b]) * G * z
        flow = area * math.sqrt(2 * density[a if drop > 0 else b] * 4) * (abs(drop) / 4) ** 0.65
        assert found[f"c{number}"] == pytest.approx(math.copysign(flow, drop), rel=1e-4, abs=1e-5)


def test_the_example_types_no_flow_but_those_of_its_fans():
    wing = hazgraph.load(EXAMPLES / "ventilated-labs.toml")
    assert all(link.own_fan for link in wing.links.values() if link.flow)
    assert (hazgraph.assess(wing).verdict, hazgraph.assess(wing, case="protected").verdict) == ("fail", "pass")
