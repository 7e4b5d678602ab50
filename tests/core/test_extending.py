"""Plugins that replace a model, judge other findings, or add a format or a command."""

import json

import pytest

import hazgraph
from described import at
from hazgraph import plugin as hz
from helpers import EXAMPLES, LAB6, problems_of

CLOUD = {"kind": "unit", **at(0), "blast": {"gas": "silane", "flammable_mass": "100 kg", "frequency": "1e-3 / yr"}}
YARD = {"cloud": CLOUD, "office": {"kind": "building", "people": 5, **at(30)}}


class Mild:
    @hz.hookimpl
    def declare(self):
        return hz.Plugin(name="mild", follows=(hz.VapourCloudExplosion,))

    @hz.hookimpl
    def consequence_model(self, events):
        return [hz.Effect(at=each.at, cause=each) for each in events]

    @hz.hookimpl
    def deaths(self):
        return []

    @hz.hookimpl
    def criterion(self, effects):
        for each in effects:
            values = {"energy": hz.Quantity(each.cause.energy, "J")}
            yield hz.Finding(criterion="mild.blast", subject=each.at, verdict="pass", values=values)


class Rule:
    """It fails wherever what it reads does not pass."""

    def __init__(self, name, *reads):
        self.name, self.reads = name, reads

    @hz.hookimpl
    def declare(self):
        return hz.Plugin(name=self.name, reads=self.reads)

    @hz.hookimpl
    def criterion(self, findings):
        verdict = "fail" if {each.verdict for each in findings} & {"fail", "review"} else "pass"
        values = {"read": hz.Quantity(" ".join(sorted({each.plugin for each in findings})))}
        yield hz.Finding(criterion=f"{self.name}.all", subject=hz.SITE, verdict=verdict, values=values)


def yard(models, *plugins):
    return hazgraph.build({"site": {"models": models}, "nodes": YARD}, plugins=hazgraph.load_plugins(Mild(), *plugins))


def test_a_replacement_alone_counts_and_gets_the_tables_sources(tmp_path):
    beside, instead = hazgraph.assess(yard({})), hazgraph.assess(yard({"blast": "mild"}))
    assert (beside.verdict, instead.verdict, instead.select("blast")) == ("fail", "pass", [])
    assert instead.finding("mild").values["energy"].value == pytest.approx(100 * 44.37e6)
    hazgraph.export(instead, tmp_path / "saved.json")
    assert "blast replaced by mild" in hazgraph.render(hazgraph.load_result(tmp_path / "saved.json")).splitlines()[0]


def test_a_model_that_is_off_is_named_and_the_risk_cannot_pass():
    result = hazgraph.assess(yard({"blast": "off"}))
    assert result.finding("risk.individual").verdict == "review"
    assert "blast switched off" in result.warnings[-1]


@pytest.mark.parametrize(
    ("models", "words"),
    [({"blats": "off"}, "'blast'"), ({"blast": "wild"}, "'mild'"), ({"blast": "blast"}, "replacement")],
)
def test_an_unknown_model_is_refused(models, words):
    assert words in problems_of(hazgraph.assess, yard(models))[0]


def test_rules_run_after_what_they_read():
    result = hazgraph.assess(yard({"blast": "mild"}, Rule("a", "b"), Rule("b", "blast"), Rule("c", "*")))
    assert [result.finding(each).values["read"].value for each in "abc"] == ["b", "mild", "a b mild risk"]


@pytest.mark.parametrize(
    ("rules", "words"),
    [([Rule("a", "b"), Rule("b", "a")], "circle"), ([Rule("a", "blats")], "'blast'"), ([Rule("a")], "`reads`")],
)
def test_a_rule_that_could_read_nothing_is_a_fault(rules, words):
    with pytest.raises(hazgraph.PluginError, match=words):
        hazgraph.assess(yard({}, *rules))


def test_the_optimiser_knows_what_a_rule_reads():
    measures = {
        name: {"type": "blast.inventory", "at": "cloud", "mass": mass, "cost": cost}
        for name, mass, cost in (("some", "50 kg", 1), ("most", "1 kg", 2))
    }
    facility = hazgraph.build({"nodes": YARD, "measures": measures}, plugins=hazgraph.load_plugins(Rule("a", "blast")))
    assert hazgraph.optimize(facility, "review").measures == ("most",)


def test_a_strangers_plugin_keeps_a_name_that_a_bundled_one_took_later():
    result = hazgraph.assess(hazgraph.load(LAB6, plugins=hazgraph.load_plugins(Rule("fire", "odh"))))
    assert (result.finding("fire.all").verdict, "gives way" in result.warnings[0]) == ("pass", True)


EXTRA = """
import click
from hazgraph import plugin as hz

@hz.hookimpl
def declare():
    return hz.Plugin(name="extra")

@hz.hookimpl
def formats():
    def write(each):
        return f"{len(each.document()['findings'])} {each.result.verdict}"

    yield hz.Format(name="count", ending=".n", write=write)

@hz.hookimpl
def commands():
    @click.command()
    def refuse():
        raise hz.InputError("as asked")

    return [refuse]
"""


def test_a_format_and_a_command(run, tmp_path):
    (file := tmp_path / "extra.py").write_text(EXTRA)
    expected = f"{len(hazgraph.assess(LAB6))} pass"
    run("assess", LAB6, "--plugin-file", file, "-o", tmp_path / "x.n")
    assert (
        run("--plugin-file", file, "assess", LAB6, "--format", "count").stdout
        == (tmp_path / "x.n").read_text()
        == expected
    )
    assert run("assess", LAB6, "--format", "count").exit_code == 2
    assert (done := run("--plugin-file", file, "refuse")).exit_code == 2
    assert "as asked" in done.stderr
    assert "refuse" in run("--plugin-file", file, "--help").stdout


def test_several_files_give_the_worst_status(run):
    failing = EXAMPLES / "silane-yard.toml"
    assert [run("assess", *files).exit_code for files in ((LAB6, LAB6), (failing, LAB6))] == [0, 1]
    done = run("assess", "absent.toml", failing, LAB6, "--format", "json")
    assert (done.exit_code, [each.get("verdict") for each in json.loads(done.stdout)["results"]]) == (
        2,
        [None, "fail", "pass"],
    )
    assert run("assess", failing, LAB6, "--format", "csv").stdout.startswith("file,criterion,")


def test_check_gives_json(run, tmp_path):
    (bad := tmp_path / "bad.toml").write_text('format = 1\nnodes.a.kind = "rom"')
    assert json.loads(run("check", LAB6, "--format", "json").stdout)["valid"]
    done = run("check", bad, LAB6, "--format", "json")
    first, second = json.loads(done.stdout)["results"]
    assert (done.exit_code, first["problems"][0]["path"], second["valid"]) == (2, "nodes.a.kind", True)


@pytest.mark.parametrize("words", [["explain", "clean_room"], ["summary"]])
def test_a_saved_result_is_explained_as_its_file_is(run, tmp_path, words):
    run("assess", LAB6, "-o", saved := tmp_path / "saved.json")
    assert run(words[0], saved, *words[1:]).stdout == run(words[0], LAB6, *words[1:]).stdout != ""


@pytest.mark.parametrize(
    ("first", "second", "status"), [("lab6", "lab6", 0), ("lab6", "silane-yard", 1), ("silane-yard", "lab6", 0)]
)
def test_the_gate_on_a_change(run, tmp_path, first, second, status):
    run("assess", hazgraph.example(first), "-o", saved := tmp_path / "signed.json")
    assert run("compare", saved, hazgraph.example(second), "--fail-on", "worse").exit_code == status


@pytest.mark.parametrize(
    ("words", "begun", "expected"),
    [
        (["assess", "--case"], "upg", ["upgraded"]),
        (["report", "--measure"], "wing_s", ["wing_screen"]),
        (["explain"], "cryo_h", ["cryo_hall"]),
        (["compare", "--case"], "upg", ["upgraded"]),
    ],
)
def test_the_shell_completes_names(words, begun, expected):
    from click.shell_completion import ShellComplete

    from hazgraph._cli.main import cli

    line = [words[0], str(EXAMPLES / "silicon-works.toml"), *words[1:]]
    assert [each.value for each in ShellComplete(cli, {}, "hazgraph", "").get_completions(line, begun)] == expected


def test_switching_a_model_off_does_not_pass_the_gate(run):
    words = ["compare", EXAMPLES / "chained-site.toml", "--set", "site.models.blast=off", "--fail-on", "worse"]
    assert (done := run(*words)).exit_code == 1
    assert "models differ" in done.stderr
