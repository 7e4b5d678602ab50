"""An event tree for each leading leak: how it ignites, or else how the air deals with it."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hazgraph._engine.assessment import Assessment
from hazgraph._engine.judging import DEATHS, Run
from hazgraph._model.events import BlastLoad, Death, Escalation, Event, LossOfContainment, Overheating
from hazgraph._model.fields import YEAR
from hazgraph._model.releases import CONTINUOUS, Ignition, Release, RoomGas
from hazgraph._reporting.page.wording import Wording, capital, listing
from hazgraph._reporting.text import carriers

_MOST_TREES, _MOST_STATES, _MOST_KNOCKS = 4, 4, 2
_LEAST_SHOWN = 1e-4  # probability of a death or a knock-on effect
_IGNITIONS = {
    "immediate": "Ignites at once",
    "flash": "Ignites later, and burns",
    "explosion": "Ignites later, and explodes",
}


class Branch(NamedTuple):
    what: str
    probability: float
    outcome: str


class Tree(NamedTuple):
    """`frequency` is that of the leak by itself, in 1/yr. One that has none, or never stops, says so in `how_often`."""

    leak: str
    how_often: str
    frequency: float | None
    branches: Sequence[Branch]


def event_trees(run: Run, assessment: Assessment, wording: Wording) -> list[Tree]:
    """Of the leaks that cost most lives, lead to most failures, or bring a result closest to its limit."""
    grower, by_words = _Grower(run, wording), {each.describe(): each for each in run.chains.initiators}
    harmful = [each.event for each in assessment.initiators if each.lives or each.fails or each.reviews]
    leading = [each.chain[0].event for each in assessment if each.chain and each.verdict != "info"]
    trees: list[Tree] = []
    for event in (by_words[words] for words in dict.fromkeys([*harmful, *leading, *by_words]) if words in by_words):
        if branches := grower.branches(event):
            own = run.chains.own.get(run.propagation.numbers[event])
            frequency = None if own is None or own == CONTINUOUS else own * YEAR
            how_often = wording.units.show(frequency, "1/yr") or (
                "no frequency given" if own is None else "all the time"
            )
            trees.append(Tree(capital(wording.plain(event.describe())), how_often, frequency, branches))
        if len(trees) == _MOST_TREES:
            break
    return trees


class _Grower:
    def __init__(self, run: Run, wording: Wording) -> None:
        self._facility, self._wording, found = run.facility, wording, run.propagation
        effects = (each for some in found.effects.values() for each in some)
        self._onward = carriers((link.cause, link) for _, _, link, _ in found.escalations)
        self._gases = carriers((each.cause, each) for each in effects if isinstance(each, RoomGas))
        self._deaths = carriers((each.cause, each) for each in found.effects.get(DEATHS, ()) if isinstance(each, Death))

    def branches(self, start: Event) -> list[Branch]:
        """None for an event that is no leak."""
        certain = self._certain(start, until=Ignition)
        release = next((each for each in certain if isinstance(each, Release) and self._ignitions(each)), None)
        states = list(self._states(certain))
        if release is None:
            return states
        ignitions = [
            Branch(_IGNITIONS[event.outcome], link.probability, self._outcome(event))
            for link, event in self._ignitions(release)
        ]
        rest = 1 - math.fsum(each.probability for each in ignitions)
        return ignitions + [Branch("Does not ignite", rest, states[0].outcome if states else "It disperses.")] * (
            rest > 1e-9
        )

    def _ignitions(self, release: Event) -> list[tuple[Escalation, Ignition]]:
        return [(link, link.event) for link in self._onward.get(release, ()) if isinstance(link.event, Ignition)]

    def _certain(self, start: Event, until: type | tuple[type, ...]) -> list[Event]:
        found = [start]
        for event in found:
            sure = (link.event for link in self._onward.get(event, ()) if link.probability == 1)
            found += [each for each in sure if not isinstance(each, until) and each not in found]
        return found

    def _outcome(self, ignition: Ignition) -> str:
        events, name = self._certain(ignition, until=(LossOfContainment, Overheating)), self._wording.name
        own = f" at {ignition.at}"
        what = [each.describe().partition(own)[0] for each in events[1:] if not isinstance(each, BlastLoad)]
        what = ["flash fire"] * (ignition.outcome == "flash") + list(map(self._wording.plain, dict.fromkeys(what)))
        sentences = [f"{capital(listing(what))}."] if what else []
        deaths = [each for event in events for each in self._deaths.get(event, ())]
        if (worst := max(deaths, key=lambda each: each.probability or 0.0, default=None)) and (
            worst.probability or 0.0
        ) >= _LEAST_SHOWN:
            sentences.append(f"Chance of death at {name(worst.at)}: {self._percent(worst.probability or 0.0)}.")
        links = (link for event in events for link in self._onward.get(event, ()) if link.event not in events)
        knocks = sorted(
            ((link.probability, link.event.at) for link in links if link.probability >= _LEAST_SHOWN), reverse=True
        )
        if broken := [f"{name(at)} ({self._percent(chance)})" for chance, at in knocks]:
            sentences.append(f"May break {listing(broken, _MOST_KNOCKS)}.")
        return " ".join(sentences) or "It burns."

    def _states(self, events: Sequence[Event]) -> Iterator[Branch]:
        """In the room of the leak, with the doors and the wind at their worst."""
        gases = [gas for event in events for gas in self._gases.get(event, ())]
        rooms = {at for event in events for at in (event.at, self._facility.nodes[event.at].inside)}
        released = [each.substance for each in events if isinstance(each, Release)]
        found = [
            (gas.at, substance, gas.courses(substance))
            for gas in [each for each in gases if each.at in rooms] or gases[:1]
            for substance in (released or gas.substances)[:1]
        ]
        if not found:
            return
        room, substance, courses = max(found, key=lambda each: sum(one.probability * one.peak for one in each[2]))
        states = [(each.state, each.probability, each.peak) for each in courses if each.probability]
        if len(states) > _MOST_STATES:
            _, chances, peaks = zip(*states[_MOST_STATES - 1 :], strict=True)
            states[_MOST_STATES - 1 :] = [("all other states, at their worst", math.fsum(chances), max(peaks))]
        gas, place = self._wording.part(substance.name), self._wording.name(room)
        for state, probability, peak in states:
            outcome = f"Released {gas} makes up {self._percent(peak)} of the air in {place}."
            yield Branch(capital(self._wording.plain(state)), probability, outcome)

    def _percent(self, share: float) -> str:
        return f"{self._wording.units.show(float(f'{100 * share:.2g}'))}%"
