"""The leak path factor along the fastest route, for the worst findings."""

from collections.abc import Iterator, Sequence
from functools import partial

from matplotlib.axes import Axes

from hazgraph.limits import tie_break
from hazgraph.plugin import Facility, Figure, Finding, Units
from hazgraph_embers.events import EmberExposure
from hazgraph_embers.inputs import Settings
from hazgraph_embers.model import ventilation_of
from hazgraph_embers.working import Row, folded, remaining, route_rows

_MOST_FIGURES = 6
_MOST_SEGMENTS = 13
_LONGEST_NAME = 22
_FLOOR = 1e-30  # of the axis
_WORST_FIRST = ("fail", "review", "pass")


def route_figures(
    facility: Facility, exposures: Sequence[EmberExposure], findings: Sequence[Finding], units: Units
) -> Iterator[Figure]:
    by_result: dict[object, EmberExposure] = {
        (each.at, each.origin, each.factor): each for each in exposures if each.ember
    }
    drawn = [
        (finding, exposure)
        for finding in findings
        if finding.verdict in _WORST_FIRST and (factor := finding.values.get("leak_path_factor"))
        if (exposure := by_result.get((finding.subject, finding.origin, factor.value)))
    ]
    drawn.sort(key=lambda pair: (_WORST_FIRST.index(pair[0].verdict), -tie_break(pair[1].factor), pair[0].key))
    for finding, exposure in drawn[:_MOST_FIGURES]:
        assert exposure.ember
        catchment = ventilation_of(facility, exposure).catchments[exposure.at]
        route = catchment.open_routes[exposure.origin]
        rows = folded(route_rows(catchment, route, exposure.ember), _MOST_SEGMENTS)
        yield Figure(
            title=f"Leak path factor from {exposure.origin} to {exposure.at}",
            draw=partial(
                _draw,
                [row._replace(name=facility.name_of(row.name)) for row in rows],
                exposure.factor,
                facility.settings(Settings).limit,
            ),
            caption=f"The share of embers of {units.show(exposure.ember.size, 'm')} that is left after each segment of "
            f"the fastest open route, which takes {units.show(route.time, 's')}. Verdict: {finding.verdict}.",
        )


def _draw(rows: Sequence[Row], total: float, limit: float, axes: Axes) -> None:
    left = [1.0, *remaining(rows)]
    shown = [max(share, _FLOOR) for share in left]
    places = range(len(left))
    axes.semilogy(places, shown, "o-", color="black", markersize=4, label="Fastest route")
    label = f"All routes: {total:.3g}"
    axes.semilogy(places[-1], max(total, _FLOOR), "D", color="black", fillstyle="none", markersize=10, label=label)
    axes.axhline(limit, color="firebrick", linestyle="--", label=f"Limit: {limit:g}")
    if below := [place for place in places if left[place] < _FLOOR]:
        axes.semilogy(below, [_FLOOR] * len(below), "v", color="grey", markersize=9, label=f"Below {_FLOOR:g}")
    names = [row.name if len(row.name) <= _LONGEST_NAME else f"{row.name[:10]}…{row.name[-11:]}" for row in rows]
    axes.set_xticks(places, ["fire", *names], rotation=30, ha="right", rotation_mode="anchor", parse_math=False)
    axes.set_ylim(min(shown[-1], limit) / 30, 5)
    axes.set_xlabel("After this segment")
    axes.set_ylabel("Leak path factor")
    axes.grid(axis="y", color="0.9")
    axes.legend(fontsize="small")
