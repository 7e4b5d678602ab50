from collections.abc import Iterator
from typing import Any

from hazgraph._model.display import Units
from hazgraph._model.findings import Finding, headline
from hazgraph._reporting.blocks import Block, Grid, without_empty_columns
from hazgraph._reporting.results import brief_json, findings_grid, key_json
from hazgraph._reporting.studies.optimum import money
from hazgraph._reporting.text import prominent_tables, tally
from hazgraph._studies.comparing import Comparison

_MARKS = {"same": "", "changed": " *", "better": " * better", "worse": " * WORSE", "new": " * new", "gone": " *"}


def _cell(finding: Finding | None, units: Units) -> str:
    if finding is None:
        return "absent"
    # Classes tell more than the first of them does.
    classes = [each.value for each in finding.values.values() if isinstance(each.value, str)]
    name = headline(finding)
    shown = (
        ""
        if name is None
        else " x ".join(classes[:2])
        if finding.values[name].value in classes
        else units.show(*finding.values[name])
    )
    return ", ".join(filter(None, (finding.verdict, finding.rating, shown)))


def findings_side_by_side(comparison: Comparison, units: Units) -> Grid:
    """The findings that differ."""
    rows = [
        [
            subject,
            criterion,
            origin or "",
            *(_cell(each, units) + _MARKS[change] for each, change in zip(findings, changes, strict=True)),
        ]
        for (criterion, subject, origin), findings, changes in comparison.rows
        if set(changes) != {"same"}
    ]
    return without_empty_columns(Grid(["Subject", "Criterion", "Origin", *comparison.assessments], rows))


def overview(comparison: Comparison) -> Grid:
    rows = [
        [name, each.verdict, tally(each.findings), ", ".join(each.measures)]
        for name, each in comparison.assessments.items()
    ]
    return without_empty_columns(Grid(["Variant", "Verdict", "Findings", "Measures"], rows))


def savings_table(comparison: Comparison, units: Units) -> Grid:
    rows = [
        [
            name,
            "" if cost is None else money(cost),
            units.show(lives, "1/yr"),
            "" if each is None else f"{float(f'{each:.2g}'):,.0f}",
        ]
        for name, cost, lives, each in comparison.savings
    ]
    return Grid(["Measure", "Cost", "Lives saved", "Cost for a life saved"], rows)


def text(comparison: Comparison, units: Units) -> Iterator[Block]:
    yield overview(comparison)
    if comparison.inputs:
        rows = [[path, *("" if cell is None else str(cell) for cell in row)] for path, row in comparison.inputs.items()]
        yield from ("", Grid(["Input", *comparison.assessments], rows))
    differing = findings_side_by_side(comparison, units)
    if differing.rows:
        yield from ("", differing, "", "Each cell: verdict, rating, result. A * marks a change from the first column.")
    yield f"Findings that are the same throughout: {len(comparison.rows) - len(differing.rows)}."
    if comparison.savings:
        yield from (
            "",
            savings_table(comparison, units),
            "",
            "Each measure alone, with those that it requires, over `risk.lifetime`.",
        )
    changed = [row for row in comparison.rows if set(row.changes) != {"same"}]
    for index, name in enumerate(comparison.assessments):
        yield from prominent_tables(filter(None, (row.findings[index] for row in changed)), units, f"{name}: ", most=2)


def json(comparison: Comparison) -> dict[str, Any]:
    return {
        "variants": [
            {"label": name, "verdict": each.verdict, "measures": each.measures, "input_sha256": each.input_sha256}
            for name, each in comparison.assessments.items()
        ],
        "inputs": comparison.inputs,
        "savings": [each._asdict() for each in comparison.savings],
        "rows": (
            {**key_json(key), "changes": changes, "findings": [each and brief_json(each) for each in findings]}
            for key, findings, changes in comparison.rows
        ),
    }


def grid(comparison: Comparison, units: Units) -> Grid:
    cells = [
        (name, change, row.key, finding)
        for row in comparison.rows
        for name, finding, change in zip(comparison.assessments, row.findings, row.changes, strict=True)
    ]
    present = findings_grid([finding for *_, finding in cells if finding], units)
    filled, blanks = iter(present.rows), [None] * (len(present.headings) - 3)
    rows = [[name, change, *(next(filled) if finding else (*key, *blanks))] for name, change, key, finding in cells]
    return Grid(["variant", "change", *present.headings], rows)
