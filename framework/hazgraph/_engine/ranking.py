"""Initiating events, ranked by the harm that follows from them."""

from collections.abc import Iterable
from typing import NamedTuple

from hazgraph._engine.chains import EventGraph
from hazgraph._model.fields import YEAR
from hazgraph._model.findings import Finding

_LEAST_RATE = 1e-280  # dividing by less would overflow


class Harm(NamedTuple):
    """An initiating event, with its frequency in 1/yr and its share of the findings that do not pass.

    A finding is shared among its causes by their weights, and each cause among the initiating events by how often
    they bring it about. So `fails` = 1.5 reads "accounts for one and a half failing findings".
    """

    event: str
    at: str
    frequency: float | None
    fails: float
    reviews: float


def rank(findings: Iterable[Finding], chains: EventGraph) -> tuple[Harm, ...]:
    blame: dict[str, dict[int, float]] = {"fail": {}, "review": {}}
    for finding in findings:
        if finding.verdict in blame:
            total, shares = sum(finding.causes.values()), blame[finding.verdict]
            for cause, weight in finding.causes.items():
                index = chains.found.numbers[cause]
                shares[index] = shares.get(index, 0.0) + (weight / total if total else 1 / len(finding.causes))
    fails, reviews = (_traced_back(blame[verdict], chains) for verdict in ("fail", "review"))
    harms = []
    for index in fails:
        event = chains.events[index]
        frequency = chains.own[index] * YEAR if index in chains.own else None
        harms.append(Harm(event.describe(), event.at, frequency, fails[index], reviews[index]))
    return tuple(sorted(harms, key=lambda each: (-round(each.fails, 6), -round(each.reviews, 6), each.event)))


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
