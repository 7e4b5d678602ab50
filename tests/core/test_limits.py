"""A value that is exactly on a limit falls on one known side in every method, whatever unit it was typed in."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hazgraph
from hazgraph.limits import exceeds, reaches, tie_break
from helpers import toy_site, value_of

SIZES = st.floats(1e-30, 1e30)


@given(SIZES, st.sampled_from([1, -1]), st.sampled_from([0.3048, 6894.757, 3600.0]))
def test_a_unit_conversion_moves_nothing_off_its_limit(size, sign, factor):
    limit = sign * size
    converted = limit * factor / factor
    assert reaches(converted, limit)
    assert not exceeds(converted, limit)
    assert exceeds(limit + size * 2e-9, limit)
    assert not reaches(limit - size * 2e-9, limit)


def test_the_edges():
    assert [reaches(0.0, 0.0), exceeds(0.0, 0.0), exceeds(1e-300, 0.0)] == [True, False, True]
    assert [reaches(1.0, math.inf), exceeds(math.inf, 1.0), exceeds(math.inf, math.inf)] == [False, True, False]
    assert exceeds(np.array([0.9, 1.0, 1.1]), 1.0).tolist() == [False, False, True]
    assert tie_break(1 + 1e-12) == tie_break(1.0) < tie_break(1 + 1e-7)


def finding(criterion, nodes, subject=None, **tables):
    return hazgraph.assess(hazgraph.build({"nodes": nodes, **tables})).finding(criterion, subject)


def oxygen(by, unit):
    # With no air at all F is 1, so the fatality rate is the leak's.
    rate = {"/ h": 1e-7, "/ yr": 1e-7 * 8766}[unit] * by
    leak = {"gas": "argon", "flow": "1 kg/s", "rate": f"{rate!r} {unit}"}
    return finding("odh.class", {"lab": {"kind": "room", "volume": "10 m^3", "odh": {"leaks": {"line": leak}}}})


def dust(by, unit):
    rate = {"/ h": 0.01 / 8766, "/ yr": 0.01}[unit] * by
    table = {"explosion": f"{rate!r} {unit}", "primary": {"personnel": "III", "equipment": "III"}}
    return finding("dust.primary.equipment", {"mill": {"kind": "unit", "dust": table}})


def energy(by, unit, limit=1e3 * (27 * 16.534) ** 3, category="III"):
    heat = {"/ h": f"{limit * by!r} J/kg", "/ yr": f"{limit * by * 0.45359237!r} J/lb"}[unit]
    gas = {"volume": "1 m^3", "pressure": "1 atm", "density": "1 kg/m^3", "heat_capacity_ratio": 1.4}
    table = {"heat_of_combustion": heat, "gas": gas, "max_category": category}
    return finding("unit_energy", {"drum": {"kind": "unit", "unit_energy": table}})


def more_energy(by, unit):
    return energy(by, unit, 1e3 * (37 * 16.534) ** 3, "II")


def rate_of(by, unit):
    return f"{ {'/ h': 1e-4 / 8766, '/ yr': 1e-4}[unit] * by!r} {unit}"


def domino(by, unit):
    # At one position the blast breaks the unit for certain.
    cloud = {"gas": "silane", "flammable_mass": "100 kg", "frequency": rate_of(by, unit)}
    nodes = {
        "source": {"blast": cloud},
        "drum": {"domino": {"equipment": "atmospheric", "tolerable_frequency": "1e-4 / yr"}},
    }
    placed = {name: {"kind": "unit", "position": ["0 m", "0 m"], **node} for name, node in nodes.items()}
    return finding("domino", placed)


def blast(by, unit):
    cloud = {"gas": "silane", "flammable_mass": "100 kg", "frequency": rate_of(by, unit)}
    nodes = {
        "source": {"kind": "unit", "position": ["0 m", "0 m"], "blast": cloud},
        "office": {"kind": "building", "position": ["20 m", "0 m"], "blast": {"tolerable_frequency": "1e-4 / yr"}},
    }
    return finding("blast.damage", nodes)


def embers(by, unit):
    # An opening removes nothing, so the factor is the filter's share of the air.
    flow = {"/ h": f"{by * 3600!r} m^3/h", "/ yr": f"{by!r} m^3/s"}[unit]
    nodes = {
        "lab": {"kind": "room", "embers": {"fire": True, "path_length": "1 m", "flow_area": "1 m^2"}},
        "hepa": {"kind": "filter"},
        "yard": {"kind": "outdoors"},
    }
    links = {
        "grille": {"kind": "opening", "from": "lab", "to": "hepa", "flow": flow},
        "door": {"kind": "opening", "from": "lab", "to": "yard", "flow": "3 m^3/s"},
    }
    return finding("embers", nodes, links=links, embers={"limit": 0.25})


@pytest.mark.parametrize("unit", ["/ h", "/ yr"])
@pytest.mark.parametrize(
    ("method", "verdicts"),
    [
        (oxygen, "pass review review"),
        (dust, "pass review review"),
        (energy, "pass fail fail"),
        (more_energy, "pass pass fail"),
        (domino, "pass pass fail"),
        (blast, "pass fail fail"),
        (embers, "pass pass fail"),
    ],
)
def test_just_below_on_and_just_above_a_limit(method, verdicts, unit):
    below, on, above = (method(by, unit) for by in (1 - 1e-7, 1.0, 1 + 1e-7))
    assert [each.verdict for each in (below, on, above)] == verdicts.split()
    assert method is blast or on.margin == pytest.approx(0, abs=1e-9)
    for by in (1 + step * 2.5e-10 for step in range(-6, 7)):
        assert method(by, unit).verdict in verdicts.split()


def test_a_building_exactly_on_a_ring_takes_that_level():
    def at(distance):
        source = {"kind": "unit", "position": ["0 m", "0 m"], "blast": {"gas": "silane", "flammable_mass": "100 kg"}}
        return finding(
            "blast.damage", {"source": source, "office": {"kind": "building", "position": [distance, "0 m"]}}
        )

    ring = value_of(at("1 m"), "required_distance")
    assert [at(f"{ring * by / 0.3048!r} ft").rating for by in (1, 1 + 1e-7)] == ["4", "none"]


def test_the_core_lets_a_pass_stand_on_its_limit():
    assert hazgraph.assess(toy_site({"a": 1e-3})).finding().margin == pytest.approx(0, abs=1e-12)
