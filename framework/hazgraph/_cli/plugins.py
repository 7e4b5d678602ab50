"""The commands about plugins: list them, verify them, and start a new one."""

from collections.abc import Iterator, Sequence
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

import click

import hazgraph
from hazgraph._cli import progress
from hazgraph._cli.main import BROKEN
from hazgraph._cli.options import PATH, Given, Output, emit, output_options, plugin_options, warn
from hazgraph._engine.verification import Verified
from hazgraph._hooks.contract import name_fault
from hazgraph._hooks.discovery import registry_of
from hazgraph._hooks.registry import Loaded
from hazgraph._model.display import show_number
from hazgraph._model.errors import InputError
from hazgraph._reporting.blocks import Block, Grid
from hazgraph._reporting.files import write_folder
from hazgraph._reporting.forms import Forms


def _described(plugin: Loaded) -> dict[str, Any]:
    declared = plugin.declared
    return {
        "name": plugin.name,
        "version": plugin.version,
        "title": declared.title,
        "origin": plugin.origin,
        "measures": list(plugin.measures),
        "follows": [cls.__name__ for cls in declared.follows],
        "raises": [cls.__name__ for cls in declared.raises],
    }


@click.command()
@plugin_options
@output_options
def plugins(given: Given, output: Output) -> None:
    """List the plugins, and any that failed to load."""
    found = given.plugins()
    warn(*map(str, found.broken.values()))
    described = [_described(plugin) for plugin in found.loaded.values()]
    broken = [{"name": name, "error": str(error)} for name, error in found.broken.items()]
    rows = [[each["name"], each["version"], each["title"], " ".join(each["measures"])] for each in described]
    rows += [[each["name"], "", f"NOT LOADED: {each['error']}", ""] for each in broken]
    grid = Grid(["Plugin", "Version", "Method", "Measures"], rows)
    output.write(Forms(lambda _: [grid], lambda: {"plugins": iter(described), "broken": broken}, lambda _: grid))


@click.command()
@click.option("--plugin", "only", multiple=True, metavar="NAME", help="Verify only this plugin. Repeatable.")
@plugin_options
@output_options
def verify(only: tuple[str, ...], given: Given, output: Output) -> None:
    """Qualify an installation. It reruns the plugins' verification tables. Exit status 1 if a value is off."""
    found = given.plugins()
    broken = [] if only else list(map(str, found.broken.values()))
    progress.show()
    rows = hazgraph.verify(only or found.names, plugins=found)
    unverified = sorted(set(only or found.names) - {row.plugin for row in rows})
    warn(*broken, *(f"plugin {name!r} has no verification table" for name in unverified))
    holds = all(row.holds for row in rows)
    document = {"holds": holds and not broken, "versions": found.versions, "broken": broken, "unverified": unverified}
    output.write(
        Forms(
            lambda _: _verification_text(rows),
            lambda: {**document, "checks": (row._asdict() for row in rows)},
            lambda _: Grid(Verified._fields, rows),
        )
    )
    click.get_current_context().exit(BROKEN if broken else 0 if holds else 1)


def _verification_text(rows: Sequence[Verified]) -> Iterator[Block]:
    groups: dict[str, list[list[str]]] = {}
    for row in rows:
        basis = "printed in" if row.printed else "computed independently:"
        values = [each if isinstance(each, str) else f"{each:.6g}" for each in (row.expected, row.computed)]
        gaps = (
            ["", ""] if row.difference is None else [f"{row.difference:+z.2%}", f"{show_number(row.tolerance * 100)}%"]
        )
        cells = [row.name, *values, row.unit, *gaps, "ok" if row.holds else "OFF"]
        groups.setdefault(f"{row.plugin}, {basis} {row.origin}", []).append(cells)
    for heading, cells_of_group in groups.items():
        yield from (
            heading,
            Grid(["Check", "Source", "Ours", "Unit", "Difference", "Allowed", "Result"], cells_of_group),
            "",
        )
    printed, off = sum(row.printed for row in rows), sum(not row.holds for row in rows)
    yield f"Checks: {len(rows)} ({printed} printed in a source, {len(rows) - printed} computed). Off: {off}."


# Each file of a new package, and its template.
_SCAFFOLD = {
    "pyproject.toml": "pyproject",
    "README.md": "readme",
    "hazgraph_$name/__init__.py": "plugin",
    "hazgraph_$name/$name.toml": "facility",
    "tests/test_$name.py": "tests",
}


@click.command("new-plugin")
@click.argument("name")
@click.option(
    "--directory",
    type=PATH,
    help="A new or empty folder for the package, or any other to make it in. [default: ./hazgraph-NAME]",
)
def new_plugin(name: str, directory: Path | None) -> None:
    """Write an installable plugin, hazgraph-NAME. It has a small model, an example and tests."""
    name = name.replace("-", "_").removeprefix("hazgraph_")
    installed = registry_of(None)
    if fault := name_fault(name) or (name in (*installed.names, *installed.broken) and "is installed already"):
        raise InputError(f"the plugin {name!r} {fault}")
    words = {"name": name, "package": f"hazgraph-{name.replace('_', '-').rstrip('-')}", "version": hazgraph.__version__}
    if directory is None or (directory.is_dir() and any(directory.iterdir())):
        directory = (directory or Path()) / words["package"]
    templates = resources.files("hazgraph._cli") / "scaffold"
    texts = {path: (templates / f"{source}.txt").read_text("utf-8") for path, source in _SCAFFOLD.items()}
    write_folder(
        directory, {Template(path).substitute(words): Template(text).substitute(words) for path, text in texts.items()}
    )
    emit([f"Wrote {directory}. Its README.md says how to install it, test it and make it your own.\n"], None)
