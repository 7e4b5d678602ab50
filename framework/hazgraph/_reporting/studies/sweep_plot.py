"""A sweep as curves for one input, or as a map for two."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from hazgraph._model.display import Units, show_number
from hazgraph._model.findings import Finding, FindingKey, label
from hazgraph._reading.text import file_error
from hazgraph._reporting.drawing import COLOURS, MARKERS, canvas, keep_text_literal
from hazgraph._reporting.files import replacing
from hazgraph._reporting.results import with_unit
from hazgraph._reporting.studies.sweep import axis_labels, tracks
from hazgraph._reporting.text import words
from hazgraph._studies.sweeping import Sweep, SweepPoint

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICTURES = (".png", ".svg", ".pdf")
_COLOURS = ("#333333", "#1f5fa8", "#b3541e", "#2f7d5b", "#7a4fa0")
_LINES = ("-", "--", "-.", ":")
_LEGEND_WIDTH = 70  # characters


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in PICTURES:
        raise file_error(path, f"a plot must end in {', '.join(PICTURES)}")


def plot(sweep: Sweep, path: Path, units: Units, values: Sequence[str] = (), *, curves: bool = False) -> None:
    """Two ranges make a map, unless `curves` asks for a curve at each value of the second."""
    is_map = len(sweep.inputs) - sweep.family == 2 and not curves
    panels: dict[object, list[_Results]] = {}
    for (key, name), row in tracks(sweep, values).items():
        results = _Results(key, row, name or "")
        # Values of one finding in one unit share their axes.
        panels.setdefault((key, name) if is_map or results.classes else (key, results.unit), []).append(results)
    with canvas((7.5, 1 + len(panels) * (3.8 if is_map or len(values) + len(sweep.inputs) > 2 else 2.6))) as figure:
        for axes, panel in zip(figure.subplots(len(panels), squeeze=False)[:, 0], panels.values(), strict=True):
            if is_map:
                _map(axes, sweep, panel[0], units)
            else:
                _curves(axes, sweep, panel, units)
            axes.set(title=label(panel[0].key), xlabel=axis_labels(sweep)[0], xscale="log" if sweep.log else "linear")
            handles, names = axes.get_legend_handles_labels()
            entries = dict(zip(names, handles, strict=True))
            columns = max(1, min(5, _LEGEND_WIDTH // max(map(len, entries), default=1)))
            axes.legend(
                entries.values(), entries, loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns, frameon=False
            )
        keep_text_literal(figure)
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=150, format=path.suffix.lower()[1:])


class _Results:
    """One value along a sweep, in SI. Classes are drawn as the steps of a ladder."""

    def __init__(self, key: FindingKey, row: Sequence[Finding | None], name: str) -> None:
        found = [each.values.get(name, (None if name else each.verdict, "")) if each else (None, "") for each in row]
        self.key, self.name = key, words(name or "verdict")
        self.classes = sorted({value for value, _ in found if isinstance(value, str)})
        numbers = [
            (self.classes.index(value) if value in self.classes else None) if self.classes else value
            for value, _ in found
        ]
        limits = [each.limit.bound if each and each.limit and each.limit.name == name else None for each in row]
        self.numbers = np.array([numbers, limits], dtype=float)
        self.unit = next((unit for _, unit in found if unit), "")
        self.verdicts = np.array([each.verdict if each else "" for each in row])


def _converted(panel: Sequence[_Results], units: Units) -> tuple[NDArray[np.float64], str, bool]:
    """[value, (numbers, limits), point] in one unit, that unit, and whether they span over two decades."""
    numbers = np.array([each.numbers for each in panel])
    known = ~np.isnan(numbers)
    numbers[known], unit = units.convert(numbers[known], panel[0].unit)
    positive = numbers[known][numbers[known] > 0]
    return numbers, unit, bool(len(positive) and len(positive) == known.sum() and positive.max() > 100 * positive.min())


def _mark(axes: Axes, x: NDArray[np.float64], y: NDArray[np.float64], verdicts: NDArray[np.str_], size: float) -> None:
    for verdict, marker in MARKERS.items():
        if (hits := verdicts == verdict).any():
            axes.scatter(
                x[hits], y[hits], marker=marker, c=COLOURS[verdict], edgecolors="white", s=size, label=verdict, zorder=3
            )


def _curves(axes: Axes, sweep: Sweep, panel: Sequence[_Results], units: Units) -> None:
    numbers, unit, is_wide = _converted(panel, units)
    x = np.array([point.inputs[0].value for point in sweep.points], dtype=float)
    members: dict[str, list[int]] = {}
    for index, point in enumerate(sweep.points):
        members.setdefault(_member_name(sweep, point), []).append(index)
    is_single = len(members) * len(panel) == 1
    styles = zip(cycle(_COLOURS), cycle(_LINES))
    for results, (values, limits) in zip(panel, numbers, strict=True):
        for member, own in members.items():
            name = ", ".join(filter(None, (results.name if len(panel) > 1 else "", member)))
            colour, line = next(styles)
            axes.plot(
                x[own], values[own], color=colour, linestyle=line, linewidth=1.3, label=f" {name}" if name else None
            )
            if not np.isnan(limits[own]).all():
                axes.plot(x[own], limits[own], color="black", linestyle=(0, (8, 3)), linewidth=0.8, label="limit")
        if is_single or set(results.verdicts) - {"info", ""}:
            _mark(axes, x, values, results.verdicts, 55 if is_single else 28)
    is_log = is_wide or (sweep.log and not panel[0].classes and np.nanmin(numbers, initial=1.0) > 0)
    axes.set(
        ylabel=with_unit(panel[0].name if len(panel) == 1 else "value", unit), yscale="log" if is_log else "linear"
    )
    if panel[0].classes:
        axes.set_yticks(range(len(panel[0].classes)), panel[0].classes)


def _member_name(sweep: Sweep, point: SweepPoint) -> str:
    return ", ".join(
        f"{words(name.rpartition('.')[2])} {value if isinstance(value, str) else show_number(value)} {unit}".rstrip()
        for name, (value, unit) in zip(sweep.inputs[1:], point.inputs[1:], strict=True)
    )


def _map(axes: Axes, sweep: Sweep, results: _Results, units: Units) -> None:
    [(values, _)], unit, is_wide = _converted([results], units)
    first, second = np.array([[each.value for each in point.inputs] for point in sweep.points], dtype=float).T
    x, y, z = (each.reshape(-1, len(set(second))) for each in (first, second, values))
    mesh = axes.pcolormesh(
        x, y, z, shading="nearest" if not sweep.log else "gouraud", cmap="Blues", norm="log" if is_wide else None
    )
    bar = axes.figure.colorbar(mesh, ax=axes, label=with_unit(results.name, unit))
    if results.classes:
        bar.set_ticks(range(len(results.classes)), labels=results.classes)
    _mark(axes, first, second, results.verdicts, 55)
    axes.set(ylabel=axis_labels(sweep)[1], yscale="log" if sweep.log else "linear")
    axes.grid(False)
