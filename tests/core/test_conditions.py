"""A verdict that rests on a safeguard says so."""

import json
import pickle

import pytest

import hazgraph
from described import room, unit
from helpers import EXAMPLES, LAB6

FAN = {"mode": "exhaust", "flow": "1 m^3/s", "unavailability": 1e-3}
LEAK = {"gas": "nitrogen", "flow": "100 g/s", "rate": "1e-6 / h"}


def conditions(nodes, **more):
    result = hazgraph.assess(hazgraph.build({"nodes": nodes, **more}))
    return {each.label: each for each in result.conditions}


def test_lab6_rests_on_its_fan_and_its_orifice_and_lists_its_procedures(run, tmp_path):
    result = hazgraph.assess(LAB6)
    assert [(each.name, each.findings[0].verdict) for each in result.conditions if each.findings] == [
        ("fan air_handler", "review"),  # 2.7e-6 an hour, the note's F with no fan
        ("restrictor inlet", "fail"),
        ("ventilation", "fail"),
    ]
    assert sum(each.kind == "procedure" for each in result.conditions) == 3
    assert "Post a sign" in run("assess", LAB6).stdout
    assert "fan air_handler at clean_room" in run("explain", LAB6, "odh.class").stdout
    run("report", LAB6, "--output", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "Conditions of use" in page
    assert "No finding calls for a change" not in page


def test_conditions_survive_saving_and_pickling(tmp_path):
    result = hazgraph.assess(LAB6)
    hazgraph.export(result, tmp_path / "result.json")
    assert list(hazgraph.load_result(tmp_path / "result.json").conditions) == result.conditions
    assert pickle.loads(pickle.dumps(result)).conditions == result.conditions
    saved = json.loads((tmp_path / "result.json").read_text("utf-8"))
    assert saved["findings"][0]["rests_on"] == [
        f"{each} at clean_room" for each in ("fan air_handler", "restrictor inlet", "ventilation")
    ]


def test_a_safeguard_that_no_verdict_needs_is_not_listed():
    rare = {**LEAK, "rate": "1e-9 / h"}
    assert conditions({"lab": room(odh={"fans": {"a": FAN}, "leaks": {"line": rare}})}) == {}


def test_two_fans_that_stand_in_for_each_other_are_both_listed():
    found = conditions(
        {"lab": room(odh={"fans": {"a": {**FAN, "flow": "2 m^3/s"}, "b": FAN}, "leaks": {"line": LEAK}})}
    )
    assert [found[f"fan {name} at lab"].together for name in "ab"] == [True, True]


def test_natural_ventilation_and_typed_flows_are_safeguards_too(run):
    vent = {"kind": "opening", "from": "lab", "to": "out", "flow": "20 L/s"}
    nodes = {"lab": room(odh={"leaks": {"line": {**LEAK, "flow": "2 g/s"}}}), "out": {"kind": "outdoors"}}
    [found] = conditions(nodes, links={"vent": vent}).values()
    assert found.text == "Keep it clear, with an air change rate of at least 1 /h and 0.02 m³/s in vent."
    assert all("Post a sign" in run(command, LAB6).stdout for command in ("explain", "summary"))


def test_a_large_site_names_the_fan_of_each_room_that_needs_one():
    nodes = {
        f"lab{n}": room(
            changes=0, odh={"fans": {"a": FAN}, "leaks": {"line": {**LEAK, "rate": f"1e-{6 + n % 2 * 3} / h"}}}
        )
        for n in range(102)
    }
    assert set(conditions(nodes)) == {f"fan a at lab{n}" for n in range(0, 102, 2)}


def test_a_unit_s_restrictor_and_a_procedure_at_a_place():
    leak = {"hole": "10 mm", "restrictor": "0.3 mm", "frequency": "1e-5 / h"}
    nodes = {"room": room(procedures=["Wear a monitor."]), "line": unit("nitrogen", leak, pressure="20 bar")}
    assert set(conditions(nodes)) == {"restrictor of leak at line", "procedure at room", "ventilation at room"}


@pytest.mark.parametrize(("example", "case"), [("spray-dryer", "protected"), ("ember-building", "fine")])
def test_each_listed_measure_is_one_without_which_a_verdict_is_worse(example, case):
    facility = hazgraph.load(EXAMPLES / f"{example}.toml")
    result = hazgraph.assess(facility, case=case)
    order = ["info", "pass", "review", "fail"]
    needed = set()
    for name in result.measures:
        without = hazgraph.assess(facility, measures=set(result.measures) - {name})
        typed = {each.key: order.index(each.verdict) for each in result}
        if any(order.index(each.verdict) > max(1, typed.get(each.key, 1)) for each in without):
            needed.add(name)
    assert needed
    assert {each.name for each in result.conditions if not each.together} == needed


def test_what_is_fitted_in_each_method_is_listed():
    classes = {"personnel": "IV", "equipment": "III"}
    cloud = {"gas": "silane", "pressure": "100 bar", "orifice": "20 mm", "restrictor": "0.3 mm"}
    vessel = {"heat_of_combustion": "46 MJ/kg", "max_category": "III"}
    duct = {"flow": "1 m^3/s", "length": "40 m", "diameter": "0.4 m"}
    nodes = {
        "mill": {"kind": "unit", "dust": {"explosion": "III", "primary": classes, "suppression": {}}},
        "tube": {"kind": "unit", "position": ["0 m", "0 m"], "blast": cloud},
        "office": {"kind": "building", "position": ["30 m", "0 m"]},
        "main": {"kind": "junction"},
        "drum": {"kind": "unit", "unit_energy": vessel},
        "shop": {"kind": "room", "embers": {"fire": True}},
        "hepa": {"kind": "filter"},
    }
    feed = {"phase": "gas", "mass_flow": "5 kg/s", "shutoff_time": "12 s", "backflow": False}
    screens = [{"opening": "1 mm", "distance": "0 m"}]
    links = {
        "feed": {"kind": "pipe", "from": "main", "to": "drum", "unit_energy": feed},
        "duct": {"kind": "duct", "from": "shop", "to": "hepa", **duct, "embers": {"screens": screens}},
    }
    expected = {"suppression at mill", "restrictor at tube", "shut-off at feed", "screen at duct"}
    assert set(conditions(nodes, links=links)) == expected
