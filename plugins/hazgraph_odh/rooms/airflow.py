"""The air of a network while its equipment is in one state: from the levels of its fans to the curves of its gases."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from hazgraph import air
from hazgraph.air import OUTDOORS, OneRoom, Sampled, Solution, Streams
from hazgraph_odh.rooms.inlets import WEIGHT, Inlet
from hazgraph_odh.rooms.network import Network

Array = NDArray[np.float64]
Curve = OneRoom | Sampled


class Airflow:
    """`levels` has that of each item, then a 1 for the streams that always flow. `inlets` are the open ones."""

    def __init__(self, network: Network, levels: Sequence[float], inlets: Sequence[Inlet]) -> None:
        self._network, self._levels, self._inlets = network, levels, inlets
        self._solution: Solution | None = None  # the last, from which the next is found quickly

    def curves(self, shares: Mapping[str, Sequence[float]], until: float) -> dict[str, Curve]:
        """All gases ride on the same air, and differ only in their sources and in what is there already."""
        network = self._network
        if len(network.spaces) == 1 and not network.solved:
            volume, through = network.spaces[0].volume, self._through_a_lone_room()
            return {
                gas: OneRoom(volume, through, sum([each.flow * each.share_of(gas) for each in self._inlets]), start)
                for gas, [start] in shares.items()
            }
        gases = sorted(shares, key=WEIGHT.__eq__)
        sources, start = (
            np.transpose([self._entering(gas) for gas in gases]),
            np.transpose([shares[gas] for gas in gases]),
        )
        given = network.volumes, self._entering(None), sources, start, until
        curves = air.follow_buoyant(self._streams, *given) if network.solved else air.follow(self._streams(), *given)
        return dict(zip(gases, curves, strict=True))

    def steady(self, gas: str) -> list[float]:
        """For a large network with typed flows."""
        return list(
            air.settle(self._streams(), self._network.volumes, self._entering(None), self._entering(gas)).tolist()
        )

    def stirring(self, place: int) -> float:
        """The largest flow that a fan or a duct moves in a space."""
        return max(
            [each.stirs * self._levels[each.item] for each in self._network.streams if place in each[:2]], default=0.0
        )

    def extracts(self) -> Sequence[float]:
        """What the fans and the typed links take from each space."""
        return list(self._as_streams(*self._fixed()).sides()[1][0].tolist())

    def _through_a_lone_room(self) -> float:
        entering, leaving = sum([inlet.flow for inlet in self._inlets]), 0.0
        for _, target, flow, item, _, _ in (*self._network.streams, *self._network.natural):
            if target == OUTDOORS:
                leaving += flow * self._levels[item]
            else:
                entering += flow * self._levels[item]
        return air.through_flow(entering, leaving)

    def _entering(self, gas: str | None) -> Array:
        """For each space, the flow of one gas from its inlets, or of all that they bring."""
        flows = np.zeros(len(self._network.spaces))
        for inlet in self._inlets:
            flows[self._network.places[inlet.at]] += inlet.flow * (1.0 if gas is None else inlet.share_of(gas))
        return flows

    def _as_streams(self, sources: Array, targets: Array, flows: Array) -> Streams:
        return Streams(
            len(self._network.spaces), sources[None].astype(np.intp), targets[None].astype(np.intp), flows[None]
        )

    def _fixed(self, natural: bool = False) -> Array:
        """[(source, target, flow), stream] of the fans and the typed links, or else of the natural ventilation."""
        sources, targets, flows, items = self._network.natural_table if natural else self._network.stream_table
        return np.array([sources, targets, flows * np.take(self._levels, items.astype(np.intp))])

    def _streams(self, heavier: Array | None = None) -> Streams:
        known, natural = self._fixed(), self._fixed(natural=True)
        if self._network.solved:
            known = np.hstack([known, self._solved(known, heavier)])
        passed_on = self._passed_on(known, natural[2]) if self._network.passing_on else np.empty((3, 0))
        return self._as_streams(*np.hstack([known, natural, passed_on]))

    def _solved(self, fixed: Array, heavier: Array | None) -> Array:
        network, solved = self._network, self._network.solved
        assert solved is not None
        entering, leaving = self._as_streams(*fixed).sides()
        places = np.array([*map(network.places.__getitem__, solved.nodes), OUTDOORS])
        # A pool adds only its vapour to the room, and not the air that carries it off.
        added = entering[0] - leaving[0]
        for inlet in self._inlets:
            added[network.places[inlet.at]] += inlet.flow * inlet.purity
        running = np.array([0.0 if item is None else self._levels[item] for item in network.driven])
        weights = None if heavier is None else np.maximum(heavier[places[:-1]], -0.95)
        self._solution = found = solved.solve(added[places[:-1]], running, weights, self._solution)
        sources, targets = places[solved.sources], places[solved.targets]
        return np.hstack([[sources, targets, found.forward], [targets, sources, found.backward]])

    def _passed_on(self, known: Array, natural: Array) -> Array:
        """What each inner room draws from the one around it, in place of its `natural`, and what each room spills."""
        network, streams = self._network, []
        (entering,), (leaving,) = self._as_streams(*known).sides()
        blown = np.zeros(len(entering) + 1)
        np.add.at(
            blown,
            [each.target for each in network.streams],
            [0.0 if each.is_link else flow for each, flow in zip(network.streams, known[2], strict=False)],
        )
        released = self._entering(None)
        for place in network.passing_on:
            space = network.spaces[place]
            if (around := network.places.get(space.around or "")) is not None:
                # Air that links bring in keeps that of the outer room out.
                supplied = max(0.0, entering[place] - blown[place] - leaving[place])
                drawn = max(0.0, natural[place] - supplied, leaving[place] - entering[place] - released[place])
                streams.append((around, place, drawn))
                entering[place], leaving[around], natural[place] = entering[place] + drawn, leaving[around] + drawn, 0.0
            if (target := network.places.get(space.spills_into or "")) is not None:
                surplus = max(0.0, entering[place] + natural[place] + released[place] - leaving[place])
                streams.append((place, target, surplus))
                entering[target] += surplus
        return np.array(streams, dtype=float).reshape(-1, 3).T


def burst_into(network: Network, shares: list[float], place: int, volume: float, full: set[int]) -> None:
    """A burst pushes the air out before it mixes. What a room cannot hold goes where its air goes."""
    space = network.spaces[place]
    excess = volume - (1 - shares[place]) * space.volume
    shares[place] = min(1.0, shares[place] + volume / space.volume)
    if excess > 0:
        full.add(place)
        ways = {target: flow for target, flow in network.ways_out(place).items() if target not in full}
        for target, flow in ways.items():
            burst_into(network, shares, target, excess * flow / math.fsum(ways.values()), full)
