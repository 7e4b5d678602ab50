"""Run these with the package installed, since they find it by its entry point."""

import math

import pytest

import hazgraph
from hazgraph.testing import RULES, check_plugin


@pytest.fixture
def farm():
    return hazgraph.load(hazgraph.example("tank-farm"))


@pytest.mark.parametrize("rule", RULES)
def test_keeps_the_rules(farm, rule):
    check_plugin("pool_fire", farm, rule)


def test_flux_of_a_point_source(farm):
    finding = hazgraph.assess(farm).finding("pool_fire.radiation", "store")
    assert finding.values["heat_flux"].value == pytest.approx(66e6 / (4 * math.pi * 15**2))
    assert finding.verdict == "fail"


def test_the_chain_runs_through_bundled_plugins_on_both_sides(farm):
    assessment = hazgraph.assess(farm)
    embers = assessment.finding("embers.leak_path", "hepa", "store")
    broken = assessment.finding("domino.failure", "tank").values["frequency"].value
    assert embers.chain[0].at == "trailer"
    assert [step.event for step in embers.chain[-3:]] == [
        "loss of containment at tank",
        "pool fire at tank",
        "fire at store",
    ]
    assert embers.values["fire_frequency"].value == pytest.approx(1e-4 + 0.5 * broken)


def test_a_smaller_bund_breaks_the_chain(farm):
    optimum = hazgraph.optimize(farm)
    assert optimum.measures == ("small_bund",)
    assert not optimum.assessment.select("embers")
