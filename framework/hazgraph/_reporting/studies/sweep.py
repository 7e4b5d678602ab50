from collections.abc import Iterator, Sequence
from typing import Any

from hazgraph._model.display import Units
from hazgraph._model.errors import Problem, refuse, unknown
from hazgraph._model.findings import Finding, FindingKey, headline, label, worst_first, worst_verdict
from hazgraph._reporting.blocks import Block, Grid
from hazgraph._reporting.results import brief_json, findings_grid, with_unit
from hazgraph._reporting.text import words
from hazgraph._studies.sweeping import Sweep

_MOST_SHOWN = 4


def axis_labels(sweep: Sweep) -> list[str]:
    return [with_unit(name, each.unit) for name, each in zip(sweep.inputs, sweep.points[0].inputs, strict=True)]


def tracks(sweep: Sweep, values: Sequence[str]) -> dict[tuple[FindingKey, str | None], list[Finding | None]]:
    """The few findings worth showing, each with the names of its values: the worst of those that change."""
    columns = [{finding.key: finding for finding in point.findings} for point in sweep.points]
    everything = sorted((finding for point in sweep.points for finding in point.findings), key=worst_first)
    known = {name for finding in everything for name in finding.values}
    refuse(Problem((), unknown("value", name, known)) for name in values if name not in known)
    names: dict[FindingKey, list[str | None]] = {}
    for finding in everything:
        own = names.setdefault(finding.key, [] if values else [headline(finding)])
        own += [name for name in dict.fromkeys(values) if name in finding.values and name not in own]
    rows = {key: [column.get(key) for column in columns] for key in names}

    def changes(key: FindingKey, name: str | None) -> bool:
        return len({(each.verdict, each.rating, each.values.get(name or "")) for each in rows[key] if each}) > 1

    shown = []
    for wanted in dict.fromkeys(values) or [None]:  # each value that is asked for is shown, whichever finding has it
        pairs = [(key, name) for key, own in names.items() for name in own if wanted in (None, name)]
        shown += ([pair for pair in pairs if changes(*pair)] or pairs)[: max(1, _MOST_SHOWN // max(1, len(values)))]
    return {(key, name): rows[key] for key, name in shown}


def _cell(finding: Finding | None, name: str | None, units: Units) -> str:
    if finding is None:
        return ""
    shown = units.show(*finding.values[name]) if name and name in finding.values else ""
    return f"{shown} ({', '.join(filter(None, (finding.verdict, finding.rating)))})".lstrip()


def text(sweep: Sweep, units: Units, values: Sequence[str] = ()) -> Iterator[Block]:
    shown = tracks(sweep, values)
    letters = [chr(ord("A") + number) for number in range(len(shown))]
    rows = [
        [
            *(units.show(each.value) for each in point.inputs),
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
    if hidden := len({finding.key for point in sweep.points for finding in point.findings}) - len(
        {key for key, _ in shown}
    ):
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
