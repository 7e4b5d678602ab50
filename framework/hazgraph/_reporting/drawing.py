"""The look that all pictures share. matplotlib is imported only when one is drawn."""

from __future__ import annotations

import cmath
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = {"fail": "#b3261e", "review": "#c77700", "pass": "#1b7a43", "info": "#5f6b7a"}
MARKERS = {"fail": "X", "review": "^", "pass": "o", "info": "s"}

_GAPS = (7, 11, 18, 28, 42, 60)  # points from a mark to its name
_TURNS = [cmath.pi / 6 * each for each in (3, 9, 0, 6, 1, 5, 11, 7, 2, 4, 8, 10)]

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")  # which SVG cannot hold

_STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.fonttype": "none",  # the browser has letters that matplotlib's font lacks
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
        text.set_text(_UNPRINTABLE.sub(" ", text.get_text()))
        if "$" in text.get_text() and "\\mathdefault" not in text.get_text():
            text.set_parse_math(False)


def label_points(axes: Axes, names: Sequence[tuple[float, float, str]]) -> int:
    """Name points, each at the nearest spot that no other name or named point takes. Call it last.

    It returns the number of names for which there was no room.
    """
    from matplotlib.text import Text
    from matplotlib.transforms import Bbox

    axes.figure.draw_without_rendering()  # type: ignore[union-attr]  # settles the layout, which moves the points
    frame, scale, left_out = axes.get_window_extent(), axes.figure.dpi / 72, 0
    spots = [complex(*axes.transData.transform((x, y))) for x, y, _ in names]
    taken = [Bbox.from_bounds(spot.real, spot.imag, 0, 0).padded(4 * scale) for spot in spots]
    backing = {"facecolor": "white", "alpha": 0.88, "linewidth": 0, "pad": 0.8}
    for (x, y, name), spot in zip(names, spots, strict=True):
        style: dict[str, Any] = {"fontsize": 7.5, "ha": "center", "va": "center", "parse_math": False}
        as_wide = "".join("W" if unicodedata.east_asian_width(each) in "WF" else each for each in name)
        trial = Text(0, 0, as_wide, figure=axes.figure, **style).get_window_extent()
        for gap, turn in ((gap, turn) for gap in _GAPS for turn in _TURNS):
            way = cmath.rect(1, turn)
            reach = min(trial.width / 2 / (abs(way.real) + 1e-9), trial.height / 2 / (abs(way.imag) + 1e-9))
            shift = way * (gap * scale + reach)
            box = trial.translated((spot + shift).real, (spot + shift).imag).padded(1.5 * scale)
            if frame.contains(*box.p0) and frame.contains(*box.p1) and not box.count_overlaps(taken):
                leader = {"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3} if gap > _GAPS[1] else None
                offset = shift.real / scale, shift.imag / scale
                label = axes.annotate(
                    name, (x, y), offset, textcoords="offset points", arrowprops=leader, bbox=backing, **style
                )
                label.set(in_layout=False, zorder=9 - gap / 100)  # long leaders pass behind the nearer names
                taken.append(box)
                break
        else:
            left_out += 1
    return left_out
