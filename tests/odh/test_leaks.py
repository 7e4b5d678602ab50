"""Flows, parts lists, inventories, measures and bad input."""

import math
import sys

import pytest

import hazgraph
from odh_oracle import build, leak, room, value

NITROGEN = 8.314462618 / 0.02801348  # J/(kg K)
ORIFICE = {"diameter": "1 mm", "pressure": "10 bar", "discharge_coefficient": 0.6}
HOLE = {"pressure": "10 bar", "hole_diameter": "1 mm"}
AREA = math.pi / 4 * 1e-6


def releases(settings=None, **keys):
    found = hazgraph.assess(build({"lab": room(leaks={"line": leak(**keys)})}, odh=settings or {}))
    return {each.origin.removeprefix("line/"): each for each in found.select("odh.release")}


def mass_flow(settings=None, **keys):
    return value(releases(settings, **keys)["line"], "mass_flow")


def test_a_choked_hole_passes_the_flow_of_an_ideal_nozzle():
    assert mass_flow(**HOLE) == pytest.approx(0.6847 * AREA * 1e6 / math.sqrt(NITROGEN * 293.15), rel=1e-4)


def test_a_small_pressure_drop_follows_bernoulli():
    ideal = AREA * math.sqrt(2 * 100 * 101425 / (NITROGEN * 293.15))
    orifice = {"restrictors": {"r": ORIFICE | {"pressure": "101425 Pa"}}}
    assert mass_flow(orifice, restrictor="r") == pytest.approx(0.6 * ideal, rel=2e-3)
    assert mass_flow(**HOLE | {"pressure": "101425 Pa"}) == pytest.approx(ideal, rel=2e-3)


def test_a_hole_passes_no_more_than_its_bore_a_restrictor_or_a_stated_flow():
    wide, orifice = HOLE | {"hole_diameter": "9 mm"}, {"restrictors": {"r": ORIFICE}}
    assert mass_flow(**wide, bore="1 mm") == mass_flow(**HOLE)
    assert mass_flow(orifice, **wide, restrictor="r") == mass_flow(orifice, restrictor="r") < mass_flow(**HOLE)
    assert mass_flow(**wide, flow="1 g/s") == pytest.approx(1e-3)


def test_a_parts_list():
    parts = {"pipe": "30 m", "weld": 10, "manual_valve": 4, "dewar": 1, "u_tube_change": "2 / day"}
    override = {"parts": {"dewar": {"loss_of_vacuum": {"rate": "4e-6 / h", "area": "20 mm^2"}}}}
    found = releases(override, parts=parts, pressure="10 bar", bore="20 mm", wall_thickness="2 mm")
    flux = 0.6847 * 1e6 / math.sqrt(NITROGEN * 293.15) * 1e-6
    bore = math.pi * 100
    assert {name: (value(each, "rate"), value(each, "mass_flow") / flux) for name, each in found.items()} == {
        name: pytest.approx(rate_and_area, rel=1e-4, abs=0)
        for name, rate_and_area in {
            "line": (1e-3, bore),
            "pipe/small_leak": (3e-8, 10),
            "pipe/rupture": (9e-10, bore),
            "weld/small_leak": (2e-10 * 12, 10),
            "weld/rupture": (6e-12 * 12, bore),
            "manual_valve/external_leak": (4e-8, 10),
            "manual_valve/rupture": (2e-9, bore),
            "dewar/loss_of_vacuum": (4e-6, 20),
            "u_tube_change/small_event": (0.03 / 12, bore),
            "u_tube_change/large_event": (0.001 / 12, bore),
        }.items()
    }


@pytest.mark.parametrize(("bore", "large"), [("2 in", False), ("50.8 mm", False), ("51 mm", True)])
def test_only_pipes_over_two_inches_have_large_leaks(bore, large):
    assert ("pipe/large_leak" in releases(parts={"pipe": "1 m"}, pressure="2 bar", bore=bore)) == large


@pytest.mark.parametrize(
    ("stated", "mass"),
    [
        ({"inventory": "10 lb"}, 4.536),
        ({"inventory": "10 Nm3"}, 12.50),
        ({"inventory": "10 m^3"}, 11.65),
        ({"liquid_inventory": "10 L"}, 8.061),
        ({"liquid_inventory": "10 L", "gas": "helium"}, 1.247),
        ({"inventory": "1 kmol", "gas": "r14"}, 88),
    ],
)
def test_inventories(stated, mass):
    found = releases({"gases": {"r14": {"molar_mass": "88 g/mol"}}}, flow="1 kg/s", **stated)["line"]
    assert value(found, "duration") == pytest.approx(mass, rel=1e-3)
    assert any("volume of gas" in each for each in found.assumptions) == (stated.get("inventory") == "10 m^3")


def test_liquid_and_cold_releases():
    props = pytest.importorskip("CoolProp.CoolProp").PropsSI
    liquid = AREA * math.sqrt(2 * 808 * (1e6 - 101325))
    assert mass_flow(**HOLE, phase="liquid", temperature="77.4 K") == pytest.approx(liquid, rel=2e-3)
    assert mass_flow(**HOLE, temperature="77.4 K") == pytest.approx(liquid, rel=2e-3)
    assert 0.85 * liquid < mass_flow(**HOLE, phase="liquid") < liquid
    density = props("D", "P", 1e6, "T", 110, "Nitrogen")
    assert mass_flow(**HOLE, temperature="110 K") == pytest.approx(0.6847 * AREA * math.sqrt(1e6 * density), rel=1e-3)
    for temperature, cause in (("200 K", "too warm"), ("20 K", "no such state")):
        with pytest.raises(hazgraph.InputError, match=cause):
            mass_flow(**HOLE, phase="liquid", temperature=temperature)


def test_a_restrictor_passes_the_liquid_or_the_cold_gas_of_its_leak():
    line, settings = {"pressure": "10 bar", "bore": "10 mm", "restrictor": "r"}, {"restrictors": {"r": ORIFICE}}
    cold = mass_flow(settings, **line, temperature="220 K")
    assert cold == pytest.approx(mass_flow(settings, **line) * math.sqrt(293.15 / 220))
    assert mass_flow(settings, **line, temperature="400 K") == mass_flow(settings, **line)
    pytest.importorskip("CoolProp")
    liquid = 0.6 * AREA * math.sqrt(2 * 808 * (1e6 - 101325))
    assert mass_flow(settings, **line, temperature="77.4 K") == pytest.approx(liquid, rel=2e-3)
    assert 0.85 * liquid < mass_flow(settings, **line, phase="liquid") < liquid
    warm = {"restrictors": {"r": ORIFICE | {"temperature": "20 degC"}}}
    assert "leak is of liquid" in releases(warm, **line, phase="liquid")["line"].warnings[0]


@pytest.mark.parametrize(("pressure", "warns"), [("30 bar", True), ("1 MPa", False)])
def test_a_restrictor_below_the_pressure_of_its_leak_is_suspect(pressure, warns):
    found = releases({"restrictors": {"r": ORIFICE}}, pressure=pressure, bore="10 mm", restrictor="r")["line"]
    assert any("lower pressure" in warning for warning in found.warnings) == warns


@pytest.mark.parametrize(
    ("keys", "warns"),
    [
        ({"flow": "20 L/min"}, True),
        (HOLE, True),
        ({"restrictor": "r"}, True),
        ({"flow": "20 g/s"}, False),
        (HOLE | {"phase": "gas"}, False),
    ],
)
def test_a_store_of_liquid_is_not_silently_taken_to_leak_gas(keys, warns):
    line = leak(liquid_inventory="160 L", rate="1 / h", **keys)
    lab = room(air_changes="2 / h", layered=False, leaks={"line": line})
    found = hazgraph.assess(build({"lab": lab}, odh={"restrictors": {"r": ORIFICE}})).finding("odh.class")
    assert bool({doubt.code for doubt in found.doubts} & {"odh.liquid_volume", "odh.phase"}) == warns


def test_a_liquid_needs_no_coolprop(monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", None)
    # CoolProp gives nitrogen that boils at 10 bar 665.8 kg/m³.
    assert mass_flow(**HOLE, phase="liquid") == pytest.approx(AREA * math.sqrt(2 * 665.8 * (1e6 - 101325)), rel=0.01)


FAN = {"mode": "exhaust", "flow": "0.05 m^3/s", "unavailability": 0.01, "started_by": "lab"}
MEASURES = {
    "orifice": {"type": "odh.restrictor", "at": "lab", "leaks": ["line"], "diameter": "3 mm"},
    "wider": {"type": "odh.restrictor", "at": "lab", "leaks": ["line"], "diameter": "4 mm"},
    "fan": {"type": "odh.fan", "at": "lab", **FAN},
    "second_fan": {"type": "odh.fan", "at": "lab", **FAN},
    "monitor": {"type": "odh.monitor", "at": "lab", "set_point": "19 %"},
    "valve": {"type": "odh.shutoff", "at": "lab", "leaks": ["line"], "closing_time": "5 s"},
}


def supplied(measures):
    nodes = {"lab": room(air_changes="1 / h", leaks={"line": leak(restrictor="r")})}
    return build(nodes, odh={"restrictors": {"r": ORIFICE | {"diameter": "5 mm"}}}, measures=measures)


def test_measures_give_what_the_same_equipment_in_the_file_gives():
    line = leak(restrictor="r", valves={"v": {"closing_time": "5 s"}})
    nodes = {
        "lab": room(
            air_changes="1 / h", leaks={"line": line}, fans={"f": FAN | {"count": 2}}, monitor={"set_point": 0.19}
        )
    }
    stated = hazgraph.assess(build(nodes, odh={"restrictors": {"r": ORIFICE | {"diameter": "3 mm"}}}))
    rate = value(stated.finding("odh.class"), "fatality_rate")
    for measures in (MEASURES, dict(zip("fedcba", MEASURES.values(), strict=True))):
        added = hazgraph.assess(supplied(measures), measures=measures).finding("odh.class")
        assert value(added, "fatality_rate") == pytest.approx(rate, rel=1e-9, abs=0)
    assert 0 < rate < 1e-4 * value(hazgraph.assess(supplied({})).finding("odh.class"), "fatality_rate")


def test_a_monitor_cannot_be_added_to_a_room_of_unknown_size():
    nodes = {"lab": {"kind": "room", "odh": {"leaks": {"line": leak(flow="1 g/s")}}}}
    with pytest.raises(hazgraph.InputError, match="volume: missing"):
        hazgraph.assess(build(nodes, measures={"m": MEASURES["monitor"]}), measures=["m"])


@pytest.mark.parametrize(
    ("change", "message"), [({"leaks": ["lime"]}, "did you mean 'line'"), ({"leaks": []}, "at least one")]
)
def test_a_measure_that_does_not_fit(change, message):
    with pytest.raises(hazgraph.InputError, match=f"measures.m.leaks: .*{message}"):
        hazgraph.assess(supplied({"m": MEASURES["orifice"] | change}), measures=["m"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "give `flow`"),
        ({"flow": "1 kg/s", "gas": "nitrogn"}, "unknown substance 'nitrogn'.* nitrogen"),
        ({"flow": "1 kg/s", "temperature": "80 K"}, "temperature: has no effect"),
        ({"pressure": "2 bar"}, "needs `hole_diameter`"),
        (HOLE | {"pressure": "10 psi"}, "pressure: is below the site's"),
        ({"flow": "1 kg/s", "inventory": "1 kg", "liquid_inventory": "1 L"}, "not both"),
        (HOLE | {"phase": "liquid", "inventory": "160 L"}, "use `liquid_inventory`"),
        (HOLE | {"phase": "liquid", "flow": "20 L/min"}, "flow: .*as a mass flow"),
        ({"flow": "1 kg/s", "parts": {"flang": 1}}, "did you mean 'flange'"),
        ({"flow": "1 kg/s", "parts": {"pipe": 30}}, "pipe: must be a length"),
        ({"flow": "1 kg/s", "parts": {"weld": 3}, "bore": "1 in"}, "wall_thickness: missing"),
        ({"pressure": "2 bar", "parts": {"flange": 1}}, "bore: missing"),
        ({"settings": {"restrictors": {"r": {"diameter": "1 mm"}}}, "restrictor": "r"}, "r.pressure: missing"),
        ({"settings": {"restrictors": {"r": ORIFICE | {"pipe_diameter": "0.5 mm"}}}, "restrictor": "r"}, "wider"),
        ({"settings": {"gases": {"x": {}}}, "gas": "x", "flow": "1 kg/s"}, "molar_mass"),
        ({"settings": {"parts": {"pipes": {"rupture": {"rate": "1 / h"}}}}, "flow": "1 kg/s"}, "mean 'pipe'"),
        ({"settings": {"classes": ["1 / h", "1 / day"]}, "flow": "1 kg/s"}, "rising order"),
    ],
)
def test_bad_leaks(keys, message):
    with pytest.raises(hazgraph.InputError, match=message):
        releases(**keys)


@pytest.mark.parametrize(
    ("node", "message"),
    [
        (room(fans={"f": FAN | {"unavailability": {"a": 0.6, "b": 0.6}}}), "add up to 1.2"),
        (room(fans={"f": FAN | {"required": 2}}), "at most `count`"),
        (room(fans={"f": FAN | {"test_interval": "1 yr"}}), "failure_rate: missing"),
        (room(spills_into="lab"), "never leaves"),
        ({"kind": "room", "odh": {"air_changes": "1 / h"}}, "volume: missing"),
        ({"kind": "room", "odh": {"monitor": {}}}, "volume: missing: the time until"),
        (room(air_changes="1 / h"), "nothing to assess"),
    ],
)
def test_bad_rooms(node, message):
    with pytest.raises(hazgraph.InputError, match=message):
        hazgraph.assess(build({"lab": node}))
