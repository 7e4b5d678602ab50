"""The ways to get a facility: from a file, from Python values, and from a graph."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hazgraph._hooks.discovery import load_plugins
from hazgraph._hooks.registry import Plugins
from hazgraph._model.errors import InputError, Problem
from hazgraph._model.facility import Facility
from hazgraph._model.source import Source
from hazgraph._model.version import FORMAT
from hazgraph._reading.assemble import assemble
from hazgraph._reading.documents import parse_file, plain

if TYPE_CHECKING:
    import networkx as nx

FacilityLike = Facility | str | PathLike[str]


def load(path: str | PathLike[str], *, plugins: Plugins | None = None, encoding: str | None = None) -> Facility:
    """Read a facility from TOML, JSON, a workbook or a folder of CSV files."""
    file = Path(path)
    plugins = plugins or load_plugins()
    warnings: list[str] = []
    document = parse_file(file, encoding, warnings)
    return assemble(Source(document=document, plugins=plugins, file=str(file), warnings=tuple(warnings)))


def as_facility(facility: FacilityLike) -> Facility:
    return facility if isinstance(facility, Facility) else load(facility)


def build(document: Mapping[str, Any], *, plugins: Plugins | None = None) -> Facility:
    """Make a facility from a mapping with the shape of a file. `format` may be left out.

    >>> build({"nodes": {"lab": {"kind": "room", "volume": "2000 L"}}}).nodes["lab"].kind
    'room'
    """
    return assemble(Source(document={"format": FORMAT, **plain(document)}, plugins=plugins or load_plugins()))


def from_networkx(graph: nx.Graph[Any], *, plugins: Plugins | None = None) -> Facility:
    """Make a facility from a directed graph whose attributes are the keys of a file.

    The graph's own attributes are the top-level keys. A link's id is its `id` attribute, else its key in a
    multigraph if that is text, else "<from>-<to>".
    """
    if not graph.is_directed():
        raise InputError("the graph must be directed, since air flows one way along a link")
    nodes = {str(node): attributes for node, attributes in graph.nodes(data=True)}
    if len(nodes) < len(graph):
        raise InputError("two nodes of the graph have the same id when written as text")
    links: dict[str, Any] = {}
    options: Any = {"keys": True} if graph.is_multigraph() else {}
    edges: Any = graph.edges(data=True, **options)
    for source, target, *keys, attributes in edges:
        key = keys[0] if keys else 0
        unnamed = f"{source}-{target}" + (f"-{key}" if key else "")
        link = {**attributes, "from": str(source), "to": str(target)}
        name = str(link.pop("id", key if isinstance(key, str) else unnamed))
        if links.setdefault(name, link) is not link:
            raise InputError(Problem(("links", name), "two edges have this id"))
    return build({**graph.graph, "nodes": nodes, "links": links}, plugins=plugins)
