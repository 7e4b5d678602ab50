"""Key paths such as `nodes.lab.volume`, and the nested documents that they point into."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

KeyPath = tuple[str | int, ...]

_BARE = r"""[^\s."'\[\]=]+"""
_PART = re.compile(
    rf"""\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|\[(\d+)\]|({_BARE}(?: +{_BARE})*))\s*(?:\.(?=.)|(?=\[)|$)"""
)


def parse_path(text: str) -> tuple[str, ...]:
    """Split a dotted path. A key that holds a dot is quoted, as in TOML.

    >>> parse_path('nodes."room 1.2".position[0]')
    ('nodes', 'room 1.2', 'position', '0')
    """
    parts: list[str] = []
    at = 0
    while at < len(text) or not parts:
        match = _PART.match(text, at)
        if not match:
            raise ValueError(f"{text!r} is not a key path such as nodes.lab.volume")
        quoted = match[1]
        parts.append(json.loads(f'"{quoted}"') if quoted is not None else match[2] or match[3] or match[4] or "")
        at = match.end()
    return tuple(parts)


def format_path(path: KeyPath) -> str:
    keys = map(str, path)
    return ".".join(key if re.fullmatch(_BARE, key) else json.dumps(key, ensure_ascii=False) for key in keys)


def value_at(document: Any, path: KeyPath) -> Any:
    """The value at a path, or None where there is none."""
    for key in path:
        if isinstance(document, Mapping):
            document = document.get(key)
        elif isinstance(document, list | tuple) and str(key).isdecimal() and int(key) < len(document):
            document = document[int(key)]
        else:
            return None
    return document


def with_value(document: Any, path: KeyPath, value: Any) -> Any:
    """A copy with one value set. All that is off the path is shared with the original."""
    if not path:
        return value
    key, rest = path[0], path[1:]
    if isinstance(key, int):
        items = list(document) if isinstance(document, list | tuple) else []
        if key > len(items):
            raise ValueError(f"item {key} is beyond the end of a list of {len(items)}")
        return [*items[:key], with_value(value_at(items, (key,)), rest, value), *items[key + 1 :]]
    table = document if isinstance(document, dict | Mapping) else {}
    return {**table, key: with_value(table.get(key), rest, value)}


def leaves(document: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Every value with its path. An empty table or list counts as a value."""
    if isinstance(document, Mapping) and document:
        for key, value in document.items():
            yield from leaves(value, (*path, key))
    elif isinstance(document, list | tuple) and document:
        for index, value in enumerate(document):
            yield from leaves(value, (*path, index))
    else:
        yield path, document
