"""Boxes within boxes and the lines between them, placed for the page."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from hazgraph._reporting.page import layout

T = TypeVar("T")

_LETTER, _LINE, _PADDING, _GAP = 7.2, 14, 10, 30
_LONGEST_LINE, _MOST_LINES = 18, 2
_LEAST_SCALE = 0.65  # at which print can still be read


class Box(NamedTuple):
    """`look` has its CSS classes, and `inside` the number of the box around it."""

    name: str
    note: str = ""
    look: str = ""
    inside: int | None = None
    title: str = ""

    @property
    def lines(self) -> list[str]:
        """The end of a name often tells it from its neighbours, so the middle goes."""
        lines = textwrap.wrap(self.name, _LONGEST_LINE) or [""]
        return lines if len(lines) <= _MOST_LINES else [lines[0], f"…{self.name[1 - _LONGEST_LINE :]}"]

    @property
    def size(self) -> complex:
        letters = max(*(len(each) * (1 if each.isascii() else 1.25) for each in self.lines), 0.85 * len(self.note))
        height = _LINE * (len(self.lines) + bool(self.note))
        return complex(_LETTER * letters + 4, height + 2) + (0 if self.look == "flow" else complex(14, 8))


class Line(NamedTuple):
    source: int
    target: int
    look: str = ""
    title: str = ""


class Diagram:
    """`corners` and `sizes` follow `boxes`, and `paths` follow `lines`."""

    def __init__(self, boxes: Sequence[Box], lines: Sequence[Line], gap: float = _GAP) -> None:
        self.boxes, self.lines, self._gap = boxes, lines, gap
        self.corners, self.sizes = [0j] * len(boxes), [box.size for box in boxes]
        self._bends: dict[layout.Edge, Sequence[complex]] = {}
        self._inner: dict[int | None, layout.Arrangement] = {}
        self.size = self._measure(None) + complex(8, 8)
        self._place(None, complex(4, 4))
        self.paths = self._paths()

    @property
    def scale(self) -> float:
        return min(1.2, layout.PAGE_WIDTH / self.size.real, layout.PAGE_HEIGHT / self.size.imag)

    def is_container(self, box: int) -> bool:
        return box in self._inner

    def leap(self, source: int, target: int) -> str:
        """An arc from one box to another, over whatever lies between. Of a container that holds the other, its name."""
        is_nested = self._siblings(Line(source, target)) is None
        sizes = [self.boxes[each].size if is_nested else self.sizes[each] for each in (source, target)]
        start, end = (self.corners[each] + size / 2 for each, size in zip((source, target), sizes, strict=True))
        return layout.arc(start + _to_edge(end - start, sizes[0]), end + _to_edge(start - end, sizes[1]))

    def _outwards(self, box: int | None) -> Iterator[int]:
        while box is not None:
            yield box
            box = self.boxes[box].inside

    def _siblings(self, line: Line) -> layout.Edge | None:
        """The two boxes of one container that hold its ends."""
        sources, targets = (list(self._outwards(each))[::-1] for each in line[:2])
        return next(((one, other) for one, other in zip(sources, targets, strict=False) if one != other), None)

    def _measure(self, outer: int | None) -> complex:
        inner = [number for number, box in enumerate(self.boxes) if box.inside == outer]
        for number in inner:
            if any(box.inside == number for box in self.boxes):
                held, own = self._measure(number), self.sizes[number]
                self.sizes[number] = complex(max(held.real + 2 * _PADDING, own.real), held.imag + own.imag + _PADDING)
        edges = {pair for pair in map(self._siblings, self.lines) if pair and pair[0] in inner}
        width = layout.PAGE_WIDTH * 0.8 ** len(list(self._outwards(outer)))
        self._inner[outer] = layout.arrange(
            {each: self.sizes[each] for each in inner}, edges, gap=self._gap, width=width
        )
        return self._inner[outer].size

    def _place(self, outer: int | None, origin: complex) -> None:
        corners, bends, _ = self._inner[outer]
        self._bends |= {edge: [origin + each for each in points] for edge, points in bends.items()}
        for box, corner in corners.items():
            self.corners[box] = origin + corner
            if box in self._inner:
                spare = (self.sizes[box] - self._inner[box].size).real / 2
                self._place(box, self.corners[box] + complex(spare, self.boxes[box].size.imag))

    def _paths(self) -> list[str]:
        """Lines that meet one side of a box are spread along it, in the order in which they arrive."""
        routes: dict[int, list[complex]] = {}
        sides: dict[tuple[int, bool], list[tuple[float, int, int]]] = {}
        for number, line in enumerate(self.lines):
            if pair := self._siblings(line):
                start, end = (self.corners[each] + self.sizes[each] / 2 for each in line[:2])
                route = routes[number] = [start, *self._bends[pair], end]
                is_down = self.corners[pair[0]].imag < self.corners[pair[1]].imag
                sides.setdefault((line.source, is_down), []).append((route[1].real, number, 0))
                sides.setdefault((line.target, not is_down), []).append((route[-2].real, number, -1))
        for (box, is_bottom), ends in sides.items():
            for rank, (_, number, end) in enumerate(sorted(ends), 1):
                along = self.sizes[box].real * rank / (len(ends) + 1)
                routes[number][end] = self.corners[box] + complex(along, self.sizes[box].imag * is_bottom)
        return [
            layout.curve(routes[at]) if at in routes else self.leap(*line[:2]) for at, line in enumerate(self.lines)
        ]


def _to_edge(way: complex, size: complex) -> complex:
    return way / max(abs(way.real) / size.real * 2, abs(way.imag) / size.imag * 2, 2.0)


def legible(drawn: Callable[[Sequence[T]], Diagram], wanted: Sequence[T], most: int) -> tuple[Diagram, Sequence[T]]:
    """The diagram of as many of the first as can be read on one page, and those."""
    shown = wanted[:most]
    while (diagram := drawn(shown)).scale < _LEAST_SCALE and len(shown) > 4:
        shown = shown[: len(shown) * 3 // 4]
    return diagram, shown
