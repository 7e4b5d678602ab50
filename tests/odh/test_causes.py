"""Causes of failure, subtotals and chosen modes, as the Lab 6 note has them."""

import pytest

import hazgraph
from described import assess, room, unit, value
from hazgraph.plugin import Table
from helpers import LAB6, problems_of

ROOM = "nodes.clean_room.odh"
LEAK = {"gas": "nitrogen", "flow": "100 g/s", "rate": "1e-4 / h"}
PARTS = {"ball_valve": 20, "pipe": "165 ft"}


def subtotals(finding):
    table = next(line for line in finding.working if isinstance(line, Table) and line.title.startswith("Subtotals"))
    return {name: cells for name, *cells in table.rows}


def with_fan(**failing):
    return {
        "kind": "room",
        "volume": "50 m^3",
        "odh": {"leaks": {"line": LEAK}, "fans": {"f": {"mode": "exhaust", "flow": "2 m^3/s", **failing}}},
    }


def test_the_four_scenarios_of_the_note():
    rows = subtotals(hazgraph.assess(LAB6).finding("odh.class"))
    assert rows["open_valve"][:3] == pytest.approx([4.245e-8, 8.459e-9, 2.719e-8], rel=1e-3)
    assert rows["piping_rupture"][-1] == pytest.approx(2.015e-7 * (4.245e-8 + 3.111e-3 * 2.719e-6), rel=1e-3, abs=0)


def test_a_plain_cause_counts_for_every_leak():
    result = hazgraph.assess(LAB6, inputs={f"{ROOM}.fans.air_handler.unavailability.left_off": 1e-2})
    expected = 2.015e-7 * (4.245e-8 + 1.3111e-2 * 2.719e-6)
    assert subtotals(result.finding("odh.class"))["piping_rupture"][-1] == pytest.approx(expected, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("failing", "share"),
    [
        ({"unavailability": {"rate": "1e-3 / h", "repair_time": "8 h"}}, 8e-3),
        ({"unavailability": {"belt": {"rate": "1e-3 / h", "repair_time": "8 h"}, "off": 1e-3}}, 9e-3),
        ({"unavailability": {"rate": 0.02}}, 0.02),
        ({"failure_rate": "1e-4 / h", "repair_time": "10 h"}, 1e-3),
        ({"failure_rate": "1e-4 / h", "repair_time": "10 h", "test_interval": "100 h"}, 6e-3),
        ({"unavailability": 0, "shared_causes": ["power"]}, 4e-4),
    ],
)
def test_a_rate_with_a_repair_time(failing, share):
    shared = {"odh": {"shared_causes": {"power": {"rate": "1e-4 / h", "repair_time": "4 h"}}}}
    assert value(assess(shared, lab=with_fan(**failing)), "fatality_rate", "odh.class") == pytest.approx(1e-4 * share)


def test_a_cause_for_a_leak_that_does_not_exist_is_refused():
    lab = with_fan(unavailability={"off": {"probability": 0.1, "leaks": ["lien"]}})
    assert "unavailability.off.leaks: unknown leak 'lien'; did you mean 'line'?" in problems_of(assess, lab=lab)[0]


@pytest.mark.parametrize("name", ["leak", "dewar.leak"])
def test_a_cause_can_name_the_leak_of_a_unit(name):
    lab = with_fan(unavailability={"off": {"probability": 0.1, "leaks": [name]}, "motor": 0.01})
    dewar = unit("nitrogen", {"flow": "100 g/s", "frequency": "1e-5 / h"}, "lab")
    assert value(assess(lab=lab, dewar=dewar), "fatality_rate", "odh.class") == pytest.approx(1e-4 * 0.01 + 1e-5 * 0.11)


@pytest.mark.parametrize("modes", [["rupture"], {"pipe": ["rupture"], "ball_valve": ["rupture"]}])
def test_the_note_s_piping_rate_from_its_parts(modes):
    leak = {"parts": PARTS, "modes": modes, "bore": "0.75 in", "description": "The main line"}
    found = assess(line=unit("nitrogen", leak, pressure="30 psig")).select("leaks.flow")
    assert sum(each.values["frequency"].value for each in found) / 8766 == pytest.approx(2.015e-7, rel=1e-3)
    assert any("pipe/small_leak" in each for each in found[0].assumptions)
    assert "The main line" in found[0].notes


@pytest.mark.parametrize(
    ("modes", "cause"),
    [
        (["ruptur"], "did you mean 'rupture'"),
        (["small_leak"], "names no mode of the part ball_valve"),
        ({"pip": ["rupture"]}, "did you mean 'pipe'"),
    ],
)
def test_modes_that_would_drop_a_part_in_silence_are_refused(modes, cause):
    lab = room(odh={"leaks": {"line": {"gas": "nitrogen", "flow": "1 g/s", "parts": PARTS, "modes": modes}}})
    assert cause in " ".join(problems_of(assess, lab=lab))
