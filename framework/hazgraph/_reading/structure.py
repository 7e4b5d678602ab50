"""Raw values to input classes, with every problem collected and given its key path."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

import attrs
import cattrs
from cattrs.gen import make_dict_structure_fn, override

from hazgraph._model.elements import Site
from hazgraph._model.errors import InputError, Problem, unknown
from hazgraph._model.fields import Amount, Ref
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import value_at
from hazgraph._reading.distributions import is_distribution, read_distribution
from hazgraph._reading.quantities import describe, read_quantity
from hazgraph._reading.shapes import Choice, Either, Flag, Keyed, Listed, Number, Record, Shape, Text, fields_of

T = TypeVar("T")


class Context(NamedTuple):
    """What a value needs beyond itself: the site for gauge pressures, and the document for references."""

    document: Mapping[str, Any]
    site: Site | None
    suggestions: list[int]  # one counter: a search for the nearest id is slow, so only the first few get one


_context: ContextVar[Context] = ContextVar("hazgraph reading")
_MOST_SUGGESTIONS = 30


@contextmanager
def reading(document: Mapping[str, Any], site: Site | None) -> Iterator[None]:
    token = _context.set(Context(document, site, [0]))
    try:
        yield
    finally:
        _context.reset(token)


def problems_of(error: Exception, *prefix: str | int) -> list[Problem]:
    if isinstance(error, InputError):
        return [Problem((*prefix, *problem.path), problem.cause) for problem in error.problems]
    if isinstance(error, ValueError):
        return [Problem(prefix, str(error.args[0]) if error.args else "is not valid")]
    raise error


def structure(raw: Any, shape: Shape) -> Any:
    """Read one value, or raise ValueError or InputError."""
    if isinstance(shape, Number):
        return _number(raw, shape)
    if isinstance(shape, Text):
        return _text(raw, shape.ref)
    if isinstance(shape, Choice):
        for value in shape.values:
            if str(raw) == str(value):
                return value
        raise ValueError(unknown("value", raw, shape.values))
    if isinstance(shape, Record):
        return record(raw, shape.cls)
    if isinstance(shape, Flag):
        return _expect(raw, bool, "true or false")
    if isinstance(shape, Keyed):
        table = _expect(raw, dict, "a table")
        keys = sorted(table)
        return FrozenDict(zip(keys, _each((key, table[key], shape.item) for key in keys), strict=True))
    if isinstance(shape, Listed):
        items = _expect(raw, list, "a list")
        if shape.fixed and len(items) != len(shape.items):
            raise ValueError(f"expected a list of {len(shape.items)}, found {describe(raw)}")
        return tuple(_each((index, item, shape.items[index * shape.fixed]) for index, item in enumerate(items)))
    if isinstance(shape, Either):
        return _either(raw, shape)
    return raw


def _expect(raw: Any, cls: type[T], words: str) -> T:
    if not isinstance(raw, cls):
        raise ValueError(f"expected {words}, found {describe(raw)}")
    return raw


def _each(entries: Iterable[tuple[str | int, Any, Shape]]) -> list[Any]:
    values, problems = [], []
    for key, raw, shape in entries:
        try:
            values.append(structure(raw, shape))
        except (ValueError, InputError) as error:
            problems += problems_of(error, key)
    if problems:
        raise InputError(*problems)
    return values


def _number(raw: Any, shape: Number) -> float | Amount:
    site = _context.get().site
    if isinstance(raw, dict):
        amount = read_distribution(raw, shape.unit, site).nominal
    else:
        amount = read_quantity(raw, shape.unit, site)
    if shape.cls is int:
        if not amount.value.is_integer():
            raise ValueError(f"must be a whole number, not {raw!r}")
        return int(amount.value)
    return amount if shape.cls is Amount else amount.value


def _text(raw: Any, ref: Ref | None) -> str:
    text = _expect(raw, str, "text")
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


def _suits(raw: Any, shape: Shape) -> bool:
    """Whether the user evidently meant this option, so that its complaint is the one to show."""
    if isinstance(raw, dict):
        return isinstance(shape, Number if is_distribution(raw) else Record | Keyed)
    if isinstance(raw, list):
        return isinstance(shape, Listed) and (not shape.fixed or len(raw) == len(shape.items))
    if isinstance(raw, bool):
        return isinstance(shape, Flag)
    return isinstance(shape, Text | Choice if str(raw)[:1].isalpha() else Number)


def _either(raw: Any, shape: Either) -> Any:
    errors = []
    for option in sorted(shape.options, key=lambda option: not _suits(raw, option)):
        try:
            return structure(raw, option)
        except (ValueError, InputError) as error:
            errors.append(error)
    raise errors[0]


def record(raw: Any, cls: type[T], other_keys: Iterable[str] = ()) -> T:
    """Read a table as an attrs class. `other_keys` may stand beside its fields, and are left to the caller."""
    table = _expect(raw, dict, "a table")
    fields = fields_of(cls)  # type: ignore[arg-type]
    problems = [
        Problem((key,), unknown("key", key, (*fields, *other_keys)))
        for key in table
        if key not in fields and key not in other_keys
    ]
    try:
        result: T = _structurer(cls)(table, cls)  # type: ignore[arg-type]
    except cattrs.ClassValidationError as group:
        keys = {field.name: key for key, field in fields.items()}
        of_fields, of_class = group.group_exceptions()
        for error, note in of_fields:
            key = keys[note.name]
            problems += problems_of(error, key) if key in table else [Problem((key,), "missing")]
        for error in of_class:
            problems += problems_of(error)
    if problems:
        raise InputError(*problems)
    return result


def _field_hook(shape: Shape, raw: Any, _: Any) -> Any:
    return structure(raw, shape)


@cache
def _structurer(cls: type) -> Callable[[Mapping[str, Any], Any], Any]:
    overrides: dict[str, Any] = {field.name: override(omit=True) for field in attrs.fields(cls)}
    for key, field in fields_of(cls).items():
        overrides[field.name] = override(rename=key, struct_hook=partial(_field_hook, field.shape))
    return make_dict_structure_fn(cls, _converter(), _cattrs_use_linecache=False, **overrides)


@cache
def _converter() -> cattrs.Converter:
    return cattrs.Converter(detailed_validation=True)
