"""Tables, and their text and CSV forms."""

import csv
import io
import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from hazgraph._reading.tables import FORMULA_STARTS

_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\t]")
_INDENT = " " * 9


class Grid(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]


Block = str | Grid  # a line of text, or a table of text


def printable(text: str) -> str:
    """Users' text cannot move the cursor or break a row."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def plain_text(blocks: Iterable[Block], width: int | None = None, paint: Callable[[str], str] = str) -> Iterator[str]:
    """Lines of text. For a terminal, give its `width`, and `paint` to colour a cell."""
    for block in blocks:
        if isinstance(block, Grid):
            yield from _table_lines(block, width, paint)
        elif width and len(block) > width:
            indent = "  " if block.startswith("- ") else ""
            yield textwrap.fill(printable(block), width, subsequent_indent=indent, break_on_hyphens=False) + "\n"
        else:
            yield printable(block) + "\n"


def _table_lines(grid: Grid, width: int | None, paint: Callable[[str], str]) -> Iterator[str]:
    headings, *rows = ([printable(cell) for cell in row] for row in (grid.headings, *grid.rows))
    widths = [max(map(_width, column)) for column in zip(headings, *rows, strict=True)]
    # Columns that do not fit go on further lines of the row, since a name broken in two cannot be searched or copied.
    bands: list[list[int]] = [[]]
    used = 0
    for index, size in enumerate(widths):
        if width and bands[-1] and used + size > width:
            bands.append([])
            used = len(_INDENT)
        bands[-1].append(index)
        used += size + 2

    def lines(row: Sequence[str]) -> Iterator[str]:
        for band in bands:
            cells = (paint(row[at]) + " " * (widths[at] - _width(row[at])) for at in band)
            if (line := "  ".join(cells).rstrip()) or band is bands[0]:
                yield f"{'' if band is bands[0] else _INDENT}{line}\n"

    yield from lines(headings)
    yield from lines(["-" * size for size in widths]) if len(bands) == 1 else ["-" * (width or 0) + "\n"]
    for row in rows:
        yield from lines(row)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF") for each in text)


def csv_text(grid: Grid) -> Iterator[str]:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_inert, row) for row in (grid.headings, *grid.rows))
    yield buffer.getvalue()


def _inert(cell: Any) -> Any:
    if isinstance(cell, bool):
        return str(cell).lower()
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip("' ").startswith(FORMULA_STARTS) else cell
