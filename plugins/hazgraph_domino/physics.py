"""Probit models of the failure of equipment under a blast wave or in a fire. All values are SI."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazgraph_domino import data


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


def time_to_failure(flux: ArrayLike, volume: ArrayLike, *, pressurised: bool) -> NDArray[np.float64]:
    """ln t = 9.877 − 1.13 ln q − 2.667e-5 V for a tank, and 8.835 V^0.032 − 0.947 ln q for a pressure vessel.

    The flux is in W/m², though q is in kW/m². V is in m³ and t in s. For bare steel.

    >>> round(float(time_to_failure(40e3, 1000.0, pressurised=False)))
    294

    Landucci and others (2009).
    """
    logarithm = np.log(np.maximum(flux, 1e-3) / 1e3)
    if pressurised:
        return np.asarray(np.exp(8.835 * np.power(volume, 0.032) - 0.947 * logarithm))
    return np.asarray(np.exp(9.877 - 1.13 * logarithm - 2.667e-5 * np.asarray(volume)))


def heat_failure_probability(time: ArrayLike) -> NDArray[np.float64]:
    """Φ(9.25 − 1.847 ln(t/60) − 5): that nobody cools a unit within its time to failure t, in s.

    >>> heat_failure_probability([300.0, 1200.0]).round(1).tolist()
    [0.9, 0.1]

    Landucci and others (2009).
    """
    from scipy.special import ndtr

    a, b = data.HEAT_PROBIT
    return np.asarray(ndtr(a + b * np.log(np.asarray(time, float) / 60 + 1e-300) - 5))
