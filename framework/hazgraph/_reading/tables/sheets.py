"""Sheets as rows of cells, and a CSV file as one."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from hazgraph._reading.limits import MOST_CELLS, MOST_COLUMNS, MOST_ENTRIES
from hazgraph._reading.tables import FORMULA_STARTS
from hazgraph._reading.text import file_error, read_text

T = TypeVar("T")

TITLE_ROWS = 30  # the header must be among the first rows

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))
_DECIMAL_COMMA = re.compile(r"'?[-+−]?(?:0,\d|\d+,(?!\d{3}(?![\deE]))\d)")
_DECIMAL_POINT = re.compile(r"'?[-+−]?(?:0\.\d|\d+\.(?!\d{3}(?![\deE]))\d)")


class Unreadable(NamedTuple):
    """A cell whose value cannot be trusted. It is an error only if the cell is used. A header can use its `text`."""

    cause: str
    text: str | None = None


class Formatted(NamedTuple):
    """A number with the format in which a workbook shows it."""

    number: float
    format: str


Cell = str | int | float | bool | Formatted | Unreadable | None


class Sheet(NamedTuple):
    name: str
    where: str  # for messages
    rows: Sequence[Sequence[Cell]]
    decimal: str = "."  # "," in a file with decimal commas, and "" in one that may have either
    delimiter: str = ""  # of a CSV file
    remarks: Sequence[str] = ()  # warnings, if it is read


def decimal_marks(rows: Iterable[Sequence[Cell]]) -> tuple[bool, bool]:
    """Whether some text has a comma, and some a point, that can only be a decimal one."""
    texts = [cell for row in rows for cell in row if isinstance(cell, str)]
    return any(map(_DECIMAL_COMMA.match, texts)), any(map(_DECIMAL_POINT.match, texts))


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def tidy(text: str) -> str | None:
    return (text if text.isascii() else unicodedata.normalize("NFC", text).translate(_INVISIBLE)).strip() or None


def within_limits(where: str, rows: Iterable[list[T]]) -> list[list[T]]:
    """The rows, without the empty cells and rows at their ends, which formatting alone can add."""
    found, cells, last = [], 0, 0
    for number, row in enumerate(rows, 1):
        cells += len(row)
        while row and row[-1] in (None, ""):
            row.pop()
        found.append(row)
        last = number if row else last
        if cells > MOST_CELLS or last > MOST_ENTRIES + TITLE_ROWS or len(row) > MOST_COLUMNS or number > MOST_CELLS:
            raise file_error(
                where, f"is beyond the limits of {MOST_ENTRIES} rows, {MOST_COLUMNS} columns and {MOST_CELLS} cells"
            )
    return found[:last]


def read_csv(path: Path, encoding: str | None, notes: list[str]) -> Sheet:
    text = read_text(path, encoding, notes)
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's own hint
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(",;\t|", key=lambda each: _header_width(text, each))
    # Spaces between a closing quote and the delimiter are stray; an unclosed quote would swallow rows.
    text = re.sub(rf'(?<=[^"\s{re.escape(delimiter)}]")[ ]+(?={re.escape(delimiter)}|$)', "", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        records = within_limits(str(path), reader)
    except csv.Error as error:
        raise file_error(path, f"line {reader.line_num} is not valid CSV: {error}") from None
    width = _header_width(text, delimiter)
    for number, row in enumerate(records, 1):
        if any("\n" in cell and cell.rpartition("\n")[2].count(delimiter) >= width - 1 > 1 for cell in row):
            raise file_error(path, f"row {number}: a quotation mark opens a cell that swallows the next row")
    rows = [[_unguarded(tidy(cell)) for cell in row] for row in records]
    commas, points = decimal_marks(rows)
    decimal = "." if not commas and (points or delimiter != ";") else "," if commas and not points else ""
    return Sheet(path.stem, str(path), rows, decimal, delimiter)


def _header_width(text: str, delimiter: str) -> int:
    """How many columns the header has if this is the delimiter. Counting delimiters would be misled by titles."""
    for line in islice(io.StringIO(text), TITLE_ROWS):
        cells = [cell.strip().strip('"').strip().lower() for cell in line.split(delimiter)]
        if "id" in cells or "key" in cells:
            return len(cells)
    return 0


def _unguarded(text: str | None) -> str | None:
    """Take off the apostrophe that keeps a spreadsheet from running text as a formula."""
    return text[1:] if text and text[0] == "'" and text.lstrip("' ").startswith(FORMULA_STARTS) else text
