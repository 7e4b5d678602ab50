"""What the optimiser's proof rests on, against assessing every set."""

import itertools
import random
from pathlib import Path

import pytest
from attrs import frozen

import hazgraph
from hazgraph._engine.doubting import judge
from hazgraph._model.findings import SEVERITY
from hazgraph._studies.influence import Influence, emptied
from helpers import toy_site, toy_with
from sites import measures as sites
from toy import Scale

SERIAL = hazgraph.Workers(jobs=1)
SMALL = {sites.screens: 2, sites.dust_line: 2, sites.laboratories: 2, sites.gas_yard: 2, sites.feeds: 4}


def laboratories(document, rng):
    for name, node in document["nodes"].items():
        if name.startswith("line"):
            node["contents"]["substance"] = rng.choice(["nitrogen", "nitrogen", "helium", "argon", "CO2", "methane"])
            node["contents"] |= rng.choice([{}, {"mass": f"{rng.choice([5, 30])} kg", "temperature": "20 degC"}])
        elif rng.random() < 0.4:
            node["odh"] = rng.choice([{"min_oxygen": "18 %"}, {"layered": True}, {"layered": False}, {"monitor": {}}])
    for link in document["links"].values():
        link["flow"] = rng.choice(["10 L/s", "60 L/s"])
        if rng.random() < 0.3:
            link["from"], link["to"] = link["to"], link["from"]
    for measure in document["measures"].values():
        if measure["type"] == "odh.fan":
            measure |= {"mode": rng.choice(["supply", "exhaust"]), "flow": rng.choice(["0.05 m^3/s", "0.5 m^3/s"])}


def dust_line(document, rng):
    if rng.random() < 0.4:
        document["links"]["chute"] = {"kind": "duct", "from": "unit0", "to": "hall"}
    document["nodes"]["hall"] |= rng.choice([{}, {"people": 2, "occupancy": 0.2}])
    for measure in document["measures"].values():
        if rng.random() < 0.4:
            measure.pop("withstands_flame_jet", None)
        if measure["type"] == "dust.venting" and rng.random() < 0.6:
            document["nodes"][measure["at"]]["volume"] = "20 m^3"
            sized = {"reduced_pressure": "0.4 bar", "static_pressure": "0.1 bar", "length_to_diameter": 2}
            measure |= {
                "area": rng.choice(["0.1 m^2", "3 m^2"]),
                "discharge": rng.choice(["hall", "outdoors"]),
                **sized,
            }


def gas_yard(document, rng):
    if rng.random() < 0.5:
        document |= {name: {"tolerable_frequency": "5e-4 / yr"} for name in ("blast", "fire")}
    for node in document["nodes"].values():
        node |= rng.choice([{}, {"people": 3}]) if node["kind"] == "building" else {}
        if "contents" in node:
            node["contents"] |= rng.choice([{}, {"mass": "40 kg"}])
    if rng.random() < 0.5:
        document["links"] = {"header": {"kind": "pipe", "from": "store0", "to": "store1"}}
    document["measures"] |= {
        "m0": {"type": "fire.wall", "at": "office0", "shielding": 0.8, "cost": 900},
        "m2": {"type": "leaks.ignition_control", "at": "store0", "delayed": 0.1, "cost": 700},
        "m5": {"type": "domino.insulation", "at": "store1", "fire_resistance": "1 h", "cost": 800},
    }


def varied(site, seed, size):
    document = site(seed, size)
    if vary := globals().get(site.__name__):
        vary(document, random.Random(seed))
    return hazgraph.build(document)


def worst_by_subject(facility):
    found = {}
    for each in judge(facility).findings.values():
        found[each.plugin, each.subject] = max(SEVERITY[each.verdict], found.get((each.plugin, each.subject), 1))
    return found


def every_set(facility):
    found = {}
    for size in range(len(facility.measures) + 1):
        for chosen in itertools.combinations(facility.measures, size):
            try:
                found[frozenset(chosen)] = worst_by_subject(hazgraph.vary(facility, measures=chosen))
            except hazgraph.InputError:
                continue
    return found


def check(facility):
    verdicts, influence = every_set(facility), Influence(facility, list(facility.measures), judge(facility).run)
    for chosen, worst in verdicts.items():
        for place, severity in worst.items():
            for name in influence.harmless(*place) & chosen:
                assert verdicts.get(chosen - {name}, worst).get(place, 1) >= severity, (name, place, sorted(chosen))
    for at, names in influence.units.items():
        least = worst_by_subject(emptied(facility, [at]))
        for chosen in (each for each in verdicts if each <= names):
            assert all(verdicts[chosen].get(place, 1) >= severity for place, severity in least.items()), (at, chosen)
    for target in ("pass", "review"):
        works = (each for each, worst in verdicts.items() if max(worst.values()) <= SEVERITY[target])
        cheapest = min((sum(facility.measures[name].cost for name in each) for each in works), default=None)
        optimum = hazgraph.optimize(facility, target, workers=SERIAL)
        assert (optimum.cost, optimum.complete, optimum.warnings) == (cheapest, True, ())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("site", SMALL, ids=lambda site: site.__name__)
def test_no_measure_harms_where_it_says_that_it_cannot_and_the_answer_is_the_cheapest(site, seed):
    check(varied(site, seed, SMALL[site]))


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("harmful_measures").iterdir()), ids=lambda path: path.stem
)
def test_measures_that_harm_by_a_doubt_or_through_the_air_are_allowed_for(path):
    check(hazgraph.load(path))


@pytest.mark.parametrize("site", SMALL, ids=lambda site: site.__name__)
def test_twenty_measures_on_one_method_are_proven_from_few_sets(site):
    optimum = hazgraph.optimize(hazgraph.build(site()), workers=SERIAL)
    assert (optimum.candidates, optimum.proven_optimal) == (20, True)
    assert optimum.assessed < 1000


@frozen(kw_only=True)
class Boastful(Scale):
    def may_harm(self, facility):
        return ()


def test_a_measure_that_harms_against_its_word_is_found_out():
    """All together fail, so the word of the harmful one would rule out every set."""
    factors = {"first": (0.3, 2), "second": (0.3, 2), "harmful": (100, 1), "dear": (0.1, 50)}
    measures = {name: {"type": "toy.scale", "at": "a", "by": by, "cost": cost} for name, (by, cost) in factors.items()}
    plugins = toy_with(mitigation=lambda: {"scale": Boastful})
    optimum = hazgraph.optimize(toy_site({"a": 5e-3}, plugins=plugins, measures=measures), workers=SERIAL)
    assert (optimum.measures, optimum.proven_optimal) == (("first", "second"), True)
    assert "did harm" in optimum.warnings[0]
