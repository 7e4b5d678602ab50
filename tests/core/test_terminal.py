"""What `assess` prints, and the signs of life while it works."""

import csv
import io
import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest

import hazgraph
from hazgraph._reporting.blocks import Grid
from hazgraph._reporting.terminal import plain_text
from helpers import EXAMPLES, FLAGSHIP, LAB6, TABLED, toy_site


def rows_of(text):
    return [line.split()[:3] for line in text.splitlines() if line.startswith(("fail ", "review ", "pass ", "info "))]


@pytest.mark.parametrize("site", [FLAGSHIP, TABLED], ids=lambda site: site.stem)
def test_a_large_site_fits_on_a_screen_with_all_that_does_not_pass(site):
    assessment = hazgraph.assess(site)
    lines = hazgraph.render(assessment).splitlines()
    assert len(lines) <= 70
    assert max(map(len, lines)) <= 100
    wanting = [
        [each.verdict, each.criterion, each.subject] for each in assessment if each.verdict in ("fail", "review")
    ]
    assert rows_of("\n".join(lines)) == wanting
    assert f"{sum(each.verdict == 'pass' for each in assessment)} pass" in lines[len(wanting) + 5]
    assert "What to do" in lines


def test_all_lists_every_finding_as_json_and_csv_always_do(run):
    count = len(hazgraph.assess(TABLED))
    assert len(rows_of(run("assess", TABLED, "--all").stdout)) == count
    assert len(json.loads(run("assess", TABLED, "--format", "json").stdout)["findings"]) == count
    assert len(list(csv.DictReader(io.StringIO(run("assess", TABLED, "--format", "csv").stdout)))) == count


def test_a_small_facility_shows_everything():
    assessment = hazgraph.assess(EXAMPLES / "gas-store.toml")
    assert hazgraph.render(assessment) == hazgraph.render(assessment, everything=True)
    assert len(rows_of(hazgraph.render(assessment))) == len(assessment)


def test_failures_beyond_a_screen_are_counted_and_a_doubt_keeps_its_key():
    text = hazgraph.render(hazgraph.assess(toy_site({f"unit{index}": 1 for index in range(200)})))
    assert (len(text.splitlines()) <= 70, f"And {200 - len(rows_of(text))} fail in toy." in text) == (True, True)
    doubtful = hazgraph.assess(TABLED.parent / "format_1" / "site.toml")
    keys = {doubt.key for each in doubtful for doubt in each.doubts}
    assert keys
    assert all(key in hazgraph.render(doubtful) for key in keys)


def test_a_table_too_wide_for_the_terminal_keeps_its_names_whole():
    grid = Grid(["Verdict", "Subject", "Result"], [["pass", "a_long_room_name", "rate 1e-9 /h"], ["info", "[b]室", ""]])
    lines = [line.split() for line in plain_text([grid], width=20)]
    first, *wrapped, last = lines[2:]
    assert (first, last) == (["pass", "a_long_room_name", "rate"], ["info", "[b]室"])
    assert [word for line in wrapped for word in line] == ["1e-9", "/h"]  # versions of rich wrap it differently


SLOW = """
import time
from hazgraph.plugin import Plugin, hookimpl

@hookimpl
def declare():
    return Plugin(name="slow")

@hookimpl
def validate():
    time.sleep(0.4)
    return []
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("words", "sign"),
    [(["assess"], b"Working for"), (["sweep", "--vary", "site.pressure", "0.9 bar", "1 bar", "-j", "2"], b"Assessing")],
)
def test_long_work_shows_progress_on_a_terminal_and_keeps_it_out_of_the_result(tmp_path, words, sign):
    (plugin := tmp_path / "slow.py").write_text(SLOW)
    command = [
        sys.executable,
        "-m",
        "hazgraph",
        words[0],
        LAB6,
        *words[1:],
        "--plugin-file",
        plugin,
        "--format",
        "json",
    ]
    screen, terminal = os.openpty()
    with (tmp_path / "result.json").open("w") as result:
        process = subprocess.Popen(command, stdout=result, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with os.fdopen(screen, "rb", buffering=0) as stream, suppress(OSError):  # how a terminal says that it has closed
        while chunk := stream.read(65536):
            shown += chunk
    assert (process.wait(), sign in shown) == (0, True)
    assert json.loads((tmp_path / "result.json").read_text("utf-8"))["format"] == 1
