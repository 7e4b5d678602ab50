"""Properties of all plugins together, on one site that uses the tables of each."""

import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hazgraph
from hazgraph._model.findings import SEVERITY
from helpers import FLAGSHIP, TABLED

DOCUMENT = tomllib.loads(TABLED.read_text("utf-8"))
PLUGINS = hazgraph.load_plugins()


def assessed(document, plugins=PLUGINS, case=None):
    return hazgraph.assess(hazgraph.build(document, plugins=plugins), case=case)


def shuffled(value, random):
    if not isinstance(value, dict):
        return value
    return {key: shuffled(value[key], random) for key in random.sample(list(value), len(value))}


def test_the_site_uses_every_plugin_and_chains_them():
    assessment = assessed(DOCUMENT)
    assert len(DOCUMENT["nodes"]) >= 40
    assert {each.plugin for each in assessment} == {"blast", "domino", "dust", "embers", "odh", "unit_energy"}
    for key, start, through in [
        (("odh.class", "cryo_hall"), "silane_trailer", "nitrogen_dewar"),
        (("blast.damage", "control_room", "vaporiser"), "silane_trailer", "vaporiser"),
        (("embers.leak_path", "hall_hepa", "powder_hall"), "mill", "powder_hall"),
        (("embers.leak_path", "wing_hepa", "cabinet_room"), "gas_cabinet", "cabinet_room"),
    ]:
        places = [step.at for step in assessment.finding(*key).chain]
        assert places[0] == start
        assert through in places
    # A blast can break this room's cold box too, but a valve left open matters far more.
    assert [step.at for step in assessment.finding("odh.class", "magnet_lab").chain] == ["magnet_lab"]
    assert assessed(DOCUMENT, case="upgraded").verdict == "pass"


@settings(max_examples=5)
@given(st.randoms(use_true_random=True))
def test_the_order_of_the_file_and_of_the_plugins_changes_nothing(random):
    modules = [
        __import__(f"hazgraph_{name}.hooks").hooks for name in sorted({each.plugin for each in assessed(DOCUMENT)})
    ]
    plugins = hazgraph.load_plugins(*random.sample(modules, len(modules)), installed=False)
    first, second = assessed(DOCUMENT), assessed(shuffled(DOCUMENT, random), plugins)
    assert (first.findings, first.initiators, first.input_sha256) == (
        second.findings,
        second.initiators,
        second.input_sha256,
    )


_METRES = st.integers(-200, 300).map("{} m".format)
_RATES = st.sampled_from([None, "1e-6 / yr", "0.1 / yr"])
_BLASTS = st.builds(
    lambda x, y, mass, rate, inside: {
        "extra": {
            "kind": "unit",
            "position": [x, y],
            "inside": inside,
            "blast": {"gas": "silane", "flammable_mass": f"{mass} kg", "frequency": rate},
            "domino": {"equipment": "atmospheric"},
        }
    },
    *(_METRES, _METRES, st.integers(1, 300), _RATES, st.sampled_from([None, "wafer_store", "cryo_corridor"])),
)


def changed(node, plugin, **keys):
    entry = DOCUMENT["nodes"][node]
    return {node: {**entry, plugin: {**entry.get(plugin, {}), **keys}}}


_LEAKS = st.builds(
    lambda room, flow, rate: changed(
        room,
        "odh",
        leaks={
            **DOCUMENT["nodes"][room]["odh"].get("leaks", {}),
            "extra": {"gas": "nitrogen", "flow": f"{flow} g/s", "rate": rate},
        },
    ),
    *(st.sampled_from(["cryo_hall", "magnet_lab", "cryo_corridor"]), st.integers(1, 2000), _RATES),
)
_OTHERS = st.sampled_from(
    [
        changed("service_aisle", "embers", fire=True),
        changed("cyclone", "dust", explosion="III"),
        changed("still", "unit_energy", frequency="0.01 / yr"),
    ]
)


@settings(max_examples=25)
@given(st.one_of(_BLASTS, _LEAKS, _OTHERS), st.sampled_from([None, "upgraded"]))
def test_adding_a_hazard_never_improves_a_finding(nodes, case):
    after = {each.key: each for each in assessed({**DOCUMENT, "nodes": {**DOCUMENT["nodes"], **nodes}}, case=case)}
    for before in assessed(DOCUMENT, case=case):
        assert SEVERITY[after[before.key].verdict] >= SEVERITY[before.verdict]
        if any(after[before.key].values.get(name) != before.values.get(name) for name in ("energy", "impulse")):
            continue  # it now shows a larger explosion, with that one's frequency
        for name in before.values.keys() & {"frequency", "fatality_rate", "leak_path_factor", "induced_frequency"}:
            assert after[before.key].values[name].value >= before.values[name].value * (1 - 2e-3)


@pytest.mark.parametrize("name", ["site.json", "site.toml", "site.xlsx", "folder"])
def test_every_format_gives_identical_findings(tmp_path, name):
    hazgraph.save(TABLED, tmp_path / name)
    original, again = hazgraph.assess(TABLED), hazgraph.assess(tmp_path / name)
    assert (again.findings, again.input_sha256) == (original.findings, original.input_sha256)


def test_the_example_site_is_in_the_one_description_and_chains_its_methods():
    document, assessment = tomllib.loads(FLAGSHIP.read_text("utf-8")), hazgraph.assess(FLAGSHIP)
    assert (len(document["nodes"]) >= 40, len(document["measures"])) == (True, 20)
    assert not any("flow" in link for link in document["links"].values())
    assert {each.plugin for each in assessment} == set(PLUGINS.names) - {"air", "contam"}
    assert assessment.finding("domino.failure", "nitrogen_dewar").chain[0].at == "silane_trailer"
    assert assessment.finding("embers.leak_path", "hall_hepa").chain[0].at == "mill"


@pytest.mark.parametrize(
    ("name", "case"), [("silicon-works", "upgraded"), ("laboratory", "improved"), ("hydrogen-store", "restricted")]
)
def test_an_example_fails_as_it_stands_and_passes_with_its_measures(name, case):
    assert [hazgraph.assess(hazgraph.example(name), case=each).verdict for each in (None, case)] == ["fail", "pass"]
