"""Facilities that are written the natural way, and that must not pass; and their harmless twins."""

import math

import pytest

import hazgraph
from described import assess, at, codes, room, unit, value

OFTEN = {"frequency": "1e-2 / yr"}
YARD = {"kind": "outdoors", "people": 5}
HALL = {"kind": "building", "length": "40 m", "width": "20 m", "height": "10 m", "heading": "90 deg"}


def risk(result, place):
    return value(result, "location_risk", "risk.individual", place)


def hydrogen(x=0, **leak):
    return unit("H2", {"hole": "8 mm"} | OFTEN | leak, None, at(x), pressure="350 bar")


def test_a_room_full_of_hydrogen_explodes_for_its_neighbours():
    nodes = {"room": room(400, 1, **at(0)), "u": unit("H2", {"flow": "5 g/s"} | OFTEN, mass="20 kg")}
    near, far = (assess(**nodes, office={"kind": "building", "people": 10, **at(x)}) for x in (12, 400))
    # 9.9 kg at the best mixture give 1.2 GJ, and far more than 30 kPa at 12 m.
    assert [risk(near, "office"), risk(far, "office")] == pytest.approx([1e-2, 0], abs=1e-8)
    assert ["blast.gathers" in codes(each.select("blast.damage", "office")) for each in (near, far)] == [True, False]


@pytest.mark.parametrize(("x", "doubts"), [(15, {"leaks.indoors"}), (25, set())])
def test_a_unit_within_the_walls_may_be_inside(x, doubts):
    dewar = unit("LN2", {"rupture": True} | OFTEN, None, at(x), liquid="900 L")
    result = assess(hall=HALL | at(0) | {"height": "3 m", "people": 5}, u=dewar)
    assert (codes(result), result.verdict) == (doubts, "review" if doubts else "pass")


def test_a_room_with_no_position_has_the_walls_of_its_building():
    whole = assess(u=hydrogen(), hall=HALL | at(30) | {"people": 60})
    part = assess(u=hydrogen(), hall=HALL | at(30), lab=room(7000, inside="hall", people=60))
    assert risk(part, "lab") == pytest.approx(risk(whole, "hall"))
    assert risk(part, "lab") > 1e-3


def test_a_puff_in_one_room_harms_nobody_in_the_next():
    rooms = {name: room(100, 6, inside="hall", people=2) for name in ("room", "office")}
    result = assess(
        hall=HALL | at(0),
        **rooms,
        u=unit("H2", {"hole": "0.2 mm"} | OFTEN, None, {"inside": "room", "volume": "1 L"}, pressure="2 bar"),
    )
    assert risk(result, "office") == 0
    assert {each.verdict for each in result if each.subject == "office"} == {"pass"}
    assert "risk.unjudged" not in codes(result)


def test_people_in_the_cloud_of_a_blast_table_die():
    jet = {"gas": "hydrogen", "pressure": "350 bar", "orifice": "8 mm", "direction": [1, 0]} | OFTEN
    assert risk(assess(u={"kind": "unit", **at(0), "blast": jet}, yard=YARD | at(25)), "yard") == pytest.approx(1e-2)


def test_a_jet_that_points_down_is_obstructed():
    down, struck = (
        assess(u=hydrogen(**each), yard=YARD | at(10)) for each in ({"direction": [0, 0, -1]}, {"obstructed": True})
    )
    assert risk(down, "yard") == risk(struck, "yard") > 1e-3


@pytest.mark.parametrize(("x", "verdict"), [(3, "review"), (200, "pass")])
def test_a_large_inert_cloud_outdoors_is_not_judged(x, verdict):
    assert (
        assess(u=unit("LN2", {"rupture": True} | OFTEN, None, at(0), liquid="50 m^3"), yard=YARD | at(x)).verdict
        == verdict
    )


def test_a_wall_saves_nobody_in_the_flame():
    flame = hydrogen(direction=[1, 0], ignition={"immediate": 1})
    assert risk(assess(u=flame, yard=YARD | at(5) | {"fire": {"shielding": 1}}), "yard") == pytest.approx(1e-2)


def test_a_burst_indoors_kills_on_its_share_of_the_floor():
    vessel = unit("N2", {"rupture": True} | OFTEN, "hall", {"volume": "300 L"}, pressure="200 bar")
    # E = 14.9 MJ gives L = 5.28 m, and a detonation's 30 kPa is at R = 1.226.
    found = risk(
        assess(hall=HALL | {"people": 20, "air_changes": "1 / h", "odh": {"layered": False}}, u=vessel), "hall"
    )
    assert found == pytest.approx(1e-2 * math.pi * (1.226 * 5.28) ** 2 / 800, rel=0.03)


def test_a_small_cloud_takes_its_share_of_a_large_yard():
    yard = YARD | at(0) | {"length": "100 m", "width": "100 m"}
    assert (
        0
        < risk(assess(u=unit("H2", {"hole": "0.2 mm"} | OFTEN, None, at(0), pressure="2 bar"), yard=yard), "yard")
        < 1e-6
    )


def test_a_room_of_a_public_building_is_public():
    result = assess(
        u=hydrogen(frequency="1e-3 / yr"),
        hall=HALL | at(30) | {"risk": {"public": True}},
        lab=room(inside="hall", people=3),
    )
    assert 1e-4 < risk(result, "lab") < 1e-3
    assert result.finding("risk.individual").verdict == "fail"


def test_no_study_counts_lives_while_a_frequency_is_missing():
    move = {"move": {"type": "relocate", "at": "yard", "position": ["500 m", "0 m"], "cost": 1}}
    nodes = {"u": unit("H2", {"hole": "8 mm"}, None, at(0), pressure="350 bar"), "yard": YARD | at(10)}
    facility = hazgraph.build({"nodes": nodes, "measures": move})
    assert not hazgraph.compare(facility).savings
    with pytest.raises(hazgraph.InputError, match="no frequency"):
        hazgraph.optimize(facility, budget=5)
