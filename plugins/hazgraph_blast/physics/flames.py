"""How fast a cloud burns."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hazgraph.substances import reactivity
from hazgraph_blast import data
from hazgraph_blast.physics.waves import Array


def open_hydrogen_speed(gas_volume: ArrayLike) -> Array:
    """V = 0.0085 σ(σ − 1) S (R/δ)^⅓, where R³ = 3σ × the gas's volume/(2π × 0.296) is its burnt hemisphere.

    In m/s, from m³ of hydrogen between its limits. For the open air, with no obstacles.

    >>> round(float(open_hydrogen_speed(1.0)), 1)
    47.7

    Dorofeev (2007), unchecked.
    """
    expansion, laminar, thickness, mixture = data.HYDROGEN_FLAME
    radius = np.cbrt(3 * expansion / (2 * math.pi * mixture) * np.asarray(gas_volume, float))
    return np.asarray(0.0085 * expansion * (expansion - 1) * laminar * np.cbrt(radius / thickness))


def fast_jet_speed(mass_flow: ArrayLike) -> Array:
    """In m/s, of the hydrogen above 10% in a jet of so many kg/s. It is 0 for one too small to count.

    >>> fast_jet_speed([0.1, 0.5, 20.0]).tolist()
    [0.0, 140.0, 240.0]

    Jallais and others (2018), second-hand.
    """
    flows, speeds = np.transpose(data.FAST_JETS)
    return np.asarray(np.append(0.0, speeds)[np.searchsorted(flows, np.multiply(mass_flow, 1 + 1e-9), side="right")])


def congested_speed(gas: str, congestion: str, confinement: str = "open", stated: str | None = None) -> float:
    """In m/s, for a substance by its name, or by a `stated` reactivity.

    >>> round(congested_speed("propane", "medium"))
    150

    Baker, Strehlow and Tang, unchecked.
    """
    return (
        data.SOUND_SPEED * data.MACH_NUMBERS[stated or reactivity(gas)][confinement][data.CONGESTIONS.index(congestion)]
    )


def usual_speed(gas: str, *, obstructed: bool = False) -> float:
    """With no word on the congestion, for any cloud but a free one of hydrogen: medium, or high if `obstructed`.

    A gas of high reactivity has silane's 500 m/s.

    >>> [round(usual_speed(each)) for each in ("methane", "propane", "ethylene")]
    [78, 150, 500]
    """
    return data.FLAME_SPEED if reactivity(gas) == "high" else congested_speed(gas, "high" if obstructed else "medium")
