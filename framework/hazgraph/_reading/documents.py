"""TOML, JSON and Python values to a plain nested document."""

import json
import numbers
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli  # the source of tomllib, compiled: a large site is read in a third of the time

from hazgraph._model.errors import InputError, Problem
from hazgraph._model.paths import KeyPath
from hazgraph._reading.limits import DEEPEST_NESTING
from hazgraph._reading.text import file_error, read_text

_TOO_DEEP = f"is nested deeper than the limit of {DEEPEST_NESTING}"
# The parser takes quadratic time over the parts of one dotted key.
_ENDLESS_KEY = re.compile(rf"""^[ \t\[]*+(?:[\w"' -]++\.){{{4 * DEEPEST_NESTING}}}""", re.MULTILINE)


def parse_file(path: Path, encoding: str | None, warnings: list[str]) -> dict[str, Any]:
    text = unicodedata.normalize("NFC", read_text(path, encoding, warnings))
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        if is_json:
            document = json.loads(text, object_pairs_hook=_without_repeats)
        elif _ENDLESS_KEY.search(text):
            raise RecursionError
        else:
            document = tomli.loads(text)
    except RecursionError:
        raise file_error(path, _TOO_DEEP) from None
    except ValueError as error:
        raise file_error(path, f"is not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    if not isinstance(document, dict):
        raise file_error(path, "must hold one table, with `format` as its first key")
    level: list[Any] = [document]
    for _ in range(DEEPEST_NESTING):
        children = (child for each in level for child in (each.values() if isinstance(each, dict) else each))
        level = [child for child in children if isinstance(child, dict | list)]
    if level:
        raise file_error(path, _TOO_DEEP)
    document.pop("$schema", None)  # for editors only
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {key!r} appears twice in one object")
    return table


def plain(value: Any, path: KeyPath = ()) -> Any:
    """A private copy of values given in Python, in the form that a file would have. None means "not stated"."""
    if len(path) > DEEPEST_NESTING:
        raise InputError(Problem(path[:3], _TOO_DEEP))
    if isinstance(value, str | bool):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item, (*path, str(key))) for key, item in value.items() if item is not None}
    if hasattr(value, "magnitude") and hasattr(value, "units"):  # a pint quantity, of any registry
        return f"{value.magnitude} {value.units:C}"
    if hasattr(value, "value") and hasattr(value, "unit"):  # one of ours, as a study returns it
        return f"{value.value} {value.unit}" if value.unit else value.value
    if isinstance(value, list | tuple):
        return [plain(item, (*path, index)) for index, item in enumerate(value)]
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return value
