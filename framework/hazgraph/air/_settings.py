"""The worse of each subject's findings, over the cases of what the file leaves open."""

from collections.abc import Iterable, Mapping

from attrs import evolve

from hazgraph._model.findings import SEVERITY, Finding, FindingKey, headline
from hazgraph.limits import tie_break


def worst_findings(by_case: Mapping[str, Iterable[Finding]], then_by: Mapping[str, int] = {}) -> list[Finding]:
    """Each finding as it is in its worst case, which it then names among its assumptions.

    Findings with one verdict go by their margin, and then by the values in `then_by`: 1 where more is worse, else −1.
    """
    if len(by_case) == 1:
        return [each for findings in by_case.values() for each in findings]

    def harm(finding: Finding) -> list[float]:
        values = {name: value for name, (value, _) in finding.values.items() if not isinstance(value, str)}
        margin = -values.get(headline(finding) or "", 0.0) if finding.margin is None else finding.margin
        others = [sign * values.get(name, 0.0) for name, sign in then_by.items()]
        return [SEVERITY[finding.verdict], *map(tie_break, [-margin, *others] if finding.limit else [*others, -margin])]

    worst: dict[FindingKey, tuple[str, Finding]] = {}
    for case, findings in by_case.items():
        for finding in findings:
            if finding.key not in worst or harm(finding) > harm(worst[finding.key][1]):
                worst[finding.key] = case, finding
    words = f"Of the {len(by_case)} cases of the air that were tried, this is the worst"
    return [evolve(each, assumptions=(f"{words}: {case}.", *each.assumptions)) for case, each in worst.values()]
