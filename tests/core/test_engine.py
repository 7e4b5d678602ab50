import itertools
import math
import pickle
import sys

import networkx as nx
import pytest
from attrs import evolve, frozen
from hypothesis import given
from hypothesis import strategies as st

import hazgraph
import toy
from hazgraph.plugin import Effect, Escalation, Fire, Initiator, Quantity, Step
from helpers import TOY, altered_toy, problems_of, toy_site, toy_with, value_of


def rates(facility, **options):
    return {each.subject: value_of(each, "rate") for each in hazgraph.assess(facility, **options)}


@given(
    st.lists(st.sampled_from([0, 0.1, 2.0]), min_size=4, max_size=4).filter(any),
    st.lists(st.tuples(st.permutations("abcd"), st.sampled_from([0.1, 0.5, 1.0])), max_size=7),
)
def test_frequencies_agree_with_enumeration(own, drawn):
    frequencies = dict(zip("abcd", own, strict=True))
    links = [(ends[0], ends[1], probability) for ends, probability in drawn]
    expected = dict.fromkeys("abcd", 0.0)
    for states in itertools.product((True, False), repeat=len(links)):
        weight = math.prod(link[2] if is_open else 1 - link[2] for link, is_open in zip(links, states, strict=True))
        graph = nx.DiGraph([link[:2] for link in itertools.compress(links, states)])
        graph.add_nodes_from("abcd")
        for origin, frequency in frequencies.items():
            for node in {origin, *nx.descendants(graph, origin)}:
                expected[node] += weight * frequency
    assert rates(toy_site(frequencies, links)) == pytest.approx({node: rate for node, rate in expected.items() if rate})


def test_a_source_with_no_frequency_is_followed_and_named():
    finding = hazgraph.assess(toy_site({"a": None, "b": 0, "c": 0}, [("a", "b", 0.5), ("b", "c", 0.2)])).finding(
        subject="c"
    )
    assert (value_of(finding, "rate"), value_of(finding, "conditional")) == pytest.approx((0, 0.1))
    assert [(step.at, step.probability, step.frequency) for step in finding.chain] == [
        ("a", 1, None),
        ("b", 0.5, None),
        ("c", 0.2, None),
    ]
    assert "no frequency" in finding.warnings[0]


def test_the_likeliest_chain_is_shown():
    facility = toy_site({"a": 1, "b": 0.1, "c": 0}, [("a", "c", 0.01), ("b", "c", 0.5)])
    assert [step.at for step in hazgraph.assess(facility).finding(subject="c").chain] == ["b", "c"]


def test_a_long_chain_is_shortened_and_keeps_its_probability():
    names = [f"n{index}" for index in range(60)]
    facility = toy_site({**dict.fromkeys(names, 0), "n0": 1}, [(*pair, 0.9) for pair in itertools.pairwise(names)])
    chain = hazgraph.assess(facility).finding(subject="n59").chain
    assert (len(chain), chain[0].at, chain[-1].at) == (24, "n0", "n59")
    assert chain[8].event.startswith("37 further events")
    assert math.prod(step.probability for step in chain) == pytest.approx(0.9**59)


def test_initiating_events_share_the_findings_that_they_cause():
    # c fails at 0.03 + 0.01 a year, so a has three quarters of it. Both a and b fail by themselves.
    facility = toy_site({"a": 0.3, "b": 0.1, "c": 0, "d": 1e-9}, [("a", "c", 0.1), ("b", "c", 0.1)])
    ranked = hazgraph.assess(facility).initiators
    assert [(each.at, each.fails) for each in ranked] == [
        ("a", pytest.approx(1.75)),
        ("b", pytest.approx(1.25)),
        ("d", 0),
    ]


def test_findings_come_worst_first_with_their_margins():
    findings = hazgraph.assess(toy_site({"a": 1e-4, "b": 1, "c": 9e-4, "d": 2e-3})).findings
    assert [each.subject for each in findings] == ["b", "d", "c", "a"]
    assert [each.margin for each in findings] == pytest.approx([-999, -1, 0.1, 0.9])


def test_nothing_to_assess_is_an_error():
    assert "nothing to assess" in problems_of(hazgraph.assess, toy_site({"a": 0}))[0]


def test_a_node_cannot_be_inside_itself():
    nodes = {"a": {"kind": "room", "inside": "b"}, "b": {"kind": "room", "inside": "a"}}
    assert len(problems_of(hazgraph.assess, hazgraph.build({"nodes": nodes}, plugins=TOY))) == 2


MEASURES = {
    "half": {"type": "toy.scale", "at": "a", "by": 0.5},
    "tenth": {"type": "toy.scale", "at": "a", "by": 0.1, "excludes": ["half"]},
    "extra": {"type": "toy.scale", "at": "a", "by": 0.2, "requires": ["half"]},
    "here": {"type": "relocate", "at": "a", "position": ["0 m", "0 m"]},
    "there": {"type": "relocate", "at": "a", "position": ["1 m", "0 m"]},
}


def test_cases_measures_and_inputs_combine():
    cases = {"busy": {"measures": ["half"], "set": {"nodes.a.toy": {"frequency": "8 / yr"}}}}
    facility = toy_site({"a": 1}, measures=MEASURES, cases=cases)
    assert rates(facility, case="busy") == pytest.approx({"a": 4})
    assert rates(
        facility, case="busy", measures=["extra", "half"], inputs={"measures.extra.by": 0.25}
    ) == pytest.approx({"a": 1})
    assert rates(hazgraph.vary(facility, measures="half"), inputs={"nodes.a.toy.factor": 3}) == pytest.approx(
        {"a": 1.5}
    )
    assert rates(facility) == pytest.approx({"a": 1})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"measures": ["half", "tenth"]}, "cannot be applied together"),
        ({"measures": ["here", "there"]}, "cannot be applied together"),
        ({"measures": ["extra"]}, "requires 'half'"),
        ({"measures": ["halv"]}, "did you mean 'half'"),
        ({"case": "x"}, "unknown case"),
        ({"inputs": {"nodes.b.toy.factor": 1}}, "unknown id"),
        ({"inputs": {"nodes.a.toy.facter": 1}}, "did you mean 'factor'"),
        ({"inputs": {"nodes.a.toy.factor": -1}}, "at least 0"),
        ({"inputs": {"nodes.a.kind": "room"}}, "cannot have a table"),
        ({"only": ["tyo"]}, "unknown plugin"),
    ],
)
def test_bad_requests(options, cause):
    assert cause in problems_of(hazgraph.assess, toy_site({"a": 1}, measures=MEASURES), **options)[0]


def test_a_relocated_room_takes_its_contents_along():
    nodes = {
        "hall": {"kind": "room", "position": ["10 m", "0 m"]},
        "placed": {"kind": "unit", "inside": "hall", "position": ["12 m", "1 m"]},
        "loose": {"kind": "unit", "inside": "hall"},
    }
    measures = {"move": {"type": "relocate", "at": "hall", "position": ["110 m", "50 m"]}}
    moved = hazgraph.vary(hazgraph.build({"nodes": nodes, "measures": measures}, plugins=TOY), measures=["move"])
    assert (moved.position("placed"), moved.position("loose")) == ((112, 51, 0), (110, 50, 0))


def each_finding(**changes):
    return {
        "criterion": lambda facility, effects, chains: [
            evolve(each, **changes) for each in toy.criterion(facility, effects, chains)
        ]
    }


@frozen(kw_only=True)
class Numbered(toy.Bang):
    number: int


def endless(events):
    return [Escalation(each, Numbered(at=each.at, number=getattr(each, "number", 0) + 1)) for each in events]


@pytest.mark.parametrize(
    ("hooks", "cause"),
    [
        ({"hazard_source": lambda: 1 / 0}, "failed in hazard_source: ZeroDivisionError"),
        ({"hazard_source": lambda: sys.exit(0)}, "SystemExit"),
        ({"hazard_source": lambda: None}, "gave a NoneType"),
        ({"hazard_source": lambda: [toy.Bang(at="a")]}, "gave a Bang"),
        ({"hazard_source": lambda: [Initiator(toy.Bang(at="a"), math.nan)]}, "frequency of nan"),
        ({"hazard_source": lambda: [Initiator(toy.Bang(at="z"))]}, "not a node"),
        ({"hazard_source": lambda: [Initiator(Fire(at="a"))]}, "`raises` does not list"),
        ({"consequence_model": lambda events: [Escalation(events[0], events[0], 1.5)]}, "probability of 1.5"),
        ({"consequence_model": lambda: [Effect(at="a", cause=Fire(at="a"))]}, "never happened"),
        ({"consequence_model": endless}, "keeps raising new events"),
        ({"criterion": lambda: [{"verdict": "pass"}]}, "gave a dict"),
        ({"criterion": lambda facility, effects, chains: 2 * list(toy.criterion(facility, effects, chains))}, "twice"),
        (each_finding(values={"rate": Quantity(math.nan)}), "finite"),
        (each_finding(values={"rate": 1.0}), "finite Quantity"),
        (each_finding(verdict="ok"), "verdict 'ok'"),
        (each_finding(verdict="pass"), "beyond its own limit"),
        (each_finding(criterion="odh.class"), "starts with 'toy.'"),
        (each_finding(working=lambda: [Step("x", math.inf)]), "not finite"),
        (each_finding(warnings="careful"), "lists of text"),
        (each_finding(summary=3), "text"),
    ],
)
def test_a_broken_plugin_is_named_and_gives_no_result(hooks, cause):
    with pytest.raises(hazgraph.PluginError, match=cause) as caught:
        hazgraph.assess(toy_site({"a": 1}, plugins=toy_with(**hooks)))
    assert caught.value.plugin == "toy"


def test_a_hazard_that_nothing_judges_is_an_error():
    unjudged = altered_toy()
    del unjudged.criterion
    unfollowed = altered_toy(declare=lambda: evolve(toy.declare(), follows=(Fire,)))
    for plugin, cause in ((unjudged, "no criterion"), (unfollowed, "`follows`")):
        with pytest.raises(hazgraph.PluginError, match=cause):
            hazgraph.assess(toy_site({"a": 1}, plugins=hazgraph.load_plugins(plugin, installed=False)))


def test_an_input_class_that_refuses_a_measure_speaks_of_the_input():
    @frozen(kw_only=True)
    class Loop(toy.Scale):
        def apply(self, facility):
            return facility.replace(evolve(facility.links["link0"], target=self.at))

    plugins, measures = toy_with(mitigation=lambda: {"scale": Loop}), {"half": MEASURES["half"]}
    facility = toy_site({"a": 1, "b": 0}, [("a", "b", 1)], plugins, measures=measures)
    assert problems_of(hazgraph.assess, facility, measures=["half"]) == [
        "measures.half: `from` and `to` are the same node"
    ]


def test_an_assessment_can_be_pickled():
    assessment = hazgraph.assess(toy_site({"a": 1}))
    again = pickle.loads(pickle.dumps(assessment))
    assert (again, again.initiators) == (assessment, assessment.initiators)
