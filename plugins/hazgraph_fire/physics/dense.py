"""How far a heavy gas spreads over level ground, by the workbook of Britter and McQuaid."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from hazgraph_fire import data


def effective_share(share: float, coldness: float) -> float:
    """C = C*/(C* + (1 − C*) T_air/T): what the correlations are read at, for a gas that then warms.

    >>> round(effective_share(0.05, 298 / 111), 3)
    0.019
    """
    return share / (share + (1 - share) * coldness)


def plume_distance(flow: float, gravity: float, wind: float, share: float) -> float:
    """x = 10^β √(q/u), with β a function of the mole fraction and of α = 0.2 log₁₀(g′² q/u⁵).

    For q m³/s of gas with a reduced gravity g′, in a wind of u m/s at 10 m. For shares from 0.002 to 0.1 and α up to 1.
    Beyond either the nearest curve holds, which is too long for a richer share.

    >>> round(plume_distance(55.6, 4.29, 10.9, 0.02), -1)
    350.0
    """
    return _scaled(data.PLUMES, 0.2 * math.log10(gravity**2 * flow / wind**5), share) * math.sqrt(flow / wind)


def puff_distance(volume: float, gravity: float, wind: float, share: float) -> float:
    """x = 10^β V^⅓, with α = 0.5 log₁₀(g′ V^⅓/u²), for V m³ at once. The ranges are those of the plume.

    >>> round(puff_distance(1000.0, 0.1, 10.0, 0.02))
    89
    """
    size = math.cbrt(volume)
    return _scaled(data.PUFFS, 0.5 * math.log10(gravity * size / wind**2), share) * size


def _scaled(curves: Mapping[float, tuple[Sequence[float], Sequence[float]]], alpha: float, share: float) -> float:
    betas = [np.interp(alpha, *curve) for curve in curves.values()]
    return math.pow(10, np.interp(math.log(share), np.log(list(curves)), betas))
