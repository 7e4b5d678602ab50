"""Air flows and pressures as text."""

from collections.abc import Iterator

from hazgraph._engine.assessment import Assessment
from hazgraph._model.display import Units
from hazgraph._model.findings import Finding
from hazgraph._model.working import Step, Table
from hazgraph._reporting.blocks import Block, without_empty_columns
from hazgraph._reporting.text import title, working_table

_FLOWS = {"Link": "", "From": "", "To": "", "Flow": "m^3/s", "Mass flow": "kg/s", "Each way too": "kg/s", "Basis": ""}
_LEAST = 1e-8  # below the solver's own tolerance, in any of these units


def air_text(result: Assessment, units: Units) -> Iterator[Block]:
    flows = [
        [
            each.subject,
            *_steps(each)[:2],
            *(_value(each, name) for name in ("volume_flow", "mass_flow", "counterflow")),
            _steps(each)[2],
        ]
        for each in result.select("air.flow")
    ]
    yield from (title(result), "", without_empty_columns(working_table(Table("", _FLOWS, flows), units)))
    if pressures := [[each.subject, _value(each, "pressure"), *_steps(each)] for each in result.select("air.pressure")]:
        yield from ("", working_table(Table("", {"Node": "", "Pressure": "Pa", "Temperature": "K"}, pressures), units))
    yield from (
        "",
        "A flow is positive from From to To. A pressure is that at the floor, above the still air outdoors.",
    )
    yield from (f"- {each}" for each in result.assumptions)


def _steps(finding: Finding) -> list[float | str]:
    return [line.value for line in finding.working if isinstance(line, Step)]


def _value(finding: Finding, name: str) -> float | None:
    if name not in finding.values:
        return None
    return value if abs(value := float(finding.values[name].value)) > _LEAST else 0.0
