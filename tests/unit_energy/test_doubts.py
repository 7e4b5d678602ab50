"""Each way in which a unit can hold more energy than its inputs say: the trap, its worse case, and what settles it."""

import math

import pytest

import hazgraph
from hazgraph_unit_energy import physics

R, ATM = 8.314462618, 101325
UNIT, FEED = "nodes.unit.unit_energy", "links.a.unit_energy"
COLD = {"temperature": "-43 degC", "boiling_point": "-42 degC"}
HOT = {"temperature": "85 degC", "boiling_point": "85 degC"}
LIGHT_AND_HEAVY = {
    "temperature": "80 degC",
    "boiling_point": None,
    "components": {
        "light": {"mass_fraction": 0.3, "boiling_point": "-40 degC"},
        "heavy": {"mass_fraction": 0.7, "boiling_point": "200 degC"},
    },
}
NO_POOL = {"spill": {"area": "0 m^2"}}


def work(pressure, volume):
    return pressure * volume / 0.3 * (1 - (ATM / pressure) ** (0.3 / 1.3))


def traps(plant):
    """By code: a facility that passes as typed, its energy in the worse case, and an answer."""
    gas, liquid, feed = plant.gas, plant.liquid, plant.feed

    def site(unit, neighbour=None, link=None, **node):
        document = plant.document(unit | {"max_category": "III"}, neighbour, {"a": link} if link else None)
        document["nodes"]["unit"] |= node
        return document

    plain = {"kind": "pipe", "from": "neighbour", "to": "unit"}
    propane = {"pressure": "8 bar", "density": "1.9 kg/m^3", "heat_capacity_ratio": 1.13}
    hot_methane = gas(200, 50, pressure="50 bar", density="8 kg/m^3")
    return {
        "density": (
            site(gas(250, 50, pressure="50 bar", density="0.67 kg/m^3")),
            250 * 0.67 * 50e5 / ATM * 50e6 + work(50e5, 250),
            {f"{UNIT}.gas.pressure": "1 atm"},
        ),
        "density of a heavy gas": (
            site(gas(200, **propane)),
            200 * 1.9 * 8e5 / ATM * 46e6,
            {f"{UNIT}.gas.volume": "100 m^3"},
        ),
        "density of a hot gas": (
            site(hot_methane),
            200 * 50e5 * 0.016 / (R * 293.15) * 50e6 + work(50e5, 200),
            {f"{UNIT}.gas.temperature": "1200 K"},
        ),
        "density of a feed": (
            site(gas(), None, feed(pressure="50 bar", bore="50 mm", density="0.67 kg/m^3")),
            (100 + 100 * math.pi / 4 * 0.05**2 * math.sqrt(2.6 / 2.3 * 50e5 * 0.67 * 50e5 / ATM)) * 46e6,
            {f"{FEED}.shutoff_time": "10 s"},
        ),
        "gauge_pressure": (
            site(gas(1932, pressure="0.9 bar")),
            1932 * 46e6 + work(0.9e5 + ATM, 1932),
            {f"{UNIT}.gas.volume": "1920 m^3"},
        ),
        "gas_volume": (
            site(gas(), volume="3000 m^3"),
            3000 * 46e6,
            {f"{UNIT}.gas.volume": "1900 m^3", "nodes.unit.volume": "1900 m^3"},
        ),
        "gas_volume with no gas": (
            site(liquid(molar_mass="72 g/mol", density="500 kg/m^3") | NO_POOL, volume="1002 m^3"),
            1000 * ATM * 0.072 / (R * 298.15) * 40e6,
            {f"{UNIT}.gas": gas(1000)["gas"]},
        ),
        "no_spill": (site(liquid(1e5, **COLD)), 1e5 * 40e6, {f"{UNIT}.spill": {"area": "15 m^2", "depth": "12 m"}}),
        "no_liquid": (
            site(gas() | {"heating": {"power": "3 MW", "duration": "300 s"}}),
            (100 + 3000) * 46e6,
            {f"{UNIT}.liquid": liquid(0)["liquid"]},
        ),
        "light_ends": (
            site(liquid(2e4, **LIGHT_AND_HEAVY) | NO_POOL),
            2e4 * 0.3 * (1 - math.exp(-2 * 120 / 400)) * 40e6,
            {f"{UNIT}.liquid.flash_fraction": 0.1},
        ),
        "overflow": (
            site(liquid(2e4, density="500 kg/m^3", **COLD) | {"spill": {"area": "10 m^2", "depth": "1 m"}}),
            (15000 + (285 + 65 * 7 / 20) / 5 * 20) * 40e6,
            {f"{UNIT}.spill.depth": "4 m"},
        ),
        "evaporation at first": (
            site(liquid(1e5, **COLD) | {"spill": {"area": "1200 m^2", "duration": "45 s"}}),
            (285 + 65 * 7 / 20) * 24 / 2 * 40e6,
            {f"{UNIT}.spill.evaporated": "2 t"},
        ),
        "evaporation of a warm pool": (
            site(liquid(1e4, **HOT) | {"spill": {"area": "200 m^2"}}),
            (800 + 1e4 * (1 - math.exp(-2 * 65 / 400))) * 40e6,
            {f"{UNIT}.spill.area": "50 m^2"},
        ),
        "evaporation in wind": (
            site(
                liquid(1e5, molar_mass="64 g/mol")
                | {
                    "spill": {
                        "area": "80 m^2",
                        "method": "formulas",
                        "air_speed": "5 m/s",
                        "vapour_pressure": "64 kPa",
                    }
                }
            ),
            1e-6 * (7.7 + 4 * 4.6) * 64 * 8 * 80 * 3600 * 40e6,
            {f"{UNIT}.spill.air_speed": "1 m/s"},
        ),
        "plain_pipe": (
            site(gas(), gas(100, pressure="50 bar", density="36 kg/m^3"), plain),
            (100 + 3600) * 46e6,
            {FEED: {"phase": "gas", "mass_flow": "0 kg/s", "shutoff_time": "0 s"}},
        ),
        "backflow": (
            site(gas(), gas(5000), feed(source="unit", target="neighbour", mass_flow="30 kg/s")),
            3100 * 46e6,
            {f"{FEED}.backflow": False},
        ),
        "backflow of a feed that is turned round": (
            site(gas(), None, feed(source="unit", target="neighbour", mass_flow="30 kg/s")),
            3100 * 46e6,
            {f"{FEED}.backflow": False},
        ),
        "feed_limit": (
            site(
                gas(),
                gas(10) | liquid(1e4, temperature="80 degC") | NO_POOL,
                feed(mass_flow="30 kg/s", heat_of_combustion="46 MJ/kg"),
            ),
            3100 * 46e6,
            {f"{FEED}.inventory": "1 t"},
        ),
        "holdup": (
            site(gas(), None, feed(mass_flow="0 kg/s") | {"length": "2 km", "width": "1 m", "height": "1 m"}),
            2100 * 46e6,
            {f"{FEED}.holdup": "1 t"},
        ),
        "holdup of a liquid": (
            site(gas(), None, feed("liquid", mass_flow="0 kg/s") | {"length": "2 m", "width": "1 m", "height": "1 m"}),
            2100 * 46e6,
            {f"{FEED}.holdup": "1 t"},
        ),
        "gas_volume beside a liquid": (
            site(gas() | liquid(5e5, density="1000 kg/m^3") | NO_POOL, volume="3500 m^3"),
            3000 * 40e6,
            {"nodes.unit.volume": "600 m^3"},
        ),
        "plain_pipe with a flow": (
            site(gas(), gas(100, pressure="50 bar", density="36 kg/m^3"), plain | {"flow": "150 m^3/h"}),
            (100 + 3600) * 46e6,
            {FEED: {"phase": "gas", "mass_flow": "0 kg/s", "shutoff_time": "0 s"}},
        ),
        "plain_pipe that is a duct": (
            site(gas(), gas(100, pressure="50 bar", density="36 kg/m^3"), plain | {"kind": "duct"}),
            (100 + 3600) * 46e6,
            {FEED: {"phase": "gas", "mass_flow": "0 kg/s", "shutoff_time": "0 s"}},
        ),
        "no_liquid beside an outlet": (
            site(
                gas() | {"heating": {"power": "3 MW", "duration": "300 s"}},
                None,
                feed(source="unit", target="neighbour", mass_flow="0.1 kg/s"),
            ),
            (100 + 3000) * 46e6,
            {f"{UNIT}.liquid": liquid(0)["liquid"]},
        ),
        "stated_value of the flash": (
            site(liquid(1e4, temperature="125 degC", flash_fraction=0.01) | NO_POOL),
            1e4 * (1 - math.exp(-2 * 100 / 400)) * 40e6,
            {f"{UNIT}.liquid.flash_fraction": 0.2},
        ),
        "stated_value of the vapour pressure": (
            site(
                liquid(1e5, molar_mass="64 g/mol")
                | {"spill": {"area": "110 m^2", "method": "formulas", "vapour_pressure": "1 kPa"}}
            ),
            1e-6 * 7.7 * 101.325 * 8 * 110 * 3600 * 40e6,
            {f"{UNIT}.spill.vapour_pressure": "60 kPa"},
        ),
        "no_contents but a feed": (
            site({"heat_of_combustion": "46 MJ/kg"}, None, feed(), volume="400 m^3"),
            (200 + 400 * 6.5) * 46e6,
            {f"{UNIT}.gas": gas(400)["gas"]},
        ),
        "no_contents": (site({"heat_of_combustion": "46 MJ/kg"}), None, {f"{UNIT}.gas": gas()["gas"]}),
    }


def test_each_trap_needs_review_until_it_is_answered(plant):
    for name, (trap, energy, answer) in traps(plant).items():
        finding = plant.run(trap).finding("unit_energy.category", "unit")
        assert [each.code for each in finding.doubts] == [f"unit_energy.{name.split()[0]}"], name
        [doubt] = finding.doubts
        assert (finding.verdict, finding.rating, doubt.verdict) == ("review", "III", "fail"), name
        assert energy is None or doubt.values["energy"].value == pytest.approx(energy, rel=3e-3), name
        assert plant.run(trap, inputs=answer).finding(subject="unit").verdict == "pass", name
        accepted = {"ok": {"code": doubt.code, "at": doubt.at, "reason": "Checked."}}
        assert plant.run(trap | {"accepted": accepted}).finding(subject="unit").verdict == "pass", name


def test_no_trap_is_a_doubt_where_any_category_is_tolerated(plant):
    for name, (trap, _, _) in traps(plant).items():
        finding = plant.run(trap, inputs={f"{UNIT}.max_category": "I"}).finding("unit_energy.category", "unit")
        assert (finding.verdict, finding.doubts, finding.warnings) == ("pass", (), ()), name
        assert finding.notes, name


def test_a_unit_with_no_limit_warns_of_a_worse_category(plant):
    finding = plant.finding(plant.liquid(1e5, **COLD))
    assert (finding.verdict, finding.rating) == ("info", "III")
    assert finding.warnings[0].endswith("The rating could be I.")


def test_a_low_cell_of_table_1_is_a_doubt_on_the_limit(plant):
    # With k = 1.2 at 1 MPa the table has 1.53 and the formula 1.586. The limit is 88.97 GJ.
    gas = plant.gas(1000, 87.42 / 12, pressure="1 MPa", density="12 kg/m^3", heat_capacity_ratio=1.2)
    finding = plant.finding(gas | {"max_category": "III"}, unit_energy={"expansion": "table"})
    assert [(each.code, each.values["energy"].value) for each in finding.doubts] == [
        ("unit_energy.expansion_table", pytest.approx(87.42e9 + 1.586e9, rel=1e-5))
    ]


def test_a_pipe_through_a_junction_passes_on_what_feeds_it(plant):
    links = {"a": plant.feed(source="tank", target="neighbour", mass_flow="30 kg/s")}
    document = plant.document(plant.gas() | {"max_category": "III"}, None, links)
    document["nodes"]["tank"] = {"kind": "unit"}
    document["links"]["b"] = {"kind": "pipe", "from": "neighbour", "to": "unit"}
    [doubt] = plant.run(document).finding("unit_energy.category").doubts
    assert doubt.values["energy"].value == pytest.approx(3100 * 46e6)


def test_a_doubt_follows_the_chain_to_a_building(plant):
    document = plant.document(plant.liquid(1e5, **COLD) | {"frequency": "1e-3 / yr"})
    document["nodes"]["unit"]["position"] = ["0 m", "0 m"]
    document["nodes"]["office"] = {"kind": "building", "position": ["100 m", "0 m"]}
    finding = hazgraph.assess(hazgraph.build(document)).finding("blast.damage", "office")
    assert (finding.verdict, finding.doubts[0].code, finding.doubts[0].verdict) == (
        "review",
        "unit_energy.no_spill",
        "fail",
    )


@pytest.mark.parametrize("fluid", ["Hydrogen", "Methane", "Ethylene", "Propane", "Helium", "CarbonMonoxide"])
def test_no_real_gas_is_thinner_than_the_least_density(fluid):
    props = pytest.importorskip("CoolProp.CoolProp").PropsSI
    for temperature in (250, 293, 450):
        for pressure in (1e5, 2e5, 5e6, 2e7, 7e7) if fluid in ("Hydrogen", "Methane", "Helium") else (1e5, 2e5):
            real = props("D", "T", temperature, "P", pressure, fluid)
            assert physics.least_density(pressure, temperature, props("M", fluid)) <= real


def codes_and_energy(plant, document):
    finding = plant.run(document).finding("unit_energy.category", "unit")
    energies = [each.values["energy"].value for each in finding.doubts]
    return (
        finding.verdict,
        {each.code.removeprefix("unit_energy.") for each in finding.doubts},
        max(energies, default=0),
    )


def test_one_doubt_does_not_cancel_another(plant):
    warm = plant.liquid(500, temperature="60 degC", boiling_point="100 degC")
    unit = warm | {"spill": {"area": "100 m^2", "depth": "1 m"}, "max_category": "III"}
    tank = plant.liquid(1e5, temperature="-5 degC", boiling_point="-5 degC") | NO_POOL
    outlet = plant.feed("liquid", "unit", "neighbour", mass_flow="90 kg/s")
    document = plant.document(unit, tank, {"a": outlet})
    assert plant.run(document, inputs={f"{FEED}.backflow": True}).verdict == "fail"
    assert codes_and_energy(plant, document)[:2] == ("review", {"backflow"})


def test_a_doubt_that_another_brings_up_counts_until_it_is_accepted(plant):
    unit = plant.liquid(500) | {"spill": {"area": "5 m^2", "depth": "0.3 m"}, "max_category": "III"}
    outlet = plant.feed("liquid", "unit", "neighbour", mass_flow="100 kg/s")
    document = plant.document(unit, plant.liquid(1e5) | NO_POOL, {"a": outlet})
    # Of 10,500 kg the bund holds 1500, from which 85 × 5/50 × 20 = 170 kg evaporate.
    assert codes_and_energy(plant, document) == ("review", {"backflow"}, pytest.approx(9170 * 40e6, rel=0.02))
    accepted = {"ok": {"code": "unit_energy.overflow", "at": "unit", "reason": "It drains to a sump."}}
    result = plant.run(document | {"accepted": accepted})
    assert (result.verdict, result.warnings) == ("pass", ())


def through_a_junction(plant, unit, tank, links):
    document = plant.document(unit | {"max_category": "III"}, None, links)
    document["nodes"] |= {"neighbour": {"kind": "junction"}, "tank": {"kind": "unit", "unit_energy": tank}}
    return document


@pytest.mark.parametrize(
    ("tank", "energy"),
    [
        ({"temperature": "125 degC"}, 1e4 * (1 - math.exp(-2 * 100 / 400)) * 40e6),
        ({"temperature": "125 degC", "heat": 50}, 1e4 * (1 - math.exp(-2 * 100 / 400)) * 50e6),
        ({"temperature": "20 degC"}, 0),
    ],
)
def test_a_feed_through_a_junction_may_carry_what_is_behind_it(plant, tank, energy):
    links = {
        "a": plant.feed("liquid", mass_flow="100 kg/s"),
        "b": plant.feed("liquid", "tank", "neighbour", mass_flow="100 kg/s", backflow=False),
    }
    document = through_a_junction(plant, plant.liquid(1) | NO_POOL, plant.liquid(1e5, **tank) | NO_POOL, links)
    expected = ("review", {"feed_source"}) if energy else ("pass", set())
    assert codes_and_energy(plant, document) == (*expected, pytest.approx(energy, rel=1e-3))


def test_a_feed_through_a_junction_may_be_toxic(plant):
    links = {"a": plant.feed(), "b": plant.feed("gas", "tank", "neighbour", backflow=False)}
    document = through_a_junction(plant, plant.gas(), plant.gas() | {"toxic": True}, links)
    assert codes_and_energy(plant, document)[:2] == ("review", {"feed_source"})
    assert plant.run(document, inputs={f"{FEED}.toxic": False}).verdict == "pass"


def test_a_small_feed_to_a_junction_does_not_stand_for_a_plain_pipe_beside_it(plant):
    links = {
        "a": {"kind": "pipe", "from": "neighbour", "to": "unit"},
        "b": {"kind": "pipe", "from": "tank", "to": "neighbour"},
        "c": plant.feed("gas", "dosing", "neighbour", mass_flow="0.01 kg/s"),
    }
    document = through_a_junction(plant, plant.gas(), plant.gas(1000, pressure="50 bar", density="36 kg/m^3"), links)
    document["nodes"]["dosing"] = {"kind": "unit"}
    assert codes_and_energy(plant, document)[:2] == ("review", {"plain_pipe"})


def test_what_flows_back_is_not_limited_by_a_drum_that_is_fed_in_turn(plant):
    links = {
        "a": plant.feed("gas", "unit", "neighbour", mass_flow="30 kg/s", backflow=True),
        "b": plant.feed("gas", "main", "neighbour"),
    }
    document = plant.document(plant.gas() | {"max_category": "III"}, plant.gas(), links)
    document["nodes"]["main"] = {"kind": "unit"}
    assert codes_and_energy(plant, document) == ("review", {"feed_limit"}, pytest.approx(3100 * 46e6))


def test_a_feed_that_restates_a_temperature_keeps_the_stated_flash(plant):
    tank, feed = plant.liquid(1e5, flash_fraction=0.3) | NO_POOL, plant.feed("liquid", temperature="25 degC")
    assert plant.value("flash_energy", plant.gas() | NO_POOL, tank, {"a": feed}) == pytest.approx(0.3 * 200 * 40e6)


def test_a_wider_bund_still_says_how_much_it_holds(plant):
    unit = plant.liquid(8e4) | {"spill": {"area": "30 m^2"}, "max_category": "III"}
    bund = {"type": "unit_energy.bund", "at": "unit", "area": "35 m^2", "depth": "0.5 m"}
    [doubt] = plant.finding(unit, measures={"bund": bund}).doubts
    assert doubt.assumed["overflow"].value == pytest.approx(8e4 - 35 * 0.5 * 1000)


def test_a_small_outlet_whose_gas_nothing_describes_is_no_doubt(plant):
    outlet = plant.feed("gas", "unit", "neighbour", pressure="1 barg", bore="5 mm")
    assert plant.finding(plant.liquid(100) | NO_POOL | {"max_category": "III"}, None, {"a": outlet}).verdict == "pass"


def test_a_vacuum_is_confirmed_by_a_temperature_and_molar_mass_that_fit(plant):
    gas = plant.gas(1932, pressure="0.9 bar", temperature="30 degC", molar_mass="28 g/mol")
    assert plant.finding(gas | {"max_category": "III"}).verdict == "pass"
