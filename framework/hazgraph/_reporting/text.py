"""Findings in words and tables, for the terminal and for the report."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from hazgraph._engine.assessment import Assessment
from hazgraph._engine.models import in_words
from hazgraph._engine.ranking import Harm
from hazgraph._model.display import Units, show_number
from hazgraph._model.doubts import Doubt
from hazgraph._model.findings import SEVERITY, ChainStep, Finding, doubt_in_words, headline, label
from hazgraph._model.safeguards import Condition
from hazgraph._model.working import Step, Table
from hazgraph._reporting.grids import Block, Grid
from hazgraph._reporting.results import in_one_unit, rests_on, with_unit

_MOST_WORSE_VALUES = 2
_MOST_CONDITIONS = 40
_MOST_NOTES = 12  # under the table; `explain` has them all


def title(assessment: Assessment) -> str:
    parts = [assessment.name or "Facility"]
    parts += [f"case {assessment.case}"] if assessment.case else []
    parts += [f"with {', '.join(assessment.measures)}"] if assessment.measures else []
    return ", ".join([*parts, *in_words(assessment.models)])


def tally(findings: Iterable[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings)
    return ", ".join(
        f"{counts[verdict]} {verdict}" for verdict in sorted(counts, key=SEVERITY.__getitem__, reverse=True)
    )


def words(name: str) -> str:
    return re.sub(r"(?<=\d)_(?=\d)", ".", name).replace("_", " ")


def show_headline(finding: Finding, units: Units) -> str:
    name = headline(finding)
    return f"{words(name)} {units.show(*finding.values[name])}" if name else ""


def show_limit(finding: Finding, units: Units) -> str:
    if finding.limit is None:
        return ""
    bound = units.show(finding.limit.bound, finding.values[finding.limit.name].unit)
    return f"{finding.limit.kind} {bound}"


def show_margin(finding: Finding) -> str:
    margin = finding.margin
    if margin is None or finding.limit is None:
        return ""
    excess = -margin if finding.limit.kind == "max" else margin
    if excess >= 1:
        return f"{show_number(float(f'{1 + excess:.2g}'))}x the limit"
    percent = abs(excess) * 100
    if percent < 1e-7:
        return "on the limit"
    share = "<0.1" if percent < 0.1 else ">99" if 99 < percent < 100 else f"{percent:.{int(percent < 10)}f}"
    return f"{share}% {'over' if excess > 0 else 'under'}"


def count_doubts(finding: Finding) -> str:
    counts = Counter("accepted" if doubt.accepted else "open" for doubt in finding.doubts)
    return ", ".join(f"{count} {state}" for state, count in sorted(counts.items(), reverse=True))


def findings_table(findings: Sequence[Finding], units: Units) -> Grid:
    headings = ["Verdict", "Criterion", "Subject", "Origin", "Rating", "Result", "Limit", "Margin", "Doubts"]
    rows = [
        [
            *(each.verdict, each.criterion, each.subject, each.origin or "", each.rating or ""),
            *(show_headline(each, units), show_limit(each, units), show_margin(each), count_doubts(each)),
        ]
        for each in findings
    ]
    return without_empty_columns(Grid(headings, rows))


def without_empty_columns(grid: Grid) -> Grid:
    used = [index for index in range(len(grid.headings)) if any(row[index] for row in grid.rows)]
    return Grid([grid.headings[index] for index in used], [[row[index] for index in used] for row in grid.rows])


def assessment_text(assessment: Assessment, units: Units) -> Iterator[Block]:
    findings = assessment.findings
    yield from (title(assessment), "", findings_table(findings, units))
    yield from prominent_tables(findings, units)
    yield from _notes("Doubts: state the key, or accept the doubt in the file", doubt_notes(findings, units))
    yield from _notes("Accepted doubts", [f"{each.code} at {each.at}: {each.reason}" for each in assessment.accepted])
    yield from _notes("What to do", advice_notes(findings, units))
    yield from _notes("Conditions of use", condition_notes(assessment), _MOST_CONDITIONS)
    yield from _notes("Warnings", grouped((warning, each) for each in findings for warning in each.warnings))
    yield from ("", f"{_verdict_line(assessment)} `hazgraph explain` shows the working.")


def _verdict_line(assessment: Assessment) -> str:
    provided = ", on the conditions above" if assessment.conditions and assessment.verdict == "pass" else ""
    return f"Verdict: {assessment.verdict} ({tally(assessment.findings)}){provided}."


def prominent_tables(
    findings: Iterable[Finding], units: Units, prefix: str = "", most: int = _MOST_NOTES
) -> Iterator[Block]:
    tables = [line for each in findings for line in each.working if isinstance(line, Table) and line.prominent]
    for table in tables[:most]:
        yield from ("", prefix + table.title, working_table(table, units))
    if len(tables) > most:
        yield f"... and {len(tables) - most} more such tables, which `hazgraph explain` shows."


def doubt_line(doubt: Doubt, units: Units) -> str:
    results = [f"{words(name)} {units.show(*value)}" for name, value in list(doubt.values.items())[:_MOST_WORSE_VALUES]]
    results += [f"rating {doubt.rating}"] if doubt.rating else []
    worse = f"{doubt.verdict} ({', '.join(results)})" if results else doubt.verdict
    answer = f"Accepted: {doubt.accepted}" if doubt.accepted else f"Key: {doubt.key}"
    return f"{doubt.code} at {doubt.at}: {doubt_in_words(doubt, units)} Worse case: {worse}. {answer}"


def doubt_notes(findings: Iterable[Finding], units: Units) -> list[str]:
    """Each open doubt once, with the worst of its worse cases and the findings that it bears on."""
    carriers: dict[tuple[str, str, str], list[tuple[Doubt, Finding]]] = {}
    for finding in findings:
        for doubt in finding.doubts:
            if doubt.accepted is None:
                carriers.setdefault((doubt.code, doubt.at, doubt.key), []).append((doubt, finding))
    notes = []
    for pairs in carriers.values():
        doubt, first = max(pairs, key=lambda pair: SEVERITY[pair[0].verdict])
        notes.append(f"{doubt_line(doubt, units)} (for {_and_more(first, len(pairs) - 1)})")
    return notes


def condition_notes(assessment: Assessment) -> list[str]:
    """The file's procedures come first, so that no long list of safeguards can push them out."""
    return [_condition_line(each) for each in sorted(assessment.conditions, key=lambda each: bool(each.findings))]


def _condition_line(condition: Condition) -> str:
    line = (
        f"{condition.label[0].upper()}{condition.label[1:]}"
        if condition.kind != "measure"
        else f"Measure {condition.label}"
    )
    if not condition.findings:
        return f"{line}: {condition.text}"
    first, *others = condition.findings
    more = f" and {len(others)} more would be worse" if others else ""
    without = "Without it and other safeguards" if condition.together else "Without it"
    return f"{line}: {condition.text} {without}, {label(first[:3])} would be `{first.verdict}`{more}."


def acceptance_table(assessment: Assessment) -> Grid:
    resting: dict[tuple[str, str], list[str]] = {}
    for finding in assessment:
        for doubt in finding.doubts:
            resting.setdefault((doubt.code, doubt.at), []).append(f"{label(finding.key)} ({doubt.verdict})")
    rows = [
        [each.code, each.at, each.reason, "; ".join(resting.get((each.code, each.at), ["No verdict changes."]))]
        for each in assessment.accepted
    ]
    return Grid(["Doubt", "At", "Reason", "Verdicts in the worse case"], rows)


def _and_more(first: Finding, others: int) -> str:
    return label(first.key) + (f" and {others} more" if others else "")


def advice_notes(findings: Iterable[Finding], units: Units) -> list[str]:
    wanting = (each for each in findings if each.advice and each.verdict in ("fail", "review"))
    return grouped((each.advice_text(units.system), each) for each in wanting)


def grouped(notes: Iterable[tuple[str, Finding]]) -> list[str]:
    """Each distinct note once, with the findings that carry it."""
    carriers: dict[str, list[Finding]] = {}
    for note, finding in notes:
        carriers.setdefault(note, []).append(finding)
    return [f"{_and_more(first, len(others))}: {note}" for note, (first, *others) in carriers.items()]


def _notes(heading: str, notes: Sequence[str], most: int | None = _MOST_NOTES) -> Iterator[str]:
    if notes:
        yield from ("", heading, *(f"- {note}" for note in notes[:most]))
    if most and len(notes) > most:
        yield f"- ... and {len(notes) - most} more."


def working_table(table: Table, units: Units) -> Grid:
    headings, columns = [], []
    for index, (name, unit) in enumerate(table.columns.items()):
        cells, shown = in_one_unit([row[index] for row in table.rows], unit, units, scale_si=True)
        headings.append(with_unit(name, shown))
        columns.append([units.show(cell) for cell in cells])
    return Grid(headings, list(zip(*columns, strict=True)))


def working_grids(working: Sequence[Step | Table], units: Units) -> Iterator[tuple[str, Grid]]:
    """Runs of steps as untitled tables, between the working's own tables."""
    for _, run in groupby(working, key=type):
        lines = list(run)
        if rows := [
            [each.name, units.show(each.value, each.unit), each.equation] for each in lines if isinstance(each, Step)
        ]:
            yield "", without_empty_columns(Grid(["Quantity", "Value", "From"], rows))
        yield from ((each.title, working_table(each, units)) for each in lines if isinstance(each, Table))


def chain_lines(chain: Sequence[ChainStep], units: Units) -> list[str]:
    lines = []
    for index, step in enumerate(chain):
        if index:
            details = [f"probability {show_number(step.probability)}"]
            details += [
                f"{each.name} {units.show(each.value, each.unit)}" for each in step.working if isinstance(each, Step)
            ]
        else:
            details = ["no frequency given" if step.frequency is None else units.show(step.frequency, "1/yr")]
        lines.append(f"{step.event} ({', '.join(details)})")
    return lines


def values_table(finding: Finding, units: Units) -> Grid:
    limited = finding.limit and finding.limit.name
    rows = [
        [
            words(name),
            units.show(*value),
            *((show_limit(finding, units), show_margin(finding)) if name == limited else ("", "")),
        ]
        for name, value in finding.values.items()
    ]
    return without_empty_columns(Grid(["Result", "Value", "Limit", "Margin"], rows))


def explanation(findings: Iterable[Finding], assessment: Assessment, units: Units) -> Iterator[Block]:
    yield title(assessment)
    resting, texts = rests_on(assessment), {each.label: each.text for each in assessment.conditions}
    for finding in findings:
        heading = f"{label(finding.key)}: {finding.verdict}" + (f", rating {finding.rating}" if finding.rating else "")
        yield from ("", heading, "=" * len(heading))
        yield from filter(None, (finding.summary_text(units.system), finding.advice_text(units.system)))
        if finding.values:
            yield from ("", values_table(finding, units))
        yield from _notes("Doubts", [doubt_line(doubt, units) for doubt in finding.doubts], None)
        yield from _notes(
            "This verdict rests on", [f"{each}: {texts[each]}" for each in resting.get(finding.key, ())], None
        )
        if lines := chain_lines(finding.chain, units):
            yield from ("", "Likeliest chain" if len(lines) > 1 else "Initiating event")
            yield from (f"{number}. {line}" for number, line in enumerate(lines, 1))
        if finding.route:
            yield from ("", f"Route: {' > '.join(finding.route)}")
        for name, grid in working_grids(finding.working, units):
            yield from ("", name) if name else ("",)
            yield grid
        yield from _notes("Assumptions", [*finding.assumptions, *assessment.assumptions], None)
        yield from _notes("Warnings", finding.warnings, None)
        yield from _notes("Notes", finding.notes, None)
        if finding.source:
            yield from ("", f"Source: {finding.source}")
    procedures = [_condition_line(each) for each in assessment.conditions if each.kind == "procedure"]
    yield from _notes("Procedures", procedures, None)


def harm_table(harms: Iterable[Harm], units: Units) -> Grid:
    rows = [
        [
            *(str(rank), harm.event, "not given" if harm.frequency is None else units.show(harm.frequency, "1/yr")),
            "" if harm.lives is None else units.show(harm.lives, "1/yr"),
            *(f"{share:.2f}" if share >= 0.005 else "<0.01" if share else "0" for share in (harm.fails, harm.reviews)),
        ]
        for rank, harm in enumerate(harms, 1)
    ]
    grid = Grid(["Rank", "Initiating event", "Frequency", "Loss of life", "Share of fails", "Share of reviews"], rows)
    return without_empty_columns(grid) if rows else grid


def summary_text(assessment: Assessment, units: Units) -> Iterator[Block]:
    yield from (title(assessment), "", harm_table(assessment.initiators, units), "")
    yield "A share of 1.00 is one whole finding. Each finding is shared among the initiating events that lead to it."
    yield from _notes("Conditions of use", condition_notes(assessment), _MOST_CONDITIONS)
    yield from ("", _verdict_line(assessment))
