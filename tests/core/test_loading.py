"""Finding plugins, and what happens when one is broken."""

from importlib.metadata import EntryPoint

import pytest
from attrs import evolve

import hazgraph
import toy
from hazgraph._hooks import discovery
from helpers import EXAMPLES, LAB6, TOY_FILE, altered_toy

BUNDLED = ("blast", "domino", "dust", "embers", "odh", "unit_energy")


def declared(**changes):
    return {"declare": lambda: evolve(toy.declare(), **changes)}


@pytest.fixture
def install(monkeypatch):
    """Add or replace entry points."""
    points = {point.name: point for point in discovery._entry_points()}
    monkeypatch.setattr(discovery, "_entry_points", points.values)
    return lambda name, module: points.update({name: EntryPoint(name, module, "hazgraph")})


def test_the_bundled_plugins_are_found_by_entry_point():
    assert set(BUNDLED) <= set(hazgraph.load_plugins().names)
    assert hazgraph.load_plugins(installed=False).names == ()


@pytest.mark.parametrize(
    ("hooks", "cause"),
    [
        (declared(api=99), "needs plugin API 99"),
        (declared(name="odh"), "name of two plugins"),
        (declared(name="volume"), "already uses"),
        (declared(name="My Toy"), "lower-case"),
        (declared(nodes={"rom": toy.Source}), "did you mean 'room'"),
        (declared(settings=toy.Passage), "default for every field"),
        (declared(settings=dict), "not an attrs class"),
        (declared(follows=()), "lists no event"),
        ({"declare": lambda: "toy"}, "must return a Plugin"),
        ({"mitigation": lambda: [toy.Scale]}, "mapping of names"),
        ({"hazard_sources": lambda: []}, "did you mean 'hazard_source'"),
        ({"criterion": lambda facilty: []}, "facilty"),
    ],
)
def test_a_plugin_that_breaks_the_contract_is_refused(hooks, cause):
    with pytest.raises(hazgraph.PluginError, match=cause):
        hazgraph.load_plugins(altered_toy(**hooks))


def test_a_hook_without_its_mark_is_refused():
    plugin = altered_toy()
    plugin.criterion = lambda: []
    with pytest.raises(hazgraph.PluginError, match="without marking"):
        hazgraph.load_plugins(plugin)


def test_a_failed_import_stops_only_the_facilities_that_use_it(run, install):
    install("stranger", "no_such_module")
    install("blast", "no_such_module")
    result = run("assess", LAB6)
    assert result.exit_code == 0
    assert "'stranger' failed to import" in result.stderr
    assert "NOT LOADED" in run("plugins").stdout
    assert run("verify").exit_code == 3
    result = run("assess", EXAMPLES / "silane-yard.toml")
    assert (result.exit_code, result.stdout) == (3, "")
    assert "'blast' failed to import" in result.stderr


def test_a_failed_import_stops_a_chain_that_needs_it_even_without_a_table(run, install):
    install("blast", "no_such_module")
    result = run("assess", EXAMPLES / "reactor-train.toml", "--set", "nodes.reactor.unit_energy.frequency=1 / yr")
    assert (result.exit_code, result.stdout) == (3, "")


def test_a_plugin_file_loads_only_when_the_command_names_it(run, tmp_path):
    (tmp_path / "toy.py").write_text(TOY_FILE.read_text())
    site = tmp_path / "site.toml"
    site.write_text('format = 1\nnodes.a = { kind = "unit", toy.frequency = "1 / yr" }')
    assert run("assess", site, "--plugin-file", tmp_path / "toy.py").exit_code == 1
    assert run("assess", site).exit_code == 2
    site.write_text('format = 1\ntables = "toy.py"\nplugins = ["toy.py"]')
    assert run("assess", site).exit_code == 2


def test_a_broken_plugin_file_gives_status_3_and_no_traceback(run, tmp_path):
    (tmp_path / "bad.py").write_text("\nimport nothing_like_it")
    result = run("assess", LAB6, "--plugin-file", tmp_path / "bad.py")
    assert result.exit_code == 3
    assert "bad.py, line 2" in result.stderr
    assert "Traceback" not in result.stderr
