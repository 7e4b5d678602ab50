"""Gas that is not mixed through its room: a layer under the ceiling or on the floor, and a pit.

Flows are of the pure gas at room conditions, in m³/s. Arguments broadcast.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from hazgraph.air._laws import GRAVITY, Array
from hazgraph.substances import AIR_MOLAR_MASS

_DIFFUSIVITY = 1e-5  # m²/s, at the low end for a heavy gas in air


def buoyancy(molar_mass: float, temperature: float, air_temperature: float) -> float:
    """e = M/M_air − T/T_air: the share by which a gas makes the air denser, for each mole fraction of it.

    For a dilute mixture, in which the gas has the air's heat capacity. It has the sign of ρ_gas − ρ_air.

    >>> [round(buoyancy(0.004, temperature, 293.15), 2) for temperature in (293.15, 40.0, 4.2)]
    [-0.86, 0.0, 0.12]
    """
    return molar_mass / AIR_MOLAR_MASS - temperature / air_temperature


def is_stirred(flow: ArrayLike, speed: ArrayLike, excess: ArrayLike, volume: ArrayLike, height: ArrayLike) -> Array:
    """1 where a jet mixes a room, which is where g e V^⅓/u² < (25 r/H)² with π r² u its flow, and else 0.

    `excess` is e, the share by which the layer's density would differ from the air's.

    >>> is_stirred(0.004, np.array([1000.0, 5.0]), 0.86, 180.0, 3.25).tolist()
    [1.0, 0.0]

    Cleaver, Marshall and Linden (1994), unchecked.
    """
    momentum = np.multiply(flow, speed) / math.pi  # u² r²
    return np.asarray(GRAVITY * np.abs(excess) * np.cbrt(volume) * np.square(height) < 25**2 * momentum, float)


def layer_share(mixed: ArrayLike, flow: ArrayLike, excess: ArrayLike, travel: ArrayLike, crowding: ArrayLike) -> Array:
    """x + (1 − x) R/Q, with the plume's flow Q = 0.115 (g e R)^⅓ h^(5/3), and at most `crowding` times x.

    x is the well-mixed mole fraction, and h the `travel` in m from the source to the ceiling or the floor. `crowding`
    is the room's height over the least depth of a layer that matters. An infinite flow stands for a burst.

    >>> layer_share(0.01, 1e-3, 0.93, 2.0, np.array([10.0, 2.0])).round(4).tolist()
    [0.023, 0.02]

    The plume is Linden, Lane-Serff and Smeed's (1990), unchecked. Adding it to the mixed share is our own choice.
    """
    share, released = np.asarray(mixed, float), np.minimum(flow, 1e9)
    arriving = released ** (2 / 3) / (0.115 * np.cbrt(GRAVITY * np.abs(excess)) * np.power(travel, 5 / 3) + 1e-30)
    return np.asarray(np.minimum(share + (1 - share) * np.minimum(arriving, 1.0), share * crowding))


def pit_share(flow: float, duration: float, burst: float, volume: float, depth: float, extract: float) -> float:
    """The mole fraction in a pit into which all of a heavy gas runs. It fills in V/R, and tends to 1.

    Its rim is stable, so only an extract clears it, and diffusion over its depth. SI.

    >>> round(pit_share(0.01, 1000.0, 0.0, 30.0, 2.5, 0.0), 3), round(pit_share(0.01, math.inf, 0.0, 30.0, 2.5, 0.1), 3)
    (0.333, 0.1)
    """
    cleared = extract + _DIFFUSIVITY * volume / depth**2
    return min(1.0, burst / volume - flow / cleared * math.expm1(-cleared * duration / volume))
