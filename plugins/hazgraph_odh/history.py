"""The course of one release in one state of the equipment, as alarms start fans and close valves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hazgraph_odh import data
from hazgraph_odh.network import Network, gas_share
from hazgraph_odh.physics.mixing import OneRoom, Rooms

ALARM_GAS, HARM_GAS = gas_share(data.ALARM_OXYGEN), gas_share(data.HARM_OXYGEN)


class Spill(NamedTuple):
    """A release into the first space of a network, in m³/s and s."""

    network: Network
    flow: float
    duration: float


class Phase(NamedTuple):
    """A stretch of time in which no flow changes."""

    start: float
    length: float
    curve: OneRoom | Rooms


class UnboundedError(Exception):
    """Taking every open item at its worst gives no bound on the gas."""


def is_blocked(network: Network, choice: Sequence[int], index: int) -> bool:
    blockers = network.blockers[index]
    return bool(blockers) and any(network.items[each].options[choice[each]].failed for each in blockers)


class History:
    """Items from `decided` on are open, and the result is then an upper bound on the gas whatever their state.

    A stopped fan is not always the worst: a running one can drive gas into the next room. So an open fan counts as
    stopped in its room's through-flow, and as whichever moves more gas in what the room spills. Until all that bears on
    their timing is decided, alarms come as late as they can.
    """

    def __init__(self, spill: Spill, choice: Sequence[int], decided: int) -> None:
        self.network = network = spill.network
        self._decided = decided
        self._timed = decided >= network.alarm_items
        self._levels = [
            0.0 if is_blocked(network, choice, index) else item.options[choice[index]].level
            for index, item in enumerate(network.items)
        ]
        self.alarms: dict[str, float] = {} if self._timed else _latest_alarms(spill, choice, decided)
        self.end = spill.duration
        self.phases: list[Phase] = []
        time, gas = 0.0, [0.0] * len(network.spaces)
        while True:
            curve = self._curve(time, spill.flow if time < self.end else 0.0, gas)
            until = self._next_change(time, curve) if network.alarm_items else self.end if time < self.end else math.inf
            self.phases.append(Phase(time, until - time, curve))
            if until == math.inf:
                break
            time, gas = until, curve.at(until - time)

    def peaks(self) -> list[float]:
        """The highest share of gas in each space."""
        each = [curve.peaks(length) for _, length, curve in self.phases]
        return [min(1.0, max(shares)) for shares in zip(*each, strict=True)]

    def at(self, time: float) -> list[float]:
        start, _, curve = next(phase for phase in reversed(self.phases) if phase.start <= time)
        return curve.at(time - start)

    def times(self, reentry_gas: float) -> list[tuple[float, float, float]]:
        """For each space, the times to 19.5% and 18% oxygen, and to re-entry."""
        onsets = self._first_above(ALARM_GAS), self._first_above(HARM_GAS)
        return list(zip(*onsets, self._reentry(reentry_gas), strict=True))

    def _first_above(self, level: float) -> list[float]:
        found = [math.inf] * len(self.network.spaces)
        for start, length, curve in reversed(self.phases):
            for place, time in enumerate(curve.first_above(level)):
                if time <= length:
                    found[place] = start + time
        return found

    def _reentry(self, level: float) -> list[float]:
        """From the end of the release until each space stays below a level. An endless one is stopped at its worst."""
        if self.end == math.inf:
            last = self.phases[-1]
            return self._curve(last.start, 0.0, last.curve.at(math.inf)).last_above(level, math.inf)
        found = [0.0] * len(self.network.spaces)
        for start, length, curve in self.phases:
            for place, time in enumerate(curve.last_above(level, length) if start >= self.end else ()):
                if time > 0:
                    found[place] = start - self.end + time
        return found

    def _acts_at(self, index: int) -> float:
        item = self.network.items[index]
        return 0.0 if item.monitor is None else self.alarms.get(item.monitor, math.inf) + item.delay

    def _next_change(self, time: float, curve: OneRoom | Rooms) -> float:
        """When the flows next change. Monitors that reach their set point before then raise their alarms."""
        network = self.network
        working = [(index, item) for index, item in enumerate(network.items) if self._levels[index]]
        trips = sorted(
            (time + curve.first_above(item.set_point)[network.places[item.at]], item.delay, item.at)
            for _, item in working
            if item.kind == "monitor" and item.at not in self.alarms and self._timed
        )
        while True:
            self.end = min([self.end, *(self._acts_at(index) for index, item in working if item.kind == "valve")])
            starts = [self._acts_at(index) for index, item in working if item.kind != "valve"]
            until = min((moment for moment in (self.end, *starts) if moment > time), default=math.inf)
            if not trips or trips[0][0] >= until:
                return until
            reached, delay, at = trips.pop(0)
            self.alarms[at] = max(reached + delay, math.nextafter(time, math.inf))

    def _curve(self, time: float, release: float, gas: list[float]) -> OneRoom | Rooms:
        network = self.network
        if network.spill_order or len(gas) > 1:
            through, spills = self._flows(time, release)
        else:
            space, supply, exhaust = network.spaces[0], 0.0, 0.0
            for index, item in enumerate(network.items):
                if item.kind == "supply" and self._acts_at(index) <= time:
                    supply += self._levels[index]
                elif item.kind == "exhaust" and self._acts_at(index) <= time:
                    exhaust += self._levels[index]
            through, spills = [max(space.natural + supply + space.links_in + release, exhaust + space.links_out)], {}
        if len(gas) == 1:
            return OneRoom(network.spaces[0].volume, through[0], release, gas[0])
        rates = np.diag(-np.array(through))
        for place, space in enumerate(network.spaces):
            for target, flow in space.feeds.items():
                rates[network.places[target], place] += flow
            if space.room.spills_into is not None:
                rates[network.places[space.room.spills_into], place] += spills[space.node.id]
        rates /= np.array([[space.volume] for space in network.spaces])
        if spills and self._decided < len(network.items):
            margin = (-1e-12 if release else 1e-15) * np.abs(rates).max()
            if np.linalg.eigvals(rates).real.max() > margin:
                raise UnboundedError
        return Rooms(rates, release / network.spaces[0].volume, gas)

    def _flows(self, time: float, release: float) -> tuple[list[float], dict[str, float]]:
        """The least through-flow of each space, and the most that each spills."""
        network = self.network
        spaces = network.spill_order or network.spaces
        least = {
            space.node.id: {"supply": space.natural + space.links_in, "exhaust": space.links_out} for space in spaces
        }
        most = {at: dict(flows) for at, flows in least.items()}
        for index, item in enumerate(network.items):
            if item.kind in ("supply", "exhaust"):
                running = self._acts_at(index) <= time
                level = self._levels[index] if running else 0.0
                is_open = (running and index >= self._decided) or (item.monitor is not None and not self._timed)
                least[item.at][item.kind] += level
                most[item.at][item.kind] += item.options[-1].level if is_open else level
        through, spills = {}, {}
        for space in spaces:
            at, target = space.node.id, space.room.spills_into
            own = release if space is network.spaces[0] else 0.0
            through[at] = max(least[at]["supply"] + own, least[at]["exhaust"])
            if target is not None:
                spills[at] = max(0.0, most[at]["supply"] + own - least[at]["exhaust"])
                most[target]["supply"] += spills[at]
                # A valve that is not yet timed may already have stopped the release.
                least[target]["supply"] += max(0.0, least[at]["supply"] + own * self._timed - most[at]["exhaust"])
        return [through[space.node.id] for space in network.spaces], spills


def _latest_alarms(spill: Spill, choice: Sequence[int], decided: int) -> dict[str, float]:
    """Running fans delay a lone monitor. With spills or several monitors, an alarm may as well never come."""
    items = spill.network.items
    if spill.network.spill_order or sum(item.kind == "monitor" for item in items) > 1:
        return {}
    best = [*choice[:decided], *(len(item.options) - 1 for item in items[decided:])]
    return History(spill, best, len(items)).alarms
