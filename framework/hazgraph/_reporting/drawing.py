"""The look that all pictures share. matplotlib is imported only when one is drawn."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOURS = {"fail": "#b3261e", "review": "#c77700", "pass": "#1b7a43", "info": "#5f6b7a"}
MARKERS = {"fail": "X", "review": "^", "pass": "o", "info": "s"}

_STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.hashsalt": "hazgraph",  # the same input gives the same file
}


@contextmanager
def style() -> Iterator[None]:
    import matplotlib

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@contextmanager
def canvas(size: tuple[float, float]) -> Iterator[Figure]:
    from matplotlib.figure import Figure

    with style():
        yield Figure(size, layout="constrained")


def keep_text_literal(figure: Figure) -> None:
    """A name with dollar signs is not a formula. Only the numbers that matplotlib writes on an axis are."""
    from matplotlib.text import Text

    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            axis.get_ticklabels()  # fills in the text of the ticks
    for text in figure.findobj(Text):
        if "$" in text.get_text() and "\\mathdefault" not in text.get_text():
            text.set_parse_math(False)
