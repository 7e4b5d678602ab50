"""The figure of the units that fail most often."""

from collections.abc import Iterator, Sequence
from functools import partial

from matplotlib.axes import Axes

from hazgraph.plugin import Facility, Figure, Finding

_MOST_UNITS = 15
_DECADES = 8  # below the largest value; a probit's tail would otherwise squeeze all that matters

_VIEWS = (
    ("frequency", "Equipment that fails most often", "Failure frequency (1/yr)"),
    ("conditional_probability", "Equipment failed by events with no frequency", "Conditional probability of failure"),
)


def leading_failures(facility: Facility, findings: Sequence[Finding]) -> Iterator[Figure]:
    failures = [finding for finding in findings if finding.criterion == "domino.failure"]
    for name, title, label in _VIEWS:
        # A frequency that is nothing but the allowance is not worth a row.
        rated = [each for each in failures if _value(each, name) > 0 and each.causes]
        if name == "frequency":
            rated = [each for each in rated if _lower(each) > 0 or "conditional_probability" not in each.values]
        if rated:
            rated.sort(key=lambda each: (each.verdict != "fail", -_value(each, name), each.subject))
            least = max(_value(each, name) for each in rated) / 10**_DECADES
            shown = [each for each in rated if each.verdict == "fail" or _value(each, name) >= least][:_MOST_UNITS]
            yield Figure(
                title=title,
                draw=partial(_draw, facility, shown, name, label),
                caption=f"{len(shown)} of {len(failures)} units, worst first.",
                size=(6.4, 1.5 + 0.26 * len(shown)),
            )


def _value(finding: Finding, name: str) -> float:
    return float(finding.values[name].value) if name in finding.values else 0.0


def _lower(finding: Finding) -> float:
    return _value(finding, "frequency_lower_bound" if "frequency_lower_bound" in finding.values else "frequency")


def _draw(facility: Facility, findings: list[Finding], name: str, label: str, axes: Axes) -> None:
    values, rows = [_value(each, name) for each in findings], range(len(findings))
    axes.plot(values, rows, "o", color="#1f4e79", zorder=3)
    limits = {row: each.limit.bound for row, each in enumerate(findings) if each.limit and each.limit.bound > 0}
    if name != "frequency":
        limits = {}
    elif loose := [row for row in rows if _lower(findings[row]) < 0.99 * values[row]]:
        lower = [max(_lower(findings[row]), 1e-300) for row in loose]
        axes.hlines(loose, lower, [values[row] for row in loose], color="#1f4e79", label="down to the lower bound")
    if limits:
        axes.plot(list(limits.values()), list(limits), "|", color="black", markersize=13, mew=2, label="tolerable")
    span = [*values, *limits.values()]
    axes.set(xscale="log", xlim=(min(span) / 10, max(span) * 3), ylim=(len(rows) - 0.4, -0.6), xlabel=label)
    names = [facility.name_of(each.subject) + f" ({each.verdict})" * (each.verdict != "info") for each in findings]
    axes.set_yticks(rows, names, parse_math=False)
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.grid(color="0.9")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
