"""A facility with other inputs, or with measures in place."""

import traceback
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from attrs import evolve

from hazgraph._model.errors import InputError, PluginError, Problem, blamed_on, unknown
from hazgraph._model.facility import Facility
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
    with facility._source.locating():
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
    return resolve(facility._source.plugins, facility._source.document, keys)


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
    if facility._edited:
        raise InputError("this facility was changed with replace(), so its inputs cannot be varied: use vary()")
    document = facility._source.document
    for path, value in changes:
        try:
            document = with_value(document, path, value)
        except ValueError as error:
            raise InputError(Problem(path, str(error))) from None
    # Only new numbers leave every reference as it was checked.
    reusable = not facility.applied and not any(isinstance(value, dict) or "kind" in path for path, value in changes)
    return assemble(evolve(facility._source, document=document), facility if reusable else None)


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
    if problems:
        raise InputError(*problems)
    changed = facility
    # A measure requires all that its requirements do, and more, so it comes after them.
    for name in sorted(chosen, key=lambda name: len(with_requirements(facility, name))):
        changed = apply_measure(changed, name)
    return evolve(changed, applied=tuple(chosen), edited=facility._edited)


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
        # An input class that refuses its new values speaks of the input. Any other ValueError is a fault.
        if traceback.extract_tb(error.__traceback__)[-1].name != "__attrs_post_init__":
            raise
        raise InputError(str(error)) from None
