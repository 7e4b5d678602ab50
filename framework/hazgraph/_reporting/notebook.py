"""Facilities and results as HTML and as pandas tables."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import TYPE_CHECKING, Any

from hazgraph._model.display import Units, UnitSystem
from hazgraph._model.errors import InputError
from hazgraph._model.facility import Facility
from hazgraph._model.showing import Shown, Tabular, frame_of, html_of
from hazgraph._reporting.blocks import Block, Grid, printable, without_empty_columns
from hazgraph._reporting.drawing import COLOURS
from hazgraph._reporting.forms import forms_of

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 60
_LEFT = "text-align:left;padding:.15em .6em"


def _result_html(result: Any) -> str:
    return _html(forms_of(result, everything=True).text(Units()))


def _facility_html(facility: Facility) -> str:
    show = Units().show
    nodes = [
        [
            *(node.id, node.name, node.kind, node.inside or "", show(node.volume, "m^3"), show(node.people)),
            *(node.contents.substance if node.contents else "", ", ".join(node.leaks)),
        ]
        for node in facility.nodes.values()
    ]
    links = [[link.id, link.kind, link.source, link.target] for link in facility.links.values()]
    measures = [[name, each.type, show(each.cost)] for name, each in facility.measures.items()]
    grids = (
        Grid(["Node", "Name", "Kind", "Inside", "Volume", "People", "Holds", "Leaks"], nodes),
        Grid(["Link", "Kind", "From", "To"], links),
        Grid(["Measure", "Type", "Cost"], measures),
    )
    cases = [f"Cases: {', '.join(facility.cases)}."] * bool(facility.cases)
    return _html([facility.name or "Facility", *(without_empty_columns(each) for each in grids if each.rows), *cases])


def _html(blocks: Iterable[Block]) -> str:
    parts = (part for block in blocks for part in (_table(block) if isinstance(block, Grid) else _line(block)))
    # The classes keep a notebook from reading dollar signs as formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _line(text: str) -> Iterator[str]:
    if not re.fullmatch("=*", text):
        yield f'<div style="margin:.3em {"1.2em" if text.startswith("- ") else "0"}">{escape(printable(text))}</div>'


def _table(grid: Grid) -> Iterator[str]:
    yield '<table style="margin:.6em 0"><thead><tr>'
    yield from (f'<th style="{_LEFT}">{escape(printable(each))}</th>' for each in grid.headings)
    yield "</tr></thead><tbody>"
    for row in grid.rows[:_MOST_ROWS]:
        styles = (f"{_LEFT};font-weight:bold;color:{COLOURS[each]}" if each in COLOURS else _LEFT for each in row)
        cells = (f'<td style="{style}">{escape(printable(each))}</td>' for style, each in zip(styles, row, strict=True))
        yield f"<tr>{''.join(cells)}</tr>"
    yield "</tbody></table>"
    yield from _line(f"... and {len(grid.rows) - _MOST_ROWS} more rows." * (len(grid.rows) > _MOST_ROWS))


def _frame(result: Any, units: UnitSystem) -> pd.DataFrame:
    try:
        import pandas as pd
    except ImportError:
        raise InputError("a table needs the `pandas` extra of hazgraph, which is not installed") from None
    headings, rows = forms_of(result).grid(Units(units))
    return pd.DataFrame([list(row) for row in rows], columns=list(headings))


html_of.register(Shown, _result_html)
html_of.register(Facility, _facility_html)
frame_of.register(Tabular, _frame)
