"""The `report` command."""

from pathlib import Path
from typing import Any, Literal

import click

import hazgraph
from hazgraph._cli import progress
from hazgraph._cli.assessing import exit_by_verdict, fail_on_option
from hazgraph._cli.main import BROKEN
from hazgraph._cli.options import Given, facility_options, output_option, units_option, warn
from hazgraph._cli.running import Running, running_options, seed_option, time_limit_option
from hazgraph._reading.text import DASH
from hazgraph._reporting.blocks import printable
from hazgraph._reporting.report import MOST_WORKED, check_page_name
from hazgraph._reporting.text import tally
from hazgraph._studies.optimizing import TARGETS


@click.command()
@facility_options
@output_option(help="The page to write.", default="report.html", show_default=True)
@units_option
@click.option(
    "--optimize", "target", type=click.Choice(TARGETS), help="Search fully for the cheapest measures for this target."
)
@time_limit_option
@click.option(
    "--uncertainty", "samples", type=click.IntRange(min=2), metavar="SAMPLES", help="Add an uncertainty study."
)
@seed_option
@click.option(
    "--most-worked",
    type=click.IntRange(min=0),
    default=MOST_WORKED,
    show_default=True,
    help="Findings shown with their working.",
)
@click.option(
    "--appendix/--no-appendix", default=True, help="Add every finding, its working and the inputs. [default: yes]"
)
@running_options
@fail_on_option
def report(
    given: Given,
    output: Path,
    target: Literal["pass", "review"] | None,
    time_limit: float,
    samples: int | None,
    seed: int,
    running: Running,
    fail_on: str,
    **page: Any,
) -> None:
    """Write a report to sign. It is one HTML page that works offline and prints."""
    check_page_name(output)
    facility = given.load()
    choice: dict[str, Any] = {"case": given.case, "measures": given.measures, "inputs": given.inputs(facility)}
    variant = hazgraph.vary(facility, **choice)
    with running.workers() as workers:
        optimum = hazgraph.optimize(variant, target, time_limit=time_limit, workers=workers) if target else None
    with running.workers() as workers:
        study = hazgraph.uncertainty(variant, samples=samples, seed=seed, workers=workers) if samples else None
    if output == DASH:
        progress.hide()
    assessment = hazgraph.report(facility, output, optimum=optimum, uncertainty=study, **choice, **page)
    warn(*assessment.warnings)
    click.echo(printable(f"Wrote {output}. Verdict: {assessment.verdict} ({tally(assessment)})."), err=True)
    if study and study.broken:
        warn(f"a plugin broke in {study.broken} samples: {study.failures[0]}")
        click.get_current_context().exit(BROKEN)
    exit_by_verdict(assessment, fail_on)
