"""The command group, and the exit statuses."""

import gc
import io
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from hazgraph._hooks.discovery import load_plugins, registry_of
from hazgraph._model.errors import HazgraphError, InputError, PluginError, describe_error, unknown
from hazgraph._model.version import __version__
from hazgraph._reporting.blocks import printable

BAD_INPUT, BROKEN, INTERRUPTED, TERMINATED = 2, 3, 130, 143

# A command's module is imported only when it runs, which keeps the start short.
_COMMANDS = {
    **dict.fromkeys(("assess", "explain", "summary", "check", "air"), "assessing"),
    **dict.fromkeys(("compare", "solve", "optimize", "sweep", "uncertainty"), "studies"),
    "report": "reporting",
    **dict.fromkeys(("example", "template", "convert", "schema"), "files"),
    **dict.fromkeys(("plugins", "verify", "new-plugin"), "plugins"),
}


class _Terminated(BaseException):
    pass


def _terminate(*_: object) -> None:
    raise _Terminated


def _of_plugins(context: click.Context) -> dict[str, click.Command]:
    """A bundled command keeps its name."""
    found: dict[str, click.Command] = {}
    files = () if context.resilient_parsing else context.params.get("plugin_files") or ()
    for plugin, commands in registry_of(load_plugins(*files)).call("commands", click.Command, lambda _: {}):
        for each in commands:
            if each.name not in _COMMANDS and found.setdefault(each.name, each) is not each:
                raise PluginError(plugin.name, f"offers the command {each.name!r}, which exists already")
    return found


def complain(error: Exception) -> int:
    """Print an error, and give its exit status."""
    if isinstance(error, InputError):
        status, lines = BAD_INPUT, list(map(str, error.problems))
    else:
        if os.environ.get("HAZGRAPH_TRACEBACK"):
            import traceback

            traceback.print_exception(error)
        cause = str(error) if isinstance(error, HazgraphError) else f"hazgraph broke: {describe_error(error)}"
        status, lines = BROKEN, [f"{cause}. There is no result. Set HAZGRAPH_TRACEBACK=1 to see the traceback."]
    for line in lines:
        click.echo(f"error: {printable(line)}", err=True)
    return status


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        with suppress(HazgraphError):  # help must not depend on a plugin
            return [*_COMMANDS, *_of_plugins(ctx)]
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        name = "optimize" if cmd_name == "optimise" else cmd_name
        if name not in _COMMANDS:
            return _of_plugins(ctx).get(name)
        command: click.Command = getattr(import_module(f"hazgraph._cli.{_COMMANDS[name]}"), name.replace("-", "_"))
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if not ctx.resilient_parsing and not args[0].startswith("-") and not self.get_command(ctx, args[0]):
            ctx.fail(unknown("command", args[0], self.list_commands(ctx)))
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except (KeyboardInterrupt, _Terminated) as signalled:
            is_ended = isinstance(signalled, _Terminated)
            click.echo(f"error: {'terminated' if is_ended else 'interrupted'}", err=True)
            status = TERMINATED if is_ended else INTERRUPTED
        except Exception as error:
            status = complain(error)
        raise click.exceptions.Exit(status)


@click.group(
    "hazgraph", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, message="hazgraph %(version)s")
@click.option(
    "--plugin-file",
    "plugin_files",
    multiple=True,
    is_eager=True,
    type=click.Path(path_type=Path),
    help="Also load the plugin in this Python file, with its commands.",
)
def cli(**_: object) -> None:
    """Assess the hazards of a whole facility, described once as a graph.

    Exit status: 0 with no failing finding, 1 with one, 2 for bad input or usage, 3 when a plugin or the program breaks.
    """


def main() -> None:
    # A large site makes millions of objects that live to the end, and the collector would scan them again and again.
    gc.set_threshold(1_000_000, 50, 100)
    signal.signal(signal.SIGTERM, _terminate)  # so that workers stop, and no part of a file is left
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a console that lacks a character
    try:
        cli()
    finally:
        gc.freeze()  # spares the interpreter a last scan as it exits
