"""From effects to findings, with every finding checked before anyone relies on it."""

from collections.abc import Container, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from attrs import evolve

from hazgraph._engine.asking import Watched, check_asked
from hazgraph._engine.chains import EventGraph
from hazgraph._engine.likeliest import Likeliest
from hazgraph._engine.models import left_unjudged, read_by, rounds
from hazgraph._engine.propagation import Propagation, propagate
from hazgraph._engine.settling import settled
from hazgraph._engine.soundness import finding_fault
from hazgraph._engine.validation import validate
from hazgraph._hooks.discovery import plugins_of
from hazgraph._hooks.registry import Loaded
from hazgraph._model.errors import InputError, PluginError, blamed_on
from hazgraph._model.events import Batch, Death, Effect
from hazgraph._model.facility import Facility
from hazgraph._model.findings import Finding, FindingKey, label, worst_first
from hazgraph._model.releases import SHARED_EFFECTS, SHARED_EVENTS
from hazgraph._model.working import checked

DEATHS = ""  # among the effects by plugin


class Run(NamedTuple):
    """One pass through the plugins: findings in no order, with no doubt settled and no working written out."""

    facility: Facility
    findings: dict[FindingKey, Finding]
    propagation: Propagation
    chains: EventGraph


def judge_as_typed(facility: Facility, *, is_repeat: bool = False) -> Run:
    validate(facility)
    found, plugins = propagate(facility, is_repeat), plugins_of(facility)
    if facility.peopled:
        found.effects[DEATHS] = [*deaths_in(found, facility)]
    chains = EventGraph(found, facility.site)
    asked: dict[Loaded, dict[Any, None]] = {}

    findings: dict[FindingKey, Finding] = {}

    def arguments(due: Container[str], plugin: Loaded) -> dict[str, Any] | None:
        if plugin.name not in due or (not (given := effects_for(plugin, found)) and plugin.name in plugins.idle):
            return None
        read = read_by(facility, plugin) if plugin.declared.reads else ()
        others = [settled(facility, each) for each in findings.values() if each.plugin in read] if read else []
        effects = Watched(given, asked.setdefault(plugin, {}))
        return {"facility": facility, "effects": effects, "chains": chains, "findings": sorted(others, key=worst_first)}

    calls = (plugins.call("criterion", Finding, partial(arguments, due)) for due in rounds(facility))
    for plugin, judged in chain.from_iterable(calls):
        with blamed_on(plugin.name, "criterion"):
            for each in judged:
                key = each.key
                if (
                    fault := "appears twice"
                    if key in findings
                    else finding_fault(plugin.name, each, facility, found.numbers)
                ):
                    raise PluginError(plugin.name, f"made a finding, {label(key)}, that {fault}")
                findings[key] = each
    for plugin, classes in asked.items():
        if classes:
            others = (effects for name, effects in found.effects.items() if name != plugin.name)
            own = set(map(type, found.effects.get(plugin.name, ())))
            check_asked(plugin, [cls for cls in classes if cls not in own], chain.from_iterable(others))
    if not findings:
        for error in plugins.broken.values():
            raise error
        raise InputError("nothing to assess: no plugin found a hazard in this facility")
    return Run(facility, findings, found, chains)


def deaths_in(found: Propagation, facility: Facility) -> list[Death]:
    return list(_deaths(facility, found))


def _deaths(facility: Facility, found: Propagation) -> Iterator[Death]:
    """A plugin with no such hook says nothing of deaths, so each of its events may kill anyone."""
    plugins = plugins_of(facility)
    for plugin, deaths in plugins.call(
        "deaths", Death, lambda plugin: {"facility": facility, "effects": effects_for(plugin, found)}
    ):
        for each in deaths:
            is_sound = all(0 <= number <= 1 for number in (each.probability or 0.0, each.share))
            if not (is_sound and each.at in facility.nodes and each.cause in found.numbers):
                raise PluginError(plugin.name, f"gave a death that needs a node, a cause and a probability: {each!r}")
            yield each if each.hazard else evolve(each, hazard=plugin.name)
    peopled = [node.id for node in facility.peopled]
    for name, events in left_unjudged(facility, found).items():
        yield from (Death(at=at, cause=each, probability=None, hazard=name) for each in events for at in peopled)
    for name, plugin in plugins.loaded.items():
        if "deaths" not in plugin.hooks and name not in facility.site.models:
            own = tuple(cls for cls in plugin.declared.raises if not issubclass(cls, SHARED_EVENTS))
            causes = [each.cause for each in found.effects.get(name, ()) if not isinstance(each, SHARED_EFFECTS)]
            for cause in dict.fromkeys(
                (*causes, *(event for event in found.numbers if own and isinstance(event, own)))
            ):
                yield from (Death(at=at, cause=cause, probability=None, hazard=name) for at in peopled)


def effects_for(plugin: Loaded, found: Propagation) -> Batch[Effect]:
    """A plugin's own effects, and those of others that it follows."""
    effects = found.effects.get(plugin.name, [])
    if followed := tuple(cls for cls in plugin.declared.follows if issubclass(cls, Effect)):
        others = (effect for name, group in found.effects.items() if name != plugin.name for effect in group)
        effects = [*effects, *(effect for effect in others if isinstance(effect, followed))]
    return Batch(effects)


def completed(finding: Finding, run: Run, likeliest: Likeliest) -> Finding:
    """The finding with its working and its chain written out, and with what the file says of its subject."""
    chains, subject = run.chains, run.facility.nodes.get(finding.subject) or run.facility.links.get(finding.subject)
    described = [f"{subject.id}: {subject.description}"] if subject and subject.description else []
    with blamed_on(finding.plugin, f"the working of {label(finding.key)}"):
        return evolve(
            finding,
            working=checked(finding.working),
            chain=likeliest.chain(finding.causes),
            assumptions=_distinct(finding.assumptions),
            warnings=_distinct((*finding.warnings, *chains.caveats(finding.causes))),
            notes=_distinct((*described, *finding.notes)),
            doubts=tuple(finding.doubts),
            route=tuple(finding.route),
        )


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(texts))
