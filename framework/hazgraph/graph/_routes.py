"""The fastest route between nodes, where links and nodes each take time."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Generic, TypeVar

from hazgraph.limits import exceeds

N = TypeVar("N", bound=Hashable)
L = TypeVar("L", bound=Hashable)
_Steps = tuple[tuple[N, ...], tuple[L, ...]]  # the nodes and the links

_KEPT_EVERY, _LONGEST_STEM = 32, 8  # nodes


class _Onward(dict[N, tuple[L, N]]):
    """Each node's next link and node. Routes to one target share their ends, so some of those are kept `written`."""

    def __init__(self, steps: Iterable[tuple[N, tuple[L, N]]]) -> None:
        super().__init__(steps)
        self.written: dict[N, _Steps[N, L]] = {}
        self.last: _Steps[N, L] | None = None  # a route is mostly read several times in a row


class Route(Generic[N, L]):
    """A route and its `time`, as `fastest_route` returns it. Its steps are written out only when they are read."""

    __slots__ = ("_onward", "_source", "time")

    def __init__(self, time: float, source: N, onward: Mapping[N, tuple[L, N]]) -> None:
        self.time = time
        self._source = source
        self._onward = onward

    @property
    def nodes(self) -> tuple[N, ...]:
        """The nodes in order, with both ends."""
        return self._steps()[0]

    @property
    def links(self) -> tuple[L, ...]:
        """The ids of the links in order."""
        return self._steps()[1]

    def _steps(self) -> _Steps[N, L]:
        if not isinstance(onward := self._onward, _Onward):
            return self._written_out({})
        if onward.last is None or onward.last[0][0] != self._source:
            onward.last = self._written_out(onward.written)
        return onward.last

    def _written_out(self, written: dict[N, _Steps[N, L]]) -> _Steps[N, L]:
        node, nodes, links = self._source, [], []
        while node not in written and (step := self._onward.get(node)):
            nodes.append(node)
            links.append(step[0])
            node = step[1]
        end = written.get(node, ((node,), ()))
        whole = ((*nodes, *end[0]), (*links, *end[1])) if nodes else end
        written.update((nodes[at], (whole[0][at:], whole[1][at:])) for at in range(0, len(nodes), _KEPT_EVERY))
        return whole

    def __repr__(self) -> str:
        return f"Route(time={self.time!r}, links={self.links!r})"


def fastest_route(
    links: Mapping[L, tuple[N, N, float]], source: N, target: N, *, node_times: Mapping[N, float] | None = None
) -> Route[N, L] | None:
    """The fastest route from `source` to `target`, or None if there is none.

    `links` maps each link's id to (from, to, time), and may hold parallel links and loops. `node_times` gives the
    time that it takes to cross a node: the source's counts and the target's does not.

    >>> links = {"door": ("lab", "hall", 0.0), "slow": ("hall", "fan", 9.0), "quick": ("hall", "fan", 2.0)}
    >>> fastest_route(links, "lab", "fan", node_times={"lab": 30.0})
    Route(time=32.0, links=('door', 'quick'))
    """
    return fastest_routes(links, target, node_times=node_times).get(source)


def fastest_routes(
    links: Mapping[L, tuple[N, N, float]], target: N, *, node_times: Mapping[N, float] | None = None
) -> dict[N, Route[N, L]]:
    """The fastest route to `target` from every node that has one, nearest first, for the cost of one search.

    The arguments are those of `fastest_route`. Where routes tie, the link that is listed first is preferred.

    >>> routes = fastest_routes({"a": ("lab", "tee", 3.0), "b": ("tee", "fan", 2.0)}, "fan")
    >>> {node: route.time for node, route in routes.items()}, routes["lab"].nodes
    ({'fan': 0.0, 'tee': 2.0, 'lab': 5.0}, ('lab', 'tee', 'fan'))
    """
    steps = []
    for link, (start, end, time) in links.items():
        crossing = node_times.get(start, 0.0) if node_times else 0.0
        if not (0 <= time < math.inf and 0 <= crossing < math.inf):
            raise ValueError(f"the times of link {link!r} and node {start!r} must be finite and not negative")
        steps.append((start, end, time + crossing))
    ids = list(links)
    stem, fork = _stem(steps, target)
    times, onward, spent = {target: 0.0}, _Onward[N, L](()), 0.0
    for step in stem:
        start, end, time = steps[step]
        times[start], onward[start] = (spent := spent + time), (ids[step], end)
    for step in sorted(stem, reverse=True):
        del steps[step], ids[step]
    further, taken = _to_a_fork(tuple(steps), fork)
    onward.update({node: (ids[step], steps[step][1]) for node, step in taken.items() if node not in times})
    routes = {node: Route(float(time), node, onward) for node, time in times.items()}
    return routes | {node: Route(time + spent, node, onward) for node, time in further.items() if node not in times}


def _stem(steps: Sequence[tuple[N, N, float]], target: N) -> tuple[list[int], N]:
    """The steps that every route ends with, last first, and the node before them."""
    ends = [end for _, end, _ in steps]
    stem, passed = list[int](), {target}
    while len(stem) < _LONGEST_STEM and ends.count(target) == 1 and steps[step := ends.index(target)][0] not in passed:
        stem.append(step)
        passed.add(target := steps[step][0])
    return stem, target


@lru_cache(maxsize=1)  # targets behind one fork, as filters on a plenum are, share the search
def _to_a_fork(steps: tuple[tuple[N, N, float], ...], fork: N) -> tuple[dict[N, float], dict[N, int]]:
    return first_steps(steps, fork)


def first_steps(steps: Sequence[tuple[N, N, float]], target: N) -> tuple[dict[N, float], dict[N, int]]:
    """Each node's least time to the target, nearest first, and which of the steps (from, to, time) it starts with."""
    import networkx as nx

    least: dict[tuple[N, N], float] = {}
    for start, end, time in steps:
        least[end, start] = min(time, least.get((end, start), time))
    backwards: nx.DiGraph[N] = nx.DiGraph()
    backwards.add_node(target)
    backwards.add_edges_from(least)
    times = nx.single_source_dijkstra_path_length(backwards, target, weight=lambda *edge: least[edge[:2]])
    settled = {node: place for place, node in enumerate(times)}
    taken: dict[N, int] = {}
    for step, (start, end, time) in enumerate(steps):
        # A step must lead to a node that was settled sooner, or steps that take no time could go round in a ring.
        onward = start not in taken and end in times and settled[end] < settled[start]
        if onward and not exceeds(times[end] + time, times[start]):
            taken[start] = step
    return times, taken
