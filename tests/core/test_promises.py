"""What users and plugins rely on. A line may be added to `public_surface.txt`, and none may ever go."""

import inspect
import json
import re
from importlib import import_module
from itertools import combinations
from pathlib import Path

import attrs
import click
import pytest

import hazgraph
from hazgraph._cli.main import cli
from hazgraph._hooks.specs import Hooks
from hazgraph._model.paths import leaves
from hazgraph._reading.lookup import SECTIONS
from hazgraph._reading.shapes import Choice, Keyed, Listed, Record, fields_of, options_of
from helpers import EXAMPLES, FACILITIES, LAB6

HERE = Path(__file__).parent
MODULES = (
    "hazgraph",
    "hazgraph.plugin",
    "hazgraph.air",
    "hazgraph.graph",
    "hazgraph.limits",
    "hazgraph.parts",
    "hazgraph.substances",
    "hazgraph.testing",
    "hazgraph_blast",
)
BUNDLED = (
    "air",
    "blast",
    "contam",
    "domino",
    "dust",
    "embers",
    "exposure",
    "fire",
    "leaks",
    "odh",
    "risk",
    "unit_energy",
)
ORIFICE = "odh.restrictors.inlet.diameter"
OUTPUTS = [
    ["assess", EXAMPLES / "silicon-works.toml"],
    ["assess", HERE / "traps" / "energy.toml"],
    ["assess", HERE / "rare_values.toml"],
    ["summary", LAB6],
    ["air", EXAMPLES / "cryo-suite.toml"],
    ["compare", EXAMPLES / "chained-site.toml"],
    ["solve", LAB6, ORIFICE],
    ["optimize", EXAMPLES / "reactor-train.toml"],
    ["sweep", LAB6, "--vary", ORIFICE, "1 mm", "2 mm"],
    ["uncertainty", EXAMPLES / "lab6-uncertain.toml", "--samples", 16],
    ["plugins"],
    ["verify", "--plugin", "domino"],
]
# Their constructors take private types, so no program can call them.
MADE_BY_HAZGRAPH = {"Chains", "Plugins"}
_BY_NAME = {"values", "assumed", "columns", "versions", "verdicts", "ratings"}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else ...)
        for each in parameters
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "...")


def signatures(function):
    """Its own, and those with the last optional arguments left out, so that adding one takes no line away."""
    text = signature(function)
    yield text
    text = re.sub(r", \*\*\w+\)$", ")", text)
    while True:
        yield from (text, text.replace("=...", "", 1))  # an argument may become optional
        text, cut = re.subn(r"(, \*)?, \w+=\.\.\.\)$", ")", text)
        if not cut:
            return


def python_names(forms=lambda function: [signature(function)]):
    for module in map(import_module, MODULES):
        for name in module.__all__:
            item, path = getattr(module, name), f"python {module.__name__}.{name}"
            yield from (path + each for each in (forms(item) if inspect.isfunction(item) else [""]))
            for cls in item.__mro__ if inspect.isclass(item) else ():
                for key, member in vars(cls).items() if cls.__module__.startswith("hazgraph") else ():
                    if not key.startswith("_"):
                        yield from (
                            f"{path}.{key}{each}" for each in (forms(member) if inspect.isfunction(member) else [""])
                        )
    for name, hook in vars(Hooks).items():
        if not name.startswith("_"):
            arguments = list(inspect.signature(hook).parameters)
            counts = range(1, len(arguments) + 1) if forms is signatures else [len(arguments)]  # a hook may gain one
            yield from (f"hook {name}({', '.join(arguments[:count])})" for count in counts)


def constructors():
    """A line for each argument, so that adding one takes no line away."""
    for module in map(import_module, MODULES):
        for name in set(module.__all__) - MADE_BY_HAZGRAPH:
            if inspect.isclass(cls := getattr(module, name)):
                function = cls.__new__ if cls.__init__ is object.__init__ else cls.__init__
                parameters = (
                    list(inspect.signature(function).parameters.values()) if inspect.isfunction(function) else []
                )
                for place, each in enumerate(parameters[1:]):
                    stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
                    argument = f"{stars}{each.name}{'' if each.default is each.empty else '=...'}"
                    where = "by keyword" if each.kind is each.KEYWORD_ONLY else f"at {place}"
                    yield f"constructor {module.__name__}.{name}({argument}) {where}"


def flags():
    context = click.Context(cli)
    for name in cli.list_commands(context):
        for parameter in cli.get_command(context, name).params:
            yield " ".join(["command", name, *parameter.opts, *getattr(parameter.type, "choices", ())])


def keys(shape, path):
    for option in options_of(shape):
        if isinstance(option, Record):
            for key, field in fields_of(option.cls).items():
                yield f"{path}.{key}" + (" (required)" if field.default is attrs.NOTHING else "")
                yield from keys(field.shape, f"{path}.{key}")
        elif isinstance(option, Keyed | Listed):
            yield from keys(option.item if isinstance(option, Keyed) else option.items[0], f"{path}.*")
        elif isinstance(option, Choice):
            yield f"{path} = {' '.join(map(str, option.values))}"


def file_keys():
    plugins = hazgraph.load_plugins(*(import_module(f"hazgraph_{name}.hooks") for name in BUNDLED), installed=False)
    classes = {
        **SECTIONS,
        "site": hazgraph.plugin.Site,
        **{f"measure {name}": cls for name, cls in plugins.measures.items()},
    }
    for name, plugin in plugins.loaded.items():
        declared = plugin.declared
        classes |= {name: declared.settings} if declared.settings else {}
        for tables in (declared.nodes, declared.links):
            classes |= {f"{kind}.{name}": cls for kind, cls in tables.items()}
    return (line for path, cls in classes.items() for line in keys(Record(cls), f"file {path}"))


def json_keys(run):
    for arguments in OUTPUTS:
        for path, _ in leaves(json.loads(run(*arguments, "--format", "json").stdout)):
            parts = ["*" if before in _BY_NAME else key for before, key in zip((None, *path), path, strict=False)]
            yield f"json {arguments[0]} {'.'.join(part for part in parts if isinstance(part, str))}"


def crowded_site():
    """Too many loops to sum exactly, and too many buildings to list every pair."""
    origin = {"explosion": "II", "primary": {"personnel": "I", "equipment": "I"}}
    cloud = {"gas": "silane", "flammable_mass": "1 kg", "frequency": "0.01 / yr"}
    tables = {"dust": origin, "blast": cloud, "domino": {"equipment": "small"}}
    nodes = {
        f"u{at}": {"kind": "unit", "position": [f"{at % 4 * 8} m", f"{at // 4 * 8} m"], **tables} for at in range(16)
    }
    links = {
        f"{one}{other}": {"kind": "duct", "from": one, "to": other, "dust": {"propagation": 0.2}}
        for one, other in combinations(nodes, 2)
    }
    nodes |= {f"b{at}": {"kind": "building", "position": ["9 km", f"{at} m"]} for at in range(70)}
    return hazgraph.build({"nodes": nodes, "links": links})


def value_names():
    facilities = (*FACILITIES, HERE / "rare_values.toml", crowded_site())
    for finding in (each for facility in facilities for each in hazgraph.assess(facility)):
        yield from (f"value {finding.criterion} {name} [{value.unit}]" for name, value in finding.values.items())


def test_the_public_surface_is_as_pinned(run, tmp_path):
    present = sorted({*python_names(), *constructors(), *flags(), *file_keys(), *json_keys(run), *value_names()})
    (tmp_path / "public_surface.txt").write_text("\n".join(present) + "\n", "utf-8")
    pinned = (HERE / "public_surface.txt").read_text("utf-8").splitlines()
    kept = {
        *present,
        *python_names(signatures),
        *(f"{line} (required)" for line in present),
    }  # a key may become optional
    assert sorted(set(pinned) - kept) == [], "these have gone, which breaks a promise"
    assert sorted(set(present) - set(pinned)) == [], f"if these are here to stay, copy them from {tmp_path}"


@pytest.mark.parametrize("name", ["site.toml", "site.xlsx"])
def test_a_facility_of_format_1_opens_whole(name):
    saved = hazgraph.load_result(HERE / "format_1" / "result.json")
    facility = hazgraph.load(HERE / "format_1" / name)
    assert hazgraph.assess(facility).input_sha256 == saved.input_sha256


def test_a_result_of_format_1_opens_whole():
    path = HERE / "format_1" / "result.json"
    again = dict(leaves(json.loads(hazgraph.render(hazgraph.load_result(path), "json"))))
    assert dict(leaves(json.loads(path.read_text("utf-8")))).items() <= again.items()
