"""The working of every plugin agrees with the values of its findings, and with itself."""

import math
from collections import defaultdict
from itertools import chain
from pathlib import Path

import pytest

import hazgraph
from hazgraph._model.units import parse_unit
from hazgraph.plugin import Step, Table
from helpers import FACILITIES

HERE = Path(__file__).parent
SITES = [*FACILITIES, HERE / "rare_values.toml", HERE / "traps" / "energy.toml"]
# Inputs, the engine's frequencies, and advice on screens. Every other number of a finding stands in its working.
NOT_WORKED = {
    "blast.damage": {"clear_distance", "frequency", "damage_frequency", "tolerable_frequency"},
    "blast.separation": {"frequency"},
    "embers.leak_path": {"fire_frequency", "largest_opening"}
    | {f"screen_{name}" for name in ("burn_time", "distance", "opening", "setback")},
    "embers.no_filter": {"fire_frequency"},
    "odh.release": {"rate"},
    "risk.societal": {"lifetime"},
    **{f"fire.{name}": {"frequency"} for name in ("jet", "fireball", "flash")},
    "fire.pool": {"duration", "frequency"},
    "fire.cloud": {"excess_frequency", "tolerable_frequency"},
    "fire.heat": {"clear_distance", "excess_frequency", "tolerable_frequency", "frequency"},
}
# By the start of a table's title: the column that is the product of others, and the value that it adds up to.
PRODUCTS = {
    "Origins that reach it": ("Induced", ["Frequency", "P(reach)"], "induced_frequency"),
    "Leaks that reach the room": ("fatality rate", ["rate", "Σ probability × F"], "fatality_rate"),
    "Leading scenarios": ("fatality rate", ["rate", "probability", "F"], "fatality_rate"),
    "Blasts": ("product", ["blast frequency", "failure probability"], None),
}


@pytest.fixture(scope="module")
def findings():
    """Of each site and case, as one list for each."""
    facilities = list(map(hazgraph.load, SITES))
    return [hazgraph.assess(each, case=case).findings for each in facilities for case in (None, *each.cases)]


def in_si(value, unit):
    scale = parse_unit(unit)
    return value * scale.factor, scale.dimension


def numbers(working):
    for line in working:
        if isinstance(line, Step):
            cells = [(line.value, line.unit)]
        else:
            cells = [pair for row in line.rows for pair in zip(row, line.columns.values(), strict=True)]
        yield from (in_si(value, unit) for value, unit in cells if isinstance(value, int | float))


def agree(first, second):
    return first[1] == second[1] and math.isclose(first[0], second[0], rel_tol=1e-6)


def steps(finding):
    lines = (line for line in finding.working if isinstance(line, Step) and not isinstance(line.value, str))
    return [(line.name, in_si(line.value, line.unit)) for line in lines]


def test_each_value_stands_in_the_working(findings):
    missing = defaultdict(set)
    for finding in chain(*findings):
        worked = list(numbers(finding.working))
        for name, (value, unit) in finding.values.items():
            if value and not isinstance(value, str) and not any(agree(in_si(value, unit), each) for each in worked):
                missing[finding.criterion].add(name)
    assert missing == NOT_WORKED


def test_a_step_with_the_name_of_a_value_has_that_value(findings):
    checked = set()
    for finding in chain(*findings):
        for name, number in steps(finding):
            if value := finding.values.get(name.replace(" ", "_")):
                assert agree(number, in_si(*value)), (finding.key, name)
                checked.add(finding.plugin)
    assert checked >= {"dust", "odh", "embers", "blast"}


def test_a_rate_is_the_same_in_every_working_that_uses_it(findings):
    for site in findings:
        rates = defaultdict(list)
        for finding in site:
            for name, number in steps(finding):
                if number[1] == parse_unit("1/s").dimension and not name.startswith("frequency"):
                    rates[finding.plugin, finding.subject, finding.origin, name].append(number)
        assert [key for key, (first, *others) in rates.items() if not all(agree(first, each) for each in others)] == []


def test_the_tables_multiply_out_and_add_up(findings):
    seen = set()
    for finding in chain(*findings):
        for table in (line for line in finding.working if isinstance(line, Table)):
            for title in filter(table.title.startswith, PRODUCTS):
                product, factors, total = PRODUCTS[title]
                rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
                for row in rows:
                    if all(isinstance(row[each], float) for each in factors):
                        assert row[product] == pytest.approx(math.prod(map(row.get, factors)), rel=1e-6, abs=0)
                        seen.add(title)
                if total:
                    summed = math.fsum(row[product] or 0.0 for row in rows)
                    assert summed == pytest.approx(finding.values[total].value, rel=1e-6, abs=0), finding.key
    assert seen == PRODUCTS.keys()


def test_the_steps_to_a_dust_explosion_follow_from_each_other(findings):
    origins = [each for each in chain(*findings) if each.criterion == "dust.explosion"]
    for worked in ({name: number[0] for name, number in steps(each)} for each in origins):
        if "atmosphere" in worked:
            assert worked["explosion frequency"] == pytest.approx(
                min(worked["atmosphere"], worked["ignition"]), rel=1e-9, abs=0
            )
            assert worked["atmosphere"] >= worked["ignition"], "in all these sites"
        for name in [name for name in worked if name.endswith(", undetected")]:
            assert worked[name] * worked["share that detection leaves"] == pytest.approx(
                worked["ignition"], rel=1e-9, abs=0
            )


def test_the_working_of_a_vent_gives_its_pressures_as_typed():
    vent = {"area": "9 m^2", "reduced_pressure": "0.5 bar", "static_pressure": "0.2 bar", "length_to_diameter": 1}
    unit = {"material": "milk_powder", "explosion": "II", "primary": {"personnel": "I", "equipment": "I"}}
    silo = {"kind": "unit", "volume": "10 m^3", "dust": unit | {"venting": vent}}
    worked = dict(steps(hazgraph.assess(hazgraph.build({"nodes": {"silo": silo}})).finding("dust.vent")))
    assert [worked[name][0] for name in ("Pstat", "Pred", "Pmax")] == pytest.approx([0.2e5, 0.5e5, 7e5])
