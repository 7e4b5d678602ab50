import importlib
import math
from collections import Counter
from statistics import NormalDist

import pytest

import hazgraph
import toy
from hazgraph._reading import facilities
from hazgraph._studies import sampling
from helpers import EXAMPLES, LAB6, problems_of, toy_site, toy_with

PHI = NormalDist().cdf
SERIAL = hazgraph.Workers(jobs=1)


def study(distribution, **options):
    facility = toy_site({"a": {"nominal": "8e-4 / yr", **distribution}}, **options)
    return hazgraph.uncertainty(facility, samples=512, workers=SERIAL)


@pytest.mark.parametrize(
    ("distribution", "above_the_limit"),
    [
        ({"distribution": "uniform", "low": "4e-4 / yr", "high": "1.2e-3 / yr"}, 0.25),
        ({"distribution": "triangular", "low": "0 / yr", "high": "2e-3 / yr"}, 1 / (2 * 1.2)),
        ({"distribution": "normal", "sd": "1.5e-4 / yr"}, 1 - PHI(2 / 1.5)),
        ({"distribution": "normal", "sd": "4e-4 / yr", "low": "8e-4 / yr"}, 2 * (1 - PHI(0.5))),
        ({"distribution": "lognormal", "error_factor": 2}, 1 - PHI(math.log(1.25) / math.log(2) * 1.64485)),
    ],
)
def test_the_chance_of_a_verdict_matches_its_closed_form(distribution, above_the_limit):
    chance = study(distribution).finding().verdicts["review"]
    assert chance.low < above_the_limit < chance.high
    assert chance.probability == pytest.approx(above_the_limit, abs=0.005)


def test_an_error_factor_is_the_95th_percentile_over_the_median():
    percentiles = study({"distribution": "lognormal", "error_factor": 3}).finding().values["rate"].percentiles
    assert [percentiles[level] for level in (5, 50, 95)] == pytest.approx([8e-4 / 3, 8e-4, 8e-4 * 3], rel=0.02)


def test_the_interval_for_no_hits_is_that_of_clopper_and_pearson():
    chance = study({"distribution": "normal", "sd": "1e-6 / yr"}).verdicts["fail"]
    assert chance == pytest.approx((0, 0, 1 - 0.025 ** (1 / 512)))


def test_failed_samples_are_counted_and_never_dropped():
    result = study({"distribution": "normal", "sd": "8e-4 / yr"})
    assert result.failed / 512 == pytest.approx(PHI(-1), abs=0.005)
    assert "must be at least 0" in result.failures[0]
    verdicts = result.finding().verdicts
    assert verdicts["error"].probability == result.failed / 512
    assert verdicts["pass"].probability == pytest.approx(PHI(0.25) - PHI(-1), abs=0.005)


def test_a_plugin_that_breaks_in_some_samples_is_reported():
    def fragile(facility):
        return [each if each.frequency * 3.15576e7 < 1e-3 else 1 / 0 for each in toy.hazard_source(facility)]

    result = study(
        {"distribution": "uniform", "low": "4e-4 / yr", "high": "1.2e-3 / yr"}, plugins=toy_with(hazard_source=fragile)
    )
    assert (result.broken, result.failed) == (128, 128)
    assert "ZeroDivisionError" in result.failures[0]


def test_drivers_are_ranked_with_their_sign_and_idle_inputs_left_out():
    def spread(nominal, by):
        return {"nominal": nominal, "distribution": "lognormal", "error_factor": by}

    inputs = {"nodes.a.toy.factor": spread(1, 2), "nodes.a.toy.pressure": spread("1 barg", 2)}
    facility = hazgraph.vary(toy_site({"a": spread("1 / yr", 8)}), inputs=inputs)
    drivers = hazgraph.uncertainty(facility, samples=512, workers=SERIAL).finding().drivers
    # The logarithms are normal, with spreads as 3 to 1. Spearman's coefficient is (6/π) asin(r/2).
    expected = [6 / math.pi * math.asin(share / math.sqrt(10) / 2) for share in (3, 1)]
    assert [each.input for each in drivers] == ["nodes.a.toy.frequency", "nodes.a.toy.factor"]
    assert [each.correlation for each in drivers] == pytest.approx(expected, abs=0.02)


def test_assess_keeps_the_nominal_values():
    assert hazgraph.assess(EXAMPLES / "lab6-uncertain.toml").findings == hazgraph.assess(LAB6).findings
    assert "nothing to sample" in problems_of(hazgraph.uncertainty, LAB6)[0]


def test_the_file_is_parsed_once_and_the_seed_fixes_the_samples(monkeypatch):
    parsed, parse = [], facilities.parse_file
    monkeypatch.setattr(facilities, "parse_file", lambda *arguments: parsed.append(1) or parse(*arguments))
    first, again, other = (
        hazgraph.uncertainty(EXAMPLES / "lab6-uncertain.toml", samples=16, seed=seed) for seed in (1, 1, 2)
    )
    assert len(parsed) == 3
    assert first == again
    assert first.findings != other.findings


def test_each_whole_number_of_a_uniform_range_is_as_likely():
    count = {"nominal": 2, "distribution": "uniform", "low": 1, "high": 3}
    facility = hazgraph.vary(LAB6, inputs={"nodes.clean_room.odh.fans.air_handler.count": count})
    [(knob, distribution)] = sampling.uncertain_inputs(facility)
    values = sampling.quantiles(distribution, sampling.unit_samples(1024, 1, 0)[:, 0])
    assert Counter(map(knob.typed, values)) == pytest.approx(dict.fromkeys((1, 2, 3), 1024 / 3), abs=2)


@pytest.mark.parametrize("people", ["", "people = 3\n"])
def test_methods_that_are_left_idle_change_no_result(people, tmp_path, monkeypatch):
    text = (EXAMPLES / "lab6-uncertain.toml").read_text("utf-8")
    (path := tmp_path / "site.toml").write_text(text.replace('kind = "room"\n', f'kind = "room"\n{people}'), "utf-8")
    spared = hazgraph.uncertainty(path, samples=32, workers=SERIAL)
    assert any(each.key[0].startswith("risk.") for each in spared.findings) == bool(people)
    module = importlib.import_module("hazgraph._studies.uncertainty")
    monkeypatch.setattr(module, "_sparing", lambda _, facility, __: module.with_inputs(facility, ()))
    in_full = hazgraph.uncertainty(path, samples=32, workers=SERIAL)
    assert hazgraph.render(spared, "json") == hazgraph.render(in_full, "json")
