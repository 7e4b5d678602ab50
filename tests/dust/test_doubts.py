"""Each way in which a dust risk can be worse than its inputs say: the trap, its worse case, and what settles it."""

import tomllib

import pytest

import hazgraph
from dust_oracle import SOURCES, assess, both, document, link, origin, unit
from helpers import EXAMPLES

HALL = {"kind": "room", "dust": {"consequence": both("V")}}
CLEAN = {"kind": "room"}
MILD = {"primary": both("I")}
SIZED = {"area": "9 m^2", "reduced_pressure": "0.5 bar", "static_pressure": "0.1 bar", "length_to_diameter": 1}


def vented(volume="10 m^3", **vent):
    return origin(material="milk_powder", primary=both("IV"), venting=SIZED | vent) | {"volume": volume}


def raised(result):
    return {doubt.code.removeprefix("dust.") for each in result for doubt in each.doubts}


# The code, a facility that passes as typed, the frequency a year and the risk of the worst case, and an answer.
TRAPS = [
    (
        "screening",
        document({"a": origin("II", material="milk_powder", discharge_energy="50 mJ")}),
        (10**-0.5, "B"),
        {"nodes.a.dust.discharge_energy": "49 mJ"},
    ),
    (
        "screening",
        document({"a": origin("II", surface_temperature="200 degC")}),
        (10**-0.5, "B"),
        {"nodes.a.dust.surface_temperature": "80 degC"},
    ),
    (
        "screening",
        document({"a": unit(explosion="II", primary=both("III"), material="milk_powder", discharge_energy="1 J")}),
        (10**-0.5, "B"),
        {"nodes.a.dust.discharge_energy": "1 mJ"},
    ),
    (
        "ignition_left_out",
        document({"a": origin(ignition={"equipment": "II"})}),
        (10**-0.5, "B"),
        {f"nodes.a.dust.ignition.{source}": "I" for source in SOURCES},
    ),
    (
        "ignition_sum",
        document({"a": origin(ignition=dict.fromkeys(SOURCES, "0.003 / yr"))}),
        (0.015, "C"),
        {"nodes.a.dust.explosion": "0.009 / yr"},
    ),
    ("stated_class", document({"a": origin("IV", explosion="II")}), (10**-0.5, "B"), {"nodes.a.dust.atmosphere": "II"}),
    (
        "stated_class",
        document({"a": origin("IV", primary=both("III", "I"), primary_probability={"personnel": "II"})}),
        (10**-0.5, "B"),
        {"nodes.a.occupancy": 0.01},
    ),
    (
        "secondary_dropped",
        document({"a": origin("II", secondary=both("V"))}),
        (1e-3, "B"),
        {"nodes.a.dust.secondary": both("III")},
    ),
    (
        "secondary_too_mild",
        document({"a": origin("II", "hall", secondary=both("II")), "hall": HALL}),
        (1e-3, "B"),
        {"nodes.hall.dust.housekeeping": {}},
    ),
    (
        "vent_discharge",
        document({"a": origin(inside="hall", venting={}), "hall": HALL}),
        (10**-1.5, "A"),
        {"nodes.a.dust.venting.discharge": "outdoors"},
    ),
    (
        "vent_discharge",
        document({"a": origin(inside="hall", primary=both("IV"), venting={}), "hall": CLEAN}),
        (10**-1.5, "B"),
        {"nodes.a.dust.venting.flameless": True},
    ),
    (
        "vent_range",
        document({"a": vented(length_to_diameter=21)}),
        (10**-1.5, "B"),
        {"nodes.a.dust.venting.length_to_diameter": 20},
    ),
    (
        "flame_jet",
        document({"a": origin(**MILD), "b": unit(primary=both("IV"), venting={})}, link("a", "b", 0.5)),
        (10**-1.5 / 2, "B"),
        {"nodes.b.dust.venting.withstands_flame_jet": True},
    ),
    (
        "flame_jet",
        document({"a": origin(**MILD), "b": unit(primary=both("IV"), suppression={})}, link("a", "b", 0.5)),
        (10**-1.5 / 2, "B"),
        {"links.l0.dust.isolation": {}},
    ),
    (
        "flame_path",
        document({"a": origin("II"), "b": {"kind": "filter"}}, link("a", "b", 0.5)),
        (5e-4, "B"),
        {"nodes.b.dust": MILD},
    ),
    (
        "flame_path",
        document(
            {"a": origin("II"), "tee": {"kind": "junction"}, "b": {"kind": "unit"}}, link("a", "tee"), link("b", "tee")
        ),
        (1e-3, "B"),
        {"links.l0.dust.isolation": {}},
    ),
    ("flame_path", document({"a": origin("II"), "b": CLEAN}, link("a", "b")), (1e-3, "C"), {"nodes.b.occupancy": 0}),
    (
        "not_assessed",
        document({"a": origin("II"), "b": unit(primary=both("III"))}),
        (10**-0.5, "B"),
        {"nodes.b.dust.explosion": "I"},
    ),
    (
        "not_assessed",
        document(
            {"a": origin("II"), "b": unit(primary=both("III"), material="milk_powder", discharge_energy="1 J")},
            link("a", "b"),
        ),
        (10**-0.5, "B"),
        {"nodes.b.dust.discharge_energy": "1 mJ"},
    ),
    (
        "room_consequence",
        document(
            {
                "a": origin("II", "hall"),
                "b": unit("hall", explosion="I", primary=both("IV")),
                "hall": {"kind": "room", "dust": {"consequence": both("II")}},
            }
        ),
        (1e-3, "C"),
        {"nodes.hall.dust.housekeeping": {}},
    ),
]


@pytest.mark.parametrize(("code", "trap", "worse", "answer"), TRAPS, ids=[each[0] for each in TRAPS])
def test_a_trap_needs_review_until_it_is_answered(code, trap, worse, answer):
    result = assess(trap)
    assert (result.verdict, raised(result)) == ("review", {code})
    doubts = [doubt for each in result for doubt in each.doubts]
    worst = min((each for each in doubts if each.rating), key=lambda each: each.rating)
    assert (worst.values["frequency"].value, worst.rating) == pytest.approx(worse)
    assert assess(trap, inputs=answer).verdict == "pass"

    accepted = {"ok": {"code": worst.code, "at": worst.at, "reason": "Checked."}}
    assert assess(trap | {"accepted": accepted}).verdict == "pass"


@pytest.mark.parametrize(
    "node",
    [
        origin(ignition={"equipment": "II"}, suppression={}),
        origin("II", atmosphere="II", discharge_energy="1 J"),
        origin("II", secondary=both("III")),
        origin("II", inside="hall", venting={}),
        origin(inside="hall", venting={}) | {"occupancy": 0.1},
        origin(inside="hall", venting={}, suppression={}),
        vented("0.05 m^3"),
        vented(reduced_pressure="2.5 bar"),
        vented(static_pressure="0.05 bar"),
    ],
)
def test_a_doubt_that_changes_no_verdict_is_a_quiet_note(node):
    result = assess(document({"a": node, "hall": CLEAN}))
    assert (result.verdict, raised(result)) == ("pass", set())
    assert not any(each.warnings for each in result)


def test_a_vent_that_is_enough_only_beyond_the_formulas_range_is_doubted():
    # For Pmax 7, KSt 130 and 10 m³ the formula gives 0.168 Pred^−0.569: 0.0900 m² at 3 bar, and 0.1134 m² at 2.
    [doubt] = assess(document({"a": vented(area="0.1 m^2", reduced_pressure="3 bar")})).finding("dust.vent").doubts
    assert doubt.values["required_area"].value == pytest.approx(0.1134, rel=1e-3)


def test_a_duct_beyond_its_range_is_doubted():
    [doubt] = assess(document({"a": vented("200 m^3", area="4 m^2", duct_length="1 m")})).finding("dust.vent").doubts
    assert "V is 200 m³, above 100" in doubt.summary


def test_a_vent_into_another_room_harms_the_people_there_and_sets_off_its_dust():
    hall = {"kind": "room", "occupancy": 0.5, "dust": {"consequence": both("V"), "propagation": 0.2}}
    vent = {"discharge": "hall", "failure_probability": 0.1}
    result = assess(document({"a": origin("1 / yr", venting=vent) | {"occupancy": 0.01}, "hall": hall}))
    found = {(each.criterion, each.subject): next(iter(each.values.values())).value for each in result}
    assert found["dust.primary.personnel", "a"] == pytest.approx(0.9 * 0.5 + 0.1 * 0.01)
    assert [found["dust.secondary.personnel", "a"], found["dust.explosion", "hall"]] == pytest.approx([0.9 * 0.2] * 2)
    assert found["watch.fire", "hall"] == pytest.approx(0.9)
    assert result.verdict == "fail"


def test_suppression_must_fail_before_the_vent_sends_a_flame():
    node = origin(
        "1 / yr", "hall", primary=both("V"), venting={"discharge": "hall"}, suppression={"failure_probability": 0.02}
    )
    result = assess(document({"a": node, "hall": HALL}))
    for risk in ("primary.personnel", "secondary.equipment"):
        assert result.finding(f"dust.{risk}").values["frequency"].value == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("fire", "frequency"), [({"frequency": "0.05 / yr"}, 0.05), ({}, 10**-0.5), ({"frequency": "0.005 / yr"}, None)]
)
def test_a_fire_in_the_room_is_an_ignition_source(fire, frequency):
    hall = {"kind": "room", "embers": {"fire": True, **fire}}
    finding = hazgraph.assess(hazgraph.build(document({"a": origin("II", "hall"), "hall": hall}))).finding(
        "dust.primary.equipment"
    )
    assert [each.values["frequency"].value for each in finding.doubts] == pytest.approx(
        [frequency] if frequency else []
    )


def test_the_key_of_a_vent_that_a_measure_fits_is_on_the_measure():
    plant = tomllib.loads((EXAMPLES / "spray-dryer.toml").read_text("utf-8"))
    plant["nodes"] |= {"hall": HALL, "dryer": plant["nodes"]["dryer"] | {"inside": "hall"}}
    keys = {doubt.key for each in assess(plant, case="protected") for doubt in each.doubts}
    assert keys == {"measures.venting.discharge"}
    assert assess(plant, case="protected", inputs=dict.fromkeys(keys, "outdoors")).verdict == "pass"


RARE = {"primary_probability": both("I")}
HOT = {"material": "milk_powder", "surface_temperature": "500 degC"}


@pytest.mark.parametrize(
    ("nodes", "links", "code"),
    [
        ({"a": origin("I", **HOT, **RARE)}, {}, "screening"),
        ({"a": origin(ignition={"equipment": "I"}, **RARE)}, {}, "ignition_left_out"),
        (
            {"a": origin("I", "hall", **RARE), "hall": {"kind": "room", "embers": {"fire": True}}},
            {},
            "outside_fire",
        ),
        ({"a": origin("I"), "b": unit(**HOT, **MILD) | {"inside": "hall"}, "hall": HALL}, {}, "not_assessed"),
        (
            {
                "a": origin(ignition=dict.fromkeys(SOURCES, "9e-5 / yr"), primary=both("II"), secondary=both("II")),
                "b": unit(primary=both("IV")),
            },
            {"ab": {"kind": "duct", "from": "a", "to": "b"}},
            "secondary_too_mild",
        ),
        *(
            (
                {"a": origin(venting={}), "hall": {"kind": "room", "dust": HALL["dust"] | {"housekeeping": swept}}},
                {"ah": {"kind": "duct", "from": "a", "to": "hall"}},
                "flame_path",
            )
            for swept in ({}, {"failure_probability": 1e-6})
        ),
    ],
)
def test_a_further_input_does_not_hide_a_doubt(nodes, links, code):
    result = hazgraph.assess(hazgraph.build(document(nodes) | {"links": links}))
    assert (result.verdict, raised(result)) == ("review", {code})
