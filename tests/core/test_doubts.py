"""A pass with a doubt is a review, wherever a verdict is read."""

import json
import pickle
import tomllib
from functools import partial

import pytest
from attrs import evolve

import hazgraph
import toy
from hazgraph._engine import changing
from hazgraph.plugin import YEAR, Doubt, Fire, Problem, Quantity, Reading
from helpers import ROOT, problems_of, toy_site, toy_with, value_of

TRAPS = ROOT / "tests" / "core" / "traps" / "energy.toml"
DOUBT = Doubt(
    code="toy.guess",
    summary="It may be hit {rate}.",
    key=("nodes", "a", "toy", "factor"),
    values={"rate": Quantity(5.0, "1/yr")},
)


def doubting(doubt=DOUBT, **changes):
    def criterion(facility, effects, chains):
        return [evolve(each, doubts=[doubt], **changes) for each in toy.criterion(facility, effects, chains)]

    return toy_with(criterion=criterion)


def times(factor, source):
    return evolve(source, factor=source.factor * factor)


def reading(node, factor, code="toy.more"):
    key = ("nodes", node.id, "toy", "factor")
    return Reading(code=code, at=node, key=key, summary="It may be more.", change=partial(times, factor))


def rereading_by(*factors, **hooks):
    """Each source may be so many times as frequent, for as many reasons as there are factors."""

    def worse_readings(facility):
        sources = facility.nodes_with(toy.Source)
        return [reading(node, each, f"toy.more{at or ''}") for node, _ in sources for at, each in enumerate(factors)]

    return toy_with(worse_readings=worse_readings, **hooks)


def accepting(*places, code="toy.more"):
    return {f"ok_{at}": {"code": code, "at": at, "reason": "Measured on site."} for at in places}


def doubts_of(assessment):
    return {each.subject: (each.verdict, [(doubt.code, doubt.at) for doubt in each.doubts]) for each in assessment}


@pytest.mark.parametrize(
    ("typed", "worse", "verdict", "raised"),
    [
        ("pass", "fail", "review", True),
        ("pass", "review", "review", True),
        ("info", "fail", "review", True),
        ("review", "fail", "review", True),
        ("pass", "pass", "pass", False),
        ("info", "pass", "info", False),
        ("review", "review", "review", False),
        ("fail", "fail", "fail", False),
    ],
)
def test_a_doubt_is_raised_only_if_its_worse_case_is_worse(typed, worse, verdict, raised):
    [finding] = hazgraph.assess(toy_site({"a": 1e-4}, plugins=doubting(evolve(DOUBT, verdict=worse), verdict=typed)))
    assert (finding.verdict, len(finding.doubts)) == (verdict, raised)
    assert finding.notes == (() if raised else ("It may be hit 5 /yr. This does not change the verdict.",))


def test_an_accepted_doubt_passes_and_stays_in_sight():
    result = hazgraph.assess(toy_site({"a": 1e-4}, plugins=doubting(), accepted=accepting("a", code="toy.guess")))
    assert (result.verdict, result.warnings) == ("pass", ())
    assert result.finding().doubts[0].accepted == result.accepted[0].reason == "Measured on site."
    assert "toy.guess at a: Measured on site." in hazgraph.render(result)


@pytest.mark.parametrize(
    ("accepted", "hint"),
    [(accepting("aa", code="toy.guess"), "did you mean 'a'"), (accepting("a", code="toy.gess"), "'toy.guess'")],
)
def test_an_acceptance_that_matches_nothing_warns_and_settles_nothing(accepted, hint):
    result = hazgraph.assess(toy_site({"a": 1e-4}, plugins=doubting(), accepted=accepted))
    [warning] = result.warnings
    assert (result.verdict, result.accepted) == ("review", ())
    assert "matches no doubt" in warning
    assert hint in warning


@pytest.mark.parametrize(("reason", "cause"), [(None, "missing"), (" ", "cannot be blank")])
def test_an_acceptance_needs_a_reason(reason, cause):
    accepted = {"ok": {"code": "toy.guess", "at": "a", "reason": reason}}
    assert problems_of(toy_site, {"a": 1}, accepted=accepted) == [f"accepted.ok.reason: {cause}"]


@pytest.mark.parametrize(
    ("doubt", "cause"),
    [
        (evolve(DOUBT, code="odh.guess"), "starts with 'toy.'"),
        (evolve(DOUBT, at="z"), "neither a node nor a link"),
        (evolve(DOUBT, key=""), "the key that would settle it"),
        (evolve(DOUBT, accepted="fine"), "accepts itself"),
        (evolve(DOUBT, verdict="bad"), "verdict 'bad'"),
        (evolve(DOUBT, values={"rate": Quantity(float("nan"))}), "finite"),
        ("careful", "not a Doubt"),
    ],
)
def test_an_unsound_doubt_is_its_plugins_fault(doubt, cause):
    with pytest.raises(hazgraph.PluginError, match=cause):
        hazgraph.assess(toy_site({"a": 1e-4}, plugins=doubting(doubt)))


def test_a_reading_is_a_doubt_all_along_its_chain_and_nowhere_else():
    # The limit is 1e-3. At three times the rate, a has 1.5e-3, b 1.2e-3, c 1.5e-4 and d 3e-4.
    links = [("a", "b", 0.8), ("a", "c", 0.1)]
    result = hazgraph.assess(toy_site({"a": 5e-4, "b": 0, "c": 0, "d": 1e-4}, links, rereading_by(3)))
    doubtful = ("review", [("toy.more", "a")])
    assert doubts_of(result) == {"a": doubtful, "b": doubtful, "c": ("pass", []), "d": ("pass", [])}
    downstream = result.finding(subject="b")
    assert value_of(downstream, "rate") == pytest.approx(4e-4)
    assert value_of(downstream.doubts[0], "rate") == pytest.approx(1.2e-3)
    assert result.finding(subject="d").notes == ("It may be more. This does not change the verdict.",)


def test_a_pass_must_survive_all_readings_together():
    facility = partial(toy_site, {"a": 3e-4}, plugins=rereading_by(2, 2))
    assert doubts_of(hazgraph.assess(facility())) == {"a": ("review", [("toy.more", "a"), ("toy.more1", "a")])}
    answered = hazgraph.assess(facility(accepted=accepting("a")))
    assert answered.verdict == "pass"
    assert [doubt.accepted for doubt in answered.finding().doubts] == ["Measured on site."]


def test_accepting_a_doubt_at_one_place_leaves_the_others():
    result = hazgraph.assess(toy_site({"a": 5e-4, "b": 5e-4}, plugins=rereading_by(3), accepted=accepting("a")))
    assert {each.subject: each.verdict for each in result} == {"a": "pass", "b": "review"}


def test_a_large_site_gets_the_same_verdicts_from_fewer_runs(monkeypatch):
    rates = {f"n{index}": 1e-4 * (1 + index % 7) for index in range(20)}
    facility = toy_site(rates, [("n0", "n1", 0.5)], rereading_by(2, 1.2))
    # n1 gains half of n0's rate, which still leaves it below the limit.
    expected = {name: "review" if 2.4 * rate > 1e-3 else "pass" for name, rate in rates.items()}
    for most in (10_000, 0):
        monkeypatch.setattr(changing, "_MOST_TRACED", most)
        result = hazgraph.assess(facility)
        assert {each.subject: each.verdict for each in result} == expected
        assert all(doubt.at == each.subject for each in result for doubt in each.doubts)


def test_a_hazard_that_only_a_reading_brings_up_gets_a_finding():
    def worse_readings(facility):
        yield evolve(reading(facility.nodes["b"], 1), change=lambda _: toy.Source(frequency=1 / YEAR))

    finding = hazgraph.assess(toy_site({"a": 1e-4, "b": 0}, plugins=toy_with(worse_readings=worse_readings))).findings[
        0
    ]
    assert (finding.key, finding.verdict, finding.doubts[0].verdict) == (("toy.rate", "b", None), "review", "fail")


def test_a_worse_case_that_lacks_an_input_is_a_review_and_no_refusal():
    def validate(facility):
        if facility.nodes["a"].table(toy.Source).factor > 1:
            yield Problem(("nodes", "a", "position"), "is needed")

    result = hazgraph.assess(toy_site({"a": 1e-6, "b": 5e-4, "c": 1e-6}, plugins=rereading_by(3, validate=validate)))
    assert {each.subject for each in result if each.verdict == "review"} == {"a", "b"}
    assert "nodes.a.position: is needed" in hazgraph.render(result)


@pytest.mark.parametrize("change", [lambda _: 1 / 0, lambda _: None])
def test_a_broken_reading_is_its_plugins_fault(change):
    plugins = toy_with(worse_readings=lambda facility: [evolve(reading(facility.nodes["a"], 1), change=change)])
    with pytest.raises(hazgraph.PluginError, match=r"toy\.more"):
        hazgraph.assess(toy_site({"a": 1e-4}, plugins=plugins))


def test_the_studies_treat_a_doubtful_pass_as_review():
    measures = {
        name: {"type": "toy.scale", "at": "a", "by": by, "cost": cost}
        for name, by, cost in (("half", 0.5, 1), ("tenth", 0.1, 5))
    }
    facility, one = toy_site({"a": 1.5e-3}, plugins=rereading_by(3), measures=measures), hazgraph.Workers(jobs=1)
    assert hazgraph.optimize(facility, workers=one).measures == ("tenth",)
    assert hazgraph.optimize(facility, "review", workers=one).measures == ()
    assert hazgraph.solve(facility, "nodes.a.toy.frequency", workers=one).value.value * YEAR == pytest.approx(1e-3 / 3)
    points = hazgraph.sweep(facility, {"nodes.a.toy.factor": (0.1, 0.5)}, steps=2, workers=one).points
    assert [point.findings[0].verdict for point in points] == ["pass", "review"]


def test_the_optimiser_sees_a_measure_of_another_plugin_settle_a_doubt():
    dust = {"explosion": "I", "primary": {"personnel": "IV", "equipment": "II"}}
    cloud = {"gas": "silane", "flammable_mass": "1 kg", "frequency": "0.01 / yr"}
    nodes = {
        "hall": {"kind": "room"},
        "yard": {"kind": "outdoors"},
        "mill": {"kind": "unit", "inside": "hall", "dust": dust},
        "cabinet": {"kind": "unit", "inside": "hall", "blast": cloud},
    }
    measures = {
        "empty": {"type": "blast.inventory", "at": "cabinet", "mass": "0 kg", "cost": 1},
        "suppress": {"type": "dust.suppression", "at": "mill", "cost": 9},
    }
    facility = hazgraph.build({"nodes": nodes, "measures": measures})
    assert [each.code for each in hazgraph.assess(facility).findings[0].doubts] == ["dust.outside_fire"]
    assert hazgraph.optimize(facility).measures == ("empty",)


@pytest.mark.parametrize(
    ("subject", "code"),
    [
        ("scrubber", "unit_energy.density"),
        ("cold_tank", "unit_energy.no_spill"),
        ("collector", "dust.vent_discharge"),
        ("lone_mill", "dust.secondary_dropped"),
        ("drum_control", None),
    ],
)
def test_the_energy_traps(run, subject, code):
    findings = json.loads(run("assess", TRAPS, "--format", "json").stdout)["findings"]
    worst = next(each for each in findings if each["subject"] == subject)
    expected = ("review", [(code, "fail")]) if code else ("pass", [])
    assert (worst["verdict"], [(each["code"], each["verdict"]) for each in worst["doubts"]]) == expected


@pytest.fixture(scope="module")
def answered():
    accepted = {"tank": {"code": "unit_energy.no_spill", "at": "cold_tank", "reason": "<b>Double</b> wall."}}
    return hazgraph.build({**tomllib.loads(TRAPS.read_text("utf-8")), "accepted": accepted})


def test_doubts_are_in_every_form_of_the_result(answered, run, tmp_path):
    result = hazgraph.assess(answered)
    hazgraph.save(answered, tmp_path / "site.xlsx")
    for words in ("assess", "explain"):
        text = run(words, tmp_path / "site.xlsx").stdout
        assert "Key: nodes.scrubber.unit_energy.gas.density" in text
        assert "<b>Double</b> wall." in text
    assert "lb/ft^3 is too low" in hazgraph.render(result, units="us")
    assert "unit_energy.no_spill at cold_tank (accepted)" in hazgraph.render(result, "csv")
    assert run("assess", TRAPS, "--fail-on", "review").exit_code == 1
    assert pickle.loads(pickle.dumps(result)) == result

    hazgraph.export(result, tmp_path / "result.json")
    assert hazgraph.render(hazgraph.load_result(tmp_path / "result.json"), "json") == hazgraph.render(result, "json")


def test_the_report_lists_acceptances_beside_the_signatures(answered, tmp_path):
    hazgraph.report(answered, tmp_path / "report.html")
    before, _, record = (tmp_path / "report.html").read_text("utf-8").partition('<section id="record">')
    assert "nodes.scrubber.unit_energy.gas.density" in before.partition('<section id="facility">')[0]
    assert "&lt;b&gt;Double&lt;/b&gt; wall." in record.partition('class="signatures"')[0]


def far_chain(probability, **site):
    """A source with no frequency, and one of once a year, each a step away from an event."""
    seen = {}

    def criterion(facility, effects, chains):
        seen.update({at: bool(chains.negligible([toy.Bang(at=each) for each in at])) for at in ("a", "b", "d", "de")})
        assert not any(chains.likelihood(Fire(at="a")))
        return toy.criterion(facility, effects, chains)

    links = [("a", "b", probability * 1e3), ("c", "d", probability), ("c", "e", probability)]
    hazgraph.assess(
        toy_site({"a": None, "b": 0, "c": 1, "d": 0, "e": 0}, links, toy_with(criterion=criterion), site=site)
    )
    return {at for at, negligible in seen.items() if negligible}


def test_chains_are_negligible_until_they_add_up():
    assert far_chain(4e-10) == {"b", "d", "de"}
    assert far_chain(6e-10) == {"b", "d"}
    assert far_chain(1e-9) == set()
    assert far_chain(1e-9, negligible_frequency="1e-8 / yr") == {"d", "de"}
    assert far_chain(4e-10, negligible_frequency="0 / yr", negligible_probability=0) == set()


@pytest.mark.parametrize("frequency", ["1e-3 / yr", None])
def test_a_negligible_chain_sets_no_verdict_in_any_method(frequency):
    jet = {"gas": "silane", "pressure": "100 bar", "temperature": "328 K", "orifice": "1 mm", "inventory": "500 kg"}
    tubes = {"heat_of_combustion": "44 MJ/kg"}
    tubes["gas"] = {"volume": "10 m^3", "pressure": "50 bar", "density": "70 kg/m^3", "heat_capacity_ratio": 1.24}
    leak = {"gas": "argon", "flow": "1 kg/s", "unit": "tubes", "rate": "0 / h"}
    nodes = {
        "cabinet": {"kind": "unit", "position": ["0 m", "0 m"]},
        "shed": {"kind": "room", "volume": "50 m^3", "position": ["150 m", "0 m"], "odh": {"leaks": {"line": leak}}},
        "tubes": {"kind": "unit", "inside": "shed", "domino": {"equipment": "elongated"}, "unit_energy": tubes},
        "bank": {"kind": "unit", "position": ["150 m", "1 km"], "domino": {"equipment": "elongated"}, "blast": jet},
        "office": {"kind": "building", "position": ["200 m", "0 m"]},
        "store": {"kind": "building", "position": ["200 m", "1 km"]},
        "hepa": {"kind": "filter"},
    }
    nodes["cabinet"]["blast"] = {"gas": "silane", "flammable_mass": "10 kg", "frequency": frequency}
    duct = {"kind": "duct", "from": "shed", "to": "hepa", "flow": "1 m^3/s", "length": "5 m", "diameter": "0.3 m"}
    document = {"nodes": nodes, "links": {"duct": duct}, "domino": {"tolerable_frequency": "1e-4 / yr"}}
    assert hazgraph.assess(hazgraph.build(document)).verdict == "pass"

    strict = hazgraph.build({**document, "site": {"negligible_frequency": "0 / yr", "negligible_probability": 0}})
    missing = {each.plugin for each in hazgraph.assess(strict) if each.verdict in ("review", "fail")}
    assert missing == ({"blast", "embers"} if frequency else {"blast", "embers", "odh", "domino"})


def test_a_negligible_rupture_does_not_hide_the_units_own_cloud():
    def located(x, mass, **more):
        return {"kind": "unit", "position": [x, "0 m"], "blast": {"gas": "silane", "flammable_mass": mass, **more}}

    nodes = {
        "cabinet": located("-500 m", "1 kg", frequency="1e-3 / yr"),
        "bank": located("0 m", "100 kg", inventory="5 t") | {"domino": {"equipment": "elongated"}},
        "office": {"kind": "building", "position": ["120 m", "0 m"]},
    }
    # 100 kg does level 4 damage out to 132 m.
    assert (
        hazgraph.assess(hazgraph.build({"nodes": nodes})).finding("blast.damage", "office", "bank").verdict == "review"
    )
