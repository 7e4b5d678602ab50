"""Whole sites: the silane yard, tolerances, positions, chains, measures and large sites."""

import math
import random

import pytest

import blast_oracle as oracle
import blast_sites
import hazgraph
from blast_sites import JET, building, source, value
from hazgraph_blast import exposure, hooks

SILANE = 44.37e6  # J/kg


@pytest.fixture(scope="module")
def yard():
    return hazgraph.assess(hazgraph.example("silane-yard"))


def damage(result, subject="b", origin="s"):
    return result.finding("blast.damage", subject, origin)


@pytest.mark.parametrize(
    ("subject", "name", "expected", "unit", "tolerance"),
    [
        ("trailer", "distance_70_mbar", 126, "m", 0.03),
        ("trailer", "distance_level_1", 15, "m", 0.1),
        ("trailer", "distance_level_4", 128, "m", 0.05),
        ("cabinet", "distance_70_mbar", 27, "m", 0.03),
        ("cabinet", "distance_level_4", 6, "m", 0.05),
        ("manifold", "mass_flow", 1.1642, "kg/s", 0.005),
    ],
)
def test_the_yards_separations(yard, subject, name, expected, unit, tolerance):
    assert yard.finding("blast.separation", subject).values[name] == (pytest.approx(expected, rel=tolerance), unit)


@pytest.mark.parametrize(
    ("subject", "rating", "verdict", "overpressure", "impulse"),
    [
        ("workshop", "3", "fail", 39829, 363.29),
        ("control_room", "4", "review", 12798, 167.71),
        ("office", "none", "pass", 3600.9, 69.081),
    ],
)
def test_the_yards_buildings(yard, subject, rating, verdict, overpressure, impulse):
    finding = damage(yard, subject, "trailer")
    assert (finding.rating, finding.verdict) == (rating, verdict)
    assert finding.values["overpressure"] == (pytest.approx(overpressure, rel=1e-4), "Pa")
    assert finding.values["impulse"] == (pytest.approx(impulse, rel=1e-4), "Pa*s")
    assert (finding.margin > 0) == (verdict == "pass")
    assert len(yard.select("blast.damage", subject)) == 3


@pytest.mark.parametrize("check", list(hooks.verification()), ids=lambda check: check.name)
def test_the_verification_table(check):
    assert check.compute() == pytest.approx(check.expected, rel=check.tolerance)


@pytest.mark.parametrize(
    ("level", "beyond", "verdicts"),
    [("1", "2", "fail fail"), ("2", "3", "fail fail"), ("3", "4", "fail review"), ("4", "none", "review pass")],
)
def test_both_sides_of_each_level_in_metres_and_feet(assess, level, beyond, verdicts):
    reach = value(assess({"s": source()}).finding("blast.separation"), f"distance_level_{level}")
    feet = {"kind": "building", "position": [f"{reach / 0.3048!r} ft", "0 ft"]}
    result = assess({"s": source(), "on": building(reach), "feet": feet, "past": building(reach + 0.001)})
    on, in_feet, past = (damage(result, name) for name in ("on", "feet", "past"))
    assert (on.rating, in_feet.rating, past.rating) == (level, level, beyond)
    assert f"{on.verdict} {past.verdict}" == verdicts


@pytest.mark.parametrize(
    ("distance", "tolerated", "verdict"),
    [(80, "none", "fail"), (80, "4", "pass"), (36, 4, "fail"), (36, 3, "pass"), (20, "3", "fail"), (0, "1", "pass")],
)
def test_a_building_states_what_it_tolerates(assess, distance, tolerated, verdict):
    assert damage(assess({"s": source(), "b": building(distance, max_damage=tolerated)})).verdict == verdict


def test_rare_damage_passes_only_when_asked_and_counts_all_origins(assess):
    nodes = {"s": source(frequency="6e-5 / yr"), "far": source(900, frequency="1 / yr"), "b": building(30)}
    rare = {"tolerable_frequency": "1e-4 / yr"}
    assert damage(assess(nodes)).verdict == "fail"
    tolerated = damage(assess(nodes, blast=rare))
    assert (tolerated.verdict, tolerated.rating, tolerated.margin) == ("pass", "3", pytest.approx(0.4))
    assert damage(assess({**nodes, "b": building(30, **rare)})).verdict == "pass"
    assert damage(assess({**nodes, "b": building(30, tolerable_frequency="0 / yr")}, blast=rare)).verdict == "fail"
    both = damage(assess({**nodes, "t": source(60, frequency="4e-5 / yr")}, blast=rare))
    assert (both.verdict, value(both, "damage_frequency")) == ("fail", pytest.approx(1e-4))


@pytest.mark.parametrize("unknown", [source(60), source(None, frequency="1e-9 / yr")])
def test_an_unknown_frequency_or_position_is_never_tolerated(assess, unknown):
    nodes = {"s": source(frequency="1e-9 / yr"), "t": unknown, "b": building(30, tolerable_frequency="10 / yr")}
    finding = damage(assess(nodes))
    assert finding.verdict == "fail"
    assert any("not applied" in warning for warning in finding.warnings)


@pytest.mark.parametrize(("here", "there"), [(None, 5000), (0, None), (None, None)])
def test_a_missing_position_needs_a_review(assess, here, there):
    finding = damage(assess({"s": source(here), "b": building(there)}))
    assert (finding.verdict, finding.rating) == ("review", None)


def test_distance_is_a_straight_line_from_the_sources_container(assess):
    room = {"kind": "room", "position": ["0 m", "0 m", "40 m"]}
    finding = damage(assess({"r": room, "s": {**source(None), "inside": "r"}, "b": building(30)}))
    assert value(finding, "distance") == 50
    assert any("indoors" in warning for warning in finding.warnings)


@pytest.mark.parametrize("position", [None, 400])
@pytest.mark.parametrize(("mass", "rating", "verdict"), [("100 kg", "1", "fail"), ("1 g", "none", "review")])
def test_a_source_inside_a_building_is_at_no_distance_and_never_clears_it(assess, position, mass, rating, verdict):
    finding = damage(assess({"s": {**source(position, flammable_mass=mass), "inside": "b"}, "b": building(None)}))
    assert (value(finding, "distance"), finding.rating, finding.verdict) == (0, rating, verdict)


@pytest.mark.parametrize("keys", [{"flammable_mass": "0 kg"}, {**JET, "pressure": "0 psig"}, {"inventory": "0 kg"}])
def test_no_gas_does_no_damage(assess, keys):
    finding = damage(assess({"s": source(**keys), "b": building(0)}))
    assert (finding.verdict, value(finding, "overpressure"), value(finding, "impulse")) == ("pass", 0, 0)


def test_the_cloud_is_obstructed_then_capped_and_may_burn_in_part(assess):
    def cloud(**keys):
        finding = assess({"s": source(**keys)}).finding("blast.separation")
        return value(finding, "flammable_mass"), value(finding, "energy")

    free = cloud(**JET)[0]
    assert cloud(**JET, obstructed=True, inventory="500 kg")[0] == pytest.approx(7 * free)
    assert cloud(**JET, obstructed=True, inventory="3 kg") == pytest.approx((3, 3 * SILANE))
    assert cloud(**JET, discharge_coefficient=0.64)[0] == pytest.approx(0.8**3 * free)
    assert cloud(gas="methane", peak_concentration="10 %") == pytest.approx((100, 100 * 5 / 16 * 50.03e6))


def test_sources_do_not_disturb_each_other(assess):
    nodes = {"a": source(**JET), "b": source(**JET, compressibility=0.6), "c": source(**JET, gas="hydrogen")}
    together = assess(nodes)
    for name, node in nodes.items():
        alone = value(assess({name: node}).finding("blast.separation"), "energy")
        assert value(together.finding("blast.separation", name), "energy") == pytest.approx(alone, rel=1e-12)


def test_a_file_defines_a_gas_and_changes_the_data(assess):
    gas = {"molar_mass": "28.05 g/mol", "heat_capacity_ratio": 1.4, "heat_of_combustion": "47 MJ/kg"}
    gases = {"own": {**gas, "lower_limit": "2.7 %", "upper_limit": 0.36}, "silane": {"heat_of_combustion": "1 MJ/kg"}}
    levels = {"4": {"overpressure": "0.07 bar", "impulse": "1e-6 bar*ms", "k": "0 bar^2*ms"}}
    nodes = {"a": source(**JET, gas="own", compressibility=1), "s": source()}
    result = assess(nodes, blast={"gases": gases, "levels": levels})
    flow = math.pi / 4 * 0.005**2 * 204e5 * math.sqrt(1.4 * 0.02805 / (8.314462618 * 328)) / 1.2**3
    assert value(result.finding("blast.separation", "a"), "mass_flow") == pytest.approx(flow)
    silane = result.finding("blast.separation", "s")
    assert value(silane, "energy") == pytest.approx(1e8)
    assert value(silane, "distance_level_4") == pytest.approx(value(silane, "distance_70_mbar"))


def test_the_sites_pressure_and_a_units_flame_speed_count(assess):
    nodes = {"s": source(flame_speed="150 m/s"), "t": source(), "b": building(50)}
    result = assess(nodes, site={"pressure": "80 kPa"}, blast={"flame_speed": "250 m/s", "expansion_ratio": 8})
    for origin, speed in (("s", 150), ("t", 250)):
        expected = oracle.load(100 * SILANE, 50, speed, 8e4)[0]
        assert value(damage(result, origin=origin), "overpressure") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({**JET, "pressure": "69 bar", "temperature": "294 K"}, "condense"),
        ({**JET, "pressure": "69 bar", "temperature": "294 K", "compressibility": 0.5}, "condense"),
        ({**JET, "pressure": "0.3 barg"}, "not choked"),
        ({**JET, "gas": "hydrogen", "temperature": "80 K"}, "checked only"),
        ({**JET, "compressibility": 0.6}, "more flow"),
        ({"flame_speed": "1200 m/s"}, "held at"),
    ],
)
def test_leaving_the_models_range_is_said_in_every_finding(assess, keys, words):
    for finding in assess({"s": source(**keys), "b": building(2000)}):
        assert any(words in warning for warning in finding.warnings)


def test_a_case_within_the_range_has_no_warning(assess):
    assert [finding.warnings for finding in assess({"s": source(), "b": building(50)})] == [(), ()]


def test_anothers_explosions_are_judged_by_the_largest_and_start_a_fire(assess):
    unit = {"kind": "unit", "inside": "r", "other": {"energies": ["1 MJ", "4437 MJ"], "frequency": "0.1 / yr"}}
    nodes = {"s": unit, "r": {"kind": "room", "position": ["0 m", "0 m"]}, "b": building(36)}
    result = assess(nodes, beside=[blast_sites])
    assert (damage(result).rating, value(damage(result), "frequency")) == ("3", pytest.approx(0.1))
    assert value(result.finding("blast.separation", "s"), "energy") == pytest.approx(4437e6)
    assert value(result.finding("other.fire", "r"), "frequency") == pytest.approx(0.2)


def test_units_that_set_each_other_off_count_each_start_once(assess):
    first = {**source(frequency="0.1 / yr"), "other": {"fragility": 0.5}}
    second = {**source(20, **JET, frequency="0.02 / yr"), "other": {"fragility": 0.3}}
    result = assess({"s": first, "t": second, "b": building(30)}, beside=[blast_sites])
    assert value(damage(result), "frequency") == pytest.approx(0.1 + 0.02 * 0.5)
    assert value(damage(result, origin="t"), "frequency") == pytest.approx(0.02 + 0.1 * 0.3)


def test_a_unit_that_is_broken_open_releases_its_inventory(assess):
    vessel = {
        **source(**{**JET, "orifice": "1 mm"}, inventory="100 kg", frequency="1 / yr"),
        "other": {"fragility": 0.5},
    }
    nodes = {"s": vessel, "b": building(36)}
    assert damage(assess(nodes, beside=[blast_sites])).verdict == "pass"
    finding = damage(assess({**nodes, "t": source(-900, frequency="0.01 / yr")}, beside=[blast_sites]))
    assert (finding.rating, value(finding, "frequency")) == ("3", pytest.approx(0.005))
    assert [step.at for step in finding.chain] == ["t", "t", "s", "s"]


def test_measures_only_shrink_a_source_in_any_order(build):
    measures = {
        "narrow": {"type": "blast.orifice", "at": "s", "diameter": "2.5 mm"},
        "wide": {"type": "blast.orifice", "at": "s", "diameter": "1 in"},
        "small": {"type": "blast.inventory", "at": "s", "mass": "1 kg"},
        "large": {"type": "blast.inventory", "at": "s", "mass": "1 t"},
        "move": {"type": "relocate", "at": "s", "position": ["-200 m", "0 m"]},
    }
    site = build({"s": source(**JET, obstructed=True), "b": building(20)}, measures=measures)

    def mass(*names):
        return value(hazgraph.assess(site, measures=names).finding("blast.separation"), "flammable_mass")

    assert mass("narrow", "wide") == mass("wide", "narrow") == pytest.approx(mass() / 8)
    assert mass("small", "large") == mass("large", "small") == 1
    assert [damage(hazgraph.assess(site, measures=names)).verdict for names in ([], ["move"])] == ["review", "pass"]


def test_a_large_site_lists_exactly_the_damaged_pairs_and_counts_the_rest(assess):
    draw = random.Random(1)
    clouds = {f"s{n}": (draw.uniform(0, 900), draw.uniform(0, 900), 10 ** draw.uniform(-1, 3)) for n in range(40)}
    places = {f"b{n}": (draw.uniform(0, 900), draw.uniform(0, 900)) for n in range(30)}
    assert len(clouds) * len(places) > exposure.MOST_PAIRS
    nodes = {name: source(x, y, flammable_mass=f"{mass!r} kg") for name, (x, y, mass) in clouds.items()}
    nodes |= {name: building(*place) for name, place in places.items()}
    result = assess(nodes)
    for name, place in places.items():
        ratings = {at: oracle.rating(mass * SILANE, math.dist((x, y), place)) for at, (x, y, mass) in clouds.items()}
        expected = {at: rating for at, rating in ratings.items() if rating != "none"}
        found = {finding.origin: finding for finding in result.select("blast.damage", name)}
        rest = found.pop(None)
        assert {at: finding.rating for at, finding in found.items()} == expected
        assert (rest.verdict, value(rest, "origins_out_of_reach")) == ("pass", 40 - len(expected))

    result = assess({**nodes, "lost": {**source(None), "inside": "nowhere"}, "nowhere": building(None)})
    rests = {each.subject: each for each in result.select("blast.damage") if each.origin is None}
    assert {each.verdict for each in rests.values()} == {"review"}
    assert [value(rests[name], "origins_not_located") for name in ("b0", "nowhere")] == [1, 40]
    assert damage(result, "nowhere", "lost").rating == "1"


def breakable(**keys):
    """A source, a building, and a far explosion that can break the source open."""
    return {"s": {**source(**keys), "other": {"fragility": 0.5}}, "b": building(20), "t": source(-900)}


def test_a_restrictor_limits_a_leak_but_not_a_unit_that_is_broken_open(build):
    measures = {"narrow": {"type": "blast.orifice", "at": "s", "diameter": "0.5 mm"}}
    nodes = breakable(**JET, obstructed=True)
    site = build(nodes, beside=[blast_sites], measures=measures)
    before, after = (damage(hazgraph.assess(site, measures=names)) for names in ([], ["narrow"]))
    assert before.verdict == after.verdict != "pass"
    assert value(after, "impulse") == pytest.approx(value(before, "impulse"))

    fitted, small = source(**JET, restrictor="0.5 mm"), source(**{**JET, "orifice": "0.5 mm"})
    leaks = [hazgraph.assess(build({"s": each})).finding("blast.separation", "s").values for each in (fitted, small)]
    assert leaks[0] == leaks[1]


@pytest.mark.parametrize(("peak", "warns"), [(0.15, False), (1.0, True)])
def test_a_core_too_rich_to_burn_warns(assess, peak, warns):
    finding = damage(assess({"s": source(gas="methane", peak_concentration=peak), "b": building(50)}))
    assert any("too rich" in warning for warning in finding.warnings) == warns


@pytest.mark.parametrize(("inventory", "limited"), [("1 kg", True), ("1 t", False)])
def test_a_cloud_that_its_inventory_limits_says_so(assess, inventory, limited):
    finding = damage(assess({"s": source(inventory=inventory), "b": building(50)}))
    assert any("limited to the `inventory`" in each for each in finding.assumptions) == limited
