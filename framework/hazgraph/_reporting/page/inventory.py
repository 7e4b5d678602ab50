"""The facility in tables: what it holds, where people are, and its inputs as typed."""

import json
import math
from collections.abc import Mapping
from typing import Any

from hazgraph._model.facility import Facility
from hazgraph._model.paths import format_path, leaves
from hazgraph._reading.lookup import SECTIONS
from hazgraph._reporting.blocks import Grid, without_empty_columns
from hazgraph._reporting.page.wording import Wording, capital, listing


def holdings(facility: Facility, wording: Wording) -> Grid:
    rows, show = [], wording.units.show
    for at, stock in facility.stocks.items():
        node = facility.nodes[at]
        rows.append(
            [
                capital(wording.name(at)),
                wording.name(node.inside) if node.inside else "outdoors",
                f"{wording.part(stock.substance.name)}, {stock.phase}",
                show(stock.mass, "kg") if stock.mass < math.inf else "endless",
                show(stock.pressure, "Pa"),
                listing(list(map(wording.part, node.leaks)), 3),
            ]
        )
    return without_empty_columns(Grid(["Unit", "Where", "Holds", "Amount", "Absolute pressure", "Leaks"], rows))


def places(facility: Facility, wording: Wording) -> Grid:
    show = wording.units.show
    rows = [
        [
            capital(wording.name(node.id)),
            node.kind + (f" in {wording.name(node.inside)}" if node.inside else ""),
            *(show(node.volume, "m^3"), show(node.people), f"{show(100 * node.occupancy)}%" if node.people else ""),
        ]
        for node in sorted(facility.nodes.values(), key=lambda each: not each.people)
        if node.people or node.kind in ("room", "building")
    ]
    return without_empty_columns(Grid(["Place", "Kind", "Volume", "People", "Share of the time"], rows))


def as_typed(document: Mapping[str, Any]) -> dict[str, dict[str, list[tuple[str, str]]]]:
    def typed(value: Any) -> list[tuple[str, str]]:
        return [
            (format_path(path), each if isinstance(each, str) else json.dumps(each)) for path, each in leaves(value)
        ]

    groups = {"settings": {key: value for key, value in document.items() if key not in SECTIONS}}
    groups |= {section: document[section] for section in SECTIONS if document.get(section)}
    return {name: {key: typed(value) for key, value in entries.items()} for name, entries in groups.items()}
