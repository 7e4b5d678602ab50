"""A facility as sheets that read back to the very same document."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from hazgraph._hooks.registry import Registry
from hazgraph._model.paths import KeyPath, format_path, leaves, value_at
from hazgraph._reading.lookup import SECTIONS, descend, entry_keys, keys_of, top_level, variety_key
from hazgraph._reading.quantities import split_quantity
from hazgraph._reading.shapes import Listed, Shape, Text, options_of
from hazgraph._reading.tables.cells import as_text, cell_value
from hazgraph._reading.tables.layout import OWNER, SETTINGS, node_lists
from hazgraph._reading.tables.sheets import tidy
from hazgraph._reporting.blocks import Grid
from hazgraph._reporting.results import with_unit
from hazgraph._reporting.workbooks import UNWRITABLE

_LONGEST_TITLE = 31  # Excel's limit
Row = dict[str, tuple[Any, Shape]]


def facility_sheets(document: Mapping[str, Any], plugins: Registry) -> dict[str, Grid]:
    settings = _row({key: value for key, value in document.items() if key not in SECTIONS}, top_level(plugins))
    sheets = {SETTINGS: Grid(["key", "value"], [[key, _cell(*each)] for key, each in settings.items()])}
    nodes = dict(document.get("nodes", {}))
    lists = {}
    for title, (path, cls) in node_lists(plugins).items():
        rows = []
        for name, node in nodes.items():
            if (items := value_at(node, path)) and len(title) <= _LONGEST_TITLE:
                rows += [
                    {OWNER: (name, Text()), "id": (item, Text()), **_row(items[item], keys_of(cls))} for item in items
                ]
                nodes[name] = _without(node, path)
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


def _without(table: Mapping[str, Any], path: tuple[str, ...]) -> dict[str, Any]:
    """The table less one key, and less any table that this leaves empty."""
    rest = _without(table[path[0]], path[1:]) if path[1:] else {}
    return {key: rest if key == path[0] else value for key, value in table.items() if key != path[0] or rest}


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
                row[column_name(path[:size])] = (whole if in_one_cell else value, shape)
                break
    return row


def column_name(path: KeyPath) -> str:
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
        return all(repr(cell_value(form, shape, unit)) == repr(value) for form in (cell, as_text(cell)))
    except ValueError:
        return False
