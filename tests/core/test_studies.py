"""`compare`, `solve` and `sweep`."""

import csv
import io
import json

import pytest

import hazgraph
from helpers import EXAMPLES, LAB6, problems_of, toy_site, value_of

ORIFICE = "odh.restrictors.inlet.diameter"


def test_the_spray_dryer_reads_like_the_papers_three_tables(run):
    comparison = hazgraph.compare(EXAMPLES / "spray-dryer.toml")
    assert list(comparison.assessments) == ["base", "detection", "protected"]
    ratings = {row.key[0]: [each.rating for each in row.findings] for row in comparison.rows if row.key[1] == "dryer"}
    assert ratings == {
        "dust.explosion": ["III", "II", "II"],
        "dust.primary.personnel": ["C", "C", "E"],
        "dust.primary.equipment": ["C", "D", "E"],
        "dust.secondary.personnel": ["B", "C", "E"],
        "dust.secondary.equipment": ["C", "D", "E"],
    }
    assert run("compare", EXAMPLES / "spray-dryer.toml").stdout.count("Flammable atmosphere") == 3


def test_compare_names_each_kind_of_change():
    old, new = (
        toy_site({"a": 1, "b": 1e-9, "c": 1, "d": 1, "f": 1}),
        toy_site({"a": 1e-9, "b": 1, "c": 2, "e": 1, "f": 1}),
    )
    comparison = hazgraph.compare({"old": old, "new": new})
    assert [row.changes[1] for row in comparison.rows] == ["better", "worse", "changed", "gone", "new", "same"]
    assert comparison.inputs["nodes.c.toy.frequency"] == ("1 / yr", "2 / yr")


def test_compare_takes_a_saved_result_and_a_file(run, tmp_path):
    run("assess", LAB6, "--set", f"{ORIFICE}=0.2 in", "--output", tmp_path / "old.json")
    rows = json.loads(run("compare", tmp_path / "old.json", LAB6, "--format", "json").stdout)["rows"]
    assert rows[0]["changes"] == ["same", "better"]
    assert run("compare", LAB6).exit_code == 2


def test_the_lab6_orifice_for_4_scfm():
    solution = hazgraph.solve(LAB6, ORIFICE, "odh.release", origin="open_valve", target="4 scfm")
    assert solution.crossings[0].typed == (pytest.approx(0.0861, abs=1e-4), "in")
    assert solution.value == (pytest.approx(0.0861 * 0.0254, rel=1e-3), "m")


def test_the_least_distance_from_the_trailer():
    solution = hazgraph.solve(
        EXAMPLES / "silane-yard.toml", "nodes.workshop.position.x", "blast.damage", "workshop", "trailer"
    )
    assert solution.value.value == pytest.approx(128, rel=0.05)  # the paper's distance for minor damage
    assert (solution.crossings[0].holds, solution.findings[0].verdict) == ("above", "pass")


def test_the_place_of_a_screen_is_a_step(run):
    result = run(
        "solve",
        EXAMPLES / "ember-building.toml",
        "measures.late_header_screen.distance",
        "--case",
        "late",
        "--format",
        "json",
    )
    # What passes a 0.9525 mm opening burns for k d², in air that moves at 8 m/s along 30 m, and faster at 150 °C.
    assert json.loads(result.stdout)["value"]["value"] == pytest.approx(30 - 8 * 423.15 / 293.15 * 2.08 * 0.9525**2)


def test_both_edges_of_a_rating_are_found():
    solution = hazgraph.solve(LAB6, "nodes.clean_room.odh.leaks.open_valve.rate", "odh.class", rating="1")
    assert [(each.holds, each.typed.value) for each in solution.crossings] == [
        ("above", pytest.approx(1e-7 / 7.81e-8, rel=2e-3)),
        ("below", pytest.approx(1e-5 / 7.81e-8, rel=2e-3)),
    ]


def test_solve_matches_a_closed_form_for_an_input_that_is_not_stated():
    facility = toy_site({"a": 0.004})
    assert hazgraph.solve(facility, "nodes.a.toy.factor", between=(0, 9)).value.value == pytest.approx(0.25)
    assert hazgraph.solve(facility, "nodes.a.toy.factor", between=(0, 9), target="review").value.value == pytest.approx(
        2.5
    )
    assert "give a range" in problems_of(hazgraph.solve, facility, "nodes.a.toy.factor")[0]
    assert "not a number" in problems_of(hazgraph.solve, facility, "nodes.a.kind")[0]


@pytest.mark.parametrize(
    ("low", "high", "where"), [("0.01 in", "0.05 in", "everywhere"), ("0.2 in", "0.3 in", "nowhere")]
)
def test_a_range_with_no_answer_says_so(run, low, high, where):
    result = run("solve", LAB6, ORIFICE, "--between", low, high)
    assert result.exit_code == 1
    assert f"No answer in this range: the goal is met {where}" in result.stdout


def test_the_printed_answer_is_rounded_to_the_safe_side(run):
    answer = json.loads(run("solve", LAB6, ORIFICE, "--format", "json").stdout)["answer"]
    size = answer.removesuffix(".").partition("at most ")[2]
    assert hazgraph.assess(LAB6, inputs={ORIFICE: size}).verdict == "pass"


def test_a_sweep_of_two_inputs_keeps_its_invalid_points():
    facility = toy_site({"a": 1, "b": 0}, [("a", "b", 0.5)])
    ranges = {"nodes.a.toy.frequency": ("1 / yr", "3 / yr"), "links.link0.toy.probability": (0.5, 1.5)}
    points = hazgraph.sweep(facility, ranges, subject="b", steps=3).points
    assert [value_of(point.findings[0], "rate") for point in points if point.findings] == pytest.approx(
        [0.5, 1, 1, 2, 1.5, 3]
    )
    assert ["at most 1" in (point.error or "") for point in points] == [False, False, True] * 3


@pytest.mark.parametrize("more", [[], ["--log"], ["--vary", "site.temperature", "-10 degC", "30 degC"]])
def test_a_sweep_gives_a_table_and_a_plot(run, tmp_path, more):
    arguments = ["sweep", LAB6, "odh.class", "--vary", ORIFICE, "0.05 in", "0.2 in", "--steps", 3, *more]
    rows = list(csv.DictReader(io.StringIO(run(*arguments, "--format", "csv", "--plot", tmp_path / "plot.png").stdout)))
    assert [(row[f"{ORIFICE} [in]"], row["verdict"] == "pass") for row in (rows[0], rows[-1])] == [
        ("0.05", True),
        ("0.2", False),
    ]
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("form", ["text", "json", "csv", "xlsx"])
@pytest.mark.parametrize(
    "arguments",
    [
        ["compare", EXAMPLES / "chained-site.toml"],
        ["solve", LAB6, ORIFICE],
        ["optimize", EXAMPLES / "spray-dryer.toml"],
        ["sweep", EXAMPLES / "spray-dryer.toml", "--vary", "nodes.dryer.occupancy", 0.01, 1, "--value", "probability"],
        ["uncertainty", EXAMPLES / "lab6-uncertain.toml", "--samples", 32],
        ["summary", EXAMPLES / "chained-site.toml"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_every_study_in_every_format(run, tmp_path, arguments, form):
    assert run(*arguments, "--format", form, "--units", "us", "--output", tmp_path / "out").exit_code == 0
    if form == "json":
        assert json.loads((tmp_path / "out").read_text())["format"] == 1
    elif form == "csv":
        assert len({len(row) for row in csv.reader((tmp_path / "out").read_text().splitlines())}) == 1


def test_a_value_can_be_asked_to_stay_above_its_target():
    solution = hazgraph.solve(LAB6, ORIFICE, "odh.class", target="19.5 %", at_least=True)
    # With the fan off, 17.719 cfm of air dilutes 17.719 (21/19.5 - 1) cfm of nitrogen, and the flow goes as d².
    assert solution.crossings[0].typed.value == pytest.approx(
        0.097 * (17.719 * (21 / 19.5 - 1) / 5.07) ** 0.5, rel=1e-3
    )
    assert solution.crossings[0].holds == "below"


def test_a_hazard_that_disappears_meets_the_goal():
    facility = toy_site({"a": 1e9, "b": 0}, [("a", "b", 0.5)])
    solution = hazgraph.solve(facility, "links.link0.toy.probability", subject="b", between=(0, 1e-4))
    assert solution.value.value < 1e-11


def test_goals_that_would_mislead_are_refused_or_explained():
    yard, workshop = EXAMPLES / "silane-yard.toml", ("nodes.workshop.position.x", "blast.damage", "workshop", "trailer")
    assert "without the g" in problems_of(hazgraph.solve, yard, *workshop, target="1 psig")[0]
    assert "not both" in problems_of(hazgraph.solve, yard, *workshop, target="1 psi", rating="4")[0]
    assert "1, 2, 3, 4, none" in hazgraph.solve(yard, *workshop, rating="None").warnings[0]
    unapplied = (EXAMPLES / "ember-building.toml", "measures.coarse_header_screen.mesh")
    assert "no effect" in problems_of(hazgraph.solve, *unapplied)[0]


def test_a_sweep_follows_several_values_over_a_family(run):
    mass, yard = "nodes.trailer.blast.flammable_mass", EXAMPLES / "silane-yard.toml"
    ranges, family = {"nodes.workshop.position.x": ("10 m", "20 m")}, {mass: ["1 kg", "8000 g"]}
    result = hazgraph.sweep(yard, ranges, "blast.damage", "workshop", "trailer", steps=2, family=family)
    assert [[each.value for each in point.inputs] for point in result.points] == [[10, 1], [10, 8], [20, 1], [20, 8]]
    # Eight times the mass gives the same overpressure at twice the distance.
    first, *_, last = (point.findings[0].values["overpressure"].value for point in result.points)
    assert first == pytest.approx(last)
    asked = ("--vary", mass, "1 kg", "2 kg", "--steps", 2, "--value", "overpressure", "--value", "distance_level_4")
    text = run("sweep", yard, *asked).stdout
    assert "overpressure in blast.damage" in text
    assert "distance level 4 in blast.separation" in text
    assert "same number of values" in problems_of(hazgraph.sweep, yard, ranges, family={**family, "name": ["a"]})[0]


def test_solve_refuses_a_second_value(run):
    result = run("solve", LAB6, "site.pressure", "--value", "min_oxygen", "--value", "fatality_rate")
    assert (result.exit_code, "give one value" in result.stderr) == (2, True)
