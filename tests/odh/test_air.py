"""Gas on solved air, in rooms inside rooms and in layers; and the doubts about typed flows and volumes."""

from pathlib import Path

import pytest

import hazgraph
from described import assess, codes, room, unit, value

TRAPS = Path(__file__).parents[1] / "core" / "traps" / "room.toml"
OUT = {"kind": "outdoors"}


@pytest.fixture(scope="module")
def traps():
    return hazgraph.assess(TRAPS)


@pytest.mark.parametrize(
    ("subject", "code"),
    [
        ("fill_station", "odh.liquid_volume"),
        ("cylinder_store", "odh.compressed_volume"),
        ("ducted_lab", "odh.flow_stops"),
        ("hvac_lab", "odh.hidden_fan"),
        ("boil_off_store", "odh.never_stops"),
        ("pit", "odh.layer"),
        *((subject, None) for subject in ("cold_room", "purged_lab", "magnet_room", "office", "cabin")),
    ],
)
def test_no_trap_passes(traps, subject, code):
    found = [each for each in traps if each.subject == subject]
    assert {each.verdict for each in found} & {"review", "fail"}
    assert code is None or code in codes(found)


@pytest.mark.parametrize("subject", ["gas_bench_control", "ducted_control", "cold_room_control"])
def test_each_control_passes(traps, subject):
    assert {each.verdict for each in traps if each.subject == subject} <= {"pass", "info"}


@pytest.mark.parametrize(
    ("key", "answer", "subject", "verdict"),
    [
        ("links.lab_extract.fan", False, "ducted_lab", "pass"),
        ("links.lab_extract.fan", "extract", "ducted_lab", "review"),
        ("nodes.hvac_lab.odh.passive", True, "hvac_lab", "pass"),
        ("nodes.bay.odh.layered", False, "pit", "pass"),
        ("nodes.boil_off_store.odh.leaks.boil_off.continuous", False, "boil_off_store", "pass"),
    ],
)
def test_the_key_settles_the_doubt(key, answer, subject, verdict):
    found = hazgraph.assess(TRAPS, inputs={key: answer}).finding("odh.class", subject)
    assert (found.verdict, found.doubts) == (verdict, ())


def line(flow, substance="nitrogen", frequency="1e-5 / h", **contents):
    return unit(substance, {"flow": flow, "frequency": frequency}, **contents)


def test_a_cabin_ends_with_the_air_of_its_hall():
    result = assess(room=room(360, 1), cabin=room(20, 2, inside="room"), line=line("0.1 m^3/s"))
    assert [value(result, "min_oxygen", "odh.class", at) for at in ("room", "cabin")] == pytest.approx([0.105] * 2)


def test_a_cabin_with_its_own_supply_stays_fresh():
    links = {"supply": {"kind": "duct", "from": "out", "to": "cabin", "flow": "0.1 m^3/s", "fan": False}}
    result = assess({"links": links}, out=OUT, cabin=room(20, 2, inside="room"), line=line("0.1 m^3/s"))
    assert value(result, "min_oxygen", "odh.class", "cabin") == pytest.approx(0.21)


def test_an_air_handler_carries_gas_to_the_other_rooms():
    handler = {"kind": "junction", "air_handler": {"outdoor_fraction": 0.2, "unavailability": 0}}
    ends = [("ahu", "room"), ("ahu", "office"), ("room", "ahu"), ("office", "ahu")]
    links = {a + b: {"kind": "duct", "from": a, "to": b, "flow": "1 m^3/s"} for a, b in ends}
    result = assess({"links": links}, ahu=handler, room=room(100, 0), office=room(100, 0), line=line("0.1 m^3/s"))
    # The supply holds s = 0.4 (x + s), and the room x = (0.1 + s)/1.1.
    assert value(result, "min_oxygen", "odh.class", "office") == pytest.approx(0.21 * (1 - 0.1 / 0.65), rel=1e-3)


def test_the_weight_of_argon_drives_it_through_a_doorway():
    door = {"kind": "opening", "from": "room", "to": "out", "width": "0.9 m", "height": "2.1 m", "state": "open"}
    result = assess({"links": {"door": door}}, out=OUT, room=room(100, 0), line=line("5 L/s", "argon"))
    share = (0.005 / (0.6 / 3 * 0.9 * (9.8055 * 0.379 * 2.1**3) ** 0.5)) ** (2 / 3)  # x = R/Q, and Q grows as √x
    assert 1 - value(result, "min_oxygen", "odh.class") / 0.21 == pytest.approx(share, rel=0.02)


@pytest.mark.parametrize("substance", ["helium", "argon", "nitrogen", "LN2"])
@pytest.mark.parametrize("flow", ["0.1 g/s", "3 g/s"])
def test_a_layer_only_ever_lowers_the_oxygen(substance, flow):
    mixed, layered = (
        value(assess(room=room(odh={"layered": each}), line=line(flow, substance)), "min_oxygen", "odh.class")
        for each in (False, True)
    )
    assert layered <= mixed
    if flow == "3 g/s":
        assert (layered < mixed) == (substance != "nitrogen")


@pytest.mark.parametrize("stirred_by", ["nothing", "a jet", "a fan"])
def test_a_jet_or_a_fan_leaves_no_layer(stirred_by):
    leak = {"hole": "0.3 mm"} if stirred_by == "a jet" else {"flow": "0.1 g/s"}
    fans = {"f": {"mode": "supply", "flow": "2 m^3/s", "unavailability": 0}} if stirred_by == "a fan" else {}
    source = unit("helium", leak | {"frequency": "1e-5 / h"}, pressure="50 bar")
    mixed, layered = (
        value(assess(room=room(odh={"layered": each, "fans": fans}), line=source), "min_oxygen", "odh.class")
        for each in (False, True)
    )
    assert (layered < mixed) == (stirred_by == "nothing")


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (line("200 L/min", pressure="20 bar"), "leaks.compressed_flow"),
        (line("200 slpm", pressure="20 bar"), None),
        (line("30 g/s", frequency="0 / yr"), "leaks.never_stops"),
    ],
)
def test_the_doubts_about_a_unit_s_flow(source, code):
    assert codes(assess(line=source)) == ({code} if code else set())


def test_a_plain_volume_as_the_gas_of_a_dewar_may_be_liquid():
    result = assess(room=room(60), dewar=unit("LN2", {"rupture": True, "frequency": "1e-4 / h"}, gas="160 L"))
    assert (result.verdict, codes(result)) == ("review", {"leaks.liquid_volume"})


def test_an_office_is_judged_with_its_door_open_and_the_outer_door_shut():
    door = {"kind": "opening", "from": "room", "height": "2.1 m", "leakage_area": "20 cm^2"}
    links = {"inner": door | {"to": "office", "width": "0.9 m"}, "outer": door | {"to": "out", "width": "3 m"}}
    nodes = {"out": OUT, "room": room(60), "office": room(27), "line": line("10 g/s", "LN2", "1 / yr", liquid="30 L")}
    result = assess({"links": links, "odh": {"min_oxygen": "19.5 %"}}, **nodes)
    assert "air.outer_door" in codes(each for each in result if each.subject == "office")


def test_a_cabin_that_states_no_air_changes_may_breathe_its_hall():
    supply = {"kind": "duct", "from": "out", "to": "cabin", "flow": "20 L/s", "fan": {}}
    cabin = {"kind": "room", "inside": "room", "volume": "20 m^3"}
    tables = {"links": {"supply": supply}, "odh": {"min_oxygen": "19.5 %"}}
    result = assess(tables, out=OUT, room=room(500, 0.5), cabin=cabin, line=line("200 g/s"))
    assert "odh.inner_air" in codes(each for each in result if each.subject == "cabin")
