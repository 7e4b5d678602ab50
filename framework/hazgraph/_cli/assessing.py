"""The commands that assess a facility once."""

from collections.abc import Mapping, Sequence
from functools import partial

import click
from attrs import evolve

from hazgraph._cli.completion import names
from hazgraph._cli.main import complain
from hazgraph._cli.options import (
    Given,
    Output,
    facilities_options,
    facility_options,
    files_options,
    output_options,
    refuse_to_overwrite,
    warn,
)
from hazgraph._cli.several import together
from hazgraph._engine.airflow import airflow
from hazgraph._engine.assessment import Assessment, Selector, all_matches
from hazgraph._engine.assessment import assess as assess_facility
from hazgraph._engine.ranking import Harm
from hazgraph._engine.validation import check_variants
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.errors import HazgraphError, InputError, Problem
from hazgraph._model.facility import Facility
from hazgraph._model.findings import SEVERITY, SITE
from hazgraph._model.paths import format_path
from hazgraph._reporting.air import air_text
from hazgraph._reporting.blocks import Grid
from hazgraph._reporting.forms import Forms, forms_of
from hazgraph._reporting.results import assessment_json, findings_grid
from hazgraph._reporting.text import explanation, summary_text

fail_on_option = click.option(
    "--fail-on",
    type=click.Choice(["fail", "review", "never"]),
    default="fail",
    show_default=True,
    help="The mildest verdict that gives exit status 1.",
)
finding_argument = click.argument(
    "words", nargs=-1, metavar="[CRITERION] [SUBJECT] [ORIGIN]", shell_complete=names("nodes")
)
_plugin_option = click.option(
    "--plugin",
    "only",
    multiple=True,
    metavar="NAME",
    help="Keep only this plugin's findings; all still run. Repeatable.",
)


def exit_by_verdict(assessment: Assessment, fail_on: str) -> None:
    if _is_failing(assessment, fail_on):
        click.get_current_context().exit(1)


def _is_failing(assessment: Assessment, fail_on: str) -> bool:
    return fail_on != "never" and SEVERITY[assessment.verdict] >= SEVERITY[fail_on]


@click.command()
@facilities_options
@_plugin_option
@click.option("--all", "everything", is_flag=True, help="List what passes too, however long the text is.")
@output_options
@fail_on_option
def assess(given: Given, only: tuple[str, ...], everything: bool, output: Output, fail_on: str) -> None:
    """Assess facilities and list their findings, worst first. The exit status is the worst of all files'."""
    shown = partial(forms_of, everything=everything, width=output.width)
    if len(files := given.each()) == 1:
        output.write(shown(assessment := files[0].assess(files[0].load(), only)))
        exit_by_verdict(assessment, fail_on)
        return
    refuse_to_overwrite(*(each.file for each in files if each.file.exists()))
    forms, status = {}, 0
    for each in files:
        try:
            assessment = each.assess(each.load(), only)
            forms[str(each.file)] = shown(assessment)
            status = max(status, _is_failing(assessment, fail_on))
        except HazgraphError as error:
            status = max(status, complain(error))
            forms[str(each.file)] = _checked(each, error)
    output.write(together(forms))
    click.get_current_context().exit(status)


@click.command()
@facility_options
@finding_argument
@_plugin_option
@output_options
def explain(given: Given, words: tuple[str, ...], only: tuple[str, ...], output: Output) -> None:
    """Show the chain and the working behind findings. FILE can be a saved result. Words narrow them down.

    For example: hazgraph explain lab6.toml odh.class clean_room
    """
    assessment = given.saved_or_assessed(only)
    subjects = {each.subject for each in assessment} | {step.at for each in assessment for step in each.chain}
    keys = set(all_matches((each.key for each in assessment), _selector(words, subjects - set(assessment.versions))))
    chosen = tuple(each for each in assessment if each.key in keys)
    output.write(
        Forms(
            lambda units: explanation(chosen, assessment, units),
            lambda: {**assessment_json(evolve(assessment, findings=chosen)), "verdict": assessment.verdict},
            lambda units: findings_grid(chosen, units),
            evolve(assessment, findings=chosen),
        )
    )


def selector(words: tuple[str, ...], facility: Facility) -> Selector:
    """A first word that names a node or a link, and no plugin, leaves the criterion open."""
    return _selector(words, {*facility.nodes, *facility.links, SITE} - set(plugins_of(facility).names))


def _selector(words: tuple[str, ...], subjects: set[str]) -> Selector:
    parts = [*([None] if words and words[0] in subjects else []), *words]
    if len(parts) > 3:
        raise click.UsageError("give at most a criterion, a subject and an origin")
    criterion, subject, origin = [*parts, None, None, None][:3]
    return criterion, subject, origin


@click.command()
@facility_options
@output_options
def summary(given: Given, output: Output) -> None:
    """Rank the initiating events by the harm that follows. FILE can be a saved result."""
    assessment = given.saved_or_assessed()
    headings = [f"{name} [1/yr]" if name in ("frequency", "lives") else name for name in Harm._fields]
    output.write(
        Forms(
            lambda units: summary_text(assessment, units),
            lambda: {key: value for key, value in assessment_json(assessment).items() if key != "findings"},
            lambda _: Grid(headings, assessment.initiators),
        )
    )


@click.command()
@files_options
@output_options
def check(given: Given, output: Output) -> None:
    """Validate files, their cases and their measures. It gives no verdict."""
    forms, status = {}, 0
    for each in given.each():
        try:
            facility = check_variants(each.load())
            # Only a run shows that there is something to assess, and what a chain of events needs.
            warn(*(warnings := assess_facility(facility).warnings))
            counts = {name: len(getattr(facility, name)) for name in ("nodes", "links", "measures", "cases")}
            forms[str(each.file)] = _checked(each, None, warnings, counts)
        except HazgraphError as error:
            status = max(status, complain(error))
            forms[str(each.file)] = _checked(each, error)
    joined = together(forms) if len(given.each()) > 1 else next(iter(forms.values()))
    valid = [each for each in forms.values() if each.json()["valid"]]  # the others are on standard error
    output.write(joined._replace(text=lambda units: [line for each in valid for line in each.text(units)]))
    click.get_current_context().exit(status)


def _checked(
    given: Given, error: HazgraphError | None, warnings: Sequence[str] = (), counts: Mapping[str, int] | None = None
) -> Forms:
    found = error.problems if isinstance(error, InputError) else [Problem((), str(error))] if error else []
    rows = [[each.file or str(given.file), format_path(each.path), each.cause] for each in found]
    grid, sizes = Grid(["file", "path", "cause"], rows), ", ".join(f"{name} {n}" for name, n in (counts or {}).items())
    problems = [dict(zip(grid.headings, row, strict=True)) for row in rows]
    document = {
        "file": str(given.file),
        "valid": not error,
        "problems": problems,
        "warnings": warnings,
        "counts": counts,
    }
    line = f"{given.file} was not assessed: {found[0].cause}" if error else f"{given.file} is valid: {sizes}."
    return Forms(lambda _: [line], lambda: document, lambda _: grid)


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
