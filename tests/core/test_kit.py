"""The conformance kit passes the bundled plugins, and catches a plugin that breaks each rule."""

import itertools
import math

import pytest
from attrs import evolve, frozen

import hazgraph
import toy
from hazgraph.plugin import Check, Fire, Initiator, Quantity
from hazgraph.testing import RULES, check_plugin
from helpers import EXAMPLES, FLAGSHIP, toy_with

USES = [
    ("odh", "lab6-uncertain"),
    ("odh", "cryo-suite"),
    ("embers", "ember-building"),
    ("blast", "silane-yard"),
    ("dust", "spray-dryer"),
    ("unit_energy", "reactor-train"),
    ("domino", "chained-site"),
]


@pytest.mark.parametrize(("plugin", "name"), USES)
def test_bundled_plugins_conform(plugin, name):
    check_plugin(plugin, EXAMPLES / f"{name}.toml")


@pytest.mark.parametrize("plugin", sorted(dict(USES)))
def test_bundled_plugins_conform_in_chains(plugin):
    check_plugin(plugin, FLAGSHIP, "order", "units", "explained")


def with_extra(compute):
    def criterion(facility, effects, chains):
        for finding in toy.criterion(facility, effects, chains):
            yield evolve(finding, **compute(facility, finding))

    return {"criterion": criterion}


def extra_value(compute):
    return with_extra(lambda facility, finding: {"values": {**finding.values, "extra": Quantity(compute(facility))}})


def scribbles(facility):
    facility.graph.nodes["a"]["seen"] = True
    return toy.hazard_source(facility)


@frozen(kw_only=True)
class TextSettings(toy.Settings):
    depth: str = ""


COUNTER = itertools.count()
BREAKERS = {
    "finite": extra_value(lambda _: math.inf),
    "deterministic": extra_value(lambda _: next(COUNTER)),
    "no_mutation": {"hazard_source": scribbles},
    "order": {"hazard_source": lambda facility: [Initiator(toy.Bang(at=next(iter(facility.nodes))), 1e-9)]},
    "units": extra_value(lambda facility: float(facility.settings(TextSettings).depth.split()[0])),
    "explained": with_extra(lambda *_: {"source": ""}),
    "follows": {
        "consequence_model": lambda facility, events: toy.consequence_model(facility, events.of(Fire) or events)
    },
    "verified": {
        "verification": lambda: [Check(name="sum", expected=5, compute=lambda: 2 + 2, origin="x", printed=False)]
    },
}


def site(hooks):
    plugins = toy_with(declare=lambda: evolve(toy.declare(), settings=TextSettings), **hooks)
    nodes = {name: {"kind": "unit", "toy": {"frequency": "1 / yr", "pressure": "2 barg"}} for name in "ab"}
    return hazgraph.build({"toy": {"depth": "3 m"}, "nodes": nodes}, plugins=plugins)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_catches_its_breaker(rule):
    check_plugin("toy", site({}), rule)
    with pytest.raises(AssertionError, match=rule):
        check_plugin("toy", site(BREAKERS[rule]), rule)


def test_a_facility_that_does_not_use_the_plugin_proves_nothing():
    with pytest.raises(AssertionError, match="nothing was checked"):
        check_plugin("dust", EXAMPLES / "lab6.toml")
