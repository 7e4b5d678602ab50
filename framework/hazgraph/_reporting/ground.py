"""What stands on the site, as every plan shows it: walls, units, verdicts and names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hazgraph._model.display import Units
from hazgraph._model.facility import Facility
from hazgraph._model.findings import Finding
from hazgraph._model.places import walls_of
from hazgraph._reporting.contouring import Floats
from hazgraph._reporting.drawing import COLOURS, MARKERS, label_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS, _LONGEST_LABEL = 40, 30


class Ground:
    """`ranks` orders the nodes by the worst finding that names them. `scale` turns metres into the reader's unit."""

    def __init__(self, facility: Facility, findings: Sequence[Finding], units: Units) -> None:
        self._facility, self.units = facility, units
        self.scale, self._unit = units.convert(1.0, "m")
        self.points = {at: point[:2] for at in facility.nodes if (point := facility.position(at))}
        self._verdicts = {each.subject: each.verdict for each in reversed(findings) if each.verdict != "info"}
        urgent = [at for each in findings for at in (each.subject, each.origin) if at in self.points]
        self.ranks = {at: rank for rank, at in enumerate(dict.fromkeys([*urgent, *self.points]))}
        self._own = [facility.nodes[at] for at in self.ranks if facility.nodes[at].position]
        self._walls = {node.id: walls_of(node) for node in self._own if node.kind != "unit"}
        corners = np.concatenate([[complex(*point) for point in self.points.values()], *self._walls.values()])
        self.corners = np.column_stack([corners.real, corners.imag])

    def draw(self, axes: Axes, view: Floats, handles: Sequence[Any]) -> None:
        from matplotlib.lines import Line2D

        for at, walls in self._walls.items():  # what stands in a building shows through it
            is_open = self._facility.nodes[at].kind == "outdoors"
            fill: dict[str, Any] = {
                "facecolor": "none" if is_open else "#d9d0b873",
                "linewidth": 1.6 if len(walls) == 2 else 0.9,
            }
            axes.fill(walls.real * self.scale, walls.imag * self.scale, edgecolor="0.15", zorder=2.5, **fill)
        marks: dict[str, list[tuple[float, float]]] = {}
        for node in self._own:
            marks.setdefault(self._verdicts.get(node.id) or ("unit" if node.kind == "unit" else ""), []).append(
                self.points[node.id]
            )
        size, keys = 6 if len(self._own) <= _MOST_LABELS else 3, []
        for kind in (each for each in ("", "unit", "pass", "review", "fail") if each in marks):
            look: dict[str, Any] = {
                "marker": MARKERS.get(kind, "D" if kind else "."),
                "color": COLOURS.get(kind, "0.1"),
                "linestyle": "",
            }
            axes.plot(
                *(np.transpose(marks[kind]) * self.scale), markersize=size, mec="white", mew=0.5, zorder=6, **look
            )
            keys += [Line2D([], [], label=kind if kind == "unit" else f"worst verdict: {kind}", **look)] * bool(kind)
        (left, bottom), (right, top) = view * self.scale
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set(xlabel=f"east [{self._unit}]", ylabel=f"north [{self._unit}]")
        axes.spines[["top", "right"]].set_visible(True)
        axes.figure.legend(
            handles=[*handles, *keys[::-1]],
            loc="outside lower center",
            ncols=3,
            frameon=False,
            fontsize=7.5,
            columnspacing=1.2,
        )
        seen = [
            node for node in self._own if ((view[0] <= self.points[node.id]) & (self.points[node.id] <= view[1])).all()
        ]
        names = [
            (x * self.scale, y * self.scale, _shortened(self._facility.name_of(node.id)))
            for node in seen[:_MOST_LABELS]
            for x, y in [self.points[node.id]]
        ]
        if unnamed := label_points(axes, names) + len(seen) - len(names):
            axes.text(
                0, 1.01, f"{unnamed} more have no room for a name.", transform=axes.transAxes, fontsize=7.5
            ).set_in_layout(False)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 8]}…{name[-7:]}"
