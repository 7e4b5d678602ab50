"""The commands that assess a facility once."""

from functools import partial

import click
from attrs import evolve

from hazgraph._cli.options import Given, Output, emit, facility_options, file_options, output_options, warn
from hazgraph._engine.airflow import airflow
from hazgraph._engine.assessment import Assessment, Selector, all_matches
from hazgraph._engine.assessment import assess as assess_facility
from hazgraph._engine.ranking import Harm
from hazgraph._engine.validation import check_variants
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.facility import Facility
from hazgraph._model.findings import SEVERITY
from hazgraph._reporting.air import air_text
from hazgraph._reporting.forms import Forms, forms_of
from hazgraph._reporting.grids import Grid, printable
from hazgraph._reporting.results import assessment_json, findings_grid
from hazgraph._reporting.text import explanation, summary_text

fail_on_option = click.option(
    "--fail-on",
    type=click.Choice(["fail", "review", "never"]),
    default="fail",
    show_default=True,
    help="The mildest verdict that gives exit status 1.",
)
finding_argument = click.argument("words", nargs=-1, metavar="[CRITERION] [SUBJECT] [ORIGIN]")
_plugin_option = click.option(
    "--plugin",
    "only",
    multiple=True,
    metavar="NAME",
    help="Keep only this plugin's findings; all still run. Repeatable.",
)


def exit_by_verdict(assessment: Assessment, fail_on: str) -> None:
    if fail_on != "never" and SEVERITY[assessment.verdict] >= SEVERITY[fail_on]:
        click.get_current_context().exit(1)


@click.command()
@facility_options
@_plugin_option
@output_options
@fail_on_option
def assess(given: Given, only: tuple[str, ...], output: Output, fail_on: str) -> None:
    """Assess a facility and list its findings, worst first."""
    assessment = given.assess(given.load(), only)
    output.write(forms_of(assessment))
    exit_by_verdict(assessment, fail_on)


@click.command()
@facility_options
@finding_argument
@_plugin_option
@output_options
def explain(given: Given, words: tuple[str, ...], only: tuple[str, ...], output: Output) -> None:
    """Show the chain and the working behind findings. Words narrow them down.

    For example: hazgraph explain lab6.toml odh.class clean_room
    """
    facility = given.load()
    assessment = given.assess(facility, only)
    keys = set(all_matches((each.key for each in assessment), selector(words, facility)))
    chosen = tuple(each for each in assessment if each.key in keys)
    output.write(
        Forms(
            lambda units: explanation(chosen, assessment, units),
            lambda: {**assessment_json(evolve(assessment, findings=chosen)), "verdict": assessment.verdict},
            lambda units: findings_grid(chosen, units),
        )
    )


def selector(words: tuple[str, ...], facility: Facility) -> Selector:
    """A first word that names a node or a link, and no plugin, leaves the criterion open."""
    first = words[0] if words else ""
    open_criterion = (first in facility.nodes or first in facility.links) and first not in plugins_of(facility).names
    parts = [*([None] if open_criterion else []), *words]
    if len(parts) > 3:
        raise click.UsageError("give at most a criterion, a subject and an origin")
    criterion, subject, origin = [*parts, None, None, None][:3]
    return criterion, subject, origin


@click.command()
@facility_options
@output_options
def summary(given: Given, output: Output) -> None:
    """Rank the initiating events by the harm that follows."""
    assessment = given.assess(given.load())
    headings = [f"{name} [1/yr]" if name in ("frequency", "lives") else name for name in Harm._fields]
    output.write(
        Forms(
            lambda units: summary_text(assessment, units),
            lambda: {key: value for key, value in assessment_json(assessment).items() if key != "findings"},
            lambda _: Grid(headings, assessment.initiators),
        )
    )


@click.command()
@file_options
def check(given: Given) -> None:
    """Validate a file, its cases and its measures. It gives no verdict."""
    facility = check_variants(given.load())
    # Only a run shows that there is something to assess, and what a chain of events needs.
    warn(*assess_facility(facility).warnings)
    counts = ", ".join(f"{name} {len(getattr(facility, name))}" for name in ("nodes", "links", "measures", "cases"))
    emit([printable(f"{given.file} is valid: {counts}."), "\n"], None)


@click.command()
@facility_options
@click.option(
    "--doors", type=click.Choice(["open", "shut"]), default="open", show_default=True, help="Those with no state."
)
@click.option("--stop", "stopped", multiple=True, metavar="FAN", help="Stop this fan. Repeatable.")
@output_options
def air(given: Given, doors: str, stopped: tuple[str, ...], output: Output) -> None:
    """Solve the air, and show each link's flow and each room's pressure."""
    facility = given.load()
    result = airflow(
        facility,
        case=given.case,
        measures=given.measures,
        inputs=given.inputs(facility),
        doors_open=doors == "open",
        stopped=stopped,
    )
    warn(*result.warnings)
    output.write(forms_of(result)._replace(text=partial(air_text, result)))
