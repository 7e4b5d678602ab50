"""Findings in words and tables, for the terminal and for the report."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest
from typing import TypeVar

from hazgraph._engine.assessment import Assessment
from hazgraph._engine.models import in_words
from hazgraph._engine.ranking import Harm
from hazgraph._model.display import Units, show_number
from hazgraph._model.doubts import Acceptance, Doubt
from hazgraph._model.findings import SEVERITY, ChainStep, Finding, doubt_in_words, headline, label
from hazgraph._model.safeguards import Condition
from hazgraph._model.working import Step, Table
from hazgraph._reporting.blocks import Block, Grid, without_empty_columns
from hazgraph._reporting.results import in_one_unit, rests_on, with_unit

K = TypeVar("K")
T = TypeVar("T")

_MOST_WORSE_VALUES = 2
_MOST_CONDITIONS = 40
_MOST_TABLES = 12  # `explain` has them all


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


def verdict_line(assessment: Assessment) -> str:
    provided = ", on the conditions above" if assessment.verdict == "pass" and assessment.conditions else ""
    return f"Verdict: {assessment.verdict} ({tally(assessment.findings)}){provided}."


def prominent_tables(
    findings: Iterable[Finding], units: Units, prefix: str = "", most: int = _MOST_TABLES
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
    key = "none, so accept it under `accepted`" if doubt.key == "accepted" else doubt.key
    answer = f"Accepted: {doubt.accepted}" if doubt.accepted else f"Key: {key}"
    return f"{doubt.code} at {doubt.at}: {doubt_in_words(doubt, units)} Worse case: {worse}. {answer}"


def open_doubts(findings: Iterable[Finding]) -> list[tuple[Doubt, list[Finding]]]:
    """Each once, with the worst of its worse cases, and the findings that it bears on from that one's."""
    pairs = (
        ((doubt.code, doubt.at, doubt.key), (doubt, finding))
        for finding in findings
        for doubt in finding.doubts
        if doubt.accepted is None
    )
    ranked = (sorted(each, key=lambda pair: -SEVERITY[pair[0].verdict]) for each in carriers(pairs).values())
    return [(each[0][0], [finding for _, finding in each]) for each in ranked]


def doubt_notes(findings: Iterable[Finding], units: Units, *, whole: bool = True) -> list[str]:
    """Unless `whole`, a doubt that repeats the words of another has only its place and its key."""
    notes, said = [], set()
    for doubt, some in open_doubts(findings):
        is_new = whole or (doubt.code, doubt.summary) not in said
        notes.append(
            f"{doubt_line(doubt, units)} (for {_and_more(some)})"
            if is_new
            else f"{doubt.code} at {doubt.at}, likewise. Key: {doubt.key}"
        )
        said.add((doubt.code, doubt.summary))
    return notes


def procedures_first(conditions: Sequence[Condition]) -> list[Condition]:
    return sorted(conditions, key=lambda each: bool(each.findings))


def in_turn(conditions: Sequence[Condition]) -> list[Condition]:
    """Procedures and safeguards by turns, so that where a list is cut short, neither pushes the other out."""
    kinds = ([each for each in conditions if bool(each.findings) == rests] for rests in (False, True))
    return [each for pair in zip_longest(*kinds) for each in pair if each]


def condition_notes(assessment: Assessment, *, whole: bool = False) -> list[str]:
    conditions = assessment.conditions
    return list(map(_condition_line, procedures_first(conditions) if whole else in_turn(conditions)))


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


def accepted_doubts(assessment: Assessment) -> list[tuple[Acceptance, list[tuple[Doubt, Finding]]]]:
    """Each with the findings that would be worse for it."""
    resting = carriers(((doubt.code, doubt.at), (doubt, finding)) for finding in assessment for doubt in finding.doubts)
    return [(each, resting.get((each.code, each.at), [])) for each in assessment.accepted]


def _and_more(findings: Sequence[Finding]) -> str:
    return label(findings[0].key) + (f" and {len(findings) - 1} more" if findings[1:] else "")


def wanting(findings: Iterable[Finding]) -> list[Finding]:
    return [each for each in findings if each.verdict in ("fail", "review")]


def advice_notes(findings: Iterable[Finding], units: Units) -> list[str]:
    """The first of each method comes before the second of any, in case there is no room for all."""
    advised = (each for each in wanting(findings) if each.advice)
    by_plugin = carriers((each.plugin, (each.advice_text(units.system), each)) for each in advised)
    return [note for some in zip_longest(*map(grouped, by_plugin.values())) for note in some if note]


def carriers(pairs: Iterable[tuple[K, T]]) -> dict[K, list[T]]:
    found: dict[K, list[T]] = {}
    for key, carrier in pairs:
        found.setdefault(key, []).append(carrier)
    return found


def grouped(notes: Iterable[tuple[str, Finding]]) -> list[str]:
    """Each distinct note once, with the findings that carry it."""
    return [f"{_and_more(findings)}: {note}" for note, findings in carriers(notes).items()]


def notes_under(heading: str, notes: Sequence[str], most: int | None = None) -> Iterator[str]:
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
        yield from notes_under("Doubts", [doubt_line(doubt, units) for doubt in finding.doubts])
        yield from notes_under(
            "This verdict rests on", [f"{each}: {texts[each]}" for each in resting.get(finding.key, ())]
        )
        if lines := chain_lines(finding.chain, units):
            yield from ("", "Likeliest chain" if len(lines) > 1 else "Initiating event")
            yield from (f"{number}. {line}" for number, line in enumerate(lines, 1))
        if finding.route:
            yield from ("", f"Route: {' > '.join(finding.route)}")
        for name, grid in working_grids(finding.working, units):
            yield from ("", name) if name else ("",)
            yield grid
        yield from notes_under("Assumptions", [*finding.assumptions, *assessment.assumptions])
        yield from notes_under("Warnings", finding.warnings)
        yield from notes_under("Notes", finding.notes)
        if finding.source:
            yield from ("", f"Source: {finding.source}")
    procedures = [_condition_line(each) for each in assessment.conditions if each.kind == "procedure"]
    yield from notes_under("Procedures", procedures)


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
    yield from notes_under("Conditions of use", condition_notes(assessment), _MOST_CONDITIONS)
    yield from ("", verdict_line(assessment))
