"""The risk matrix, before and after measures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from hazgraph.plugin import Facility, Figure, Finding
from hazgraph_dust.data import CLASSES, RANK
from hazgraph_dust.inputs import Settings
from hazgraph_dust.scales import Scales

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Place = tuple[int, int]  # the ranks of probability and consequence
Places = Mapping[tuple[str, str], Place]  # by criterion and unit

_MOST_FIGURES = 6
_MOST_ARROWS = 16
_SIZE = (6.4, 4.2)
# The worse the verdict the darker the cell, so that it reads in greyscale.
_SHADES = {"pass": "#f4faf1", "review": "#fbdf8e", "fail": "#e58c7e"}
# Each risk has its own marker, and its own corner of a cell.
_MARKS = {
    "dust.primary.personnel": ("Primary, personnel", "o", -0.12, 0.2),
    "dust.primary.equipment": ("Primary, equipment", "s", 0.26, 0.2),
    "dust.secondary.personnel": ("Secondary, personnel", "^", -0.12, -0.24),
    "dust.secondary.equipment": ("Secondary, equipment", "D", 0.26, -0.24),
}


def risk_matrices(
    facility: Facility, findings: Sequence[Finding], cases: Mapping[str, Sequence[Finding]]
) -> Iterator[Figure]:
    """A matrix for the facility as assessed, and for each case that moves a risk, those that leave most harm first."""
    assessed = _places(findings)
    if not assessed:
        return
    scales = Scales(facility.settings(Settings))
    before = _places(cases["base"]) if "base" in cases else assessed
    after = {f"case {name}": _places(cases[name]) for name in sorted(cases, key=lambda name: _harm(cases[name]))}
    after = {name: places for name, places in after.items() if places and places != before}
    if assessed != before:
        own = next((name for name, places in after.items() if places == assessed), "as assessed")
        after = {own: assessed, **after}
    counts = " A number counts the units that share a filled mark." if len(assessed) > len(_MARKS) else ""
    if not after:
        caption = f"The four risks of each unit in which an explosion can start.{counts}"
        yield Figure(title="Dust risk matrix", draw=partial(_draw, scales, {}, assessed), caption=caption, size=_SIZE)
    for name, places in list(after.items())[:_MOST_FIGURES]:
        yield Figure(
            title=f"Dust risk matrix before and after measures: {name}",
            draw=partial(_draw, scales, before, places),
            caption=f"Open marks are the base case, and filled marks the changed facility.{counts}",
            size=_SIZE,
        )


def _places(findings: Sequence[Finding]) -> Places:
    def rank(finding: Finding, name: str) -> int:
        return RANK[str(finding.values[name].value)]

    risks = (each for each in findings if each.criterion in _MARKS)
    return {(each.criterion, each.subject): (rank(each, "probability"), rank(each, "consequence")) for each in risks}


def _harm(findings: Sequence[Finding]) -> tuple[int, int]:
    verdicts = Counter(each.verdict for each in findings if each.criterion in _MARKS)
    return -verdicts["fail"], -verdicts["review"]


def _draw(scales: Scales, before: Places, after: Places, axes: Axes) -> None:
    from matplotlib.patches import Patch, Rectangle

    for y, row in enumerate(scales.cells):
        for x, cell in enumerate(row):
            axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=_SHADES[cell.verdict], edgecolor="0.45"))
            axes.text(x - 0.45, y + 0.44, cell.risk, va="top", fontsize=9, fontweight="bold", color="0.25")
    _mark(axes, before, filled=False)
    _mark(axes, after, filled=True)
    moves = Counter((key[0], before[key], place) for key, place in after.items() if before.get(key, place) != place)
    for (criterion, start, end), _ in moves.most_common(_MOST_ARROWS):
        style = {"arrowstyle": "->", "color": "0.15", "shrinkA": 6, "shrinkB": 6, "connectionstyle": "arc3,rad=0.12"}
        axes.annotate("", _spot(criterion, end), _spot(criterion, start), arrowprops=style)

    handles = [axes.plot([], [], marker, color="black", label=label)[0] for label, marker, *_ in _MARKS.values()]
    if before:
        handles += axes.plot([], [], "o", color="black", markerfacecolor="white", label="Before measures")
    shades = [Patch(facecolor=shade, edgecolor="0.45", label=verdict) for verdict, shade in _SHADES.items()]
    axes.legend(handles=[*handles, *shades], loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8)
    axes.set(xlim=(-0.5, 4.5), ylim=(-0.5, 4.5), xlabel="Probability class", ylabel="Consequence class")
    axes.set_xticks(range(len(CLASSES)), CLASSES)
    axes.set_yticks(range(len(CLASSES)), CLASSES)
    axes.grid(False)


def _spot(criterion: str, place: Place) -> tuple[float, float]:
    *_, across, up = _MARKS[criterion]
    return place[0] + across, place[1] + up


def _mark(axes: Axes, places: Places, *, filled: bool) -> None:
    for (criterion, place), count in Counter((key[0], place) for key, place in places.items()).items():
        spot = _spot(criterion, place)
        face, size = ("black", 4.5) if filled else ("white", 8.5)
        axes.plot(*spot, _MARKS[criterion][1], color="black", markerfacecolor=face, markersize=size)
        if count > 1 and filled:
            axes.annotate(str(count), spot, (0, 6), textcoords="offset points", ha="center", fontsize=6)
