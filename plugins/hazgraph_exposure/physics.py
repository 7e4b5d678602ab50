"""Means, doses and deaths from a concentration that changes with time."""

import math
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def worst_integral(times: Array, values: Array, window: float) -> float:
    """The greatest ∫ y dt over any stretch of this length.

    In any units. The samples are joined by lines, and the last value lasts for ever.

    >>> worst_integral(np.array([0.0, 1.0, 2.0]), np.array([0.0, 2.0, 0.0]), 5.0)
    2.0
    """
    times, values = np.append(times, times[-1] + window), np.append(values, values[-1])
    running = np.append(0.0, np.cumsum(np.diff(times) * (values[1:] + values[:-1]) / 2))
    starts = np.concatenate([times, times - window, times - window / 2])
    return float((np.interp(starts + window, times, running) - np.interp(starts, times, running)).max())


def death_probability(dose: float, a: float, b: float) -> float:
    """P = Φ(a + b ln(dose) − 5).

    The dose is ∫ Cⁿ dt, in the units that a and b were fitted to.

    >>> round(death_probability(1.5e41, -90.79, 1.01032), 2)
    0.5

    TNO, Purple Book (CPR 18E), chapter 5 (second-hand).
    """
    return NormalDist().cdf(a + b * math.log(dose) - 5) if dose > 0 else 0.0
