"""The conditions of use: each safeguard is taken away in turn, to see which verdicts rest on it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from attrs import evolve

from hazgraph._engine.changing import Change, Nearby, can_try_singly, changed
from hazgraph._engine.doubting import judge
from hazgraph._engine.judging import judge_as_typed
from hazgraph._engine.rereading import changed_values
from hazgraph._engine.variants import with_inputs, with_measures, with_requirements
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.elements import Link, Node
from hazgraph._model.errors import InputError, PluginError
from hazgraph._model.facility import Facility, is_edited
from hazgraph._model.findings import Finding, FindingKey, is_worse, worst_first
from hazgraph._model.safeguards import Condition, Resting, Safeguard

Findings = Mapping[FindingKey, Finding]

_MOST_DOUBTED = 500  # nodes, up to which the loss of a safeguard is also tried under the worse readings


class _Guard(NamedTuple):
    """A plugin's safeguard, or with no `change` a measure that is in place."""

    condition: Condition
    at: Node | Link
    change: Change | None = None


def conditions(facility: Facility, typed: Findings, shown: Sequence[str] = ()) -> list[Condition]:
    """With `shown`, only for the findings of those plugins."""
    trial, found = _Trial(facility, typed), []
    for guard, worse, together in trial.needed():
        resting = (Resting(*each.key, each.verdict) for each in sorted(worse, key=worst_first))
        if kept := tuple(each for each in resting if not shown or each.criterion.partition(".")[0] in shown):
            found.append(guard.condition._replace(findings=kept, together=together))
    found.sort(key=lambda each: (each.together, each.at or "", each.name))
    return [*found, *_procedures(facility)]


def _procedures(facility: Facility) -> Iterator[Condition]:
    yield from (Condition("procedure", "procedure", None, text) for text in facility.procedures)
    for element in (*facility.nodes.values(), *facility.links.values()):
        yield from (Condition("procedure", "procedure", element.id, text) for text in element.procedures)


class _Trial:
    def __init__(self, facility: Facility, typed: Findings) -> None:
        self._facility, self._typed = facility, typed
        self._guards = _fitted(facility)
        self._bare = facility
        if facility.applied and not is_edited(facility):
            # What a measure fits is listed as that measure.
            self._bare = with_inputs(facility, ())
            present = {each.condition for each in self._guards}
            self._guards = [each for each in _fitted(self._bare) if each.condition in present]
            self._guards += [_measure(facility, name) for name in facility.applied]

    def needed(self) -> Iterator[tuple[_Guard, list[Finding], bool]]:
        """Each guard with the findings that are worse without it, and whether others went with it."""
        if not can_try_singly(self._facility, len(self._guards)):
            # Those of one plugin share a run. Losing a fan could hide the loss of a screen downstream of it.
            for plugin in dict.fromkeys(each.change and each.change.plugin for each in self._guards):
                yield from self._together(
                    [each for each in self._guards if (each.change and each.change.plugin) == plugin]
                )
            return
        spare: list[_Guard] = []
        moved: dict[FindingKey, list[_Guard]] = {}
        for guard in self._guards:
            findings = self._without([guard])
            if worse := self._worse(findings):
                yield guard, worse, False
                continue
            spare.append(guard)
            for key, finding in findings.items():
                if changed_values(finding, self._typed.get(key)):
                    moved.setdefault(key, []).append(guard)
        if len(spare) > 1:  # of two that stand in for each other, one is still needed
            yield from self._together(spare, moved)

    def _together(
        self, guards: Sequence[_Guard], moved: Mapping[FindingKey, Sequence[_Guard]] = {}
    ) -> Iterator[tuple[_Guard, list[Finding], bool]]:
        nearby, resting = Nearby(self._facility, guards), dict[Condition, list[Finding]]()
        for finding in self._worse(self._without(guards)):
            known = moved.get(finding.key, ())
            for guard in (
                known if len(known) > 1 else (*known, *(each for each in nearby.of(finding) if each not in known))
            ):
                resting.setdefault(guard.condition, []).append(finding)
        return ((each, resting[each.condition], len(guards) > 1) for each in guards if each.condition in resting)

    def _without(self, guards: Sequence[_Guard]) -> Findings:
        facility, gone = self._facility, {each.condition.name for each in guards if each.change is None}
        try:
            if gone:
                kept = [name for name in facility.applied if gone.isdisjoint(with_requirements(facility, name))]
                facility = with_measures(self._bare, kept)
            facility = changed(facility, [each.change for each in guards if each.change])
            if len(facility.nodes) > _MOST_DOUBTED:
                return judge_as_typed(facility, is_repeat=True).findings
            return judge(facility, is_repeat=True).findings
        except InputError:  # what cannot even be assessed without them rests on them
            places = {each.at.id for each in guards}
            near = (
                each
                for each in self._typed.values()
                if places & {each.subject, each.origin, *each.route, *(cause.at for cause in each.causes)}
            )
            return {each.key: evolve(each, verdict="review") for each in near}

    def _worse(self, findings: Findings) -> list[Finding]:
        typed = self._typed
        return [
            each
            for key, each in findings.items()
            if is_worse(each.verdict, typed[key].verdict if key in typed else "pass")
        ]


def _fitted(facility: Facility) -> list[_Guard]:
    guards = []
    for plugin, offered in plugins_of(facility).call("safeguards", Safeguard, lambda _: {"facility": facility}):
        for each in offered:
            if not (
                isinstance(each.at, Node | Link) and isinstance(each.name, str) and isinstance(each.condition, str)
            ):
                raise PluginError(plugin.name, "gave a safeguard that needs a node or a link, a name and a condition")
            change = Change(plugin.name, f"the safeguard {each.name}", each.at, each.without)
            guards.append(_Guard(Condition("safeguard", each.name, each.at.id, each.condition), each.at, change))
    return guards


def _measure(facility: Facility, name: str) -> _Guard:
    candidate = facility.measures[name]
    at = getattr(candidate.measure, "at", None)
    element = facility.nodes.get(str(at)) or facility.links.get(str(at))
    described = f": {words}" if (words := candidate.description.strip().rstrip(".")) else ""
    text = f"Keep this measure ({candidate.type}) in place{described}."
    return _Guard(
        Condition("measure", name, element.id if element else None, text),
        element or next(iter(facility.nodes.values())),
    )
