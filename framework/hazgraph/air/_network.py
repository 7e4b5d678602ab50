"""Some nodes and the solved links between them, ready to be solved for any fans and any gas."""

from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from hazgraph._model.elements import Link, Site
from hazgraph._model.errors import InputError, Problem
from hazgraph._model.facility import Facility
from hazgraph.air import _ways as ways
from hazgraph.air._laws import GRAVITY, Array, Ends, FanCurve, Law, doorway_exchange, hatch_exchange
from hazgraph.air._newton import Balance, NoConvergenceError
from hazgraph.air._ways import Resistance

DRAUGHT = 1.0  # K between rooms that state no temperature: our own choice
_AIR_CONSTANT = 287.055  # J/(kg K), as in ContamX
_MOST_NAMED = 8
_NO_LINK = -1


def air_density(site: Site, temperature: float | None = None) -> float:
    """ρ = P/(287.055 T), in kg/m³, at the site's temperature unless another is given."""
    return site.pressure / (_AIR_CONSTANT * (temperature or site.temperature))


class Setting(NamedTuple):
    """One case of what the file leaves open. With `draught`, the air at an open door differs by at least so many K."""

    doors_open: bool = True
    is_windy: bool = True
    draught: float = 0.0
    words: str = ""


class Solution(NamedTuple):
    """For each link, the flow from `from` to `to` and the flow back, as m³/s of the site's air. Pressures are in Pa."""

    forward: Array
    backward: Array
    pressures: Array


def named(nodes: Sequence[str]) -> str:
    return ", ".join(nodes[:_MOST_NAMED]) + (f" and {len(nodes) - _MOST_NAMED} more" if nodes[_MOST_NAMED:] else "")


class _Piece(NamedTuple):
    """One resistance, between two points of pressure. The air in it is that of the nodes at its link's ends."""

    resistance: Resistance
    start: int
    end: int
    source: int
    target: int
    link: int = _NO_LINK  # whose flow it carries, for the first of a series
    fan: int = _NO_LINK  # the link whose fan decides whether it is there
    while_running: bool = True
    rises: tuple[float, float] = (0.0, 0.0)  # from the floor at each end to its own height
    wind: float = 0.0
    number: float = 1.0  # side by side
    is_wall: bool = False  # it is there only where no link leads outdoors


class Network:
    """`nodes` and `links` give the order of the arrays that go in and come out. Outdoors is the node numbered −1."""

    def __init__(
        self,
        facility: Facility,
        nodes: Sequence[str],
        links: Sequence[Link],
        setting: Setting,
        spilling: Container[str] = (),
    ) -> None:
        self.nodes, self.links = tuple(nodes), tuple(links)
        self._facility, self._setting = facility, setting
        self._places = {node: place for place, node in enumerate(nodes)}
        self._size = len(nodes)
        self.sources, self.targets = (
            np.array([self._places.get(getattr(link, end), -1) for link in links], dtype=np.intp)
            for end in ("source", "target")
        )
        site = facility.site
        temperatures = np.array(
            [*(facility.nodes[node].temperature or site.temperature for node in nodes), site.temperature]
        )
        self._outdoor_density = air_density(site)
        self._densities = self._outdoor_density * site.temperature / temperatures
        self._viscosities = 3.7143e-6 + 4.9286e-8 * temperatures
        self._arrange(sorted(self._pieces(spilling), key=lambda piece: piece.resistance.law.__name__))
        self._openings = self._two_way_openings()
        self._counts: dict[bytes, tuple[Array, Array]] = {}

    @property
    def key(self) -> bytes:
        """Equal for networks that give equal flows."""
        return repr((self._described, self._openings, self._setting)).encode() + bytes(self._densities.tobytes())

    def _point(self) -> int:
        self._size += 1
        return self._size - 1

    def _pieces(self, spilling: Container[str]) -> list[_Piece]:
        facility, pieces, inlets = self._facility, [], {}
        for place, node in enumerate(map(facility.nodes.__getitem__, self.nodes)):
            pieces.append(_Piece(ways.walls_of(node), place, -1, place, -1, is_wall=node.id not in spilling))
            if node.kind == "filter" and not facility.links_from(node.id) and len(facility.links_to(node.id)) == 1:
                pieces.append(_Piece(ways.OUTLET, place, -1, place, -1))
            if resistance := ways.filter_of(node):
                inlets[place] = self._point()
                pieces.append(_Piece(resistance, inlets[place], place, place, place))
        floors = [*(ways.floor_of(facility, node) for node in self.nodes), 0.0]
        for number, (link, source, target) in enumerate(
            zip(self.links, self.sources.tolist(), self.targets.tolist(), strict=True)
        ):
            wind = (
                ways.wind_pressure(link, facility.site.wind, self._outdoor_density) if self._setting.is_windy else 0.0
            )
            for series, height, while_fan in ways.ways_of(facility, link, self._setting.doors_open):
                points = [source, *(self._point() for _ in series[1:]), inlets.get(target, target)]
                fan = _NO_LINK if while_fan == "any" else number
                pieces.append(
                    _Piece(
                        series[0],
                        points[0],
                        points[1],
                        source,
                        target,
                        number,
                        fan,
                        while_fan != "stopped",
                        (height - floors[source], height - floors[target]),
                        wind * ((source < 0) - (target < 0)),
                        link.count,
                    )
                )
                # The rest stay while the fan stops, so that the points between them keep a pressure.
                pieces += [
                    _Piece(each, start, end, source, target, number=link.count or 1.0)
                    for each, start, end in zip(series[1:], points[1:], points[2:], strict=False)
                ]
        return pieces

    def _arrange(self, pieces: Sequence[_Piece]) -> None:
        self._described = pieces
        resistances, *columns = zip(*pieces, strict=True)
        (
            start,
            end,
            self._source,
            self._target,
            self._link,
            self._fan,
            self._while_running,
            rises,
            self._wind,
            self._count,
            self._is_wall,
        ) = map(np.array, columns)
        self._start, self._end = start % (self._size + 1), end % (self._size + 1)
        self._rises = GRAVITY * rises.T
        self._balance = Balance(self._size, self._start, self._end)
        self._laws: list[tuple[slice, Law]] = []
        for law in dict.fromkeys(each.law for each in resistances):
            numbers = [each.numbers for each in resistances if each.law is law]
            first = self._laws[-1][0].stop if self._laws else 0
            self._laws.append(
                (slice(first, first + len(numbers)), _curves(numbers) if law is FanCurve else law(*np.array(numbers).T))
            )

    def _two_way_openings(self) -> list[tuple[int, float, float, float, float]]:
        """Those whose exchange is not in their law: link, Cd A, height, the least Δρ/ρ, and a hatch's area."""
        facility, setting, found = self._facility, self._setting, []
        for number, link in enumerate(self.links):
            is_open = link.state == "open" or (link.state is None and setting.doors_open)
            if is_open and not link.one_way and (opening := ways.opening_of(facility, link)):
                is_unknown = not all(facility.nodes[end].temperature for end in (link.source, link.target))
                has_draught = ways.is_between_rooms(facility, link) and (is_unknown or setting.draught > DRAUGHT)
                least = setting.draught / (facility.site.temperature + setting.draught) * has_draught
                if opening.hatch_area:
                    floors = [
                        ways.floor_of(facility, end) if end in self._places else opening.middle + 1
                        for end in (link.source, link.target)
                    ]
                    found.append(
                        (
                            number,
                            opening.area * link.count,
                            0.0,
                            least,
                            opening.hatch_area * (1 if floors[0] >= floors[1] else -1),
                        )
                    )
                elif least or (link.flow is not None and setting.draught) or link.pressure_drop:
                    found.append((number, opening.area * link.count, opening.height, least, 0.0))
        return found

    def _in_place(self, running: Array) -> tuple[Array, Array]:
        """How many of each piece there are, and a number that each node shares with those it is sealed in with."""
        if (key := (running > 0).tobytes()) not in self._counts:
            from scipy.sparse import coo_array
            from scipy.sparse.csgraph import connected_components

            is_there = (self._fan == _NO_LINK) | ((np.append(running, 0.0)[self._fan] > 0) == self._while_running)
            is_there &= ~self._is_wall & (self._count > 0)
            joined = coo_array(
                (np.ones(is_there.sum()), (self._start[is_there], self._end[is_there])), (self._size + 1,) * 2
            )
            groups = connected_components(joined, directed=False)[1]
            sealed = np.where(groups == groups[-1], -1.0, groups)
            self._counts[key] = (
                np.where(is_there | (self._is_wall & (sealed[self._start] >= 0)), self._count, 0.0),
                sealed,
            )
        return self._counts[key]

    def sealed(self, running: Array) -> list[list[str]]:
        """The groups of nodes from which no solved link leads outdoors. Their walls are taken to leak."""
        groups: dict[float, list[str]] = {}
        for node, group in zip(self.nodes, self._in_place(running)[1].tolist(), strict=False):
            if group >= 0:
                groups.setdefault(group, []).append(node)
        return list(groups.values())

    def solve(
        self, added: Array, running: Array, heavier: Array | None = None, guess: Solution | None = None
    ) -> Solution:
        """`added` is the net fixed flow into each node, and `running` the share of its full flow that each link has.

        `heavier` is the share by which gas raises each node's density. Raises InputError if there is no convergence.
        """
        weights = np.ones(len(self._densities)) if heavier is None else np.append(1 + heavier, 1.0)
        densities, count = self._densities * weights, self._in_place(running)[0]
        source, target = self._source, self._target
        lighter = self._outdoor_density - densities
        heads = lighter[source] * self._rises[0] - lighter[target] * self._rises[1] + self._wind
        ends = Ends(densities[source], densities[target], self._viscosities[source], self._viscosities[target])
        parts = [(part, law, Ends._make(each[part] for each in ends)) for part, law in self._laws]
        # Gas displaces air mole for mole, so flows are balanced as volumes of the site's air.
        as_volume = count / (self._outdoor_density * weights[np.array([source, target])])
        streams = np.empty((3, len(count)))

        def flows(pressures: Array) -> tuple[Array, Array]:
            drops = pressures[self._start] - pressures[self._end] + heads
            for part, law, air in parts:
                streams[:, part] = law.flows(drops[part], air)
            streams[:2] *= as_volume
            net = streams[0] - streams[1]
            return net, streams[2] * np.where(net >= 0, as_volume[0], as_volume[1])

        start = np.zeros(self._size + 1) if guess is None else guess.pressures
        try:
            with np.errstate(all="ignore"):
                pressures = self._balance.solve(flows, np.append(added, np.zeros(self._size - len(added))), start)
        except (NoConvergenceError, np.linalg.LinAlgError, RuntimeError) as error:
            astray = error.args[0] if isinstance(error, NoConvergenceError) else ()
            nodes = [self.nodes[place] for place in astray if place < len(self.nodes)] or list(self.nodes)
            cause = (
                f"the air flows of {named(nodes)} do not converge: look for a size or a fan that is far out of scale"
            )
            raise InputError(Problem(("nodes", nodes[0]), cause)) from None
        forward, backward = (
            np.bincount(self._link + 1, each, len(self.links) + 1)[1:].astype(float) for each in streams[:2]
        )
        if self._openings:
            self._add_exchange(forward, backward, densities, running)
        return Solution(forward, backward, pressures)

    def _add_exchange(self, forward: Array, backward: Array, densities: Array, running: Array) -> None:
        numbers, area, height, least, hatch = np.array(self._openings).T
        links = numbers.astype(np.intp)
        first, second = densities[self.sources[links]], densities[self.targets[links]]
        mean, typed = (first + second) / 2, np.array([self.links[each].flow or 0.0 for each in links]) * running[links]
        net = forward[links] - backward[links] + typed
        exchange = doorway_exchange(area, height, np.maximum(np.abs(first - second) / mean, least), net)
        if hatch.any():
            above = np.sign(hatch) * (first - second)
            drop = mean / 2 * (net / np.maximum(area, 1e-30)) ** 2
            exchange += hatch_exchange(np.abs(hatch) + 1e-30, np.maximum(above, above + least * mean), mean, drop) * (
                hatch != 0
            )
        more = np.maximum(exchange - np.minimum(forward[links], backward[links]), 0.0)
        forward[links] += more
        backward[links] += more


def _curves(numbers: Sequence[tuple[float, ...]]) -> FanCurve:
    """Each is its drops and then its volumes. Shorter ones go on in a straight line."""
    most = max(map(len, numbers)) // 2
    curves = [np.reshape(each, (2, -1)) for each in numbers]
    padded = [
        np.hstack([each, each[:, -1:] + np.diff(each)[:, -1:] * np.arange(1, most - each.shape[1] + 1)])
        for each in curves
    ]
    return FanCurve(*np.transpose(padded, (1, 0, 2)))
