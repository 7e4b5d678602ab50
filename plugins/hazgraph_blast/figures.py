"""The damage rings of the site plan, and the pressure-impulse diagram."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hazgraph.plugin import Facility, Figure, Finding, Ring, Units, label_points, unit_vector
from hazgraph_blast import data
from hazgraph_blast.events import Blast
from hazgraph_blast.exposure import Explosion, explosions
from hazgraph_blast.model import damage_levels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS, _MOST_LOADS = 4, 300
_DAMAGE = ("total destruction", "partial destruction", "serious damage", "minor damage")
_LINES = (("-", 1.8), ("-", 0.9), ("--", 1.0), (":", 1.3))  # by level
_MARKS = {"fail": ("X", "#b3261e"), "review": ("D", "#e8a317"), "pass": ("s", "white")}  # worst first


def rings(facility: Facility, blasts: Sequence[Blast]) -> Iterator[Ring]:
    """Around the centre of each blast, or around all the centres of a jet with no direction."""
    for explosion in (each for here in explosions(facility, blasts).values() for each in here):
        wave = explosion.wave
        x, y, _ = wave.centre * unit_vector(wave.cloud.direction) if wave.cloud.direction else (0.0, 0.0, 0.0)
        for level, (reach, damage) in enumerate(zip(explosion.reaches, _DAMAGE, strict=True), 1):
            if reach:
                yield Ring(
                    cause=explosion.blast.cause,
                    radius=reach + (0.0 if wave.cloud.direction else wave.centre),
                    offset=(float(x), float(y)),
                    label=f"blast: {damage} ({level})",
                    hazard="blast",
                    level=level,
                )


def drawn(facility: Facility, blasts: Sequence[Blast], findings: Sequence[Finding], units: Units) -> Iterator[Figure]:
    order = list(_MARKS)
    damage = [each for each in findings if each.criterion == "blast.damage"]
    damage.sort(key=lambda each: (order.index(each.verdict), each.margin or 0.0, each.subject, each.origin or ""))
    largest = {at: here[0] for at, here in explosions(facility, blasts).items()}
    harmful = [each.origin for each in damage if each.origin and each.verdict != "pass"]
    ranked = dict.fromkeys([*harmful, *sorted(largest, key=lambda at: (-largest[at].wave.energy, at))])
    loads = [each for each in damage if "impulse" in each.values and float(each.values["impulse"].value) > 0]
    paths = {at: largest[at] for at in [at for at in ranked if largest[at].length][:3]}
    if paths:
        caption = (
            "A load above and to the right of a level's curve does that damage. Each mark is a building under one "
            "explosion. A grey line follows one of the worst explosions outwards."
        )
        draw = partial(_pressure_impulse, facility, paths, loads[:_MOST_LOADS], units)
        yield Figure(title="Pressure-impulse diagram", draw=draw, caption=caption, size=(6.4, 4.6))


def _pressure_impulse(
    facility: Facility, paths: Mapping[str, Explosion], loads: Sequence[Finding], units: Units, axes: Axes
) -> None:
    (kilopascal, pressure_unit), (per_impulse, impulse_unit) = units.convert(1e3, "Pa"), units.convert(1.0, "Pa*s")
    per_pressure, levels = kilopascal / 1e3, damage_levels(facility)
    points = [
        (
            float(each.values["impulse"].value) * per_impulse,
            float(each.values["overpressure"].value) * per_pressure,
            each,
        )
        for each in loads
    ]
    axes.set(xscale="log", yscale="log", xlabel=f"impulse [{impulse_unit}]", ylabel=f"overpressure [{pressure_unit}]")
    names = []
    for at, explosion in paths.items():
        distances = explosion.length * np.geomspace(0.3, 10, 100)
        x, y = explosion.wave.impulse(distances) * per_impulse, explosion.wave.overpressure(distances) * per_pressure
        axes.plot(x, y, color="0.7", linewidth=1)
        names.append((x[0], y[0], facility.name_of(at)))
    # Far loads would squeeze the curves into a corner.
    near = [each for each in points if each[2].verdict != "pass" or each[1] >= 500 * per_pressure]
    _mark(axes, near)
    corners = np.array([(level.impulse * per_impulse, level.overpressure * per_pressure) for level in levels])
    axes.update_datalim([*corners / 2, *corners * 6])
    axes.autoscale_view()
    axes.set_autoscale_on(False)
    excess = np.geomspace(1e-3, 1e9, 600)
    for rating, level, (style, width) in zip(data.RATINGS, levels, _LINES, strict=False):
        x, y = (level.impulse + level.k / excess) * per_impulse, (level.overpressure + excess) * per_pressure
        axes.plot([1e12, *x], [y[0], *y], style, linewidth=width, color="0.2", label=f"level {rating}")
    names += [
        (x, y, f"{facility.name_of(each.subject)} ({facility.name_of(each.origin or '')})")
        for x, y, each in near[:_MOST_LABELS]
        if each.verdict != "pass" or len(near) < 6
    ]
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=4, frameon=False, fontsize=8)
    label_points(axes, names)


def _mark(axes: Axes, points: Sequence[tuple[float, float, Finding]]) -> None:
    for rank, (verdict, (marker, colour)) in enumerate(_MARKS.items()):
        if chosen := [(x, y) for x, y, finding in points if finding.verdict == verdict]:
            x, y = np.transpose(chosen)
            axes.scatter(
                x,
                y,
                marker=marker,
                s=36,
                color=colour,
                edgecolors="black",
                linewidths=0.6,
                label=verdict,
                zorder=7 - rank,
            )
