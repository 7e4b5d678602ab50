"""CONTAM projects: their flows against closed forms, and what becomes of a damaged one."""

import math
import random
import re
from pathlib import Path

import pytest

import hazgraph
from helpers import problems_of

TEXT = Path(__file__).with_name("house.prj").read_text("utf-8")
RHO = 101325 / (287.055 * 293.15)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "model.prj").write_bytes(text.encode())
        return path

    return save


def values(facility):
    return {each.subject: next(iter(each.values.values())).value for each in hazgraph.airflow(facility)}


def test_a_converted_project_is_an_ordinary_facility_with_its_flows(run, saved, tmp_path):
    assert run("convert", saved(TEXT), tmp_path / "site.toml").exit_code == 0
    found = values(tmp_path / "site.toml")
    expected = {
        "path_1": 0.0848528 * math.sqrt(RHO * RHO * 4**2 / 2 / 2),  # half of the wind's pressure at each hole
        "path_3": 0.2 * 3 * 0.5,
        "store": -(10 * 0.3 + 500 * 0.3**2),
        "path_9": 0.2,
        "path_10": 0.2,
        "path_11": 0.1,
        "duct_1": 0.1,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-4)
    assert {"lab", "lab_z4"} <= hazgraph.load(tmp_path / "site.toml").nodes.keys()


@pytest.mark.parametrize("version", ["3.2", "3.3", "3.5", "4.0"])
def test_other_versions_and_line_ends(run, saved, version):
    text = TEXT.replace("3.4.0.4", version).replace("\n", "\r\n")
    text = text.replace(" -1 ahu", " ahu").replace(" 23 2 -1 ", " 23 2 ") if version == "3.2" else text
    assert ("newer than 3.4" in run("air", saved(text)).stderr) == (version > "3.4")
    assert values(saved(text)) == values(saved(TEXT))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3.4.0.4", "3.1", "line 1: version 3.1"),
        ("qfr_fab grille", "csf_fsp grille", "grille is of type csf_fsp"),
        ("2  3 0 0 0 1 0.000 90", "2  2 0 0 0 1 0.000 90", "lab has a fixed pressure"),
        ("5 0 3 2 4", "5 0 3 9 4", "refers to zone 9"),
    ],
)
def test_what_cannot_be_represented_is_refused_by_name(saved, old, new, words):
    assert words in problems_of(hazgraph.load, saved(TEXT.replace(old, new)))[0]


def test_a_control_is_warned_of(run, saved):
    result = run("air", saved(TEXT.replace("3 0 2 -1 2 0 0 0 1 0", "3 0 2 -1 2 0 0 0 1 1")))
    assert re.search("controls are not followed.*path_3", result.stderr)


def test_every_truncation_is_refused_with_its_line(saved):
    for length in range(1, TEXT.rindex("-999") + 3, 13):
        [problem] = problems_of(hazgraph.load, saved(TEXT[:length]))
        assert re.search(r"model.prj: line \d+: ", problem)


@pytest.mark.parametrize("seed", range(4))
def test_a_garbled_project_is_solved_or_refused_with_its_place(saved, seed):
    rng, refusals = random.Random(seed), []
    for _ in range(80):
        lines = [line.split(" ") for line in TEXT.split("\n")]
        row = rng.randrange(len(lines))
        if rng.random() < 0.2:
            lines[row : row + 1] = [lines[row]] * rng.choice([0, 2])
        else:
            lines[row][rng.randrange(len(lines[row]))] = rng.choice(["", "x", "-1", "0", "7", "1e11", "nan", "1e-300"])
        try:
            assert all(map(math.isfinite, values(saved("\n".join(map(" ".join, lines)))).values()))
        except hazgraph.InputError as error:
            refusals += map(str, error.problems)
    assert refusals
    assert all(re.search(r"model.prj: (line \d+|links\.|nodes\.|site\.)", each) for each in refusals), refusals
