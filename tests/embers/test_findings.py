import math
from types import SimpleNamespace

import matplotlib.figure
import numpy as np
import pytest

import hazgraph
from embers_oracle import PLUGINS, US, Oracle, assess, document, duct, room, settling
from hazgraph.plugin import YEAR, Batch, Escalation, Event, Fire, Initiator, Plugin, Table, Units, hookimpl
from hazgraph_embers import hooks
from hazgraph_embers.factors import ember_speeds
from hazgraph_embers.inputs import Settings

BUILDING = hazgraph.load(hazgraph.example("ember-building"), plugins=PLUGINS)
NODES = {"lab": room(fire=True), "tee": {"kind": "junction"}, "hepa": {"kind": "filter"}}
FINE = {"mesh": 16, "wire_diameter": "0.025 in"}
FINE_BURN_TIME = 2.08 * 0.9525**2


def value(finding, name="leak_path_factor"):
    return finding.values[name].value


@pytest.mark.parametrize("check", list(hooks.verification()), ids=lambda check: check.name)
def test_verification_table(check):
    assert check.compute() == pytest.approx(check.expected, rel=check.tolerance, abs=0)


@pytest.mark.parametrize(
    ("case", "verdict"), [("base", "fail"), ("coarse", "fail"), ("late", "fail"), ("fine", "pass"), ("branch", "pass")]
)
def test_verdicts_of_the_example(case, verdict):
    assessment = hazgraph.assess(BUILDING, case=case)
    assert {each.origin: each.verdict for each in assessment} == {"glovebox_room": verdict, "store": "pass"}
    assert all((value(each) == 0) == (case == "fine") for each in assessment)


def test_a_finding_names_the_fastest_open_route_and_what_each_segment_removes():
    finding = hazgraph.assess(BUILDING).finding(origin="glovebox_room")
    table = next(line for line in finding.working if isinstance(line, Table))
    removes = {row[0]: row[list(table.columns).index("removes")] for row in table.rows}
    assert removes == pytest.approx({"glovebox_room": 1 - 0.010956 * 1.5, "room_extract": 0, "header": 0}, rel=1e-5)
    assert finding.route == ("room_extract", "header")
    branch = hazgraph.assess(BUILDING, case="branch").finding(origin="glovebox_room")
    assert branch.route == ("door", "corridor_extract", "header")


@pytest.mark.parametrize(("shift", "verdict"), [(-1e-6, "pass"), (0, "fail"), (1e-6, "fail")])
def test_the_stated_place_of_a_screen_is_where_the_verdict_turns(shift, verdict):
    distance = value(hazgraph.assess(BUILDING).finding(origin="glovebox_room"), "screen_distance")
    assert distance == pytest.approx(30 - 8 * FINE_BURN_TIME)
    inputs = {
        "measures.late_header_screen.distance": f"{(distance + shift) / 0.3048!r} ft",
        "embers.gas_temperature": "20 degC",
    }
    assert hazgraph.assess(BUILDING, case="late", inputs=inputs).verdict == verdict


def test_the_place_of_a_screen_allows_for_a_faster_way_on_that_another_screen_stops():
    links = {
        "first": duct("lab", "tee", 2.0, 40.0),
        "quick": duct("tee", "hepa", 1.0, 4.0, screens=[{"opening": 0.0001, "distance": 0.0}]),
        "slow": duct("tee", "hepa", 1.0, 5.0),
    }
    finding = assess(NODES, links).finding()
    assert finding.route == ("first", "slow")
    assert value(finding, "screen_setback") == pytest.approx(5 + 8 * (FINE_BURN_TIME - 1))


def test_a_route_too_short_for_the_screen_gives_the_opening_that_would_do():
    finding = hazgraph.assess(BUILDING, case="coarse").finding(origin="glovebox_room")
    assert "screen_setback" not in finding.values
    assert value(finding, "largest_opening") == pytest.approx(math.sqrt(5.67 / 2.08) / 1000)


def test_a_screen_is_judged_for_each_filter():
    links = {
        "trunk": duct("lab", "tee", 2.0, screens=[FINE]),
        "near": duct("tee", "hepa", length=2.0),
        "far": duct("tee", "hepa2", length=20.0),
    }
    assessment = assess(NODES | {"hepa2": {"kind": "filter"}}, links)
    assert {each.subject: each.verdict for each in assessment} == {"hepa": "fail", "hepa2": "pass"}


def test_measures_equal_fitted_equipment_and_the_best_in_a_duct_counts():
    measures = {
        "coarse": {"type": "embers.screen", "at": "duct", "opening": 0.005, "distance": 0.0},
        "mat": {"type": "embers.arrestor", "at": "duct", "fibre_diameter": "20 um", "packing": 0.05, "distance": 8.0},
    }
    facility = hazgraph.build(document(NODES, {"duct": duct("lab", "hepa")}, measures=measures), plugins=PLUGINS)
    assert hazgraph.assess(facility, measures=["coarse"]).verdict == "fail"
    finding = hazgraph.assess(facility, measures=["coarse", "mat"]).finding()
    assert (finding.verdict, value(finding, "screen_opening")) == ("pass", pytest.approx(20e-6 * (5 * math.pi - 1)))
    fitted = {"arrestors": [{"largest_size": "0.29416 mm", "distance": 8.0}]}
    same = assess(NODES, {"duct": duct("lab", "hepa", embers=fitted)}).finding()
    assert value(same, "screen_burn_time") == pytest.approx(value(finding, "screen_burn_time"), rel=1e-4)
    assert same.verdict == "pass"


def test_low_reynolds_settling_matches_root_finding():
    sizes = np.geomspace(1e-6, 0.1, 30)
    slow = ember_speeds(sizes, Settings(density=200.0))[:, 3]
    assert slow == pytest.approx([settling(size, low_reynolds=True) for size in sizes], rel=1e-11, abs=0)


def test_a_pass_that_fails_with_the_drag_of_small_embers_is_for_review():
    links = {"slot": duct("lab", "hepa", 0.005, 0.2, width=1.0, height=0.01)}
    expected = Oracle(NODES, links).values("lab", "hepa")
    assert expected["leak_path_factor"] < 1e-12 < expected["low_reynolds_leak_path_factor"]
    embers = {"density": "200 kg/m^3", "material": "wood", "limit": 1e-12}
    finding = assess(NODES, links, embers=embers).finding()
    assert finding.verdict == "review"
    assert any("Re below 100" in warning for warning in finding.warnings)


@pytest.mark.parametrize(("share", "verdict"), [(1e-6, "pass"), (1.000001e-6, "fail")])
def test_the_limit_itself_passes(share, verdict):
    nodes = NODES | {"lab": room(None, fire=True), "yard": {"kind": "outdoors"}}
    links = {"leak": duct("lab", "hepa", share, side=1e-4), "vent": duct("lab", "yard", 1 - share)}
    assert assess(nodes, links).verdict == assess(nodes, links, US).verdict == verdict


@pytest.mark.parametrize(("flow", "verdict"), [(1.0, "fail"), (1e-9, "review")])
def test_a_route_that_takes_no_time_never_passes(flow, verdict):
    links = {"door": {"kind": "opening", "from": "lab", "to": "hepa", "flow": flow}, "vent": duct("lab", "tee")}
    finding = assess(NODES, links).finding()
    assert (finding.verdict, value(finding)) == (verdict, pytest.approx(flow / (1 + flow)))


@pytest.mark.parametrize("missing", ["length", "width", "height"])
def test_a_duct_with_missing_geometry_earns_nothing_and_says_so(missing):
    first = {"first": duct("lab", "tee")}
    finding = assess(NODES, first | {"second": duct("tee", "hepa", side=2.0) | {missing: None}}).finding()
    door = assess(NODES, first | {"second": {"kind": "opening", "from": "tee", "to": "hepa", "flow": 1.0}}).finding()
    assert value(finding) == value(door)
    assert any(f"`{missing}`" in warning for warning in finding.warnings)


def test_the_mixing_factor_divides_a_room():
    links = {"duct": duct("lab", "hepa")}
    halved = assess(NODES | {"lab": room(fire=True, mixing_factor=2)}, links).finding()
    assert value(halved) == pytest.approx(value(assess(NODES, links).finding()) / 2)


@pytest.mark.parametrize(("factor", "warned"), [(0.5, False), (1, False), (1e6, True)])
def test_credit_from_a_mixing_factor_comes_with_a_warning(factor, warned):
    finding = assess(NODES | {"lab": room(fire=True, mixing_factor=factor)}, {"duct": duct("lab", "hepa")}).finding()
    assert any("`mixing_factor`" in warning for warning in finding.warnings) == warned


def test_a_room_with_a_path_length_of_zero_takes_no_time():
    lab = room(fire=True, path_length="0 m", flow_area="6 m^2")
    finding = assess(NODES | {"lab": lab}, {"duct": duct("lab", "hepa", 1.0, 10.0, side=0.5)}).finding()
    assert value(finding, "transit_time") == pytest.approx(10 * 0.5**2)
    assert not any("`path_length`" in note for note in (*finding.assumptions, *finding.warnings))


def test_unbalanced_air_is_a_warning_only_where_embers_pass():
    nodes = NODES | {"hall": room(), "store": room(fire=True)}
    links = {"a": duct("lab", "hall"), "b": duct("hall", "hepa", 2.0), "c": duct("store", "hepa")}
    assessment = assess(nodes, links)
    assert "hall do not balance" in assessment.finding(origin="lab").warnings[0]
    assert not any("balance" in warning for warning in assessment.finding(origin="store").warnings)


def test_a_duct_with_no_stated_flow_cannot_hide_a_route():
    safe = {"slow": duct("lab", "hepa", 0.1, 30.0)}
    assert assess(NODES, safe | {"idle": duct("lab", "hepa", 0.0)}).verdict == "pass"
    assert assess(NODES, safe | {"drain": duct("lab", "hepa", None, kind="pipe")}).verdict == "pass"
    for links in (safe, {}):
        finding = assess(NODES, links | {"bypass": duct("lab", "hepa", None)}).finding("embers.leak_path")
        assert (finding.verdict, finding.warnings) == (
            "review",
            ("bypass has no `flow`, and is taken to carry no air.",),
        )


def test_a_fire_with_no_filter_downstream_is_reported():
    finding = assess(NODES, {"reversed": duct("hepa", "lab")}).finding()
    assert (finding.key, finding.verdict) == (("embers.no_filter", "lab", None), "review")


def lit_by_a_spark(facility, at="lab"):
    """Assess with a plugin whose spark, twice a year, starts a fire half of the time."""
    spark = SimpleNamespace(
        declare=hookimpl(lambda: Plugin(name="spark", follows=(Event,), raises=(Event,))),
        hazard_source=hookimpl(lambda: [Initiator(Event(at=at), 2 / YEAR)]),
        consequence_model=hookimpl(
            lambda events: [Escalation(e, Fire(at=at), 0.5) for e in events if type(e) is Event]
        ),
    )
    return hazgraph.assess(hazgraph.build(facility, plugins=hazgraph.load_plugins(hooks, spark, installed=False)))


def test_another_plugins_fire_needs_no_ember_inputs():
    assert lit_by_a_spark({"format": 1, "nodes": {"lab": {"kind": "room"}}}).finding().verdict == "info"
    finding = lit_by_a_spark(document(NODES | {"lab": room()}, {"duct": duct("lab", "hepa")}, embers=None)).finding()
    assert value(finding, "critical_size") == pytest.approx(math.sqrt(2.5 / 2.3) / 1000)
    assert value(finding, "fire_frequency") == pytest.approx(1)
    assert all(any(words in text for text in finding.assumptions) for words in ("2.3 s/mm²", "50 kg/m³"))


def test_another_plugins_fire_beside_a_filter_is_for_review_until_its_air_is_traced():
    nodes = NODES | {"lab": room(), "yard": {"kind": "outdoors"}}
    assert lit_by_a_spark(document(nodes, {})).verdict == "review"
    assert lit_by_a_spark(document(nodes, {"vent": duct("lab", "yard")})).verdict == "info"


def test_fires_in_a_room_and_in_its_equipment_make_one_finding():
    nodes = NODES | {"lab": room(fire=True, frequency="0.25 / yr"), "oven": {"kind": "unit", "inside": "lab"}}
    finding = lit_by_a_spark(document(nodes, {"duct": duct("lab", "hepa")}), at="oven").finding()
    assert (finding.origin, value(finding, "fire_frequency")) == ("lab", pytest.approx(1.25))


def test_an_extract_with_no_stated_flow_cannot_hide_a_fire_in_equipment():
    nodes = NODES | {"lab": room(), "oven": {"kind": "unit", "inside": "lab"}, "yard": {"kind": "outdoors"}}
    links = {"vent": duct("lab", "yard"), "extract": duct("oven", "hepa", None)}
    finding = lit_by_a_spark(document(nodes, links), at="oven").finding("embers.leak_path")
    assert (finding.subject, finding.origin, finding.verdict) == ("hepa", "oven", "review")


def test_figures_follow_the_route_worst_first():
    effects = Batch(hooks.consequence_model(BUILDING, Batch([Fire(at="store"), Fire(at="glovebox_room")])))
    worst, _ = hooks.figures(BUILDING, effects, hazgraph.assess(BUILDING).findings[::-1], Units("us"))
    axes = matplotlib.figure.Figure().subplots()
    worst.draw(axes)
    assert [label.get_text() for label in axes.get_xticklabels()] == ["fire", "glovebox room", "room extract", "header"]
    assert axes.lines[0].get_ydata() == pytest.approx([1, 0.016434, 0.010956, 0.010956], rel=1e-3)
    assert "0.1675 in" in worst.caption


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"measures.branch_screen.distance": "13 m"}, "branch_screen.distance: is beyond the end"),
        ({"measures.branch_screen.wire_diameter": "0.0625 in"}, "leaves no opening"),
        ({"measures.branch_screen.opening": "1 mm"}, "give either"),
        ({"measures.branch_screen.at": "door", "measures.branch_screen.distance": "1 m"}, "is an opening"),
        ({"links.header.embers.screens": [{"mesh": 8}]}, "screens.0: give either"),
        ({"links.header.embers.screens": [{**FINE, "distance": "31 m"}]}, "screens.0.distance: is beyond the end"),
        ({"links.header.embers.arrestors": [{"packing": 0.1}]}, "give either"),
        ({"embers.material": "wood"}, "not both"),
        ({"embers.burn_constant": "2.08 s/m^2"}, "embers.burn_constant"),
        ({"embers.aspect_ratio": 10}, "embers.aspect_ratio"),
        ({"nodes.corridor.embers.frequency": "1 / yr"}, "needs `fire = true`"),
        ({"links.header.flow": "1e-300 m^3/s"}, "links.header"),
    ],
)
def test_bad_input_is_refused(inputs, message):
    with pytest.raises(hazgraph.InputError, match=message):
        hazgraph.assess(BUILDING, case="branch", inputs=inputs)


def test_a_screen_in_a_pipe_that_carries_no_air_is_refused():
    with pytest.raises(hazgraph.InputError, match="no `flow`"):
        assess(NODES, {"drain": duct("lab", "hepa", None, kind="pipe", screens=[FINE])})
