"""A pandas table, or a list of records, as a sheet."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from hazgraph._reading.documents import plain
from hazgraph._reading.tables.sheets import Cell, Sheet, tidy


def is_table(value: Any) -> bool:
    is_records = isinstance(value, list) and value and all(isinstance(each, Mapping) for each in value)
    return bool(is_records) or (hasattr(value, "columns") and hasattr(value, "itertuples"))


def as_sheet(name: str, table: Any) -> Sheet:
    """A table with no column `id` has its ids in its index."""
    if isinstance(table, list):
        headings = list(dict.fromkeys(key for record in table for key in record))
        rows = [[record.get(key) for key in headings] for record in table]
    else:
        if {"id", "node"} & {str(each).lower() for each in table.index.names}:
            table = table.reset_index()
        if "id" not in (str(each).strip().lower() for each in table.columns):
            table = table.rename_axis("id").reset_index()
        headings, rows = list(table.columns), table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return Sheet(name, f"the table of {name}", [list(map(_cell, row)) for row in (headings, *rows)])


def _cell(value: Any) -> Cell:
    value = plain(value.tolist() if isinstance(value, np.generic | np.ndarray) else value)
    if isinstance(value, dict | list):
        return json.dumps(value, default=str)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)  # a column of whole numbers with a gap holds floats
    return value if isinstance(value, int | float | None) else tidy(str(value))
