"""The blast physics against CoolProp, closed forms and slow calculations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import blast_oracle as oracle
from hazgraph.substances._gas_flow import may_condense, real_throat
from hazgraph_blast import GASES, BlastCurves, burning_share, cloud_mass, free_jet, jet_overpressure
from hazgraph_blast.data import PRINTED_LEVELS
from hazgraph_blast.physics.clouds import cloud_radius

SILANE = GASES["silane"]
ENERGIES = st.floats(4, 13).map(lambda power: 10**power)


def flux(gas, bar, kelvin, **keys):
    return float(free_jet(gas, bar * 1e5, kelvin, 1.0, **keys).mass_flow) * 4 / math.pi


@pytest.mark.parametrize("gas", ["hydrogen", "methane"])
@pytest.mark.parametrize("kelvin", [230, 293.15, 350])
def test_flow_is_within_five_percent_of_coolprop(gas, kelvin):
    pytest.importorskip("CoolProp")
    for bar in (1.2, 2, 10, 70, 100, 200, 350, 700, 1000):
        expected = oracle.coolprop_flux(gas.title(), bar * 1e5, kelvin)
        assert flux(GASES[gas], bar, kelvin) == pytest.approx(expected, rel=0.05), bar


@pytest.mark.parametrize(("bar", "kelvin"), [(204, 328), (69, 294), (50, 275), (1.3, 294), (60, 250), (20, 200)])
def test_the_real_gas_expansion_agrees_with_small_steps(bar, kelvin):
    throat = real_throat(SILANE, np.array(bar * 1e5), np.array(float(kelvin)), oracle.P0)
    assert throat.mass_flux == pytest.approx(oracle.peng_robinson_flux(SILANE, bar * 1e5, kelvin), rel=1e-3)


def test_below_its_vapour_pressure_a_cold_fluid_is_a_gas_and_above_it_a_liquid():
    vapour, liquid = free_jet(GASES["methane"], [9e5, 12e5], 150.0, 0.001).throat.compressibility  # boils at 10.4 bar
    assert vapour > 0.8
    assert liquid < 0.1


@given(st.sampled_from(sorted(GASES)), st.floats(1.02, 900), st.floats(200, 400))
def test_the_flow_is_never_below_the_papers(name, bar, kelvin):
    z = float(free_jet(GASES[name], bar * 1e5, kelvin, 1.0).throat.compressibility)
    assert flux(GASES[name], bar, kelvin) >= flux(GASES[name], bar, kelvin, compressibility=z) * (1 - 1e-12)


def test_a_stated_compressibility_gives_the_papers_formula():
    density = 69e5 / (0.5 * 259 * 294)
    expected = math.sqrt(1.24 * density * 69e5) * 1.12 ** (2.24 / (2 * (1 - 1.24)))
    assert flux(SILANE, 69, 294, compressibility=0.5) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("compressibility", [None, 1.0])
def test_a_slight_overpressure_gives_bernoullis_flow_and_none_gives_none(compressibility):
    density = oracle.P0 / (259 * 294)
    slight = flux(SILANE, 1.01335, 294, compressibility=compressibility)
    assert slight == pytest.approx(math.sqrt(2 * density * 10), rel=0.005)
    assert free_jet(SILANE, oracle.P0, 294, 0.01, compressibility=compressibility).flammable_mass == 0


@pytest.mark.parametrize("compressibility", [None, 1.0])
def test_the_cloud_grows_smoothly_through_choking(compressibility):
    jets = free_jet(SILANE, np.linspace(1.5e5, 2.2e5, 701), 294, 0.01, compressibility=compressibility)
    growth = jets.flammable_mass[1:] / jets.flammable_mass[:-1]
    assert 1 < growth.min() <= growth.max() < 1.002


def test_the_notional_nozzle_is_birchs():
    gamma, ratio = 1.24, 100e5 / oracle.P0
    sonic = math.sqrt(2 * gamma / (gamma + 1) * 259 * 293.15)
    speed = sonic * (1 + (1 - ((gamma + 1) / 2) ** (gamma / (gamma - 1)) / ratio) / gamma)
    diameter = 0.002 * math.sqrt(ratio * (2 / (gamma + 1)) ** (1 / (gamma - 1)) * sonic / speed)
    jet = free_jet(SILANE, 100e5, 293.15, 0.002, compressibility=1.0)
    assert (jet.speed, jet.diameter) == pytest.approx((speed, diameter), rel=1e-12)


@pytest.mark.parametrize("name", sorted(GASES))
def test_the_flammable_mass_agrees_with_a_sum_over_rings(name):
    jet = free_jet(GASES[name], 150e5, 300, 0.004)
    summed = oracle.jet_mass(GASES[name], float(jet.diameter)) if name == "silane" else None
    summed = summed or oracle.jet_mass_by_weight(GASES[name], float(jet.mass_flow), float(jet.speed))
    assert jet.flammable_mass == pytest.approx(summed, rel=0.002)


@pytest.mark.parametrize(("name", "peak"), [("silane", 1.0), ("hydrogen", 0.9), ("methane", 0.3), ("methane", 0.08)])
def test_the_hemisphere_agrees_with_a_sum_over_shells(name, peak):
    gas, radius = GASES[name], float(cloud_radius(10.0, peak))
    r = (np.arange(200_000) + 0.5) / 200_000 * radius
    fraction = peak * (1 - r / radius)
    shells = fraction * 2 * math.pi * r**2 * radius / 200_000
    assert shells.sum() == pytest.approx(10.0)
    burning = shells[(fraction >= gas.lower_limit) & (fraction <= gas.upper_limit)].sum()
    assert burning_share(gas, peak) == pytest.approx(burning / 10, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "bar", "kelvin", "expected"),
    [("silane", 69, 294, True), ("silane", 60, 250, True), ("silane", 10, 294, False), ("methane", 200, 293, False)],
)
def test_condensation_is_flagged_near_the_critical_point_and_for_liquids(name, bar, kelvin, expected):
    assert may_condense(GASES[name], free_jet(GASES[name], bar * 1e5, kelvin, 0.001).throat) == expected


@given(ENERGIES, st.floats(0, 2000), st.floats(20, 500), st.floats(6e4, 1.1e5))
def test_the_load_agrees_with_the_formulas(energy, distance, flame_speed, ambient):
    curves = BlastCurves(flame_speed=flame_speed, ambient_pressure=ambient)
    load = curves.overpressure(energy, distance), curves.impulse(energy, distance)
    assert load == pytest.approx(oracle.load(energy, distance, flame_speed, ambient), rel=1e-10)


@given(ENERGIES, st.floats(20, 500))
def test_each_damage_distance_is_where_the_rating_changes(energy, flame_speed):
    for rating, reach in zip("1234", BlastCurves(flame_speed=flame_speed).damage_distances(energy), strict=True):
        assert oracle.rating(energy, reach * (1 + 1e-8), flame_speed) > rating
        assert reach == 0 or oracle.rating(energy, reach * (1 - 1e-8), flame_speed) <= rating


@given(ENERGIES, st.floats(1, 2e5))
def test_radius_inverts_overpressure(energy, overpressure):
    assert oracle.load(energy, float(BlastCurves().radius(energy, overpressure)))[0] == pytest.approx(overpressure)


def test_an_overpressure_that_is_never_or_always_met():
    assert BlastCurves().radius(1e9, 1e6) == 0
    assert BlastCurves().radius(1e9, 0) == math.inf


@pytest.mark.parametrize("flame_speed", [50, 500, 1000, 2000])
def test_the_load_never_rises_with_distance(flame_speed):
    curves, distances = BlastCurves(flame_speed=flame_speed), np.append(0, np.geomspace(1e-3, 1e4, 3000))
    for load in (curves.overpressure(1e9, distances), curves.impulse(1e9, distances)):
        assert (np.diff(load) <= 0).all()
        assert load[-1] > 0


def test_a_flame_above_500_metres_a_second_is_no_gentler_and_little_worse():
    usual, fast = (BlastCurves(flame_speed=speed).damage_distances(4.437e9) for speed in (500, 1500))
    assert fast == pytest.approx(usual, rel=0.01)
    assert (fast >= usual).all()


def test_ground_reflection_and_the_printed_table():
    assert BlastCurves(ground_reflection=True).radius(44.37e6, 7000) == pytest.approx(33.5, abs=0.05)
    printed = [(0.701, 7.7, 0.0866), (0.345, 5.2, 0.0541), (0.146, 3.0, 0.0119), (0.036, 1.0, 0.00895)]
    assert np.array(PRINTED_LEVELS) / [1e5, 1e2, 1e7] == pytest.approx(np.array(printed))


def test_arrays_broadcast_and_agree_with_single_cases():
    pressures, distances = np.linspace(2e5, 700e5, 9000)[:, None], np.array([5.0, 50.0])
    table = jet_overpressure(GASES["hydrogen"], pressures, 290, 0.003, distances, obstructed=True, inventory=5)
    assert table.shape == (9000, 2)
    for row in (0, 700, 8191, 8192, 8999):
        mass = cloud_mass(free_jet(GASES["hydrogen"], pressures[row, 0], 290, 0.003).flammable_mass, True, 5)
        assert table[row, 1] == pytest.approx(oracle.load(float(mass) * 119.96e6, 50)[0], rel=1e-9)


@pytest.mark.parametrize(
    "wrong", [{"pressure": 200.0}, {"temperature": 0}, {"orifice": -1}, {"distance": [1, math.nan]}, {"inventory": -1}]
)
def test_bad_arrays_are_refused(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        jet_overpressure(SILANE, **{"pressure": 1e7, "temperature": 300, "orifice": 0.001, "distance": 10, **wrong})


def test_a_stated_compressibility_reaches_the_array_function():
    mass = float(free_jet(SILANE, 204e5, 328, 0.005, compressibility=0.6).flammable_mass)
    overpressure = jet_overpressure(SILANE, 204e5, 328, 0.005, 20, compressibility=0.6)
    assert overpressure == pytest.approx(oracle.load(mass * 44.37e6, 20)[0])
