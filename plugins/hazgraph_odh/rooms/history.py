"""The course of released gas in one state of the equipment, as alarms start fans and close valves.

Time is cut into phases, within which no fan starts and no inlet stops. Each phase has a curve for each gas.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hazgraph_odh import data
from hazgraph_odh.rooms.airflow import Airflow, Array, Curve, burst_into
from hazgraph_odh.rooms.equipment import ANY_GAS
from hazgraph_odh.rooms.inlets import WEIGHT, Inlet
from hazgraph_odh.rooms.layers import Layering
from hazgraph_odh.rooms.network import Network

ALARM_GAS, HARM_GAS = data.gas_share(data.ALARM_OXYGEN), data.gas_share(data.HARM_OXYGEN)

Choice = Sequence[int]  # a state of the equipment: the number of an option for each item of a network


class Spill(NamedTuple):
    """Inlets that act together, in the order of their network's sources. The first `own` are not the background."""

    network: Network
    inlets: tuple[Inlet, ...]
    own: int
    layers: tuple[Layering, ...] = ()

    @property
    def is_plain(self) -> bool:
        """One steady flow of a pure gas, into fresh air."""
        return len(self.inlets) == 1 and not self.inlets[0].burst and self.inlets[0].share_of(ANY_GAS) == 1

    @property
    def key(self) -> str:
        """Equal for spills that give equal results."""
        return self.network.key + repr(self[1:])


class Phase(NamedTuple):
    start: float
    length: float
    curves: Mapping[str, Curve]


def is_blocked(network: Network, choice: Choice, index: int) -> bool:
    """Whether a shared cause or a failed monitor puts an item out of action."""
    blockers = network.blockers[index]
    return bool(blockers) and any(network.items[each].options[choice[each]].failed for each in blockers)


class History:
    """The shares of `gas`, which is a substance's name or all that displaces oxygen.

    A search may leave open the items from `decided` on. They are then at their worst, and so are the alarms: until all
    that bears on their timing is decided, they come as late as they can. The shares are an upper bound.
    """

    def __init__(self, spill: Spill, choice: Choice, decided: int | None = None, gas: str = ANY_GAS) -> None:
        self.network = network = spill.network
        self._spill, self._choice, self._decided, self._gas = spill, choice, decided, gas
        self._levels = [
            0.0 if is_blocked(network, choice, index) else item.options[choice[index]].level
            for index, item in enumerate(network.items)
        ]
        self._is_timed = decided is None or decided >= network.alarm_items
        self._alarms = {} if decided is None or self._is_timed else _latest_alarms(spill, choice, decided)
        self._ends = [inlet.duration for inlet in spill.inlets]  # valves bring them forward

    @cached_property
    def phases(self) -> list[Phase]:
        phases, time, shares = [], 0.0, self._at_the_start()
        while time < math.inf:
            curves = self._airflow(time, self._ends).curves(shares, self._next_change(time) - time)
            if self.network.alarm_items and self._is_timed:
                self._raise_alarms(time, curves)
            until = self._next_change(time)
            phases.append(Phase(time, until - time, curves))
            shares = {gas: curve.at(until - time) for gas, curve in curves.items()} if until < math.inf else shares
            time = until
        return phases

    @property
    def alarms(self) -> dict[str, float]:
        """When each monitor raises its alarm."""
        return dict(self._alarms) if self.phases else {}

    def peaks(self, *, burns: bool = False) -> list[float]:
        """The highest share in each space: where people breathe, or with `burns` in the thinnest layer that matters."""
        peaks = self.mixed_peaks()
        if not self._spill.layers:
            return peaks
        airflow, raised = self._airflow(0.0, self._ends), list(peaks)
        for each in self._spill.layers:
            if share := (inlet := self._spill.inlets[each.inlet]).share_of(self._gas):
                stirring = airflow.stirring(each.place)
                raised[each.place] = max(
                    raised[each.place], float(each.layer.share(peaks[each.place], stirring, burns=burns))
                )
                for place, filled in (
                    each.in_pits(inlet, self._ends[each.inlet], stirring, airflow.extracts()) if each.pits else ()
                ):
                    raised[place] = min(
                        1.0,
                        max(raised[place], share * filled) if place == each.place else raised[place] + share * filled,
                    )
        return raised

    def mixed_peaks(self) -> list[float]:
        """The same with every room well mixed."""
        network, spill = self.network, self._spill
        if (
            network.is_large
            and network.is_monotone
            and spill.is_plain
            and self._ends[0] == math.inf
            and not network.alarm_items
        ):
            return self._airflow(0.0, self._ends).steady(self._gas)  # it only ever rises
        each = [curves[self._gas].peaks(length) for _, length, curves in self.phases]
        return [min(1.0, max(0.0, *shares)) for shares in zip(*each, strict=True)]

    def at(self, time: float, gas: str | None = None) -> list[float]:
        start, _, curves = next(phase for phase in reversed(self.phases) if phase.start <= time)
        return curves[self._gas if gas is None else gas].at(time - start)

    def sampled(self) -> tuple[Array, Array]:
        """Rising times, and the shares [space, time], until they have settled."""
        parts = [(start, *curves[self._gas].sampled(length)) for start, length, curves in self.phases]
        times = np.concatenate([start + times for start, times, _ in parts])
        return times, np.clip(np.hstack([shares for _, _, shares in parts]), 0.0, 1.0)

    def times(self, reentry_gas: float) -> list[tuple[float, float, float]]:
        """For each space, the times to 19.5% and 18% oxygen, and to re-entry."""
        onsets = self._first_above(ALARM_GAS), self._first_above(HARM_GAS)
        return list(zip(*onsets, self._reentry(reentry_gas), strict=True))

    def _first_above(self, level: float) -> list[float]:
        found = [math.inf] * len(self.network.spaces)
        for start, length, curves in reversed(self.phases):
            for place, time in enumerate(curves[self._gas].first_above(level)):
                if time <= length:
                    found[place] = start + time
        return found

    def _reentry(self, level: float) -> list[float]:
        """From the end of the release until each space stays below a level. An endless one is stopped at its worst."""
        own, gas, last = self._spill.own, self._gas, self.phases[-1]
        if (end := max(self._ends[:own])) == math.inf:
            worst = {each: curve.at(math.inf) for each, curve in last.curves.items()}
            return (
                self._airflow(last.start, [0.0] * own + self._ends[own:])
                .curves(worst, math.inf)[gas]
                .last_above(level, math.inf)
            )
        found = [0.0] * len(self.network.spaces)
        for start, length, curves in self.phases:
            for place, time in enumerate(curves[gas].last_above(level, length) if start >= end else ()):
                if time > 0:
                    found[place] = start - end + time
        return found

    def _airflow(self, time: float, ends: Sequence[float]) -> Airflow:
        levels = self._levels
        if self.network.alarm_items:
            levels = [level if self._acts_at(index) <= time else 0.0 for index, level in enumerate(levels)]
        inlets = [inlet for inlet, end in zip(self._spill.inlets, ends, strict=True) if time < end]
        return Airflow(self.network, [*levels, 1.0], inlets)

    def _acts_at(self, index: int) -> float:
        item = self.network.items[index]
        return 0.0 if item.monitor is None else self._alarms.get(item.monitor, math.inf) + item.delay

    def _next_change(self, time: float) -> float:
        """When a fan next starts or an inlet next ends, by the alarms so far."""
        starts = []
        for index, item in enumerate(self.network.items) if self._alarms else ():
            if self._levels[index]:
                starts.append(math.inf if item.stops else self._acts_at(index))
                for inlet in item.stops:
                    self._ends[inlet] = min(self._ends[inlet], self._acts_at(index))
        return min([moment for moment in (*self._ends, *starts) if moment > time], default=math.inf)

    def _raise_alarms(self, time: float, curves: Mapping[str, Curve]) -> None:
        """Those of the monitors that reach a set point before the flows next change, which each alarm may hasten."""
        places = self.network.places
        trips = sorted(
            (
                time + min(curves[gas].first_above(level)[places[item.at]] for gas, level in item.set_points),
                item.delay,
                item.at,
            )
            for item, works in zip(self.network.items, self._levels, strict=True)
            if works and item.kind == "monitor" and item.at not in self._alarms
        )
        for reached, delay, at in trips:
            if reached < self._next_change(time):
                self._alarms[at] = max(reached + delay, math.nextafter(time, math.inf))

    def _at_the_start(self) -> dict[str, list[float]]:
        """For each gas that is followed: the most that the background alone brings, and what bursts add to that."""
        network, inlets, own, _ = self._spill
        watched = [gas for item in network.items[: network.alarm_items] for gas, _ in item.set_points]
        shares = {gas: [0.0] * len(network.spaces) for gas in (self._gas, *watched, *[WEIGHT] * bool(network.solved))}
        if own < len(inlets):
            silent = [inlet._replace(flow=0.0, duration=0.0, burst=0.0) for inlet in inlets[:own]]
            background = Spill(network, (*silent, *inlets[own:]), len(inlets))
            for gas in sorted(shares, key=WEIGHT.__eq__):
                if gas != WEIGHT:
                    shares[gas] = (history := History(background, self._choice, self._decided, gas)).mixed_peaks()
                else:
                    shares[gas] = history.at(math.inf, WEIGHT)
        for inlet in inlets:
            for gas, known in shares.items() if inlet.burst else ():
                if gas != WEIGHT:
                    burst_into(network, known, network.places[inlet.at], inlet.burst * inlet.share_of(gas), set())
                    continue
                burst_into(network, filled := [0.0] * len(known), network.places[inlet.at], inlet.burst, set())
                known[:] = [
                    before + part * (inlet.share_of(WEIGHT) - before)
                    for before, part in zip(known, filled, strict=True)
                ]
        return shares


def _latest_alarms(spill: Spill, choice: Choice, decided: int) -> dict[str, float]:
    """Running fans delay a lone monitor. With several monitors, an alarm may as well never come."""
    items = spill.network.items
    if sum(item.kind == "monitor" for item in items) > 1:
        return {}
    best = History(spill, [*choice[:decided], *(len(item.options) - 1 for item in items[decided:])])
    return best.alarms
