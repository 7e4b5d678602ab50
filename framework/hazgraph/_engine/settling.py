"""A finding's verdict, once its doubts and the file's answers to them are allowed for."""

from attrs import evolve

from hazgraph._model.doubts import Doubt
from hazgraph._model.facility import Facility
from hazgraph._model.findings import Finding, doubt_in_words, is_worse


def reasons(facility: Facility) -> dict[tuple[str, str], str]:
    """Of the accepted doubts, by code and place."""
    return {(each.code, each.at): each.reason for each in facility.accepted.values()}


def settled(facility: Facility, finding: Finding) -> Finding:
    if not finding.doubts:
        return finding
    kept: list[Doubt] = []
    notes = list(finding.notes)
    for doubt in finding.doubts:
        at = doubt.at or finding.subject
        if is_worse(doubt.verdict, finding.verdict):
            kept.append(evolve(doubt, at=at, accepted=facility.derived(reasons).get((doubt.code, at))))
        else:
            notes.append(f"{doubt_in_words(doubt)} This does not change the verdict.")
    is_open = any(doubt.accepted is None for doubt in kept)
    verdict = "review" if is_open and is_worse("review", finding.verdict) else finding.verdict
    return evolve(finding, verdict=verdict, doubts=tuple(kept), notes=notes)
