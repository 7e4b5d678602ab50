"""What the report's graph shows. The page refers to nodes and links by number, so no name reaches its script."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from hazgraph._model.facility import Facility
from hazgraph._model.fields import Verdict
from hazgraph._model.findings import Finding, worst_verdict
from hazgraph._reporting.page import layout

MOST_NODES = 84  # more cannot be read on a page
_LONGEST_NAME = 17


class Diagram:
    def __init__(self, facility: Facility, findings: Sequence[Finding]) -> None:
        self._facility = facility
        # A large facility is cut down to what its worst findings involve.
        wanted = dict.fromkeys(node for finding in findings for node in self._involved(finding))
        shown = list({**wanted, **facility.nodes})[:MOST_NODES]
        self._numbers = {node: index for index, node in enumerate(sorted(shown))}
        links = [link for link in facility.links.values() if self._shows(link.source, link.target)]
        order = sorted(self._numbers, key=lambda node: (facility.nodes[node].inside or node, node))
        slots = layout.arrange(order, ((link.source, link.target) for link in links))
        self.width, self.height = layout.extent(slots.values())
        self.box = (layout.BOX_WIDTH, layout.BOX_HEIGHT)
        self.hidden = len(facility.nodes) - len(shown)

        verdicts: dict[str, list[Verdict]] = {}
        for finding in findings:
            verdicts.setdefault(self._place(finding.subject), []).append(finding.verdict)
        self.nodes = [self._node(node, layout.corner(slots[node]), verdicts.get(node)) for node in self._numbers]

        hops = {hop: False for finding in findings for hop in self._hops(finding)}
        hops |= {
            hop: True for finding in findings if finding.verdict in ("fail", "review") for hop in self._hops(finding)
        }
        ends: dict[Any, tuple[str, str]] = {link.id: (link.source, link.target) for link in links}
        ends |= {hop: hop for hop in hops}
        self._edges = {key: index for index, key in enumerate(ends)}
        lanes: Counter[Any] = Counter()
        self.edges = []
        for key, (source, target) in ends.items():
            is_direct = slots[target][1] == slots[source][1] + 1
            lanes[group := (source, target) if is_direct else slots[target][0]] += 1
            self.edges.append(
                {
                    "path": layout.edge_path(slots[source], slots[target], lanes[group] - 1),
                    "kind": facility.links[key].kind
                    if isinstance(key, str)
                    else "chain"
                    if hops[key]
                    else "chain quiet",
                    "title": f"{key if isinstance(key, str) else 'sets off'}: {source} to {target}",
                }
            )

    def marks(self, finding: Finding) -> dict[str, str]:
        """The data attributes of a finding's row: whose it is, and what to highlight for it."""
        owners = (self._place(finding.subject), finding.origin, *(step.at for step in finding.chain[:1]))
        return {
            "data-owners": _numbered(self._numbers, owners),
            "data-nodes": _numbered(self._numbers, self._involved(finding)),
            "data-edges": _numbered(self._edges, (*finding.route, *self._hops(finding))),
        }

    def _shows(self, *nodes: str) -> bool:
        return all(node in self._numbers for node in nodes)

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
        return [
            (source, target) for source, target in pairwise(places) if source != target and self._shows(source, target)
        ]

    def _node(self, name: str, corner: tuple[float, float], verdicts: Sequence[Verdict] | None) -> dict[str, Any]:
        node = self._facility.nodes[name]
        where = f"{node.kind} in {node.inside}" if node.inside else node.kind
        return {
            "x": corner[0],
            "y": corner[1],
            "label": _shortened(name, _LONGEST_NAME),
            "where": _shortened(where, _LONGEST_NAME + 5),
            "title": f"{name} ({', '.join(filter(None, (node.name, where)))})",
            "kind": node.kind,
            "verdict": worst_verdict(verdicts) if verdicts else "none",
        }


def _numbered(numbers: dict[Any, int], keys: Iterable[Any]) -> str:
    return " ".join(dict.fromkeys(str(numbers[key]) for key in keys if key in numbers))


def _shortened(text: str, most: int) -> str:
    """The end of a name often tells it from its neighbours, so the middle goes."""
    return text if len(text) <= most else f"{text[: most - 7]}…{text[-6:]}"
