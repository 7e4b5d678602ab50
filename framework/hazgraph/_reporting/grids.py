"""Tables, and their plain, terminal and CSV forms."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from hazgraph._reading.tables import FORMULA_STARTS

_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\t]")
_COLOURS = {"fail": "bold red", "review": "bold yellow", "pass": "green", "info": "dim"}
_MOST_STYLED_ROWS = 500  # rich takes seconds over more


class Grid(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]


Block = str | Grid  # a line of text, or a table of text


def printable(text: str) -> str:
    """Users' text cannot move the cursor or break a row."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def plain_text(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, str):
            yield printable(block) + "\n"
            continue
        rows = [[printable(cell) for cell in row] for row in (block.headings, *block.rows)]
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        for row in rows:
            padded = (cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
            yield "  ".join(padded).rstrip() + "\n"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF") for each in text)


def print_styled(blocks: Iterable[Block]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(highlight=False)
    for block in blocks:
        if isinstance(block, str):
            console.print(Text(printable(block)))
        elif len(block.rows) > _MOST_STYLED_ROWS:
            console.file.writelines(plain_text([block]))
        else:
            table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
            for heading in block.headings:
                table.add_column(Text(printable(heading)), overflow="fold")
            for row in block.rows:
                table.add_row(*(Text(printable(cell), _COLOURS.get(cell, "")) for cell in row))
            console.print(table)


def csv_text(grid: Grid) -> Iterator[str]:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_inert, row) for row in (grid.headings, *grid.rows))
    yield buffer.getvalue()


def _inert(cell: Any) -> Any:
    if isinstance(cell, bool):
        return str(cell).lower()
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip("' ").startswith(FORMULA_STARTS) else cell
