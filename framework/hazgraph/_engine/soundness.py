"""What makes a finding or a doubt unfit to rely on. Each fault is in words that follow "that"."""

import math
from collections.abc import Container, Mapping

from hazgraph._model.doubts import Doubt
from hazgraph._model.events import Event
from hazgraph._model.facility import Facility
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import SEVERITY, SITE, Finding, Limit
from hazgraph._model.working import is_sound
from hazgraph.limits import TOLERANCE

_OPTIONAL_TEXT = (str, type(None))


def finding_fault(plugin: str, finding: Finding, facility: Facility, events: Container[Event]) -> str | None:
    if not finding.criterion.startswith(f"{plugin}."):
        return f"must have a criterion that starts with '{plugin}.'"
    if not _is_a_place(finding.subject, facility):
        return "has a subject that is neither a node nor a link"
    if fault := _result_fault(finding, finding.values):
        return fault
    if not isinstance(finding.origin, _OPTIONAL_TEXT):
        return "must have text or None as its origin"
    if not (isinstance(finding.advice, str) and isinstance(finding.source, str)):
        return "must have text as its advice and source"
    if (limit := finding.limit) is not None:
        if not isinstance(limit, Limit) or limit.name not in finding.values or not math.isfinite(limit.bound):
            return f"has a limit, {limit!r}, that is not a finite Limit on one of its values"
        # Twice the tolerance, since the plugin may have compared the two in other units.
        if finding.verdict == "pass" and (finding.margin or 0.0) < -2 * TOLERANCE:
            return "passes although it is beyond its own limit"
    for cause, weight in finding.causes.items():
        if cause not in events or not 0 <= weight < math.inf:
            return "has a cause that never happened, or one with a weight that is not a finite number from 0"
    if str in map(type, (finding.warnings, finding.notes, finding.assumptions, finding.route)):
        return "must have lists of text as its warnings, notes, assumptions and route"
    if not isinstance(finding.doubts, list | tuple):
        return "must have a list of Doubt as its doubts"
    for doubt in finding.doubts:
        if fault := doubt_fault(plugin, doubt, facility):
            return f"has a doubt that {fault}"
    return None


def _is_a_place(name: str, facility: Facility) -> bool:
    return name in facility.nodes or name in facility.links or name == SITE


def doubt_fault(plugin: str, doubt: Doubt, facility: Facility) -> str | None:
    if not isinstance(doubt, Doubt):
        return f"is a {type(doubt).__name__}, not a Doubt"
    if not doubt.code.startswith(f"{plugin}."):
        return f"must have a code that starts with '{plugin}.'"
    if doubt.at and not _is_a_place(doubt.at, facility):
        return "is at neither a node nor a link"
    if not (doubt.summary and doubt.key):
        return "needs a summary, and the key that would settle it"
    if doubt.accepted is not None:
        return "accepts itself, which only the facility file can do"
    return _result_fault(doubt, {**doubt.values, **doubt.assumed})


def _result_fault(result: Finding | Doubt, values: Mapping[str, Quantity]) -> str | None:
    if result.verdict not in SEVERITY:
        return f"has the verdict {result.verdict!r}, which is none of {', '.join(SEVERITY)}"
    if not isinstance(result.rating, _OPTIONAL_TEXT) or not isinstance(result.summary, str):
        return "must have text as its summary, and text or None as its rating"
    for name, quantity in values.items():
        if not isinstance(quantity, Quantity) or not is_sound(quantity.value):
            return f"must have a finite Quantity as its value {name!r}, not {quantity!r}"
    return None
