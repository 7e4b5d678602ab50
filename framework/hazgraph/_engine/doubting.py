"""No doubtful result passes: the plugins' worse readings are assessed, and every open doubt forces a review."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hazgraph._engine.judging import Run, judge_as_typed
from hazgraph._engine.rereading import Place, Rereading, worse_readings
from hazgraph._engine.settling import reasons, settled
from hazgraph._model.doubts import Acceptance
from hazgraph._model.errors import unknown
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.findings import Finding, FindingKey
from hazgraph._model.paths import format_path


class Judgement(NamedTuple):
    """The findings of a run, with verdicts that allow for every doubt. `doubted` has all doubts that came up."""

    run: Run
    findings: dict[FindingKey, Finding]
    doubted: set[Place]


def judge(facility: Facility, *, traced: bool = False, is_repeat: bool = False) -> Judgement:
    """Verdicts never depend on `traced`. It spends further runs on finding just which doubt bears on which finding."""
    with source_of(facility).locating():
        run = judge_as_typed(facility, is_repeat=is_repeat)
        findings, doubted = run.findings, set[Place]()
        if readings := worse_readings(facility):
            rereading = Rereading(run, readings, facility.derived(reasons), traced)
            findings, doubted = {**findings, **rereading.changed()}, rereading.places
    if doubtful := [finding for finding in findings.values() if finding.doubts]:
        doubted.update((doubt.code, doubt.at or each.subject) for each in doubtful for doubt in each.doubts)
        findings = {**findings, **{finding.key: settled(facility, finding) for finding in doubtful}}
    return Judgement(run, findings, doubted)


def idle_acceptances(accepted: Mapping[str, Acceptance], doubted: set[Place]) -> Iterator[str]:
    for name, each in accepted.items():
        if (each.code, each.at) not in doubted:
            yield f"{format_path(('accepted', name))} matches no doubt{_hint(each, sorted(doubted))}."


def _hint(acceptance: Acceptance, doubted: Sequence[Place]) -> str:
    if places := [at for code, at in doubted if code == acceptance.code]:
        return f": {unknown('place', acceptance.at, places)}".rstrip("?")
    codes = [code for code, at in doubted if at == acceptance.at]
    return f": {unknown('code', acceptance.code, codes)}".rstrip("?") if codes else ""
