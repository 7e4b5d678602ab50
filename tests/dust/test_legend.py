"""The paper's tables 1 and 2 in words, losses in money, comments, and screening by its typical figures."""

import pytest

from described import assess, codes
from hazgraph.plugin import Table
from helpers import EXAMPLES, problems_of

SOURCES = dict.fromkeys(("equipment", "hot_surfaces", "electrostatic", "mechanical_sparks"), "I")


def mill(equipment="III", node=None, **more):
    classes = {"atmosphere": "I", "ignition": {**SOURCES, "smouldering": "IV"}}
    return {
        "kind": "unit",
        "dust": {**classes, "primary": {"personnel": "III", "equipment": equipment}, **more},
        **(node or {}),
    }


def test_explain_says_what_classes_and_risks_mean(run):
    text = run("explain", EXAMPLES / "spray-dryer.toml").stdout
    assert "consequence V (one or more deaths) give risk B for personnel. That is high: measures must be taken." in text
    assert all(
        each in text for each in ("measures should be", "measures can be", "no measures are", "20,000 to 200,000")
    )


@pytest.mark.parametrize(
    ("loss", "expected"), [(0, "I"), (500, "II"), (20_000, "III"), (199_999, "III"), (1e6, "IV"), (2e6, "V")]
)
def test_a_loss_stands_for_the_equipment_class(loss, expected):
    assert assess(mill=mill(loss)).finding("dust.primary.equipment").values["consequence"].value == expected


def test_losses_in_other_money():
    result = assess({"dust": {"loss_limits": [1e6, 1e7, 1e8]}}, mill=mill(2e6))
    assert result.finding("dust.primary.equipment").values["consequence"].value == "III"


def test_a_class_in_digits_is_not_read_as_a_small_loss():
    assert "write a class as I to V" in problems_of(assess, mill=mill(4))[0]


def test_descriptions_are_the_comments_of_the_summary_table():
    links = {"chute": {"kind": "duct", "from": "mill", "to": "bin", "description": "Rotary valve"}}
    nodes = {"mill": mill(node={"description": "CO detection fitted"}), "bin": {"kind": "unit", "dust": {}}}
    working = assess({"links": links}, **nodes).finding("dust.explosion", "mill").working
    table = next(line for line in working if isinstance(line, Table))
    assert [(row[0], row[-1]) for row in table.rows[-2:]] == [
        ("Comments", "CO detection fitted"),
        ("Comments on chute", "Rotary valve"),
    ]


@pytest.mark.parametrize(
    ("conditions", "is_doubted"),
    [
        ({"concentration": "30 g/m^3"}, True),
        ({"concentration": "29 g/m^3"}, False),
        ({"concentration": "40 g/m^3", "material": "milk_powder"}, False),
        ({"particle_size": "40 um"}, True),
        ({"particle_size": "5 um"}, True),
        ({"particle_size": "2 mm"}, False),
        ({"particle_size": "20 um", "concentration": "1 g/m^3"}, False),
    ],
)
def test_screening_by_the_paper_s_typical_figures(conditions, is_doubted):
    assert ("dust.screening" in codes(assess(mill=mill(**conditions)))) == is_doubted
