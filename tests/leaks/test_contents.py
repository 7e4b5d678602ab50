"""From contents as typed to a state and a mass. The densities are CoolProp's."""

import pytest

import hazgraph
from described import MOLAR_VOLUME, RUPTURE, assess, codes, room, unit, value
from helpers import problems_of

LITRES_50, BULLET = {"volume": "50 L"}, {"volume": "50 m^3"}


@pytest.mark.parametrize(
    ("typed", "phase", "expected"),
    [
        (unit("LN2", liquid="100 L"), "liquid", {"mass": 80.61, "temperature": 77.355}),
        (unit("nitrogen", liquid="100 L", pressure="10 bar"), "liquid", {"mass": 66.58, "temperature": 103.75}),
        (unit("LHe", mass="10 kg"), "liquid", {"density": 124.7}),
        (unit("LN2", node=LITRES_50), "liquid", {"mass": 40.3}),
        (unit("Ar", pressure="200 bar", node=LITRES_50), "gas", {"mass": 17.36}),
        (unit("Ar", mass="17.36 kg", node=LITRES_50), "gas", {"pressure": 200e5}),
        (unit("Ar", mass="0 kg", node=LITRES_50), "gas", {"mass": 0, "pressure": 101325}),
        (unit("N2", gas="10 Nm3"), "gas", {"mass": 12.50}),
        (unit("N2", gas="10 m^3"), "gas", {"mass": 10 / MOLAR_VOLUME * 0.028013}),
        (unit("CO2", mass="30 kg", node=LITRES_50), "liquid", {"pressure": 57.29e5, "mass": 30}),
        (unit("CO2", liquid="1 m^3", pressure="20 bar"), "liquid", {"temperature": 253.65, "mass": 1029}),
        (unit("propane", mass="20 t", pressure="7 bar"), "liquid", {"temperature": 286.55}),
        (unit("propane", mass="100 kg", node=BULLET), "gas", {"pressure": 1.083e5}),
        (unit("propane", pressure="8 bar", node=BULLET), "liquid", {"mass": 50 * 502.4}),
        (unit("LPG", liquid="10 m^3", node=BULLET), "liquid", {"mass": 10 * 500.1 + 40 * 18.08}),
        (unit("propane", pressure="3 bar", temperature="20 degC", node=BULLET), "gas", {"mass": 50 * 5.72}),
        (unit("toluene", liquid="200 L"), "liquid", {"mass": 173.4, "pressure": 101325}),
    ],
)
def test_the_phase_and_the_amount_follow_from_the_state(typed, phase, expected):
    finding = assess(u=typed).finding("leaks.contents")
    assert finding.rating == phase
    assert {name: finding.values[name].value for name in expected} == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("typed", "keys"),
    [
        (unit("LN2", liquid="60 L", node=LITRES_50), ["contents.liquid", "`volume`"]),
        (unit("LN2", mass="60 kg", node=LITRES_50), ["contents.mass", "`volume`"]),
        (unit("LN2", mass="10 kg", liquid="100 L"), ["contents.mass", "`liquid`"]),
        (unit("N2", mass="1 kg", gas="10 Nm3"), ["contents.mass", "`gas`"]),
        (unit("N2", mass="1 kg", pressure="200 bar", node=LITRES_50), ["contents.mass", "`pressure`", "`volume`"]),
        (unit("N2", mass="1 t", node=LITRES_50), ["contents.mass", "`volume`"]),
        (unit("N2", liquid="1 L", temperature="20 degC"), ["contents.temperature", "`liquid`"]),
        (unit("LPG", pressure="2 bar", temperature="20 degC"), ["contents.pressure", "`temperature`"]),
        (unit("CO2", liquid="1 L", pressure="2 bar"), ["contents.pressure", "`liquid`"]),
        (unit("CO2", mass="1 kg", temperature="-78 degC"), ["contents.temperature", "solid"]),
        (unit("N2", gas="50 L", pressure="200 bar"), ["contents.gas", "`pressure`"]),
        (unit("N2", pressure="0.5 bar"), ["contents.pressure", "barg"]),
        (unit("propene"), ["contents.substance", "unknown substance"]),
        (unit("N2", RUPTURE), ["leaks.leak", "`contents`"]),
        (unit("N2", {"hole": "1 mm"}), ["leaks.leak", "`pressure`"]),
        (unit("N2", {"liquid_flow": "1 L/s"}), ["leaks.leak.liquid_flow", "`contents`"]),
        (unit("N2", {"hole": "1 mm", "flow": "1 g/s"}), ["leaks.leak.flow", "`hole`"]),
        (unit("N2", {"flow": "1 g/s", "continuous": True, "frequency": "1 / h"}), ["frequency", "`continuous`"]),
        (unit("N2", {"frequency": "1 / h"}), ["leaks.leak", "give one of"]),
        (unit("N2", {"parts": {"hose": 1}}, pressure="5 bar"), ["leaks.leak.bore", "hose"]),
        (unit("N2", {"parts": {"vlave": 1}}, pressure="5 bar"), ["parts.vlave", "'valve'"]),
        ({"kind": "unit", "leaks": {"leak": RUPTURE}}, ["u.contents", "`leaks`"]),
        ({"kind": "room", "contents": {"substance": "N2"}}, ["u.contents", "only a unit"]),
        ({"kind": "room", "air_changes": "1 / h"}, ["u.volume", "`air_changes`"]),
        (room(odh={"air_changes": "2 / h"}), ["odh.air_changes", "`air_changes`"]),
        (unit("H2", mass="9 kg", node={"blast": {"gas": "CH4", "flammable_mass": "1 kg"}}), ["blast.gas", "contents"]),
        (
            unit("H2", mass="9 kg", node={"blast": {"gas": "H2", "flammable_mass": "1 kg", "inventory": "2 kg"}}),
            ["blast.inventory", "`contents`"],
        ),
        (unit("H2", mass="9 kg", node={"unit_energy": {"heat_of_combustion": "46 MJ/kg"}}), ["heat_of", "contents"]),
    ],
)
def test_bad_input_names_both_keys(typed, keys):
    problem, *_ = problems_of(assess, u=typed)
    assert all(key in problem for key in keys), problem


def test_a_file_extends_and_overrides_the_table():
    own = {"R14": {"molar_mass": "88 g/mol", "source": "A data sheet"}, "n2": {"liquid_density": "1000 kg/m^3"}}
    result = assess({"substances": own}, a=unit("r14", gas="100 mol"), b=unit("LN2", liquid="1 L"))
    assert [value(result, "mass", "leaks.contents", name) for name in "ab"] == pytest.approx([8.8, 1.0])
    assert "A data sheet" in hazgraph.render(result, "json")


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"x": {}}, "molar_mass"),
        ({"x": {"molar_mass": "40 g/mol", "lower_limit": 0.02}}, "goes with `lower_limit`"),
        ({"H2": {"lower_limit": 0.9}}, "below `upper_limit`"),
        ({"N2": {}, "nitrogen": {}}, "the same substance"),
    ],
)
def test_a_bad_substance(entries, cause):
    assert cause in problems_of(assess, {"substances": entries}, u=unit("N2"))[0]


def test_contents_need_the_plugin_that_reads_them():
    from hazgraph_odh import hooks

    plugins = hazgraph.load_plugins(hooks, installed=False)
    facility = hazgraph.build({"nodes": {"room": room(), "u": unit("LN2", RUPTURE, liquid="1 L")}}, plugins=plugins)
    assert "needs the plugin 'leaks'" in problems_of(hazgraph.assess, facility)[0]


def test_elevation_sets_the_pressure():
    # The U.S. Standard Atmosphere has 79,495 Pa at 2,000 geopotential metres.
    assert hazgraph.build({"site": {"elevation": "2 km"}}).site.pressure == pytest.approx(79495, rel=1e-4)
    assert hazgraph.build({"site": {"elevation": "2 km", "pressure": "1 bar"}}).site.pressure == 1e5


HOSE, HOLE = {"flow": "10 L/min", "frequency": "1e-5 / h"}, {"hole": "3 mm", "frequency": "1e-5 / h"}


@pytest.mark.parametrize(
    ("typed", "code", "settled"),
    [
        (unit("LN2", liquid="240 L"), "none_stated", unit("LN2", liquid="240 L", node={"leaks": {}})),
        (unit("N2"), "none_stated", unit("N2", node={"leaks": {}})),
        (unit("LN2", HOSE, liquid="240 L"), "liquid_flow", unit("LN2", HOSE | {"phase": "gas"}, liquid="240 L")),
        (
            unit("N2", HOLE, mass="5 t", pressure="4 bar"),
            "phase",
            unit("N2", HOLE, mass="5 t", pressure="4 bar", temperature="20 degC"),
        ),
        (unit("Cl2", RUPTURE, None, mass="50 kg"), "unjudged_toxic", unit("N2", RUPTURE, None, mass="50 kg")),
    ],
)
def test_what_may_hide_a_failure_needs_a_review(typed, code, settled):
    result = assess(u=typed)
    assert (result.verdict, codes(result)) == ("review", {f"leaks.{code}"})
    assert assess(u=settled).verdict in ("pass", "info")
    accepted = {"ok": {"code": f"leaks.{code}", "at": "u", "reason": "Checked."}}
    assert assess({"accepted": accepted}, u=typed).verdict in ("pass", "info")


def test_a_small_dewar_with_no_leaks_is_no_doubt():
    assert not codes(assess(u=unit("LN2", liquid="5 L")))


@pytest.mark.parametrize(
    "typed",
    [
        unit("LN2", {"hole": "25 mm"}),
        unit("LN2", {"hole": "25 mm", "phase": "gas"}, liquid="100 L"),
        unit("LN2", {"liquid_flow": "10 L/min", "restrictor": "5 mm"}, liquid="100 L"),
        unit("LN2", {"flow": "30 m^3/h", "restrictor": "50 mm"}, liquid="100 L"),
    ],
)
def test_an_opening_with_nothing_to_drive_its_flow_is_refused(typed):
    assert "`pressure`" in problems_of(assess, u=typed)[0]


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        (unit("LN2", {"hole": "2 mm", "frequency": "1e-5 / h"}, liquid="1 m^3"), "pressure"),
        (unit("N2", {"flow": "5 m^3/h", "count": 10, "frequency": "1 / h"}), "overlap"),
        (unit("CO2", RUPTURE, None, mass="50 t"), "unjudged_toxic"),
        (unit("LOX", RUPTURE, None, mass="20 t"), "unjudged_oxidising"),
    ],
)
def test_further_doubts(typed, code):
    result = assess(u=typed)
    assert (result.verdict, codes(result)) == ("review", {f"leaks.{code}"})


def test_a_shipped_substance_can_be_changed_with_no_entry():
    facility = hazgraph.build({"nodes": {"u": unit("LN2", None, None, liquid="1 L")}})
    result = hazgraph.assess(facility, inputs={"substances.N2.liquid_density": "1000 kg/m^3"})
    assert value(result, "mass", "leaks.contents") == pytest.approx(1.0)
