"""What `assess` prints: all of a small result, and of a large one what calls for action."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hazgraph._engine.assessment import Assessment
from hazgraph._model.display import Units
from hazgraph._model.findings import Finding, headline
from hazgraph._reporting import text
from hazgraph._reporting.blocks import Block, Grid, without_empty_columns
from hazgraph._reporting.terminal import natural_width, plain_text

WIDTH, HEIGHT = 100, 70
_MOST_OF_A_SMALL_ONE, _FEWEST_ROWS, _FEWEST_DOUBTS = 40, 20, 12
_AROUND_THE_ROWS = 10  # lines of the title, the table's head, the counts and the verdict


class _Section(NamedTuple):
    """`fewest` of its notes are shown however long the text is."""

    heading: str
    notes: Sequence[str]
    fewest: int


def is_small(assessment: Assessment) -> bool:
    return len(assessment) <= _MOST_OF_A_SMALL_ONE


def whole_text(assessment: Assessment, width: int | None, units: Units) -> Iterator[Block]:
    findings = assessment.findings
    yield from (text.title(assessment), "", _fitted_table(findings, units, width))
    yield from text.prominent_tables(findings, units)
    yield from (
        line for each in _sections(assessment, units, whole=True) for line in text.notes_under(each.heading, each.notes)
    )
    yield from _foot(assessment)


def brief_text(assessment: Assessment, width: int, units: Units) -> list[Block]:
    sections, foot = _sections(assessment, units, whole=False), _foot(assessment)
    rows = HEIGHT - _height(_trimmed(sections, 0, width), width) - _AROUND_THE_ROWS
    head = [text.title(assessment), "", *_wanting(assessment.findings, max(rows, _FEWEST_ROWS), units, width)]
    return [*head, *_trimmed(sections, HEIGHT - _height([*head, *foot], width), width), *foot]


def _foot(assessment: Assessment) -> list[str]:
    return ["", f"{text.verdict_line(assessment)} `hazgraph explain` shows the working."]


def _sections(assessment: Assessment, units: Units, *, whole: bool) -> list[_Section]:
    """What the reader needs most comes first."""
    findings = assessment.findings
    accepted = [f"{each.code} at {each.at}: {each.reason}" for each in assessment.accepted]
    return [
        _Section(
            "Doubts: state the key, or accept the doubt in the file",
            text.doubt_notes(findings, units, whole=whole),
            _FEWEST_DOUBTS,
        ),
        _Section("Accepted doubts", accepted, 2),
        _Section("What to do", text.advice_notes(findings, units), 5),
        _Section("Conditions of use", text.condition_notes(assessment, whole=whole), 4),
        _Section("Warnings", text.grouped((warning, each) for each in findings for warning in each.warnings), 1),
    ]


def _wanting(findings: Sequence[Finding], most: int, units: Units, width: int | None) -> Iterator[Block]:
    """The findings that do not pass, and a count of the rest."""
    wanting = text.wanting(findings)
    if wanting:
        yield from (_fitted_table(wanting[:most], units, width), "")
    if left := Counter(f"{each.verdict} in {each.plugin}" for each in wanting[most:]):
        yield f"And {', '.join(f'{count} {words}' for words, count in left.items())}."
    rest = text.tally(findings[len(wanting) :])
    yield f"{f'Not shown: {rest}. ' if rest else ''}`--all` lists every finding and note."


def _trimmed(sections: Sequence[_Section], room: int, width: int | None) -> list[str]:
    """Each section has its fewest notes, and then in turn as many more as there is room for."""
    counts = [each.fewest for each in sections]

    def lines() -> list[str]:
        return [
            line
            for each, count in zip(sections, counts, strict=True)
            for line in text.notes_under(each.heading, each.notes, count)
        ]

    for index, section in enumerate(sections):
        while counts[index] < len(section.notes):
            counts[index] += 1
            if _height(lines(), width) > room:
                counts[index] -= 1
                break
    return lines()


def _height(blocks: Iterable[Block], width: int | None) -> int:
    return sum(1 for _ in plain_text(blocks, width))


def _fitted_table(findings: Sequence[Finding], units: Units, width: int | None) -> Grid:
    """To keep a finding on one line, its margin goes first, and then the name of its value."""
    full = text.findings_table(findings, units)
    if not width or natural_width(full) <= width:
        return full
    columns = dict(zip(full.headings, zip(*full.rows, strict=True), strict=True))
    columns.pop("Margin", None)
    if natural_width(_grid(columns)) > width:
        columns["Result"] = tuple(
            units.show(*each.values[name]) if (name := headline(each)) else "" for each in findings
        )
    if natural_width(_grid(columns)) > width and "Origin" in columns:
        pairs = zip(columns["Subject"], columns.pop("Origin"), strict=True)
        columns["Subject"] = tuple(" from ".join(filter(None, pair)) for pair in pairs)
    return _grid(columns)


def _grid(columns: dict[str, tuple[str, ...]]) -> Grid:
    return without_empty_columns(Grid(list(columns), list(zip(*columns.values(), strict=True))))
