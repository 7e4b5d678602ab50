"""The content of the report, and its rendering."""

import json
from collections.abc import Iterable, Iterator, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from hazgraph._engine.assessment import Assessment
from hazgraph._engine.judging import Run
from hazgraph._model.display import Units
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.findings import label
from hazgraph._model.paths import format_path, leaves
from hazgraph._reading.lookup import SECTIONS
from hazgraph._reporting import text
from hazgraph._reporting.grids import Block, Grid
from hazgraph._reporting.page.diagram import Diagram
from hazgraph._reporting.pictures import pictures
from hazgraph._reporting.results import rests_on
from hazgraph._reporting.studies.comparison import findings_side_by_side, overview
from hazgraph._studies.comparing import compare

SYMBOLS = {"fail": "✕", "review": "▲", "pass": "✓", "info": "●", "none": ""}
_MOST_ON_FIRST_PAGE = 8
_MOST_INITIATORS = 15


def render(
    run: Run,
    assessment: Assessment,
    cases: Mapping[str, Assessment],
    studies: Mapping[str, Iterable[Block]],
    chances: str,
    units: Units,
    most_worked: int,
) -> Iterator[str]:
    files = resources.files(__package__)
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    findings = assessment.findings
    comparison = compare(cases) if len(cases) > 1 else None
    return environment.from_string((files / "report.html").read_text("utf-8")).generate(
        style=Markup((files / "report.css").read_text("utf-8")),
        script=Markup((files / "report.js").read_text("utf-8")),
        symbols=SYMBOLS,
        text=text,
        label=label,
        units=units,
        assessment=assessment,
        description=source_of(run.facility).document.get("description", ""),
        file=Path(source_of(run.facility).file).name,
        measures=_measures(run.facility),
        most_first=_MOST_ON_FIRST_PAGE,
        most_worked=most_worked,
        advice=text.advice_notes(findings, units),
        diagram=Diagram(run.facility, findings),
        harms=text.harm_table(assessment.initiators[:_MOST_INITIATORS], units),
        pictures=list(pictures(run, assessment, cases, units)),
        cases=comparison and [overview(comparison), findings_side_by_side(comparison, units)],
        studies=studies,
        chances=chances,
        doubts=text.doubt_notes(findings, units),
        conditions=text.condition_notes(assessment),
        rests_on=rests_on(assessment),
        acceptances=text.acceptance_table(assessment),
        warnings=[*assessment.warnings, *text.grouped((note, each) for each in findings for note in each.warnings)],
        assumptions=[
            *assessment.assumptions,
            *text.grouped((note, each) for each in findings for note in each.assumptions),
        ],
        inputs=_inputs(source_of(run.facility).document),
        sources=sorted({(finding.plugin, finding.source) for finding in findings if finding.source}),
    )


def _measures(facility: Facility) -> Grid:
    rows = [[name, facility.measures[name].type, facility.measures[name].description] for name in facility.applied]
    return text.without_empty_columns(Grid(["Measure", "Type", "Description"], rows))


def _inputs(document: Mapping[str, Any]) -> dict[str, dict[str, list[tuple[str, str]]]]:
    def typed(value: Any) -> list[tuple[str, str]]:
        return [
            (format_path(path), each if isinstance(each, str) else json.dumps(each)) for path, each in leaves(value)
        ]

    groups = {"settings": {key: value for key, value in document.items() if key not in SECTIONS}}
    groups |= {section: document[section] for section in SECTIONS if document.get(section)}
    return {name: {key: typed(value) for key, value in entries.items()} for name, entries in groups.items()}
