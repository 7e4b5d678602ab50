"""One command on several files. A file that is refused stops none of the others."""

from collections.abc import Iterator, Mapping

from hazgraph._model.display import Units
from hazgraph._reporting.blocks import Block, Grid
from hazgraph._reporting.forms import Forms, listed


def together(forms: Mapping[str, Forms]) -> Forms:
    """The results by file, as one."""

    def text(units: Units) -> Iterator[Block]:
        for index, (file, each) in enumerate(forms.items()):
            yield from (*[""] * bool(index), f"== {file}", *each.text(units))

    def grid(units: Units) -> Grid:
        grids = {file: each.grid(units) for file, each in forms.items()}
        rows = [
            {"file": file, **dict(zip(each.headings, row, strict=True))}
            for file, each in grids.items()
            for row in each.rows
        ]
        headings = list(dict.fromkeys(("file", *(name for each in grids.values() for name in each.headings))))
        return Grid(headings, [[row.get(name) for name in headings] for row in rows])

    return Forms(
        text,
        lambda: {"results": ({"file": file, **listed(each.json())} for file, each in forms.items())},
        grid,
        width=max(each.width or 0 for each in forms.values()) or None,
    )
