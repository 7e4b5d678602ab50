"""The paper's criterion of overpressure alone, and the expansion ratio of a cloud."""

import math

import pytest
from scipy.integrate import quad

from described import assess, at
from helpers import problems_of


def yard(metres, kind="building", site=None, source=None, **table):
    cloud = {"kind": "unit", **at(0), "blast": {"gas": "silane", "flammable_mass": "1 kg", **(source or {})}}
    return assess({"blast": site or {}}, cloud=cloud, place={"kind": kind, **at(metres), "blast": table})


@pytest.mark.parametrize("kind", ["building", "outdoors"])
@pytest.mark.parametrize(("metres", "verdict"), [(10, "fail"), (26, "fail"), (28, "pass")])
@pytest.mark.parametrize("limit", ["0.07 bar", "1 psi"])
def test_one_kilogram_needs_27_m(kind, metres, verdict, limit):
    for result in (yard(metres, kind, max_overpressure=limit), yard(metres, kind, {"max_overpressure": limit})):
        finding = result.finding("blast.damage")
        assert (finding.verdict, finding.limit.name) == (verdict, "overpressure")
        assert finding.values["required_distance"].value == pytest.approx(27, rel=0.03)


def test_overpressure_is_the_only_criterion_unless_a_level_is_stated_too():
    large = {"flammable_mass": "100 kg"}  # minor damage reaches 132 m, and 0.07 bar 124 m
    assert yard(128, source=large).verdict == "review"
    assert yard(128, source=large, max_overpressure="0.07 bar").verdict == "pass"
    assert yard(128, source=large, max_overpressure="0.07 bar", max_damage="none").verdict == "fail"
    assert yard(10, max_overpressure="0.07 bar", max_damage="1").verdict == "fail"


def test_a_boundary_needs_its_limit():
    assert "max_overpressure: missing" in problems_of(yard, 10, "outdoors")[0]


def test_a_large_site_finds_the_buildings_within_the_overpressure_ring():
    nodes = {f"far{n}": {"kind": "building", **at(1000 + n)} for n in range(1001)}
    cloud = {"kind": "unit", **at(0), "blast": {"gas": "silane", "flammable_mass": "1 kg"}}
    result = assess({"blast": {"max_overpressure": "1 psi"}}, cloud=cloud, near={"kind": "building", **at(20)}, **nodes)
    assert result.finding("blast.damage", "near").verdict == "fail"


def ratio_of(result):
    return next(line.value for line in result.finding("blast.separation").working if line[0] == "expansion ratio σ")


@pytest.mark.parametrize("peak", [0.05, 0.3, 1.0])
def test_the_expansion_ratio_is_the_mean_over_what_burns(peak):
    def ratio(radius):
        share = peak * (1 - radius)
        heat = 44.37e6 * 0.032102 * min(share, (1 - share) * 0.2095 / 2)
        return min(2850, 293.15 + (math.sqrt(29**2 + 0.022 * heat) - 29) / 0.011) / 293.15

    inner, outer = max(0, 1 - 0.96 / peak), 1 - 0.0137 / peak
    mean = quad(lambda radius: 3 * radius**2 * ratio(radius), inner, outer)[0] / (outer**3 - inner**3)
    assert ratio_of(yard(50, source={"peak_concentration": peak})) == pytest.approx(mean, rel=2e-3)


def test_a_stated_expansion_ratio_governs():
    assert ratio_of(yard(50, site={"expansion_ratio": 5})) == 5
    assert (
        ratio_of(yard(50, site={"expansion_ratio": 5}, source={"expansion_ratio": 6, "peak_concentration": 0.2})) == 6
    )
