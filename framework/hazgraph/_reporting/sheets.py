"""A facility as sheets that read back to the very same document, and the blank sheets of a template."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from attrs import NOTHING

from hazgraph._hooks.registry import Plugins
from hazgraph._model.elements import Site
from hazgraph._model.paths import KeyPath, format_path, leaves, value_at, with_value
from hazgraph._model.version import FORMAT
from hazgraph._reading.lookup import SECTIONS, descend, entry_keys, keys_of, top_level, variety_key
from hazgraph._reading.quantities import split_quantity
from hazgraph._reading.schema import field_docs
from hazgraph._reading.shapes import Choice, Flag, Keyed, Listed, Number, Record, Shape, Text, fields_of, options_of
from hazgraph._reading.tables.cells import cell_value
from hazgraph._reading.tables.layout import OWNER, SETTINGS, node_lists
from hazgraph._reading.tables.sheets import tidy
from hazgraph._reporting.grids import Grid
from hazgraph._reporting.results import with_unit
from hazgraph._reporting.workbooks import UNWRITABLE

_LONGEST_TITLE = 31  # Excel's limit
Row = dict[str, tuple[Any, Shape]]


def facility_sheets(document: Mapping[str, Any], plugins: Plugins) -> dict[str, Grid]:
    settings = _row({key: value for key, value in document.items() if key not in SECTIONS}, top_level(plugins))
    sheets = {SETTINGS: Grid(["key", "value"], [[key, _cell(*each)] for key, each in settings.items()])}
    nodes = dict(document.get("nodes", {}))
    lists = {}
    for title, (plugin, key, cls) in node_lists(plugins).items():
        rows = []
        for name, node in nodes.items():
            if (items := value_at(node, (plugin, key))) and len(title) <= _LONGEST_TITLE:
                rows += [
                    {OWNER: (name, Text()), "id": (item, Text()), **_row(items[item], keys_of(cls))} for item in items
                ]
                rest = {other: value for other, value in node[plugin].items() if other != key}
                nodes[name] = (
                    with_value(node, (plugin,), rest) if rest else {each: node[each] for each in node if each != plugin}
                )
        if rows:
            lists[title] = _grid(rows)
    for section in SECTIONS:
        entries = nodes if section == "nodes" else document.get(section, {})
        varieties = {name: entry.get(variety_key(section)) for name, entry in entries.items()}
        keys = {variety: entry_keys(plugins, section, variety) for variety in set(varieties.values())}
        if entries:
            sheets[section] = _grid(
                [{"id": (name, Text()), **_row(entries[name], keys[varieties[name]])} for name in entries]
            )
    return sheets | lists


def _row(table: Mapping[str, Any], keys: Mapping[str, Shape]) -> Row:
    row: Row = {}
    for path, value in leaves(table) if table else ():
        for size in range(1, len(path) + 1):
            shape = descend(keys[str(path[0])], path[:1], path[1:size])[1]
            whole = value_at(table, path[:size])
            # A list of names reads best in one cell, and a list that has no shape can only go there.
            in_one_cell = isinstance(whole, list) and not any(
                isinstance(option, Listed) and not isinstance(option.items[0], Text) for option in options_of(shape)
            )
            if in_one_cell or size == len(path):
                row[_heading(path[:size])] = (whole if in_one_cell else value, shape)
                break
    return row


def _heading(path: KeyPath) -> str:
    if path[:-1] == ("position",) and isinstance(path[-1], int):
        path = (*path[:-1], "xyz"[path[-1]])
    # Brackets would be taken for a unit, so a key that holds one is quoted.
    return ".".join(json.dumps(key, ensure_ascii=False) if "(" in str(key) else format_path((key,)) for key in path)


def _grid(rows: Sequence[Row]) -> Grid:
    names = list(dict.fromkeys(name for row in rows for name in row))
    firsts = list(dict.fromkeys(name.partition(".")[0] for name in names))
    headings, columns = [], []
    for name in sorted(names, key=lambda name: firsts.index(name.partition(".")[0])):
        cells = [row.get(name) for row in rows]
        unit = _common_unit([cell for cell in cells if cell])
        headings.append(with_unit(name, unit))
        columns.append([cell and (_bare(cell[0]) if unit else _cell(*cell)) for cell in cells])
    return Grid(headings, list(zip(*columns, strict=True)))


def _bare(quantity: str) -> float:
    number = split_quantity(quantity)[0]
    return int(number) if number.is_integer() else number


def _common_unit(cells: Sequence[tuple[Any, Shape]]) -> str:
    """The unit that can move to the header, leaving plain numbers that a spreadsheet can calculate with."""
    try:
        unit = split_quantity(cells[0][0])[1]
        return unit if unit and all(_reads_back(_bare(value), shape, value, unit) for value, shape in cells) else ""
    except ValueError:
        return ""


def _cell(value: Any, shape: Shape) -> Any:
    joined = ", ".join(map(str, value)) if isinstance(value, list) else value
    for cell in (joined, repr(value)) if isinstance(value, float) else (joined,):
        if _reads_back(cell, shape, value):
            return cell
    return json.dumps(value)


def _reads_back(cell: Any, shape: Shape, value: Any, unit: str = "") -> bool:
    if isinstance(cell, dict) or (isinstance(cell, str) and (tidy(cell) != cell or UNWRITABLE.search(cell))):
        return False
    if isinstance(cell, float) and (cell.is_integer() or float(f"{cell:.15g}") != cell):
        return False  # a workbook keeps 15 figures, and does not tell 1.0 from 1
    try:
        # A CSV file gives the cell back as text, and its other cells may leave the decimal mark in doubt.
        forms = (cell, str(cell).lower() if isinstance(cell, bool) else str(cell))
        return all(repr(cell_value(form, shape, unit)) == repr(value) for form in forms)
    except ValueError:
        return False


def template_sheets(plugins: Plugins, names: Iterable[str]) -> tuple[dict[str, Grid], dict[tuple[str, str], list[str]]]:
    """The sheets, with a column for each input of the plugins named, and the drop-down lists."""
    declared = [plugins._loaded[name].declared for name in names]
    tables: dict[str, list[tuple[KeyPath, type]]] = {
        SETTINGS: [
            (("site",), Site),
            *(((each.name,), each.settings) for each in declared if each.settings),
        ]
    }
    for section, cls in SECTIONS.items():
        tables[section] = [((), cls)]
        if section in ("nodes", "links"):
            tables[section] += [((each.name,), table) for each in declared for table in getattr(each, section).values()]
    offered = {kind: cls for kind, cls in plugins._measures.items() if kind.partition(".")[0] in (*names, kind)}
    tables["measures"] += [((), cls) for cls in offered.values()]
    lists = {title: each for title, each in node_lists(plugins).items() if each.plugin in names}
    tables |= {title: [((), each.cls)] for title, each in lists.items()}
    sheets, choices, notes = {}, {("measures", "type"): list(offered)}, []
    for title, classes in tables.items():
        columns: dict[str, tuple[Shape, str]] = {}
        for prefix, cls in classes:
            for name, shape, doc in _columns(cls, prefix):
                if not any(name.startswith(f"{each}.") for each in lists):
                    columns.setdefault(name, (shape, doc))
        notes += [[title, name, _holds(shape), doc] for name, (shape, doc) in columns.items()]
        plain = [name for name in columns if "NAME" not in name.split(".")]
        if title == SETTINGS:
            sheets[title] = Grid(
                ["key", "value"], [["format", FORMAT], ["name", None], *([name, None] for name in plain)]
            )
        else:
            sheets[title] = Grid([*([OWNER] if title in lists else []), "id", *plain], [])
        choices |= {
            (title, name): list(map(str, shape.values))
            for name, (shape, _) in columns.items()
            if isinstance(shape, Choice)
        }
    intro = [
        ["all", "id", "text", "Fill in a row for each item. Leave empty, or delete, the columns that you do not need."],
        [
            "all",
            "",
            "",
            "Put the unit in the cell (26 ft) or after the heading (length [ft]). NAME is a name that you choose.",
        ],
    ]
    return {"help": Grid(["sheet", "column", "holds", "meaning"], intro + notes), **sheets}, choices


def _columns(cls: type, prefix: KeyPath) -> Iterator[tuple[str, Shape, str]]:
    docs = field_docs(cls)
    for key, field in sorted(fields_of(cls).items(), key=lambda each: each[1].default is not NOTHING):  # required first
        yield from _columns_of(field.shape, (*prefix, key), docs.get(field.name, ""))


def _columns_of(shape: Shape, path: KeyPath, doc: str) -> Iterator[tuple[str, Shape, str]]:
    first = options_of(shape)[0]
    if isinstance(first, Record):
        yield from _columns(first.cls, path)
    elif isinstance(first, Keyed):
        yield from _columns_of(first.item, (*path, "NAME"), doc)
    elif isinstance(first, Listed) and (first.fixed or isinstance(first.items[0], Record)):
        for index, item in enumerate(first.items):
            yield from _columns_of(item, (*path, index), doc)
    else:
        yield _heading(path), shape, doc


def _holds(shape: Shape) -> str:
    if isinstance(shape, Number):
        return " or ".join(f"a quantity like 1 {unit}" if unit else "a number" for unit in shape.unit.units)
    if isinstance(shape, Choice):
        return ", ".join(map(str, shape.values))
    if isinstance(shape, Listed):
        return f"a list with commas: {_holds(shape.items[0])}"
    if len(options_of(shape)) > 1:
        return _holds(options_of(shape)[0])
    return "true or false" if isinstance(shape, Flag) else "text"
