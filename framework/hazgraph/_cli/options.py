"""The arguments that several commands share, and their way to a facility and to the output."""

import functools
import os
import shutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple, cast

import click
import tomli
from attrs import evolve

from hazgraph._cli import progress
from hazgraph._cli.completion import names
from hazgraph._engine.assessment import Assessment, assess
from hazgraph._engine.variants import find_input, vary
from hazgraph._hooks.declarations import Format
from hazgraph._hooks.discovery import load_plugins, plugins_of, registry_of
from hazgraph._hooks.registry import Registry
from hazgraph._model.display import Units
from hazgraph._model.facility import Facility, source_of
from hazgraph._reading.facilities import load
from hazgraph._reading.shapes import Text
from hazgraph._reading.text import DASH, file_error
from hazgraph._reporting.blocks import printable
from hazgraph._reporting.files import check_ending, check_writable, kept_on_failure, to_stdout, write_text
from hazgraph._reporting.formats import bundled as bundled_formats
from hazgraph._reporting.formats import format_for
from hazgraph._reporting.forms import Forms
from hazgraph._reporting.results import saved_in
from hazgraph._reporting.terminal import plain_text

Command = Callable[..., Any]
PATH = click.Path(path_type=Path)
_OUTPUTS = "hazgraph.outputs"


def bundled(name: str, cls: Any, *options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """A decorator that adds the options, and hands them to the command as one `cls` called `name`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**arguments: Any) -> Any:
            bundle = cls(**{key: arguments.pop(key) for key in cls._fields if key in arguments})
            if isinstance(bundle, Output):
                bundle.check()
            return command(**arguments, **{name: bundle})

        decorated: Command = gathered
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def plugin_files(context: click.Context) -> list[Path]:
    """Those given before the command's name, and after it."""
    return [*context.find_root().params.get("plugin_files", ()), *context.params.get("plugin_files", ())]


class Given(NamedTuple):
    """The facility as the command line gives it."""

    file: Path = Path()
    case: str | None = None
    measures: tuple[str, ...] = ()
    assignments: tuple[str, ...] = ()
    plugin_files: tuple[Path, ...] = ()
    encoding: str | None = None

    def plugins(self) -> Registry:
        return registry_of(load_plugins(*plugin_files(click.get_current_context())))

    def load(self) -> Facility:
        progress.show()
        facility = load(self.file, plugins=self.plugins(), encoding=self.encoding)
        refuse_to_overwrite(self.file, *self.plugin_files, *source_of(facility).tables)
        return facility

    def each(self) -> "list[Given]":
        """For a command that takes several files."""
        return [self._replace(file=each) for each in cast(tuple[Path, ...], self.file)]

    def saved_or_assessed(self, only: Iterable[str] = ()) -> Assessment:
        progress.show()
        if (saved := saved_in(self.file)) is None:
            return self.assess(self.load(), only)
        if self.case or self.measures or self.assignments:
            raise file_error(self.file, "is a saved result, which no --case, --measure or --set can change")
        refuse_to_overwrite(self.file)
        warn(*saved.warnings)
        return evolve(saved, findings=tuple(each for each in saved if each.plugin in only)) if only else saved

    def inputs(self, facility: Facility) -> dict[str, Any]:
        with source_of(facility).locating():
            return dict(_assignment(facility, text) for text in self.assignments)

    def facility(self) -> Facility:
        facility = self.load()
        variant = vary(facility, case=self.case, measures=self.measures, inputs=self.inputs(facility))
        warn_of(variant)
        return variant

    def assess(self, facility: Facility, only: Iterable[str] = ()) -> Assessment:
        assessment = assess(facility, case=self.case, measures=self.measures, inputs=self.inputs(facility), only=only)
        warn(*assessment.warnings)
        return assessment


def _assignment(facility: Facility, text: str) -> tuple[str, Any]:
    path, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise click.BadParameter(f"{text!r} is not PATH=VALUE", param_hint="--set")
    return path, typed_value(facility, path, value)


def typed_value(facility: Facility, path: str, text: str) -> Any:
    """What the text would be in a TOML file, where text needs no quotes."""
    try:
        parsed = tomli.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text
    is_text = isinstance(find_input(facility, path)[1], Text)
    return text if is_text and not isinstance(parsed, str) else parsed


def warn(*warnings: str) -> None:
    for warning in warnings:
        click.echo(f"warning: {printable(warning)}", err=True)


def warn_of(facility: Facility) -> None:
    source = source_of(facility)
    warn(*source.warnings, *map(str, plugins_of(source).broken.values()))


def only_one(refusal: str) -> Callable[[click.Context, click.Parameter, tuple[str, ...]], str | None]:
    """A callback for an option that is given twice. click would keep the last, and drop the others in silence."""

    def callback(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> str | None:
        if len(given) > 1:
            raise click.BadParameter(refusal)
        return next(iter(given), None)

    return callback


plugin_file_option = click.option(
    "--plugin-file", "plugin_files", multiple=True, type=PATH, help="Also load the plugin in this Python file."
)
encoding_option = click.option("--encoding", help="The code page of files that are not UTF-8 or UTF-16.")
measure_option = click.option(
    "--measure",
    "measures",
    multiple=True,
    metavar="ID",
    help="Apply a measure. Repeatable.",
    shell_complete=names("measures"),
)
set_option = click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="PATH=VALUE",
    help="Change an input. Repeatable.",
    shell_complete=names("nodes", "nodes."),
)
units_option = click.option(
    "--units",
    type=click.Choice(["si", "us"], case_sensitive=False),
    default="si",
    help="The units to show. [default: si]",
)
_file = click.argument("file", type=PATH)
plugin_options = bundled("given", Given, plugin_file_option)
file_options = bundled("given", Given, _file, plugin_file_option, encoding_option)
_files = click.argument("file", type=PATH, nargs=-1, required=True)
_case = click.option(
    "--case",
    metavar="NAME",
    multiple=True,
    callback=only_one("give one case; `hazgraph compare` takes several"),
    help="Use a case from the file.",
    shell_complete=names("cases"),
)
_variant = (_case, measure_option, set_option, plugin_file_option, encoding_option)
facility_options, facilities_options = (bundled("given", Given, each, *_variant) for each in (_file, _files))
files_options = bundled("given", Given, _files, plugin_file_option, encoding_option)


class Output(NamedTuple):
    format: str | None = None
    output: Path | None = None
    units: Any = "si"

    def check(self) -> tuple[str, Format]:
        """The format, with its plugin."""
        files = plugin_files(click.get_current_context())
        return format_for(self.output or DASH, self.format, load_plugins(*files) if files else None)

    @property
    def width(self) -> int | None:
        """That of the terminal, if the result goes to one."""
        is_shown = (self.output or DASH) == DASH and sys.stdout.isatty()
        return shutil.get_terminal_size().columns if is_shown else None

    def write(self, forms: Forms) -> None:
        units, (plugin, format), path = Units(self.units), self.check(), self.output or DASH
        with kept_on_failure(lambda other: forms.write(other, plugin, format, units), f"result{format.ending}"):
            if self.width and format.name == "text":
                lines = plain_text(forms.text(units), self.width, coloured=not os.environ.get("NO_COLOR"))
                with to_stdout():
                    click.echo("".join(progress.before_output(lines)), nl=False)
            elif path == DASH:
                write_text(path, progress.before_output(cast(Iterable[str], forms.content(plugin, format, units))))
            else:
                forms.write(path, plugin, format, units)


class _Formats(click.Choice[str]):
    """The bundled ones, and any other name, which may be a plugin's."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return str(value).lower() if str(value).lower() in self.choices else str(value)


def emit(chunks: Iterable[str], output: Path | None, format: str = "text") -> None:
    check_ending(output or DASH, format)
    progress.hide()
    write_text(output or DASH, chunks)


def refuse_to_overwrite(*inputs: Path, output: Path | None = None) -> None:
    for each in (output, *click.get_current_context().meta.get(_OUTPUTS, ())):
        if each and each != DASH and each.exists() and any(each.samefile(one) for one in inputs if one != DASH):
            raise file_error(each, "is an input, and will not be overwritten: choose another output")


def _checked_output(context: click.Context, _: click.Parameter, output: Path | None) -> Path | None:
    """Refuse a hopeless output before the work, not after it."""
    if output and output != DASH:
        check_writable(output)
    context.meta.setdefault(_OUTPUTS, []).append(output)
    return output


def output_option(
    *names: str, help: str = "Write to this file, whole or not at all. - is standard output.", **more: Any
) -> Callable[[Command], Command]:
    path = click.Path(path_type=Path, dir_okay=False, allow_dash=True, readable=False)
    return click.option(*(names or ("--output", "-o")), type=path, callback=_checked_output, help=help, **more)


output_options = bundled(
    "output",
    Output,
    click.option(
        "--format",
        type=_Formats(list(bundled_formats())),
        help="Or a plugin's. [default: by the ending of --output, else text]",
    ),
    output_option(),
    units_option,
)
