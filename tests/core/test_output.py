"""A result is never lost, never written over what is signed, and never under a false name."""

import errno
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import hazgraph
from hazgraph._cli.main import cli
from helpers import EXAMPLES, LAB6


@pytest.mark.parametrize(
    "words",
    [
        *(["assess", "-o", f"x.{ending}"] for ending in ("png", "docx", "xls", "toml", "PDF")),
        ["assess", "--format", "text", "-o", "x.json"],
        ["assess", "--format", "xlsx"],
        ["assess", "-o", "signed.json"],
        ["uncertainty", "-o", "missing/x.json"],
        ["report", "-o", "x.pdf"],
    ],
)
def test_a_hopeless_output_is_refused_before_the_file_is_read(run, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    (signed := Path("signed.json")).write_text("signed")
    signed.chmod(0o444)
    result = run(words[0], "absent.toml", *words[1:])
    assert (result.exit_code, "absent" in result.stderr) == (2, False)
    assert (list(Path().iterdir()), signed.read_text()) == ([signed], "signed")


@pytest.mark.parametrize(("command", "name", "start"), [("assess", "x.json", "{"), ("report", "x.html", "<!")])
def test_a_result_that_cannot_be_written_is_kept(run, tmp_path, monkeypatch, command, name, start):
    def full(scratch, target, replace=Path.replace):
        if target == tmp_path / name:
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(scratch, target)

    monkeypatch.setattr(Path, "replace", full)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    result = run(command, LAB6, "-o", tmp_path / name)
    assert result.exit_code == 2
    assert Path(re.search("kept in (.*)", result.stderr)[1]).read_text("utf-8").startswith(start)


def test_a_dash_is_standard_input_and_output(run):
    converted = run("convert", LAB6, "-").stdout
    result = CliRunner().invoke(cli, ["assess", "-", "--format", "json", "-o", "-"], input=converted)
    assert json.loads(result.stdout)["input_sha256"] == hazgraph.assess(LAB6).input_sha256


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_no_fault_of_the_program(tmp_path):
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "hazgraph", "assess", LAB6]
        done = subprocess.run(
            command, stdout=full, stderr=subprocess.PIPE, text=True, env=os.environ | {"TMPDIR": str(tmp_path)}
        )
    assert (done.returncode, "No space left" in done.stderr, "kept in" in done.stderr) == (2, True, True)


def test_a_date_in_a_case_is_refused(run, tmp_path):
    (tmp_path / "a.toml").write_text(
        f"{LAB6.read_text('utf-8')}\n[cases.dated]\nset = {{ name = 2026-01-05 }}\n", "utf-8"
    )
    result = run("compare", tmp_path / "a.toml", "--format", "json")
    assert (result.exit_code, "cases.dated.set.name: 2026-01-05 is a date" in result.stderr) == (2, True)


def test_a_study_that_is_too_large_is_refused(run, monkeypatch):
    monkeypatch.setattr("os.sysconf", lambda _: 10_000, raising=False)
    monkeypatch.setattr("hazgraph._studies.workers._USUAL_MEMORY", 1e8)
    sweep = [
        "sweep",
        LAB6,
        "--steps",
        1000,
        "--vary",
        "site.pressure",
        "0.9 bar",
        "1 bar",
        "--vary",
        "site.temperature",
        "280 K",
        "300 K",
    ]
    for words in (["uncertainty", EXAMPLES / "lab6-uncertain.toml", "-n", 2**22], sweep):
        result = run(*words)
        assert (result.exit_code, "GB of memory" in result.stderr) == (2, True)


def test_more_inputs_than_sobol_has_dimensions_are_refused():
    size = {"nominal": "2 m", "distribution": "uniform", "low": "1 m", "high": "3 m"}
    rooms = {f"r{each}": {"kind": "room", "length": size, "width": size, "height": size} for each in range(7068)}
    with pytest.raises(hazgraph.InputError, match=r"21204 inputs .* at most 21201"):
        hazgraph.uncertainty(hazgraph.build({"nodes": rooms}))
