"""Sheets into a document, with the place of every value kept for messages."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, get_args

from hazgraph._hooks.registry import Registry
from hazgraph._model.elements import LinkKind, NodeKind
from hazgraph._model.errors import InputError, Problem, unknown
from hazgraph._model.paths import KeyPath, value_at
from hazgraph._reading.limits import DEEPEST_NESTING
from hazgraph._reading.lookup import SECTIONS, entry_keys, keys_of, top_level, variety_key
from hazgraph._reading.shapes import Choice, Shape, Text
from hazgraph._reading.tables import CSV_ENDINGS, WORKBOOK_ENDINGS
from hazgraph._reading.tables.cells import cell_value
from hazgraph._reading.tables.layout import (
    OWNER,
    SETTINGS,
    Header,
    folded,
    is_for_people,
    locate,
    node_lists,
    parse_header,
    sheet_kind,
)
from hazgraph._reading.tables.rows import Row, data_rows, header_row
from hazgraph._reading.tables.sheets import Cell, Sheet, decimal_marks, read_csv
from hazgraph._reading.tables.workbooks import read_workbook
from hazgraph._reading.text import file_error

_MOST_PROBLEMS, _MOST_WARNINGS = 200, 30
_OF_THE_SYSTEM = re.compile(r"\.|~\$|thumbs\.db|desktop\.ini", re.IGNORECASE)


class _Items(dict[int, Any]):
    """A list while its columns are gathered, in any order."""


def _is_of_units(sheet: Sheet) -> bool:
    """Whether a sheet of leaks is that of units: the leaks of a room name their gas."""
    return header_row(sheet, ["id", OWNER, "gas"]) is None


class Tables:
    """Gathers sheets into `document`."""

    def __init__(self, document: dict[str, Any], plugins: Registry, encoding: str | None, warnings: list[str]) -> None:
        self.document = document
        self.places: dict[KeyPath, str] = {}
        self.files: dict[Path, list[Sheet]] = {}
        self.problems: list[Problem] = []
        self._plugins = plugins
        self._encoding = encoding
        self._warnings = warnings
        self._sheets: list[tuple[str, Sheet]] = []
        self._lists: list[tuple[dict[Any, Any], KeyPath]] = []

    def add(self, path: Path, kind: str | None = None, title: str = "") -> None:
        """Add a file or a folder. Its sheets are known by their names, unless `kind` says what it holds."""
        if path.is_dir() and kind is None:
            self._add_folder(path)
            return
        if path not in self.files:
            self.files[path] = self._read(path)
        sheets = [each for each in self.files[path] if any(cell is not None for row in each.rows for cell in row)]
        if not sheets:
            raise file_error(path, "is empty")
        if kind is None:
            sheets = [each for each in sheets if not is_for_people(each.name)]
        elif title or len(sheets) != 1:
            names = {title.lower()} if title else {kind.lower(), kind.lower().rpartition(".")[2]}
            if not (chosen := [each for each in sheets if each.name.strip().lower() in names]):
                raise file_error(path, unknown("sheet", title or kind, (each.name for each in sheets)))
            sheets = chosen
        self.add_sheets(sheets, kind)

    def add_sheets(self, sheets: Iterable[Sheet], kind: str | None = None) -> None:
        for sheet in sheets:
            try:
                self._sheets.append((sheet_kind(kind or sheet.name, self._plugins, _is_of_units(sheet)), sheet))
            except ValueError as error:
                has_header = any(header_row(sheet, [column]) is not None for column in ("id", "key"))
                if kind or has_header:
                    self._complain(sheet.where, str(error))
                else:
                    self._warnings.append(f"{sheet.where} is not a table of inputs, and was not read.")

    def _add_folder(self, path: Path) -> None:
        entries = [each for each in sorted(path.iterdir()) if not _OF_THE_SYSTEM.match(each.name)]
        if not (files := [each for each in entries if each.suffix.lower() in CSV_ENDINGS[:2]]):
            raise file_error(path, "is a folder with no CSV files")
        for entry in (each for each in entries if not is_for_people(each.stem)):
            if entry in files:
                self.add(entry)
            else:
                self._warnings.append(
                    f"{entry} is no .csv file, and was not read. If that is meant, start its name with _."
                )

    def _read(self, path: Path) -> list[Sheet]:
        if path.suffix.lower() in WORKBOOK_ENDINGS:
            return read_workbook(path)
        if path.suffix.lower() in CSV_ENDINGS:
            return [read_csv(path, self._encoding, self._warnings)]
        raise file_error(path, "a table must be a .csv or .xlsx file")

    def add_named(self, entry: Any, folder: Path, kind: str | None = None) -> None:
        """Add what the `tables` key of a facility file names."""
        if isinstance(entry, str):
            file, _, title = entry.replace("\\", "/").partition(".xlsx#")
            self.add(folder / (f"{file}.xlsx" if title else file), kind or title or None, title)
        elif isinstance(entry, list):
            for each in entry:
                self.add_named(each, folder, kind)
        elif isinstance(entry, dict):
            for key, each in entry.items():
                self.add_named(each, folder, f"{kind}.{key}" if kind else key)
        else:
            raise InputError(Problem(("tables", *([kind] if kind else [])), "expected the name of a file"))

    def merge(self) -> None:
        commas, points = decimal_marks(row for _, sheet in self._sheets for row in sheet.rows)
        # Lists come last, since their rows name nodes.
        for kind, sheet in sorted(self._sheets, key=lambda each: "." in each[0]):
            self._warnings += sheet.remarks
            if commas and sheet.decimal == ".":
                sheet = sheet._replace(decimal="?." if points else "?,")
            required = ("key", "value") if kind == SETTINGS else ("id",) if kind in SECTIONS else ("id", OWNER)
            columns: dict[tuple[str, Header], tuple[KeyPath, Shape] | None] = {}
            rows = list(data_rows(sheet, required, self._is_data, self._complain))
            if not rows and sheet.delimiter:
                self._warnings.append(f"{sheet.where} has no rows.")
            for place, named, row in rows:
                if kind == SETTINGS:
                    self._setting(sheet, place, named, row)
                else:
                    self._entry(kind, sheet, place, named, row, columns)
        for holder, path in reversed(self._lists):
            items = holder[path[-1]]
            if sorted(items) != list(range(len(items))):
                self._complain(self.places[(*path, max(items))], "an earlier item of this list is empty", path)
            holder[path[-1]] = [items[index] for index in sorted(items)]

    def _complain(self, place: str, cause: str, path: KeyPath = ()) -> None:
        self.problems.append(Problem(path, cause, place))
        if len(self.problems) >= _MOST_PROBLEMS:
            raise InputError(*self.problems, Problem((), "there may be more problems after these", place))

    def _warn(self, place: str, cause: str) -> None:
        if len(self._warnings) < _MOST_WARNINGS:
            self._warnings.append(f"{place}: {cause}")
        elif (last := "There are more such warnings.") not in self._warnings[_MOST_WARNINGS:]:
            self._warnings.append(last)

    def _is_data(self, column: str, cell: Cell) -> bool:
        """Whether a cell above the header is no title. Sorting a sheet with its header puts rows there."""
        text = str(cell)
        if column in ("kind", "type"):
            return text.lower() in (*get_args(NodeKind), *get_args(LinkKind), *self._plugins.measures)
        if column == "key":
            return "." in text and text.partition(".")[0] in top_level(self._plugins)
        return column == OWNER and value_at(self.document, ("nodes", text)) is not None

    def _text(self, place: str, named: Mapping[str, Cell], column: str) -> str | None:
        try:
            if column not in named:
                raise ValueError("missing")
            return str(cell_value(named[column], Text(), warn=partial(self._warn, f"{place}, column {column!r}")))
        except ValueError as error:
            self._complain(f"{place}, column {column!r}", str(error))
            return None

    def _setting(self, sheet: Sheet, place: str, named: Mapping[str, Cell], row: Row) -> None:
        units = [str(cell) for header, cell in row.items() if folded(header.text) == "unit"]
        if len(units) < len(row):
            self._complain(place, "the columns of settings are key, value, unit and notes")
        if "value" in named and (key := self._text(place, named, "key")):
            try:
                header = parse_header(key)
                path, shape = locate(top_level(self._plugins), header.path)
            except (ValueError, InputError) as error:
                self._complain(f"{place}, column 'key'", str(error))
            else:
                self._put(
                    path, named["value"], shape, next(iter(units), header.unit), sheet, f"{place}, column 'value'"
                )

    def _entry(
        self,
        kind: str,
        sheet: Sheet,
        place: str,
        named: Mapping[str, Cell],
        row: Row,
        columns: dict[tuple[str, Header], tuple[KeyPath, Shape] | None],
    ) -> None:
        if (home := self._home(kind, place, named)) is None or not self._store(home, {}, place):
            return
        names = ((cell, (header.text, ".".join(header.other_path))) for header, cell in row.items())
        stated = next((cell for cell, some in names if variety_key(kind) in map(folded, some)), None)
        variety = str(stated).lower() if kind in ("nodes", "links", "measures") else ""
        for header, cell in row.items():
            cell_place = f"{place}, column {header.text!r}"
            if (variety, header) not in columns:
                columns[variety, header] = self._column(kind, variety, header, cell_place)
            if column := columns[variety, header]:
                self._put((*home, *column[0]), cell, column[1], header.unit, sheet, cell_place)

    def _home(self, kind: str, place: str, named: Mapping[str, Cell]) -> KeyPath | None:
        key = self._text(place, named, "id")
        if kind in SECTIONS:
            return (kind, key) if key else None
        owner = self._text(place, named, OWNER)
        nodes = self.document.get("nodes", {})
        if owner and isinstance(nodes, dict) and owner not in nodes:
            self._complain(f"{place}, column {OWNER!r}", unknown("node", owner, nodes))
            return None
        return ("nodes", owner, *node_lists(self._plugins)[kind].path, key) if key and owner else None

    def _column(self, kind: str, variety: str, header: Header, place: str) -> tuple[KeyPath, Shape] | None:
        keys = (
            entry_keys(self._plugins, kind, variety)
            if kind in SECTIONS
            else keys_of(node_lists(self._plugins)[kind].cls)
        )
        if kind == "measures":
            keys["type"] = Choice(tuple(self._plugins.measures))
        first = folded(header.path[0])
        if first in self._plugins.broken:
            raise self._plugins.broken[first]
        try:
            return locate(keys, header.path[:DEEPEST_NESTING])
        except InputError as error:
            with suppress(InputError):
                return locate(keys, header.other_path[:DEEPEST_NESTING])
            if first in self._plugins.names and first not in keys:
                self._complain(place, f"a row of kind {variety!r} cannot have a table for {first!r}")
            else:
                self._complain(place, error.problems[0].cause)
            return None

    def _put(self, path: KeyPath, cell: Cell, shape: Shape, unit: str, sheet: Sheet, place: str) -> None:
        try:
            value = cell_value(cell, shape, unit, sheet.decimal, partial(self._warn, place))
            self._store(path, int(value) if path == ("format",) and value == 1 else value, place)
        except ValueError as error:
            self._complain(place, str(error), path)

    def _store(self, path: KeyPath, value: Any, place: str) -> bool:
        table: Any = self.document
        for depth, key in enumerate(path[:-1], 1):
            is_list = isinstance(path[depth], int)
            if key not in table:
                table[key] = _Items() if is_list else {}
                if is_list:
                    self._lists.append((table, path[:depth]))
            table = table[key]
            if not isinstance(table, dict) or isinstance(table, _Items) != is_list:
                return self._given_twice(path[:depth], place)
        if path[-1] in table:
            return self._given_twice(path, place)
        table[path[-1]] = value
        self.places[path] = place
        for depth in range(3, len(path)):
            self.places.setdefault(path[:depth], place.rpartition(", column")[0] or place)
        return True

    def _given_twice(self, path: KeyPath, place: str) -> bool:
        self._complain(
            place, f"is given twice: also in {self.places.get(path, 'the facility file or another column')}", path
        )
        return False
