"""What is refused, and where the message points."""

import pytest

import hazgraph
from dust_oracle import SOURCES, assess, both, document, link, origin, unit
from hazgraph import InputError

DESIGN = {"reduced_pressure": "0.5 bar", "static_pressure": "0.1 bar", "length_to_diameter": 1}
DETECTOR = {"source": "smouldering", "factor": 10}


@pytest.mark.parametrize(
    ("node", "message"),
    [
        (unit(atmosphere="V", primary=both("I")), "dust.ignition: missing"),
        (unit(ignition=dict.fromkeys(SOURCES, "I"), primary=both("I")), "dust.atmosphere: missing"),
        (unit(explosion="III"), "dust.primary: missing"),
        (origin(ignition={}), "dust.ignition: needs at least one of"),
        (origin(primary={"personnel": "I"}), "primary.equipment: missing"),
        (unit(secondary=both("V")), "dust.secondary: needs an explosion"),
        (origin("VI"), "smouldering: unknown value 'VI'"),
        (origin(3), "ignition.smouldering"),
        (origin("-1 / yr"), "ignition.smouldering"),
        (origin(explosion="1e308 / s"), "dust.explosion"),
        (origin(material="milk"), "dust.material: unknown"),
        (origin(explosion="II", detection=[DETECTOR]), "dust.detection: would change nothing"),
        (origin(detection=[DETECTOR | {"factor": 0.1}]), "factor"),
        (origin(suppression={"failure_probability": 2}), "suppression.failure_probability"),
        (origin(venting={"area": "1 m^2"}), "venting.reduced_pressure: missing"),
        (origin(venting=DESIGN | {"static_pressure": "0.6 bar"}), "must be above `static_pressure`"),
        (origin(venting=DESIGN, material="milk_powder"), "needs the unit's `volume`"),
        (origin(venting=DESIGN) | {"volume": "9 m^3"}, "needs a `material` with `kst`"),
        (unit(material="milk_powder", primary=both("V")), "nothing to assess"),
    ],
)
def test_bad_unit(node, message):
    with pytest.raises(InputError, match=message):
        assess(document({"a": node}))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"matrix": {"VI": list("EEEEE")}}, "dust.matrix.VI: unknown key"),
        ({"matrix": {"V": list("EEEE")}}, "expected a list of 5"),
        ({"acceptance": {"F": "pass"}}, "dust.acceptance.F: unknown key"),
        ({"class_limits": ["1 / yr"] * 4}, "must rise"),
        ({"class_frequencies": ["1e-5 / yr"] * 5}, "class II stands for lies outside"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(InputError, match=message):
        assess(document({"a": origin()}, dust=settings))


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        ({"type": "dust.venting", "at": "pump"}, "'pump' has no `dust` table"),
        ({"type": "dust.venting", "at": "a", "area": "1 m^2"}, "m.static_pressure: missing"),
        ({"type": "dust.housekeeping", "at": "hall"}, "'hall' has no `dust` table"),
        ({"type": "dust.detection", "at": "b", **DETECTOR}, "detection needs 'b'"),
        ({"type": "dust.isolation", "at": "l0"}, "no flame can get here"),
    ],
)
def test_a_measure_that_does_not_fit(measure, message):
    nodes = {"a": origin(), "b": unit(), "pump": {"kind": "unit"}, "hall": {"kind": "room"}}
    with pytest.raises(InputError, match=message):
        assess(document(nodes, link("pump", "hall"), measures={"m": measure}), measures=["m"])


@pytest.mark.parametrize("node", [unit(material="milk_powder"), {"kind": "room", "dust": {}}])
def test_dust_with_no_origin_does_not_hide_behind_another_plugins_findings(node):
    cabinet = {"kind": "unit", "blast": {"gas": "silane", "flammable_mass": "1 kg"}}
    with pytest.raises(InputError, match=r"nodes\.a\.dust: nothing to assess"):
        hazgraph.assess(hazgraph.build(document({"a": node, "cabinet": cabinet})))


def test_a_unit_that_no_link_joins_to_an_origin_is_doubted():
    result = assess(document({"a": origin(), "isolated": unit(), "apart": unit()}, link("a", "isolated", isolation={})))
    assert not result.finding("dust.explosion", "isolated").doubts
    assert "no risk covers it" in result.finding("dust.explosion", "apart").doubts[0].summary
