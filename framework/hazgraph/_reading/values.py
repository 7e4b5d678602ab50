"""Single values: numbers, text and choices. Each reader is a cattrs hook once it is given its shape."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, time
from typing import Any, NamedTuple, TypeVar

from hazgraph._model.elements import Site
from hazgraph._model.errors import unknown
from hazgraph._model.fields import Amount
from hazgraph._model.paths import leaves, value_at
from hazgraph._reading.distributions import read_distribution
from hazgraph._reading.quantities import caveat, describe, read_quantity
from hazgraph._reading.shapes import Choice, Number, Text

T = TypeVar("T")


class Context(NamedTuple):
    """What a value needs beyond itself: the site for gauge pressures, and the document for references."""

    document: Mapping[str, Any]
    site: Site | None
    suggestions: list[int]  # one counter: a search for the nearest id is slow, so only the first few get one
    two_faced: set[str]  # the quantities whose units have two readings


_context: ContextVar[Context] = ContextVar("hazgraph reading")
_MOST_SUGGESTIONS = 30
_MONEY = re.compile(r"[$€£¥₽]|\b(USD|EUR|GBP)\b")


@contextmanager
def reading(document: Mapping[str, Any], site: Site | None, two_faced: set[str]) -> Iterator[None]:
    token = _context.set(Context(document, site, [0], two_faced))
    try:
        yield
    finally:
        _context.reset(token)


def expect(cls: type[T], words: str, raw: Any) -> T:
    if not isinstance(raw, cls):
        raise ValueError(f"expected {words}, found {describe(raw)}")
    return raw


def read_choice(shape: Choice, raw: Any, _: Any) -> Any:
    for value in shape.values:
        if str(raw).removesuffix(".0") == str(value) or str(raw) == str(value):
            return value
    raise ValueError(unknown("value", raw, shape.values))


def read_number(shape: Number, raw: Any, _: Any) -> float | Amount:
    _, site, _, two_faced = _context.get()
    for each in raw.values() if isinstance(raw, dict) else (raw,):
        if isinstance(each, str) and caveat(each):
            two_faced.add(each)
    if isinstance(raw, dict):
        amount = read_distribution(raw, shape.unit, site).nominal
    elif isinstance(raw, str) and _MONEY.search(raw):
        raise ValueError(f"cannot read {raw!r}: write money as a bare number, with no currency and no commas")
    else:
        amount = read_quantity(raw, shape.unit, site)
    if shape.cls is int:
        if not amount.value.is_integer():
            raise ValueError(f"must be a whole number, not {raw!r}")
        return int(amount.value)
    return amount if shape.cls is Amount else amount.value


def read_text(shape: Text, raw: Any, _: Any) -> str:
    text, ref = expect(str, "text", raw), shape.ref
    if ref is None or text in ref.also:
        return text
    context = _context.get()
    table = value_at(context.document, tuple(ref.table.split(".")))
    table = table if isinstance(table, Mapping) else {}
    if text not in table:
        what = {"nodes": "node", "links": "link", "measures": "measure"}.get(ref.table, f"{ref.table} entry")
        context.suggestions[0] += 1
        if context.suggestions[0] > _MOST_SUGGESTIONS:
            raise ValueError(f"unknown {what} {text!r}")
        raise ValueError(unknown(what, text, (*table, *ref.also)))
    if ref.kinds and (kind := value_at(table, (text, "kind"))) not in (*ref.kinds, None):
        raise ValueError(f"{text!r} is of kind {kind!r}, but this needs kind {' or '.join(ref.kinds)}")
    return text


def read_anything(raw: Any, _: Any) -> Any:
    """What is read later, by the shape of the input that it is for."""
    for _, each in leaves({"": raw}):
        if isinstance(each, date | time):
            raise ValueError(f"{each} is a date or a time of day, which no input takes: write text in quotes")
    return raw
