"""The six energy terms of each unit, against the limits of the categories."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hazgraph.plugin import Facility, Figure, Finding, Units
from hazgraph_unit_energy.findings import CRITERION, category_energies
from hazgraph_unit_energy.inputs import Settings
from hazgraph_unit_energy.working import TERM_NAMES

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_UNITS = 15
_LONGEST_LABEL = 28
# Each term differs from its neighbours in lightness and in hatching, so that it survives greyscale.
_FILLS = (
    ("#2b5c8a", ""),
    ("#bcd7ee", "////"),
    ("#e08a2e", ""),
    ("#fbe3c0", "xxxx"),
    ("#b5524b", "\\\\\\\\"),
    ("#cfe5c3", "...."),
)


def energy_terms(facility: Facility, findings: Sequence[Finding], units: Units) -> Iterator[Figure]:
    ranked = sorted(
        (finding for finding in findings if finding.criterion == CRITERION),
        key=lambda finding: (finding.verdict != "fail", -float(finding.values["energy"].value), finding.subject),
    )
    if shown := ranked[:_MOST_UNITS]:
        caption = "The energy potential of each unit, term by term. Categories II and I begin at the dashed lines."
        if len(shown) < len(ranked):
            caption += f" These are the worst {len(shown)} of {len(ranked)} units."
        yield Figure(
            title="Energy terms",
            draw=partial(_draw, facility, shown, category_energies(facility.settings(Settings)), units),
            caption=caption,
            size=(6.4, 1.9 + 0.32 * len(shown)),
        )


def _draw(facility: Facility, findings: Sequence[Finding], limits: Sequence[float], units: Units, axes: Axes) -> None:
    terms = np.array([[finding.values[name].value for finding in findings] for name in TERM_NAMES], dtype=float)
    widest = max(float(terms.sum(axis=0).max()), *limits)
    shown, unit = units.convert(widest, "J")
    scale = shown / widest
    rows, ends = np.arange(len(findings)), np.zeros(len(findings))
    for label, widths, (colour, hatch) in zip(TERM_NAMES.values(), terms * scale, _FILLS, strict=True):
        if widths.any():
            axes.barh(rows, widths, 0.62, ends, label=label, color=colour, hatch=hatch, edgecolor="0.15", linewidth=0.5)
            ends += widths
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    for row, finding in enumerate(findings):
        text = f"{finding.rating}" if finding.verdict == "info" else f"{finding.rating}, {finding.verdict}"
        axes.annotate(text, (ends[row], row), (4, 0), textcoords="offset points", va="center", size=8, bbox=backing)
    for limit in limits:
        axes.axvline(limit * scale, color="0.15", linestyle="--", linewidth=0.9)
    top = axes.secondary_xaxis("top")
    top.set_xticks([limit * scale for limit in limits], ["II", "I"])
    axes.set_yticks(rows, [_label(facility.name_of(finding.subject)) for finding in findings], parse_math=False)
    axes.set(xlim=(0, 1.14 * shown), ylim=(len(findings) - 0.4, -0.6), xlabel=f"Energy potential ({unit})")
    if ends.any():
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4.5, ncols=3, frameon=False, fontsize=8)


def _label(subject: str) -> str:
    return subject if len(subject) <= _LONGEST_LABEL else f"{subject[: _LONGEST_LABEL - 1]}…"
