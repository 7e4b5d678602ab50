"""Several reactions and heaters, and the work of the gas that is fed in."""

import pytest

from described import assess, codes, value
from helpers import problems_of

LIQUID = {
    "mass": "50 t",
    "temperature": "20 degC",
    "boiling_point": "80 degC",
    "specific_heat": "2 kJ/(kg*K)",
    "heat_of_vaporization": "400 kJ/kg",
}
FIRST, SECOND = {"power": "100 kW", "duration": "60 s"}, {"power": "50 kW", "duration": "200 s"}


def reactor(**table):
    return {"kind": "unit", "unit_energy": {"heat_of_combustion": "40 MJ/kg", **table}}


@pytest.mark.parametrize("key", ["reaction", "heating"])
@pytest.mark.parametrize("several", [[FIRST, SECOND], {"main": FIRST, "side": SECOND}, {"power": FIRST, "b": SECOND}])
def test_equations_6_and_7_are_sums(key, several):
    result = assess(reactor=reactor(liquid=LIQUID, **{key: several}))
    assert value(result, f"{key}_energy", "unit_energy.category") == pytest.approx(40e6 / 400e3 * (6e6 + 10e6))


def test_a_fault_in_a_named_heater_is_named():
    [problem] = problems_of(assess, reactor=reactor(liquid=LIQUID, heating={"jacket": {"power": "1 kW"}}))
    assert "heating.jacket.duration: missing" in problem


def fed(mass, **settings):
    gas = {"volume": "1e-9 m^3", "pressure": "1 MPa", "density": "10 kg/m^3", "heat_capacity_ratio": 1.4}
    feed = {"phase": "gas", "mass_flow": f"{mass} kg/s", "shutoff_time": "1 s", "backflow": False}
    links = {"feed": {"kind": "pipe", "from": "main", "to": "drum", "unit_energy": feed}}
    return assess(
        {"links": links, "unit_energy": settings}, main={"kind": "junction"}, drum=reactor(gas=gas, max_category="III")
    )


def test_the_work_of_the_gas_fed_in():
    work = 1e6 * 100 / 10 / 0.4 * (1 - 0.101325 ** (0.4 / 1.4))
    assert value(fed(100, inflow_expansion=True), "energy", "unit_energy.category") - 4e9 == pytest.approx(
        work, rel=1e-4
    )
    assert any("leaves out the gas fed in" in each for each in fed(100).finding("unit_energy.category").assumptions)


def test_it_is_a_doubt_where_it_changes_the_category():
    mass = 0.999 * (27 * 16.534) ** 3 * 1e3 / 40e6
    assert codes(fed(mass)) == {"unit_energy.inflow_expansion"}
    assert fed(mass, inflow_expansion=True).verdict == "fail"
    assert fed(mass, inflow_expansion=False).verdict == "pass"
