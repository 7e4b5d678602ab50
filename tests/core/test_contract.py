"""What the core promises to plugins: the order of calls, what they are given, and how they refuse input."""

import copy
import math
import pickle
import subprocess
import sys

import pytest
from attrs import evolve, field, frozen, validators

import hazgraph
import toy
from hazgraph.plugin import Effect, Finding, Fire, Initiator, InputError, Plugin, Problem, hookimpl, refuse
from hazgraph.testing import check_plugin
from helpers import FACILITIES, TOY_FILE, problems_of, toy_site, toy_with


def caller(name, calls, **options):
    class Caller:
        __hash__ = None

        @hookimpl
        def declare(self):
            return Plugin(name=name)

        @hookimpl(**options)
        def validate(self):
            calls.append(name)
            return [Problem("key", name)]

    return Caller()


@pytest.mark.parametrize(("option", "order"), [("tryfirst", "bac"), ("trylast", "acb")])
def test_pluggy_orders_the_calls_and_the_result_stays_the_same(option, order):
    calls = []
    callers = [caller("a", calls), caller("b", calls, **{option: True}), caller("c", calls)]
    facility = hazgraph.build({}, plugins=hazgraph.load_plugins(*callers, installed=False))
    assert problems_of(hazgraph.assess, facility) == ["key: a", "key: b", "key: c"]
    assert "".join(calls) == order


def test_a_wrapper_is_refused():
    with pytest.raises(hazgraph.PluginError, match="wrap"):
        hazgraph.load_plugins(caller("a", [], wrapper=True), installed=False)


@pytest.mark.parametrize("path", FACILITIES, ids=lambda path: path.stem)
def test_a_facility_pickles_before_and_after_an_assessment(path):
    facility = hazgraph.load(path)
    before = pickle.dumps(facility)
    result = hazgraph.assess(facility)
    assert facility.graph
    after = pickle.dumps(facility)
    assert len(after) <= len(before) * 1.01
    assert b"hazgraph._hooks.registry" not in after
    for again in (pickle.loads(before), pickle.loads(after), copy.deepcopy(facility), evolve(facility)):
        assert again == facility
        assert hazgraph.assess(again) == result


def test_a_facility_of_a_plugin_file_opens_in_another_process():
    facility = toy_site({"a": 1}, plugins=hazgraph.load_plugins(TOY_FILE, installed=False))
    script = "import pickle, sys, hazgraph; print(hazgraph.assess(pickle.load(sys.stdin.buffer)).verdict)"
    assert subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(facility)).split() == [b"fail"]


@frozen(kw_only=True)
class Strict(toy.Source):
    validated: float = field(default=1.0, validator=validators.lt(2))
    checked: float = 1.0
    refused: float = 1.0

    def __attrs_post_init__(self):
        refuse(Problem(key, "is too much") for key in ["refused"] if self.refused > 2)
        self._check()

    def _check(self):
        if self.checked > 2:
            raise ValueError("`checked` is too much")


def with_a_measure(apply, **table):
    measure = frozen(type("Change", (toy.Scale,), {"apply": apply}), kw_only=True)
    plugins = toy_with(
        declare=lambda: evolve(toy.declare(), nodes={"unit": Strict}), mitigation=lambda: {"scale": measure}
    )
    document = {
        "nodes": {"a": {"kind": "unit", "toy": table}},
        "measures": {"m": {"type": "toy.scale", "at": "a", "by": 3}},
    }
    return hazgraph.vary(hazgraph.build(document, plugins=plugins), measures=["m"])


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("validated", ": 'validated' must be < 2: 3.0"),
        ("checked", ": `checked` is too much"),
        ("refused", ".refused: is too much"),
    ],
)
def test_an_input_class_speaks_of_the_input_however_it_refuses(key, cause):
    def apply(self, facility):
        node = facility.nodes["a"]
        return facility.replace(node.with_table(evolve(node.table(Strict), **{key: self.by})))

    assert problems_of(with_a_measure, apply) == [f"measures.m{cause}"]
    assert problems_of(with_a_measure, apply, **{key: 3}) == [f"nodes.a.toy{cause}"]


def test_any_other_value_error_in_a_measure_is_its_plugins_fault():
    with pytest.raises(hazgraph.PluginError, match="ValueError"):
        with_a_measure(lambda self, facility: math.sqrt(-self.by))


def test_refusing_nothing_is_no_error():
    refuse([])
    with pytest.raises(InputError, match="a: b"):
        refuse([Problem("a", "b")])


@frozen(kw_only=True)
class Heat(Effect):
    pass


class Arsonist:
    @hookimpl
    def declare(self):
        return Plugin(name="arson", follows=(Fire,), raises=(Fire,))

    @hookimpl
    def hazard_source(self):
        return [Initiator(Fire(at="a"))]

    @hookimpl
    def consequence_model(self, events):
        return [Heat(at=each.at, cause=each) for each in events.of(Fire)]

    @hookimpl
    def criterion(self, effects):
        return [Finding(criterion="arson.heat", subject=each.at, verdict="info") for each in effects.of(Heat)]


def asks_for_fires(facility, events):
    return toy.consequence_model(facility, [*events.of(Fire), *events.of(toy.Bang)])


def asks_for_heat(facility, effects, chains):
    return toy.criterion(facility, [*effects.of(Heat), *effects.of(Effect)], chains)


@pytest.mark.parametrize("own_events", [1e-4, 0])
@pytest.mark.parametrize("hooks", [{"consequence_model": asks_for_fires}, {"criterion": asks_for_heat}])
def test_asking_for_what_is_not_followed_is_an_error_where_it_exists(hooks, own_events):
    with pytest.raises(hazgraph.PluginError, match=r"'toy' asks for (Fire|Heat).*`follows`"):
        hazgraph.assess(toy_site({"a": own_events}, plugins=toy_with(Arsonist(), **hooks)))
    assert hazgraph.assess(toy_site({"a": 1e-4}, plugins=toy_with(**hooks))).verdict == "pass"


def test_the_kit_catches_it_even_where_there_are_none():
    with pytest.raises(AssertionError, match="asks for Fire"):
        check_plugin("toy", toy_site({"a": 1e-4}, plugins=toy_with(consequence_model=asks_for_fires)))


def test_a_model_need_not_cope_with_an_empty_batch():
    plugins = toy_with(Arsonist(), consequence_model=lambda events: [events[0]])
    assert hazgraph.assess(toy_site({"a": 0}, plugins=plugins)).verdict == "info"
