"""Any result as text, JSON, CSV or a workbook."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from hazgraph._engine.assessment import Assessment
from hazgraph._model.display import Units, UnitSystem
from hazgraph._model.errors import InputError, unknown
from hazgraph._reading.text import DASH
from hazgraph._reporting.files import FilePath, check_ending, write_text
from hazgraph._reporting.grids import Block, Grid, csv_text, plain_text
from hazgraph._reporting.results import assessment_grid, assessment_json, json_text
from hazgraph._reporting.text import assessment_text

if TYPE_CHECKING:
    from hazgraph._studies.comparing import Comparison
    from hazgraph._studies.optimizing import Optimum
    from hazgraph._studies.solving import Solution
    from hazgraph._studies.sweeping import Sweep
    from hazgraph._studies.uncertainty import Uncertainty

    Result = Assessment | Comparison | Optimum | Solution | Sweep | Uncertainty

FORMATS = ("text", "json", "csv", "xlsx")


class Forms(NamedTuple):
    """One result in each format, made only when asked for."""

    text: Callable[[Units], Iterable[Block]]
    json: Callable[[], Mapping[str, Any]]
    grid: Callable[[Units], Grid]

    def chunks(self, format: str, units: Units) -> Iterable[str]:
        if format not in FORMATS[:3]:
            raise InputError(unknown("format for text", format, FORMATS[:3]))
        if format == "json":
            return json_text(self.json())
        return csv_text(self.grid(units)) if format == "csv" else plain_text(self.text(units))

    def write(self, path: FilePath, format: str | None, units: Units) -> None:
        format = format_for(path, format)
        if format == "xlsx":
            from hazgraph._reporting.workbooks import write_workbook

            write_workbook(path, {"results": self.grid(units)})
        else:
            write_text(path, self.chunks(format, units))


def format_for(path: FilePath, format: str | None) -> str:
    """The one that is asked for, or else that of the ending. Raises InputError if they do not fit."""
    ending = Path(path).suffix.lower()[1:]
    format = format or (ending if ending in FORMATS else "text")
    if format == "xlsx" and Path(path) == DASH:
        raise InputError("a workbook needs --output, with a file")
    check_ending(path, format, "results go in .txt, .json, .csv or .xlsx; `hazgraph report` writes a page")
    return format


def forms_of(result: Result) -> Forms:
    if isinstance(result, Assessment):
        return Forms(
            partial(assessment_text, result), partial(assessment_json, result), partial(assessment_grid, result)
        )
    # Each study's forms are in the module that is named after its result.
    module = import_module(f"hazgraph._reporting.studies.{type(result).__name__.lower()}")
    return Forms(partial(module.text, result), partial(module.json, result), partial(module.grid, result))


def render(result: Result, format: Literal["text", "json", "csv"] = "text", *, units: UnitSystem = "si") -> str:
    """An assessment or a study, as the command line prints it."""
    return "".join(forms_of(result).chunks(format, Units(units)))


def export(result: Result, path: FilePath, *, units: UnitSystem = "si", values: Sequence[str] = ()) -> None:
    """Write an assessment or a study as .json, .csv, .xlsx or text.

    A sweep can also be a .png, .svg or .pdf, which draws the `values` named.
    """
    from hazgraph._reporting.studies.sweep_plot import PICTURES, plot
    from hazgraph._studies.sweeping import Sweep

    if Path(path).suffix.lower() not in PICTURES:
        forms_of(result).write(path, None, Units(units))
    elif isinstance(result, Sweep):
        plot(result, Path(path), Units(units), [values] if isinstance(values, str) else values)
    else:
        raise InputError("only a sweep can be exported as a picture")
