"""What is fitted against dust explosions, and each table without it."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Link, Node, Safeguard
from hazgraph_dust.inputs import DustLink, DustUnit, DustyRoom

_CONDITIONS = {
    "detection": "Keep it in service, and stop the process when it alarms.",
    "venting": "Keep the vent free to open, and the place of its discharge clear.",
    "suppression": "Keep it armed while the unit runs.",
    "isolation": "Keep the barrier in service while dust is handled.",
    "housekeeping": "Remove dust layers before they can be whirled up.",
}


def safeguards(facility: Facility) -> Iterator[Safeguard]:
    tables: list[tuple[Node | Link, object]] = [
        *facility.nodes_with(DustUnit),
        *facility.nodes_with(DustyRoom),
        *facility.links_with(DustLink),
    ]
    for at, table in tables:
        for key, condition in _CONDITIONS.items():
            if getattr(table, key, None):
                without = partial(evolve, **{key: () if key == "detection" else None})
                yield Safeguard(name=key, at=at, condition=condition, without=without)
        if isinstance(table, DustLink) and table.propagation == 0:
            condition = "No flame may be able to pass here."
            yield Safeguard(name="flame stop", at=at, condition=condition, without=partial(evolve, propagation=None))
