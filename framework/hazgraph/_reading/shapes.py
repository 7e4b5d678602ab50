"""The shape of an input, worked out once from its annotation. Reading, the schema and spreadsheets all use it."""

from __future__ import annotations

import types
import typing
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

import attrs

from hazgraph._model.fields import Amount, Ref, Unit


@attrs.frozen
class Number:
    unit: Unit
    cls: type  # float, int or Amount


@attrs.frozen
class Text:
    ref: Ref | None = None


@attrs.frozen
class Choice:
    values: tuple[Any, ...]


@attrs.frozen
class Record:
    cls: type


@attrs.frozen
class Keyed:
    """A table whose keys the user chooses."""

    item: Shape


@attrs.frozen
class Listed:
    """A list of any length with one item shape, or of a fixed length with a shape for each place."""

    items: tuple[Shape, ...]
    fixed: bool


@attrs.frozen
class Either:
    options: tuple[Shape, ...]


@attrs.frozen
class Flag:
    """True or false."""


@attrs.frozen
class Anything:
    """Kept as it is typed."""


Shape = Number | Text | Choice | Record | Keyed | Listed | Either | Flag | Anything


class Field(NamedTuple):
    name: str
    shape: Shape
    default: Any


_ANY_NUMBER = Unit(at_least=None)


def shape_of(annotation: Any, marks: tuple[Any, ...] = ()) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return shape_of(arguments[0], (*arguments[1:], *marks))
    if origin in (typing.Union, types.UnionType):
        options = tuple(shape_of(each, marks) for each in arguments if each is not types.NoneType)
        return options[0] if len(options) == 1 else Either(options)
    if annotation in (float, int, Amount):
        return Number(next((mark for mark in reversed(marks) if isinstance(mark, Unit)), _ANY_NUMBER), annotation)
    if annotation is str:
        return Text(next((mark for mark in marks if isinstance(mark, Ref)), None))
    if annotation is bool:
        return Flag()
    if annotation is Any:
        return Anything()
    if origin is Literal:
        return Choice(arguments)
    if origin in (dict, Mapping) and arguments[0] is str:
        return Keyed(shape_of(arguments[1]))
    if origin in (tuple, list, Sequence):
        fixed = origin is tuple and arguments[-1] is not ...
        return Listed(tuple(map(shape_of, arguments if fixed else arguments[:1])), fixed)
    if attrs.has(annotation):
        return Record(annotation)
    raise TypeError(f"a facility file cannot hold a field of type {annotation!r}")


@cache
def fields_of(cls: type) -> dict[str, Field]:
    """The fields of an input class, by their keys in the file."""
    hints = typing.get_type_hints(cls, include_extras=True)
    keyed = ((field.metadata.get("key", field.name), field) for field in attrs.fields(cls) if field.init)
    return {key: Field(field.name, shape_of(hints[field.name]), field.default) for key, field in keyed if key}


def options_of(shape: Shape) -> tuple[Shape, ...]:
    return shape.options if isinstance(shape, Either) else (shape,)
