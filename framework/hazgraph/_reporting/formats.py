"""The formats of a result. The bundled ones come by the hook that any plugin's do."""

import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from hazgraph._hooks.declarations import Format, Plugin, Printout
from hazgraph._hooks.discovery import load_plugins, registry_of
from hazgraph._hooks.registry import Plugins
from hazgraph._hooks.specs import hookimpl
from hazgraph._model.errors import InputError, PluginError, unknown
from hazgraph._reading.text import DASH
from hazgraph._reporting.blocks import Grid, csv_text
from hazgraph._reporting.files import FilePath, check_ending
from hazgraph._reporting.results import json_text

BUNDLED = "formats"
_PLAIN_ENDINGS = ("", ".txt")


@hookimpl
def declare() -> Plugin:
    return Plugin(name=BUNDLED)


@hookimpl
def formats() -> Iterator[Format]:
    yield Format(name="text", ending=".txt", write=lambda each: each.lines())
    yield Format(name="json", ending=".json", write=lambda each: json_text(each.document(streamed=True)))
    yield Format(name="csv", ending=".csv", write=lambda each: csv_text(Grid(*each.table())))
    yield Format(name="xlsx", ending=".xlsx", write=_workbook, binary=True)


def _workbook(printout: Printout) -> bytes:
    from hazgraph._reporting.workbooks import workbook_bytes

    return workbook_bytes({"results": Grid(*printout.table())})


def _offered(plugins: Plugins | None) -> Iterator[tuple[str, Format]]:
    found = registry_of(plugins).call("formats", Format, lambda _: {})
    return ((plugin.name, each) for plugin, some in found for each in some)


@cache
def bundled() -> dict[str, tuple[str, Format]]:
    offered = _offered(load_plugins(sys.modules[__name__], installed=False))
    return {each.name: (plugin, each) for plugin, each in offered}


def format_for(path: FilePath, name: str | None, plugins: Plugins | None = None) -> tuple[str, Format]:
    """The one that is named, or else that of the ending, with its plugin. Raises InputError if they do not fit."""
    known, ending = dict(bundled()), Path(path).suffix.lower()
    if (name or ending[1:]) not in known and (name or ending not in _PLAIN_ENDINGS):
        for plugin, each in _offered(plugins):
            if known.setdefault(each.name, (plugin, each))[1] is not each:
                raise PluginError(plugin, f"offers the format {each.name!r}, which exists already")
    name = name or next((key for key, (_, each) in known.items() if each.ending == ending), "text")
    if name not in known:
        raise InputError(unknown("format", name, known))
    format = known[name][1]
    if format.binary and Path(path) == DASH:
        raise InputError(f"the format {name} needs --output, with a file")
    if ending != format.ending:
        advice = f"end its name in {format.ending}, or choose another --format; `hazgraph report` writes a page"
        check_ending(path, name, advice)
    return known[name]
