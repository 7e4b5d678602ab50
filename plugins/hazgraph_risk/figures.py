"""The F-N curve with its line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hazgraph.plugin import YEAR, Facility, Figure, Finding, Table
from hazgraph_risk.findings import CURVE
from hazgraph_risk.inputs import Line, Settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def drawn(facility: Facility, findings: Sequence[Finding]) -> Iterator[Figure]:
    working = (line for each in findings if each.criterion == "risk.societal" for line in each.working)
    for table in (line for line in working if isinstance(line, Table) and line.title == CURVE):
        steps = np.array([row[:2] for row in table.rows], dtype=float)
        caption = "How often N or more people die at once. The curve must stay below the line."
        yield Figure(title=CURVE, draw=partial(_draw, steps, facility.settings(Settings).lines[0]), caption=caption)


def _draw(steps: np.ndarray, line: Line, axes: Axes) -> None:
    deaths, frequencies = steps.T
    left, right = min(deaths[0], line.deaths, 1.0) / 2, max(deaths[-1], line.deaths) * 3
    ends = np.array([line.deaths, right])
    limits = line.frequency * YEAR * (line.deaths / ends) ** line.slope
    bottom = max(min(frequencies[-1], limits[-1]), min(1e-9, frequencies[0])) / 10
    axes.step(
        [left, *deaths, deaths[-1]],
        [frequencies[0], *frequencies, bottom],
        where="pre",
        label="the site",
        color="#1f4e79",
    )
    axes.plot(ends, limits, "--", marker="o", markevery=[0], color="#b3261e", label="the line")
    if line.acceptable < 1:
        axes.plot(ends, limits * line.acceptable, ":", color="0.3", label="acceptable")
    axes.set(xscale="log", yscale="log", xlabel="deaths N", ylabel="frequency of N or more [1/yr]", xlim=(left, right))
    axes.set_ylim(bottom=bottom)
    axes.legend(frameon=False)
