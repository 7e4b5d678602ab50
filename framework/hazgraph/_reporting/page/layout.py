"""Boxes in layers that flow downwards, and the lines between them. fast-sugiyama gives the layers and their order."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import fast_sugiyama
import networkx as nx

PAGE_WIDTH, PAGE_HEIGHT = 900, 1120
_BESIDE = 16
_BEND = complex(10, 0)  # the room that a line takes where it passes a layer

Edge = tuple[int, int]


class Arrangement(NamedTuple):
    """Points and sizes are x + iy, with y downwards. `bends` are where an edge passes the layers between its ends."""

    corners: Mapping[int, complex]
    bends: Mapping[Edge, Sequence[complex]]
    size: complex


def arrange(
    sizes: Mapping[int, complex], edges: Iterable[Edge], *, gap: float, width: float = PAGE_WIDTH
) -> Arrangement:
    """Each connected part is laid out by itself, and dropped into the highest place where it fits."""
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(sizes)
    graph.add_edges_from(sorted(edges))
    parts = [_layered(graph, sorted(part), sizes, gap) for part in nx.weakly_connected_components(graph)]
    corners: dict[int, complex] = {}
    bends: dict[Edge, Sequence[complex]] = {}
    taken: list[tuple[complex, complex]] = []
    for part in sorted(parts, key=lambda each: -each.size.imag):
        lefts = [0.0, *(end.real for _, end in taken if end.real + part.size.real <= width)]
        corner = min((_dropped(left, part.size.real, taken) for left in lefts), key=lambda each: (each.imag, each.real))
        taken.append((corner, corner + part.size + complex(_BESIDE, _BESIDE)))
        corners |= {box: corner + each for box, each in part.corners.items()}
        bends |= {edge: [corner + each for each in points] for edge, points in part.bends.items()}
    ends = [end - complex(_BESIDE, _BESIDE) for _, end in taken] or [0j]
    return Arrangement(corners, bends, complex(max(each.real for each in ends), max(each.imag for each in ends)))


def _dropped(left: float, width: float, taken: Sequence[tuple[complex, complex]]) -> complex:
    above = (end.imag for start, end in taken if start.real < left + width + _BESIDE and left < end.real)
    return complex(left, max(above, default=0.0))


def _layered(graph: "nx.DiGraph[int]", part: Sequence[int], sizes: Mapping[int, complex], gap: float) -> Arrangement:
    if len(part) == 1:
        return Arrangement({part[0]: 0j}, {}, sizes[part[0]])
    # Loops are opened here, from the sources on, so that air runs down the page and the result never varies.
    inner: nx.DiGraph[int] = nx.DiGraph()
    inner.add_nodes_from(sorted(part, key=lambda box: graph.in_degree(box) > 0))
    inner.add_edges_from(graph.edges(part))
    boxes = list(nx.dfs_postorder_nodes(inner))[::-1]
    numbers = {box: number for number, box in enumerate(boxes)}
    downward = sorted({(min(ends), max(ends)) for edge in inner.edges for ends in [[numbers[each] for each in edge]]})
    pitch = fmean(sizes[box].real for box in boxes) + _BESIDE
    ((found, _, _, pieces),) = fast_sugiyama.from_edges(downward, vertex_spacing=pitch, dummy_vertices=True)
    points = {int(number): point for number, point in found}
    size_of = {number: sizes[boxes[number]] if number < len(boxes) else _BEND for number in points}
    middles = _spread(points, size_of, gap)
    onward = {int(start): int(end) for start, end in pieces or () if int(start) >= len(boxes)}
    bends: dict[Edge, Sequence[complex]] = {}
    for start, end in ((int(start), int(end)) for start, end in pieces or () if int(start) < len(boxes)):
        passed: list[complex] = []
        while end in onward:
            passed, end = [*passed, *middles[end]], onward[end]
        bends[boxes[start], boxes[end]], bends[boxes[end], boxes[start]] = passed, passed[::-1]
    corners = {box: sum(middles[number]) / 2 - size_of[number] / 2 for box, number in numbers.items()}
    right = max(middles[number][0].real + size_of[number].real / 2 for number in points)
    return Arrangement(corners, bends, complex(right, max(each[1].imag for each in middles.values())))


def _spread(
    points: Mapping[int, Sequence[float]], sizes: Mapping[int, complex], gap: float
) -> dict[int, tuple[complex, complex]]:
    """The top and the bottom of each slot. The library takes all boxes as alike, so each layer is pushed apart."""
    found, top = dict[int, tuple[complex, complex]](), 0.0
    for level in sorted({y for _, y in points.values()}, reverse=True):
        row = sorted((each for each in points if points[each][1] == level), key=lambda each: points[each][0])
        xs = [points[row[0]][0]]
        for before, each in pairwise(row):
            xs.append(max(points[each][0], xs[-1] + (sizes[before] + sizes[each]).real / 2 + _BESIDE))
        shift, height = fmean(points[each][0] for each in row) - fmean(xs), max(sizes[each].imag for each in row)
        found |= {
            each: (complex(x + shift, top), complex(x + shift, top + height)) for each, x in zip(row, xs, strict=True)
        }
        top += height + gap
    left = min(found[each][0].real - sizes[each].real / 2 for each in found)
    return {each: (start - left, end - left) for each, (start, end) in found.items()}


def curve(points: Sequence[complex]) -> str:
    """An SVG path that leaves and meets each point upright."""
    path = f"M{_xy(points[0])}"
    for start, end in pairwise(points):
        half = 0.5j * (end - start).imag
        path += f"C{_xy(start + half)} {_xy(end - half)} {_xy(end)}"
    return path


def arc(start: complex, end: complex) -> str:
    return f"M{_xy(start)}Q{_xy((start + end) / 2 + 0.15j * (end - start))} {_xy(end)}"


def _xy(point: complex) -> str:
    return f"{point.real:.0f} {point.imag:.0f}"
