"""Initiating events, ranked by the harm that follows from them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hazgraph._engine.chains import EventGraph
from hazgraph._model.fields import YEAR
from hazgraph._model.findings import SITE, Finding
from hazgraph.limits import tie_break

_LEAST_RATE = 1e-280  # dividing by less would overflow


class Harm(NamedTuple):
    """An initiating event, with its frequency in 1/yr and its share of the findings that do not pass.

    A finding is shared among its causes by their weights, and each cause among the initiating events by how often
    they bring it about. So `fails` = 1.5 reads "accounts for one and a half failing findings". `lives` is its share
    of the loss of life in 1/yr, where the facility states people.
    """

    event: str
    at: str
    frequency: float | None
    fails: float
    reviews: float
    lives: float | None = None


def loss_of_life(findings: Iterable[Finding]) -> Finding | None:
    """The finding on the whole site that has this value, if there is one."""
    return next((each for each in findings if each.subject == SITE and "loss_of_life" in each.values), None)


def rank(findings: Sequence[Finding], chains: EventGraph) -> tuple[Harm, ...]:
    blame: dict[str, dict[int, float]] = {"fail": {}, "review": {}}
    for finding in findings:
        if finding.verdict in blame:
            total, shares = sum(finding.causes.values()), blame[finding.verdict]
            for cause, weight in finding.causes.items():
                index = chains.found.numbers[cause]
                shares[index] = shares.get(index, 0.0) + (weight / total if total else 1 / len(finding.causes))
    fails, reviews = (_traced_back(blame[verdict], chains) for verdict in ("fail", "review"))
    harms, toll = [], loss_of_life(findings)
    lives = float(toll.values["loss_of_life"].value) / (sum(toll.causes.values()) or 1.0) if toll else 0.0
    for index in fails:
        event = chains.events[index]
        frequency = chains.own[index] * YEAR if index in chains.own else None
        share = lives * toll.causes.get(event, 0.0) if toll else None
        harms.append(Harm(event.describe(), event.at, frequency, fails[index], reviews[index], share))
    return tuple(
        sorted(
            harms,
            key=lambda each: (
                -tie_break(each.lives or 0.0),
                -round(each.fails, 6),
                -round(each.reviews, 6),
                each.event,
            ),
        )
    )


def _traced_back(blame: dict[int, float], chains: EventGraph) -> dict[int, float]:
    """The share of the blame that falls on each initiating event."""
    per_occurrence, direct = {}, {}
    for index, share in blame.items():
        rate = chains.weight(index)
        if rate > _LEAST_RATE:
            per_occurrence[index] = share / rate
        direct[index] = share * chains.own_weight(index) / rate if rate > _LEAST_RATE else share
    onward = chains.onward(per_occurrence)
    return {
        index: direct.get(index, 0.0) + (chains.own_weight(index) * onward[index].upper if index in onward else 0.0)
        for index, _ in chains.found.initiators
    }
