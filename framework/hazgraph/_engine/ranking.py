"""Initiating events, ranked by the harm that follows from them."""

from collections.abc import Iterable
from typing import NamedTuple

from hazgraph._engine.chains import Chains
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


def rank(findings: Iterable[Finding], chains: Chains) -> tuple[Harm, ...]:
    blame: dict[str, dict[int, float]] = {"fail": {}, "review": {}}
    for finding in findings:
        if finding.verdict in blame:
            total, shares = sum(finding.causes.values()), blame[finding.verdict]
            for cause, weight in finding.causes.items():
                index = chains._found.numbers[cause]
                shares[index] = shares.get(index, 0.0) + (weight / total if total else 1 / len(finding.causes))
    # A source with no frequency is weighed as if it happened once a year.
    rates = {
        index: chains._own.get(index, 0.0) + chains._unquantified.get(index, 0.0) / YEAR
        for index, _ in chains._found.initiators
    }
    fails, reviews = (_traced_back(blame[verdict], rates, chains) for verdict in ("fail", "review"))
    harms = []
    for index in rates:
        event = chains._events[index]
        frequency = None if index not in chains._own else chains._own[index] * YEAR
        harms.append(Harm(event.describe(), event.at, frequency, fails[index], reviews[index]))
    return tuple(sorted(harms, key=lambda each: (-round(each.fails, 6), -round(each.reviews, 6), each.event)))


def _traced_back(blame: dict[int, float], rates: dict[int, float], chains: Chains) -> dict[int, float]:
    per_occurrence, direct = {}, {}
    for index, share in blame.items():
        induced, conditional = chains._induced.get(index), chains._conditional.get(index)
        rate = (
            rates.get(index, 0.0) + (induced.upper if induced else 0) + (conditional.upper / YEAR if conditional else 0)
        )
        if rate > _LEAST_RATE:
            per_occurrence[index] = share / rate
        direct[index] = share * rates.get(index, 0.0) / rate if rate > _LEAST_RATE else share
    onward = chains._spread.leaving(per_occurrence) if per_occurrence and chains._found.escalations else {}
    return {
        index: direct.get(index, 0.0) + (rate * onward[index].upper if index in onward else 0.0)
        for index, rate in rates.items()
    }
