"""Rooms that share air, against time integration and closed forms."""

import math
import random

import numpy as np
import pytest

import hazgraph
from odh_oracle import build, document, door, expected, factor, leak, random_suite, room, value

SUITES = {
    "plain": {},
    "one room": {"rooms": 1, "alarms": True},
    "spills": {"spills": True},
    "alarms": {"alarms": True, "rooms": 3, "fans": 2},
    "both": {"alarms": True, "spills": True, "rooms": 3, "fans": 2},
}


def classes(*arguments, **keys):
    return {each.subject: each for each in hazgraph.assess(build(*arguments, **keys)).select("odh.class")}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", SUITES)
def test_random_suites_agree_with_time_integration(kind, seed):
    suite = random_suite(seed, **SUITES[kind])
    found = classes(**document(suite))
    for number, (fatality, lowest, _) in enumerate(expected(suite)):
        assert value(found[f"r{number}"], "min_oxygen") == pytest.approx(lowest, abs=2e-5)
        assert value(found[f"r{number}"], "fatality_rate") == pytest.approx(fatality, rel=5e-3, abs=0)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["plain", "one room", "spills", "alarms"])
def test_times_agree_with_time_integration(kind, seed):
    suite = random_suite(seed, endless=False, **SUITES[kind])
    suite["power_cut"] = 0.0
    for device in (*suite["fans"], suite["valve"], *(each["monitor"] for each in suite["rooms"])):
        if device:
            device["fails"] = 0.0
    found = classes(**document(suite))
    for number, (_, _, (times, oxygen, end)) in enumerate(expected(suite)):
        values = found[f"r{number}"].values
        for name, level in (("time_to_19_5", 0.195), ("time_to_18", 0.18)):
            assert (name in values) == (oxygen.min() < level)
            if name in values:
                assert values[name].value == pytest.approx(times[np.argmax(oxygen < level)], rel=0.01)
        last = times[oxygen < 0.195].max(initial=end)
        assert values["reentry_time"].value == pytest.approx(last - end, rel=0.01)


def test_states_left_open_are_added_at_their_worst():
    suite = random_suite(3, rooms=5, fans=6, endless=True)
    exact = [fatality for fatality, *_ in expected(suite)]
    tables = document(suite)
    tables["odh"]["max_states"] = 3
    found = [classes(**tables)[f"r{number}"] for number in range(5)]
    ratios = [value(each, "fatality_rate") / truth for each, truth in zip(found, exact, strict=True) if truth]
    assert min(ratios) > 1 - 1e-6
    assert max(ratios) > 1.1
    assert any("counted at their worst" in warning for each in found for warning in each.warnings)


@pytest.mark.parametrize("most", [1, 4, 8])
@pytest.mark.parametrize("seed", range(4))
def test_a_search_cut_short_still_bounds_spills_and_alarms(seed, most):
    tables = document(random_suite(seed, alarms=True, spills=seed % 2))
    whole = classes(**tables)
    tables["odh"]["max_states"] = most
    for name, short in classes(**tables).items():
        assert max([short.rating, *(doubt.rating for doubt in short.doubts)]) >= whole[name].rating
        if not seed % 2:  # where a room spills, a running fan can be the worst state, and it may go untried
            assert value(short, "fatality_rate") >= value(whole[name], "fatality_rate") * (1 - 2e-3)
            assert value(short, "min_oxygen") <= value(whole[name], "min_oxygen") + 1e-6


def test_forty_fans_off_one_corridor_do_not_multiply():
    fan = {"mode": "supply", "flow": "1 m^3/s", "unavailability": 0.1}
    nodes = {"corridor": room(leaks={"line": leak(flow="0.2 m^3/s", rate="1 / h")})}
    nodes |= {f"lab{number}": room(fans={"fan": fan}) for number in range(40)}
    found = classes(nodes, {name: door("corridor", name, 0.01) for name in nodes if name != "corridor"})
    # The corridor is half gas. A lab with no fan holds corridor air, and one with its fan is safe.
    for number in range(40):
        assert value(found[f"lab{number}"], "fatality_rate") == pytest.approx(0.1 * factor(0.105))


def test_thirty_fans_in_one_room_agree_with_the_binomial():
    fans = {f"fan{n}": {"mode": "exhaust", "flow": "0.1 m^3/s", "unavailability": 1e-4} for n in range(30)}
    found = classes({"hall": room(fans=fans, leaks={"line": leak(flow="0.6 m^3/s", rate="1 / h")})})["hall"]
    exact = sum(
        math.comb(30, out) * 1e-4**out * (1 - 1e-4) ** (30 - out) * factor(0.21 * (1 - 6 / max(6, 30 - out)))
        for out in range(31)
    )
    assert value(found, "fatality_rate") == pytest.approx(exact, rel=1e-9, abs=0)
    assert value(found, "min_oxygen") == 0


def test_fourteen_unequal_fans_agree_with_enumeration():
    flows = np.random.default_rng(0).uniform(0.5, 2, 14)
    fans = {f"f{n}": {"mode": "supply", "flow": f"{q} m^3/s", "unavailability": 0.1} for n, q in enumerate(flows)}
    found = classes({"hall": room(fans=fans, leaks={"line": leak(flow="4 m^3/s", rate="1 / h")})})["hall"]
    working = np.arange(2**14)[:, None] >> np.arange(14) & 1
    factors = [factor(0.21 * total / (total + 4)) for total in working @ flows]
    exact = np.where(working, 0.9, 0.1).prod(axis=1) @ factors
    assert exact <= value(found, "fatality_rate") <= 1.02 * exact


def test_a_running_fan_can_be_the_worst_for_the_room_next_door():
    fan = {"mode": "supply", "flow": "0.2 m^3/s", "unavailability": 0.5}
    source = room(fans={"fan": fan}, leaks={"line": leak(flow="0.1 m^3/s", rate="1 / h")}, spills_into="next")
    nodes = {"source": source, "next": room(natural_flow="0.1 m^3/s"), "out": {"kind": "outdoors"}}
    found = classes(nodes, {"vent": door("source", "out", 0.1)})["next"]
    # Stopped, the vent takes everything. Running, 0.2 m³/s spills with a third of gas, into 0.3 m³/s.
    assert value(found, "min_oxygen") == pytest.approx(0.21 * (1 - 2 / 9))
    assert value(found, "fatality_rate") == pytest.approx(0.5 * factor(0.21 * 7 / 9))


@pytest.mark.parametrize("inventory", [{}, {"inventory": "40 m^3"}])
def test_an_air_handler_returns_gas_through_junctions_and_filters(inventory):
    lab = room(natural_flow="0.05 m^3/s", leaks={"line": leak(flow="0.05 m^3/s", **inventory)})
    nodes = {"lab": lab, "plenum": {"kind": "junction"}, "hepa": {"kind": "filter"}}
    links = {"a": door("lab", "plenum", 2), "b": door("plenum", "hepa", 2), "c": door("hepa", "lab", 2)}
    found = classes(nodes, links)
    assert list(found) == ["lab"]
    filled = 1 - math.exp(-0.8) if inventory else 1
    assert value(found["lab"], "min_oxygen") == pytest.approx(0.21 * (1 - 0.5 * filled), rel=1e-4)


def test_a_sealed_room_gets_gas_only_when_something_spills():
    fan = {"mode": "exhaust", "flow": "20 m^3/s", "unavailability": 0.1}
    source = room(fans={"fan": fan}, leaks={"line": leak(flow="1 m^3/s", rate="1 / h")}, spills_into="sealed")
    found = classes({"source": source, "sealed": room()})["sealed"]
    assert value(found, "fatality_rate") == pytest.approx(0.1)


def test_a_sealed_loop_never_recovers():
    nodes = {"a": room(leaks={"burst": leak(flow="100 m^3/s", inventory="50 m^3")}), "b": room()}
    found = classes(nodes, {"there": door("a", "b", 0.01), "back": door("b", "a", 0.01)})["b"]
    assert value(found, "min_oxygen") == pytest.approx(0.21 * (1 - (1 - math.exp(-0.5)) / 2), rel=1e-4)
    assert "reentry_time" not in found.values


def test_rooms_without_a_table_or_a_volume_are_assessed_and_outdoors_is_fresh():
    nodes = {"lab": room(leaks={"line": leak(flow="0.05 m^3/s")}), "bare": {"kind": "room"}, "far": room()}
    links = {"a": door("lab", "bare", 0.1), "b": door("bare", "out", 0.1), "c": door("out", "far", 0.1)}
    links |= {"shut": door("lab", "far", 0), "unknown": {"kind": "duct", "from": "lab", "to": "far"}}
    found = classes({**nodes, "out": {"kind": "outdoors"}}, links)
    assert value(found["bare"], "min_oxygen") == pytest.approx(0.105)
    assert "time_to_18" not in found["bare"].values
    assert "no volume" in found["bare"].warnings[0]
    assert (value(found["far"], "min_oxygen"), value(found["far"], "fatality_rate")) == (0.21, 0)
    assert "unknown has no flow" in found["far"].warnings[0]


@pytest.mark.parametrize("seed", range(4))
def test_a_further_leak_never_helps_and_the_order_of_entries_is_immaterial(seed):
    tables = document(random_suite(seed, fans=6))
    before = classes(**tables)
    tables["nodes"] = dict(random.Random(seed).sample(list(tables["nodes"].items()), 4))
    assert classes(**tables) == before
    tables["nodes"]["r1"]["odh"]["leaks"] = {"more": leak(flow="0.2 kg/s", inventory="80 kg")}
    for name, after in classes(**tables).items():
        assert value(after, "fatality_rate") >= value(before[name], "fatality_rate") * (1 - 1e-12)
        assert value(after, "min_oxygen") <= value(before[name], "min_oxygen") + 1e-12
