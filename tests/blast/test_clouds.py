"""Flame speeds, the shape of a jet, explosions indoors, bursts, and what may hide a failure."""

import math

import numpy as np
import pytest

import blast_sites
import hazgraph
from blast_sites import building, source, value
from described import ATM, RUPTURE, R, assess, at, codes, unit
from hazgraph_blast import GASES, jet_overpressure

AIR_DENSITY = ATM * 0.028965 / (R * 293.15)


def jet(gas="hydrogen", **keys):
    return {"kind": "unit", **at(0), "blast": {"gas": gas, "pressure": "350 bar", "orifice": "5 mm", **keys}}


def separation(node, name):
    return value(assess(s=node).finding("blast.separation"), name)


@pytest.mark.parametrize(
    ("node", "speed"),
    [
        (source(), 500),
        (jet(flame_speed="90 m/s", orifice="20 mm"), 90),
        (jet(obstructed=True), 500),
        (jet(orifice="6 mm"), 140),
        (jet(orifice="9 mm"), 240),
        (jet(congestion="medium"), 5.2 * 340),
        (source(gas="methane"), 0.23 * 340),
        (source(gas="methane", congestion="low"), 0.026 * 340),
        (source(gas="propane", congestion="high", confinement="solid_roof"), 1.6 * 340),
        (source(gas="propane", reactivity="high"), 500),
        ({"kind": "unit", "blast": {"energy": "1 GJ"}}, 500),
    ],
)
def test_the_flame_speed(node, speed):
    assert separation(node, "flame_speed") == pytest.approx(speed)


def test_a_free_hydrogen_jet_by_hand():
    node = {"kind": "unit", "blast": {"gas": "hydrogen", "mass_flow": "0.1 kg/s"}}
    found = assess(s=node).finding("blast.separation")
    sound = math.sqrt(1.406 * R / 2.016e-3 * 293.15)
    scale = 4.76 * math.sqrt(4 * 0.1 / (math.pi * AIR_DENSITY * sound))
    lengths = [scale * (1 + (1 / share - 1) * 28.965 / 2.016) for share in (0.04, 0.3)]
    assert [value(found, name) for name in ("flammable_length", "centre_distance")] == pytest.approx(lengths, rel=1e-3)
    volume = value(found, "flammable_mass") / (AIR_DENSITY * 2.016 / 28.965)
    radius = (3 * 7 * volume / (2 * math.pi * 0.296)) ** (1 / 3)
    assert value(found, "flame_speed") == pytest.approx(0.0085 * 42 * 2.2 * (radius / 1e-5) ** (1 / 3), rel=1e-3)


@pytest.mark.parametrize("gas", sorted(GASES))
@pytest.mark.parametrize("distance", [3, 30, 300])
def test_a_larger_hole_never_gives_a_smaller_blast(gas, distance):
    found = jet_overpressure(GASES[gas], 350e5, 293.15, np.geomspace(2e-4, 0.1, 2000), distance)
    assert (np.diff(found) >= -1e-9 * found[1:]).all()


@pytest.mark.parametrize("hole", [2, 6, 12])
def test_the_arrays_follow_the_same_defaults(hole):
    found = assess(s=jet(orifice=f"{hole} mm"), b=building(60)).finding("blast.damage")
    direct = jet_overpressure(GASES["hydrogen"], 350e5, 293.15, hole / 1000, value(found, "distance"))
    assert value(found, "overpressure") == pytest.approx(direct)


def test_solve_finds_the_step_at_half_a_kilogram_a_second():
    node = {"kind": "unit", **at(0), "blast": {"gas": "hydrogen", "mass_flow": "0.3 kg/s", "direction": [0, 1]}}
    facility = hazgraph.build({"nodes": {"s": node, "b": building(30, max_overpressure="0.9 kPa")}})
    assert hazgraph.solve(facility, "nodes.s.blast.mass_flow", "blast.damage").value.value == pytest.approx(
        0.5, rel=1e-3
    )


@pytest.mark.parametrize(("keys", "side"), [({}, -1), ({"direction": [1, 0]}, -1), ({"direction": [-2, 0, 0]}, 1)])
def test_the_blast_is_centred_along_the_jet(keys, side):
    result = assess(s=jet(**keys), b=building(60))
    centre = value(result.finding("blast.separation"), "centre_distance")
    assert centre > 1
    assert value(result.finding("blast.damage"), "distance") == pytest.approx(60 + side * centre)


@pytest.mark.parametrize(("direction", "verdict"), [([1, 0], "review"), ([0, 1], "pass")])
def test_a_building_in_the_cloud_cannot_pass(direction, verdict):
    assert assess(s=jet(direction=direction), b=building(15)).verdict == verdict


@pytest.mark.parametrize(("keys", "verdict"), [({"people": 2}, "fail"), ({}, None)])
def test_a_room_with_people_is_judged(keys, verdict):
    result = assess(s=source(), r={"kind": "room", **at(20), **keys})
    assert [each.verdict for each in result.select("blast.damage")] == [verdict] * bool(verdict)


def test_an_explosion_indoors_is_held_by_its_walls():
    inside = source(None, gas="methane", flammable_mass="0.5 kg") | {"inside": "b"}
    found = assess(s=inside, b=building(0) | {"volume": "200 m^3"}).finding("blast.damage")
    assert (found.verdict, value(found, "overpressure")) == ("fail", pytest.approx(0.4 * 0.5 * 50.03e6 / 200))
    assert assess(s=inside, b=building(0)).verdict == "review"


def test_a_vessel_of_an_inert_gas_bursts():
    result = assess(u=unit("N2", RUPTURE, None, {"volume": "30 m^3"} | at(0), pressure="100 bar"), b=building(8))
    assert value(result.finding("blast.separation"), "energy") == pytest.approx(30 * (100e5 - ATM) / 0.4, rel=2e-3)
    assert result.finding("blast.damage").verdict == "fail"


def test_a_liquid_that_is_run_as_a_gas_is_doubted():
    def result(**keys):
        return assess(s=jet("propane", pressure="8 bara", orifice="8 mm", obstructed=True, **keys), b=building(100))

    assert [(each.verdict, codes(each)) for each in (result(phase="gas"), result())] == [
        ("pass", set()),
        ("review", {"blast.liquid"}),
    ]


def breakable(distance, **keys):
    weak = source(flammable_mass="1 kg", **keys) | {"other": {"fragility": 0.5}}
    return {"s": weak, "t": source(-20, flammable_mass="1 kg", frequency="0.1 / yr"), "b": building(distance)}


def test_a_unit_that_can_break_gives_the_inventory_that_would_matter(build):
    def damage(distance, **keys):
        return hazgraph.assess(build(breakable(distance, **keys), [blast_sites])).finding("blast.damage", "b", "s")

    (doubt,) = damage(132).doubts
    # The paper's curves give minor damage out to 132 m for 100 kg.
    assert (doubt.code, doubt.assumed["inventory"].value) == ("blast.inventory", pytest.approx(100, rel=0.02))
    assert [damage(132).verdict, damage(132, inventory="90 kg").verdict, damage(5000).verdict] == [
        "review",
        "pass",
        "pass",
    ]


def test_a_curve_that_is_extrapolated_far_from_any_limit_is_only_a_note():
    found = assess(s=source(), b=building(2000)).finding("blast.damage")
    assert (found.warnings, ["extrapolated" in each for each in found.notes]) == ((), [True])


def test_a_room_that_fills_with_gas_cannot_pass_on_its_jet_alone():
    leak = {"hole": "1 mm", "frequency": "5e-4 / yr"}
    contents = {"substance": "hydrogen", "pressure": "200 barg", "mass": "1 kg"}
    nodes = {
        "cell": {"kind": "room", "volume": "60 m^3", "air_changes": "10 / h"},
        "store": {"kind": "unit", "inside": "cell", "contents": contents, "leaks": {"fitting": leak}},
    }
    doubtful, tolerated = (
        hazgraph.assess(hazgraph.build({"nodes": nodes, **more})).finding("blast.damage", "cell")
        for more in ({}, {"blast": {"tolerable_frequency": "1e-3 / yr"}})
    )
    assert (doubtful.verdict, [each.code for each in doubtful.doubts]) == ("review", ["blast.gathers"])
    assert tolerated.verdict == "pass"
