"""Blocks as lines of text. rich draws the tables."""

import io
import textwrap
from collections.abc import Iterable, Iterator

from hazgraph._reporting.blocks import Block, Grid, printable

_STYLES = {"fail": "bold red", "review": "bold yellow", "pass": "bold green"}
_GAP = 2
_RULED = (
    "    \n    \n -- \n    \n    \n    \n    \n    \n"  # a box with a line under its head, in ASCII for any console
)


def plain_text(blocks: Iterable[Block], width: int | None = None, *, coloured: bool = False) -> Iterator[str]:
    """With a `width`, lines wrap between words. A name is never broken, since it could not be searched or copied."""
    for block in blocks:
        if isinstance(block, Grid):
            yield from _table_lines(block, width, coloured)
        elif len(line := printable(block)) > (width or len(line)):
            indent = "  " if line.startswith("- ") else ""
            lines = textwrap.wrap(
                line, width or 0, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
            )
            yield from (f"{each}\n" for each in lines)
        else:
            yield f"{line}\n"


def natural_width(grid: Grid) -> int:
    return sum(_widths(grid, None)) + _GAP * (len(grid.headings) - 1)


def _widths(grid: Grid, width: int | None) -> list[int]:
    """rich would cut words to make a table fit, so the columns give way only down to their longest word."""
    from rich.cells import cell_len

    columns = [set(map(printable, column)) for column in zip(grid.headings, *grid.rows, strict=True)]
    widths = [max(1, *map(cell_len, column)) for column in columns]
    if width and (excess := sum(widths) + _GAP * (len(widths) - 1) - width) > 0:
        least = [max(1, *(cell_len(word) for cell in column for word in cell.split(" "))) for column in columns]
        for _ in range(min(excess, sum(widths) - sum(least))):
            widths[max(range(len(widths)), key=lambda at: widths[at] - least[at])] -= 1
    return widths


def _table_lines(grid: Grid, width: int | None, coloured: bool) -> Iterator[str]:
    from rich.box import Box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    widths, stream = _widths(grid, width), io.StringIO()
    columns = (Column(Text(printable(name)), width=size) for name, size in zip(grid.headings, widths, strict=True))
    table = Table(
        *columns, box=Box(_RULED, ascii=True), show_edge=False, padding=(0, 1, 0, 0), pad_edge=False, header_style=None
    )
    for row in grid.rows:
        table.add_row(*(Text(printable(cell), _STYLES.get(cell, "")) for cell in row))
    Console(
        file=stream,
        width=sum(widths) + _GAP * len(widths),
        height=1,
        color_system="standard" if coloured else None,
        force_jupyter=False,
        legacy_windows=False,
    ).print(table)
    return (f"{line.rstrip()}\n" for line in stream.getvalue().split("\n")[:-1])
