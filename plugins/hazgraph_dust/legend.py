"""What the classes and the risks mean, by the limits that the facility is judged by."""

from collections.abc import Iterator, Sequence

from hazgraph.plugin import YEAR, Table
from hazgraph_dust import data
from hazgraph_dust.data import CLASSES, RANK, Acceptance, Target
from hazgraph_dust.inputs import Settings
from hazgraph_dust.scales import Cell


def in_words(cell: Cell, target: Target) -> str:
    likelihood, harm = data.LIKELIHOODS[RANK[cell.probability]], data.HARMS[target][RANK[cell.consequence]]
    return (
        f"Probability {cell.probability} ({likelihood}) and consequence {cell.consequence} ({harm}) give risk "
        f"{cell.risk} for {target}. That is {data.RISK_LEVELS[cell.risk]}: {_action(cell.risk, cell.verdict)}."
    )


def legend(settings: Settings) -> Iterator[Table]:
    often = _bands([f"{limit * YEAR:.3g}" for limit in settings.class_limits])
    losses = ["none", *_bands([f"{limit:,.0f}" for limit in settings.loss_limits])]
    yield Table(
        "What the probability classes mean",
        {"Class": "", "Meaning": "", "Times a year": ""},
        list(zip(CLASSES, data.LIKELIHOODS, often, strict=True)),
    )
    yield Table(
        "What the consequence classes mean",
        {"Class": "", "Personnel": "", "Equipment": "", "Loss in money": ""},
        list(zip(CLASSES, *data.HARMS.values(), losses, strict=True)),
    )
    verdicts = {**data.ACCEPTANCE, **settings.acceptance}
    rows = [(risk, level, verdicts[risk], _action(risk, verdicts[risk])) for risk, level in data.RISK_LEVELS.items()]
    yield Table("What the risks mean", {"Risk": "", "Level": "", "Verdict": "", "Action": ""}, rows)


def _action(risk: str, verdict: Acceptance) -> str:
    return data.NO_ACTION if (risk, verdict) == ("E", "pass") else data.ACTIONS[verdict]


def _bands(limits: Sequence[str]) -> list[str]:
    return [f"under {limits[0]}", *map("{} to {}".format, limits, limits[1:]), f"{limits[-1]} or more"]
