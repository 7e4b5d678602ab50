"""The site plan with its damage rings, and the pressure-impulse diagram."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from hazgraph.plugin import Facility, Figure, Finding, Units, unit_vector
from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel
from hazgraph_blast.events import Blast, BlastWave
from hazgraph_blast.exposure import Explosion, Point, explosions
from hazgraph_blast.model import damage_levels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

_MOST_RINGS, _MOST_LABELS, _MOST_LOADS = 12, 15, 300
_LINES = (("-", 1.8), ("-", 0.9), ("--", 1.0), (":", 1.3))  # by level
_MARKS = {"fail": ("X", "#b3261e"), "review": ("D", "#e8a317"), "pass": ("s", "white")}  # worst first


def drawn(facility: Facility, blasts: Sequence[Blast], findings: Sequence[Finding], units: Units) -> Iterator[Figure]:
    order = list(_MARKS)
    damage = [each for each in findings if each.criterion == "blast.damage"]
    damage.sort(key=lambda each: (order.index(each.verdict), each.margin or 0.0, each.subject, each.origin or ""))
    worst: dict[str, Finding] = {}
    for finding in damage:
        worst.setdefault(finding.subject, finding)
    largest = {at: here[0] for at, here in explosions(facility, blasts).items()}
    harmful = [each.origin for each in damage if each.origin and each.verdict != "pass"]
    ranked = dict.fromkeys([*harmful, *sorted(largest, key=lambda at: (-largest[at].wave.energy, at))])
    origins = {at: point for at in ranked if (point := facility.position(at))}
    if origins:
        buildings = {at: point for at in worst if (point := facility.position(at))}
        caption = "How far each damage level reaches, in plan. A building's mark is its worst verdict."
        if len(origins) > _MOST_RINGS:
            caption += f" Rings are drawn for the worst {_MOST_RINGS} of {len(origins)} origins."
        draw = partial(_site_plan, origins, largest, buildings, worst, units)
        yield Figure(title="Site plan with damage rings", draw=draw, caption=caption, size=(6.4, 5.2))
        first, centre = next(iter(origins.items()))
        reach = max(largest[first].reaches)
        if 0 < 6 * reach < np.ptp([*origins.values(), *buildings.values()], axis=0).max():
            near = {at: point for at, point in buildings.items() if math.dist(point[:2], centre[:2]) <= 1.6 * reach}
            draw = partial(_site_plan, {first: centre}, largest, near, worst, units)
            caption = "The worst origin, closer. A building's mark is its worst verdict from any origin."
            yield Figure(title=f"Damage rings around {first}", draw=draw, caption=caption, size=(6.4, 5.2))

    loads = [each for each in damage if "impulse" in each.values and float(each.values["impulse"].value) > 0]
    paths = {at: largest[at] for at in [at for at in ranked if largest[at].length][:3]}
    if paths:
        caption = (
            "A load above and to the right of a level's curve does that damage. Each mark is a building under one "
            "explosion. A grey line follows one of the worst explosions outwards."
        )
        draw = partial(_pressure_impulse, damage_levels(facility), paths, loads[:_MOST_LOADS], units)
        yield Figure(title="Pressure-impulse diagram", draw=draw, caption=caption, size=(6.4, 4.6))


def _site_plan(
    origins: Mapping[str, Point],
    largest: Mapping[str, Explosion],
    buildings: Mapping[str, Point],
    worst: Mapping[str, Finding],
    units: Units,
    axes: Axes,
) -> None:
    scale, unit = units.convert(1.0, "m")
    turn = np.exp(np.linspace(0, 2j * np.pi, 181))
    ringed = list(origins)[:_MOST_RINGS]
    for level, (style, width) in enumerate(_LINES):
        rings = [
            _ring(origins[at], largest[at].wave, reach, turn) for at in ringed if (reach := largest[at].reaches[level])
        ]
        for number, ring in enumerate(rings):
            label = "" if number else f"level {data.RATINGS[level]}"
            axes.plot(ring.real * scale, ring.imag * scale, style, linewidth=width, color="0.2", label=label)
    x, y, _ = np.transpose(list(origins.values())) * scale
    size = 60 if len(origins) <= _MOST_RINGS else 8
    axes.scatter(x, y, marker="*", s=size, color="black", linewidths=0, label="explosion", zorder=3)
    _mark(axes, [(x * scale, y * scale, worst[at]) for at, (x, y, _) in buildings.items()])
    names = {at: origins[at] for at in ringed} | dict(list(buildings.items())[:_MOST_LABELS])
    axes.set(xlabel=f"x [{unit}]", ylabel=f"y [{unit}]")
    axes.set_aspect("equal", adjustable="datalim")
    if len(origins) > 1 and buildings:  # the widest rings would shrink the site to a dot
        axes.ignore_existing_data_limits = True
        axes.update_datalim([(x * scale, y * scale) for x, y, _ in (*origins.values(), *buildings.values())])
        axes.margins(0.18)
    _finish(axes, [(x * scale, y * scale, at) for at, (x, y, _) in names.items()])


def _ring(origin: Point, wave: BlastWave, reach: float, turn: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Around the centre of the blast, or around all the centres of a jet with no direction."""
    if wave.cloud.direction:
        return complex(*(origin + wave.centre * unit_vector(wave.cloud.direction))[:2]) + reach * turn
    return complex(*origin[:2]) + (reach + wave.centre) * turn


def _pressure_impulse(
    levels: Sequence[DamageLevel], paths: Mapping[str, Explosion], loads: Sequence[Finding], units: Units, axes: Axes
) -> None:
    (kilopascal, pressure_unit), (per_impulse, impulse_unit) = units.convert(1e3, "Pa"), units.convert(1.0, "Pa*s")
    per_pressure = kilopascal / 1e3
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
        names.append((x[0], y[0], at))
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
        (x, y, f"{each.subject} ({each.origin})")
        for x, y, each in near[:_MOST_LABELS]
        if each.verdict != "pass" or len(near) < 6
    ]
    _finish(axes, names)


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


def _finish(axes: Axes, names: Sequence[tuple[float, float, str]]) -> None:
    """Add the legend, and each name at the first corner of its point that no other name takes."""
    from matplotlib.transforms import Bbox

    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=4, frameon=False, fontsize=8)
    axes.autoscale_view()
    axes.figure.draw_without_rendering()  # type: ignore[union-attr]  # settles the layout, which moves the points
    marks = (axes.transData.transform(point) for each in axes.collections for point in np.asarray(each.get_offsets()))
    taken = [Bbox([(x - 3, y - 3), (x + 3, y + 3)]) for x, y in islice(marks, _MOST_LOADS)]
    for x, y, name in names:
        for side, up in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            text = axes.annotate(
                name,
                (x, y),
                (5 * side, 4 * up),
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                va="bottom" if up > 0 else "top",
                fontsize=7,
                parse_math=False,
                bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5},
                zorder=4,
            )
            box = text.get_window_extent()
            if not box.count_overlaps(taken):
                taken.append(box)
                break
            text.remove()
