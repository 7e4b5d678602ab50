"""The paper's figures, the shipped example, and the limits of the categories."""

import pytest

import hazgraph
from hazgraph_unit_energy import data, hooks, physics

CHECKS = list(hooks.verification())


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.name)
def test_verification_table(check):
    expected = check.expected if isinstance(check.expected, str) else pytest.approx(check.expected, rel=check.tolerance)
    assert check.compute() == expected


def test_the_verification_table_holds_every_cell():
    assert sum(check.name.startswith("β1 for") for check in CHECKS) == 40
    assert sum(check.name.startswith("Spill mass") for check in CHECKS) == 9
    assert len({check.name for check in CHECKS}) == len(CHECKS)


@pytest.mark.parametrize(
    ("subject", "case", "rating", "verdict", "dominant", "values"),
    [
        ("separator", None, "III", "info", "gas_energy", (64.028e9, 1391.9, 24.196)),
        ("separator", "fast_shutoff", "III", "info", "gas_energy", (54.027e9, 1174.5, 22.864)),
        ("reactor", None, "I", "fail", "spill_energy", (353.39e9, 7682.3, 42.76)),
    ],
)
def test_reactor_train(subject, case, rating, verdict, dominant, values):
    assessment = hazgraph.assess(hazgraph.example("reactor-train"), case=case)
    finding = assessment.finding("unit_energy.category", subject)
    assert (finding.rating, finding.verdict, finding.values["dominant_term"].value) == (rating, verdict, dominant)
    names = ("energy", "reduced_mass", "relative_potential")
    assert [finding.values[name].value for name in names] == pytest.approx(values, rel=1e-4)
    assert [finding.values[name].unit for name in names] == ["J", "kg", ""]
    assert not finding.warnings
    assert {each.criterion for each in assessment.findings} == {"unit_energy.category"}


def test_table_1_is_the_formula_at_the_top_of_each_band_but_for_its_errata():
    off = {
        (ratio, top / 1e6)
        for ratio, row in zip(data.EXPANSION_RATIOS, data.PRINTED_EXPANSION_COEFFICIENTS, strict=True)
        for top, cell in zip(data.EXPANSION_PRESSURES[2:], row[1:], strict=True)
        if cell != pytest.approx(physics.expansion_coefficient(top, 1e5, ratio), rel=0.05)
    }
    assert off == {(1.1, 20), (1.2, 5)}


@pytest.mark.parametrize(
    ("pressure", "ratio", "coefficient", "warning"),
    [
        (15, 1.1, 3.82, "not 3.08"),
        (2, 1.2, 2.39, "not 2.13"),
        (2, 1.25, (2.39 + 1.97) / 2, "misprinted"),
        (1, 1.2, 1.53, "below the exact"),
        (5, 1.4, 1.68, None),
        (5.001, 1.4, 1.83, None),
        (2, 1.3, 1.97, None),
        (200, 1.4, 2.5 * (1 - (0.101325 / 200) ** (2 / 7)), "outside table 1"),
        (2, 1.5, 2 * (1 - (0.101325 / 2) ** (1 / 3)), "outside table 1"),
    ],
)
def test_table_1_is_never_low_in_silence(plant, pressure, ratio, coefficient, warning):
    unit = plant.gas(1, 0, pressure=f"{pressure} MPa", heat_capacity_ratio=ratio)
    finding = plant.finding(unit, unit_energy={"expansion": "table"})
    assert finding.values["energy"].value == pytest.approx(coefficient * pressure * 1e6)
    assert [warning in each for each in finding.notes if "able 1" in each] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("pressure", "volume", "dropped"),
    [("0.69 barg", 0.1, True), ("0.7 barg", 0.1, False), ("0.16 MPa", 0.124, True), ("0.16 MPa", 0.125, False)],
)
def test_small_expansion_is_dropped_only_on_request_and_under_both_limits(plant, pressure, volume, dropped):
    unit = plant.gas(volume, 0, pressure=pressure)
    assert plant.value("energy", unit) > 0
    assert (plant.value("energy", unit, unit_energy={"neglect_small_expansion": True}) == 0) == dropped


@pytest.mark.parametrize(
    ("mass", "rating", "disagree"),
    [
        (1934.0, "III", False),
        (1934.1, "II", True),
        (1999.9, "II", True),
        (2000.0, "II", False),
        (4977.1, "II", False),
        (4977.3, "I", True),
        (5000.0, "I", True),
        (5000.1, "I", False),
    ],
)
def test_the_more_severe_scale_decides(plant, mass, rating, disagree):
    finding = plant.finding(plant.gas(mass))
    assert finding.rating == rating
    assert ["more severe" in each for each in finding.notes] == [True] * disagree


@pytest.mark.parametrize("toxic", [False, True])
@pytest.mark.parametrize("tolerated", ["I", "II", "III"])
@pytest.mark.parametrize(("mass", "severity"), [(1900, 1), (2100, 2), (4900, 2), (5100, 3)])
def test_verdict_and_margin_agree(plant, mass, severity, tolerated, toxic):
    finding = plant.finding(plant.gas(mass) | {"max_category": tolerated, "toxic": toxic})
    order = ["", "III", "II", "I"]
    severity = min(3, severity + toxic)
    assert finding.rating == order[severity]
    assert finding.verdict == ("pass" if severity <= order.index(tolerated) else "fail")
    assert bool(finding.advice) == (finding.verdict == "fail")
    if tolerated == "I" or (toxic and tolerated == "III"):
        assert finding.limit is None
    else:
        potential = 37 if tolerated == "II" and not toxic else 27
        assert finding.limit.bound == pytest.approx(1e3 * (16.534 * potential) ** 3)
        assert (finding.margin > 0) == (finding.verdict == "pass")


@pytest.mark.parametrize("unit", [("m^3", 1.0), ("ft^3", 0.3048**3), ("L", 1e-3)])
@pytest.mark.parametrize(("potential", "tolerated", "verdict"), [(27, "III", "fail"), (37, "II", "pass")])
def test_a_value_on_a_limit_is_category_ii_in_any_unit(plant, potential, tolerated, verdict, unit):
    volume = f"{(16.534 * potential) ** 3 / 46000 / unit[1]:.13g} {unit[0]}"
    finding = plant.finding(plant.gas(volume=volume) | {"max_category": tolerated})
    assert (finding.rating, finding.verdict) == ("II", verdict)


def test_the_data_can_be_replaced(plant):
    settings = {
        "mass_limits": ["10 kg", "20 kg"],
        "reference_heat": "40 MJ/kg",
        "spill_table": [["0 degC", "20 kg"], ["50 degC", "10 kg"]],
    }
    unit = plant.liquid() | {"spill": {"area": "50 m^2", "duration": "180 s"}, "max_category": "II"}
    finding = plant.finding(unit, unit_energy=settings)
    assert finding.values["reduced_mass"].value == pytest.approx(15)
    assert (finding.rating, finding.limit.bound) == ("II", pytest.approx(20 * 40e6))
