"""The graph of the facility. The page refers to boxes and lines by number, so no name reaches its script."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from hazgraph._model.facility import Facility
from hazgraph._model.findings import Finding
from hazgraph._reporting.page.diagram import Box, Diagram, Line, legible
from hazgraph._reporting.page.wording import capital

SYMBOLS = {"fail": "✕", "review": "▲", "pass": "✓", "info": "●"}
_MOST_NODES = 84


class Graph:
    """A large facility is cut down to what its worst findings involve. `order` has all nodes, those first."""

    def __init__(self, facility: Facility, findings: Sequence[Finding], choosable: Sequence[Finding]) -> None:
        self._facility = facility
        judged = ((self._place(each.subject), each.verdict) for each in reversed(findings) if each.verdict != "info")
        self._verdicts = {
            node.id: verdict
            for at, verdict in judged
            if at in facility.nodes
            for node in (facility.nodes[at], *facility.containers(at))
        }
        wanted = dict.fromkeys([*(at for each in choosable for at in self._involved(each)), *facility.nodes])
        # The open air would tie all rooms into one knot, so each link has a piece of it beside its room.
        self._open_air = {
            at
            for at, node in facility.nodes.items()
            if node.kind == "outdoors" and not node.position and at not in self._verdicts
        }
        outside_in = (each for at in wanted for each in (*(outer.id for outer in facility.containers(at)[::-1]), at))
        self.order = [at for at in dict.fromkeys(outside_in) if at not in self._open_air]
        self.diagram, shown = legible(self._drawn, self.order, _MOST_NODES)
        self.hidden = len(self.order) - len(shown)
        hops = dict.fromkeys(hop for finding in choosable for hop in self._hops(finding))
        self.leaps = [self.diagram.leap(*map(self._numbers.__getitem__, hop)) for hop in hops]
        self._lines |= {hop: number for number, hop in enumerate(hops, len(self.diagram.lines))}

    def marks(self, finding: Finding) -> dict[str, str]:
        """The data attributes of a finding: whose it is, and what to highlight for it."""
        owners = (self._place(finding.subject), finding.origin, *(step.at for step in finding.chain[:1]))
        return {
            "data-owners": _numbered(self._numbers, owners),
            "data-boxes": _numbered(self._numbers, self._involved(finding)),
            "data-lines": _numbered(self._lines, (*finding.route, *self._hops(finding))),
        }

    def _drawn(self, shown: Sequence[str]) -> Diagram:
        facility = self._facility
        self._numbers = {
            at: number for number, at in enumerate(sorted(shown, key=lambda at: (len(facility.containers(at)), at)))
        }
        self._lines: dict[Any, int] = {}
        boxes, lines = list(map(self._box, self._numbers)), list[Line]()
        for link in facility.links.values():
            ends = (link.source, link.target)
            if any(at in self._numbers for at in ends) and all(
                at in self._numbers or at in self._open_air for at in ends
            ):
                source, target = (self._numbers.get(at, len(boxes)) for at in ends)
                inside = boxes[min(source, target)].inside
                boxes += [Box(facility.name_of(at), look="open", inside=inside) for at in ends if at in self._open_air]
                self._lines[link.id] = len(lines)
                lines.append(Line(source, target, link.kind, f"{capital(facility.name_of(link.id))} ({link.kind})"))
        return Diagram(boxes, lines)

    def _box(self, at: str) -> Box:
        node, verdict, name = self._facility.nodes[at], self._verdicts.get(at), capital(self._facility.name_of(at))
        note = f"{node.kind} · {SYMBOLS[verdict]} {verdict}" if verdict else node.kind
        shape = "place" if node.kind in ("room", "building", "outdoors") else "part"
        return Box(
            name, note, f"node {shape} {verdict or 'none'}", self._numbers.get(node.inside or ""), f"{name} ({at})"
        )

    def _place(self, subject: str) -> str:
        link = None if subject in self._facility.nodes else self._facility.links.get(subject)
        return link.target if link else subject

    def _involved(self, finding: Finding) -> list[str]:
        links = [self._facility.links[name] for name in finding.route if name in self._facility.links]
        nodes = [self._place(finding.subject), finding.origin, *(step.at for step in finding.chain)]
        nodes += [end for link in links for end in (link.source, link.target)]
        return [node for node in nodes if node is not None and node in self._facility.nodes]

    def _hops(self, finding: Finding) -> list[tuple[str, str]]:
        places = [step.at for step in finding.chain] + ([] if finding.route else [self._place(finding.subject)])
        return [hop for hop in pairwise(places) if hop[0] != hop[1] and self._numbers.keys() >= set(hop)]


def _numbered(numbers: dict[Any, int], keys: Iterable[Any]) -> str:
    return " ".join(dict.fromkeys(str(numbers[key]) for key in keys if key in numbers))
