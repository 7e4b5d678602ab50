"""CSV files and workbooks to rows of cells."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from hazgraph._model.errors import InputError
from hazgraph._reading.limits import LARGEST_UNPACKED_WORKBOOK, MEGABYTE, MOST_CELLS, MOST_COLUMNS, MOST_ENTRIES
from hazgraph._reading.tables import CSV_ENDINGS, FORMULA_STARTS, WORKBOOK_ENDINGS
from hazgraph._reading.text import file_error, read_bytes, read_text

TITLE_ROWS = 30  # the header must be among the first rows

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))
_DECIMAL_COMMA = re.compile(r"'?[-+−]?(?:0,\d|\d+,(?!\d{3}(?![\deE]))\d)")
_DECIMAL_POINT = re.compile(r"'?[-+−]?(?:0\.\d|\d+\.(?!\d{3}(?![\deE]))\d)")


class Unreadable(NamedTuple):
    """A cell whose value cannot be trusted. It is an error only if the cell is used."""

    cause: str


class Percentage(NamedTuple):
    """A number that the workbook shows as a percentage."""

    share: float


Cell = str | int | float | bool | Percentage | Unreadable | None


class Sheet(NamedTuple):
    name: str
    where: str  # for messages
    rows: Sequence[Sequence[Cell]]
    decimal: str = "."  # "," in a file with decimal commas, and "" in one that may have either
    delimiter: str = ""  # of a CSV file


def read_sheets(path: Path, encoding: str | None, notes: list[str]) -> list[Sheet]:
    if path.suffix.lower() in WORKBOOK_ENDINGS:
        return _workbook(path)
    if path.suffix.lower() in CSV_ENDINGS:
        return [_csv(path, encoding, notes)]
    raise file_error(path, "a table must be a .csv or .xlsx file")


def tidy(text: str) -> str | None:
    return (text if text.isascii() else unicodedata.normalize("NFC", text).translate(_INVISIBLE)).strip() or None


def _within_limits(where: str, rows: Iterable[Sequence[Any]]) -> Iterator[Sequence[Any]]:
    cells = 0
    for number, row in enumerate(rows, 1):
        cells += len(row)
        if cells > MOST_CELLS or (row and number > MOST_ENTRIES + TITLE_ROWS) or len(row) > MOST_COLUMNS:
            raise file_error(
                where, f"is beyond the limits of {MOST_ENTRIES} rows, {MOST_COLUMNS} columns and {MOST_CELLS} cells"
            )
        yield row


def _csv(path: Path, encoding: str | None, notes: list[str]) -> Sheet:
    text = read_text(path, encoding, notes)
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's own hint
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(",;\t|", key=lambda each: _header_width(text, each))
    # Spaces between a closing quote and the delimiter are stray; an unclosed quote would swallow rows.
    text = re.sub(rf'(?<=[^"\s{re.escape(delimiter)}]")[ ]+(?={re.escape(delimiter)}|$)', "", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        records = list(_within_limits(str(path), reader))
    except csv.Error as error:
        raise file_error(path, f"line {reader.line_num} is not valid CSV: {error}") from None
    width = _header_width(text, delimiter)
    for number, row in enumerate(records, 1):
        if any("\n" in cell and cell.rpartition("\n")[2].count(delimiter) >= width - 1 > 1 for cell in row):
            raise file_error(path, f"row {number}: a quotation mark opens a cell that swallows the next row")
    rows = [[_unguarded(tidy(cell)) for cell in row] for row in records]
    texts = [cell for row in rows for cell in row if cell]
    commas, points = (any(map(pattern.match, texts)) for pattern in (_DECIMAL_COMMA, _DECIMAL_POINT))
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


def _workbook(path: Path) -> list[Sheet]:
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_WORKBOOK:
                raise file_error(path, f"unpacks to more than the limit of {LARGEST_UNPACKED_WORKBOOK // MEGABYTE} MB")
            warnings.simplefilter("ignore")  # openpyxl speaks of styles and extensions, which are not read
            return list(_worksheets(path, data, archive))
    except InputError:
        raise
    except Exception as error:  # a damaged archive can raise nearly anything
        raise file_error(path, f"is not a readable .xlsx workbook: {error}") from None


def _worksheets(path: Path, data: bytes, archive: zipfile.ZipFile) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    typed: Any = load_workbook(io.BytesIO(data), read_only=True)
    stored: Any = None
    # Programs that write formulas without working them out store 0, and ask for a calculation on opening.
    uncalculated = any(
        re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name))
        for name in archive.namelist()
        if name.endswith("workbook.xml")
    )
    for sheet in typed.worksheets:
        where = f"{path}, sheet {sheet.title!r}"
        sheet.reset_dimensions()  # the stated size may be wrong, and would hide rows
        cells = list(_within_limits(where, sheet.iter_rows()))
        if any(cell.data_type == "f" for row in cells for cell in row):
            stored = stored or load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            stored[sheet.title].reset_dimensions()
            rows = [
                [
                    _result(value, uncalculated) if cell.data_type == "f" else _cell(cell)
                    for cell, value in zip(*pair, strict=True)
                ]
                for pair in zip(cells, stored[sheet.title].iter_rows(), strict=True)
            ]
        else:
            rows = [list(map(_cell, row)) for row in cells]
        _mark_merged(rows, archive.read(sheet._worksheet_path))  # noqa: SLF001 (openpyxl has no public way)
        yield Sheet(sheet.title, where, rows)


def _result(cell: Any, uncalculated: bool) -> Cell:
    if (cell.value is None and cell.data_type == "n") or (uncalculated and cell.value == 0):
        return Unreadable("the formula has no stored value: open the workbook, let it calculate, and save it")
    return _cell(cell)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"the cell holds the error {value}")
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, int | float):
        return Percentage(value) if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format) else value
    return Unreadable(
        f"the spreadsheet has made this a date or a time ({value}): format the cell as text, and retype it"
    )


def _mark_merged(rows: list[list[Cell]], xml: bytes) -> None:
    """Only the first cell of a merged range holds its value. The others would be read as empty."""
    from openpyxl.utils.cell import range_boundaries

    merged = Unreadable("the cell is merged with others: unmerge them, and give each its value")
    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, _, _ = (each or 1 for each in range_boundaries(reference.decode()))
        if top <= len(rows) and left <= len(rows[top - 1]) and rows[top - 1][left - 1] is not None:
            rows[top - 1][left - 1] = merged
