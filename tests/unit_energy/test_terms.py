"""Each term against a closed form or a slow calculation."""

import math

import pytest
from scipy.integrate import quad, solve_ivp

from hazgraph_unit_energy import physics
from helpers import remarks

SPILL = {"spill": {"area": "50 m^2", "duration": "180 s"}}


def mentions(finding, words):
    return any(words in warning for warning in (*remarks(finding), *finding.assumptions))


@pytest.mark.parametrize("ratio", [1.0, 1.0000001, 1.13, 1.67])
@pytest.mark.parametrize("pressure", [1.2e5, 2e6, 70e6])
def test_expansion_work_is_the_integral_of_p_dv(plant, pressure, ratio):
    end = (pressure / 101325) ** (1 / ratio)
    work = quad(lambda volume: pressure * volume**-ratio, 1, end)[0]
    unit = plant.gas(1, 0, pressure=f"{pressure} Pa", heat_capacity_ratio=ratio)
    assert plant.value("gas_energy", unit) == pytest.approx(work)


def test_a_vacuum_does_no_work(plant):
    finding = plant.finding(plant.gas(10, 46, pressure="0.5 bar"))
    assert finding.values["energy"].value == pytest.approx(460e6)
    assert mentions(finding, "below the site's pressure")


def test_the_flash_is_an_adiabatic_boil_off(plant):
    left = solve_ivp(lambda _, mass: mass * 2e3 / 400e3, (125, 25), [1000.0], rtol=1e-10).y[0, -1]
    assert plant.value("flash_energy", plant.liquid(temperature="125 degC")) == pytest.approx((1000 - left) * 40e6)
    assert plant.value("flash_energy", plant.liquid(temperature="10 degC")) == 0


def test_no_more_liquid_evaporates_than_there_is(plant):
    heat = {"power": "1 MW", "duration": "100 s"}  # 250 kg each
    unit = plant.liquid(400, temperature="45 degC") | SPILL | {"reaction": heat, "heating": heat}
    values = plant.finding(unit).values
    masses = [values[f"{term}_energy"].value / 40e6 for term in ("flash", "reaction", "heating", "spill")]
    flash = 400 * (1 - math.exp(-0.1))
    assert masses == pytest.approx([flash, 250, 150 - flash, 0])
    assert values["dominant_term"].value == "reaction_energy"


def test_terms_that_cannot_count_are_reported(plant):
    assert mentions(plant.finding(plant.gas() | SPILL), "`spill` adds nothing")
    assert mentions(plant.finding(plant.liquid()), "no `spill`")
    empty = plant.finding({"heat_of_combustion": "46 MJ/kg"})
    assert (empty.rating, empty.values["energy"].value) == ("III", 0)
    assert mentions(empty, "no gas, no liquid and no feed")


@pytest.mark.parametrize(
    ("boiling_point", "duration", "mass", "warning"),
    [
        (50, 180, 25, None),
        (-45, 3600, 317.5 * 20, None),
        (60, 180, 10, None),
        (-80, 180, 425, None),
        (150, 180, 10, "above table 2"),
        (-100, 180, 485, "below table 2"),
        (25, 7200, 85 * 20, "Only 1 h"),
        (25, 90, 42.5, "less than 180 s"),
    ],
)
def test_table_2(plant, boiling_point, duration, mass, warning):
    unit = plant.liquid(1e5, boiling_point=f"{boiling_point} degC", temperature=f"{boiling_point} degC")
    finding = plant.finding(unit | {"spill": {"area": "100 m^2", "duration": f"{duration} s"}})
    assert finding.values["spill_energy"].value == pytest.approx(2 * mass * 40e6)
    assert (
        mentions(finding, warning)
        if warning
        else not any("outside" in each or "bound" in each for each in finding.notes)
    )


def test_a_spill_lasts_an_hour_unless_stated(plant):
    finding = plant.finding(plant.liquid(1e5) | {"spill": {"area": "50 m^2"}})
    assert finding.values["spill_energy"].value == pytest.approx(85 * 20 * 40e6)
    assert any("1 h" in each for each in finding.assumptions)


def test_the_spill_formulas(plant):
    spill = {
        "area": "10 m^2",
        "duration": "900 s",
        "method": "formulas",
        "air_speed": "0.2 m/s",
        "vapour_pressure": "100 kPa",
        "floor_temperature": "35 degC",
        "floor_conductivity": "2 W/(m*K)",
        "floor_density": "2000 kg/m^3",
        "floor_specific_heat": "1 kJ/(kg*K)",
    }
    # The heat flux out of a thick solid is λ ΔT / √(π a t).
    heat = quad(lambda time: 2 * 10 / math.sqrt(math.pi * 1e-6 * time), 0, 900)[0]
    expected = 10 * heat / 400e3 + 1e-6 * 3.5 * 100 * 8 * 10 * 900
    assert plant.value("spill_energy", plant.liquid(molar_mass="64 g/mol") | {"spill": spill}) == pytest.approx(
        expected * 40e6
    )


@pytest.mark.parametrize(
    ("speed", "factors"),
    [
        (0, (1, 1, 1, 1, 1)),
        (0.1, (3.0, 2.6, 2.4, 1.8, 1.6)),
        (0.2, (4.6, 3.8, 3.5, 2.4, 2.3)),
        (0.5, (6.6, 5.7, 5.4, 3.6, 3.2)),
        (1.0, (10.0, 8.7, 7.7, 5.6, 4.6)),
        (3.0, (10.0, 8.7, 7.7, 5.6, 4.6)),
    ],
)
def test_every_air_factor(plant, speed, factors):
    spill = {"area": "1 m^2", "method": "formulas", "air_speed": f"{speed} m/s", "vapour_pressure": "1 kPa"}
    unit = plant.liquid(boiling_point="80 degC", molar_mass="100 g/mol") | {"spill": spill}
    for celsius, factor in zip((10, 15, 20, 30, 35), factors, strict=True):
        finding = plant.finding(unit, site={"temperature": f"{celsius} degC"})
        assert finding.values["spill_energy"].value == pytest.approx(1e-6 * factor * 10 * 3600 * 40e6)
        assert mentions(finding, "outside the table") == (speed > 1)


def test_a_superheated_pool_evaporates_at_one_atmosphere_by_default(plant):
    unit = plant.liquid(temperature="90 degC", molar_mass="64 g/mol") | {
        "spill": {"area": "1 m^2", "method": "formulas"}
    }
    finding = plant.finding(unit)
    assert finding.values["spill_energy"].value == pytest.approx(1e-6 * 7.7 * 101.325 * 8 * 3600 * 40e6)
    assert any("highest speed" in each for each in finding.assumptions)


def test_the_vapour_pressure_of_pentane():
    reference = pytest.importorskip("CoolProp.CoolProp").PropsSI("P", "T", 293.15, "Q", 0, "Pentane")
    assert physics.vapour_pressure(293.15, 309.2, 357e3 * 0.07215) == pytest.approx(reference, rel=0.05)


def test_a_gas_mixture_is_weighted_by_mass(plant):
    components = {
        "fuel": {"mass_fraction": "75 %", "heat_of_combustion": "48 MJ/kg", "density": "1 kg/m^3"},
        "inert": {"mass_fraction": "25 %", "heat_of_combustion": "0 MJ/kg", "density": "2 kg/m^3"},
    }
    gas = {"volume": "7 m^3", "pressure": "1 atm", "heat_capacity_ratio": 1.3, "components": components}
    assert plant.value("energy", {"gas": gas}) == pytest.approx(
        6 * 48e6
    )  # 6 kg of fuel in 6 m³, and 2 kg of inert in 1 m³


def test_a_liquid_mixture_is_weighted_by_mass(plant):
    unit = plant.liquid() | SPILL
    del unit["liquid"]["boiling_point"]
    unit["liquid"]["components"] = {
        "light": {"mass_fraction": 0.25, "boiling_point": "-5 degC"},
        "heavy": {"mass_fraction": 0.75, "boiling_point": "55 degC"},
    }
    finding = plant.finding(unit)
    assert finding.values["spill_energy"].value == pytest.approx(40 * 40e6)
    assert mentions(finding, "hides its light ends")


@pytest.mark.parametrize(("held", "mass"), [(None, 200), (500, 200), (50, 50), (0, 0)])
def test_inflow_never_exceeds_what_the_neighbour_holds(plant, held, mass):
    neighbour = None if held is None else plant.gas(held)
    assert plant.value("gas_inflow_energy", plant.gas(), neighbour, {"a": plant.feed()}) == pytest.approx(mass * 46e6)


def test_parallel_feeds_share_one_stock_and_the_richest_draws_first(plant):
    links = {"a": plant.feed(heat_of_combustion="10 MJ/kg"), "b": plant.feed()}
    assert plant.value("gas_inflow_energy", plant.gas(), plant.gas(300, 50), links) == pytest.approx(
        200 * 50e6 + 100 * 10e6
    )


def test_a_stated_inventory_replaces_the_neighbours(plant):
    links = {"a": plant.feed(inventory="120 kg")}
    assert plant.value("gas_inflow_energy", plant.gas(), plant.gas(50), links) == pytest.approx(120 * 46e6)


def test_a_doubtful_limit_is_reported(plant):
    vaporiser = plant.finding(plant.gas(), plant.liquid(50), {"a": plant.feed()})
    assert vaporiser.values["gas_inflow_energy"].value == pytest.approx(50 * 40e6)
    assert mentions(vaporiser, "states no gas")
    drum = plant.liquid(temperature="90 degC") | plant.gas(50)
    assert mentions(plant.finding(plant.gas(), drum, {"a": plant.feed()}), "would flash too")


def test_units_in_a_loop_each_gain_only_their_neighbours_stock(plant):
    links = {"a": plant.feed(), "b": plant.feed(source="unit", target="neighbour")}
    findings = plant.run(plant.document(plant.gas(30), plant.gas(50), links)).findings
    assert [finding.values["reduced_mass"].value for finding in findings] == pytest.approx([80, 80])


def test_a_feed_that_leads_to_no_assessed_unit_is_reported(plant):
    assessment = plant.run(plant.document(plant.gas(), None, {"a": plant.feed(source="unit", target="neighbour")}))
    assert assessment.finding("unit_energy.category", "unit").values["gas_inflow_energy"].value == 0
    assert "no such table" in assessment.finding("unit_energy.unused_feed", "a").summary


def test_a_liquid_feed_flashes_as_the_neighbours_liquid(plant):
    hot = plant.liquid(150, 30, temperature="125 degC")
    links = {"a": plant.feed("liquid")}
    assert plant.value("flash_energy", plant.liquid(), hot, links) == pytest.approx(150 * (1 - math.exp(-0.5)) * 30e6)
    assert plant.value("flash_energy", plant.liquid(), hot, {"a": plant.feed("liquid", temperature="5 degC")}) == 0


def test_fed_liquid_joins_the_pool(plant):
    unit = plant.liquid(100) | {"spill": {"area": "500 m^2"}}
    assert plant.value("spill_energy", unit, None, {"a": plant.feed("liquid")}) == pytest.approx(300 * 40e6)


@pytest.mark.parametrize(("boiling_point", "mass"), [(-5, 135), (55, 85)])
def test_a_light_feed_speeds_the_pool_and_a_heavy_one_earns_no_credit(plant, boiling_point, mass):
    links = {"a": plant.feed("liquid", boiling_point=f"{boiling_point} degC", temperature="-5 degC")}
    assert plant.value("spill_energy", plant.liquid(200) | SPILL, None, links) == pytest.approx(mass * 40e6)


@pytest.mark.parametrize("heavy", ["a", "z"])
def test_a_heavy_feed_does_not_dilute_a_light_one(plant, heavy):
    links = {
        "light": plant.feed("liquid", boiling_point="-5 degC", temperature="-5 degC"),
        heavy: plant.feed("liquid", boiling_point="150 degC", mass_flow="50 kg/s"),
    }
    finding = plant.finding(plant.liquid(200) | SPILL, None, links)
    assert finding.values["spill_energy"].value == pytest.approx(135 * 40e6)  # equal masses at 25 and −5 °C
    assert any("adds only its mass" in each for each in finding.assumptions)


def test_a_liquid_that_nothing_describes_all_flashes(plant):
    finding = plant.finding(plant.gas(), None, {"a": plant.feed("liquid")})
    assert finding.values["flash_energy"].value == pytest.approx(200 * 46e6)
    assert mentions(finding, "all of it is taken to flash")


@pytest.mark.parametrize(
    ("pressure", "speed"),
    [(2e6, math.sqrt(2.6 / 2.3 * 101325)), (1.5e5, math.sqrt(2.6 / 0.3 * 101325 * (1 - 0.6755 ** (0.3 / 1.3))))],
)
def test_a_gas_feed_by_bore_and_pressure(plant, pressure, speed):
    links = {"a": plant.feed(pressure=f"{pressure} Pa") | {"diameter": "20 mm"}}
    mass = pressure / 101325 * speed * math.pi * 0.01**2 * 100
    assert plant.value("gas_inflow_energy", plant.gas(), None, links) == pytest.approx(mass * 46e6)


def test_a_liquid_feed_by_bore_and_pressure(plant):
    unit = plant.liquid(0, density="1000 kg/m^3") | {"spill": {"area": "500 m^2"}}
    links = {"a": plant.feed("liquid", pressure="2 barg", bore="20 mm")}
    assert plant.value("energy", unit, None, links) == pytest.approx(0.8 * 1000 * 20 * math.pi * 0.01**2 * 100 * 40e6)


@pytest.mark.parametrize(
    ("changes", "rating"), [({}, "II"), ({"toxic": False}, "III"), ({"mass_flow": "0 kg/s"}, "III")]
)
def test_a_toxic_feed_raises_the_category(plant, changes, rating):
    assert plant.finding(plant.gas(), plant.gas() | {"toxic": True}, {"a": plant.feed(**changes)}).rating == rating


@pytest.mark.parametrize(("sizes", "share"), [((10,), 0.1), ((10, 50), 0.1), ((50, 10), 0.1), ((500,), 1)])
def test_measures_keep_the_best_value(plant, sizes, share):
    measures = {}
    for index, size in enumerate(sizes):
        measures[f"valve{index}"] = {"type": "unit_energy.shutoff", "at": "a", "time": f"{size} s"}
        measures[f"bund{index}"] = {"type": "unit_energy.bund", "at": "unit", "area": f"{size / 2} m^2"}
    values = plant.finding(plant.liquid() | SPILL, None, {"a": plant.feed()}, measures=measures).values
    assert values["gas_inflow_energy"].value == pytest.approx(share * 200 * 40e6)
    assert values["spill_energy"].value == pytest.approx(share * 85 * 40e6)
