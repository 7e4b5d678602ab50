"""Checks that need the whole facility."""

from hazgraph._engine.models import model_problems
from hazgraph._engine.variants import vary, with_requirements
from hazgraph._hooks.contract import LEAKS
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.errors import InputError, Problem, refuse
from hazgraph._model.facility import Facility, source_of
from hazgraph._reading.facilities import FacilityLike, as_facility


def validate(facility: Facility) -> None:
    problems = [
        Problem(("nodes", node.id, "inside"), "the node ends up inside itself")
        for node in facility.nodes.values()
        if node.inside and any(outer is node for outer in facility.containers(node.id))
    ]
    plugins = plugins_of(facility)
    problems += model_problems(facility)
    try:
        stocked = [] if problems else list(facility.stocks)
    except InputError as error:
        raise InputError(*map(source_of(facility).locate, error.problems)) from None
    if stocked and LEAKS not in plugins.loaded:
        raise plugins.broken.get(LEAKS) or InputError(
            source_of(facility).locate(Problem(("nodes", stocked[0], "contents"), f"needs the plugin {LEAKS!r}"))
        )
    for _, found in plugins.call("validate", Problem, lambda _: {"facility": facility}):
        problems += found
    refuse(map(source_of(facility).locate, problems))


def check_variants(facility: FacilityLike) -> Facility:
    """Validate a facility as it stands, in each of its cases and with each of its measures."""
    facility = as_facility(facility)
    variants: dict[str, tuple[str | None, list[str]]] = {"": (None, [])}
    variants |= {f" (with measure {name!r})": (None, with_requirements(facility, name)) for name in facility.measures}
    variants |= {f" (in case {name!r})": (name, []) for name in facility.cases}
    problems: dict[Problem, Problem] = {}
    for note, (case, measures) in variants.items():
        try:
            validate(vary(facility, case=case, measures=measures))
        except InputError as error:
            for each in error.problems:
                own = each.path[:1] in (("measures",), ("cases",)) and not case
                problems.setdefault(each, each if own else Problem(each.path, each.cause + note, each.file))
    refuse(problems.values())
    return facility
