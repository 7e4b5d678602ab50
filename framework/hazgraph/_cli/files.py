"""The commands that write facilities: examples, templates and other formats."""

import json
from pathlib import Path

import click

import hazgraph
from hazgraph._cli import progress
from hazgraph._cli.options import (
    PATH,
    Given,
    emit,
    file_options,
    output_option,
    plugin_options,
    refuse_to_overwrite,
    warn_of,
)
from hazgraph._model.facility import source_of
from hazgraph._reading.documents import parse_file
from hazgraph._reading.examples import all_examples
from hazgraph._reading.text import DASH, file_error
from hazgraph._reporting.blocks import Grid
from hazgraph._reporting.template import template_sheets
from hazgraph._reporting.terminal import plain_text
from hazgraph._reporting.workbooks import write_workbook

_force_option = click.option("--force", is_flag=True, help="Replace the file if it exists.")


def _keep_existing(path: Path | None, force: bool) -> None:
    """These commands write files that people go on to edit by hand."""
    if path and path.is_file() and not force:
        raise file_error(path, "exists already: choose another name, or give --force")


@click.command()
@click.argument("name", required=False)
@output_option()
@_force_option
@plugin_options
def example(name: str | None, output: Path | None, force: bool, given: Given) -> None:
    """List the shipped examples, or write one out."""
    _keep_existing(output, force)
    if name:
        emit([hazgraph.example(name, plugins=given.plugins()).read_text("utf-8")], output, "toml")
    else:
        rows = [
            [key, str(parse_file(path, None, []).get("name", ""))]
            for key, path in all_examples(given.plugins()).items()
        ]
        emit(plain_text([Grid(["Example", "Facility"], rows)]), output)


@click.command()
@file_options
@click.argument("destination", type=PATH)
@_force_option
def convert(given: Given, destination: Path, force: bool) -> None:
    """Write a facility in another format.

    FILE can also be in a format that a plugin imports, such as a CONTAM project.

    DESTINATION ends in .toml, .json or .xlsx, or is a folder for CSV files, or - for TOML on standard output. Every
    input is kept; comments and notes are not. With .graphml or .dot, it gets the graph.
    """
    _keep_existing(destination, force)
    facility = given.load()
    refuse_to_overwrite(given.file, *source_of(facility).tables, output=destination)
    warn_of(facility)
    if destination == DASH:
        progress.hide()
    hazgraph.save(facility, destination)


@click.command()
@click.argument("destination", type=PATH)
@click.option("--plugin", "only", multiple=True, metavar="NAME", help="Give columns for this plugin only. Repeatable.")
@_force_option
@plugin_options
def template(destination: Path, only: tuple[str, ...], force: bool, given: Given) -> None:
    """Write a blank workbook with a column for each input."""
    if destination.suffix.lower() != ".xlsx":
        raise file_error(destination, "must end in .xlsx")
    _keep_existing(destination, force)
    plugins = given.plugins()
    write_workbook(destination, *template_sheets(plugins, [plugins.named(name).name for name in only or plugins.names]))


@click.command()
@output_option()
@plugin_options
def schema(output: Path | None, given: Given) -> None:
    """Print a JSON Schema of the facility file. It gives completion in an editor."""
    emit([json.dumps(hazgraph.schema(given.plugins()), ensure_ascii=False, indent=1), "\n"], output, "json")
