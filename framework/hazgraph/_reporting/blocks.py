"""What results are written from: lines of text, and tables."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hazgraph._reading.tables import FORMULA_STARTS

_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\t]")


class Grid(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]


Block = str | Grid  # a line of text, or a table of text


def printable(text: str) -> str:
    """Users' text cannot move the cursor or break a row."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def without_empty_columns(grid: Grid) -> Grid:
    used = [index for index in range(len(grid.headings)) if any(row[index] for row in grid.rows)]
    return Grid([grid.headings[index] for index in used], [[row[index] for index in used] for row in grid.rows])


def csv_text(grid: Grid) -> Iterator[str]:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_inert, row) for row in (grid.headings, *grid.rows))
    yield buffer.getvalue()


def _inert(cell: Any) -> Any:
    if isinstance(cell, bool):
        return str(cell).lower()
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip("' ").startswith(FORMULA_STARTS) else cell
