"""Raw values to input classes through cattrs, with every problem collected and given its key path.

cattrs knows each shape as `Annotated[object, shape]`, and has a hook factory for each class of shape.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from types import GenericAlias
from typing import Annotated, Any, TypeVar, get_args, get_origin

import attrs
import cattrs
from cattrs.gen import make_dict_structure_fn, override

from hazgraph._model.errors import InputError, Problem, as_refusal, unknown
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import KeyPath
from hazgraph._reading.distributions import is_distribution
from hazgraph._reading.quantities import describe
from hazgraph._reading.shapes import (
    Anything,
    Choice,
    Either,
    Flag,
    Keyed,
    Listed,
    Number,
    Record,
    Shape,
    Text,
    fields_of,
)
from hazgraph._reading.values import expect, read_anything, read_choice, read_number, read_text

T = TypeVar("T")
Hook = Callable[[Any, Any], Any]

_REFUSALS = (ValueError, InputError, cattrs.BaseValidationError)


def structure(raw: Any, shape: Shape) -> Any:
    """Read one value, or raise InputError."""
    try:
        return _hook(shape)(raw, None)
    except _REFUSALS as error:
        raise InputError(*_problems(error, ())) from None


def record(raw: Any, cls: type[T], other_keys: Iterable[str] = ()) -> T:
    """Read a table as an attrs class, or raise InputError. `other_keys` may stand beside its fields, unread."""
    try:
        if other_keys and isinstance(raw, dict):
            raw = {key: value for key, value in raw.items() if key not in other_keys or key in fields_of(cls)}  # type: ignore[arg-type]
        result: T = _read_record(cls, raw, None)
    except _REFUSALS as error:
        raise InputError(*_problems(error, (), other_keys)) from None
    return result


def _problems(error: Exception, path: KeyPath, other_keys: Iterable[str] = ()) -> Iterator[Problem]:
    """cattrs' tree of errors as a list. What is no refusal is a fault in an input class, and is raised again."""
    if isinstance(error, cattrs.ClassValidationError):
        keys = {field.name: key for key, field in fields_of(error.cl).items()}
        of_fields, of_class = error.group_exceptions()
        for each in of_class:
            yield from _problems(each, path, other_keys)
        for each, field in of_fields:
            at = (*path, keys[field.name])
            yield from [Problem(at, "missing")] if isinstance(each, KeyError) else _problems(each, at)
    elif isinstance(error, cattrs.IterableValidationError):
        of_items, others = error.group_exceptions()
        for each, index in (*((each, (note.index,)) for each, note in of_items), *((each, ()) for each in others)):
            yield from _problems(each, (*path, *index))
    elif isinstance(error, cattrs.ForbiddenExtraKeysError):
        known = (*fields_of(error.cl), *other_keys)
        yield from (Problem((*path, key), unknown("key", key, known)) for key in sorted(error.extra_fields))
    elif isinstance(error, ValueError):
        yield from _problems(as_refusal(error), path)
    elif isinstance(error, InputError):
        yield from (Problem((*path, *each.path), each.cause) for each in error.problems)
    else:
        raise error


def _typed(shape: Shape) -> Any:
    return Annotated[object, shape]


def _hook(shape: Shape) -> Hook:
    return _converter().get_structure_hook(_typed(shape))


def _collection_hook(origin: type, *arguments: Any) -> Callable[[Any], Any]:
    """cattrs' own hook for a dict, a list or a tuple."""
    annotation = GenericAlias(origin, arguments)
    hook = _converter().get_structure_hook(annotation)
    return lambda raw: hook(raw, annotation)


def _keyed_hook(shape: Keyed) -> Hook:
    read = _collection_hook(dict, str, _typed(shape.item))
    return lambda raw, _: FrozenDict(read({key: raw[key] for key in sorted(expect(dict, "a table", raw))}))


def _listed_hook(shape: Listed) -> Hook:
    read = _collection_hook(tuple if shape.fixed else list, *map(_typed, shape.items))

    def hook(raw: Any, _: Any) -> tuple[Any, ...]:
        if len(expect(list, "a list", raw)) != len(shape.items) and shape.fixed:
            raise ValueError(f"expected a list of {len(shape.items)}, found {describe(raw)}")
        return tuple(read(raw))

    return hook


def _either_hook(shape: Either) -> Hook:
    options = [(option, _hook(option)) for option in shape.options]

    def hook(raw: Any, _: Any) -> Any:
        refusals: list[list[Problem]] = []
        for _, read in sorted(options, key=lambda option: -_suits(raw, option[0])):
            try:
                return read(raw, None)
            except _REFUSALS as error:
                refusals.append(list(_problems(error, ())))
        raise InputError(*refusals[0])

    return hook


def _suits(raw: Any, shape: Shape) -> float:
    """How evidently the user meant this option, so that its complaint is the one to show."""
    if isinstance(raw, dict):
        if isinstance(shape, Record) and not is_distribution(raw):  # a table of named entries has none of its keys
            return 2 if not raw or not raw.keys().isdisjoint(fields_of(shape.cls)) else 0.5
        return isinstance(shape, Number if is_distribution(raw) else Keyed)
    if isinstance(raw, list):
        return isinstance(shape, Listed) and (not shape.fixed or len(raw) == len(shape.items))
    if isinstance(raw, bool):
        return isinstance(shape, Flag)
    return isinstance(shape, Text | Choice if str(raw)[:1].isalpha() else Number)


def _read_record(cls: type, raw: Any, _: Any) -> Any:
    return _class_hook(cls)(expect(dict, "a table", raw), cls)


@cache
def _class_hook(cls: type) -> Hook:
    """Made on first use, since a class may hold itself, and a file uses few of the classes."""
    overrides: dict[str, Any] = {field.name: override(omit=True) for field in attrs.fields(cls)}
    for key, field in fields_of(cls).items():
        overrides[field.name] = override(rename=key, struct_hook=_hook(field.shape))
    return make_dict_structure_fn(
        cls, _converter(), _cattrs_forbid_extra_keys=True, _cattrs_use_linecache=False, **overrides
    )


_FACTORIES: dict[type, Callable[[Any], Hook]] = {
    Number: lambda shape: partial(read_number, shape),
    Text: lambda shape: partial(read_text, shape),
    Choice: lambda shape: partial(read_choice, shape),
    Flag: lambda _: lambda raw, _: expect(bool, "true or false", raw),
    Anything: lambda _: read_anything,
    Record: lambda shape: partial(_read_record, shape.cls),
    Keyed: _keyed_hook,
    Listed: _listed_hook,
    Either: _either_hook,
}


@cache
def _converter() -> cattrs.Converter:
    def has_shape(cls: type, annotation: Any) -> bool:
        return get_origin(annotation) is Annotated and isinstance(get_args(annotation)[1], cls)

    def from_shape(factory: Callable[[Any], Hook]) -> Callable[[Any], Hook]:
        return lambda annotation: factory(get_args(annotation)[1])

    converter = cattrs.Converter(detailed_validation=True)
    for cls, factory in _FACTORIES.items():
        converter.register_structure_hook_factory(partial(has_shape, cls), from_shape(factory))
    return converter
