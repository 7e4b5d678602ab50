from collections.abc import Iterator
from typing import Any

from hazgraph._model.display import Units
from hazgraph._reporting.blocks import Block, Grid
from hazgraph._reporting.results import brief_json
from hazgraph._reporting.text import findings_table, tally
from hazgraph._studies.optimizing import Optimum


def money(cost: float) -> str:
    return f"{cost:.2f}".removesuffix(".00")


def text(optimum: Optimum, units: Units) -> Iterator[Block]:
    goal = f"leaves no finding worse than {optimum.target}"
    if optimum.budget is not None:
        quality = "least loss of life" if optimum.complete else "least loss of life that was found"
        loss = units.show(optimum.loss_of_life or 0.0, "1/yr")
        yield (
            f"Within a budget of {money(optimum.budget)} the {quality} is {loss}, at a cost of "
            f"{money(optimum.cost or 0)}."
        )
    elif optimum.cost is None:
        yield f"No set of measures {goal}." if optimum.complete else f"No set of measures was found that {goal}."
        yield "The closest that was found:" if optimum.costs else "No measure brings it closer."
    elif not optimum.measures:
        yield f"No further measure is needed: the facility as it stands {goal}."
    else:
        quality = "The cheapest set" if optimum.proven_optimal else "The cheapest set found (not proven optimal)"
        yield f"{quality} that {goal} costs {money(optimum.cost)}."
    if optimum.costs:
        yield from ("", Grid(["Measure", "Cost"], [[name, money(cost)] for name, cost in optimum.costs.items()]))
    if optimum.remaining:
        yield from ("", "These findings remain:", findings_table(optimum.remaining, units))
    yield from ("", f"Assessed with this set: {optimum.assessment.verdict} ({tally(optimum.assessment)}).")
    proof = " The rest were ruled out, so this is proven." if optimum.complete else ""
    yield f"Sets assessed: {optimum.assessed}, of {optimum.candidates} measures.{proof}"


def json(optimum: Optimum) -> dict[str, Any]:
    return {
        "target": optimum.target,
        "feasible": optimum.measures is not None,
        "measures": optimum.measures,
        "cost": optimum.cost,
        "budget": optimum.budget,
        "loss_of_life": optimum.loss_of_life,
        "proven_optimal": optimum.proven_optimal,
        "complete": optimum.complete,
        "candidates": optimum.candidates,
        "assessed": optimum.assessed,
        "assessed_with": optimum.assessment.measures,
        "verdict": optimum.assessment.verdict,
        "warnings": optimum.warnings,
        "remaining": map(brief_json, optimum.remaining),
    }


def grid(optimum: Optimum, _: Units) -> Grid:
    whole = [optimum.target, optimum.measures is not None, optimum.proven_optimal, optimum.cost]
    rows: list[list[Any]] = [[name, cost, None, None, None, None] for name, cost in optimum.costs.items()]
    rows += [[None, None, *each.key, each.verdict] for each in optimum.remaining]
    headings = ["target", "feasible", "proven_optimal", "total_cost", "measure", "cost"]
    headings += [f"remaining_{name}" for name in ("criterion", "subject", "origin", "verdict")]
    return Grid(headings, [[*whole, *row] for row in rows or [[None] * 6]])
