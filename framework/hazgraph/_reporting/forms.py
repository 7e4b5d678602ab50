"""Any result in any format."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from hazgraph._engine.assessment import Assessment
from hazgraph._hooks.declarations import Format, Printout
from hazgraph._hooks.registry import Plugins
from hazgraph._model.display import Units, UnitSystem
from hazgraph._model.errors import InputError, blamed_on
from hazgraph._model.findings import Finding
from hazgraph._model.showing import Tabular
from hazgraph._reading.text import DASH
from hazgraph._reporting.blocks import Block, Grid
from hazgraph._reporting.files import FilePath, replacing, write_text
from hazgraph._reporting.formats import BUNDLED, format_for
from hazgraph._reporting.overview import WIDTH, brief_text, is_small, whole_text
from hazgraph._reporting.results import assessment_grid, assessment_json, finding_json, findings_grid
from hazgraph._reporting.terminal import plain_text
from hazgraph._reporting.text import explanation

if TYPE_CHECKING:
    from hazgraph._studies.comparing import Comparison
    from hazgraph._studies.optimizing import Optimum
    from hazgraph._studies.solving import Solution
    from hazgraph._studies.sweeping import Sweep
    from hazgraph._studies.uncertainty import Uncertainty

    Result = Assessment | Finding | Comparison | Optimum | Solution | Sweep | Uncertainty


class Forms(NamedTuple):
    """One result as text, as a document and as a table, each made only when asked for."""

    text: Callable[[Units], Iterable[Block]]
    json: Callable[[], Mapping[str, Any]]
    grid: Callable[[Units], Grid]
    result: object = None
    width: int | None = None  # at which its text wraps, even in a file

    def content(self, plugin: str, format: Format, units: Units) -> Iterable[str] | bytes:
        printout = _Printout(self, units)
        with nullcontext() if plugin == BUNDLED else blamed_on(plugin, f"the format {format.name}"):
            made = format.write(printout)
            return made if plugin == BUNDLED or isinstance(made, bytes) else ["".join(made)]

    def write(self, path: FilePath, plugin: str, format: Format, units: Units) -> None:
        if isinstance(content := self.content(plugin, format, units), bytes):
            with replacing(path) as scratch:
                scratch.write_bytes(content)
        else:
            write_text(path, content)


class _Printout(Printout):
    def __init__(self, forms: Forms, units: Units) -> None:
        self._forms, self.result, self.units = forms, forms.result, units

    def lines(self) -> Iterable[str]:
        return plain_text(self._forms.text(self.units), self._forms.width)

    def document(self, *, streamed: bool = False) -> Mapping[str, Any]:
        return self._forms.json() if streamed else listed(self._forms.json())

    def table(self) -> Grid:
        return self._forms.grid(self.units)


def listed(document: Mapping[str, Any]) -> dict[str, Any]:
    return {key: list(each) if isinstance(each, Iterator) else each for key, each in document.items()}


def forms_of(result: Result, *, everything: bool = False, width: int | None = None) -> Forms:
    """`width` is that of a terminal."""
    if isinstance(result, Assessment):
        if everything or is_small(result):
            text: Callable[[Units], Iterable[Block]] = partial(whole_text, result, width)
        else:
            text = partial(brief_text, result, width := width or WIDTH)
        return Forms(text, partial(assessment_json, result), partial(assessment_grid, result), result, width)
    if isinstance(result, Finding):
        alone = Assessment(name="", findings=(result,))
        return Forms(
            lambda units: islice(explanation([result], alone, units), 2, None),
            partial(finding_json, result),
            partial(findings_grid, [result]),
            result,
        )
    if not isinstance(result, Tabular):
        raise InputError(f"a {type(result).__name__} is no result: give an assessment, a finding or a study")
    # Each study's forms are in the module that is named after its result.
    module = import_module(f"hazgraph._reporting.studies.{type(result).__name__.lower()}")
    return Forms(partial(module.text, result), partial(module.json, result), partial(module.grid, result), result)


def render(
    result: Result,
    format: str = "text",
    *,
    units: UnitSystem = "si",
    plugins: Plugins | None = None,
    everything: bool = False,
) -> str:
    """An assessment, a finding or a study, as the command line prints it: as text, json, csv or a plugin's format.

    `everything` is `--all`: the text of a large assessment then lists what passes too.
    """
    content = forms_of(result, everything=everything).content(*format_for(DASH, format, plugins), Units(units))
    return content.decode() if isinstance(content, bytes) else "".join(content)


def export(
    result: Result,
    path: FilePath,
    *,
    units: UnitSystem = "si",
    values: Sequence[str] = (),
    plugins: Plugins | None = None,
) -> None:
    """Write a result as .json, .csv, .xlsx, text, or with the ending of a plugin's format.

    A sweep can also be a .png, .svg or .pdf, which draws the `values` named.
    """
    from hazgraph._reporting.studies.sweep_plot import PICTURES, plot
    from hazgraph._studies.sweeping import Sweep

    if Path(path).suffix.lower() in PICTURES and isinstance(result, Sweep):
        plot(result, Path(path), Units(units), [values] if isinstance(values, str) else values)
    else:
        forms_of(result, everything=True).write(path, *format_for(path, None, plugins), Units(units))
