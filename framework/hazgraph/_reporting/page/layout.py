"""Nodes on a grid as wide as a page, flowing downwards, with edges that run between them and never behind."""

from collections.abc import Iterable, Sequence
from statistics import fmean

import networkx as nx

COLUMNS = 7
BOX_WIDTH, BOX_HEIGHT = 122, 48
_GUTTER, _GAP = 18, 34
_PITCH_X, _PITCH_Y = BOX_WIDTH + _GUTTER, BOX_HEIGHT + _GAP

Slot = tuple[int, int]  # column and row


def arrange(nodes: Sequence[str], edges: Iterable[tuple[str, str]]) -> dict[str, Slot]:
    """Each connected part is a block of layers. Blocks are dropped into the first place where they fit."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)
    order = {node: index for index, node in enumerate(nodes)}
    parts = [sorted(part, key=order.__getitem__) for part in nx.weakly_connected_components(graph)]
    heights = [0] * COLUMNS
    slots: dict[str, Slot] = {}
    for part in sorted(parts, key=lambda part: (-len(part), order[part[0]])):
        rows = _rows(graph, part)
        width = max(map(len, rows))
        left = min(range(COLUMNS - width + 1), key=lambda at: max(heights[at : at + width]))
        top = max(heights[left : left + width])
        for down, row in enumerate(rows):
            slots |= {node: (left + (width - len(row)) // 2 + across, top + down) for across, node in enumerate(row)}
        heights[left : left + width] = [top + len(rows)] * width
    return slots


def _rows(graph: "nx.DiGraph[str]", part: list[str]) -> list[list[str]]:
    # A depth-first order from the sources puts only the edges that close a loop backwards.
    inner: nx.DiGraph[str] = nx.DiGraph()
    inner.add_nodes_from(sorted(part, key=lambda node: graph.in_degree(node) > 0))
    inner.add_edges_from(graph.edges(part))
    layers: dict[str, int] = {}
    for node in (forward := list(nx.dfs_postorder_nodes(inner))[::-1]):
        layers[node] = 1 + max((layers[each] for each in inner.pred[node] if each in layers), default=-1)
    for node in forward:  # a source sits just above the first node that it feeds
        if not inner.pred[node]:
            layers[node] = min((layers[each] for each in inner[node]), default=1) - 1
    levels = [[node for node in forward if layers[node] == layer] for layer in sorted(set(layers.values()))]
    # Sweeps down and up put each node near the middle of its neighbours, which undoes most crossings.
    across = {node: index - len(level) / 2 for level in levels for index, node in enumerate(level)}
    for neighbours, sweep in [(inner.pred, levels), (inner.succ, levels[::-1])] * 2:
        for level in sweep:
            level.sort(key=lambda node: fmean([across[each] for each in neighbours[node]] or [across[node]]))
            across |= {node: index - len(level) / 2 for index, node in enumerate(level)}
    return [level[start : start + COLUMNS] for level in levels for start in range(0, len(level), COLUMNS)]


def corner(slot: Slot) -> tuple[float, float]:
    return _GUTTER + slot[0] * _PITCH_X, _GAP + slot[1] * _PITCH_Y


def extent(slots: Iterable[Slot]) -> tuple[int, int]:
    return _GUTTER + COLUMNS * _PITCH_X, _GAP + (1 + max((row for _, row in slots), default=0)) * _PITCH_Y


def edge_path(start: Slot, end: Slot, lane: int) -> str:
    """An SVG path from the bottom of one box to the top of another. Edges in different lanes stay apart."""
    shift = (0, 1, -1, 2, -2)[lane % 5]
    (x1, y1), (x2, y2) = corner(start), corner(end)
    lean = max(-3, min(3, end[0] - start[0])) * 12
    x1, y1, x2 = x1 + BOX_WIDTH / 2 + lean + 8 * shift, y1 + BOX_HEIGHT, x2 + BOX_WIDTH / 2 - lean + 8 * shift
    bend = _GAP * 0.6
    if end[1] == start[1] + 1:
        return f"M{x1:g} {y1:g}C{x1:g} {y1 + bend:g} {x2:g} {y2 - bend:g} {x2:g} {y2:g}"
    gutter = corner((end[0] + (start[0] >= end[0]), 0))[0] - _GUTTER / 2 + 3 * shift
    below, above = y1 + 10 + 2 * shift, y2 - 15 - 2 * shift
    return f"M{x1:g} {y1:g}V{below:g}H{gutter:g}V{above:g}H{x2:g}V{y2:g}"
