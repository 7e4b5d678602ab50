"""Ruptures, and releases that act together, against closed forms and a plain integration."""

import math
import random

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from described import MOLAR_VOLUME, RUPTURE, assess, at, codes, room, unit, value
from helpers import problems_of

DEWAR = 80.61 / 0.028013 * MOLAR_VOLUME  # m³ of gas from 100 L
PURGE = {"flow": "8 m^3/h", "continuous": True}


def oxygen(result, subject="room"):
    return value(result, "min_oxygen", "odh.class", subject)


def test_a_rupture_pushes_the_air_out_before_it_mixes():
    result = assess(u=unit("LN2", RUPTURE, liquid="100 L"))
    assert oxygen(result) == pytest.approx(0.21 * (1 - DEWAR / 100), rel=1e-3)
    assert value(result, "reentry_time", "odh.class") == pytest.approx(3600 * math.log(DEWAR / 100 * 14), rel=1e-3)


def test_what_a_room_cannot_hold_goes_to_the_room_that_it_spills_into():
    closet = room(20, 0, odh={"spills_into": "hall"})
    result = assess(room=closet, hall=room(200), u=unit("LN2", RUPTURE, liquid="100 L"))
    assert [oxygen(result), oxygen(result, "hall")] == pytest.approx([0, 0.21 * (1 - (DEWAR - 20) / 200)], rel=1e-3)


def test_continuous_releases_add_up_and_count_once_an_hour():
    result = assess(room=room(60), a=unit("N2", PURGE | {"count": 3}), b=unit("Ar", PURGE))
    assert oxygen(result) == pytest.approx(0.21 * 60 / 92)
    assert value(result, "fatality_rate", "odh.class") == pytest.approx(10 ** (6.5 - 76 * 0.21 * 60 / 92))


def test_they_are_the_background_to_every_other_leak():
    line = {"gas": "argon", "flow": "20 m^3/h", "rate": "1e-6 / h"}
    assert oxygen(assess(room=room(60, odh={"leaks": {"line": line}}), a=unit("N2", PURGE))) == pytest.approx(
        0.21 * 60 / 88
    )
    burst = assess(a=unit("N2", PURGE), b=unit("LN2", RUPTURE, liquid="100 L"))
    assert oxygen(burst) == pytest.approx(0.21 * (1 - 8 / 108 - DEWAR / 100), rel=1e-3)


def test_frequent_leaks_of_a_room_may_be_continuous():
    def purges(rate="1 / h", count=4, **more):
        leaks = {f"box_{each}": {"gas": "nitrogen", "flow": "8 m^3/h", "rate": rate, **more} for each in range(count)}
        return assess(room=room(60, odh={"leaks": leaks}))

    [doubt] = purges().finding("odh.class").doubts
    assert (doubt.code, doubt.values["min_oxygen"].value) == ("odh.overlap", pytest.approx(0.21 * 60 / 92))
    assert purges(continuous=True).finding("odh.class").rating == "2"
    for safe in (purges(continuous=False), purges("1e-3 / h"), purges(count=1), purges(inventory="0.1 kg")):
        assert (safe.verdict, codes(safe)) == ("pass", set())


def test_leaks_with_one_cause_act_together():
    quake = RUPTURE | {"cause": "earthquake"}
    result = assess(
        room=room(300), a=unit("LN2", quake, liquid="100 L"), b=unit("LN2", quake | {"count": 2}, liquid="100 L")
    )
    assert oxygen(result) == pytest.approx(0.21 * (1 - DEWAR / 100), rel=1e-3)
    assert value(result, "fatality_rate", "odh.class") == pytest.approx(1e-6)
    other = unit("LN2", quake | {"frequency": "2e-6 / h"}, liquid="1 L")
    assert "same `cause`" in problems_of(assess, a=unit("LN2", quake, liquid="1 L"), b=other)[0]


def test_ruptures_with_no_common_cause_do_not():
    result = assess(room=room(300), **dict.fromkeys("ab", unit("LN2", RUPTURE, liquid="100 L")))
    assert oxygen(result) == pytest.approx(0.21 * (1 - DEWAR / 300), rel=1e-3)


CABINET = {"kind": "unit", "blast": {"gas": "silane", "flammable_mass": "100 kg", "frequency": "1e-5 / h"}} | at(0)


def test_units_that_one_blast_breaks_act_together():
    result = assess(cabinet=CABINET, room=room(210, **at(5)), **dict.fromkeys("ab", unit("LN2", liquid="100 L")))
    assert oxygen(result) == pytest.approx(0.21 * (1 - 2 * DEWAR / 210), rel=1e-3)
    assert value(result, "fatality_rate", "odh.class") == pytest.approx(1e-5, rel=0.01)


def test_the_leaks_of_a_room_that_name_one_unit_act_together():
    leak = {"gas": "nitrogen", "unit": "magnet", "flow": "1 m^3/s", "inventory": "50 m^3", "rate": "0 / h"}
    hall = room(100, 0, odh={"leaks": {"shield": leak, "bath": leak | {"gas": "helium"}}}, **at(5))
    result = assess(cabinet=CABINET, room=hall, magnet={"kind": "unit", "inside": "room"})
    assert oxygen(result) == pytest.approx(0.21 / math.e)
    assert value(result, "fatality_rate", "odh.class") == pytest.approx(1e-5, rel=1e-3)
    assert value(result, "rate", "odh.release", "room", "bath") == pytest.approx(1e-5, rel=1e-3)


@pytest.mark.parametrize(("litres", "verdict"), [(10, "pass"), (11, "fail")])
@pytest.mark.parametrize("on_the_room", [True, False])
def test_a_least_share_of_oxygen(litres, verdict, on_the_room):
    limit = {"odh": {"min_oxygen": "19.5 %"}}
    mixed = room(odh={"layered": False} | (limit["odh"] if on_the_room else {}))
    nodes = {"room": mixed, "u": unit("LN2", RUPTURE, liquid=f"{litres} L")}
    assert assess({} if on_the_room else limit, **nodes).finding("odh.oxygen").verdict == verdict


@pytest.mark.parametrize("seed", range(6))
def test_two_rooms_follow_a_plain_integration(seed):
    rng = random.Random(seed)
    volumes, natural, link = np.array([rng.uniform(30, 90) for _ in "ab"]), 0.01, rng.uniform(0.005, 0.03)
    purge, flows = rng.uniform(0.001, 0.003), np.array([rng.uniform(0.005, 0.05) for _ in "ab"])
    ends = np.array([rng.uniform(100, 900) for _ in "ab"])

    def rates(time, gas):
        """The share of all released gas in both rooms, and then that of carbon dioxide."""
        leaks = flows * (0 <= time < ends[0], 0 <= time < ends[1])
        through = np.maximum(natural + np.add(leaks, (purge, link)), (link, 0))
        sources = (np.add(leaks, (purge, 0)), leaks * (1, 0))
        return np.ravel(
            [
                (np.add(s, (0, link * x[0])) - through * x) / volumes
                for s, x in zip(sources, gas.reshape(2, 2), strict=True)
            ]
        )

    start = solve_ivp(rates, (-1e6, -1), np.zeros(4), method="LSODA", rtol=1e-9, atol=1e-12).y[:, -1]
    peaks = solve_ivp(rates, (0, 2e4), start, max_step=5.0, rtol=1e-8, atol=1e-11).y.max(axis=1)
    nodes = {name: room(volume, natural * 3600 / volume) for name, volume in zip("ab", volumes.tolist(), strict=True)}
    for name, gas, flow, end in zip("ab", ("CO2", "Ar"), flows.tolist(), ends.tolist(), strict=True):
        leak = {"flow": f"{flow} m^3/s", "duration": f"{end} s", "cause": "trip", "frequency": "1e-6 / h"}
        nodes[f"in_{name}"] = unit(gas, leak, name)
    nodes["box"] = unit("N2", {"flow": f"{purge} m^3/s", "continuous": True}, "a")
    result = assess({"links": {"door": {"kind": "opening", "from": "a", "to": "b", "flow": f"{link} m^3/s"}}}, **nodes)
    assert [1 - oxygen(result, name) / 0.21 for name in "ab"] == pytest.approx(peaks[:2], rel=2e-3)
    toxic = [value(result, "peak_concentration", "exposure.toxic", name) for name in "ab"]
    assert toxic == pytest.approx(peaks[2:], rel=2e-3)
