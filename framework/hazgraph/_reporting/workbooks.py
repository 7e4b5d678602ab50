"""Tables as an .xlsx workbook."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from hazgraph._reading.tables import FORMULA_STARTS
from hazgraph._reporting.blocks import Grid
from hazgraph._reporting.files import FilePath, replacing

UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")  # XML has no way to hold these
_WIDEST = 60


def write_workbook(
    path: FilePath, sheets: Mapping[str, Grid], choices: Mapping[tuple[str, str], Sequence[str]] | None = None
) -> None:
    data = workbook_bytes(sheets, choices)
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def workbook_bytes(sheets: Mapping[str, Grid], choices: Mapping[tuple[str, str], Sequence[str]] | None = None) -> bytes:
    """`choices` gives the drop-down list for a sheet and a heading."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, UNWRITABLE.sub("\ufffd", value))
        text.data_type = "s"  # or a leading = would make it a formula
        text.quotePrefix = value.startswith(FORMULA_STARTS)  # and it stays text when someone edits it
        return text

    with io.BytesIO() as stream:
        workbook = Workbook(write_only=True)
        for name, (headings, rows) in sheets.items():
            sheet: Any = workbook.create_sheet(name)
            sheet.freeze_panes = "B2"
            for index, heading in enumerate(headings):
                letter = get_column_letter(index + 1)
                longest = max(len(str(each)) for each in (heading, *(row[index] or "" for row in rows[:200])))
                sheet.column_dimensions[letter].width = min(_WIDEST, max(12, longest + 3))
                if allowed := (choices or {}).get((name, heading)):
                    sheet.data_validations.append(
                        DataValidation("list", f'"{",".join(allowed)}"', sqref=f"{letter}2:{letter}5000")
                    )
            header = [cell(sheet, heading) for heading in headings]
            for each in header:
                each.font, each.fill = Font(bold=True), PatternFill("solid", fgColor="E8ECF1")
            sheet.append(header)
            for row in rows:
                sheet.append([cell(sheet, value) for value in row])
        workbook.save(stream)
        return stream.getvalue()
