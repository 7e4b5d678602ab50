import itertools
import math
import random

import pytest
from matplotlib.figure import Figure
from scipy.stats import norm

import hazgraph
from domino_oracle import enumerated
from hazgraph.plugin import InputError
from hazgraph_domino import data, hooks

PROBITS = {
    "atmospheric": (-18.96, 2.44),
    "pressurised": (-42.44, 4.33),
    "elongated": (-28.07, 3.16),
    "small": (-17.79, 2.18),
}
SILANE = 44.37e6  # J/kg


def breaks(equipment, energy, distance):
    """Dorofeev's curves and the probit, written out again."""
    r = distance * (101325 / energy) ** (1 / 3)
    flat = max(r, 0.34)
    deflagration = (500 / 340) ** 2 * 7 / 8 * (0.83 / flat - 0.14 / flat**2)
    overpressure = 101325 * min(0.34 / r ** (4 / 3) + 0.062 / r**2 + 0.0033 / r**3, deflagration)
    a, b = PROBITS[equipment]
    return norm.cdf(a + b * math.log(overpressure) - 5)


def unit(x, y=0.0, **tables):
    return {"kind": "unit", "position": [f"{x} m", f"{y} m"], **tables}


def cloud(mass=100, frequency=0.02):
    rate = {} if frequency is None else {"frequency": f"{frequency} / yr"}
    return {"gas": "silane", "flammable_mass": f"{mass} kg", **rate}


def propane(volume, **keys):
    """A unit_energy table, and its energy: the heat of combustion and the work of expansion."""
    gas = {"volume": f"{volume} m^3", "pressure": "0.5 MPa", "density": "9 kg/m^3", "heat_capacity_ratio": 1.13}
    work = 0.5e6 * volume / 0.13 * (1 - (101325 / 0.5e6) ** (0.13 / 1.13))
    return {"heat_of_combustion": "46300 kJ/kg", "gas": gas, **keys}, 9 * volume * 46.3e6 + work


def yard(frequency=0.02, **table):
    return {
        "trailer": unit(0, blast=cloud(100, frequency)),
        "vessel": unit(35, domino={"equipment": "pressurised", **table}),
    }


def assess(nodes, **settings):
    return hazgraph.assess(hazgraph.build({"format": 1, "nodes": nodes, "domino": settings}))


def failure(nodes, subject="vessel", **settings):
    return assess(nodes, **settings).finding("domino.failure", subject)


def frequency(finding):
    return finding.values["frequency"].value


def random_site(rng, size, extent):
    """The nodes, and the links of the same site between the failures and the explosions of its units."""
    nodes, energies, ignitions = {"trailer": unit(0, blast=cloud(80))}, {"trailer": 80 * SILANE}, {}
    places, classes = {"trailer": (0, 0)}, {}
    for name in [*(f"u{index}" for index in range(size)), "target"]:
        places[name], classes[name] = (rng.uniform(10, extent), rng.uniform(10, extent)), rng.choice(list(PROBITS))
        nodes[name] = unit(*places[name], domino={"equipment": classes[name]})
        if name != "target":
            ignitions[name] = 0.4 if name == "u0" else 1.0
            nodes[name]["unit_energy"], energies[name] = propane(
                rng.randint(2, 20), ignition_probability=ignitions[name]
            )
    links = [("u0", "u0 explodes", ignitions["u0"])]
    for origin, target in itertools.product(energies, classes):
        if origin != target:
            p = breaks(classes[target], energies[origin], math.dist(places[origin], places[target]))
            links.append(("u0 explodes" if origin == "u0" else origin, target, p))
    return nodes, links


def test_the_chained_site():
    finding = hazgraph.assess(hazgraph.example("chained-site")).finding("domino.failure", "dewar")
    assert finding.values == {"frequency": (pytest.approx(0.0016199, rel=1e-3), "1/yr")}
    assert finding.verdict == "info"
    assert (finding.chain[0].at, finding.chain[-1].at) == ("trailer", "dewar")


@pytest.mark.parametrize("check", list(hooks.verification()), ids=lambda check: check.name)
def test_verification(check):
    assert check.compute() == pytest.approx(check.expected, rel=check.tolerance, abs=0)


@pytest.mark.parametrize("seed", range(8))
def test_mutual_escalation_agrees_with_enumeration(seed):
    nodes, links = random_site(random.Random(seed), 3, 90)
    expected, assessment = enumerated(links)["trailer"], assess(nodes)
    for name in nodes.keys() - {"trailer"}:
        values = assessment.finding("domino.failure", name).values
        assert values == {"frequency": (pytest.approx(0.02 * expected[name], rel=1e-6, abs=0), "1/yr")}


def test_sources_that_set_each_other_off_count_once_each():
    nodes = {
        "a": unit(0, blast=cloud(100, 0.02), domino={"equipment": "small"}),
        "b": unit(40, blast=cloud(50, 0.003), domino={"equipment": "atmospheric"}),
        "vessel": unit(20, 30, domino={"equipment": "elongated"}),
    }
    a_b, b_a = breaks("atmospheric", 100 * SILANE, 40), breaks("small", 50 * SILANE, 40)
    a, b = (breaks("elongated", mass * SILANE, math.hypot(20, 30)) for mass in (100, 50))
    expected = 0.02 * (1 - (1 - a) * (1 - a_b * b)) + 0.003 * (1 - (1 - b) * (1 - b_a * a))
    assert frequency(failure(nodes)) == pytest.approx(expected, rel=1e-6)


def test_a_tangled_site_has_labelled_bounds_whatever_the_order():
    nodes, links = random_site(random.Random(1), 16, 300)
    finding = failure(nodes, "target")
    direct = next(p for origin, target, p in links if (origin, target) == ("trailer", "target"))
    assert 0.02 * direct <= finding.values["frequency_lower_bound"].value < frequency(finding) <= 0.02
    assert any("upper bounds" in warning for warning in finding.warnings)
    assert failure(dict(reversed(nodes.items())), "target").values == finding.values


def test_a_unit_is_not_failed_by_its_own_explosion():
    finding = failure({"vessel": {"kind": "unit", "blast": cloud(), "domino": {"equipment": "small"}}})
    assert frequency(finding) == 0
    assert "nothing tests this unit" in finding.warnings[0]


def test_a_unit_that_breaks_by_itself_says_so():
    nodes = yard()
    nodes["vessel"]["unit_energy"] = propane(1, frequency="0.1 / yr")[0]
    finding = failure(nodes)
    assert frequency(finding) == pytest.approx(0.1 + 0.0016199, rel=1e-5)
    assert any("no blast causes" in note for note in finding.notes)


@pytest.mark.parametrize(
    ("own", "site", "verdict"),
    [
        ("2e-3 / yr", None, "pass"),
        (None, "1e-3 / yr", "fail"),
        ("2e-3 / yr", "1e-3 / yr", "pass"),
        ("0 / yr", "1 / yr", "fail"),
    ],
)
def test_the_tolerable_frequency_gives_the_verdict(own, site, verdict):
    own, site = ({"tolerable_frequency": text} if text else {} for text in (own, site))
    assert failure(yard(**own), **site).verdict == verdict


def test_a_frequency_on_its_limit_passes():
    limit = frequency(failure(yard())) / 8766
    assert failure(yard(tolerable_frequency=f"{limit!r} / h")).verdict == "pass"


def test_an_unknown_frequency_never_passes():
    finding = failure(yard(None, tolerable_frequency="1 / yr"))
    assert finding.verdict == "review"
    assert finding.values["conditional_probability"].value == pytest.approx(breaks("pressurised", 100 * SILANE, 35))


@pytest.mark.parametrize("small_site", [0, 200])
@pytest.mark.parametrize("seed", range(4))
def test_the_cut_off_errs_on_the_safe_side(seed, small_site, monkeypatch):
    monkeypatch.setattr(data, "SMALL_SITE", small_site)
    nodes, links = random_site(random.Random(seed), 3, 350)
    expected, assessment = enumerated(links)["trailer"], assess(nodes, least_probability=1e-3)
    for name in nodes.keys() - {"trailer"}:
        finding = assessment.finding("domino.failure", name)
        lower, truth = finding.values["frequency_lower_bound"].value, 0.02 * expected[name]
        assert lower * (1 - 1e-6) <= truth <= frequency(finding) * (1 + 1e-6)
        assert any("least_probability" in text for text in finding.assumptions)


def test_a_small_site_keeps_the_far_tail():
    nodes = yard() | {"vessel": unit(150, domino={"equipment": "pressurised"})}
    expected = 0.02 * breaks("pressurised", 100 * SILANE, 150)
    assert frequency(failure(nodes)) == pytest.approx(expected, rel=1e-6, abs=0)
    assert expected < 1e-20


@pytest.mark.parametrize("name", ["pressurised", "sphere"])
def test_the_file_can_replace_or_add_a_probit(name):
    finding = failure(yard(equipment=name), probits={name: {"a": -17.79, "b": 2.18}})
    assert frequency(finding) == pytest.approx(0.02 * breaks("small", 100 * SILANE, 35))


def test_a_unit_takes_the_position_of_its_room():
    nodes = yard() | {"hall": {"kind": "room", "position": ["0 m", "0 m"]}}
    nodes["vessel"] = {"kind": "unit", "inside": "hall", "domino": {"equipment": "atmospheric"}}
    finding = failure(nodes)
    assert frequency(finding) == pytest.approx(0.02, rel=1e-6)
    assert any("same position" in warning for warning in finding.warnings)


@pytest.mark.parametrize("name", ["trailer", "vessel"])
def test_a_missing_position_is_refused(name):
    nodes = yard()
    del nodes[name]["position"]
    with pytest.raises(InputError, match=rf"nodes\.{name}\.position"):
        assess(nodes)


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        ({"equipment": "pressurized"}, {}, "did you mean 'pressurised'"),
        ({"tolerable_frequency": 1e-4}, {}, "tolerable_frequency"),
        ({}, {"probits": {"small": {"a": 17.79, "b": 2.18}}}, "are for Pa"),
        ({}, {"probits": {"small": {"a": -17.79, "b": 0}}}, r"small\.b"),
        ({}, {"least_probability": 0.5}, "least_probability"),
    ],
)
def test_bad_input_is_refused(table, settings, message):
    with pytest.raises(InputError, match=message):
        assess(yard(**table), **settings)


def test_strengthening_changes_the_class():
    measures = {at: {"type": "domino.strengthen", "at": at, "equipment": "pressurised"} for at in ("vessel", "trailer")}
    document = {"format": 1, "nodes": yard(equipment="atmospheric")}
    facility = hazgraph.build(document | {"measures": {"vessel": measures["vessel"]}})
    finding = hazgraph.assess(facility, measures=["vessel"]).finding("domino.failure", "vessel")
    assert frequency(finding) == pytest.approx(0.0016199, rel=1e-3)
    with pytest.raises(InputError, match="no domino table"):
        hazgraph.assess(hazgraph.build(document | {"measures": measures}), measures=["trailer"])


def test_the_working_ranks_the_blasts():
    nodes = yard() | {f"cylinder{index}": unit(60 + 10 * index, blast=cloud(5)) for index in range(6)}
    (table,) = (line for line in failure(nodes).working if hasattr(line, "rows"))
    assert [row[0] for row in table.rows] == ["trailer", "cylinder0", "cylinder1", "cylinder2", "cylinder3"]
    assert table.rows[0][-1] == pytest.approx(0.0016199, rel=1e-3)


def test_the_figure_puts_the_worst_first():
    nodes = yard() | {"tank": unit(-35, domino={"equipment": "atmospheric"})}
    result = assess(nodes, tolerable_frequency="5e-3 / yr")
    (figure,) = hooks.figures(result._run.facility, result.findings)
    axes = Figure().subplots()
    figure.draw(axes)
    assert [label.get_text() for label in axes.get_yticklabels()] == ["tank (fail)", "vessel (pass)"]


@pytest.mark.filterwarnings("ignore:overflow")
def test_a_unit_too_far_away_to_measure_is_refused():
    nodes = yard() | {"vessel": unit(1e300, domino={"equipment": "small"})}
    with pytest.raises(hazgraph.InputError, match="position"):
        failure(nodes)
