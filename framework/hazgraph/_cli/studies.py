"""The commands that assess a facility many times."""

from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, Literal

import click

import hazgraph
from hazgraph._cli.assessing import finding_argument, selector
from hazgraph._cli.completion import names
from hazgraph._cli.main import BROKEN
from hazgraph._cli.options import (
    PATH,
    Given,
    Output,
    encoding_option,
    facility_options,
    measure_option,
    only_one,
    output_option,
    output_options,
    plugin_file_option,
    refuse_to_overwrite,
    set_option,
    typed_value,
    warn,
)
from hazgraph._cli.running import Running, running_options, seed_option, time_limit_option
from hazgraph._model.display import Units
from hazgraph._model.facility import source_of
from hazgraph._model.findings import label
from hazgraph._reading.assemble import BASE_CASE
from hazgraph._reading.quantities import caveat
from hazgraph._reporting.files import kept_on_failure
from hazgraph._reporting.forms import forms_of
from hazgraph._reporting.results import saved_in
from hazgraph._reporting.studies import sweep as sweep_forms
from hazgraph._reporting.studies import sweep_plot
from hazgraph._studies.comparing import cases_as_typed
from hazgraph._studies.optimizing import TARGETS


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH)
@click.option(
    "--case",
    "cases",
    multiple=True,
    metavar="NAME",
    help='A case to show, or "base". Repeatable.',
    shell_complete=names("cases"),
)
@measure_option
@set_option
@plugin_file_option
@encoding_option
@output_options
@click.option(
    "--fail-on",
    type=click.Choice(["worse", "never"]),
    default="never",
    show_default=True,
    help="With worse, exit with 1 if any verdict is worse than in the first column.",
)
def compare(files: tuple[Path, ...], cases: tuple[str, ...], output: Output, fail_on: str, **options: Any) -> None:
    """Put cases, files or saved JSON results side by side.

    One file is compared with all its cases, or with those named. --measure and --set add a column with that change.
    """
    variants: dict[str, Any] = {}
    for index, file in enumerate(files, 1):
        name = "" if len(files) == 1 else f"{file}{f' ({index})' if files.count(file) > 1 else ''}"
        if (saved := saved_in(file)) is not None:
            refuse_to_overwrite(file)
            variants[name] = saved
        else:
            variants |= _variants(Given(file, **options), cases, name)
    result = hazgraph.compare(variants)
    warn(*dict.fromkeys(warning for each in result.assessments.values() for warning in each.warnings))
    output.write(forms_of(result))
    if fail_on == "worse" and (worse := result.worse):
        warn(f"{len(worse)} verdicts are worse than in the first column. The first: {label(worse[0].key)}")
        click.get_current_context().exit(1)
    first, *others = result.assessments.values()
    if fail_on == "worse" and any(each.models != first.models for each in others):
        warn("The models differ from those of the first column (`site.models`), so no verdict is known to be as good.")
        click.get_current_context().exit(1)


def _warn_of_units(*quantities: str) -> None:
    warn(*filter(None, map(caveat, quantities)))


def _variants(given: Given, cases: tuple[str, ...], name: str) -> dict[str, hazgraph.Facility]:
    facility = given.load()
    changed = given.measures or given.assignments
    if not cases:
        cases = (BASE_CASE,) if name or changed else (BASE_CASE, *cases_as_typed(facility))
    elif len(cases) == 1 and not (name or changed):
        cases = (BASE_CASE, *cases)
    variants = {}
    for case in cases:
        heading = name if name and case == BASE_CASE else f"{name} {case}".strip()
        variants[heading] = hazgraph.vary(facility, case=case)
        if changed:
            inputs = given.inputs(facility)
            variants[f"{heading} changed"] = hazgraph.vary(facility, case=case, measures=given.measures, inputs=inputs)
    return variants


@click.command()
@facility_options
@click.argument("input", shell_complete=names("nodes", "nodes."))
@finding_argument
@click.option("--target", default="pass", show_default=True, help='"pass", "review", or a quantity such as "4 scfm".')
@click.option(
    "--value",
    metavar="NAME",
    multiple=True,
    callback=only_one("give one value; `hazgraph sweep` takes several"),
    help="The value of the finding to follow.",
)
@click.option("--at-least", is_flag=True, help="The value must not fall below the target, rather than exceed it.")
@click.option("--rating", help="Find where the finding takes this rating.")
@click.option("--between", nargs=2, metavar="LOW HIGH", help="[default: 1/1000 to 1000 times the stated value]")
@running_options
@output_options
def solve(given: Given, input: str, words: tuple[str, ...], running: Running, output: Output, **goal: Any) -> None:
    """Find the value of an input that meets a limit or a target. Exit status 1 if there is none.

    For example: hazgraph solve lab6.toml odh.restrictors.inlet.diameter odh.class
    """
    facility = given.facility()
    _warn_of_units(goal["target"], *(goal["between"] or ()))
    with running.workers() as workers:
        result = hazgraph.solve(facility, input, *selector(words, facility), workers=workers, **goal)
    warn(*result.warnings)
    output.write(forms_of(result))
    click.get_current_context().exit(0 if result.crossings else 1)


@click.command()
@facility_options
@click.option(
    "--target", type=click.Choice(TARGETS), default="pass", show_default=True, help="The worst verdict to leave."
)
@click.option("--budget", type=click.FloatRange(min=0), help="Find the least loss of life within this cost instead.")
@time_limit_option
@running_options
@output_options
def optimize(
    given: Given,
    target: Literal["pass", "review"],
    budget: float | None,
    time_limit: float,
    running: Running,
    output: Output,
) -> None:
    """Find the cheapest set of measures that meets a target. Exit status 1 if none does."""
    with running.workers() as workers:
        result = hazgraph.optimize(given.facility(), target, time_limit=time_limit, workers=workers, budget=budget)
    warn(*result.warnings)
    output.write(forms_of(result))
    click.get_current_context().exit(1 if result.measures is None else 0)


@click.command()
@facility_options
@finding_argument
@click.option("--vary", "ranges", nargs=3, multiple=True, required=True, metavar="PATH LOW HIGH", help="Once or twice.")
@click.option("--steps", type=click.IntRange(min=2), default=11, show_default=True, help="The values of each input.")
@click.option("--log", is_flag=True, help="Space the values logarithmically.")
@click.option(
    "--family",
    "members",
    nargs=2,
    multiple=True,
    metavar="PATH A,B,...",
    help="A curve for each listed value of a second input. Repeat it for inputs that go in step.",
)
@click.option("--curves", is_flag=True, help="Draw two ranges as a family of curves, and not as a map.")
@click.option("--value", "values", multiple=True, metavar="NAME", help="A value of the findings to follow. Repeatable.")
@output_option("--plot", help="Also draw it, as .png, .svg or .pdf.")
@running_options
@output_options
def sweep(
    given: Given,
    words: tuple[str, ...],
    ranges: tuple[tuple[str, str, str], ...],
    members: tuple[tuple[str, str], ...],
    curves: bool,
    values: tuple[str, ...],
    plot: Path | None,
    running: Running,
    output: Output,
    **spacing: Any,
) -> None:
    """Assess over a range of one or two inputs."""
    ends = {path: (low, high) for path, low, high in ranges}
    if len(ends) < len(ranges) or len(dict(members)) < len(members):
        raise click.BadParameter("the same input is named twice", param_hint="--vary")
    if plot:
        sweep_plot.check_picture_name(plot)
    _warn_of_units(*chain(*ends.values(), *(text.split(",") for _, text in members)))
    facility = given.facility()
    with source_of(facility).locating():
        family = {
            path: [typed_value(facility, path, each.strip()) for each in text.split(",")] for path, text in members
        }
    with running.workers() as workers:
        result = hazgraph.sweep(facility, ends, *selector(words, facility), family=family, workers=workers, **spacing)
    if errors := [point.error for point in result.points if point.error]:
        warn(f"{len(errors)} points are not valid. The first: {errors[0]}")
    try:
        output.write(forms_of(result)._replace(text=partial(sweep_forms.text, result, values=values)))
    finally:
        if plot:
            draw = partial(sweep_plot.plot, result, units=Units(output.units), values=values, curves=curves)
            with kept_on_failure(draw, plot.name):
                draw(plot)


@click.command()
@facility_options
@click.option("--samples", "-n", type=click.IntRange(min=2), default=1024, show_default=True, help="Best a power of 2.")
@seed_option
@running_options
@output_options
def uncertainty(given: Given, samples: int, seed: int, running: Running, output: Output) -> None:
    """Put a probability on each verdict. It samples the file's distributions."""
    with running.workers() as workers:
        result = hazgraph.uncertainty(given.facility(), samples=samples, seed=seed, workers=workers)
    if result.failed:
        warn(f"{result.failed} of {samples} samples failed. The first reason: {result.failures[0]}")
    output.write(forms_of(result))
    click.get_current_context().exit(BROKEN if result.broken else 0)
