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
                        "area": "200 m^2",
                        "method": "formulas",
                        "air_speed": "5 m/s",
                        "vapour_pressure": "25 kPa",
                    }
                }
            ),
            1e-6 * (7.7 + 4 * 4.6) * 25 * 8 * 200 * 3600 * 40e6,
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
