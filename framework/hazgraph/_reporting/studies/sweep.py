from collections.abc import Iterator
from typing import Any

from hazgraph._model.display import Units, show_number
from hazgraph._model.errors import InputError, unknown
from hazgraph._model.findings import Finding, FindingKey, headline, label, worst_first, worst_verdict
from hazgraph._reporting.grids import Block, Grid
from hazgraph._reporting.results import brief_json, findings_grid, with_unit
from hazgraph._reporting.text import words
from hazgraph._studies.sweeping import Sweep

_MOST_SHOWN = 4


def axis_labels(sweep: Sweep) -> list[str]:
    return [with_unit(name, each.unit) for name, each in zip(sweep.inputs, sweep.points[0].inputs, strict=True)]


def tracks(sweep: Sweep, value: str | None) -> dict[tuple[FindingKey, str | None], list[Finding | None]]:
    """The few findings worth showing, each with the name of a value: the worst of those that change."""
    columns = [{finding.key: finding for finding in point.findings} for point in sweep.points]
    everything = sorted((finding for point in sweep.points for finding in point.findings), key=worst_first)
    names: dict[FindingKey, str | None] = {}
    for finding in everything:
        if value is None or value in finding.values:
            names.setdefault(finding.key, value or headline(finding))
    if not names:
        raise InputError(unknown("value", value, {name for finding in everything for name in finding.values}))
    found = {(key, name): [column.get(key) for column in columns] for key, name in names.items()}
    changing = {
        (key, name): row
        for (key, name), row in found.items()
        if len({(each.verdict, each.rating, each.values.get(name or "")) for each in row if each}) > 1
    }
    return dict(list((changing or found).items())[:_MOST_SHOWN])


def _cell(finding: Finding | None, name: str | None, units: Units) -> str:
    if finding is None:
        return ""
    shown = units.show(*finding.values[name]) if name and name in finding.values else ""
    return f"{shown} ({', '.join(filter(None, (finding.verdict, finding.rating)))})".lstrip()


def text(sweep: Sweep, units: Units, value: str | None = None) -> Iterator[Block]:
    shown = tracks(sweep, value)
    letters = "ABCD"[: len(shown)]
    rows = [
        [
            *(show_number(float(each.value)) for each in point.inputs),
            "not valid" if point.error else worst_verdict(each.verdict for each in point.findings),
            *(_cell(row[index], name, units) for (_, name), row in shown.items()),
        ]
        for index, point in enumerate(sweep.points)
    ]
    yield from (
        f"{letter}: {words(name or 'verdict')} in {label(key)}"
        for letter, (key, name) in zip(letters, shown, strict=True)
    )
    yield from ("", Grid([*axis_labels(sweep), "Worst verdict", *letters], rows))
    if hidden := len({finding.key for point in sweep.points for finding in point.findings}) - len(shown):
        yield from ("", f"The worst verdict also covers {hidden} more findings. CSV and JSON hold them all.")


def json(sweep: Sweep) -> dict[str, Any]:
    return {
        "inputs": sweep.inputs,
        "points": (
            {"inputs": [each._asdict() for each in inputs], "error": error, "findings": list(map(brief_json, findings))}
            for inputs, findings, error in sweep.points
        ),
    }


def grid(sweep: Sweep, units: Units) -> Grid:
    findings = findings_grid([finding for point in sweep.points for finding in point.findings], units)
    filled = iter(findings.rows)
    rows = [
        [*(each.value for each in point.inputs), *row, point.error]
        for point in sweep.points
        for row in [next(filled) for _ in point.findings] or [[None] * len(findings.headings)]
    ]
    return Grid([*axis_labels(sweep), *findings.headings, "error"], rows)
