"""A facility with other inputs, or with measures in place."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from traceback import walk_tb
from typing import Any

import attrs
from attrs import evolve

from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.errors import InputError, PluginError, Problem, as_refusal, blamed_on, refuse, unknown
from hazgraph._model.facility import Facility, is_edited, source_of
from hazgraph._model.measures import Measure
from hazgraph._model.paths import KeyPath, parse_path, with_value
from hazgraph._reading.assemble import BASE_CASE, assemble
from hazgraph._reading.distributions import is_distribution
from hazgraph._reading.documents import plain
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._reading.lookup import resolve
from hazgraph._reading.shapes import Shape


def vary(
    facility: FacilityLike,
    *,
    case: str | None = None,
    measures: Iterable[str] = (),
    inputs: Mapping[str, Any] | None = None,
) -> Facility:
    """The facility in one of its cases, with further measures, and with inputs changed by key path."""
    facility = as_facility(facility)
    chosen = [measures] if isinstance(measures, str) else list(measures)
    changes: list[tuple[KeyPath, Any]] = []
    with source_of(facility).locating():
        if case not in (None, BASE_CASE):
            if case not in facility.cases:
                raise InputError(Problem(("cases",), unknown("case", case, facility.cases)))
            chosen += facility.cases[case].measures
            changes += _case_changes(facility, case)
        changes += [(find_input(facility, path)[0], plain(value)) for path, value in (inputs or {}).items()]
        if not changes and not chosen:
            return facility
        return with_measures(with_inputs(facility, changes), [*facility.applied, *chosen])


def find_input(facility: Facility, path: str, *further: str) -> tuple[KeyPath, Shape]:
    try:
        keys = (*parse_path(path), *further)
    except ValueError as error:
        raise InputError(str(error)) from None
    return resolve(plugins_of(facility), source_of(facility).document, keys)


def _case_changes(facility: Facility, case: str) -> list[tuple[KeyPath, Any]]:
    def flattened(value: Any, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
        if isinstance(value, dict) and value and not is_distribution(value):
            for key, item in value.items():
                yield from flattened(item, (*keys, key))
        else:
            yield keys, value

    try:
        return [
            (find_input(facility, path, *further)[0], value)
            for path, table in facility.cases[case].set.items()
            for further, value in flattened(table, ())
        ]
    except InputError as error:
        problems = [Problem(("cases", case, "set", *each.path), each.cause) for each in error.problems]
        raise InputError(*problems) from None


def with_inputs(facility: Facility, changes: Sequence[tuple[KeyPath, Any]]) -> Facility:
    """The facility read again with these values, and with no measure in place."""
    if not changes and not facility.applied:
        return facility
    if is_edited(facility):
        raise InputError("this facility was changed with replace(), so its inputs cannot be varied: use vary()")
    document = source_of(facility).document
    for path, value in changes:
        try:
            document = with_value(document, path, value)
        except ValueError as error:
            raise InputError(Problem(path, str(error))) from None
    # Only new numbers leave every reference as it was checked.
    reusable = not facility.applied and not any(isinstance(value, dict) or "kind" in path for path, value in changes)
    return assemble(evolve(source_of(facility), document=document), facility if reusable else None)


def exclusive_pairs(facility: Facility, names: Iterable[str]) -> Iterator[tuple[str, str]]:
    for first, second in combinations(names, 2):
        one, other = facility.measures[first], facility.measures[second]
        same_place = getattr(one.measure, "at", None) == getattr(other.measure, "at", None)
        contradict = one.type == other.type and one.measure.one_per_place and same_place
        if contradict or second in one.excludes or first in other.excludes:
            yield first, second


def with_measures(facility: Facility, names: Iterable[str]) -> Facility:
    """Put measures in place on a facility that has none. The order in which they are named does not matter."""
    chosen = sorted(set(names))
    if not chosen:
        return facility
    if missing := [name for name in chosen if name not in facility.measures]:
        raise InputError(*(Problem(("measures",), unknown("measure", name, facility.measures)) for name in missing))
    problems = [
        Problem(("measures", first), f"cannot be applied together with {second!r}")
        for first, second in exclusive_pairs(facility, chosen)
    ]
    for name in chosen:
        needed = [other for other in facility.measures[name].requires if other not in chosen]
        problems += [Problem(("measures", name), f"requires {other!r} to be applied too") for other in needed]
    refuse(problems)
    return evolve(put_in_place(facility, chosen), applied=tuple(chosen), edited=is_edited(facility))


def put_in_place(facility: Facility, chosen: Sequence[str]) -> Facility:
    """The same for sorted names, whatever they exclude or require."""
    changed = facility
    # A measure requires all that its requirements do, and more, so it comes after them.
    for name in sorted(chosen, key=lambda name: len(with_requirements(facility, name))):
        changed = apply_measure(changed, name)
    return changed


def with_requirements(facility: Facility, name: str) -> list[str]:
    needed = [name]
    for each in needed:
        needed += [other for other in facility.measures[each].requires if other not in needed]
    return needed


def apply_measure(facility: Facility, name: str) -> Facility:
    candidate = facility.measures[name]
    owner = candidate.type.partition(".")[0]
    try:
        with blamed_on(owner, f"the measure {candidate.type}"):
            changed = _applied(candidate.measure, facility)
    except InputError as error:
        raise InputError(*(Problem(("measures", name, *each.path), each.cause) for each in error.problems)) from None
    if not isinstance(changed, Facility):
        raise PluginError(owner, f"gave a {type(changed).__name__} from {candidate.type}, which must give a Facility")
    return changed


def _applied(measure: Measure, facility: Facility) -> Facility:
    try:
        return measure.apply(facility)
    except ValueError as error:
        if not _is_from_an_input_class(error):
            raise
        raise as_refusal(error) from None


def _is_from_an_input_class(error: ValueError) -> bool:
    """Whether an attrs class refused its values, by a validator, a converter or a check after them.

    Any other ValueError in a measure is a fault of its plugin, and must not pass for bad input.
    """
    for frame, _ in walk_tb(error.__traceback__):
        cls = type(frame.f_locals.get("self"))
        if attrs.has(cls) and frame.f_code is getattr(getattr(cls, "__init__", None), "__code__", None):
            return True
    return False
