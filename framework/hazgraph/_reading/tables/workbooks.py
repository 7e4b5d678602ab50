"""A workbook to sheets, with a warning of all in it that a reader would not take for input.

It is read by openpyxl. python-calamine is faster, and knows .xls and .ods, but it gives an empty cell for an error and
for a formula with no value, and it sees no styles.
"""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import repeat
from pathlib import Path
from typing import Any

from hazgraph._model.errors import InputError
from hazgraph._reading.limits import LARGEST_UNPACKED_WORKBOOK, MEGABYTE
from hazgraph._reading.tables.sheets import Cell, Formatted, Sheet, Unreadable, letters, tidy, within_limits
from hazgraph._reading.text import file_error, read_bytes

_STRICT = b"purl.oclc.org/ooxml/"
_NAMESPACES = (
    (rb"purl\.oclc\.org/ooxml/(\w+)/(\w+)", rb"schemas.openxmlformats.org/\1/2006/\2"),
    (rb"(schemas\.openxmlformats\.org/[\w/]+/(?:extended|custom))Properties", rb"\1-properties"),
)
_MOST_NAMED = 8


def read_workbook(path: Path) -> list[Sheet]:
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_WORKBOOK:
                raise file_error(path, f"unpacks to more than the limit of {LARGEST_UNPACKED_WORKBOOK // MEGABYTE} MB")
            warnings.simplefilter("ignore")  # openpyxl speaks of styles and extensions, which are not read
            book = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
            # Programs that write formulas without working them out store 0, and ask for a calculation on opening.
            uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
            return list(_worksheets(path, _transitional(archive) if _STRICT in book else data, archive, uncalculated))
    except InputError:
        raise
    except Exception as error:  # a damaged archive can raise nearly anything
        raise file_error(path, f"is not a readable .xlsx workbook: {error}") from None


def _transitional(strict: zipfile.ZipFile) -> bytes:
    """Strict Open XML has other namespaces, which openpyxl does not know."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in strict.namelist():
            part = strict.read(name)
            for pattern, replacement in _NAMESPACES:
                part = re.sub(pattern, replacement, part)
            archive.writestr(name, part.replace(b' conformance="strict"', b""))
    return buffer.getvalue()


def _worksheets(path: Path, data: bytes, archive: zipfile.ZipFile, uncalculated: bool) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    typed: Any = load_workbook(io.BytesIO(data), read_only=True)
    stored: Any = None
    shared = _partly_struck(b"".join(archive.read(each) for each in archive.namelist() if "sharedStrings" in each))
    for sheet in typed.worksheets:
        where, struck = f"{path}, sheet {sheet.title!r}", list[str]()
        xml = archive.read(sheet._worksheet_path)  # noqa: SLF001 (openpyxl has no public way)
        sheet.reset_dimensions()  # the stated size may be wrong, and would hide rows
        results: Iterator[Any] = repeat(())
        if re.search(rb"<(?:\w+:)?f[ />]", xml):
            stored = stored or load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            stored[sheet.title].reset_dimensions()
            results = stored[sheet.title].iter_rows()
        rows = within_limits(
            where,
            (
                [
                    _result(values[index], uncalculated) if cell.data_type == "f" else _cell(cell, struck)
                    for index, cell in enumerate(row)
                ]
                for row, values in zip(sheet.iter_rows(), results, strict=False)
            ),
        )
        if amended := _partly_struck(xml) | shared:
            struck_in_part = Unreadable("a part of the cell is struck through: delete that")
            rows = [[struck_in_part if cell in amended else cell for cell in row] for row in rows]
        _mark_merged(rows, xml)
        remarks = [*_hidden(rows, xml), *["is hidden, but is read"] * (sheet.sheet_state != "visible")]
        remarks += [f"has text that is struck through, but is read: {_some(struck)}"] * bool(struck)
        yield Sheet(
            sheet.title, where, rows, remarks=[f"{where} {each}. Delete what does not count." for each in remarks]
        )


def _result(cell: Any, uncalculated: bool) -> Cell:
    if (cell.value is None and cell.data_type == "n") or (uncalculated and cell.value == 0):
        return Unreadable("the formula has no stored value: open the workbook, let it calculate, and save it")
    return _cell(cell, [])


def _cell(cell: Any, struck: list[str]) -> Cell:
    if (value := cell.value) is None:
        return None
    if cell.data_type == "e":
        return Unreadable(f"the cell holds the error {value}")
    if cell.font and cell.font.strike:
        struck.append(cell.coordinate)
    if isinstance(value, str | bool):
        return value if isinstance(value, bool) else tidy(value)
    if isinstance(value, int | float):
        return value if cell.number_format in ("General", "@") else Formatted(value, cell.number_format)
    return Unreadable(
        f"the spreadsheet has made this a date or a time ({value}): format the cell as text, and retype it"
    )


def _partly_struck(xml: bytes) -> set[str | None]:
    """The texts with a run that is struck through. openpyxl drops the runs' fonts when it only reads."""
    strike = re.compile(rb'<strike(?: val="(?:1|true)")? ?/>')
    texts = re.findall(rb"<(?:si|is)>.*?</(?:si|is)>", xml, re.DOTALL) if strike.search(xml) else ()
    runs = (re.findall(rb"<t(?: [^>]*)?>([^<]*)", each) for each in texts if strike.search(each))
    return {tidy(html.unescape(b"".join(each).decode())) for each in runs} - {None}


def _mark_merged(rows: list[list[Cell]], xml: bytes) -> None:
    """Only the first cell of a merged range holds its value. The others would be read as empty."""
    from openpyxl.utils.cell import range_boundaries

    for reference in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, _, _ = (each or 1 for each in range_boundaries(reference.decode()))
        if top <= len(rows) and left <= len(rows[top - 1]) and (value := rows[top - 1][left - 1]) is not None:
            cause = "the cell is merged with others: unmerge them, and give each its value"
            rows[top - 1][left - 1] = Unreadable(cause, value if isinstance(value, str) else None)


def _hidden(rows: Sequence[Sequence[Cell]], xml: bytes) -> Iterator[str]:
    def tags(name: bytes) -> Iterator[dict[bytes, bytes]]:
        pattern = rb'<(?:\w+:)?%b [^>]*\b(?:hidden="(?:1|true)"|(?:ht|width)="0(?:\.0)?")[^>]*>' % name
        return (dict(re.findall(rb'(\w+)="([^"]*)"', each)) for each in re.findall(pattern, xml))

    numbers = (int(each.get(b"r", 0)) for each in tags(b"row"))
    if found := [str(each) for each in numbers if 0 < each <= len(rows) and rows[each - 1]]:
        yield f"has rows that are hidden or filtered out, but are read: {_some(found)}"
    width = max(map(len, rows), default=0)
    columns = (index for each in tags(b"col") for index in range(int(each[b"min"]) - 1, min(width, int(each[b"max"]))))
    filled = (index for index in columns if sum(len(row) > index and row[index] is not None for row in rows) > 1)
    if found := list(map(letters, filled)):
        yield f"has columns that are hidden, but are read: {_some(found)}"


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
