"""Transport: the share of something that gets from A to B, when links split it and segments remove some."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hazgraph.graph._arcs import digraph, reached
from hazgraph.graph._elimination import ARRIVED, START, Elimination, Floats, Indices, Scatter

N = TypeVar("N", bound=Hashable)
L = TypeVar("L", bound=Hashable)
Passing = Callable[[Indices, Indices, Indices], tuple[ArrayLike, ArrayLike]]
_Query = tuple[int, int, int]  # source, target and position

_BATCH = 256  # queries that are solved on one part of the network
_CELLS = 1_000_000  # weights that are held at a time


class _Flows(NamedTuple):
    """A network by the numbers of its nodes and links."""

    ends: list[tuple[int, int]]  # of each link
    leaving: list[list[int]]  # the links that carry flow from each node
    splits: Floats  # each link's share of what leaves its start


class Transport(Generic[N, L]):
    """A network of flows. `links` maps each link's id to (from, to, flow), and may hold parallel links and loops.

    What leaves a node is split among its links in proportion to their flows. Each node and link passes a fraction of
    what enters it. The source's fraction counts, the target keeps all that arrives, and so does any node with no flow
    out. Series, parallel and recirculating routes are all summed, and tiny shares keep their relative accuracy.

    >>> ducts = Transport({"extract": ("lab", "filter", 3.0), "door": ("lab", "yard", 1.0)})
    >>> ducts.share("lab", "filter", nodes={"lab": 0.5}, links={"extract": 0.5})
    0.1875
    """

    def __init__(self, links: Mapping[L, tuple[N, N, float]]) -> None:
        numbers: dict[N, int] = {}
        ends: list[tuple[int, int]] = []
        for link, (start, end, flow) in links.items():
            if not 0 <= flow < math.inf:
                raise ValueError(f"the flow of link {link!r} must be finite and not negative, not {flow!r}")
            ends.append((numbers.setdefault(start, len(numbers)), numbers.setdefault(end, len(numbers))))
        self.nodes: tuple[N, ...] = tuple(numbers)
        """The nodes, in the order by which `shares` numbers them."""
        self.links: tuple[L, ...] = tuple(links)
        """The ids of the links, in the order given."""
        self._numbers = numbers
        leaving: list[list[int]] = [[] for _ in numbers]
        flows = [flow for _, _, flow in links.values()]
        outflows = [0.0] * len(numbers)
        for index, ((origin, _), flow) in enumerate(zip(ends, flows, strict=True)):
            if flow > 0:
                leaving[origin].append(index)
                outflows[origin] += flow
        splits = [flow and flow / outflows[origin] for (origin, _), flow in zip(ends, flows, strict=True)]
        self._flows = _Flows(ends, leaving, np.array(splits, dtype=float))

    def share(
        self, source: N, target: N, *, nodes: Mapping[N, float] | None = None, links: Mapping[L, float] | None = None
    ) -> float:
        """The share of what starts at `source` that reaches `target`, or 0 where no flow leads there.

        `nodes` and `links` give the fractions that pass. One that is left out passes all.
        """

        def passing(node_numbers: Indices, link_numbers: Indices, _: Indices) -> tuple[ArrayLike, ArrayLike]:
            return (
                np.reshape([(nodes or {}).get(self.nodes[each], 1.0) for each in node_numbers], (-1, 1)),
                np.reshape([(links or {}).get(self.links[each], 1.0) for each in link_numbers], (-1, 1)),
            )

        return float(self.shares([(source, target)], passing)[0])

    def shares(self, queries: Sequence[tuple[N, N]], passing: Passing) -> Floats:
        """The share for each (source, target), where each of these queries has its own pass fractions.

        `passing(nodes, links, queries)` is called for one piece of the work at a time, with arrays of positions in
        `self.nodes`, `self.links` and `queries`. It returns the fractions for those nodes and for those links, with a
        row for each and a column for each query, or anything that broadcasts to that.

        >>> loop = Transport({"out": ("lab", "tee", 2.0), "back": ("tee", "lab", 1.0), "on": ("tee", "filter", 1.0)})
        >>> by_link_and_query = np.array([[1.0, 0.4], [1.0, 1.0], [1.0, 1.0]])
        >>> def passing(nodes, links, queries):
        ...     return 1.0, by_link_and_query[np.ix_(links, queries)]
        >>> loop.shares([("lab", "filter"), ("lab", "filter")], passing).round(9).tolist()
        [1.0, 0.25]
        """
        found = np.array([float(source == target) for source, target in queries])
        number = self._numbers
        pending: dict[int, list[_Query]] = {}
        for index, (source, target) in enumerate(queries):
            if source != target and source in number and target in number:
                pending.setdefault(number[source], []).append((number[source], number[target], index))
        for nodes, batch in self._batches(pending):
            sources, targets, indices = np.array(batch).T
            part = _Part(self._flows, nodes, sources.tolist(), targets.tolist())
            width = max(1, _CELLS // part.size)
            for first in range(0, len(batch), width):
                piece = slice(first, first + width)
                fractions = passing(part.nodes, part.links, indices[piece])
                found[indices[piece]] = part.solve(sources[piece], targets[piece], *fractions)
        return found

    def _batches(self, pending: dict[int, list[_Query]]) -> Iterator[tuple[list[int], list[_Query]]]:
        """Groups of queries that may have a share, each with the nodes between its sources and its targets."""
        batch: list[_Query] = []
        for source in sorted(pending):
            batch += pending.pop(source, ())
            if batch and (len(batch) >= _BATCH or not pending):
                targets = {target for _, target, _ in batch}
                nodes = self._between({start for start, _, _ in batch}, targets)
                # Planning costs more than solving, so take along all that needs no further node, as in one big loop.
                for node in nodes:
                    if node in pending and all(target in targets for _, target, _ in pending[node]):
                        batch += pending.pop(node)
                if connected := [query for query in batch if query[0] in nodes and query[1] in nodes]:
                    yield sorted(nodes), connected
                batch = []

    def _between(self, sources: set[int], targets: set[int]) -> set[int]:
        ends, leaving, _ = self._flows
        ahead = reached(self._graph, sources)
        return reached(digraph(ends[link][::-1] for node in ahead for link in leaving[node]), targets)

    @cached_property
    def _graph(self) -> Any:
        return digraph(self._flows.ends[link] for links in self._flows.leaving for link in links)


class _Part:
    """The nodes and links that lie between some sources and some targets, ready to be solved."""

    def __init__(self, flows: _Flows, nodes: list[int], sources: list[int], targets: list[int]) -> None:
        ends, leaving, splits = flows
        places = {node: place for place, node in enumerate(nodes)}
        links = [link for node in nodes for link in leaving[node] if ends[link][1] in places]
        self.nodes, self.links = np.array(nodes, dtype=np.intp), np.array(links, dtype=np.intp)
        self._splits = splits[self.links, None]
        self._starts = np.array([places[ends[link][0]] for link in links], dtype=np.intp)
        self._by_start = Scatter(self._starts.tolist())
        self._astray = np.zeros((len(nodes), 1))  # the share that turns off towards no target
        for place, node in enumerate(nodes):
            for link in leaving[node]:
                if ends[link][1] not in places:
                    self._astray[place] += splits[link]

        self._work = work = Elimination(len(nodes))
        # A link from a node to itself only repeats the node, so its weight goes to a spare row.
        spare = work.edge(ARRIVED, ARRIVED)
        self._by_edge = Scatter(
            work.edge(places[start], places[end]) if start != end else spare
            for start, end in (ends[link] for link in links)
        )
        self._entries = {node: work.edge(START, places[node]) for node in sources}
        self._arrivals = {node: (places[node], work.edge(places[node], ARRIVED)) for node in targets}
        work.plan()
        self.size = work.rows

    def solve(self, sources: Indices, targets: Indices, of_nodes: ArrayLike, of_links: ArrayLike) -> Floats:
        width = len(sources)
        through_node = np.array(_fractions(of_nodes, (len(self.nodes), width)))
        through_link = _fractions(of_links, (len(self.links), width))
        weights = np.zeros((self.size, width))
        lost = 1 - through_node
        for column, (source, target) in enumerate(zip(sources.tolist(), targets.tolist(), strict=True)):
            place, row = self._arrivals[target]
            weights[self._entries[source], column] = weights[row, column] = 1.0
            through_node[place, column] = lost[place, column] = 0.0
        lost += through_node * self._astray
        entering = through_node.take(self._starts, axis=0) * self._splits
        self._by_start.add(lost, entering * (1 - through_link))
        self._by_edge.add(weights, entering * through_link)
        weights[self._work.losses] = lost
        return self._work.solve(weights)


def _fractions(given: ArrayLike, shape: tuple[int, int]) -> Floats:
    fractions = np.asarray(given, dtype=float)
    if not (fractions.min(initial=1.0) >= 0 and fractions.max(initial=0.0) <= 1):
        raise ValueError("pass fractions must be from 0 to 1")
    return np.broadcast_to(fractions, shape)
