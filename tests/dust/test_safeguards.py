"""Measures, vent sizes and screening."""

import math

import pytest

from dust_oracle import SOURCES, assess, both, cell, document, link, origin, unit, value
from helpers import remarks

DUST = {"materials": {"starch": {"max_pressure": "8 bar", "kst": "200 bar*m/s"}}}
DESIGN = {"reduced_pressure": "0.5 bar", "static_pressure": "0.1 bar", "length_to_diameter": 1}


def with_measures(site, *measures):
    named = {f"m{index}": each for index, each in enumerate(measures)}
    return assess(site | {"measures": named}, measures=named)


def silo(volume="10 m^3", **vent):
    node = origin("II", material="starch", primary=both("II"), venting=DESIGN | vent) | {"volume": volume}
    return assess(document({"a": node}, dust=DUST))


def test_detection_divides_only_its_source():
    site = document({"a": origin(ignition=dict.fromkeys(SOURCES, "II") | {"smouldering": "0.5 / yr"})})
    detection = {"type": "dust.detection", "at": "a", "source": "smouldering", "factor": 10}
    for measures, expected in (
        ([detection], 0.05),
        ([detection | {"failure_probability": 0.2}], 0.5 * 0.2 + 0.05 * 0.8),
        ([detection, detection], 0.005),
        ([detection | {"factor": 1e6}], 1e-3),
        ([detection | {"source": "equipment"}], 0.5),
    ):
        assert value(with_measures(site, *measures), "dust.explosion", "a") == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["venting", "suppression"])
@pytest.mark.parametrize(
    ("failure", "expected"),
    [(0, ("III", "I", "E")), (1e-3, ("I", "IV", "D")), (0.1, ("II", "IV", "C")), (1, ("III", "IV", "B"))],
)
def test_the_unprotected_outcome_remains_at_the_failure_probability(kind, failure, expected):
    measure = {"type": f"dust.{kind}", "at": "a", "failure_probability": failure}
    added = with_measures(document({"a": origin(primary=both("IV"))}), measure)
    fitted = assess(document({"a": origin(primary=both("IV"), **{kind: {"failure_probability": failure}})}))
    assert cell(added, "primary.equipment", "a") == expected
    assert added.findings == fitted.findings


def test_safeguards_fail_independently():
    nodes = {"a": origin("1 / yr", "hall", primary=both("V")), "b": unit()}
    nodes["hall"] = {"kind": "room", "dust": {"housekeeping": {"failure_probability": 0.5}}}
    site = document(nodes, link("a", "b", 0.5, isolation={"failure_probability": 0.2}))
    places = {"venting": "a", "suppression": "a", "isolation": "l0", "housekeeping": "hall"}
    measures = [{"type": f"dust.{kind}", "at": at, "failure_probability": 0.1} for kind, at in places.items()]
    result = with_measures(site, *measures)
    assert value(result, "dust.primary.equipment", "a") == pytest.approx(0.01)
    assert value(result, "dust.explosion", "b", "induced_frequency") == pytest.approx(0.5 * 0.2 * 0.1)
    assert value(result, "dust.explosion", "hall", "induced_frequency") == pytest.approx(0.01 * 0.5 * 0.1)
    assert value(result, "watch.fire", "hall") == pytest.approx(1)


@pytest.mark.parametrize(("vent", "verdict"), [({}, "info"), ({"area": "0.44 m^2"}, "pass")])
def test_an_adequate_vent_earns_credit(vent, verdict):
    result = silo(**vent)
    assert value(result, "dust.vent", "a", "required_area") == pytest.approx(0.439, rel=1e-3)
    assert result.finding("dust.vent").verdict == verdict
    assert cell(result, "primary.equipment", "a")[1] == "I"


@pytest.mark.parametrize(
    "vent", [{"area": "0.43 m^2"}, {"area": "0.5 m^2", "duct_length": "2 m"}, {"duct_length": "30 m"}]
)
def test_a_vent_that_is_too_small_fails_and_earns_nothing(vent):
    result = silo(**vent)
    assert result.finding("dust.vent").verdict == "fail"
    assert cell(result, "primary.equipment", "a")[1] == "II"
    assert "too small" in result.finding("dust.primary.equipment").notes[0]


def test_behind_a_duct_the_required_area_brings_the_pressure_to_the_units_strength():
    area = value(silo(duct_length="2 m"), "dust.vent", "a", "required_area")
    unducted = (area / (3.264e-5 * 8 * 200 * 10**0.753)) ** (-1 / 0.569)
    assert unducted * (1 + 17.3 * (area * 10**-0.753) ** 1.6 * 2) == pytest.approx(0.5)


@pytest.mark.parametrize(("reduced", "stretched"), [(1.4, 1 + (0.758 - 4.305 * math.log10(1.4))), (1.8, 1)])
def test_shape_counts_only_below_one_and_a_half_bar(reduced, stretched):
    result = silo(reduced_pressure=f"{reduced} barg", static_pressure="0.3 bar", length_to_diameter=10)
    compact = (3.264e-5 * 8 * 200 * reduced**-0.569 + 0.27 * 0.2 / math.sqrt(reduced)) * 10**0.753
    assert value(result, "dust.vent", "a", "required_area") == pytest.approx(compact * stretched)


@pytest.mark.parametrize(
    ("change", "words", "verdict"),
    [
        ({"volume": "0.05 m^3"}, "V is 0.05", "pass"),
        ({"length_to_diameter": 21}, "L/D is 21", "review"),
        ({"static_pressure": "0.05 bar"}, "Pstat is 0.05", "pass"),
        ({"reduced_pressure": "2.5 bar"}, "Pred is 2.5", "pass"),
        ({"duct_length": "1 m"}, "at the fitted area", "review"),
    ],
)
def test_a_vent_outside_the_formulas_range_needs_review_unless_the_edge_bounds_it(change, words, verdict):
    finding = silo(area="9 m^2", **change).finding("dust.vent")
    assert finding.verdict == verdict
    assert words in remarks(finding)[0]


def test_us_units_give_the_same_vent():
    result = silo("353.1467 ft^3", reduced_pressure="7.251887 psi", static_pressure="1.450378 psi", area="5 ft^2")
    assert result.finding("dust.vent").margin == pytest.approx(
        silo(area="0.4645152 m^2").finding("dust.vent").margin, 1e-4
    )


def screened(dust=None, **inputs):
    node = origin("II", **{"material": "milk_powder", "atmosphere": "III"} | inputs)
    return assess(document({"a": node}, dust=dust or {})).finding("dust.explosion").notes


def stored(temperature, duration):
    return {"temperature": temperature, "duration": duration}


@pytest.mark.parametrize(
    ("key", "safe", "unsafe", "questioned"),
    [
        ("concentration", "59 g/m^3", "60 g/m^3", "`atmosphere`"),
        ("surface_temperature", "224 degC", "437 degF", "layer, so `hot_surfaces`"),
        ("discharge_energy", "49 mJ", "50 mJ", "`electrostatic`"),
        ("storage", stored("79 degC", "99 h"), stored("80 degC", "20 h"), "`smouldering`"),
        ("storage", stored("99 degC", "19 h"), stored("99 degC", "1 day"), "`smouldering`"),
    ],
)
def test_screening_speaks_from_each_limit(key, safe, unsafe, questioned):
    dust = {"materials": {"milk_powder": {"layer_ignition_temperature": "300 degC"}}}
    assert screened(dust, **{key: safe}) == ()
    (warning,) = screened(dust, **{key: unsafe})
    assert f"{questioned} may be class IV" in warning


def test_a_surface_is_held_to_two_thirds_of_the_clouds_temperature_in_celsius():
    (unscreened,) = screened(surface_temperature="299 degC")
    assert "`layer_ignition_temperature`" in unscreened
    assert "dust cloud" in screened(surface_temperature="301 degC")[0]


def test_screening_accepts_a_high_class_and_assumes_no_ignition_energy():
    assert screened(concentration="200 g/m^3", atmosphere="V") == ()
    (warning,) = screened(DUST, material="starch", discharge_energy="1 mJ")
    assert "With no `min_ignition_energy`" in warning


def test_an_ignition_source_that_is_left_out_is_absent_as_typed():
    detection = [{"source": "smouldering", "factor": 10}, {"source": "equipment", "factor": 10}]
    result = assess(document({"a": origin(ignition={"smouldering": "I"}, detection=detection)}))
    assert value(result, "dust.explosion", "a") == pytest.approx(1e-6)
    finding = result.finding("dust.explosion")
    assert finding.assumptions[-1].endswith("absent: equipment, hot_surfaces, electrostatic, mechanical_sparks.")
    assert finding.notes[0].startswith("Detection of equipment changes nothing")
    assert ("Ignition: hot surfaces", "not stated", "", "") in result.finding("dust.explosion").working[0].rows


def test_an_absurdly_large_vent_behind_a_duct_is_doubted():
    assert silo(area="1e39 m^2", duct_length="1 m").finding("dust.vent").verdict == "review"
