"""All that lies upstream of one filter: its fastest routes, and which screens protect it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hazgraph.graph import Route, fastest_routes
from hazgraph.limits import TOLERANCE, exceeds, tie_break
from hazgraph.plugin import Facility, Link
from hazgraph_embers import physics
from hazgraph_embers.inputs import Arrestor, Barriers, Screen, Settings
from hazgraph_embers.network import Network


class Fitted(NamedTuple):
    """A screen or an arrestor, judged for one filter. `time` is the least from it to that filter."""

    link: str
    kind: str
    distance: float
    opening: float
    burn_time: float
    time: float
    passes: float  # the most that gets through, of the embers that can then arrive alight


class Place(NamedTuple):
    """The point of a route that a screen must be upstream of."""

    link: str
    distance: float  # from the start of the link
    setback: float  # from the filter, along the route


class Catchment:
    """`routes` takes no account of screens. `open_routes` avoids the links in `stopped`."""

    def __init__(self, facility: Facility, network: Network, name: str) -> None:
        self.name = name
        self.network = network
        self.links = network.upstream(name)
        self.routes = self._fastest(self.links)
        # A screen is judged by the least time on any route, so it never leans on another screen.
        self._burn_constant = burn_constant = facility.settings(Settings).k
        self.fitted = {
            link.id: sorted(self._judged(link, each, burn_constant) for each in table.both)
            for link in self.links
            if link.tables and (table := link.table(Barriers))
        }
        self.passes = {
            link: share
            for link, fitted in self.fitted.items()
            if (share := min((each.passes for each in fitted), default=1.0)) < 1
        }
        self.stopped = {link for link, share in self.passes.items() if not share}
        self.open_routes = self.routes
        if self.stopped:
            self.open_routes = self._fastest(link for link in self.links if link.id not in self.stopped)

    def _fastest(self, links: Iterable[Link]) -> dict[str, Route[str, str]]:
        segments = self.network.links
        timed = {link.id: (link.source, link.target, segments[link.id].time) for link in links}
        return fastest_routes(timed, self.name, node_times=self.network.room_times)

    def _judged(self, link: Link, barrier: Screen | Arrestor, burn_constant: float) -> Fitted:
        segment = self.network.links[link.id]
        distance = segment.length if barrier.distance is None else barrier.distance
        left = segment.time * max(0.0, 1 - distance / segment.length) if segment.time else 0.0
        kind, opening = "screen" if isinstance(barrier, Screen) else "arrestor", barrier.passing_size
        time = left + self.routes[link.target].time
        burn_time = physics.burn_time(opening, burn_constant)
        passes = 0.0 if exceeds(time, burn_time) else 1.0
        if passes and barrier.penetration:
            passes = physics.most_penetration(
                barrier.penetration, float(physics.critical_size(time * (1 - 3 * TOLERANCE), burn_constant))
            )
        return Fitted(link.id, kind, distance, opening, burn_time, time, passes)

    def weakened(self, expansion: float) -> Iterator[Link]:
        """The links whose screens stop less in gas that is so many times faster, which is as if embers burnt longer."""
        for name, share in self.passes.items():
            link = self.network.ways[name]
            barriers = (link.table(Barriers) or Barriers()).both
            if all(self._judged(link, each, self._burn_constant * expansion).passes > share for each in barriers):
                yield link

    def best_fitted(self, links: Iterable[str]) -> Fitted | None:
        """Of the screens and arrestors on these links, the one with the most time for its ember to burn out."""
        fitted = (
            [each for link in links for each in self.fitted.get(link, ()) if each.opening < math.inf]
            if self.fitted
            else []
        )
        return max(fitted, key=lambda each: (tie_break(each.time / each.opening**2), -each.opening), default=None)

    def _backwards(self, links: Sequence[str], nodes: Sequence[str]) -> Iterator[tuple[str, float, float]]:
        """Each link of a route, last first, with the least time and the distance from its end to the filter."""
        setback = 0.0
        for link, end in zip(reversed(links), reversed(nodes), strict=False):
            if room := self.network.rooms.get(end):
                setback += room.length
            yield link, self.routes[end].time, setback
            setback += self.network.links[link].length

    def last_place(self, links: Sequence[str], nodes: Sequence[str], burn_time: float) -> Place | None:
        """The last point of a route from which an ember that burns for so long cannot reach the filter alight."""
        for link, time, setback in self._backwards(links, nodes):
            segment = self.network.links[link]
            if exceeds(time + segment.time, burn_time):
                needed = (burn_time - time) * segment.length / segment.time if burn_time > time else 0.0
                return Place(link, segment.length - needed, setback + needed)
        return None

    def time_from_start(self, link: Link) -> float:
        """The least time from the start of a link to the filter."""
        return self.network.links[link.id].time + self.routes[link.target].time
