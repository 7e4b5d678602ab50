"""Assessments side by side."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from attrs import frozen

from hazgraph._engine.assessment import Assessment, assess
from hazgraph._engine.ranking import loss_of_life
from hazgraph._engine.variants import vary
from hazgraph._model.errors import InputError
from hazgraph._model.facility import Facility, is_edited, source_of
from hazgraph._model.findings import SEVERITY, Finding, FindingKey, is_worse, same_value
from hazgraph._model.paths import format_path, leaves
from hazgraph._model.showing import Tabular
from hazgraph._reading.assemble import BASE_CASE
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._studies.saving_lives import Saving, savings
from hazgraph.limits import TOLERANCE

Change = Literal["same", "changed", "better", "worse", "new", "gone"]


class ComparedFinding(NamedTuple):
    """One finding in each column (None where it is absent), and how it differs there from the first column."""

    key: FindingKey
    findings: tuple[Finding | None, ...]
    changes: tuple[Change, ...]


@frozen(kw_only=True)
class Comparison(Tabular):
    """`inputs` holds the inputs that differ, as typed. A saved result has none to compare.

    Where the first facility states people, `savings` says what each of its further measures does for them.
    """

    assessments: Mapping[str, Assessment]
    rows: tuple[ComparedFinding, ...]
    inputs: Mapping[str, tuple[Any, ...]]
    savings: tuple[Saving, ...] = ()

    @property
    def worse(self) -> list[ComparedFinding]:
        """The findings with a worse verdict in any column than in the first. A new one is worse unless it passes."""
        return [
            row
            for row in self.rows
            if any(
                each and is_worse(each.verdict, row.findings[0].verdict if row.findings[0] else "pass")
                for each in row.findings
            )
        ]


def compare(variants: FacilityLike | Mapping[str, FacilityLike | Assessment]) -> Comparison:
    """Compare a facility with each of its cases, or any labelled facilities and assessments with the first."""
    if not isinstance(variants, Mapping):
        facility = as_facility(variants)
        variants = {case: vary(facility, case=case) for case in (BASE_CASE, *cases_as_typed(facility))}
    given = {name: each if isinstance(each, Assessment) else as_facility(each) for name, each in variants.items()}
    first = next(iter(given.values()), None)
    has_savings = isinstance(first, Facility) and first.measures and first.peopled
    if len(given) < 2 and not has_savings:
        raise InputError("nothing to compare: give a file with cases, a measure, or a second file")
    assessments = {name: each if isinstance(each, Assessment) else assess(each) for name, each in given.items()}
    columns = [{finding.key: finding for finding in assessment} for assessment in assessments.values()]
    rows = []
    for key in sorted({key for column in columns for key in column}, key=lambda key: (key[1], key[0], key[2] or "")):
        findings = tuple(column.get(key) for column in columns)
        rows.append(ComparedFinding(key, findings, tuple(_change(findings[0], each) for each in findings)))
    facilities = [each for each in given.values() if isinstance(each, Facility) and not is_edited(each)]
    inputs = _differing_inputs(facilities) if len(facilities) == len(given) else {}
    return Comparison(assessments=assessments, rows=tuple(rows), inputs=inputs, savings=_savings(first, columns[0]))


def _savings(facility: object, findings: Mapping[FindingKey, Finding]) -> tuple[Saving, ...]:
    toll = loss_of_life(findings.values())
    is_known = toll and "lifetime" in toll.values and "conditional_fatality" not in toll.values
    if not (toll and is_known and isinstance(facility, Facility)) or is_edited(facility):
        return ()
    return tuple(savings(facility, *(float(toll.values[name].value) for name in ("loss_of_life", "lifetime"))))


def cases_as_typed(facility: Facility) -> list[str]:
    """The author's order tells the story, so it is kept."""
    return list(source_of(facility).document.get("cases", ()))


def _change(first: Finding | None, other: Finding | None) -> Change:
    if first is None or other is None:
        return "same" if first is other else "new" if first is None else "gone"
    if is_worse(first.verdict, other.verdict) or is_worse(other.verdict, first.verdict):
        return "better" if SEVERITY[other.verdict] < SEVERITY[first.verdict] else "worse"
    same = (first.verdict, first.rating, first.values.keys()) == (other.verdict, other.rating, other.values.keys())
    return (
        "same"
        if same
        and all(same_value(each.value, other.values[name].value, TOLERANCE) for name, each in first.values.items())
        else "changed"
    )


def _differing_inputs(facilities: list[Facility]) -> dict[str, tuple[Any, ...]]:
    typed = [dict(leaves(source_of(facility).document)) for facility in facilities]
    rows = {path: tuple(column.get(path) for column in typed) for each in typed for path in each}
    return {format_path(path): row for path, row in rows.items() if any(cell != row[0] for cell in row)}
