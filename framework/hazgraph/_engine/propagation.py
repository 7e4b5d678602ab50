"""From hazard sources through consequence models, until no new event appears."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

from hazgraph._engine.asking import Watched, check_asked
from hazgraph._hooks.discovery import plugins_of
from hazgraph._hooks.registry import Loaded
from hazgraph._model.errors import HazgraphError, PluginError, blamed_on
from hazgraph._model.events import Effect, Escalation, Event, Fork, Initiator
from hazgraph._model.facility import Facility
from hazgraph._model.releases import SHARED_EFFECTS, SHARED_EVENTS
from hazgraph.limits import exceeds

# A model that keeps inventing new events would never end. Real chains stay far below these.
_ROUNDS, _ROUNDS_PER_NODE = 1_000, 20
_EVENTS, _EVENTS_PER_NODE = 200_000, 200


class Propagation(NamedTuple):
    """Events are numbered in the order in which they first appear."""

    numbers: dict[Event, int]
    initiators: list[tuple[int, float | None]]
    escalations: list[tuple[int, int, Escalation, str]]  # cause, event, and the plugin that says so
    effects: dict[str, list[Effect]]  # by plugin
    warnings: list[str]
    asked: dict[Loaded, dict[Any, None]]  # the classes that each consequence model asked its batches for
    forks: list[range]  # of the escalations that exclude each other


def propagate(facility: Facility, is_repeat: bool) -> Propagation:
    """`is_repeat`: the same facility has been assessed with other numbers, so idle models need no probing."""
    plugins = plugins_of(facility)
    found = Propagation({}, [], [], {}, [], {}, [])
    fresh: list[Event] = []
    heard: dict[Loaded, list[list[Event]]] = {}
    followed = tuple(cls for plugin in plugins.loaded.values() for cls in plugin.declared.follows)

    def number(plugin: Loaded, event: Event) -> int:
        if not isinstance(event, plugin.declared.raises):
            raise PluginError(plugin.name, f"raised a {type(event).__name__}, which its `raises` does not list")
        known = len(found.numbers)
        index = found.numbers.setdefault(event, known)
        if index == known:
            _check_place(facility, plugin, event)
            fresh.append(event)
        return index

    def record(plugin: Loaded, outcome: Effect | Escalation) -> None:
        cause = found.numbers.get(outcome.cause)
        if cause is None:
            raise PluginError(plugin.name, f"named a cause that never happened: {outcome.cause!r}")
        if isinstance(outcome, Effect):
            _check_place(facility, plugin, outcome)
            if isinstance(outcome, SHARED_EFFECTS) and not isinstance(outcome, plugin.declared.raises):
                raise PluginError(plugin.name, f"gave a {type(outcome).__name__}, which its `raises` does not list")
            found.effects.setdefault(plugin.name, []).append(outcome)
        elif not _is_within(outcome.probability, 1.0):
            raise PluginError(plugin.name, f"gave {outcome.event.describe()} a probability of {outcome.probability!r}")
        elif outcome.probability > 0:
            found.escalations.append((cause, number(plugin, outcome.event), outcome, plugin.name))

    def record_fork(plugin: Loaded, branches: Sequence[Escalation]) -> None:
        if not all(isinstance(each, Escalation) and each.cause == branches[0].cause for each in branches):
            raise PluginError(plugin.name, "gave a Fork whose branches are not escalations from one cause")
        first = len(found.escalations)
        for branch in branches:
            record(plugin, branch)
        if exceeds(total := sum(each.probability for each in branches), 1.0):
            raise PluginError(plugin.name, f"gave {branches[0].cause.describe()} branches that add up to {total!r}")
        if len(found.escalations) > first + 1:
            found.forks.append(range(first, len(found.escalations)))

    def news_for(events: list[Event], plugin: Loaded) -> dict[str, Any] | None:
        batch = [event for event in events if isinstance(event, plugin.declared.follows)]
        if not batch:
            return None
        before = heard.setdefault(plugin, [])
        watched = Watched(batch, found.asked.setdefault(plugin, {}), tuple(before))
        before.append(batch)
        return {"facility": facility, "events": watched}

    for plugin, initiators in plugins.call("hazard_source", Initiator, lambda _: {"facility": facility}):
        with blamed_on(plugin.name, "hazard_source"):
            for event, frequency in initiators:
                if frequency is not None and not _is_within(frequency, math.inf):
                    raise PluginError(plugin.name, f"gave {event.describe()} a frequency of {frequency!r}")
                found.initiators.append((number(plugin, event), frequency))
                if not isinstance(event, followed) and not isinstance(event, SHARED_EVENTS):
                    raise PluginError(plugin.name, f"raised a {type(event).__name__}, which no `follows` lists")

    rounds, size = 0, len(facility.nodes)
    while fresh:
        rounds += 1
        events, fresh = fresh, []
        for plugin, outcomes in plugins.call(
            "consequence_model", (Effect, Escalation, Fork), partial(news_for, events)
        ):
            with blamed_on(plugin.name, "consequence_model"):
                for outcome in outcomes:
                    if isinstance(outcome, Fork):
                        record_fork(plugin, list(outcome.branches))
                    else:
                        record(plugin, outcome)
            too_many = len(found.numbers) > _EVENTS + _EVENTS_PER_NODE * size
            if fresh and (too_many or rounds > _ROUNDS + _ROUNDS_PER_NODE * size):
                raise PluginError(plugin.name, "keeps raising new events; a loop ends only when events are equal")
    _check_all_followed(facility, found, followed)
    kinds = {type(event): event for event in found.numbers}.values()
    for plugin in plugins.loaded.values():
        if plugin not in found.asked:
            found.asked[plugin] = {} if is_repeat else _asked_of_an_empty_batch(facility, plugin)
        check_asked(plugin, found.asked[plugin], kinds)
    return found


def _asked_of_an_empty_batch(facility: Facility, plugin: Loaded) -> dict[Any, None]:
    """A model that follows none of the events is never called, so only this shows what it would have asked for."""
    asked: dict[Any, None] = {}
    with suppress(HazgraphError):  # no model is bound to cope with an empty batch
        plugin.call("consequence_model", (Effect, Escalation, Fork), facility=facility, events=Watched((), asked))
    return asked


def _is_within(value: Any, most: float) -> bool:
    return (type(value) is float or isinstance(value, Real)) and 0 <= float(value) <= most and math.isfinite(value)


def _check_place(facility: Facility, plugin: Loaded, item: Event | Effect) -> None:
    if item.at not in facility.nodes:
        raise PluginError(plugin.name, f"put a {type(item).__name__} at {item.at!r}, which is not a node")


def _check_all_followed(facility: Facility, found: Propagation, followed: tuple[type, ...]) -> None:
    """What nobody follows ends a chain early, so it is never dropped in silence."""
    plugins = plugins_of(facility)
    for name, effects in found.effects.items():
        judged = (*followed, *SHARED_EFFECTS)
        if "criterion" not in plugins.loaded[name].hooks and not all(isinstance(each, judged) for each in effects):
            raise PluginError(name, "has effects, but no criterion to judge them")
    for event in {type(event): event for event in found.numbers}.values():
        if not isinstance(event, followed):
            if isinstance(event, SHARED_EVENTS):
                for error in plugins.broken.values():
                    raise PluginError(error.plugin, f"may be needed for the {event.describe()}, but {error.cause}")
            found.warnings.append(f"No loaded plugin follows events such as the {event.describe()}.")
