"""The ways to get a facility: from a file, from Python values, and from a graph."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import evolve

from hazgraph._hooks.declarations import Importer
from hazgraph._hooks.discovery import registry_of, roster_of
from hazgraph._hooks.registry import Plugins, Registry
from hazgraph._model.errors import InputError, Problem, blamed_on
from hazgraph._model.facility import Facility
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.source import Source
from hazgraph._model.version import FORMAT
from hazgraph._reading.assemble import assemble
from hazgraph._reading.documents import parse_file, plain
from hazgraph._reading.tables import CSV_ENDINGS, WORKBOOK_ENDINGS
from hazgraph._reading.text import file_error, read_text

if TYPE_CHECKING:
    import networkx as nx

    from hazgraph._reading.tables.merging import Tables

FacilityLike = Facility | str | PathLike[str]


def load(path: str | PathLike[str], *, plugins: Plugins | None = None, encoding: str | None = None) -> Facility:
    """Read a facility from TOML, JSON, a workbook, a folder of CSV files, or a format that a plugin imports."""
    warnings: list[str] = []
    try:
        return _load(Path(path), registry_of(plugins), encoding, warnings)
    except InputError as error:  # a wrong guess of the code page may be the cause
        raise InputError(*error.problems, *(Problem((), each) for each in warnings if "--encoding" in each)) from None


def _load(file: Path, registry: Registry, encoding: str | None, warnings: list[str]) -> Facility:
    if file.suffix.lower() in CSV_ENDINGS[:2]:
        raise file_error(file, "one CSV file is only a part of a facility: give its folder, or name it under `tables`")
    if file.suffix.lower() in (".xls", ".ods", ".xlsb"):
        raise file_error(
            file, "this kind of workbook is not read, since its errors and styles would be lost: save it as .xlsx"
        )
    all_tables = file.is_dir() or file.suffix.lower() in WORKBOOK_ENDINGS
    document = {} if all_tables else _document(file, registry, encoding, warnings)
    source = Source(document=document, roster=roster_of(registry), file=str(file), warnings=tuple(warnings))
    if not all_tables and "tables" not in document:
        return assemble(source)

    from hazgraph._reading.tables.merging import Tables

    tables = Tables(document, registry, encoding, warnings)
    with source.locating():
        if all_tables:
            tables.add(file)
        else:
            tables.add_named(document.pop("tables"), file.parent)
        tables.merge()
    if all_tables:
        document.setdefault("format", 1)
    return _with_tables(source, tables, warnings)


def _with_tables(source: Source, tables: Tables, warnings: list[str]) -> Facility:
    source = evolve(source, tables=tuple(tables.files), places=tables.places, warnings=tuple(warnings))
    try:
        facility = assemble(source)
    except InputError as error:
        # A cell that could not be read is reported once, not again as a missing key.
        spoilt = {problem.path for problem in tables.problems}
        further = [each for each in error.problems if not any(each.path == path[: len(each.path)] for path in spoilt)]
        raise InputError(*tables.problems, *further) from None
    if tables.problems:
        raise InputError(*tables.problems)
    return facility


def _document(file: Path, plugins: Registry, encoding: str | None, warnings: list[str]) -> dict[str, Any]:
    offered = () if file.suffix.lower() in (".toml", ".json") else plugins.call("importers", Importer, lambda _: {})
    for plugin, importers in offered:
        for importer in (each for each in importers if file.suffix.lower() in each.endings):
            text = read_text(file, encoding, warnings)
            try:
                with blamed_on(plugin.name, f"reading {file.name}"):
                    return {
                        "format": FORMAT,
                        **plain(importer.read(text, lambda each: warnings.append(f"{file}: {each}"))),
                    }
            except InputError as error:
                raise InputError(*(evolve(each, file=str(file)) for each in error.problems)) from None
    return parse_file(file, encoding, warnings)


def as_facility(facility: FacilityLike) -> Facility:
    return facility if isinstance(facility, Facility) else load(facility)


def build(document: Mapping[str, Any] = FrozenDict(), *, plugins: Plugins | None = None, **tables: Any) -> Facility:
    """Make a facility from a mapping with the shape of a file. `format` may be left out.

    `nodes`, `links`, `leaks` and any other sheet of a workbook can be a pandas table or a list of records, in the
    mapping or by keyword.

    >>> build({"nodes": {"lab": {"kind": "room", "volume": "2000 L"}}}).nodes["lab"].kind
    'room'
    >>> build(nodes=[{"id": "lab", "kind": "room", "volume [L]": 2000}]).nodes["lab"].volume  # doctest: +NUMBER
    2.0
    """
    from hazgraph._reading.tables.frames import as_sheet, is_table

    if not isinstance(document, Mapping):
        raise InputError(
            f"expected a mapping, found a {type(document).__name__}: give a table as nodes=... or links=..."
        )
    if "tables" in document:
        raise InputError(Problem(("tables",), "only a file can name tables, since their paths start from it"))
    given, registry = [*document.items(), *tables.items()], registry_of(plugins)
    sheets = [as_sheet(name, each) for name, each in given if is_table(each)]
    rest = [(name, each) for name, each in given if not is_table(each)]
    if len(dict(rest)) < len(rest):
        raise InputError("a key is given twice: in the mapping, and as a keyword")
    typed = {"format": FORMAT, **plain(dict(rest))}
    source = Source(document=typed, roster=roster_of(registry))
    if not sheets:
        return assemble(source)

    from hazgraph._reading.tables.merging import Tables

    merged = Tables(typed, registry, None, warnings := list[str]())
    merged.add_sheets(sheets)
    merged.merge()
    return _with_tables(source, merged, warnings)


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
