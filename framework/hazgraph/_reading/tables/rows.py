"""A sheet to its header, and its rows of data by that header."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest

from hazgraph._model.units import is_unit
from hazgraph._reading.shapes import Text
from hazgraph._reading.tables.cells import cell_value
from hazgraph._reading.tables.layout import Header, folded, is_for_people, parse_header
from hazgraph._reading.tables.sheets import TITLE_ROWS, Cell, Sheet, Unreadable, letters

Row = dict[Header, Cell]
Complain = Callable[[str, str], None]

_SPLIT_NUMBER = re.compile(r"-?\d+,\d+(?:[eE]-?\d+)?(?: ?\S+)?")
_NO_UNIT = ("-", "–", "—", "pcs", "unit", "units", "unit:", "units:")
_MOST_HEADER_ROWS = 3


def data_rows(
    sheet: Sheet, required: Sequence[str], is_data: Callable[[str, Cell], bool], complain: Complain
) -> Iterator[tuple[str, dict[str, Cell], Row]]:
    """For each row that is not empty: its place, its required cells, and its other cells."""
    start = header_row(sheet, required)
    if start is None:
        complain(sheet.where, f"no header row: one of the first rows needs the columns {' and '.join(required)}")
        return
    if not (found := _headers(sheet, start, required, complain)):
        return
    headers, end = found
    for number, cells in enumerate(sheet.rows[:start], 1):
        if any(is_data(folded(headers[index].text), cell) for index, cell in enumerate(cells) if index in headers):
            complain(f"{sheet.where}, row {number}", "this row of data is above the header: move it below")
    for number, cells in enumerate(sheet.rows[end:], end + 1):
        place = f"{sheet.where}, row {number}"
        named: dict[str, Cell] = {}
        row: Row = {}
        for index, cell in enumerate(cells):
            if cell is None:
                continue
            if index not in headers:
                complain(f"{place}, column {letters(index)}", "this value has no header above it")
            elif (name := folded(headers[index].text)) in required:
                if named.setdefault(name, cell) != cell:
                    complain(f"{place}, column {letters(index)}", f"the column {name!r} appears twice, with two values")
            elif headers[index].path:
                row[headers[index]] = cell
            elif sheet.delimiter == "," and index and _SPLIT_NUMBER.fullmatch(f"{cells[index - 1]},{cell}"):
                cause = f"a comma may have split {cells[index - 1]},{cell} in two: use a point, or reword the note"
                complain(f"{place}, column {headers[index].text!r}", cause)
        if named or row:
            yield place, named, row


def header_row(sheet: Sheet, required: Sequence[str]) -> int | None:
    names = ({folded(cell) for cell in map(_unmerged, row) if isinstance(cell, str)} for row in sheet.rows[:TITLE_ROWS])
    return next((index for index, row in enumerate(names) if row.issuperset(required)), None)


def _unmerged(cell: Cell) -> Cell:
    return cell.text or cell if isinstance(cell, Unreadable) else cell


def _headers(
    sheet: Sheet, start: int, required: Sequence[str], complain: Complain
) -> tuple[dict[int, Header], int] | None:
    """By column, with the index of the row after them. Rows of further keys or of units may follow the first."""
    headers: dict[int, Header] = {}
    above, group, index = list(map(_unmerged, sheet.rows[start - 1])) if start else [], None, 0
    try:
        for index, (cell, title) in enumerate(zip_longest(map(_unmerged, sheet.rows[start]), above)):
            group = title or group
            if cell is not None:
                headers[index] = _header(cell_value(cell, Text()))._replace(
                    group=group if isinstance(group, str) else ""
                )
        end = start + 1
        while end < min(len(sheet.rows), start + _MOST_HEADER_ROWS):
            if not (further := _continued(headers, list(map(_unmerged, sheet.rows[end])), required)):
                break
            headers, end = further, end + 1
        seen = set()
        for index, header in headers.items():  # noqa: B007 (the complaint names it)
            if header.path and (header.path, header.unit) in seen:
                raise ValueError(f"the column {header.text!r} appears twice")
            seen.add((header.path, header.unit))
    except ValueError as error:
        complain(f"{sheet.where}, row {start + 1}, column {letters(index)}", str(error))
        return None
    return headers, end


def _header(text: str) -> Header:
    return Header(text, (), "") if is_for_people(text) else parse_header(text)


def _continued(headers: dict[int, Header], cells: Sequence[Cell], required: Sequence[str]) -> dict[int, Header] | None:
    """The headers with this row, or None if it is one of data."""
    texts = {index: str(cell) for index, cell in enumerate(cells) if cell is not None}
    inner = {index: text.strip("[]() ") if text[0] in "[(" else text for index, text in texts.items()}
    inner = {index: text for index, text in inner.items() if text.lower() not in ("", *_NO_UNIT)}
    inner = {index: text for index, text in inner.items() if index not in headers or headers[index].path}
    if not inner or any(index in headers and folded(headers[index].text) in required for index in inner):
        return None
    if all(index in headers and is_unit(text) for index, text in inner.items()):
        for index, text in inner.items():
            if headers[index].unit not in ("", text):
                raise ValueError(f"the row of units has {text!r} under {headers[index].text!r}")
        return headers | {index: headers[index]._replace(unit=text) for index, text in inner.items()}
    if not all(text[0].isalpha() for text in inner.values()) or min(inner) not in headers:
        return None
    found, top = dict(headers), headers[min(inner)]
    for index in inner:
        top, own = headers.get(index, top), _header(texts[index])
        is_own_unit = index in headers and is_unit(inner[index]) and index + 1 not in inner.keys() - headers.keys()
        found[index] = (
            top._replace(unit=inner[index])
            if is_own_unit
            else Header(
                f"{top.text}.{own.text}", own.path and (*top.path, *own.path), own.unit or top.unit, len(top.path)
            )
        )
    return found
