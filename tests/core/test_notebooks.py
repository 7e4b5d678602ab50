"""Results as tables, as HTML and as graphs."""

import ast
import json
import pickle
import warnings

import networkx as nx
import pandas as pd
import pytest

import hazgraph
from hazgraph.plugin import Death, Quantity
from helpers import EXAMPLES, LAB6, problems_of, toy_site

HOSTILE = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def lab():
    return hazgraph.assess(LAB6)


def test_the_tour_runs_and_each_cell_shows():
    names, shown = {}, []
    for cell in json.loads((EXAMPLES / "tour.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            *statements, last = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(statements, []), "tour", "exec"), names)
            value = eval(compile(ast.Expression(last.value), "tour", "eval"), names)
            shown.append(value._repr_html_() if hasattr(value, "_repr_html_") else repr(value))
    assert sum("<table" in each or "<img" in each for each in shown) == len(shown) - 1


def test_users_text_is_escaped_and_every_result_is_a_table():
    spread = {"nominal": "8e-4 / yr", "distribution": "uniform", "low": "1e-4 / yr", "high": "2e-3 / yr"}
    measures = {HOSTILE: {"type": "toy.scale", "at": HOSTILE, "by": 0.1, "cost": 1}}
    site = toy_site(
        {HOSTILE: spread, "b": 0.004}, name=HOSTILE, measures=measures, cases={HOSTILE: {"measures": [HOSTILE]}}
    )
    results = [
        hazgraph.assess(site),
        hazgraph.compare(site),
        hazgraph.optimize(site),
        hazgraph.solve(site, "nodes.b.toy.frequency"),
        hazgraph.sweep(site, {"nodes.b.toy.factor": (1, 2)}, workers=2),
        hazgraph.uncertainty(site, samples=8, workers=1),
    ]
    pages = [each._repr_html_() for each in (site, results[0].finding(subject=HOSTILE), *results)]
    assert not any("<img" in each for each in pages)
    assert all("&lt;img" in each for each in pages[:4])
    for result in results:
        headings, *rows = hazgraph.render(result, "csv").splitlines()
        assert (",".join(result.to_frame().columns), len(result.to_frame())) == (headings, len(rows))


def test_a_table_with_gaps_and_an_index_builds_the_same_facility():
    nodes = pd.DataFrame({"kind": "room", "volume [ft^3]": [100, None], "odh.max_class": [None, 1]}, index=["a", "b"])
    links = [{"id": 7, "kind": "duct", "from": "a", "to": "b"}]
    meant = {
        "nodes": {"a": {"kind": "room", "volume": "100 ft^3"}, "b": {"kind": "room", "odh": {"max_class": 1}}},
        "links": {"7": {"kind": "duct", "from": "a", "to": "b"}},
    }
    assert (
        hazgraph.build(nodes=nodes, links=links)
        == hazgraph.build({"nodes": nodes, "links": links})
        == hazgraph.build(meant)
    )
    assert (
        "the table of nodes, row 2, column 'volme'"
        in problems_of(hazgraph.build, nodes=[{"id": "a", "kind": "room", "volme": 1}])[0]
    )


def test_a_finding_explains_itself(lab):
    finding = lab.finding("odh.class")
    assert hazgraph.render(finding).startswith("odh.class of clean_room: pass, rating 0\n")
    assert json.loads(hazgraph.render(finding, "json"))["summary"] == finding.summary_text() != finding.summary


@pytest.mark.parametrize(
    ("quantity", "unit", "value"),
    [
        (Quantity(101325.0, "Pa"), "psi", 14.69595),
        (Quantity(233.15, "K"), "°F", -40),
        (Quantity(0.195), "%", 19.5),
        (Quantity(1.0, "1/h"), "1/yr", 8766),
    ],
)
def test_a_quantity_converts_and_stays_a_tuple(quantity, unit, value):
    assert quantity.to(unit) == (pytest.approx(value), unit)
    assert float(quantity.to(unit).to(quantity.unit)) == pytest.approx(quantity[0])


@pytest.mark.parametrize("unit", ["kg", "barg"])
def test_a_unit_that_does_not_fit_is_refused(unit):
    with pytest.raises(ValueError, match=unit):
        Quantity(1e5, "Pa").to(unit)


def test_the_chains_are_a_graph():
    result = hazgraph.assess(toy_site({"a": 0.5, "b": 0, "c": 0}, [("a", "b", 0.1), ("b", "c", 0.2)]))
    graph = nx.relabel_nodes(result.chains, lambda event: event.at)
    assert dict(graph.nodes(data="frequency")) == pytest.approx({"a": 0.5, "b": 0.05, "c": 0.01})
    assert sorted(graph.edges(data="probability")) == [("a", "b", 0.1), ("b", "c", 0.2)]
    assert {each.cause for each in result.effects} == set(result.events)
    with pytest.raises(hazgraph.InputError, match="pickled"):
        _ = pickle.loads(pickle.dumps(result)).events


def test_deaths_are_among_the_effects():
    assert any(isinstance(each, Death) for each in hazgraph.assess(EXAMPLES / "hydrogen-qra.toml").effects)


@pytest.mark.parametrize(
    ("criterion", "warns"),
    [
        ("odh.clas", True),
        ("blast.damages", True),
        ("ohd", True),
        ("blast.damage", False),
        ("dust.primary", False),
        ("fire", False),
    ],
)
def test_a_criterion_that_cannot_be_warns(lab, criterion, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert (lab.select(criterion), len(caught)) == ([], warns)


def test_a_figure_can_be_had_by_itself(tmp_path):
    _, picture = hazgraph.figures(EXAMPLES / "hydrogen-qra.toml", "risk")
    picture.save(tmp_path / "curve.png")
    assert (picture.title, (tmp_path / "curve.png").read_bytes()[:4]) == ("The F-N curve", b"\x89PNG")
