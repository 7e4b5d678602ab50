"""A sweep as curves for one input, or as a map for two."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from hazgraph._model.display import Units
from hazgraph._model.findings import Finding, label
from hazgraph._reading.text import file_error
from hazgraph._reporting.drawing import COLOURS, MARKERS, canvas, keep_text_literal
from hazgraph._reporting.files import replacing
from hazgraph._reporting.results import with_unit
from hazgraph._reporting.studies.sweep import axis_labels, tracks
from hazgraph._reporting.text import words
from hazgraph._studies.sweeping import Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICTURES = (".png", ".svg", ".pdf")


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in PICTURES:
        raise file_error(path, f"a plot must end in {', '.join(PICTURES)}")


def plot(sweep: Sweep, path: Path, units: Units, value: str | None) -> None:
    shown = tracks(sweep, value)
    settings = np.array([[each.value for each in point.inputs] for point in sweep.points], dtype=float)
    with canvas((7.5, 1 + len(shown) * (2.6 if len(sweep.inputs) == 1 else 3.8))) as figure:
        for axes, ((key, name), row) in zip(
            figure.subplots(len(shown), squeeze=False)[:, 0], shown.items(), strict=True
        ):
            results = _Results(row, name or "", units)
            (_curve if len(sweep.inputs) == 1 else _map)(axes, sweep, settings, results)
            places = settings if len(sweep.inputs) == 2 else np.column_stack([settings, results.values])
            for verdict, marker in MARKERS.items():
                if hits := [index for index, each in enumerate(row) if each and each.verdict == verdict]:
                    axes.scatter(
                        *places[hits].T,
                        marker=marker,
                        c=COLOURS[verdict],
                        edgecolors="white",
                        s=55,
                        label=verdict,
                        zorder=3,
                    )
            axes.set(title=label(key), xlabel=axis_labels(sweep)[0], xscale="log" if sweep.log else "linear")
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=5, frameon=False)
        keep_text_literal(figure)
        with replacing(path) as scratch:
            figure.savefig(scratch, dpi=150, format=path.suffix.lower()[1:])


class _Results:
    """One value along a sweep, ready to draw. Classes are drawn as the steps of a ladder."""

    def __init__(self, row: Sequence[Finding | None], name: str, units: Units) -> None:
        found = [each.values.get(name, (each.verdict, "")) if each else (None, "") for each in row]
        self.classes = sorted({value for value, _ in found if isinstance(value, str)})
        numbers = [
            (self.classes.index(value) if value in self.classes else None) if self.classes else value
            for value, _ in found
        ]
        limits = [each.limit.bound if each and each.limit and each.limit.name == name else None for each in row]
        both = np.array([numbers, limits], dtype=float)
        known = ~np.isnan(both)
        both[known], unit = units.convert(both[known], next((unit for _, unit in found if unit), ""))
        self.values, self.limits = both
        self.label = with_unit(words(name or "verdict"), unit)
        self.wide = bool(known.any() and both[known].min() > 0 and both[known].max() > 100 * both[known].min())


def _curve(axes: Axes, sweep: Sweep, settings: NDArray[np.float64], results: _Results) -> None:
    axes.plot(settings[:, 0], results.values, color="#555555", linewidth=1)
    if not np.isnan(results.limits).all():
        axes.plot(settings[:, 0], results.limits, color="black", linestyle="--", linewidth=1, label="limit")
    axes.set(ylabel=results.label, yscale="log" if results.wide else "linear")
    if results.classes:
        axes.set_yticks(range(len(results.classes)), results.classes)


def _map(axes: Axes, sweep: Sweep, settings: NDArray[np.float64], results: _Results) -> None:
    shape = (-1, len(set(settings[:, 1])))
    x, y, z = (each.reshape(shape) for each in (*settings.T, results.values))
    mesh = axes.pcolormesh(
        x, y, z, shading="nearest" if not sweep.log else "gouraud", cmap="Blues", norm="log" if results.wide else None
    )
    bar = axes.figure.colorbar(mesh, ax=axes, label=results.label)
    if results.classes:
        bar.set_ticks(range(len(results.classes)), labels=results.classes)
    axes.set(ylabel=axis_labels(sweep)[1], yscale="log" if sweep.log else "linear")
    axes.grid(False)
