"""What each kind of leak lets out, how often, and what every method makes of it."""

import math

import pytest

import hazgraph
from described import AIR, ATM, MOLAR_VOLUME, RUPTURE, R, assess, at, room, unit, value
from hazgraph.testing import check_plugin
from helpers import EXAMPLES

IDEAL = {"substances": {"ideal": {"molar_mass": "28 g/mol", "heat_capacity_ratio": 1.4}}}
CHOKED = 100e5 * math.sqrt(1.4 * 0.028 / (R * AIR)) * (2 / 2.4) ** 3  # kg/(m² s) at 100 bar
MM = math.pi / 4 * 1e-6


def flow(leak, name="mass_flow", origin="leak", tables=IDEAL, substance="ideal", **contents):
    result = assess(tables, u=unit(substance, leak, None, **(contents or {"pressure": "100 bar", "mass": "50 kg"})))
    return value(result, name, "leaks.flow", "u", origin)


@pytest.mark.parametrize(
    ("leak", "expected"),
    [
        ({"hole": "2 mm"}, 4 * MM * CHOKED),
        ({"hole": "2 mm", "discharge_coefficient": 0.6}, 2.4 * MM * CHOKED),
        ({"hole": "2 mm", "restrictor": "1 mm"}, MM * CHOKED),
        ({"hole": "2 mm", "count": 3}, 4 * MM * CHOKED),
        ({"flow": "1 kg/s", "restrictor": "1 mm"}, MM * CHOKED),
        ({"flow": "1 g/s", "restrictor": "1 mm"}, 1e-3),
        ({"flow": "2 mol/s", "count": 3, "continuous": True}, 6 * 0.028),
        ({"flow": "1 m^3/s"}, 0.028 / MOLAR_VOLUME),
    ],
)
def test_gas_flows(leak, expected):
    assert flow(leak) == pytest.approx(expected)


def test_a_vessel_blows_down():
    scale = 50 / (4 * MM * CHOKED)
    assert flow({"hole": "2 mm", "duration": "5 min"}, "mass") == pytest.approx(
        50 * -math.expm1(-300 / scale), rel=1e-3
    )
    assert flow({"hole": "2 mm"}, "blowdown_time") == pytest.approx(-scale * math.log(1 - 0.95 * 0.98987), rel=1e-3)
    assert flow({"flow": "1 g/s", "duration": "5 min"}, "mass") == pytest.approx(0.3)


def test_liquid_flows():
    # CoolProp gives toluene 866.9 kg/m³ at 20 °C.
    tank = {"substance": "toluene", "liquid": "8 m^3"}
    assert flow({"hole": "10 mm"}, **tank) == pytest.approx(100 * MM * 866.9 * math.sqrt(2 * 9.80665 * 2), rel=5e-3)
    assert flow({"liquid_flow": "1 L/s"}, **tank) == pytest.approx(0.8669, rel=5e-3)
    propane = {"substance": "propane", "mass": "1 t"}
    assert 5 < flow({"hole": "1 mm"}, **propane) / flow({"hole": "1 mm", "phase": "gas"}, **propane) < 15


def test_frequencies():
    assert flow({"hole": "1 mm", "frequency": "0.1 / yr", "count": 3}, "frequency") == pytest.approx(0.3)
    line = {"parts": {"pipe": "10 m"}, "bore": "100 mm", "rates": "purple_book", "count": 2}
    assert flow(line, "frequency", "leak/pipe/leak") == pytest.approx(4e-5)
    assert flow(line, origin="leak/pipe/leak") == pytest.approx(100 * MM * CHOKED)
    vessel = {"parts": {"process_vessel": 1}}
    assert flow(vessel, origin="leak/process_vessel/in_10_min") == pytest.approx(50 / 600)
    assert flow(vessel, "mass", "leak/process_vessel/at_once") == 50
    hydrogen = {"substance": "H2", "pressure": "700 bar"}
    flanges = flow({"parts": {"flange": 2}, "bore": "10 mm"}, "frequency", "leak/flange/10%", **hydrogen)
    assert flanges == pytest.approx(2 * 2.665e-5 * math.exp(0.721**2 / 2))


def test_a_jet_has_the_cloud_that_the_blast_table_gives_it():
    table = {"gas": "hydrogen", "pressure": "350 bar", "orifice": "3 mm", "obstructed": True, "frequency": "1e-3 / yr"}
    certain = {"immediate": 0, "delayed": 1, "explosion": 1}
    leak = {"hole": "3 mm", "obstructed": True, "frequency": "1e-3 / yr", "ignition": certain}
    old = assess(u={"kind": "unit", "blast": table}).finding("blast.separation")
    new = assess(u=unit("H2", leak, None, pressure="350 bar")).finding("blast.separation")
    assert {name: each.value for name, each in new.values.items()} == pytest.approx(
        {name: each.value for name, each in old.values.items()}
    )


def test_a_rupture_explodes_once_with_the_energy_of_its_category():
    result = assess(
        u=unit(
            "CH4", {"rupture": True, "frequency": "1e-5 / yr"}, None, {"volume": "250 m^3"} | at(0), pressure="50 bar"
        ),
        office={"kind": "building", "blast": {"tolerable_frequency": "1e-4 / yr"}} | at(30),
    )
    # CoolProp gives 9,025 kg. The work of expansion adds 2.4 GJ.
    assert value(result, "energy", "unit_energy.category") == pytest.approx(9025 * 50.03e6 + 2.4e9, rel=0.025)
    # Of a hemisphere of methane at most F(1 − 0.05/peak) − F(1 − 0.15/peak) burns, with F = 4x³ − 3x⁴ and a peak of
    # 0.2.
    whole = value(result, "energy", "unit_energy.category")
    assert value(result, "energy", "blast.separation") == pytest.approx(0.6875 * whole, rel=1e-3)
    # The burst, and the 96% of 9 t of methane that ignite late, of which 40% explode.
    assert value(result, "damage_frequency", "blast.damage") == pytest.approx(1e-5 * (1 + 0.96 * 0.4))


def test_a_fuel_tank_has_a_category_and_a_lean_vapour_no_blast():
    petrol, paraffin = (assess(u=unit(name, RUPTURE, None, mass="20 t")) for name in ("gasoline", "kerosene"))
    assert [each.finding("unit_energy.category").rating for each in (petrol, paraffin)] == ["I", "III"]
    assert [len(each.select("blast")) for each in (petrol, paraffin)] == [1, 0]


def test_a_table_beside_contents_holds_only_what_is_its_own():
    tables = {"unit_energy": {"max_category": "III"}, "blast": {"flame_speed": "100 m/s"}}
    result = assess(u=unit("NH3", RUPTURE, None, tables, mass="100 kg"))
    assert (result.finding("unit_energy.category").rating, result.verdict) == ("II", "fail")


TRAILER = {"kind": "unit", "blast": {"gas": "silane", "flammable_mass": "100 kg", "frequency": "0.02 / yr"}} | at(0)


@pytest.mark.parametrize(
    "target",
    [
        unit("N2", None, None, {"volume": "1 m^3"}, pressure="10 bar"),
        {"kind": "unit", "blast": {"gas": "H2", "pressure": "9 bar", "orifice": "1 mm", "inventory": "1 kg"}},
    ],
)
def test_a_unit_that_holds_something_takes_its_class_from_its_pressure(target):
    stated = assess(a=TRAILER, u=target | at(35) | {"domino": {"equipment": "pressurised"}})
    assumed = assess(a=TRAILER, u=target | at(35))
    assert (
        value(assumed, "frequency", "domino.failure", "u") == value(stated, "frequency", "domino.failure", "u") > 1e-3
    )
    assert any("pressurised" in each for each in assumed.finding("domino.failure", "u").assumptions)
    unplaced = assess(a=TRAILER, u=target)
    assert any("no position" in each for finding in unplaced.select(subject="u") for each in finding.assumptions)


def test_a_unit_that_a_blast_breaks_floods_its_room():
    result = assess(a=TRAILER, room=room(50, **at(35)), u=unit("LN2", liquid="100 L"))
    # At 41.5 kPa the probit of atmospheric equipment gives Φ(−18.96 + 2.44 ln 41500 − 5) = 0.976.
    assert value(result, "fatality_rate", "odh.class") == pytest.approx(0.02 * 0.976 / 8766, rel=3e-3)


@pytest.mark.parametrize(
    ("measure", "name", "expected"),
    [
        ({"type": "blast.orifice", "diameter": "1 mm"}, "mass_flow", MM * CHOKED),
        ({"type": "odh.restrictor", "diameter": "1 mm", "leaks": ["leak"]}, "mass_flow", MM * CHOKED),
        ({"type": "odh.restrictor", "diameter": "9 mm", "leaks": ["leak"]}, "mass_flow", 4 * MM * CHOKED),
        ({"type": "blast.inventory", "mass": "5 kg"}, "mass", 5),
        ({"type": "blast.inventory", "mass": "500 kg"}, "mass", 50),
    ],
)
def test_measures_work_on_a_units_leaks(measure, name, expected):
    assert flow({"hole": "2 mm"}, name, tables=IDEAL | {"measures": {"m": measure | {"at": "u"}}}) == pytest.approx(
        expected
    )


def test_a_bund_limits_the_spill_of_contents():
    bund = {"measures": {"m": {"type": "unit_energy.bund", "at": "u", "area": "20 m^2"}}}
    result = assess(bund, u=unit("toluene", RUPTURE, None, mass="20 t"))
    # The rule's 1e-6 η p √M A τ, with its own p from the boiling point of 383.75 K and 33.24 kJ/mol.
    mass = 1e-6 * 7.7 * 101.325 * math.exp(33240 / R * (1 / 383.75 - 1 / AIR)) * math.sqrt(92.14) * 20 * 3600
    assert value(result, "energy", "unit_energy.category") == pytest.approx(mass * 40.94e6, rel=0.02)


@pytest.mark.parametrize("plugin", ["leaks", "exposure", "odh", "blast", "unit_energy"])
def test_each_plugin_conforms(plugin):
    check_plugin(plugin, EXAMPLES / "gas-store.toml")


def test_the_studies_and_the_spreadsheets_know_the_new_keys(run, tmp_path):
    store = hazgraph.load(EXAMPLES / "gas-store.toml")
    # The dewar's gas may take 1 − 18/21 of the room, less the 0.03% of its boil-off.
    litres = 180 * (1 - 18 / 21 - 0.00032) / MOLAR_VOLUME * 0.028013 / 0.8061
    solution = hazgraph.solve(
        hazgraph.vary(store, inputs={"nodes.store.odh.layered": False}),
        "nodes.dewar.contents.liquid",
        "odh.oxygen",
        "store",
    )
    assert solution.value.value == pytest.approx(litres / 1000, rel=1e-3)
    assert run("convert", EXAMPLES / "gas-store.toml", tmp_path / "store.xlsx").exit_code == 0
    assert hazgraph.assess(tmp_path / "store.xlsx").findings == hazgraph.assess(store).findings
    (tmp_path / "leaks.csv").write_text("node,id,hole [mm],frequency\ncylinder,hose,2,0.1 / yr\n", "utf-8")
    text = (EXAMPLES / "gas-store.toml").read_text("utf-8").replace("format = 1", 'format = 1\ntables = "leaks.csv"')
    (tmp_path / "store.toml").write_text(text, "utf-8")
    assert hazgraph.load(tmp_path / "store.toml").nodes["cylinder"].leaks["hose"].hole == 0.002


def test_hydrogen_in_a_rooms_own_leaks_is_not_taken_for_nitrogen():
    leak = {"gas": "H2", "flow": "0.1 g/s", "rate": "0.1 / yr"}
    result = assess(lab=room(60, odh={"leaks": {"fitting": leak}}))
    released = 1e-4 / 2.01588e-3 * R * AIR / ATM
    assert value(result, "peak_concentration", "exposure.flammable") == pytest.approx(released / (released + 60 / 3600))


def test_an_orifice_does_not_take_the_coefficient_of_the_hole():
    assert flow({"hole": "2 mm", "discharge_coefficient": 0.3, "restrictor": "1 mm"}) == pytest.approx(MM * CHOKED)


def test_units_that_leak_together_each_lose_their_own_contents():
    assert flow({"hole": "2 mm", "count": 10, "cause": "earthquake"}, "mass") == 500


def test_an_endless_supply_that_is_broken_open():
    def result(leak):
        return assess(IDEAL, a=TRAILER, room=room(**at(10)), u=unit("ideal", leak, pressure="100 bar"))

    restricted = result({"hole": "2 mm", "restrictor": "0.1 mm", "frequency": "1e-6 / yr"})
    assert value(restricted, "mass_flow", "leaks.flow", "u", "broken open") == pytest.approx(4 * MM * CHOKED)
    [doubt] = result({"flow": "1 L/min", "continuous": True}).finding("leaks.contents").doubts
    assert doubt.code == "leaks.broken_supply"


def test_contents_do_not_displace_an_endless_leak_that_names_their_unit():
    line = {"gas": "nitrogen", "flow": "1 kg/s", "unit": "u", "rate": "0 / h"}
    result = assess(a=TRAILER, room=room(odh={"leaks": {"line": line}}, **at(10)), u=unit("LN2", liquid="1 L"))
    assert value(result, "fatality_rate", "odh.class") == pytest.approx(0.02 / 8766, rel=1e-3)


@pytest.mark.parametrize("size", [{"area": "0.1 m^2"}, {"area": "1 m^2", "depth": "0.1 m"}])
def test_a_bund_that_cannot_hold_the_liquid_earns_no_credit_in_a_room(size):
    tank, bund = unit("toluene", RUPTURE, liquid="2 m^3"), {"type": "unit_energy.bund", "at": "u", **size}
    bare, bunded = (
        value(assess(each, u=tank), "peak_concentration", "exposure.flammable")
        for each in ({}, {"measures": {"m": bund}})
    )
    assert bunded == bare


def test_a_fuel_of_the_files_own_needs_no_more_than_its_stated_flow_does():
    fuel = {"molar_mass": "42 g/mol", "heat_of_combustion": "46 MJ/kg", "lower_limit": 0.02, "upper_limit": 0.11}
    result = assess({"substances": {"propene": fuel}}, u=unit("propene", {"flow": "100 kg/s"}, None, mass="3 kg"))
    assert value(result, "energy", "blast.separation") == pytest.approx(3 * 46e6)
