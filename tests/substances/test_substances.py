"""The table, the states and the flows, against CoolProp and closed forms."""

import math
import random

import numpy as np
import pytest

from hazgraph import parts, substances
from hazgraph.plugin import HOUR, YEAR
from hazgraph.substances import Substance, substance

IN_COOLPROP = [each for each in substances.shipped().values() if each.coolprop_name]
ALCOHOLS = ("methanol", "ethanol")
IDEAL = Substance(name="ideal", molar_mass=0.028, heat_capacity_ratio=1.4)


@pytest.fixture(params=IN_COOLPROP, ids=lambda each: each.name)
def pair(request):
    coolprop = pytest.importorskip("CoolProp.CoolProp")
    fluid = request.param.coolprop_name
    if fluid not in coolprop.FluidsList():
        pytest.skip(f"this CoolProp has no {fluid}")
    return request.param, lambda *arguments: coolprop.PropsSI(*arguments, fluid)


def test_the_table_is_coolprops(pair):
    ours, props = pair
    heat, boiling = props("Cp0molar", "T", 293.15, "Dmolar", 1e-3), ours.boiling_point * 1.00001
    latent = props("H", "T", boiling, "Q", 1) - props("H", "T", boiling, "Q", 0)
    assert [
        *(ours.molar_mass, ours.heat_capacity_ratio, ours.critical_temperature, ours.critical_pressure),
        *(ours.liquid_density, ours.boiling_pressure, ours.heat_of_vaporization),
    ] == pytest.approx(
        [
            *(props("M"), heat / (heat - 8.31446), props("Tcrit"), props("pcrit")),
            *(props("D", "T", boiling, "Q", 0), props("P", "T", boiling, "Q", 0), latent),
        ],
        rel=5e-3,
    )


def test_liquids_follow_coolprop(pair):
    ours, props = pair
    is_alcohol = ours.name in ALCOHOLS
    for temperature in np.linspace(min(ours.boiling_point * 1.00001, 273.15), 0.9 * ours.critical_temperature, 8):
        pressure, density = (props(key, "T", temperature, "Q", 0) for key in "PD")
        assert substances.vapour_pressure(ours, temperature) == pytest.approx(
            pressure, rel=0.21 if is_alcohol else 0.03
        )
        assert substances.liquid_density(ours, temperature) == pytest.approx(density, rel=0.04 if is_alcohol else 0.02)
        phases = [substances.state(ours, share * pressure, temperature).phase for share in (0.75, 1.3)]
        assert phases == ["gas", "liquid"]


def test_gases_follow_coolprop(pair):
    ours, props = pair
    most = props("P", "T", 293.15, "Q", 0) if ours.critical_temperature > 293.15 else math.inf
    for bar, excess in ((0.01, 0.001), (5, 0.01), (50, 0.045), (200, 0.06), (700, 0.12)):
        if bar * 1e5 < most:
            ratio = substances.gas_density(ours, bar * 1e5, 293.15) / props("D", "T", 293.15, "P", bar * 1e5)
            assert 0.975 < ratio < 1 + excess


def test_each_value_has_a_source_and_each_fuel_all_that_it_needs():
    for each in substances.shipped().values():
        assert all(each.sources[key] for key in ("molar_mass", "boiling_point", "liquid_density", "specific_heat"))
        assert len({each.lower_limit is None, each.upper_limit is None, each.heat_of_combustion is None}) == 1


@pytest.mark.parametrize(
    ("typed", "name"),
    {
        **dict.fromkeys(("N2", "LN2", "ln2", "N₂", "Liquid Nitrogen"), "nitrogen"),
        **{"LHe": "helium", "CO2": "carbon_dioxide", "co": "carbon_monoxide", "SF6": "sulfur_hexafluoride"},
        **{"LPG": "propane", "Hydrogen sulphide": "hydrogen_sulfide", "HYDROGEN": "hydrogen"},
    }.items(),
)
def test_names_as_typed(typed, name):
    assert substance(typed).name == name


@pytest.mark.parametrize("typed", ["propene", "hydrogen chloride", "NO2", "methan", ""])
def test_no_name_is_guessed(typed):
    with pytest.raises(ValueError, match="unknown substance") as caught:
        substance(typed)
    assert "did you mean" not in str(caught.value)


def test_each_inverse_undoes_its_function():
    rng = random.Random(1)
    for each in substances.shipped().values():
        cold = rng.uniform(each.boiling_point, 0.98 * each.critical_temperature)
        assert substances.saturation_temperature(each, substances.vapour_pressure(each, cold)) == pytest.approx(cold)
        hot, pressure = 1.2 * each.critical_temperature, rng.uniform(1e5, 3e7)
        assert substances.gas_pressure(each, substances.gas_density(each, pressure, hot), hot) == pytest.approx(
            pressure
        )


def test_a_solid_is_refused():
    with pytest.raises(ValueError, match="solid"):
        substances.state(substance("CO2"), 1e5, 190.0)


def test_an_ideal_gas_blows_down_as_the_closed_form():
    state = substances.state(IDEAL, 200e5, 293.15)
    flux = math.sqrt(1.4 * 200e5 * state.density) * (2 / 2.4) ** 3
    assert substances.outflow(IDEAL, state).mass_flux == pytest.approx(flux)
    times, gone = substances.blowdown(IDEAL, state, 10.0, 1e-5)
    choked = gone < 9.8
    assert gone[choked] == pytest.approx(10 * (1 - np.exp(-times[choked] * 1e-5 * flux / 10)), rel=1e-4)
    assert gone[-1] == pytest.approx(10 * (1 - 101325 / 200e5))


def test_what_flashes():
    assert substances.flash_fraction(substance("toluene"), 293.15) == 0
    assert substances.flash_fraction(substance("CO2"), 250.0) == 1
    # CoolProp: saturated ammonia at 20 °C, let down to 1 atm at constant enthalpy.
    assert substances.flash_fraction(substance("NH3"), 293.15) == pytest.approx(0.178, abs=0.002)


def test_the_tables_of_parts():
    assert all(
        modes for table in ("fermilab", "sandia", "purple_book") for modes in parts.failure_modes(table).values()
    )
    assert parts.failure_modes("fermilab")["dewar"]["loss_of_vacuum"].rate.value * HOUR == pytest.approx(1e-6)
    valve, vessel = (parts.failure_modes("sandia", liquid=True)[part]["1%"] for part in ("valve", "vessel"))
    assert (valve.rate.value * YEAR, valve.share) == pytest.approx((5.441e-5 * math.exp(1.14**2 / 2), 0.01))
    assert vessel.rate.value * YEAR == pytest.approx(2.824e-5 * math.exp(2.05**2 / 2))
    pipes = [parts.failure_modes("purple_book", bore)["pipe"]["rupture"] for bore in (0.074, 0.075, 0.15, 0.151)]
    assert [each.rate.value * YEAR for each in pipes] == pytest.approx([1e-6, 3e-7, 3e-7, 1e-7])


@pytest.mark.parametrize("name", ["propane", "ammonia", "carbon_dioxide", "argon", "helium", "nitrogen"])
def test_a_gas_passes_a_hole_as_coolprops_isentrope_does(name):
    props, ours = pytest.importorskip("CoolProp.CoolProp").PropsSI, substance(name)
    fluid = ours.coolprop_name
    pressure = 0.97 * props("P", "T", 293.15, "Q", 1, fluid) if ours.critical_temperature > 293.15 else 200e5
    enthalpy, entropy = (props(key, "T", 293.15, "P", pressure, fluid) for key in "HS")
    flux = max(
        props("D", "P", each, "S", entropy, fluid)
        * math.sqrt(2 * (enthalpy - props("H", "P", each, "S", entropy, fluid)))
        for each in np.linspace(0.35, 0.75, 21) * pressure
    )
    assert 0.98 < substances.outflow(ours, substances.state(ours, pressure, 293.15)).mass_flux / flux < 1.17
