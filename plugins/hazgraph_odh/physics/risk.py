"""From oxygen to fatalities, and how likely equipment is to work."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from hazgraph.limits import reaches

TORR = 101325 / 760  # Pa
_CUTOFF = 135.0  # torr


def fatality_factor(oxygen_pressure: float, cutoff: bool) -> float:
    """F = min(1, 10^(6.5 − pO₂/10)) with pO₂ in torr, or 0 from 135 torr up if there is a cut-off.

    Takes Pa, and gives a probability. It holds for any partial pressure.

    >>> f"{fatality_factor(120.656 * TORR, True):.3e}", fatality_factor(135 * TORR, True)
    ('2.719e-06', 0.0)

    Voirin, PPD-doc-1254. The cut-off is that of FESHM 4240 (second-hand).
    """
    torr = oxygen_pressure / TORR
    return 0.0 if cutoff and reaches(torr, _CUTOFF) else min(1.0, math.pow(10, 6.5 - torr / 10))


def fatality_factors(oxygen_pressure: NDArray[np.float64], cutoff: bool) -> NDArray[np.float64]:
    """`fatality_factor` for an array."""
    torr = oxygen_pressure / TORR
    factors: NDArray[np.float64] = np.exp(np.minimum(0.0, 6.5 - torr / 10) * math.log(10))
    return np.where(reaches(torr, _CUTOFF), 0.0, factors) if cutoff else factors


def hazard_class(rate: float, limits: Sequence[float]) -> int:
    """The number of class limits that the fatality rate reaches.

    Both are in one unit. A rate on a limit takes the worse class.

    >>> hazard_class(1e-7, [1e-7, 1e-5, 1e-3])
    1

    Voirin, PPD-doc-1254.
    """
    return sum([reaches(rate, limit) for limit in limits])


def working_probabilities(count: int, unavailability: float, certain: bool = False) -> list[float]:
    """P(j) = C(n, j) (1 − u)^j u^(n−j), for j = 0 to n working. If `certain`, 1 stands in for 1 − u.

    No units. For failures that are independent.

    >>> working_probabilities(2, 0.25)
    [0.0625, 0.375, 0.5625]

    The binomial distribution.
    """
    works = 1.0 if certain and unavailability < 1 else 1 - unavailability
    return [math.comb(count, j) * works**j * unavailability ** (count - j) for j in range(count + 1)]


def summed_flows(fans: Iterable[Sequence[tuple[float, float]]], most: int) -> list[tuple[float, float]]:
    """The distribution of the total flow of independent fans, each given as its flows with their probabilities.

    In any one unit of flow. Totals within 0.01% count as the lower one, and wider steps keep them to `most`.

    >>> summed_flows([[(0.0, 0.5), (1.0, 0.5)]] * 2, 10)
    [(0.0, 0.25), (1.0, 0.5), (2.0, 0.25)]

    Convolution.
    """
    totals, step = [(0.0, 1.0)], 1e-4
    for fan in fans:
        totals = _rounded_down([(total + flow, p * q) for total, p in totals for flow, q in fan], step)
    while len(coarse := _rounded_down(totals, step)) > most:
        step *= 1.3
    return coarse


def _rounded_down(flows: Iterable[tuple[float, float]], step: float) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for flow, probability in sorted(flows):
        if merged and flow <= merged[-1][0] * (1 + step):
            merged[-1] = merged[-1][0], merged[-1][1] + probability
        elif probability:
            merged.append((flow, probability))
    return merged
