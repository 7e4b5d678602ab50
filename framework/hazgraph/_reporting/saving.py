"""A facility in another format, or as a graph for other tools."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.errors import InputError
from hazgraph._model.facility import Facility, is_edited, source_of
from hazgraph._model.paths import format_path, leaves
from hazgraph._reading.documents import plain
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._reading.text import DASH, file_error
from hazgraph._reporting.blocks import csv_text, printable
from hazgraph._reporting.files import FilePath, replacing, write_folder, write_text

if TYPE_CHECKING:
    import networkx as nx

_SHAPES = {"room": "box", "building": "house", "unit": "ellipse", "filter": "hexagon", "junction": "diamond"}


def _typed(facility: Facility) -> dict[str, Any]:
    if facility.applied or is_edited(facility):
        raise InputError("only inputs can be saved, and this facility has measures in place or was changed in code")
    document: dict[str, Any] = plain(source_of(facility).document)
    return {"format": document.pop("format"), **document}


def to_networkx(facility: FacilityLike) -> nx.MultiDiGraph[str]:
    """A graph of the inputs as typed, free to edit. `from_networkx` makes a facility of it again."""
    import networkx as nx

    document = _typed(as_facility(facility))
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.add_nodes_from(document.pop("nodes", {}).items())
    for name, link in document.pop("links", {}).items():
        graph.add_edge(link.pop("from"), link.pop("to"), key=name, **link)
    graph.graph.update(document)
    return graph


def save(facility: FacilityLike, path: FilePath) -> None:
    """Write the inputs as .toml, .json, .xlsx or a folder of CSV files, or the graph as .graphml or .dot."""
    facility = as_facility(facility)
    document, ending = _typed(facility), Path(path).suffix.lower()
    if ending == ".toml" or Path(path) == DASH:
        import tomli_w

        write_text(path, [tomli_w.dumps(document)])
    elif ending == ".json":
        write_text(path, [json.dumps(document, ensure_ascii=False, indent=2), "\n"])
    elif ending in (".xlsx", ""):
        from hazgraph._reporting.sheets import facility_sheets
        from hazgraph._reporting.workbooks import write_workbook

        sheets = facility_sheets(document, plugins_of(facility))
        if ending:
            write_workbook(path, sheets)
        else:
            write_folder(path, {f"{name}.csv": "\ufeff" + "".join(csv_text(grid)) for name, grid in sheets.items()})
    elif ending == ".graphml":
        _write_graphml(facility, path)
    elif ending in (".dot", ".gv"):
        write_text(path, _dot(facility))
    else:
        raise file_error(path, "must end in .toml, .json, .xlsx, .graphml or .dot, or be a folder for CSV files")


def _flattened(attributes: Mapping[str, Any]) -> dict[str, str]:
    return {printable(format_path(path)): printable(str(value)) for path, value in leaves(attributes)}


def _write_graphml(facility: Facility, path: FilePath) -> None:
    import networkx as nx

    typed = to_networkx(facility)
    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(name=printable(facility.name))
    for node, attributes in typed.nodes(data=True):
        place = dict(zip("xyz", facility.position(node) or (), strict=False))
        graph.add_nodes_from([(printable(node), {**_flattened(attributes), **place})])
    for source, target, key, attributes in typed.edges(keys=True, data=True):
        graph.add_edge(printable(source), printable(target), key=printable(key), **_flattened(attributes))
    with replacing(path) as scratch:
        nx.write_graphml(graph, scratch)


def _dot(facility: Facility) -> Iterator[str]:
    def quoted(text: str) -> str:
        return json.dumps(printable(text), ensure_ascii=False)

    yield f"digraph {quoted(facility.name)} {{\n  rankdir=LR;\n"
    for node in facility.nodes.values():
        yield f"  {quoted(node.id)} [shape={_SHAPES.get(node.kind, 'plaintext')}, kind={node.kind}];\n"
        if node.inside:
            yield f'  {quoted(node.id)} -> {quoted(node.inside)} [style=dotted, arrowhead=none, label="inside"];\n'
    for link in facility.links.values():
        yield f"  {quoted(link.source)} -> {quoted(link.target)} [label={quoted(link.id)}, kind={link.kind}];\n"
    yield "}\n"
