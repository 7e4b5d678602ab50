"""Rooms that are not well mixed: the gas where people breathe, where it can burn, and in pits."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from hazgraph.air import buoyancy, floor_of, is_stirred, layer_share, pit_share
from hazgraph.limits import reaches
from hazgraph.plugin import Node
from hazgraph_odh import data
from hazgraph_odh.inputs import OCCUPIED
from hazgraph_odh.rooms.inlets import Inlet
from hazgraph_odh.rooms.network import Network
from hazgraph_odh.rooms.plant import Plant


class Layer(NamedTuple):
    """What one inlet may form in its room. The fields are numbers, or arrays of them for many releases at once."""

    flow: Any
    excess: Any  # of its density over the air's, as a share: below 0 it rises
    travel: Any  # from the leak to the ceiling or the floor
    crowding: Any  # the room's height over the depth of a layer that just reaches those who breathe
    volume: Any
    height: Any

    def share(self, mixed: Any, stirring: Any, *, burns: bool = False) -> Any:
        """In the layer, from the mixed share and the largest flow that a fan or a duct moves in the room."""
        crowding = 1 / data.THINNEST_LAYER if burns else self.crowding
        layered = layer_share(mixed, self.flow, self.excess, self.travel, crowding)
        return np.where(self.holds(layered, stirring), layered, mixed)

    def holds(self, share: Any, stirring: Any) -> Any:
        excess = np.abs(self.excess * share)
        return (excess >= data.LEAST_LAYER) & (
            is_stirred(stirring, data.GRILLE_SPEED, excess, self.volume, self.height) == 0
        )


NO_LAYER = Layer(0.0, 0.0, 1.0, 1.0, 1.0, 1.0)


class Pit(NamedTuple):
    place: int
    volume: float
    depth: float


class Layering(NamedTuple):
    """A layer of the inlet with this number, in the space with this one, and the pits into which it can run."""

    inlet: int
    place: int
    layer: Layer
    pits: tuple[Pit, ...]

    def in_pits(
        self, inlet: Inlet, duration: float, stirring: float, extracts: Sequence[float]
    ) -> Iterator[tuple[int, float]]:
        arriving = layer_share(1e-12, self.layer.flow, self.layer.excess, self.layer.travel, math.inf)
        for place, volume, depth in self.pits if self.layer.holds(arriving, stirring) else ():
            yield place, pit_share(inlet.flow, duration, inlet.burst, volume, depth, extracts[place])


def height_of(node: Node) -> float:
    """As stated, else from its volume and floor, else that of a plain room of its size: our own choice."""
    if node.height or not node.volume:
        return node.height or 2.5
    return node.volume / node.floor_area if node.floor_area else max(2.5, 0.6 * math.cbrt(node.volume))


def buoyancies(molar_mass: float, temperature: float | None, air: float) -> list[float]:
    """Those of a gas that are enough for a layer: as it escapes, and once it has warmed."""
    found = {buoyancy(molar_mass, each, air) for each in (temperature or air, air)}
    return sorted(each for each in found if reaches(abs(each), data.LEAST_BUOYANCY))


def layerings(plant: Plant, network: Network, inlets: Sequence[Inlet]) -> tuple[Layering, ...]:
    found = []
    for number, inlet in enumerate(inlets):
        space = plant.space(inlet.at)
        if not space.room.layered or space.node.volume is None:
            continue
        height, air = height_of(space.node), space.node.temperature or plant.facility.site.temperature
        leak = min(data.SOURCE_HEIGHT, height / 2) if inlet.height is None else min(max(inlet.height, 0.0), height)
        breath = min(plant.settings.breathing_height, 0.75 * height)
        for excess in buoyancies(inlet.substance.molar_mass, inlet.temperature, air):
            if inlet.burst or not is_stirred(inlet.flow, inlet.speed, excess, space.volume, height):
                travel, depth = (leak, breath) if excess > 0 else (height - leak, height - breath)
                layer = Layer(
                    math.inf if inlet.burst else inlet.flow,
                    excess * inlet.purity,
                    travel,
                    height / depth,
                    space.volume,
                    height,
                )
                found.append(
                    Layering(
                        number,
                        network.places[inlet.at],
                        layer,
                        tuple(_pits(plant, network, inlet.at, sinks=excess > 0)),
                    )
                )
    return tuple(found)


def _pits(plant: Plant, network: Network, room: str, *, sinks: bool) -> Iterator[Pit]:
    """The rooms that trap the gas: below a floor for a heavy one, and above a hatch for a light one.

    They are the room itself, those beside it, and those beside its neighbours.
    """
    facility, side = plant.facility, 1 if sinks else -1

    def beside(at: str) -> dict[str, bool]:
        """Its neighbours, each with whether they are joined by a hatch, or one is inside the other."""
        links = [
            link
            for link in (*facility.links_from(at), *facility.links_to(at))
            if link.kind == "opening" and not link.is_shut
        ]
        found = {
            end: bool(plant.air and plant.air.is_hatch(link))
            for link in links
            for end in {link.source, link.target} - {at}
        }
        return found | dict.fromkeys(filter(None, (*plant.inner.get(at, ()), plant.space(at).around)), sinks)

    near = beside(room)
    pairs = [(room, at) for at, is_hatch in near.items() if sinks or is_hatch] + [(at, room) for at in near if near[at]]
    pairs += [
        (at, other)
        for at in near
        if at in network.places
        for other, is_hatch in beside(at).items()
        if is_hatch and sinks
    ]
    depths = {
        at: depth
        for rim, at in pairs
        if reaches(depth := side * (floor_of(facility, rim) - floor_of(facility, at)), data.LEAST_PIT)
    }
    for at in sorted(depths.keys() & network.places.keys()):
        if (space := plant.space(at)).node.kind in OCCUPIED:
            yield Pit(network.places[at], space.volume, min(depths[at], height_of(space.node)))
