import itertools
import json
import random
import tomllib

import pytest

import hazgraph
from helpers import EXAMPLES, TABLED, toy_site

ALLOWED = {"pass": ("pass", "info"), "review": ("review", "pass", "info")}
SERIAL = hazgraph.Workers(jobs=1)


def cheapest_by_trying_all(facility, target):
    sets = (
        chosen
        for size in range(len(facility.measures) + 1)
        for chosen in itertools.combinations(facility.measures, size)
    )
    for cost, chosen in sorted((sum(facility.measures[name].cost for name in each), each) for each in sets):
        try:
            if hazgraph.assess(facility, measures=chosen).verdict in ALLOWED[target]:
                return cost
        except hazgraph.InputError:
            continue
    return None


@pytest.mark.parametrize(
    ("name", "target", "cost"),
    [("ember-building", "pass", 2000), ("spray-dryer", "pass", 90000), ("spray-dryer", "review", 30000)],
)
def test_known_optima(run, name, target, cost):
    result = json.loads(run("optimize", EXAMPLES / f"{name}.toml", "--target", target, "--format", "json").stdout)
    assert (result["cost"], result["proven_optimal"]) == (cost, True)


@pytest.mark.parametrize("seed", range(40))
def test_it_matches_exhaustive_search_when_measures_harm_exclude_and_require(seed):
    rng = random.Random(seed)
    names = [f"m{index}" for index in range(rng.randint(1, 7))]
    measures = {
        name: {
            "type": "toy.scale",
            "at": rng.choice("ab"),
            "by": rng.choice([0.03, 0.1, 0.3, 4]),
            "cost": rng.randint(0, 9),
            **{key: [rng.choice(names)] for key in ("excludes", "requires") if rng.random() < 0.25},
        }
        for name in names
    }
    facility = toy_site(
        {"a": rng.choice([2e-3, 0.03]), "b": rng.choice([1e-4, 0.02])}, [("a", "b", 0.3)], measures=measures
    )
    target = rng.choice(list(ALLOWED))
    optimum = hazgraph.optimize(facility, target, workers=SERIAL)
    assert optimum.cost == cheapest_by_trying_all(facility, target)
    assert optimum.complete
    assert bool(optimum.remaining) == (optimum.cost is None)


@pytest.mark.parametrize("seed", range(3))
def test_it_matches_exhaustive_search_across_plugins(seed):
    """Some of the site's measures are in place, and the search must see that a blast measure mends oxygen."""
    rng = random.Random(seed)
    document = tomllib.loads(TABLED.read_text("utf-8"))
    del document["cases"]
    fixed = [
        "hydrogen_orifice",
        "lab_monitor",
        "purge_valve",
        "spark_detection",
        "filter_vent",
        "hall_screen",
        "wing_screen",
    ]
    free = ["smaller_modules", "move_control_room", "hall_fan", "still_bund", "hall_cleaning"]
    document["measures"] = {name: {**document["measures"][name], "cost": rng.randint(1, 50)} for name in fixed + free}
    facility = hazgraph.vary(hazgraph.build(document), measures=fixed)
    sets = (chosen for size in range(len(free) + 1) for chosen in itertools.combinations(free, size))
    costs = sorted((sum(facility.measures[name].cost for name in each), each) for each in sets)
    expected = next(cost for cost, chosen in costs if hazgraph.assess(facility, measures=chosen).verdict == "pass")
    assert hazgraph.optimize(facility, workers=SERIAL).cost == expected


def test_twenty_measures_are_proven_without_trying_them_all():
    optimum = hazgraph.optimize(TABLED, workers=SERIAL)
    assert (optimum.candidates, optimum.proven_optimal) == (20, True)
    assert optimum.assessed < 1000
    assert hazgraph.assess(TABLED, measures=optimum.measures).verdict == "pass"


def many_measures(count):
    names = [f"u{index}" for index in range(count)]
    measures = {
        f"{name}_{cost}": {"type": "toy.scale", "at": name, "by": 0.1, "cost": cost}
        for name in names
        for cost in (1, 5)
    }
    return toy_site(dict.fromkeys(names, 5e-3), measures=measures)


def test_beyond_the_provable_size_the_best_found_says_so():
    optimum = hazgraph.optimize(many_measures(13), workers=SERIAL)
    assert (optimum.cost, optimum.proven_optimal) == (13, False)
    assert "better set may exist" in optimum.warnings[0]


def test_at_the_time_limit_nothing_is_claimed():
    optimum = hazgraph.optimize(many_measures(4), time_limit=0, workers=SERIAL)
    assert (optimum.complete, optimum.proven_optimal) == (False, False)
    assert "time limit" in optimum.warnings[0]


def test_when_no_set_works_the_remaining_findings_are_named(run):
    result = run("optimize", EXAMPLES / "reactor-train.toml", "--format", "json")
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["measures"], answer["proven_optimal"]) == (1, None, False)
    assert [each["subject"] for each in answer["remaining"]] == ["reactor"]
