"""Toxic and flammable gas in a room, against closed forms."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from described import MOLAR_VOLUME, RUPTURE, assess, codes, room, unit, value
from hazgraph_exposure.physics import worst_integral

MIXED = room(odh={"layered": False})
OFTEN = {"frequency": "0.1 / yr"}


def burst(substance, ppm, tables=None, **more):
    """So much at once in 100 m³ with one air change an hour."""
    return assess(
        tables,
        room=MIXED,
        u=unit(substance, RUPTURE, gas=f"{ppm * 1e-4 / MOLAR_VOLUME} mol", temperature="20 degC", **more),
    )


def test_the_dose_and_the_deaths_of_a_decaying_cloud():
    result = burst("NH3", 20000)
    # The Purple Book's probit is for mg/m³: −15.6 + ln ∫ C² dt.
    dose = 20000**2 * 30 * -math.expm1(-1)
    death = NormalDist().cdf(-15.6 + math.log(dose * (17.0305e-3 / MOLAR_VOLUME) ** 2) - 5)
    found = [value(result, name, "exposure.toxic") for name in ("dose", "death_probability", "fatality_rate")]
    assert found == pytest.approx([dose, death, 1e-6 * death], rel=2e-3)


def test_the_worst_stretch_of_an_endless_leak_is_its_steady_state():
    result = assess(u=unit("CO", {"flow": "0.1 m^3/h"} | OFTEN))
    assert value(result, "dose", "exposure.toxic") == pytest.approx(30 * 1e6 * 0.1 / 100.1, rel=1e-4)


# A decay with a time constant of 1 h has a mean of 0.8848 of its peak over the first 15 minutes.
@pytest.mark.parametrize(
    ("substance", "ppm", "criterion", "verdict"),
    [
        ("CO2", 33800, "toxic", "pass"),
        ("CO2", 34000, "toxic", "review"),
        ("CO2", 40100, "toxic", "fail"),
        ("H2", 9900, "flammable", "pass"),
        ("H2", 10100, "flammable", "review"),
        ("H2", 40100, "flammable", "fail"),
        ("O2", 31500, "enrichment", "pass"),
        ("O2", 31800, "enrichment", "fail"),
    ],
)
def test_each_limit(substance, ppm, criterion, verdict):
    finding = burst(substance, ppm).finding(f"exposure.{criterion}")
    assert (finding.verdict, finding.values["peak_concentration"].value) == (verdict, pytest.approx(ppm * 1e-6))


def test_a_working_days_limit_is_for_continuous_releases_alone():
    leak = {"flow": "1 m^3/h"}
    verdicts = [
        assess(u=unit("CO2", leak | how)).finding("exposure.toxic").verdict for how in (OFTEN, {"continuous": True})
    ]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize(("tolerable", "verdict"), [("2e-6 / h", "pass"), ("0.5e-6 / h", "fail")])
def test_a_tolerable_frequency(tolerable, verdict):
    assert (
        burst("Cl2", 500, {"exposure": {"tolerable_frequency": tolerable}}).finding("exposure.toxic").verdict == verdict
    )


def test_a_leak_with_no_frequency_cannot_pass_on_frequency():
    tables = {"exposure": {"tolerable_frequency": "1 / yr"}}
    assert assess(tables, u=unit("CO", {"flow": "1 m^3/h"})).finding("exposure.toxic").verdict == "review"


def test_a_fan_that_can_fail_is_a_state_of_its_own():
    fans = {"odh": {"fans": {"extract": {"mode": "exhaust", "flow": "1 m^3/s", "unavailability": 0.01}}}}
    finding = assess(room=room(**fans), u=unit("H2", {"flow": "10 m^3/h"} | OFTEN)).finding("exposure.flammable")
    assert finding.verdict == "review"
    assert [each.value for each in finding.values.values()] == pytest.approx([10 / 110, 1e-3])


def test_many_fans_lose_no_probability():
    fan = {"mode": "exhaust", "unavailability": 0.3}
    fans = {f"fan_{each}": fan | {"flow": f"{1 + each} m^3/h"} for each in range(9)}
    finding = assess(room=room(changes=0, odh={"fans": fans}), u=unit("H2", {"flow": "10 m^3/h"} | OFTEN))
    values = finding.finding("exposure.flammable").values
    assert [values["peak_concentration"].value, values["frequency"].value] == pytest.approx([1, 0.1])


def test_a_monitor_that_watches_the_gas_closes_the_valve():
    def result(**gases):
        monitor = {"gases": gases, "response_time": "30 s", "unavailability": 0}
        leak = {"flow": "0.01 m^3/s", "valves": {"valve": {"closing_time": "10 s", "unavailability": 0}}} | OFTEN
        return assess(room=room(100, 0, odh={"monitor": monitor}), u=unit("hydrogen", leak))

    for gases, alarm in (({"H2": "0.4 %"}, 0.004), ({"CO": "1 ppm"}, 1 - 19.5 / 21)):
        peak = 1 - (1 - alarm) * math.exp(-40 * 0.01 / 100)
        assert value(result(**gases), "peak_concentration", "exposure.flammable") == pytest.approx(peak)


def test_a_pool_cannot_pass_its_vapour_pressure():
    # CoolProp gives toluene 2,919 Pa at 20 °C, and decane 127 Pa.
    for name, pressure, verdict in (("toluene", 2919, "fail"), ("kerosene", 127, "pass")):
        finding = assess(room=room(changes=0), u=unit(name, RUPTURE, liquid="200 L")).finding("exposure.flammable")
        assert finding.values["peak_concentration"].value == pytest.approx(pressure / 101325, rel=0.03)
        assert finding.verdict == verdict


def test_a_toxic_substance_of_the_files_own():
    tables = {"substances": {"arsine": {"molar_mass": "78 g/mol", "toxic": True}}}
    assert codes(burst("arsine", 5, tables)) == {"exposure.no_limits"}
    for idlh, verdict in (("3 ppm", "fail"), ("6 ppm", "pass")):
        assert burst("arsine", 5, tables | {"exposure": {"limits": {"Arsine": {"idlh": idlh}}}}).verdict == verdict


@pytest.mark.parametrize("window", [0.5, 3.0, 30.0])
def test_the_worst_stretch_is_found(window):
    times = np.linspace(0, 20, 2001)
    values = times * np.exp(-times)
    starts = np.linspace(0, 2, 20001)
    closed = (starts + 1) * np.exp(-starts) - (starts + window + 1) * np.exp(-starts - window)
    assert worst_integral(times, values, window) == pytest.approx(closed.max(), rel=1e-4)


def test_fuels_add_up_by_le_chateliers_rule():
    purges = {name: unit(name, {"flow": "0.9 m^3/h", "continuous": True}) for name in ("hydrogen", "methane")}
    verdicts = {each.origin: each for each in assess(room=MIXED, **purges).select("exposure.flammable")}
    mixture = verdicts.pop("all fuels, as hydrogen")
    assert ([each.verdict for each in verdicts.values()], mixture.verdict) == (["pass", "pass"], "fail")
    assert mixture.values["peak_concentration"].value == pytest.approx(0.9 / 101.8 * (1 + 4 / 5))


def test_a_solvent_is_toxic_long_before_it_burns():
    result = assess(u=unit("methanol", {"flow": "0.5 m^3/h", "continuous": True}, liquid="200 L"))
    assert [result.finding(f"exposure.{name}").verdict for name in ("toxic", "flammable")] == ["fail", "pass"]
