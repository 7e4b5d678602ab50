"""The names in a facility file, for the shell to complete."""

from collections.abc import Callable
from pathlib import Path

import click

from hazgraph._hooks.discovery import load_plugins
from hazgraph._model.errors import HazgraphError
from hazgraph._reading.facilities import load


def names(section: str, prefix: str = "") -> Callable[[click.Context, click.Parameter, str], list[str]]:
    def complete(context: click.Context, _: click.Parameter, begun: str) -> list[str]:
        typed = context.params.get("file") or context.params.get("files") or context.args
        files = (Path(each) for each in (typed if isinstance(typed, tuple | list) else [typed]))
        if not (file := next(filter(Path.exists, files), None)):
            return []
        try:
            plugins = load_plugins()  # a plugin file is code, which no key of the keyboard should run
            found = getattr(load(file, plugins=plugins, encoding=context.params.get("encoding")), section)
        except HazgraphError:
            return []
        return [prefix + each for each in found if (prefix + each).startswith(begun)]

    return complete
