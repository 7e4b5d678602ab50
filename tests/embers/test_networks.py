import copy
import random
from itertools import pairwise

import pytest

from embers_oracle import US, Oracle, assess, duct, random_network, room
from hazgraph.plugin import Step, Table


def numbers(assessment):
    return {(*each.key, name): value for each in assessment for name, (value, _) in each.values.items()}


def factors(assessment):
    return {key: value for key, value in numbers(assessment).items() if key[-1] == "leak_path_factor"}


@pytest.mark.parametrize("loops", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_random_networks_match_the_sum_over_paths(seed, loops):
    nodes, links = random_network(seed, loops)
    assessment, oracle = assess(nodes, links), Oracle(nodes, links)
    for fire in (name for name, node in nodes.items() if (node.get("embers") or {}).get("fire")):
        expected = {hepa: values for hepa in ("hepa1", "hepa2") if (values := oracle.values(fire, hepa, loops))}
        found = {each.subject: each for each in assessment.select("embers.leak_path", origin=fire)}
        assert found.keys() == expected.keys()
        assert bool(assessment.select("embers.no_filter", fire)) == (not expected)
        for hepa, values in expected.items():
            assert {name: found[hepa].values[name].value for name in values} == pytest.approx(values, rel=1e-9, abs=0)
            constant, low = values["leak_path_factor"], values["low_reynolds_leak_path_factor"]
            is_unsure = low > 1e-6 or [each.code for each in found[hepa].doubts][:1] == ["embers.hot_gas"]
            assert found[hepa].verdict == ("fail" if constant > 1e-6 else "review" if is_unsure else "pass")


@pytest.mark.parametrize("seed", range(20))
def test_order_and_units_change_nothing(seed):
    nodes, links = random_network(seed, loops=True)
    plain, other = assess(nodes, links), assess(dict(reversed(nodes.items())), dict(reversed(links.items())), US)
    assert numbers(other) == pytest.approx(numbers(plain), rel=1e-9, abs=0)
    words = [
        [(f.key, f.verdict, f.route, f.advice, f.warnings, f.assumptions) for f in each] for each in (plain, other)
    ]
    assert words[0] == words[1]


@pytest.mark.parametrize("seed", range(20))
def test_a_further_fire_changes_no_other_finding(seed):
    nodes, links = random_network(seed, loops=True)
    before = numbers(assess(nodes, links))
    for node in nodes.values():
        if node["kind"] == "room":
            node["embers"]["fire"] = True
    after = numbers(assess(nodes, links))
    assert {key: after[key] for key in before} == pytest.approx(before, rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(20))
def test_a_screen_never_harms_and_one_that_is_too_coarse_never_helps(seed):
    nodes, links = random_network(seed, loops=True)
    before = factors(assess(nodes, links))
    coarse, fine = copy.deepcopy(links), copy.deepcopy(links)
    for name in random.Random(seed).sample(sorted(links), 3):
        for changed, opening in ((coarse, 1.0), (fine, 0.0005)):
            changed[name]["embers"] = changed[name].get("embers") or {"screens": []}
            changed[name]["embers"]["screens"].append({"opening": opening})
    assert factors(assess(nodes, coarse)) == before
    assert all(value <= before[key] * (1 + 1e-12) for key, value in factors(assess(nodes, fine)).items())


def test_a_ladder_of_60_rungs_equals_one_duct_of_its_length():
    nodes = {"fire": room(fire=True), "hepa": {"kind": "filter"}}
    layers = [["fire"], *([f"left{i}", f"right{i}"] for i in range(60)), ["hepa"]]
    links = {}
    for starts, ends in pairwise(layers):
        part = 1 / (len(starts) * len(ends))
        links |= {a + b: duct(a, b, part, 0.5, 0.8, width=part) for a in starts for b in ends}
    junctions = {name: {"kind": "junction"} for layer in layers[1:-1] for name in layer}
    expected = Oracle(nodes, {"one": duct("fire", "hepa", 1.0, 30.5, 0.8, width=1.0)}).values("fire", "hepa")

    finding = assess(nodes | junctions, links).finding()

    assert {name: finding.values[name].value for name in expected} == pytest.approx(expected, rel=1e-9, abs=0)
    assert len(finding.route) == 61
    # The table sums the middle of a long route, and still adds up.
    rows = next(line.rows for line in finding.working if isinstance(line, Table))
    steps = {line.name: line.value for line in finding.working if isinstance(line, Step)}
    assert len(rows) == 50
    assert sum(row[5] for row in rows) == pytest.approx(expected["transit_time"])
    assert steps["LPF of the fastest route"] * 2**60 == pytest.approx(expected["leak_path_factor"], rel=1e-9, abs=0)
