import csv
import io
import json
import subprocess
import sys

import networkx as nx
import openpyxl
import pytest

import hazgraph
from hazgraph._reporting.files import write_text
from helpers import EXAMPLES, FACILITIES, FLAGSHIP, LAB6, TABLED

DRYER = EXAMPLES / "spray-dryer.toml"


def test_piped_text_is_a_plain_table_with_the_margin():
    result = subprocess.run(
        [sys.executable, "-m", "hazgraph", "assess", LAB6], capture_output=True, text=True, check=True
    )
    assert "22% under" in result.stdout
    assert "\x1b" not in result.stdout
    assert result.stderr == ""


def test_lab6_imports_nothing_heavy():
    script = f"import sys, hazgraph; hazgraph.assess({str(LAB6)!r}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "openpyxl", "CoolProp", "distributed", "scipy.stats", "networkx"} & set(modules)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ([], 1),
        (["--fail-on", "never"], 0),
        (["--case", "detection"], 0),
        (["--case", "detection", "--fail-on", "review"], 1),
        (["--measure", "co_detection"], 0),
        (["--set", "nodes.dryer.dust.ignition.smouldering=II"], 0),
        (["--case", "nope"], 2),
        (["--case", "base", "--case", "protected"], 2),
        (["--set", "nonsense"], 2),
        (["--plugin", "odh"], 2),
    ],
)
def test_exit_status(run, arguments, status):
    result = run("assess", DRYER, *arguments)
    assert result.exit_code == status
    assert bool(result.stdout) == (status != 2)


def test_one_plugin_keeps_its_chains_and_says_what_is_left_out(run):
    result = run("assess", EXAMPLES / "chained-site.toml", "--plugin", "odh", "--format", "json")
    findings = json.loads(result.stdout)["findings"]
    assert {each["criterion"] for each in findings} == {"odh.class", "odh.release"}
    assert findings[0]["rating"] == "1"
    assert "left out" in result.stderr


def test_explain_prints_the_chain_from_its_initiating_event(run):
    lines = run("explain", EXAMPLES / "chained-site.toml", "odh.class", "hall").stdout.splitlines()
    chain = lines[lines.index("Likeliest chain") + 1 :]
    assert chain[0].startswith("1. vapour cloud explosion at trailer (0.02 /yr)")
    assert "loss of containment at dewar" in chain[2]
    assert "did you mean 'hall'" in run("explain", EXAMPLES / "chained-site.toml", "odh.class", "hal").stderr


def test_us_units(run):
    # 36 m is 118.1 ft.
    assert "118.1 ft" in run("explain", EXAMPLES / "silane-yard.toml", "workshop", "trailer", "--units", "us").stdout


def test_check_tries_every_measure_and_case(run, tmp_path):
    path = tmp_path / "site.toml"
    path.write_text((EXAMPLES / "ember-building.toml").read_text().replace('"25 m"', '"45 m"'))
    result = run("check", path)
    assert result.exit_code == 2
    assert "measures.late_header_screen.distance" in result.stderr


@pytest.mark.parametrize("path", FACILITIES, ids=lambda path: path.stem)
def test_every_example_is_listed_written_out_and_valid(run, tmp_path, path):
    assert path.stem in run("example").stdout
    assert run("example", path.stem, "--output", tmp_path / "copy.toml").exit_code == 0
    assert run("check", tmp_path / "copy.toml").exit_code == 0
    assert run("example", path.stem, "--output", tmp_path / "copy.toml").exit_code == 2


def test_a_saved_result_opens_whole(run, tmp_path):
    run("assess", FLAGSHIP, "--output", tmp_path / "result.json")
    opened, fresh = hazgraph.load_result(tmp_path / "result.json"), hazgraph.assess(FLAGSHIP)
    assert opened.initiators == fresh.initiators
    for old, new in zip(opened, fresh, strict=True):
        assert (old.key, old.values, old.limit, old.warnings) == (new.key, new.values, new.limit, new.warnings)
        assert json.dumps([old.working, old.chain]) == json.dumps([new.working, new.chain])


def test_output_is_written_whole_or_not_at_all(tmp_path):
    def chunks():
        yield "half"
        raise KeyboardInterrupt

    (tmp_path / "out.txt").write_text("before")
    with pytest.raises(KeyboardInterrupt):
        write_text(tmp_path / "out.txt", chunks())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.txt", "before")]


def test_an_input_is_never_overwritten(run, tmp_path):
    path = tmp_path / "site.toml"
    path.write_text(LAB6.read_text())
    for arguments in (["assess", path, "-o", path], ["report", path, "-o", path], ["convert", path, path, "--force"]):
        assert run(*arguments).exit_code == 2
    assert run("assess", path, "-o", tmp_path / "no" / "folder.txt").exit_code == 2
    assert run("assess", LAB6, "-o", path).exit_code == 2
    assert run("report", LAB6, "-o", path).exit_code == 2
    assert path.read_text() == LAB6.read_text()


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@SUM(A1)"])
def test_a_name_stays_text_in_spreadsheets(run, tmp_path, name):
    path = tmp_path / "site.toml"
    path.write_text(LAB6.read_text().replace("clean_room", json.dumps(name)))
    rows = list(csv.DictReader(io.StringIO(run("assess", path, "--format", "csv").stdout)))
    assert rows[0]["subject"] == f"'{name}"
    assert float(rows[0]["fatality_rate [1/h]"]) == pytest.approx(7.81e-8, rel=0.01)
    run("assess", path, "--output", tmp_path / "out.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == (name, "s")


def test_a_name_cannot_steer_the_terminal(run, tmp_path):
    path = tmp_path / "site.toml"
    path.write_text(LAB6.read_text().replace("clean_room", r'"a\u001b[2J\nb"'))
    assert r"a\x1b[2J\nb" in run("assess", path).stdout


def test_the_graph_exports(run, tmp_path):
    facility = hazgraph.load(TABLED)
    for name in ("site.graphml", "site.dot"):
        assert run("convert", TABLED, tmp_path / name).exit_code == 0
    graph = nx.read_graphml(tmp_path / "site.graphml", force_multigraph=True)
    assert set(graph.edges(keys=True)) == set(facility.graph.edges(keys=True))
    assert graph.nodes["nitrogen_dewar"] == {
        "kind": "unit",
        "inside": "cryo_hall",
        "domino.equipment": "pressurised",
        "x": 28,
        "y": 0,
        "z": 0,
    }
    assert '"mill" -> "classifier" [label="mill_outlet"' in (tmp_path / "site.dot").read_text()


def test_verify_tells_printed_figures_from_computed_ones(run):
    result = run("verify", "--format", "json")
    checks = json.loads(result.stdout)["checks"]
    assert result.exit_code == 0
    assert {(each["plugin"], each["printed"]) for each in checks} >= {("odh", True), ("odh", False), ("domino", False)}


def test_a_new_plugin_passes_its_own_tests(run, tmp_path):
    assert run("new-plugin", "site-noise", "--directory", tmp_path / "new").exit_code == 0
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=tmp_path / "new", capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout
    assert 'name = "hazgraph-site-noise"' in (tmp_path / "new" / "pyproject.toml").read_text()
    assert run("new-plugin", "site-noise", "--directory", tmp_path).exit_code == 0
    for name in ("site-noise", "odh", "../up", "kind"):
        assert run("new-plugin", name, "--directory", tmp_path).exit_code == 2


def test_python_renders_what_the_command_prints(run, tmp_path):
    assessment = hazgraph.assess(LAB6)
    for form in ("text", "json"):
        assert hazgraph.render(assessment, form) == run("assess", LAB6, "--format", form).stdout
    hazgraph.export(assessment, tmp_path / "saved.json")
    assert hazgraph.load_result(tmp_path / "saved.json").verdict == "pass"
