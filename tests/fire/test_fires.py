"""Each kind of fire, its heat at a place, and what it sets off."""

import math
from statistics import NormalDist

import numpy as np
import pytest

import hazgraph
from described import ATM, R, assess, at, room, unit, value
from hazgraph.testing import check_plugin
from hazgraph_fire import hooks
from hazgraph_fire.physics import flames

AT_ONCE = {"ignition": {"immediate": 1}, "frequency": "1e-3 / yr"}
HOLE, BURST = {"hole": "8 mm"} | AT_ONCE, {"rupture": True} | AT_ONCE
DRY = {"site": {"humidity": 0}}


def hydrogen(**leak):
    return unit("H2", HOLE | leak, None, at(0), pressure="350 bar")


def petrol(**contents):
    return unit("gasoline", BURST, None, at(0), **{"mass": "50 t", "bund": "314.16 m^2", **contents})


def building(x, **fire):
    return {"kind": "building", **at(x), **({"fire": fire} if fire else {})}


def flux(result):
    return value(result, "heat_flux", "fire.heat", "b")


def wayne(path, humidity=0.3):
    water = math.log10(288.651 * humidity * path * math.exp(20.386 - 5132 / 293.15) / 293.15)
    dioxide = math.log10(273 * path / 293.15)
    return 1.006 - 0.01171 * water - 0.02368 * water**2 - 0.03188 * dioxide + 0.001164 * dioxide**2


@pytest.mark.parametrize("check", list(hooks.verification()), ids=lambda check: check.name)
def test_the_verification_table(check):
    assert check.compute() == pytest.approx(check.expected, rel=check.tolerance)


@pytest.mark.parametrize("name", ["fire", "risk"])
def test_the_contract(name):
    assert check_plugin(name, hazgraph.load(hazgraph.example("hydrogen-qra"))) is None


def test_a_fast_jet_is_23_nozzles_over_its_stoichiometric_share():
    found = assess(u=hydrogen()).finding("fire.jet")
    speed = next(each.value for each in found.working if getattr(each, "name", "") == "notional nozzle speed u")
    nozzle = math.sqrt(4 * found.values["mass_flow"].value / (math.pi * ATM * 0.028965 / (R * 293.15) * speed))
    assert found.values["flame_length"].value == pytest.approx(23 * nozzle / 0.0283, rel=0.01)


def test_a_far_jet_is_a_point_source():
    result = assess(u=hydrogen(direction=[0, 1]), b=building(400))
    power = math.prod(value(result, name, "fire.jet") for name in ("mass_flow", "radiant_fraction")) * 119.96e6
    assert flux(result) == pytest.approx(wayne(400) * power / (4 * math.pi * 400**2), rel=0.005)


def test_a_jet_with_no_direction_is_as_hot_as_any():
    aimed = [flux(assess(u=hydrogen(direction=each), b=building(30))) for each in ([1, 0], [1, 1], [-1, 0], [0, 0, 1])]
    assert flux(assess(u=hydrogen(), b=building(30))) == pytest.approx(aimed[0]) == max(aimed)


@pytest.mark.parametrize("node", [hydrogen(), petrol(), unit("LPG", BURST, None, at(0), mass="10 t")])
def test_the_distance_to_a_flux_is_where_a_building_gets_it(node):
    fires = [each for each in assess(u=node) if "distance_5_kw" in each.values]
    distance = max(each.values["distance_5_kw"].value for each in fires)
    assert flux(assess(u=node, b=building(distance))) == pytest.approx(5000, rel=0.02)


def test_a_fireball_by_hand():
    result = assess(u=unit("LPG", BURST, None, at(0), mass="1 t"), b=building(100))
    assert [value(result, name, "fire.fireball") for name in ("diameter", "duration")] == pytest.approx([58, 4.5])
    reach = math.hypot(100, 29)
    assert flux(result) == pytest.approx(350e3 * (29 / reach) ** 2 * wayne(reach - 29), rel=1e-3)


@pytest.mark.parametrize(
    ("node", "area"),
    [
        (petrol(), 314.16),
        (unit("gasoline", BURST, None, liquid="1 m^3"), 1 / 0.005),
        (unit("gasoline", {"liquid_flow": "10 L/s"} | AT_ONCE, None, liquid="100 m^3"), 6.1 / 0.055),
    ],
)
def test_a_pool_fills_its_bund_or_runs_thin_or_burns_its_feed(node, area):
    assert math.pi / 4 * value(assess(u=node), "diameter", "fire.pool") ** 2 == pytest.approx(area, rel=0.04)


@pytest.mark.parametrize(("distance", "length", "lean"), [(2, 2, 0), (5, 3, 0.6), (12, 4, 0.9)])
def test_the_view_factor_agrees_with_a_sum_over_the_flame(distance, length, lean):
    count = 600
    turn, along = np.meshgrid((np.arange(count) + 0.5) * 2 * math.pi / count, (np.arange(count) + 0.5) * length / count)
    sine, cosine = math.sin(lean), math.cos(lean)
    ray = np.stack([np.cos(turn) + along * sine - distance, np.sin(turn), along * cosine])
    normal = np.stack([np.cos(turn) * cosine, np.sin(turn) * cosine, -np.cos(turn) * sine])
    seen = np.maximum(-(ray * normal).sum(axis=0), 0) / (ray**2).sum(axis=0) ** 2 * 2 * length / count**2
    expected = [(seen * -ray[0]).sum(), (seen * ray[2]).sum()]
    assert np.ravel(flames.view_factors(np.array([distance]), np.zeros(1), length, lean)) == pytest.approx(
        expected, rel=0.01
    )


@pytest.mark.parametrize(
    ("place", "verdict"),
    [
        (building(200), "pass"),
        (building(21), "review"),
        (building(10), "fail"),
        (building(24, max_heat_flux="5 kW/m^2"), "fail"),
        (building(21, shielding=0.9), "pass"),
        (building(10, shielding=0.99), "fail"),
        (building(10, tolerable_frequency="2e-3 / yr"), "pass"),
        (building(10, tolerable_frequency="5e-4 / yr"), "fail"),
        ({"kind": "building"}, "review"),
    ],
)
def test_the_verdict(place, verdict):
    assert assess(u=hydrogen(), b=place).finding("fire.heat").verdict == verdict


def test_a_wall_keeps_off_its_share():
    wall = {"measures": {"m": {"type": "fire.wall", "at": "b", "shielding": 0.75}}}
    nodes = {"u": petrol(), "b": building(60)}
    assert flux(assess(wall, **nodes)) == pytest.approx(flux(assess(**nodes)) / 4)


def test_a_heavy_cloud_gets_further_than_its_hemisphere_and_covers_a_building():
    result = assess(
        u=unit("LPG", {"rupture": True, "frequency": "1e-5 / yr"}, None, at(0), mass="10 t"), b=building(100)
    )
    assert value(result, "distance", "fire.flash") > 100 > (1.5 / math.pi * 1e4 / 1.83 / 0.021) ** (1 / 3)
    assert result.finding("fire.cloud").verdict == "review"


def test_a_blast_table_starts_no_fire_outdoors():
    node = {"kind": "unit", **at(0), "blast": {"gas": "hydrogen", "pressure": "350 bar", "orifice": "8 mm"}}
    assert not assess(u=node, b=building(20)).select("fire")


def test_a_fire_indoors_sends_embers():
    duct = {"kind": "duct", "from": "room", "to": "hepa", "flow": "1 m^3/s", "length": "5 m", "diameter": "0.3 m"}
    nodes = {"room": room(floor_area="30 m^2"), "hepa": {"kind": "filter"}}
    result = assess({"links": {"d": duct}}, **nodes, u=unit("H2", {"flow": "1 g/s"} | AT_ONCE))
    assert value(result, "fire_frequency", "embers.leak_path") == pytest.approx(1e-3)


def bullet(**domino):
    node = at(6) | {"volume": "20 m^3", "leaks": {}, "domino": {"equipment": "pressurised", **domino}}
    return unit("LPG", None, None, node, mass="8 t")


def test_a_flame_fails_a_vessel_which_makes_a_fireball():
    result = assess(u=hydrogen(direction=[1, 0]), v=bullet())
    minutes = math.exp(8.835 * 20**0.032 - 0.947 * math.log(350)) / 60  # within the flame
    failure = 1e-3 * NormalDist().cdf(9.25 - 1.847 * math.log(minutes) - 5)
    assert value(result, "frequency", "domino.failure", "v") == pytest.approx(failure)
    assert value(result, "frequency", "fire.fireball", "v") == pytest.approx(failure)


def test_insulation_outlasts_a_short_fire():
    insulation = {"measures": {"m": {"type": "domino.insulation", "at": "v", "fire_resistance": "1 h"}}}
    nodes = {"u": hydrogen(direction=[1, 0], duration="30 min"), "v": bullet()}
    assert assess(**nodes).select("fire.fireball")
    assert not assess(insulation, **nodes).select("fire.fireball")


@pytest.mark.parametrize("criterion", ["fire.heat", "blast.damage"])
def test_the_advised_distance_clears_every_event_of_the_unit(criterion):
    """The hose is the worst from near by, and the whole tank from far away."""

    def finding(distance):
        leaks = {"shell": {"parts": {"storage_vessel": 1}}, "hose": {"hole": "25 mm", "frequency": "1e-3 / yr"}}
        tank = {"position": ["0 m", "0 m"], "contents": {"substance": "propane", "mass": "4 t"}, "leaks": leaks}
        nodes = {"tank": {"kind": "unit", **tank}, "shop": {"kind": "building", "position": [f"{distance} m", "0 m"]}}
        return hazgraph.assess(hazgraph.build({"nodes": nodes})).finding(criterion, "shop")

    clear = finding(30).values["clear_distance"].value
    assert (finding(1.0001 * clear).verdict, finding(0.97 * clear).verdict != "pass") == ("pass", True)
