"""Single rooms, classes, equipment, chains and the shipped examples."""

import io
import math

import pytest
from matplotlib.figure import Figure

import hazgraph
from hazgraph.plugin import Batch, Initiator, LossOfContainment, Plugin, Table, Units, hookimpl
from hazgraph_odh import hooks
from odh_oracle import PLUGINS, build, factor, leak, room, value

FLOOD = {"flood": leak(flow="1 m^3/s", rate="1 / h")}


def lab(settings=None, **odh):
    return hazgraph.assess(build({"lab": room(**odh)}, odh=settings or {})).finding("odh.class")


@pytest.mark.parametrize("check", list(hooks.verification()), ids=lambda check: check.name)
def test_verification(check):
    assert check.compute() == pytest.approx(check.expected, rel=check.tolerance, abs=0)


@pytest.mark.parametrize(
    ("example", "subject", "rate", "oxygen"),
    [
        ("lab6", "clean_room", 7.81e-8, 0.16327),
        ("cryo-suite", "cryo_lab", 1.4356e-8, 0.099476),
        ("cryo-suite", "corridor", 2.0568e-11, 0.12557),
        ("cryo-suite", "office", 2.0635e-12, 0.14013),
    ],
)
def test_examples(example, subject, rate, oxygen):
    found = hazgraph.assess(hazgraph.example(example)).finding("odh.class", subject)
    assert (found.rating, found.verdict) == ("0", "pass")
    assert value(found, "fatality_rate") == pytest.approx(rate, rel=5e-3, abs=0)
    assert value(found, "min_oxygen") == pytest.approx(oxygen, rel=2e-4)
    for table in (line for line in found.working if isinstance(line, Table) and "fatality rate" in line.columns):
        rates = [row[list(table.columns).index("fatality rate")] for row in table.rows]
        assert sum(rates) == pytest.approx(value(found, "fatality_rate"), rel=1e-9, abs=0)
        assert rates[0] == max(rates)


def test_lab6_flow_and_its_margin():
    lab6 = hazgraph.example("lab6")
    release = hazgraph.assess(lab6).finding("odh.release", origin="open_valve")
    assert value(release, "mass_flow") == pytest.approx(0.0028302, rel=1e-3)
    assert hazgraph.assess(lab6, inputs={"site.pressure": "731 torr"}).finding("odh.class").rating == "1"


@pytest.mark.parametrize(
    ("case", "rating", "rate", "within"), [(None, "1", 1.8979e-7, 0.1), ("moved", "0", 5e-9, 0.01)]
)
def test_a_blast_breaks_a_dewar_that_floods_a_hall(case, rating, rate, within):
    found = hazgraph.assess(hazgraph.example("chained-site"), case=case).finding("odh.class")
    assert found.rating == rating
    assert value(found, "fatality_rate") == pytest.approx(rate, rel=within)


@pytest.mark.parametrize(
    ("mode", "flow", "oxygen"), [("supply", 3, 0.21 * 3 / 4), ("exhaust", 5, 0.21 * 4 / 5), ("exhaust", 0.5, 0)]
)
def test_the_textbook_cases(mode, flow, oxygen):
    found = lab(fans={"fan": {"mode": mode, "flow": f"{flow} m^3/s", "unavailability": 0}}, leaks=FLOOD)
    assert value(found, "min_oxygen") == pytest.approx(oxygen)


@pytest.mark.parametrize(
    ("rate", "scheme", "tolerated", "rating", "verdict"),
    [
        ("0.999e-7 / h", "fermilab", None, "0", "pass"),
        ("1e-7 / h", "fermilab", None, "1", "review"),
        ("2.4e-6 / day", "fermilab", None, "1", "review"),
        ("0.999e-5 / h", "fermilab", 1, "1", "pass"),
        ("1e-5 / h", "fermilab", 1, "2", "fail"),
        ("0.999e-3 / h", "fermilab", None, "2", "review"),
        ("1e-3 / h", "fermilab", None, "3", "fail"),
        ("1e-7 / h", "fermilab", 0, "1", "fail"),
        ("0.1 / h", "fermilab", 3, "3", "pass"),
        ("0.0999 / h", "jlab", 3, "3", "pass"),
        ("0.1 / h", "jlab", 3, "4", "fail"),
        ("2e-9 / h", ["1e-9 / h"], None, "1", "review"),
    ],
)
def test_classes(rate, scheme, tolerated, rating, verdict):
    stated = {} if tolerated is None else {"max_class": tolerated}
    found = lab({"classes": scheme}, leaks={"flood": leak(flow="1 m^3/s", rate=rate)}, **stated)
    assert (found.rating, found.verdict) == (rating, verdict)
    assert bool(found.advice) == (verdict != "pass")


@pytest.mark.parametrize(
    ("keys", "fatality"),
    [
        ({"unavailability": {"motor": 0.01, "belt": 0.02}}, 0.03),
        ({}, 3.111e-3),
        ({"failure_rate": "1e-5 / h", "test_interval": "1000 h", "unavailability": 0.001}, 0.006),
        ({"unavailability": 0.1, "count": 3}, 0.001),
        ({"unavailability": 0.1, "count": 3, "required": 2}, 0.001 + 3 * 0.01 * 0.9),
        ({"unavailability": 0.1, "count": 2, "shared_causes": ["power"]}, 0.05 + 0.95 * 0.01),
        ({"unavailability": 0.1, "out_of_service": True}, 1),
        ({"unavailability": 0, "started_by": "lab"}, 1),
    ],
)
def test_a_room_that_is_safe_with_a_fan_and_fatal_without(keys, fatality):
    fan = {"mode": "exhaust", "flow": "20 m^3/s", **keys}
    found = lab({"shared_causes": {"power": 0.05}}, fans={"fan": fan}, leaks=FLOOD)
    assert value(found, "fatality_rate") == pytest.approx(fatality)
    assert any("stops nothing" in warning for warning in found.warnings) != ("shared_causes" in keys)


def test_a_valve_earns_credit_only_while_its_monitor_works():
    valve = {"unavailability": 0.01, "closing_time": "20 s"}
    leaks = {"flood": leak(flow="1 m^3/s", rate="1 / h", valves={"main": valve})}
    alone = lab(leaks=leaks)
    assert value(alone, "fatality_rate") == 1
    assert "earns no credit" in alone.warnings[0]
    watched = lab(leaks=leaks, monitor={"unavailability": 0.02, "response_time": "10 s"})
    both = 0.98 * 0.99
    assert value(watched, "fatality_rate") == pytest.approx(1 - both + both * factor(0.195 * math.exp(-0.3)))


@pytest.mark.parametrize("empty", [{"flow": "0 kg/s"}, {"flow": "1 kg/s", "inventory": "0 kg"}])
def test_an_empty_release_does_nothing(empty):
    found = lab(leaks={"none": leak(**empty)})
    assert (value(found, "fatality_rate"), value(found, "min_oxygen")) == (0, 0.21)


class Breaker:
    """A plugin in which the dewar fails by itself."""

    def __init__(self, frequency):
        self.frequency = frequency

    @hookimpl
    def declare(self):
        return Plugin(name="breaker", raises=(LossOfContainment,))

    @hookimpl
    def hazard_source(self):
        return [Initiator(LossOfContainment(at="dewar"), self.frequency)]


@pytest.mark.parametrize(
    ("frequency", "inventory", "verdict", "rate"),
    [(1e-6 / 3600, "900 kg", "review", 1.001e-6), (None, "900 kg", "review", 1e-9), (None, "1 kg", "pass", 0)],
)
def test_a_leak_follows_its_unit(frequency, inventory, verdict, rate):
    burst = leak(flow="9 kg/s", inventory=inventory, rate="1e-9 / h", unit="dewar")
    nodes = {"lab": room(leaks={"burst": burst}), "dewar": {"kind": "unit"}}
    plugins = hazgraph.load_plugins(hooks, Breaker(frequency), installed=False)
    found = hazgraph.assess(hazgraph.build({"format": 1, "nodes": nodes}, plugins=plugins)).finding("odh.class")
    assert (found.verdict, value(found, "fatality_rate")) == (verdict, pytest.approx(rate, rel=1e-9, abs=0))
    assert ("conditional_fatality" in found.values) == (frequency is None and verdict == "review")


@pytest.mark.parametrize(("part", "rate"), [("dewar", 1e-6), ("vessel", 8.5e-8), ("ball_valve", 1e-8 * 0.01)])
def test_a_valve_cannot_stop_a_part_that_holds_its_own_gas(part, rate):
    line = {"gas": "nitrogen", "flow": "0.01 m^3/s", "parts": {part: 1}, "valves": {"v": {"unavailability": 0.01}}}
    found = lab(monitor={"unavailability": 0}, leaks={"line": line})
    assert value(found, "fatality_rate") == pytest.approx(rate, rel=1e-9, abs=0)
    assert any("holds its own gas" in warning for warning in found.warnings) == (part != "ball_valve")


def test_a_valve_on_a_broken_unit_is_suspect():
    line = leak(flow="1 g/s", unit="tank", valves={"v": {}})
    found = hazgraph.assess(build({"lab": room(monitor={}, leaks={"line": line}), "tank": {"kind": "unit"}}))
    assert any("when tank is broken" in warning for warning in found.finding("odh.class").warnings)


def test_a_leak_with_no_rate_cannot_pass():
    found = lab(natural_flow="2 m^3/s", leaks={"line": {"gas": "argon", "flow": "1 m^3/s"}})
    assert (found.verdict, value(found, "conditional_fatality")) == ("review", pytest.approx(factor(0.14)))
    assert "cannot pass" in found.advice


def test_the_figure_reaches_the_lowest_oxygen():
    facility = hazgraph.load(hazgraph.example("cryo-suite"), plugins=PLUGINS)
    events = Batch(each.event for each in hooks.hazard_source(facility))
    effects, findings = Batch(hooks.consequence_model(facility, events)), hazgraph.assess(facility).findings
    figures = list(hooks.figures(facility, effects, findings, Units("us")))
    for figure, lowest in zip(figures, (9.9476, 12.557, 14.013), strict=True):
        canvas = Figure(figsize=figure.size)
        figure.draw(axes := canvas.add_subplot())
        canvas.savefig(io.BytesIO(), format="svg")
        assert min(min(line.get_ydata()) for line in axes.lines) == pytest.approx(lowest, rel=2e-3)


def test_the_legend_lies_below_the_axes_and_within_the_figure():
    fans = {"the_only_extract_fan_of_the_hall": {"mode": "exhaust", "flow": "1 m^3/s", "unavailability": 0.01}}
    leaks = {
        "transfer_line_to_the_magnet_test_stand": leak(flow="1 kg/s", rate="1e-9 / h"),
        "transfer_line_to_the_cold_box": leak(flow="0.1 kg/s"),
    }
    facility = build({"lab": room(air_changes="1 / h", fans=fans, leaks=leaks)})
    effects = Batch(hooks.consequence_model(facility, Batch(each.event for each in hooks.hazard_source(facility))))
    [figure] = hooks.figures(facility, effects, hazgraph.assess(facility).findings, Units("si"))
    canvas = Figure(figsize=figure.size, layout="constrained")
    figure.draw(axes := canvas.add_subplot())
    canvas.draw_without_rendering()
    legend = axes.get_legend().get_window_extent()
    assert 0 <= legend.y0 < legend.y1 <= axes.xaxis.label.get_window_extent().y0
    assert 0 <= legend.x0 < legend.x1 <= canvas.bbox.x1
    assert len(axes.get_legend().get_texts()) == 4
    assert all(name in figure.caption for name in leaks)


def test_us_units_give_the_same_findings():
    def suite(volume, air, gas, mass):
        fan = {"mode": "exhaust", "flow": air, "unavailability": 0.01}
        nodes = {"a": room(volume, fans={"f": fan}, leaks={"l": leak(flow=gas, inventory=mass)}), "b": room(volume)}
        return hazgraph.assess(build(nodes, {"door": {"kind": "opening", "from": "a", "to": "b", "flow": air}}))

    metric = suite("28.316846592 m^3", "28.316846592 L/s", "45.359237 g/s", "45.359237 kg")
    for si, us in zip(metric, suite("1000 ft^3", "60 cfm", "0.1 lb/s", "100 lb"), strict=True):
        assert (si.key, si.verdict, list(si.values)) == (us.key, us.verdict, list(us.values))
        for name in si.values:
            assert value(si, name) == pytest.approx(value(us, name), rel=1e-9, abs=0)
