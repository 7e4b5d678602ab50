from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from hazgraph._model.display import Units, show_number
from hazgraph._model.fields import Quantity
from hazgraph._reporting.blocks import Block, Grid
from hazgraph._reporting.results import brief_json
from hazgraph._reporting.text import findings_table, tally
from hazgraph._studies.solving import Crossing, Solution

_MOST_FINDINGS = 8


def _typed(quantity: Quantity) -> str:
    return f"{show_number(float(quantity.value))} {quantity.unit}".rstrip()


def _bound(crossing: Crossing) -> str:
    """Rounded towards the side where the goal holds, so that the printed value can be used as it stands."""
    below = crossing.holds == "below"
    rounded = Context(4, ROUND_FLOOR if below else ROUND_CEILING).create_decimal(Decimal(crossing.typed.value))
    note = " (the result steps past its target here)" if crossing.jumps else ""
    return f"{'at most' if below else 'at least'} {_typed(Quantity(float(rounded), crossing.typed.unit))}{note}"


def answer(solution: Solution) -> str:
    if solution.crossings:
        return f"The goal is met while {solution.input} is {_bound(solution.crossings[0])}."
    return f"No answer in this range: the goal is met {'everywhere' if solution.always else 'nowhere'} in it."


def text(solution: Solution, units: Units) -> Iterator[Block]:
    low, high = map(_typed, solution.searched)
    yield from (f"Goal: {solution.goal}.", f"Searched: {solution.input} from {low} to {high}.", "", answer(solution))
    yield from (f"The goal has another edge: {_bound(crossing)}." for crossing in solution.crossings[1:])
    if assessment := solution.assessment:
        yield from ("", findings_table(solution.findings[:_MOST_FINDINGS], units), "")
        yield f"The whole facility at this value: {assessment.verdict} ({tally(assessment)})."


def json(solution: Solution) -> dict[str, Any]:
    return {
        "input": solution.input,
        "goal": solution.goal,
        "found": bool(solution.crossings),
        "value": solution.value and solution.value._asdict(),
        "answer": answer(solution),
        "searched": [end._asdict() for end in solution.searched],
        "crossings": [
            {**each._asdict(), "value": each.value._asdict(), "typed": each.typed._asdict()}
            for each in solution.crossings
        ],
        "always": solution.always,
        "verdict": solution.assessment and solution.assessment.verdict,
        "warnings": solution.warnings,
        "findings_at_value": map(brief_json, solution.findings),
    }


def grid(solution: Solution, _: Units) -> Grid:
    headings = ["input", "goal", "value", "unit", "typed_value", "typed_unit", "holds", "jumps"]
    rows: list[list[Any]] = [[*each.value, *each.typed, each.holds, each.jumps] for each in solution.crossings]
    nothing = [None, None, None, None, "everywhere" if solution.always else "nowhere", None]
    return Grid(headings, [[solution.input, solution.goal, *row] for row in rows or [nothing]])
