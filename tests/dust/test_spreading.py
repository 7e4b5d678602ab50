"""Secondary explosions and the fires that they start."""

import copy
import random

import pytest

from dust_oracle import assess, both, cell, document, enumerated, link, origin, random_site, unit, value

SEVERITY = ["info", "pass", "review", "fail"]
ROOM, JUNCTION = {"kind": "room"}, {"kind": "junction"}


@pytest.mark.parametrize("seed", range(30))
def test_frequencies_agree_with_brute_force(seed):
    site = random_site(seed)
    induced, spreads, fires = enumerated(site)
    result = assess(site)
    for finding in result.select("dust.explosion"):
        assert finding.values["induced_frequency"].value == pytest.approx(induced[finding.subject], rel=1e-9)
    assert {each.subject: each.values["frequency"].value for each in result.select("watch")} == pytest.approx(fires)
    for node in site["nodes"].values():
        if "ignition" in node.get("dust", {}):
            node["dust"]["secondary"] = both("V")
    found = {each.subject: each.values["frequency"].value for each in assess(site).select("dust.secondary.equipment")}
    assert found == pytest.approx(spreads, rel=1e-9)


@pytest.mark.parametrize("seed", range(15))
def test_order_and_direction_of_links_do_not_matter(seed):
    site = random_site(seed)
    turned = copy.deepcopy(site)
    for key in ("nodes", "links"):
        turned[key] = dict(random.Random(seed).sample(list(turned[key].items()), len(turned[key])))
    for each in turned["links"].values():
        each["from"], each["to"] = each["to"], each["from"]
    assert assess(turned).findings == assess(site).findings


@pytest.mark.parametrize("seed", range(30))
def test_a_further_link_never_improves_a_finding(seed):
    site = random_site(seed)
    before = assess(site)
    site["links"]["more"] = link(*random.Random(seed).sample(["u0", "u1", "u2", "u3", "j0", "dusty"], 2), 0.3)
    after = assess(site)
    for finding in before.select("dust.secondary"):
        changed = after.finding(*finding.key)
        assert SEVERITY.index(changed.verdict) >= SEVERITY.index(finding.verdict)
        assert changed.rating <= finding.rating


def test_secondary_consequence_is_the_worst_in_reach_and_never_the_origins_own():
    nodes = {
        "a": origin(primary=both("V")),
        "b": unit(primary=both("II", "III")),
        "c": unit(primary=both("IV", "II")),
        "cut_off": unit(primary=both("V")),
        "vented": unit(primary=both("V"), venting={}),
    }
    links = link("b", "a"), link("b", "c", 0.01), link("c", "cut_off", isolation={}), link("a", "vented", 0.5)
    result = assess(document(nodes, *links))
    assert cell(result, "secondary.personnel", "a") == ("III", "IV", "B")
    assert cell(result, "secondary.equipment", "a") == ("III", "III", "C")
    assert "`propagation` of l0 is taken as 1." in result.finding("dust.secondary.personnel").assumptions


def test_a_reached_units_failing_vent_keeps_its_consequence_at_that_probability():
    nodes = {"a": origin("0.05 / yr"), "b": unit(primary=both("V"), venting={"failure_probability": 0.1})}
    result = assess(document(nodes, link("a", "b", 0.5)))
    assert cell(result, "secondary.personnel", "a") == ("II", "V", "B")
    assert value(result, "dust.secondary.personnel", "a") == pytest.approx(0.05 * 0.5 * 0.1)


@pytest.mark.parametrize(("settings", "expected"), [({}, "V"), ({"unstated_consequence": both("III")}, "III")])
def test_an_unstated_consequence_is_assumed(settings, expected):
    result = assess(document({"a": origin(), "b": unit()}, link("a", "b", 0.5), dust=settings))
    finding = result.finding("dust.secondary.equipment")
    assert finding.values["consequence"].value == expected
    assert any(f"for b: it is taken as {expected} " in line for line in finding.assumptions)


def test_a_node_without_dust_stops_the_flame_as_typed():
    nodes = {"a": origin(), "fan": {"kind": "unit"}, "b": unit(), "stack": {"kind": "outdoors"}}
    result = assess(document(nodes, link("a", "fan"), link("fan", "b"), link("a", "stack", 0.5)))
    assert cell(result, "secondary.personnel", "a") == ("I", "I", "E")
    assert value(result, "dust.explosion", "b", "induced_frequency") == 0
    assert [each.at for each in result.finding("dust.secondary.personnel").doubts] == ["fan"]


def test_long_ductwork_gives_a_labelled_upper_bound():
    names = ["a", *(f"j{index}" for index in range(30)), "b"]
    nodes = dict.fromkeys(names, JUNCTION) | {"a": origin("1 / yr"), "b": unit()}
    result = assess(document(nodes, *(link(names[index], names[index + 1], 0.9) for index in range(31))))
    finding = result.finding("dust.secondary.equipment")
    assert 0.9**31 <= finding.values["frequency"].value <= 0.9**20 * (1 + 1e-9)
    assert "upper bound" in finding.notes[0]
    assert value(result, "dust.explosion", "b", "induced_frequency") == pytest.approx(0.9**31)


def test_a_dense_mesh_is_judged_by_a_labelled_upper_bound():
    names = [f"u{index}" for index in range(24)]
    nodes = {name: unit() for name in names} | {"u0": origin("1 / yr")}
    links = [link(first, second, 0.02) for index, first in enumerate(names) for second in names[:index]]
    finding = assess(document(nodes, *links)).finding("dust.explosion", "u9")
    # The direct and the two-step routes share no link, so together they give a lower bound.
    assert finding.values["induced_frequency"].value > 1 - 0.98 * (1 - 0.02**2) ** 22
    assert 0.019 < finding.values["induced_frequency_lower"].value < finding.values["induced_frequency"].value
    assert "upper bound" in finding.notes[0]


def test_a_dusty_room_is_reached_unless_the_unit_is_protected_or_the_room_is_clean():
    nodes = {"hall": ROOM | {"dust": {"propagation": 0.1, "consequence": both("IV")}}, "a": origin(inside="hall")}
    measures = {"vent": {"type": "dust.venting", "at": "a"}, "sweep": {"type": "dust.housekeeping", "at": "hall"}}
    site = document(nodes, measures=measures)
    assert cell(assess(site), "secondary.personnel", "a") == ("II", "IV", "C")
    for measure in measures:
        result = assess(site, measures=[measure])
        assert cell(result, "secondary.personnel", "a") == ("I", "I", "E")
        assert value(result, "watch.fire", "hall") == pytest.approx(10**-1.5)


def test_a_duct_carries_flames_into_a_dusty_room_past_the_vent():
    nodes = {"loft": ROOM | {"dust": {}}, "a": origin("0.2 / yr", venting={})}
    result = assess(document(nodes, link("a", "loft", 0.25)))
    assert value(result, "watch.fire", "loft") == pytest.approx(0.05)
    assert cell(result, "secondary.personnel", "a") == ("III", "V", "A")


def test_the_chain_of_a_fire_starts_at_the_origin():
    nodes = {"a": origin("0.2 / yr"), "b": unit(), "c": unit("store"), "store": ROOM}
    chain = assess(document(nodes, link("b", "a", 0.5), link("b", "c", 0.1))).finding("watch.fire", "store").chain
    assert [(step.at, step.probability) for step in chain] == [("a", 1), ("a", 1), ("b", 0.5), ("c", 0.1), ("store", 1)]
    assert (chain[0].event, chain[0].frequency) == ("dust ignition at a", pytest.approx(0.2))


def test_a_fire_counts_each_origin_once_on_a_long_line():
    nodes = {f"u{index}": origin("0.001 / yr", "hall") for index in range(300)} | {"hall": ROOM}
    result = assess(document(nodes, *(link(f"u{index}", f"u{index + 1}", 0.9) for index in range(299))))
    assert value(result, "watch.fire", "hall") == pytest.approx(0.3)
    expected = 0.001 * sum(0.9**steps for steps in range(1, 300))
    assert value(result, "dust.explosion", "u0", "induced_frequency") == pytest.approx(expected)


@pytest.mark.parametrize("protection", ["venting", "suppression"])
def test_a_protected_explosion_still_starts_a_fire(protection):
    nodes = {"a": origin("0.2 / yr", "hall", **{protection: {}}), "b": unit("store", **{protection: {}})}
    result = assess(document(nodes | {"hall": ROOM, "store": ROOM}, link("a", "b", 0.1)))
    assert value(result, "watch.fire", "hall") == pytest.approx(0.2)
    assert value(result, "watch.fire", "store") == pytest.approx(0.02)


def test_a_dusty_room_does_not_shield_the_dusty_building_around_it():
    nodes = {
        "a": origin("0.2 / yr", "booth"),
        "booth": ROOM | {"inside": "mill", "dust": {"propagation": 0.01, "consequence": both("II")}},
        "mill": {"kind": "building", "dust": {"propagation": 0.5, "consequence": both("V")}},
    }
    result = assess(document(nodes))
    assert cell(result, "secondary.personnel", "a") == ("IV", "V", "A")
    assert value(result, "dust.secondary.personnel", "a") == pytest.approx(0.2 * (1 - 0.99 * 0.5))
    assert value(result, "dust.explosion", "mill", "induced_frequency") == pytest.approx(0.1)
