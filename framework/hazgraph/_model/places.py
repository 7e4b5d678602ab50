"""Places on the site plan as their walls, and the flammable clouds that can cover them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazgraph._model.elements import Node
from hazgraph._model.facility import Facility
from hazgraph._model.fields import Direction

Floats = NDArray[np.float64]

_BODY = 1.0  # m around a place's position, for a person's size: our own choice
_ROOM_HEIGHT = 3.0  # m, for the floor of a room with a volume alone: our own choice
_ALONG = np.linspace(0.0, 1.0, 25)[:, None]


def unit_vector(direction: Direction) -> Floats:
    """Of [x, y] or [x, y, z]."""
    vector = np.array((*direction, 0.0)[:3]) / max(map(abs, direction))
    return np.asarray(vector / np.linalg.norm(vector))


class Cloud(NamedTuple):
    """Gas above its lower limit, in m: all within `half_width` of its axis, out to `reach` from its source.

    With no `direction` it may point any level way. A hemisphere has a `half_width` of its `reach`.
    """

    reach: float
    half_width: float
    direction: Direction | None = None

    @classmethod
    def hemisphere(cls, volume: float) -> "Cloud":
        """Of so many m³, on the ground."""
        radius = math.cbrt(1.5 / math.pi * volume)
        return cls(radius, radius)

    @property
    def area(self) -> float:
        """That it covers, in m²."""
        return self.half_width * (2 * (self.reach - self.half_width) + math.pi * self.half_width)


class Places:
    """Those of some nodes that have a position. Arrays follow `ids`, and points are x, y and z on the site plan.

    A place with a size but no `heading` is the circle through its corners, and one with no size is a point. It is as
    tall as its `height`. One with no position of its own may be anywhere in its container, and so has those walls.
    """

    def __init__(self, facility: Facility, nodes: Iterable[str]) -> None:
        self.ids = [at for at in nodes if facility.position(at)]
        centres = np.array([facility.position(at) for at in self.ids]).reshape(-1, 3)
        self._facility, self._shells = facility, [_shell(facility, at) for at in self.ids]
        shapes = [_shape(node, centre) for node, centre in zip(self._shells, centres, strict=True)]
        own = (facility.nodes[at] for at in self.ids)
        self._grounds = np.array([floor_of(node) if node.kind == "outdoors" else 0.0 for node in own])
        self._radii = np.array([radius for _, radius in shapes])
        self._starts = np.concatenate([np.zeros(0), *(corners for corners, _ in shapes)])
        self._walls = np.concatenate([np.zeros(0), *(np.roll(corners, -1) - corners for corners, _ in shapes)])
        self._owners = np.repeat(np.arange(len(shapes)), [len(corners) for corners, _ in shapes])
        self._firsts = np.searchsorted(self._owners, np.arange(len(shapes)))
        self._floors = centres[:, 2]
        self._roofs = self._floors + [node.height or 0.0 for node in self._shells]
        self._sizes = self._radii + [np.abs(corners - corners.mean()).max() for corners, _ in shapes]

    def beside(self, node: str) -> list[str]:
        """Those that share a room or a building with a node, where the file does not say how far apart they are."""
        if self._facility.nodes[node].kind == "unit" and not self._facility.nodes[node].inside:
            return []
        around = {each.id for each in self._facility.containers(node)} | {node}
        own = _shell(self._facility, node).id if self._facility.position(node) else None
        return [
            at
            for at, shell in zip(self.ids, self._shells, strict=True)
            if at not in around and (shell.id in around or own in [each.id for each in self._facility.containers(at)])
        ]

    def within(self, area: float) -> Floats:
        """The most of each place's people that an area in m² can hold. Outdoors they are spread over its size."""
        return np.asarray(np.where(self._grounds > area, area / (self._grounds + 1e-300), 1.0))

    def offsets(self, points: ArrayLike) -> Floats:
        """[point, place, xyz]: from each point to the nearest point of each place. It is 0 for a point inside it."""
        x, y, z = np.asarray(points, float).reshape(-1, 3).T[:, :, None]
        level = self._starts - (x + 1j * y)
        if len(self._starts) > len(self.ids):
            level = self._to_walls(level)
        level = level * np.maximum(1 - self._radii / (np.abs(level) + 1e-300), 0.0)
        return np.stack([level.real, level.imag, np.clip(z, self._floors, self._roofs) - z], axis=-1)

    def _to_walls(self, starts: NDArray[np.complex128]) -> NDArray[np.complex128]:
        walls = self._walls
        along = np.clip(-(starts * walls.conj()).real / (np.abs(walls) ** 2 + 1e-300), 0.0, 1.0)
        nearest = starts + along * walls
        order = np.lexsort((np.abs(nearest), np.broadcast_to(self._owners, nearest.shape)))
        turning = np.add.reduceat(np.angle((starts + walls) * starts.conj()), self._firsts, axis=1)
        return np.asarray(np.take_along_axis(nearest, order[:, self._firsts], axis=1) * (np.abs(turning) < math.pi))

    def distances(self, point: ArrayLike) -> Floats:
        """From one point to the nearest wall of each."""
        return np.asarray(np.linalg.norm(self.offsets(point)[0], axis=1))

    def nearest(self, source: ArrayLike, direction: Direction, length: float) -> Floats:
        """[place, xyz]: from the source of a jet to the point of each place that is nearest to its axis."""
        axis = _ALONG * length * unit_vector(direction)
        offsets = self.offsets(np.add(source, axis))
        best = np.linalg.norm(offsets, axis=2).argmin(axis=0)
        return np.asarray(axis[best] + offsets[best, np.arange(len(best))])

    def covered(self, source: ArrayLike, cloud: Cloud) -> Floats:
        """For each place, the share of a cloud's directions in which that reaches it."""
        distances, width = self.distances(source), cloud.half_width + _BODY
        is_near = (distances <= cloud.reach + _BODY) & (cloud.reach > 0)
        if cloud.direction is None or not is_near.any():
            sines = (width + self._sizes) / (distances + self._sizes + 1e-300)
            return np.asarray(is_near * np.where(sines < 1, np.arcsin(np.minimum(sines, 1.0)) / math.pi, 1.0))
        length, way = cloud.reach - cloud.half_width, unit_vector(cloud.direction)
        points = self.nearest(source, cloud.direction, length)
        beside = np.linalg.norm(points - np.clip(points @ way, 0.0, length)[:, None] * way, axis=1)
        return np.asarray(beside <= width, float)


def floor_of(node: Node) -> float:
    """Its area in m², or 0 if it has no size."""
    if not node.outline:
        return node.floor_area or (node.volume or 0.0) / (node.height or _ROOM_HEIGHT)
    x, y = np.array(node.outline).reshape(-1, 2).T
    return node.floor_area or abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2


def walls_of(node: Node) -> NDArray[np.complex128]:
    """Those by which a node with a position is judged, as x + iy on the site plan."""
    corners, radius = _shape(node, np.array(node.position))
    return np.asarray(corners + radius * np.exp(np.linspace(0, 2j * math.pi, 61))) if radius else corners


def _shell(facility: Facility, at: str) -> Node:
    return next(node for node in (facility.nodes[at], *facility.containers(at)) if node.position)


def _shape(node: Node, centre: Floats) -> tuple[NDArray[np.complex128], float]:
    """Its corners as x + iy, and a radius around them."""
    middle = np.array([complex(*centre[:2])])
    if node.outline:
        return np.array([complex(*corner) for corner in node.outline]), 0.0
    if node.heading is not None and node.length and node.width:
        corners = np.array([1, 1, -1, -1]) * node.width / 2 + np.array([1j, -1j, -1j, 1j]) * node.length / 2
        return middle + corners * np.exp(-1j * math.radians(node.heading)), 0.0
    area = node.floor_area or (node.volume / node.height if node.volume and node.height else 0.0)
    side = node.length or node.width or math.sqrt(area)
    return middle, math.hypot(side, area / side) / 2 if side else 0.0
