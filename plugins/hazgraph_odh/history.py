"""The course of released gas in one state of the equipment, as alarms start fans and close valves."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hazgraph.plugin import Valve
from hazgraph.substances import Substance, canonical_name
from hazgraph_odh import data
from hazgraph_odh.network import ANY_GAS, Network, gas_share
from hazgraph_odh.physics.mixing import Array, OneRoom, Rooms

ALARM_GAS, HARM_GAS = gas_share(data.ALARM_OXYGEN), gas_share(data.HARM_OXYGEN)


class Inlet(NamedTuple):
    """Gas that enters a room: `burst` m³ at once, and then `flow` m³/s for `duration` s.

    Over a pool that does not boil, what enters is air of which only the share `purity` is vapour.
    """

    at: str
    substance: Substance
    flow: float
    duration: float
    valves: Mapping[str, Valve]
    burst: float = 0.0
    purity: float = 1.0
    is_continuous: bool = False
    names: tuple[str, ...] = ()  # by which a cause of failure can name its leak

    def share_of(self, gas: str) -> float:
        is_it = self.substance.name != "oxygen" if gas == ANY_GAS else canonical_name(self.substance.name) == gas
        return self.purity if is_it else 0.0


class Spill(NamedTuple):
    """Inlets that act together, in the order of their network's sources. The first `own` are not the background."""

    network: Network
    inlets: tuple[Inlet, ...]
    own: int

    @property
    def is_plain(self) -> bool:
        """One steady flow of a pure gas, into fresh air."""
        return len(self.inlets) == 1 and not self.inlets[0].burst and self.inlets[0].share_of(ANY_GAS) == 1


Curve = OneRoom | Rooms


class Phase(NamedTuple):
    """A stretch of time in which no flow changes, with a curve for each gas that is followed."""

    start: float
    length: float
    curves: Mapping[str, Curve]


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

    def __init__(self, spill: Spill, choice: Sequence[int], decided: int, gas: str = ANY_GAS) -> None:
        """The results are shares of `gas`: a substance's name, or all that displaces oxygen."""
        self.network = network = spill.network
        self._spill, self._decided, self._gas = spill, decided, gas
        self._timed = decided >= network.alarm_items
        self._levels = [
            0.0 if is_blocked(network, choice, index) else item.options[choice[index]].level
            for index, item in enumerate(network.items)
        ]
        self.alarms: dict[str, float] = {} if self._timed else _latest_alarms(spill, choice, decided)
        self._ends = [inlet.duration for inlet in spill.inlets]
        self.phases: list[Phase] = []
        watched = [each for item in network.items[: network.alarm_items] for each, _ in item.set_points]
        time, shares = 0.0, {each: _start(spill, choice, decided, each) for each in (gas, *watched)}
        while True:
            curves = self._curves(time, self._ends, shares)
            until = self._next_change(time, curves) if network.alarm_items else _next_after(time, self._ends)
            self.phases.append(Phase(time, until - time, curves))
            if until == math.inf:
                break
            time, shares = until, {each: curve.at(until - time) for each, curve in curves.items()}

    def peaks(self) -> list[float]:
        """The highest share of gas in each space."""
        each = [curves[self._gas].peaks(length) for _, length, curves in self.phases]
        return [min(1.0, max(shares)) for shares in zip(*each, strict=True)]

    def at(self, time: float) -> list[float]:
        start, _, curves = next(phase for phase in reversed(self.phases) if phase.start <= time)
        return curves[self._gas].at(time - start)

    def sampled(self, place: int) -> tuple[Array, Array]:
        """Rising times, and the share in one space at each, until it has settled."""
        parts = [(start, *curves[self._gas].sampled(length)) for start, length, curves in self.phases]
        times = np.concatenate([start + times for start, times, _ in parts])
        return times, np.clip(np.concatenate([shares[place] for _, _, shares in parts]), 0.0, 1.0)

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
        own, gas = self._spill.own, self._gas
        if (end := max(self._ends[:own])) == math.inf:
            start, _, curves = self.phases[-1]
            after = self._curves(start, [0.0] * own + self._ends[own:], {gas: curves[gas].at(math.inf)})
            return after[gas].last_above(level, math.inf)
        found = [0.0] * len(self.network.spaces)
        for start, length, curves in self.phases:
            for place, time in enumerate(curves[gas].last_above(level, length) if start >= end else ()):
                if time > 0:
                    found[place] = start - end + time
        return found

    def _acts_at(self, index: int) -> float:
        item = self.network.items[index]
        return 0.0 if item.monitor is None else self.alarms.get(item.monitor, math.inf) + item.delay

    def _next_change(self, time: float, curves: Mapping[str, Curve]) -> float:
        """When the flows next change. Monitors that reach a set point before then raise their alarms."""
        network = self.network
        working = [(index, item) for index, item in enumerate(network.items) if self._levels[index]]
        trips = sorted(
            (
                time + min(curves[gas].first_above(level)[network.places[item.at]] for gas, level in item.set_points),
                item.delay,
                item.at,
            )
            for _, item in working
            if item.kind == "monitor" and item.at not in self.alarms and self._timed
        )
        while True:
            for index, item in working:
                for inlet in item.stops:
                    self._ends[inlet] = min(self._ends[inlet], self._acts_at(index))
            starts = [self._acts_at(index) for index, item in working if item.kind != "valve"]
            until = _next_after(time, [*self._ends, *starts])
            if not trips or trips[0][0] >= until:
                return until
            reached, delay, at = trips.pop(0)
            self.alarms[at] = max(reached + delay, math.nextafter(time, math.inf))

    def _curves(self, time: float, ends: Sequence[float], shares: Mapping[str, list[float]]) -> dict[str, Curve]:
        """All gases ride on the same air, and differ only in their sources and in what is there already."""
        network = self.network
        inlets = [inlet for inlet, end in zip(self._spill.inlets, ends, strict=True) if time < end]
        if len(network.spaces) == 1:
            volume, through = network.spaces[0].volume, self._through_one_room(time, inlets)
            return {
                gas: OneRoom(volume, through, sum([each.flow * each.share_of(gas) for each in inlets]), start)
                for gas, [start] in shares.items()
            }
        rates = self._rates(time, inlets)
        curves: dict[str, Curve] = {}
        for gas, starts in shares.items():
            source = np.zeros(len(starts))
            for inlet in inlets:
                place = network.places[inlet.at]
                source[place] += inlet.flow * inlet.share_of(gas) / network.spaces[place].volume
            curves[gas] = Rooms(rates, source, starts)
        return curves

    def _through_one_room(self, time: float, inlets: Sequence[Inlet]) -> float:
        if self.network.spill_order:
            return self._flows(time, inlets)[0][0]
        space = self.network.spaces[0]
        supply, exhaust = space.natural + space.links_in + sum([inlet.flow for inlet in inlets]), space.links_out
        for index, item in enumerate(self.network.items):
            if item.kind == "supply" and self._acts_at(index) <= time:
                supply += self._levels[index]
            elif item.kind == "exhaust" and self._acts_at(index) <= time:
                exhaust += self._levels[index]
        return max(supply, exhaust)

    def _rates(self, time: float, inlets: Sequence[Inlet]) -> Array:
        """A in dx/dt = A x + b."""
        network = self.network
        through, spills = self._flows(time, inlets)
        rates = np.diag(-np.array(through))
        for place, space in enumerate(network.spaces):
            for target, flow in space.feeds.items():
                rates[network.places[target], place] += flow
            if space.room.spills_into is not None:
                rates[network.places[space.room.spills_into], place] += spills[space.node.id]
        rates /= np.array([[space.volume] for space in network.spaces])
        if spills and self._decided < len(network.items):
            margin = (-1e-12 if inlets else 1e-15) * np.abs(rates).max()
            if np.linalg.eigvals(rates).real.max() > margin:
                raise UnboundedError
        return rates

    def _flows(self, time: float, inlets: Sequence[Inlet]) -> tuple[list[float], dict[str, float]]:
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
            own = sum([inlet.flow for inlet in inlets if inlet.at == at])
            through[at] = max(least[at]["supply"] + own, least[at]["exhaust"])
            if target is not None:
                spills[at] = max(0.0, most[at]["supply"] + own - least[at]["exhaust"])
                most[target]["supply"] += spills[at]
                # A valve that is not yet timed may already have stopped the release.
                least[target]["supply"] += max(0.0, least[at]["supply"] + own * self._timed - most[at]["exhaust"])
        return [through[space.node.id] for space in network.spaces], spills


def _next_after(time: float, moments: Sequence[float]) -> float:
    return min([moment for moment in moments if moment > time], default=math.inf)


def _start(spill: Spill, choice: Sequence[int], decided: int, gas: str) -> list[float]:
    """The most that the background alone brings to each space, and what bursts add to that."""
    network, inlets, own = spill
    shares = [0.0] * len(network.spaces)
    if own < len(inlets):
        silent = [inlet._replace(flow=0.0, duration=0.0, burst=0.0) for inlet in inlets[:own]]
        shares = History(Spill(network, (*silent, *inlets[own:]), len(inlets)), choice, decided, gas).peaks()
    for inlet in inlets:
        if inlet.burst:
            _push(network, shares, inlet.at, inlet.burst * inlet.share_of(gas), set())
    return shares


def _push(network: Network, shares: list[float], at: str, volume: float, full: set[str]) -> None:
    """A burst pushes the air out before it mixes. What a room cannot hold goes where its air goes."""
    space = network.spaces[place := network.places[at]]
    excess = volume - (1 - shares[place]) * space.volume
    shares[place] = min(1.0, shares[place] + volume / space.volume)
    if excess > 0:
        full.add(at)
        ways = {space.room.spills_into: 1.0} if space.room.spills_into else space.feeds
        onward = {target: flow for target, flow in ways.items() if target not in full}
        for target, flow in onward.items():
            _push(network, shares, target, excess * flow / sum(onward.values()), full)


def _latest_alarms(spill: Spill, choice: Sequence[int], decided: int) -> dict[str, float]:
    """Running fans delay a lone monitor. With spills or several monitors, an alarm may as well never come."""
    items = spill.network.items
    if spill.network.spill_order or sum(item.kind == "monitor" for item in items) > 1:
        return {}
    best = [*choice[:decided], *(len(item.options) - 1 for item in items[decided:])]
    return History(spill, best, len(items)).alarms
