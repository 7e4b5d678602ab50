"""From effects to findings, with every finding checked before anyone relies on it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from attrs import evolve

from hazgraph._engine.chains import EventGraph
from hazgraph._engine.likeliest import Likeliest
from hazgraph._engine.propagation import Propagation, propagate
from hazgraph._engine.validation import validate
from hazgraph._hooks.discovery import plugins_of
from hazgraph._hooks.registry import Loaded
from hazgraph._model.errors import InputError, PluginError, blamed_on
from hazgraph._model.events import Batch, Effect
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import SEVERITY, Finding, FindingKey, Limit, label
from hazgraph._model.working import checked, is_sound
from hazgraph.limits import TOLERANCE

_OPTIONAL_TEXT = (str, type(None))


class Run(NamedTuple):
    """The raw outcome of one assessment: findings in no order, and with their working not yet written out."""

    facility: Facility
    findings: dict[FindingKey, Finding]
    propagation: Propagation
    chains: EventGraph


def judge(facility: Facility) -> Run:
    with source_of(facility).locating():
        validate(facility)
        found = propagate(facility)
        chains = EventGraph(found)
        findings: dict[FindingKey, Finding] = {}
        plugins = plugins_of(facility)
        for plugin, judged in plugins.call(
            "criterion",
            Finding,
            lambda each: {"facility": facility, "effects": effects_for(each, found), "chains": chains},
        ):
            with blamed_on(plugin.name, "criterion"):
                for finding in judged:
                    fault = "appears twice" if finding.key in findings else _fault(plugin, finding, facility, found)
                    if fault:
                        raise PluginError(plugin.name, f"made a finding, {label(finding.key)}, that {fault}")
                    findings[finding.key] = finding
        if not findings:
            for error in plugins.broken.values():
                raise error
            raise InputError("nothing to assess: no plugin found a hazard in this facility")
    return Run(facility, findings, found, chains)


def effects_for(plugin: Loaded, found: Propagation) -> Batch[Effect]:
    """A plugin's own effects, and those of others that it follows."""
    effects = found.effects.get(plugin.name, [])
    if followed := tuple(cls for cls in plugin.declared.follows if issubclass(cls, Effect)):
        others = (effect for name, group in found.effects.items() if name != plugin.name for effect in group)
        effects = [*effects, *(effect for effect in others if isinstance(effect, followed))]
    return Batch(effects)


def _fault(plugin: Loaded, finding: Finding, facility: Facility, found: Propagation) -> str | None:
    if not finding.criterion.startswith(f"{plugin.name}."):
        return f"must have a criterion that starts with '{plugin.name}.'"
    if finding.verdict not in SEVERITY:
        return f"has the verdict {finding.verdict!r}, which is none of {', '.join(SEVERITY)}"
    if finding.subject not in facility.nodes and finding.subject not in facility.links:
        return "has a subject that is neither a node nor a link"
    if not isinstance(finding.rating, _OPTIONAL_TEXT) or not isinstance(finding.origin, _OPTIONAL_TEXT):
        return "must have text or None as its rating and its origin"
    if not (isinstance(finding.summary, str) and isinstance(finding.advice, str) and isinstance(finding.source, str)):
        return "must have text as its summary, advice and source"
    for name, quantity in finding.values.items():
        if not isinstance(quantity, Quantity) or not is_sound(quantity.value):
            return f"must have a finite Quantity as its value {name!r}, not {quantity!r}"
    if (limit := finding.limit) is not None:
        if not isinstance(limit, Limit) or limit.name not in finding.values or not math.isfinite(limit.bound):
            return f"has a limit, {limit!r}, that is not a finite Limit on one of its values"
        # Twice, since the plugin compared the two in other units.
        if finding.verdict == "pass" and (finding.margin or 0.0) < -2 * TOLERANCE:
            return "passes although it is beyond its own limit"
    if not all(cause in found.numbers and 0 <= weight < math.inf for cause, weight in finding.causes.items()):
        return "has a cause that never happened, or one with a weight that is not a finite number from 0"
    if any(isinstance(texts, str) for texts in (finding.warnings, finding.assumptions, finding.route)):
        return "must have lists of text as its warnings, assumptions and route"
    return None


def completed(finding: Finding, chains: EventGraph, likeliest: Likeliest) -> Finding:
    """The finding with its working and its chain written out."""
    with blamed_on(finding.plugin, f"the working of {label(finding.key)}"):
        return evolve(
            finding,
            working=checked(finding.working),
            chain=likeliest.chain(finding.causes),
            assumptions=_distinct(finding.assumptions),
            warnings=_distinct((*finding.warnings, *chains.caveats(finding.causes))),
            route=tuple(finding.route),
        )


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))
