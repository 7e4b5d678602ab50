"""Heat on its way through the air, and what it does to people."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def transmissivity(path: ArrayLike, temperature: float, humidity: float) -> Array:
    """τ = 1.006 − 0.01171 W − 0.02368 W² − 0.03188 C + 0.001164 C², between 0 and 1.

    C = log₁₀(273 s/T) and W = log₁₀(288.651 h s exp(20.386 − 5132/T)/T), for a path s in m, K, and a humidity h from
    0 to 1. For 10 to 1,000 m. A path of under 1 m counts as that, and a humidity as at least 1%.

    >>> round(float(transmissivity(100.0, 288.15, 0.7)), 2)
    0.7

    Wayne (1991), second-hand.
    """
    carbon = np.log10(np.maximum(path, 1.0) * (273 / temperature))
    water = carbon + math.log10(288.651 / 273 * max(humidity, 0.01)) + (20.386 - 5132 / temperature) / math.log(10)
    return np.asarray(
        np.clip(1.006 - water * (0.01171 + 0.02368 * water) - carbon * (0.03188 - 0.001164 * carbon), 0, 1)
    )


def death_probability(flux: ArrayLike, time: float, constant: float) -> Array:
    """Φ(a + 2.56 ln(t q^(4/3)) − 5), with q in W/m², t in s and a the `constant`.

    >>> round(float(death_probability(19.45e3, 20.0, -36.38)), 2)
    0.5

    The Purple Book, second-hand.
    """
    from scipy.special import ndtr

    return np.asarray(ndtr(constant + 2.56 * np.log(time * np.power(flux, 4 / 3) + 1e-300) - 5))


def flux_for(probability: float, time: float, constant: float) -> float:
    """The inverse of `death_probability`.

    >>> round(flux_for(0.01, 20.0, -36.38), -2)
    9800.0
    """
    from statistics import NormalDist

    return math.pow(math.exp((5 + NormalDist().inv_cdf(probability) - constant) / 2.56) / time, 0.75)
