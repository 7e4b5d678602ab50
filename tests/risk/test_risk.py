"""Risk against enumeration and closed forms, the deaths that each plugin gives, and the studies on lives."""

import itertools
import math
import random
from statistics import NormalDist

import pytest

import forking
import hazgraph
from described import assess, at, codes, room, unit, value
from hazgraph_risk import hooks
from helpers import EXAMPLES

PLUGINS = hazgraph.load_plugins(forking, hooks, installed=False)
YARD = {"kind": "outdoors", "people": 1}


def assessed(spots, places=None, **tables):
    nodes = forking.nodes_of(spots) | (places or {"yard": YARD})
    return hazgraph.assess(hazgraph.build({"nodes": nodes, **tables}, plugins=PLUGINS))


def killing(frequency, chance=1.0):
    return {"s": {"frequency": frequency, "kills": {"yard": chance}}}


def risk(result, place="yard", name="location_risk"):
    return value(result, name, "risk.individual", place)


@pytest.mark.parametrize("check", list(hooks.verification()), ids=lambda check: check.name)
def test_the_verification_table(check):
    assert check.compute() == pytest.approx(check.expected, rel=check.tolerance)


def test_the_four_measures():
    result = assessed(killing(1e-3, 0.2), {"yard": YARD | {"people": 4, "occupancy": 0.25}})
    assert [risk(result), risk(result, name="individual_risk")] == pytest.approx([2e-4, 5e-5])
    found = [value(result, name, "risk.societal", "site") for name in ("loss_of_life", "fatal_accident_rate")]
    assert found == pytest.approx([2e-4, 2e-4 * 1e8 / 8766])


def test_one_death_counts_once():
    spots = killing(1e-3, 0.9)
    spots["s"]["links"] = {"t": 1.0}
    assert risk(assessed(spots | {"t": {"kills": {"yard": 0.5}}})) == pytest.approx(1e-3 * 0.95)


@pytest.mark.parametrize("seed", range(12))
def test_the_risk_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    spots = forking.random_spots(rng, 5, forks=2, links=3)
    for spot in spots.values():
        spot["kills"] = {"yard": rng.choice([0, 0.1, 0.8, 1])}
    sets = forking.enumerated(spots).items()
    expected = sum(rate * (1 - math.prod(1 - spots[each]["kills"]["yard"] for each in some)) for some, rate in sets)
    assert risk(assessed(spots)) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(
    ("frequency", "keys", "settings", "verdict"),
    [
        (9e-7, {}, {}, "pass"),
        (2e-6, {}, {}, "review"),
        (2e-6, {"occupancy": 0.25}, {}, "pass"),
        (5e-4, {}, {}, "review"),
        (5e-4, {"risk": {"public": True}}, {}, "fail"),
        (2e-3, {}, {}, "fail"),
        (5e-4, {}, {"tolerable": "1e-4 / yr"}, "fail"),
        (5e-6, {}, {"acceptable": "1e-5 / yr"}, "pass"),
    ],
)
def test_the_bands(frequency, keys, settings, verdict):
    assert (
        assessed(killing(frequency), {"yard": YARD | keys}, risk=settings).finding("risk.individual").verdict == verdict
    )


@pytest.mark.parametrize(
    ("line", "people", "ratio", "verdict"),
    [
        ("hse", 49, 0, "pass"),
        ("hse", 50, 0.05, "pass"),
        ("netherlands", 20, 4, "fail"),
        ("hong_kong", 20, 0.2, "review"),
        ({"frequency": "1e-4 / yr", "slope": 1}, 5, 0.5, "pass"),
    ],
)
def test_the_lines(line, people, ratio, verdict):
    found = assessed(killing(1e-5), {"yard": YARD | {"people": people}}, risk={"line": line}).finding("risk.societal")
    assert (found.values["line_ratio"].value, found.verdict) == (pytest.approx(ratio), verdict)


def test_the_curve_adds_the_places_of_one_chain_and_not_those_of_two_branches():
    spots = {
        "s": {"frequency": 1e-3, "fork": {"a": 0.1, "b": 0.2}, "kills": {"x": 1}},
        "a": {"kills": {"y": 1}},
        "b": {"kills": {"z": 1}},
    }
    places = {name: YARD | {"people": count} for name, count in (("x", 1), ("y", 10), ("z", 4))}
    working = assessed(spots, places).finding("risk.societal").working
    (curve,) = (each for each in working if getattr(each, "title", "") == "The F-N curve")
    assert [cell for row in curve.rows for cell in row[:2]] == pytest.approx([1, 1e-3, 5, 3e-4, 11, 1e-4])


def test_an_event_with_no_frequency_keeps_the_risk_from_passing():
    result = assess(u=unit("H2", {"hole": "8 mm"}, None, at(0), pressure="350 bar"), yard=YARD | at(10))
    assert [each.verdict for each in result.select("risk")] == ["review", "review"]


def test_a_hazard_that_nothing_judges_keeps_the_risk_from_passing():
    result = assess(
        u=unit("Cl2", {"rupture": True, "frequency": "1e-4 / yr"}, None, at(0), mass="1 t"), yard=YARD | at(90)
    )
    assert [each.verdict for each in result.select("risk")] == ["review", "review"]
    assert "risk.unjudged" in codes(result)


def test_a_released_plugin_that_knows_no_deaths_keeps_the_risk_from_passing():
    hooks_of_old = {
        name: getattr(forking, name) for name in ("declare", "hazard_source", "consequence_model", "criterion")
    }
    old = type(forking)("old")
    vars(old).update(hooks_of_old)
    nodes = forking.nodes_of(killing(1e-3)) | {"yard": YARD}
    result = hazgraph.assess(
        hazgraph.build({"nodes": nodes}, plugins=hazgraph.load_plugins(old, hooks, installed=False))
    )
    assert result.finding("risk.societal").verdict == "review"


def test_without_people_there_is_no_risk():
    assert not assessed(killing(1.0), {"yard": {"kind": "outdoors"}}).select("risk")


def test_oxygen_kills_by_its_fatality_rate():
    dewar = unit("LN2", {"rupture": True, "frequency": "1e-6 / h"}, liquid="60 L")
    result = assess(room=room(people=2), u=dewar)
    assert risk(result, "room") == pytest.approx(value(result, "fatality_rate", "odh.class") * 8766)
    assert risk(result, "room", "share_odh") == pytest.approx(1)


def test_a_toxic_gas_kills_by_its_probit():
    result = assess(room=room(people=2), u=unit("Cl2", {"rupture": True, "frequency": "1e-4 / yr"}, mass="0.1 kg"))
    # Its burst adds a little.
    assert risk(result, "room") == pytest.approx(1e-4 * value(result, "death_probability", "exposure.toxic"), rel=0.03)


@pytest.mark.parametrize(
    ("kind", "x", "chance"), [("outdoors", 36, 1), ("outdoors", 70, 0), ("building", 70, 0.025), ("building", 150, 0)]
)
def test_a_blast_kills_by_the_purple_books_thresholds(kind, x, chance):
    """100 kg of silane gives 40 kPa at 36 m, and 15 kPa at 70 m."""
    cloud = {"kind": "unit", **at(0), "blast": {"gas": "silane", "flammable_mass": "100 kg", "frequency": "1e-4 / yr"}}
    assert risk(assess(u=cloud, yard={"kind": kind, "people": 1, **at(x)})) == pytest.approx(1e-4 * chance)


def flame(**leak):
    leak = {"hole": "8 mm", "ignition": {"immediate": 1}, "frequency": "1e-4 / yr", **leak}
    return assess(u=unit("H2", leak, None, at(0), pressure="350 bar"), yard=YARD | at(22))


def test_heat_kills_by_its_probit():
    result = flame(direction=[1, 0.4])
    dose = 20 * value(result, "heat_flux", "fire.heat") ** (4 / 3)
    assert risk(result) == pytest.approx(1e-4 * NormalDist().cdf(-36.38 + 2.56 * math.log(dose) - 5))


def test_a_jet_with_no_direction_is_averaged():
    turns = [math.radians(each) for each in range(2, 180, 5)]
    mean = sum(risk(flame(direction=[math.cos(each), math.sin(each)])) for each in turns) / len(turns)
    assert risk(flame()) == pytest.approx(mean, rel=0.08)  # we turn it in steps of 10°


@pytest.mark.parametrize(("settings", "chance"), [({}, 0.1), ({"death_probabilities": [0, 0, 0, 0.5, 1]}, 0.5)])
def test_dust_kills_by_its_class(settings, chance):
    dust = {"explosion": "II", "primary": {"personnel": "IV", "equipment": "I"}}
    result = assess({"dust": settings}, room=room(people=1), mill={"kind": "unit", "inside": "room", "dust": dust})
    assert risk(result, "room") == pytest.approx(chance * value(result, "frequency", "dust.explosion"))


@pytest.fixture(scope="module")
def station():
    return hazgraph.load(EXAMPLES / "hydrogen-qra.toml")


def loss(facility, measures=()):
    return value(hazgraph.assess(facility, measures=measures), "loss_of_life", "risk.societal")


def test_the_station_has_the_frequencies_of_hyram_and_its_initiators_add_up(station):
    result = hazgraph.assess(station)
    assert value(result, "frequency", "fire.jet", "station", "100%") == pytest.approx(1.210e-6, rel=1e-3)
    assert value(result, "frequency", "fire.flash", "station", "10%") == pytest.approx(1.929e-7, rel=1e-3)
    lives = [each.lives for each in result.initiators]
    assert (lives, sum(lives)) == (sorted(lives, reverse=True), pytest.approx(loss(station)))


@pytest.mark.parametrize("budget", [0, 3200, 9000])
def test_a_budget_buys_the_least_loss_of_life(station, budget):
    sets = (each for size in range(4) for each in itertools.combinations(station.measures, size))
    best = min(loss(station, each) for each in sets if sum(station.measures[name].cost for name in each) <= budget)
    found = hazgraph.optimize(station, budget=budget)
    assert (found.loss_of_life, found.proven_optimal) == (pytest.approx(best), True)


def test_the_cost_for_a_life_saved(station):
    savings = {each.measure: each.cost_per_life for each in hazgraph.compare(station).savings}
    assert savings["move"] == pytest.approx(8000 / (20 * (loss(station) - loss(station, ["move"]))))
