"""The acceptance facilities, through the command line."""

import json
import tomllib
from pathlib import Path

import pytest

from helpers import EXAMPLES

EXPECTED = [
    pytest.param(path.stem, row, id=f"{path.stem}-{row.get('case', 'base')}-{row['criterion']}-{row['subject']}")
    for path in sorted(Path(__file__).with_name("expected").glob("*.toml"))
    for row in tomllib.loads(path.read_text("utf-8"))["expect"]
]


@pytest.mark.parametrize(("name", "expected"), EXPECTED)
def test_expected_finding(run, name, expected):
    result = run("assess", EXAMPLES / f"{name}.toml", "--format", "json", "--case", expected.get("case", "base"))
    findings = json.loads(result.stdout)["findings"]
    assert result.exit_code == any(each["verdict"] == "fail" for each in findings)
    keys = expected.keys() & {"criterion", "subject", "origin"}
    [found] = [each for each in findings if all(each[key] == expected[key] for key in keys)]
    for key in expected.keys() & {"rating", "verdict"}:
        assert found[key] == expected[key]
    for value, wanted in expected.get("values", {}).items():
        if isinstance(wanted, str):
            assert found["values"][value]["value"] == wanted
        else:
            assert found["values"][value] == {
                "value": pytest.approx(wanted[0], rel=wanted[2], abs=0),
                "unit": wanted[1],
            }
