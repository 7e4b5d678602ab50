"""Probit models of the failure of equipment under a blast wave. All values are SI."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray


def probit(overpressure: ArrayLike, a: ArrayLike, b: ArrayLike) -> NDArray[np.float64]:
    """Y = a + b ln(ΔP).

    ΔP is the peak side-on overpressure in Pa, from 0, where Y is −∞.

    >>> round(float(probit(20e3, -18.96, 2.44)), 3)
    5.205

    Cozzani and Salzano (2004).
    """
    with np.errstate(divide="ignore", over="ignore"):
        return np.asarray(a + np.multiply(b, np.log(overpressure)), dtype=float)


def failure_probability(overpressure: ArrayLike, a: ArrayLike, b: ArrayLike) -> NDArray[np.float64]:
    """P = Φ(a + b ln(ΔP) − 5), with Φ the standard normal distribution.

    ΔP is in Pa. The fits rest on observed damage, so very small probabilities are extrapolations.

    >>> failure_probability([0.0, 20e3], -18.96, 2.44).round(3).tolist()
    [0.0, 0.581]

    Cozzani and Salzano (2004).
    """
    from scipy.special import ndtr

    return np.asarray(ndtr(probit(overpressure, a, b) - 5), dtype=float)


def overpressure_at(probability: float, a: float, b: float) -> float:
    """ΔP = exp((5 + Φ⁻¹(P) − a) / b), the inverse of `failure_probability`.

    ΔP is in Pa, and P lies strictly between 0 and 1.

    >>> round(overpressure_at(0.5, -18.96, 2.44))
    18392

    Cozzani and Salzano (2004).
    """
    from scipy.special import ndtri

    return math.exp((5 + ndtri(probability) - a) / b)
