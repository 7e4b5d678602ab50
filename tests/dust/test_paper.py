"""The figures that the paper prints, and the shipped spray dryer."""

import itertools

import pytest

import hazgraph
from dust_oracle import CLASSES, SOURCES, assess, both, cell, document, origin, unit, value
from hazgraph.plugin import Table
from hazgraph_dust import hooks

RISKS = ("primary.personnel", "primary.equipment", "secondary.personnel", "secondary.equipment")
VERDICTS = {"A": "fail", "B": "fail", "C": "review", "D": "pass", "E": "pass"}


@pytest.fixture(scope="module")
def dryer():
    return hazgraph.load(hazgraph.example("spray-dryer"))


@pytest.mark.parametrize("check", list(hooks.verification()), ids=lambda check: check.name)
def test_verification_table(check):
    exact = isinstance(check.expected, str)
    assert check.compute() == (check.expected if exact else pytest.approx(check.expected, rel=check.tolerance))


@pytest.mark.parametrize(
    ("case", "explosion", "cells"),
    [
        (None, "III", ["II IV C", "III III C", "II V B", "II IV C"]),
        ("detection", "II", ["II IV C", "II III D", "I V C", "I IV D"]),
        ("protected", "II", ["II I E", "II I E", "I I E", "I I E"]),
    ],
)
def test_tables_5_to_7(dryer, case, explosion, cells):
    result = hazgraph.assess(dryer, case=case)
    assert result.finding("dust.explosion", "dryer").rating == explosion
    assert [" ".join(cell(result, risk, "dryer")) for risk in RISKS] == cells
    assert [result.finding(f"dust.{risk}").verdict for risk in RISKS] == [VERDICTS[each[-1]] for each in cells]


@pytest.mark.parametrize(("name", "expected"), [("fluid_bed", 0.00047276), ("bag_filter", 0.00023638)])
def test_units_with_only_a_material_report_what_reaches_them(dryer, name, expected):
    (finding,) = hazgraph.assess(dryer).select(subject=name)
    assert finding.values["induced_frequency"] == (pytest.approx(expected, rel=1e-3), "1/yr")


def test_summary_table_is_prominent_and_narrow(dryer):
    working = hazgraph.assess(dryer, case="protected").finding("dust.explosion", "dryer").working
    (table,) = [line for line in working if isinstance(line, Table) and line.prominent]
    assert [row[1:] for row in table.rows[-4:]] == [("II", "I", "E")] * 2 + [("I", "I", "E")] * 2
    assert sum(2 + max(map(len, column)) for column in zip(table.columns, *table.rows, strict=True)) <= 100
    assert table.title.endswith("with detection, venting")


@pytest.mark.parametrize(("allowed", "cost"), [({"pass"}, 90000), ({"pass", "review"}, 30000)])
def test_cheapest_measures_by_exhaustive_search(dryer, allowed, cost):
    subsets = (each for size in range(5) for each in itertools.combinations(dryer.measures, size))
    enough = (each for each in subsets if hazgraph.assess(dryer, measures=each).verdict in allowed)
    assert min(sum(dryer.measures[name].cost for name in each) for each in enough) == cost


@pytest.mark.parametrize(("probability", "consequence"), list(itertools.product(range(5), repeat=2)))
def test_every_matrix_cell(probability, consequence):
    # In figure 1 the risk is constant along each diagonal.
    risk = "EEEDCBAAA"[probability + consequence]
    result = assess(document({"a": unit(explosion=CLASSES[probability], primary=both(CLASSES[consequence]))}))
    assert cell(result, "primary.equipment", "a") == (CLASSES[probability], CLASSES[consequence], risk)
    assert result.finding("dust.primary.equipment").verdict == VERDICTS[risk]


@pytest.mark.parametrize(("rank", "limit"), list(enumerate((1e-4, 1e-2, 0.1, 1))))
@pytest.mark.parametrize(("per", "in_a_year"), [("yr", 1), ("h", 8766), ("day", 365.25)])
def test_both_sides_of_each_class_limit(rank, limit, per, in_a_year):
    results = (assess(document({"a": origin(f"{limit * side / in_a_year} / {per}")})) for side in (0.999999, 1, 1.001))
    ratings = [result.finding("dust.explosion").rating for result in results]
    assert ratings == [CLASSES[rank], CLASSES[rank + 1], CLASSES[rank + 1]]


@pytest.mark.parametrize("source", SOURCES)
def test_explosion_is_the_lower_of_atmosphere_and_the_highest_source(source):
    pairs = list(itertools.product(range(5), repeat=2))
    nodes = {
        f"{first}{second}": origin(
            atmosphere=CLASSES[first], ignition=dict.fromkeys(SOURCES, "I") | {source: CLASSES[second]}
        )
        for first, second in pairs
    }
    result = assess(document(nodes))
    for first, second in pairs:
        expected = (1e-5, 1e-3, 10**-1.5, 10**-0.5, 10**0.5)[min(first, second)]
        assert value(result, "dust.explosion", f"{first}{second}") == pytest.approx(expected)


def test_tables_can_be_replaced():
    settings = {
        "explosion_table": {"V": ["I", "I", "II", "III", "V"]},
        "matrix": {"III": ["E", "B", "B", "A", "A"]},
        "acceptance": {"B": "review"},
    }
    result = assess(document({"a": origin()}, dust=settings))
    assert cell(result, "primary.equipment", "a") == ("II", "III", "B")
    assert result.verdict == "review"
    assert result.finding("dust.primary.equipment").limit.bound == 1e-4


def test_a_stated_class_below_the_derived_one_stands_and_is_doubted():
    result = assess(document({"a": origin(explosion="II", primary_probability={"equipment": "I"})}))
    assert [each.summary for each in result.finding("dust.primary.personnel").doubts] == [
        "`explosion` is stated as class II, where the other inputs give III."
    ]
    assert result.finding("dust.primary.equipment").verdict == "review"
    assert cell(result, "primary.personnel", "a")[0] == "II"
