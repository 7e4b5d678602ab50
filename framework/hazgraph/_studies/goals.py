"""What `solve` aims at: a verdict, a rating, or a bound on a value."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from hazgraph._engine.assessment import Selector, all_matches, matches, only_match
from hazgraph._engine.doubting import judge
from hazgraph._model.errors import InputError, unknown
from hazgraph._model.facility import Facility
from hazgraph._model.fields import Unit
from hazgraph._model.findings import SEVERITY, Finding, FindingKey, headline, label
from hazgraph._model.units import parse_unit
from hazgraph._reading.documents import plain
from hazgraph._reading.quantities import convert, split_quantity
from hazgraph._studies.optimizing import TARGETS

Findings = Mapping[FindingKey, Finding]


class Goal(NamedTuple):
    words: str
    holds: Callable[[Findings], bool | None]  # None where the result is missing
    number: Callable[[Findings], float] | None = None


def goal_of(
    facility: Facility, selector: Selector, target: Any, value: str | None, at_least: bool, rating: str | None
) -> Goal:
    findings = judge(facility).findings
    if not (isinstance(target, str) and target in TARGETS):
        if rating is not None:
            raise InputError("give a target or a rating, but not both")
        return _number_goal(facility, findings, selector, plain(target), value, at_least)
    if value or at_least or (rating is not None and target != "pass"):
        raise InputError("the goal is a verdict, a rating, or a quantity as the target for a value: give one of them")
    if rating is None:
        return _verdict_goal(findings, selector, target)
    key = only_match(findings, selector)
    return Goal(f"{label(key)} is rated {rating}", lambda found: found[key].rating == rating if key in found else None)


def _verdict_goal(stated: Findings, selector: Selector, target: str) -> Goal:
    chosen = [stated[key] for key in all_matches(stated, selector)]
    if all(finding.verdict == "info" for finding in chosen):
        raise InputError(f"{label(chosen[0].key)} has no limit, so give a quantity or a rating as the target")

    def holds(found: Findings) -> bool:
        # A hazard that has gone meets the goal, unless a new finding has taken its place.
        keys = [key for key in found if matches(key, selector)] or found.keys() - stated.keys()
        return all(SEVERITY[found[key].verdict] <= SEVERITY[target] for key in keys)

    what = label(chosen[0].key) if len(chosen) == 1 else "every chosen finding" if any(selector) else "every finding"
    return Goal(f"{what} {'passes' if target == 'pass' else 'is no worse than review'}", holds)


def _number_goal(
    facility: Facility, findings: Findings, selector: Selector, target: Any, value: str | None, at_least: bool
) -> Goal:
    key = only_match(findings, selector)
    finding = findings[key]
    units = {name: each.unit for name, each in finding.values.items() if not isinstance(each.value, str)}
    if value and value not in units:
        raise InputError(unknown("numeric value", value, units))
    bounds, complaints = {}, []
    for name in [value] if value else units:
        try:
            bounds[name] = convert(target, Unit(units[name]), facility.site).value
        except ValueError as error:
            complaints.append(f"{name}: {error}")
    if not bounds:
        raise InputError(f"the target fits no value of {label(key)}" + "".join(f"; {each}" for each in complaints[:1]))
    # A standard flow also converts to an air flow, but a value of its own dimension is what was meant.
    _, dimension, _, reference, _ = parse_unit(split_quantity(target)[1])
    if reference == "gauge":
        raise InputError(f"a finding's pressure can be an overpressure: write {target!r} as it is shown, without the g")
    bounds = {name: bound for name, bound in bounds.items() if parse_unit(units[name]).dimension == dimension} or bounds
    if len(bounds) > 1 and headline(finding) not in bounds:
        raise InputError(f"the target fits several values; name one of {', '.join(bounds)}")
    name = next(iter(bounds)) if len(bounds) == 1 else str(headline(finding))

    def number(found: Findings) -> float:
        return float(found[key].values[name].value)

    def holds(found: Findings) -> bool | None:
        if key not in found or name not in found[key].values:
            return None
        return number(found) >= bounds[name] if at_least else number(found) <= bounds[name]

    return Goal(f"{name} in {label(key)} is at {'least' if at_least else 'most'} {target}", holds, number)
