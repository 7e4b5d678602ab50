"""A sheet to its header, and its rows of data by that header."""

import re
from collections.abc import Callable, Iterator, Sequence

from hazgraph._reading.shapes import Text
from hazgraph._reading.tables.cells import cell_value
from hazgraph._reading.tables.layout import (
    Header,
    folded,
    is_for_people,
    parse_header,
)
from hazgraph._reading.tables.sheets import TITLE_ROWS, Cell, Sheet

Row = dict[Header, Cell]
_SPLIT_NUMBER = re.compile(r"-?\d+,\d+(?:[eE]-?\d+)?(?: ?\S+)?")


def data_rows(
    sheet: Sheet, required: Sequence[str], is_data: Callable[[str, Cell], bool], complain: Callable[[str, str], None]
) -> Iterator[tuple[str, dict[str, Cell], Row]]:
    """For each row that is not empty: its place, its required cells, and its other cells."""
    start = header_row(sheet, required)
    if start is None:
        complain(sheet.where, f"no header row: one of the first rows needs the columns {' and '.join(required)}")
        return
    headers: dict[int, Header] = {}
    for index, cell in enumerate(sheet.rows[start]):
        try:
            if cell is not None:
                text = cell_value(cell, Text())
                header = Header(text, (), "") if is_for_people(text) else parse_header(text)
                if header.path and any(
                    each.path == header.path and each.unit == header.unit for each in headers.values()
                ):
                    raise ValueError(f"the column {text!r} appears twice")
                headers[index] = header
        except ValueError as error:
            complain(f"{sheet.where}, row {start + 1}, column {_letters(index)}", str(error))
            return
    for number, cells in enumerate(sheet.rows[:start], 1):
        if any(is_data(folded(headers[index].text), cell) for index, cell in enumerate(cells) if index in headers):
            complain(f"{sheet.where}, row {number}", "this row of data is above the header: move it below")
    for number, cells in enumerate(sheet.rows[start + 1 :], start + 2):
        place = f"{sheet.where}, row {number}"
        named: dict[str, Cell] = {}
        row: Row = {}
        for index, cell in enumerate(cells):
            if cell is None:
                continue
            if index not in headers:
                complain(f"{place}, column {_letters(index)}", "this value has no header above it")
            elif folded(headers[index].text) in required:
                named[folded(headers[index].text)] = cell
            elif headers[index].path:
                row[headers[index]] = cell
            elif sheet.delimiter == "," and index and _SPLIT_NUMBER.fullmatch(f"{cells[index - 1]},{cell}"):
                cause = f"a comma may have split {cells[index - 1]},{cell} in two: use a point, or reword the note"
                complain(f"{place}, column {headers[index].text!r}", cause)
        if named or row:
            yield place, named, row


def header_row(sheet: Sheet, required: Sequence[str]) -> int | None:
    names = ({folded(cell) for cell in row if isinstance(cell, str)} for row in sheet.rows[:TITLE_ROWS])
    return next((index for index, row in enumerate(names) if row.issuperset(required)), None)


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
