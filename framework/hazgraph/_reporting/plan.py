"""The site plan, to scale: walls and units, with the plugins' rings and contours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from hazgraph._engine.judging import Run, deaths_in, effects_for
from hazgraph._hooks.declarations import Contours, Figure, Ring
from hazgraph._hooks.discovery import plugins_of
from hazgraph._hooks.registry import Loaded
from hazgraph._model.display import Units
from hazgraph._model.errors import blamed_on
from hazgraph._model.fields import YEAR
from hazgraph._model.findings import Finding
from hazgraph._reporting.contouring import Floats, logarithms
from hazgraph._reporting.ground import Ground

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RARE = 1e-5 / YEAR  # events rarer than this get a plan of their own, or their rings would hide all others
_MOST_EVENTS_IN_DETAIL = (1000, 200)  # up to each, the grid of the contours is twice as fine
_WIDTH, _SHAPE = 7.0, 0.62  # inches, and the height of the plan over its width
_SMALL_SITE = 200.0  # m across, up to which a plan is widened to hold every ring
_SPARSE = 15  # the size of a site over its widest ring, from which the worst source has a plan of its own
_TURN = np.exp(np.linspace(0, 2j * np.pi, 181))
# Each hazard differs in its dashes too, and each level in its lightness, so that they read in grey.
_FAMILIES = {
    "blast": ("-", ("#1d2f6f", "#3457a6", "#5b86cc", "#93b3e3")),
    "heat": ((0, (5, 2)), ("#8c1500", "#d9480f", "#f59f00", "#f7c94b")),
    "cloud": ((0, (1, 1.5)), ("#00695c",) * 4),
}
_OTHERS = ("-.", ("#4a148c", "#7b1fa2", "#ab47bc", "#ce93d8"))


def site_plans(run: Run, findings: Sequence[Finding], units: Units) -> Iterator[tuple[str, Figure]]:
    """Each with the first plugin that drew on it. Only plugins with a finding take part."""
    facility, judged = run.facility, {each.plugin for each in findings}
    if not any(node.position for node in facility.nodes.values()):
        return

    def arguments(plugin: Loaded) -> dict[str, Any] | None:
        given = {"facility": facility, "chains": run.chains, "units": units}
        more = {"effects": effects_for(plugin, run.propagation), "deaths_in": partial(deaths_in, run.propagation)}
        return given | more if plugin.name in judged else None

    offered = plugins_of(facility).call("site_plan", (Ring, Contours), arguments)
    parts = [(plugin.name, each) for plugin, some in offered for each in some]
    ground = Ground(facility, findings, units)
    rings = [
        each for _, each in parts if isinstance(each, Ring) and each.radius > 0 and facility.position(each.cause.at)
    ]
    for figure in _with_rings(run, ground, rings):
        yield next((name for name, each in parts if isinstance(each, Ring)), ""), figure
    sources = np.array([ground.points[at] for at in sorted({each.cause.at for each in rings})]).reshape(-1, 2)
    halvings = 2 + sum(len(run.propagation.numbers) <= most for most in _MOST_EVENTS_IN_DETAIL)
    for name, contours in ((name, each) for name, each in parts if isinstance(each, Contours)):
        with blamed_on(name, f"the contours of {contours.title!r}"):
            view = _holding(contours, ground)
            field = logarithms(contours.values, view, list(contours.levels), sources, halvings)
        if 10 ** field[2].max() > min(contours.levels):
            draw = partial(_draw_contours, ground, view, contours, field)
            yield name, Figure(title=contours.title, draw=draw, caption=contours.caption, size=_size(3))


def _with_rings(run: Run, ground: Ground, rings: Sequence[Ring]) -> Iterator[Figure]:
    """Events that are too rare to set a verdict have no rings."""
    negligible = {cause for cause in {each.cause for each in rings} if run.chains.negligible([cause])}
    rings = [each for each in rings if each.cause not in negligible]
    likelihoods = [run.chains.likelihood(each.cause) for each in rings]
    likelier = [
        ring for ring, each in zip(rings, likelihoods, strict=True) if each.conditional or each.frequency >= _RARE
    ]
    furthest = "Each line is as far as its harm reaches from any source, in any direction."
    plans = [("Site plan with damage and heat rings", furthest, rings)]
    if not rings:
        plans = [("Site plan", "", rings)] if len(set(ground.points.values())) > 1 else []
    elif likelier and _furthest(likelier) < 0.8 * _furthest(rings):
        plans = [
            (
                "Site plan with damage and heat rings",
                f"For events that happen at least once in 100,000 years, or that have no frequency. {furthest}",
                likelier,
            ),
            (
                "Site plan with the rings of the worst cases",
                "The same for all events that are not negligible, however rare.",
                rings,
            ),
        ]
    for title, caption, some in plans:
        draw = partial(_draw_rings, ground, some, _holding_rings(ground, some))
        yield Figure(title=title, draw=draw, caption=caption, size=_size(4 if some else 1))
    if rings and np.ptp(ground.corners, axis=0).max() > _SPARSE * _furthest(rings):
        at = min({each.cause.at for each in rings}, key=ground.ranks.__getitem__)
        view = _framed(_around(ground, [each for each in rings if each.cause.at == at]))
        title, caption = f"Rings around {at}", "The source of the worst finding, closer."
        yield Figure(title=title, draw=partial(_draw_rings, ground, rings, view), caption=caption, size=_size(4))


def _around(ground: Ground, rings: Sequence[Ring]) -> Floats:
    """Two corners for each ring."""
    middles = np.array([np.add(ground.points[each.cause.at], each.offset) for each in rings]).reshape(-1, 2)
    radii = np.array([each.radius for each in rings])[:, None]
    return np.concatenate([middles - radii, middles + radii])


def _holding_rings(ground: Ground, rings: Sequence[Ring]) -> Floats:
    view, site = _framed(np.concatenate([ground.corners, _around(ground, rings)])), _framed(ground.corners)
    is_small = np.ptp(site[:, 0]) <= _SMALL_SITE  # else the widest rings would shrink it to a dot
    return view if is_small else min(view, _widened(site, 1.5), key=lambda each: np.ptp(each[:, 0]))


def _furthest(rings: Sequence[Ring]) -> float:
    return max(each.radius for each in rings)


def _size(legend_rows: int) -> tuple[float, float]:
    return _WIDTH, (_WIDTH - 0.7) * _SHAPE + 0.6 + 0.18 * legend_rows


def _framed(points: Floats) -> Floats:
    """Two corners around the points, with a margin, in the shape of the plan."""
    low, high = points.min(axis=0), points.max(axis=0)
    half = max(*((high - low) / (1, _SHAPE)), 10.0) * 0.58 * np.array([1, _SHAPE])
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


def _widened(view: Floats, factor: float) -> Floats:
    return np.asarray(view.mean(axis=0) + factor * (view - view.mean(axis=0)))


def _draw_rings(ground: Ground, rings: Sequence[Ring], view: Floats, axes: Axes) -> None:
    """Rings of one kind merge where they overlap."""
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import to_rgb
    from matplotlib.lines import Line2D

    handles = []
    for (hazard, level, label), group in groupby(sorted(rings, key=_kind), _kind):
        radii: dict[complex, float] = {}
        for ring in group:
            centre = complex(*ground.points[ring.cause.at]) + complex(*ring.offset)
            radii[centre] = max(ring.radius, radii.get(centre, 0.0))
        centres, sizes = np.array(list(radii)), np.array(list(radii.values()))
        circles = centres[:, None] + sizes[:, None] * _TURN
        dashes, colours = _FAMILIES.get(hazard, _OTHERS)
        colour = colours[min(max(level, 1), len(colours)) - 1]
        if hazard == "blast":
            wash = tuple(1 - 0.3 * (1 - each) for each in to_rgb(colour))
            axes.add_collection(
                PolyCollection(_xy(circles * ground.scale), facecolor=wash, linewidth=0, zorder=1 / level)
            )
        outer = [np.where((abs(each[:, None] - centres) < 0.999 * sizes).any(axis=1), np.nan, each) for each in circles]
        look: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 1.3}
        axes.add_collection(LineCollection(_xy(np.array(outer) * ground.scale), zorder=3, **look))
        handles.append(Line2D([], [], label=f"{label}, to {ground.units.show(sizes.max(), 'm')}", **look))
    ground.draw(axes, view, handles)


def _kind(ring: Ring) -> tuple[str, int, str]:
    return ring.hazard, ring.level, ring.label


def _xy(lines: Any) -> list[Floats]:
    return list(np.stack([lines.real, lines.imag], axis=-1))


def _holding(contours: Contours, ground: Ground) -> Floats:
    """A view of the site that is widened until all contours but the outermost close within it."""
    view, outer = _framed(ground.corners), sorted(contours.levels)[:2][-1]
    along = np.linspace(0, 1, 9)
    border = np.array([point for each in along for side in (0, 1) for point in ((each, side), (side, each))])
    for _ in range(5):
        if contours.values(view[0] + border * (view[1] - view[0])).max() < outer:
            break
        view = _widened(view, 1.4)
    return view


def _draw_contours(
    ground: Ground, view: Floats, contours: Contours, field: tuple[Floats, Floats, Floats], axes: Axes
) -> None:
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    xs, ys, found = field
    levels = sorted(contours.levels)
    shades = colormaps["YlOrRd"](np.linspace(0.04, 0.85, len(levels)))
    reached = [level for level in levels if np.log10(level) < found.max()]
    grid, bounds = (xs * ground.scale, ys * ground.scale, found), np.log10(reached)
    axes.contourf(*grid, [*bounds, found.max() + 1], colors=shades[: len(reached)])
    axes.contour(*grid, bounds, colors="0.25", linewidths=0.5, linestyles="-")
    keys = [
        Patch(facecolor=shade, edgecolor="0.25", linewidth=0.5, label=f"above {contours.levels[level]}")
        for level, shade in zip(reached, shades, strict=False)
    ]
    ground.draw(axes, view, keys[::-1])
