"""The content of the report, and its rendering."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from hazgraph._engine.assessment import Assessment
from hazgraph._engine.judging import Run
from hazgraph._model.display import Units
from hazgraph._model.facility import source_of
from hazgraph._model.findings import Finding, label
from hazgraph._model.working import Table
from hazgraph._reporting import text
from hazgraph._reporting.blocks import Block, Grid
from hazgraph._reporting.page import inventory, summary, wording
from hazgraph._reporting.page.airways import airways
from hazgraph._reporting.page.graph import SYMBOLS, Graph
from hazgraph._reporting.page.trees import event_trees
from hazgraph._reporting.page.wording import Wording
from hazgraph._reporting.pictures import Picture, pictures, plans
from hazgraph._reporting.results import rests_on
from hazgraph._reporting.studies.comparison import findings_side_by_side
from hazgraph._studies.comparing import compare
from hazgraph._studies.optimizing import Optimum

_MOST_CHOOSABLE = 300
_MOST_TOLD, _FEWEST_ROWS, _MOST_ROWS = 3, 4, 12  # findings of one method in the body


class Contents(NamedTuple):
    """`studies` go into the appendix, and `chances` sums up that of uncertainty. `inputs` were set by hand."""

    run: Run
    assessment: Assessment
    cases: Mapping[str, Assessment]
    optimum: Optimum | None
    studies: Mapping[str, Iterable[Block]]
    chances: str
    inputs: Mapping[str, Any]


class _Method(NamedTuple):
    """One plugin's section of the body."""

    name: str
    findings: Sequence[Finding]
    told: Sequence[Finding]
    rows: Sequence[Finding]
    table: tuple[str, Grid] | None
    picture: Picture | None
    assumptions: Sequence[str]


def render(contents: Contents, units: Units, most_worked: int, *, appendix: bool) -> Iterator[str]:
    run, assessment, cases = contents[:3]
    facility, findings, files = run.facility, assessment.findings, resources.files(__package__)
    words = Wording(facility, units)
    drawn = list(pictures(run, assessment, cases, words.units))
    methods = list(_methods(run, findings, drawn, words))
    choosable = [each for each in findings if each.verdict != "info"][:_MOST_CHOOSABLE] or findings[:_MOST_CHOOSABLE]
    graph = Graph(facility, findings, choosable)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"marked": wording.marked, "capital": wording.capital, "counted": wording.counted}
    environment.globals |= {
        **contents._asdict(),
        "style": Markup((files / "templates" / "report.css").read_text("utf-8")),
        "script": Markup((files / "templates" / "report.js").read_text("utf-8")),
        "symbols": SYMBOLS,
        "text": text,
        "summary": summary,
        "inventory": inventory,
        "label": label,
        "units": units,
        "words": words,
        "facility": facility,
        "findings": findings,
        "document": source_of(facility).document,
        "changed": summary.changed_inputs(facility, assessment.case, contents.inputs),
        "file": Path(source_of(facility).file).name,
        "has_appendix": appendix,
        "most_worked": most_worked,
        "worked": {each.key: number for number, each in enumerate(findings[: most_worked * appendix], 1)},
        "plans": plans(run, assessment, words.units),
        "graph": graph,
        "choosable": choosable,
        "air": airways(facility, graph.order, words),
        "methods": methods,
        "further_pictures": [each for each in drawn if not any(each is method.picture for method in methods)],
        "trees": event_trees(run, assessment, words),
        "doubts": text.open_doubts(findings),
        "accepted": text.accepted_doubts(assessment),
        "conditions": text.procedures_first(assessment.conditions),
        "mixed_conditions": text.in_turn(assessment.conditions),
        "rests_on": rests_on(assessment),
        "warnings": text.carriers((note, each) for each in findings for note in each.warnings),
        "assumptions": text.carriers((note, each) for each in findings for note in each.assumptions),
        "differences": findings_side_by_side(compare(cases), units) if len(cases) > 1 else None,
        "sources": sorted({(each.plugin, each.source) for each in findings if each.source}),
    }
    return environment.get_template("report.html").generate()


def _methods(run: Run, findings: Sequence[Finding], drawn: Sequence[Picture], words: Wording) -> Iterator[_Method]:
    """Those with the worst findings first."""
    for plugin in dict.fromkeys(each.plugin for each in findings):
        own = [each for each in findings if each.plugin == plugin]
        wanting = text.wanting(own)
        criteria = len({each.criterion for each in wanting})
        told = summary.worst_of_each(wanting, run.chains, min(criteria, _MOST_TOLD)) or [
            each for each in own[:1] if each.verdict == "pass"
        ]
        tables = (line for each in told[:1] for line in each.working if isinstance(line, Table) and line.prominent)
        table = next(((words.plain(each.title), _plain_table(each, words)) for each in tables), None)
        picture = next((each for each in drawn if each.plugin == plugin), None)
        rows = own[: min(max(len(wanting), _FEWEST_ROWS), _MOST_ROWS)] if told or not picture else []
        assumptions = list(dict.fromkeys(note for each in (*told, *own) for note in each.assumptions))
        yield _Method(plugin, own, told, rows, table, picture, assumptions)


def _plain_table(table: Table, words: Wording) -> Grid:
    headings, rows = text.working_table(table._replace(rows=table.rows[:_MOST_ROWS]), words.units)
    return Grid(
        [wording.capital(words.plain(each)) for each in headings], [list(map(words.plain, row)) for row in rows]
    )
