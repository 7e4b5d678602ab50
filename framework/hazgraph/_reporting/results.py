"""An assessment as JSON and back, and as a table."""

import io
import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import asdict

from hazgraph._engine.assessment import Assessment
from hazgraph._engine.ranking import Harm
from hazgraph._model.display import Units
from hazgraph._model.doubts import Acceptance, Doubt
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import SEVERITY, ChainStep, Finding, FindingKey, Limit, doubt_in_words, headline
from hazgraph._model.safeguards import Condition, Resting
from hazgraph._model.version import FORMAT
from hazgraph._model.working import Step, Table
from hazgraph._reading.text import DASH, file_error
from hazgraph._reporting.blocks import Grid
from hazgraph._reporting.files import FilePath

_PLAIN_IN_A_DOUBT = ("code", "at", "key", "verdict", "rating", "accepted")


def json_text(document: Mapping[str, Any]) -> Iterator[str]:
    """JSON with a line for each key, and for each item of an iterator, so that a large result streams."""
    import orjson

    def encoded(value: Any) -> str:
        try:
            return orjson.dumps(value, _plain, orjson.OPT_NON_STR_KEYS).decode()
        except orjson.JSONEncodeError:  # it is several times faster, but refuses huge integers and broken Unicode
            return json.dumps(value, default=_plain, allow_nan=False)

    yield f'{{"format": {FORMAT}'
    for key, value in document.items():
        yield f",\n {encoded(key)}: "
        if isinstance(value, Iterator):
            yield "["
            for index, item in enumerate(value):
                yield f"{',' if index else ''}\n  {encoded(item)}"
            yield "\n ]"
        else:
            yield encoded(value)
    yield "\n}\n"


def _plain(value: Any) -> Any:
    """Named tuples and numpy's numbers, which a plugin may well give."""
    return list(value) if isinstance(value, Sequence) else dict(value) if isinstance(value, Mapping) else float(value)


def assessment_json(assessment: Assessment) -> dict[str, Any]:
    return {
        "name": assessment.name,
        "case": assessment.case,
        "measures": assessment.measures,
        "verdict": assessment.verdict,
        "versions": assessment.versions,
        "models": assessment.models,
        "input_sha256": assessment.input_sha256,
        "assumptions": assessment.assumptions,
        "warnings": assessment.warnings,
        "accepted": [asdict(each) for each in assessment.accepted],
        "findings": _findings_json(assessment),
        "conditions": (
            {**each._asdict(), "findings": [resting._asdict() for resting in each.findings]}
            for each in assessment.conditions
        ),
        "initiators": (harm._asdict() for harm in assessment.initiators),
    }


def rests_on(assessment: Assessment) -> dict[FindingKey, list[str]]:
    """For each finding, the safeguards without which it would be worse."""
    found: dict[FindingKey, list[str]] = {}
    for condition in assessment.conditions:
        for resting in condition.findings:
            found.setdefault(resting[:3], []).append(condition.label)
    return found


def _findings_json(assessment: Assessment) -> Iterator[dict[str, Any]]:
    safeguards = rests_on(assessment)
    return ({**finding_json(each), "rests_on": safeguards.get(each.key, ())} for each in assessment.findings)


def key_json(key: FindingKey) -> dict[str, Any]:
    return {"criterion": key[0], "subject": key[1], "origin": key[2]}


def brief_json(finding: Finding) -> dict[str, Any]:
    limit = finding.limit
    return {
        **key_json(finding.key),
        "rating": finding.rating,
        "verdict": finding.verdict,
        "values": _values_json(finding.values),
        "limit": limit and {**limit._asdict(), "unit": finding.values[limit.name].unit},
        "margin": finding.margin,
        "doubts": list(map(_doubt_json, finding.doubts)),
    }


def _values_json(values: Mapping[str, Quantity]) -> dict[str, Any]:
    return {name: {"value": value, "unit": unit} for name, (value, unit) in values.items()}


def _doubt_json(doubt: Doubt) -> dict[str, Any]:
    return {
        **{key: getattr(doubt, key) for key in _PLAIN_IN_A_DOUBT},
        "summary": doubt_in_words(doubt),
        "values": _values_json(doubt.values),
        "assumed": _values_json(doubt.assumed),
    }


def finding_json(finding: Finding) -> dict[str, Any]:
    return {
        **brief_json(finding),
        "summary": finding.summary_text(),
        "advice": finding.advice_text(),
        "warnings": finding.warnings,
        "notes": finding.notes,
        "assumptions": finding.assumptions,
        "source": finding.source,
        "route": finding.route,
        "chain": [
            {
                "event": event,
                "at": at,
                "probability": probability,
                "frequency": frequency,
                "working": _working_json(working),
            }
            for event, at, probability, frequency, working in finding.chain
        ],
        "working": _working_json(finding.working),
    }


def _working_json(working: Sequence[Step | Table]) -> list[dict[str, Any]]:
    return [
        {"name": line[0], "value": line[1], "unit": line[2], "equation": line[3]}
        if isinstance(line, Step)
        else line._asdict()
        for line in working
    ]


def is_result(document: Any) -> bool:
    return isinstance(document, dict) and isinstance(document.get("findings"), list)


def read_json(path: Path) -> Any:
    """The content of a JSON file, or None if it is not JSON. Results have no limit on their size."""
    try:
        if path == DASH:
            data = sys.stdin.buffer.read()
            sys.stdin = io.TextIOWrapper(io.BytesIO(data))  # it may be a facility, which is then read again
        return json.loads(data if path == DASH else path.read_bytes())
    except OSError as error:
        raise file_error(path, f"cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError):
        return None


def saved_in(path: Path) -> Assessment | None:
    """The result in a file, or None if that holds something else."""
    document = read_json(path) if path == DASH or path.suffix.lower() == ".json" else None
    if isinstance(document, dict) and isinstance(document.get("results"), list):
        raise file_error(path, "holds the results of several files: save each by itself to open it again")
    return saved_assessment(document, path) if is_result(document) else None


def load_result(path: FilePath) -> Assessment:
    """Open an assessment that was saved as JSON."""
    return saved_assessment(read_json(Path(path)), path)


def saved_assessment(document: Any, path: FilePath) -> Assessment:
    if not is_result(document):
        raise file_error(path, "is not a result saved by `hazgraph assess --format json`")
    if document.get("format") != FORMAT:
        raise file_error(path, f"has format {document.get('format')!r}, and this hazgraph reads {FORMAT}")
    try:
        return Assessment(
            findings=tuple(map(_finding, document["findings"])),
            models=dict(document.get("models", {})),
            accepted=tuple(Acceptance(**each) for each in document.get("accepted", ())),
            conditions=tuple(
                Condition(**{**each, "findings": tuple(Resting(**resting) for resting in each["findings"])})
                for each in document.get("conditions", ())
            ),
            initiators=tuple(Harm(**harm) for harm in document["initiators"]),
            **{key: document[key] for key in ("name", "case", "versions", "input_sha256")},
            **{key: tuple(document[key]) for key in ("measures", "assumptions", "warnings")},  # type: ignore[arg-type]
        )
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise file_error(path, f"is a damaged result: {type(error).__name__}: {error}") from None


def _finding(saved: dict[str, Any]) -> Finding:
    values = _values(saved["values"])
    limit = saved["limit"] and Limit(*(saved["limit"][key] for key in Limit._fields))
    if saved["verdict"] not in SEVERITY or (limit and limit.name not in values):
        raise ValueError(f"the verdict or the limit of {saved['criterion']} is not valid")
    return Finding(
        values=values,
        limit=limit,
        notes=tuple(saved.get("notes", ())),
        doubts=tuple(map(_doubt, saved.get("doubts", ()))),
        working=_working(saved["working"]),
        chain=tuple(ChainStep(**{**step, "working": _working(step["working"])}) for step in saved["chain"]),
        **{
            key: saved[key]
            for key in ("criterion", "subject", "origin", "rating", "verdict", "summary", "advice", "source")
        },
        **{key: tuple(saved[key]) for key in ("warnings", "assumptions", "route")},  # type: ignore[arg-type]
    )


def _values(saved: dict[str, Any]) -> dict[str, Quantity]:
    return {name: Quantity(each["value"], each["unit"]) for name, each in saved.items()}


def _doubt(saved: dict[str, Any]) -> Doubt:
    plain = {key: saved[key] for key in (*_PLAIN_IN_A_DOUBT, "summary")}
    return Doubt(values=_values(saved["values"]), assumed=_values(saved["assumed"]), **plain)


def _working(saved: list[dict[str, Any]]) -> tuple[Step | Table, ...]:
    return tuple(Table(**line) if "rows" in line else Step(**line) for line in saved)


def assessment_grid(assessment: Assessment, units: Units) -> Grid:
    (headings, rows), safeguards = findings_grid(assessment.findings, units), rests_on(assessment)
    cells = (" | ".join(safeguards.get(each.key, ())) for each in assessment.findings)
    return Grid([*headings, "rests_on"], [[*row, cell] for row, cell in zip(rows, cells, strict=True)])


def findings_grid(findings: Sequence[Finding], units: Units) -> Grid:
    """A row for each finding, and a column for each named value."""
    columns = list(dict.fromkeys((name, value.unit) for finding in findings for name, value in finding.values.items()))
    headings = ["criterion", "subject", "origin", "rating", "verdict", "quantity", "value", "limit", "unit", "margin"]
    headings += ["summary", "advice", "warnings", "source"]
    rows: list[list[Any]] = []
    for finding in findings:
        name = headline(finding)
        value, unit = finding.values[name] if name else (None, "")
        (value, bound), unit = in_one_unit([value, finding.limit and finding.limit.bound], unit, units)
        texts = [finding.summary_text(units.system), finding.advice_text(units.system)]
        row = [*finding.key, finding.rating, finding.verdict, name, value, bound, unit, finding.margin]
        rows.append([*row, *texts, " | ".join(finding.warnings), finding.source])
    for name, unit in columns:
        found = (finding.values.get(name) for finding in findings)
        cells, shown = in_one_unit([each.value if each and each.unit == unit else None for each in found], unit, units)
        headings.append(with_unit(name, shown))
        for row, cell in zip(rows, cells, strict=True):
            row.append(cell)
    # Last, so that no released column moves.
    return Grid(
        [*headings, "doubts"], [[*row, _doubts_cell(each, units)] for row, each in zip(rows, findings, strict=True)]
    )


def _doubts_cell(finding: Finding, units: Units) -> str:
    return " | ".join(
        f"{each.code} at {each.at}{' (accepted)' if each.accepted else ''}: {doubt_in_words(each, units)}"
        for each in finding.doubts
    )


def in_one_unit(cells: Sequence[Any], unit: str, units: Units, *, scale_si: bool = False) -> tuple[list[Any], str]:
    """A column in the reader's units. Files keep SI values exactly as JSON has them, unless `scale_si` is set."""
    places = [index for index, cell in enumerate(cells) if not isinstance(cell, str | None)]
    converted = list(cells)
    if units.system != "si" or (scale_si and places):
        numbers, unit = units.convert(np.array([cells[index] for index in places], dtype=float), unit)
        for index, number in zip(places, numbers.tolist(), strict=True):
            converted[index] = number
    return converted, unit


def with_unit(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name
