"""The blast wave of a cloud that explodes in the open, and the damage that it does."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel

Array = NDArray[np.float64]

CLOUD_EDGE = 0.34  # the scaled distance within which a deflagration's load is flat
_NEAREST, _FARTHEST = 1e-6, 1e12  # scaled distances that stand for zero and infinity
_HALVINGS = 46  # of the logarithm between those two, which leaves a relative error below 1e-12


class BlastCurves(NamedTuple):
    """Dorofeev's curves for one flame speed and one atmosphere.

    With L = (E/p0)^⅓ and R = r/L, the overpressure is P p0 and the impulse is I L p0/a0. P and I are each the smaller
    of a detonation's and a deflagration's. E is doubled with `ground_reflection`.

    Energies are in J, distances in m, overpressures in Pa and impulses in Pa s. Arguments broadcast.
    Fitted for 0.21 < R < 3.77, and extrapolated outside.

    >>> round(float(BlastCurves().overpressure(energy=44.37e6, distance=26.6)), -2)
    7000.0

    Dorofeev, Blast effects of confined and unconfined explosions (1996), second-hand.
    """

    flame_speed: float = data.FLAME_SPEED
    expansion_ratio: float = data.EXPANSION_RATIO
    ambient_pressure: float = data.AMBIENT_PRESSURE
    sound_speed: float = data.SOUND_SPEED
    ground_reflection: bool = False

    def length(self, energy: ArrayLike) -> Array:
        """L, by which distances are scaled."""
        factor = 2.0 if self.ground_reflection else 1.0
        length: Array = np.cbrt(np.asarray(energy, float) * (factor / self.ambient_pressure))
        return length

    def overpressure(self, energy: ArrayLike, distance: ArrayLike) -> Array:
        """The peak side-on overpressure."""
        length = self.length(energy)
        return np.minimum(*scaled_overpressures(self, scaled(distance, length))) * self.ambient_pressure * (length > 0)

    def impulse(self, energy: ArrayLike, distance: ArrayLike) -> Array:
        """The positive impulse."""
        length = self.length(energy)
        scale = length * (self.ambient_pressure / self.sound_speed)
        return np.minimum(*scaled_impulses(self, scaled(distance, length))) * scale

    def radius(self, energy: ArrayLike, overpressure: float) -> Array:
        """The distance beyond which the overpressure stays below this one: 0 if it is never reached."""
        return self.length(energy) * _scaled_radius(self, overpressure)

    def damage_distances(self, energy: ArrayLike, levels: Sequence[DamageLevel] = data.DAMAGE_LEVELS) -> Array:
        """How far each damage level reaches, along a new last axis: 0 for one that is never reached."""
        return reaches([(np.asarray(energy, float)[..., None], self)], levels)


def reaches(parts: Sequence[tuple[Array, BlastCurves]], levels: Sequence[DamageLevel]) -> Array:
    """How far each level reaches, where the load is the greatest of those of several energies, each with its curves.

    The energies have a last axis of 1, and so may any number of the curves. The levels take its place.
    """
    length = parts[0][1].length(parts[0][0])
    least_overpressure, least_impulse, k = np.transpose(levels)

    def damaged(at: Array) -> NDArray[np.bool_]:
        overpressure = reduce(np.maximum, [each.overpressure(energy, at * length) for energy, each in parts])
        impulse = reduce(np.maximum, [each.impulse(energy, at * length) for energy, each in parts])
        overpressure, impulse = overpressure - least_overpressure, impulse - least_impulse
        return np.asarray((overpressure >= 0) & (impulse >= 0) & (overpressure * impulse >= k))

    return length * _farthest(damaged, (*length.shape[:-1], len(levels)))


def burst_energy(pressure: float, ambient: float, volume: float, ratio: float) -> float:
    """E = (P − P0) V/(γ − 1), of gas at the absolute pressure P in the free volume V. SI.

    >>> round(burst_energy(34.3e6, 101325.0, 0.0724 - 0.00769 * 1.654, 1.39), -4)
    5230000.0

    Brode, as in Crowl, Understanding Explosions.
    """
    return max(0.0, pressure - ambient) * volume / (ratio - 1)


def scaled(distance: ArrayLike, length: Array) -> Array:
    """R = r/L, kept finite and above zero."""
    ratio: Array = np.asarray(distance, float) / np.maximum(length, 1e-100)
    return np.minimum(np.maximum(ratio, _NEAREST), _FARTHEST)


def scaled_overpressures(curves: BlastCurves, at: Array) -> tuple[Array, Array]:
    """P of a detonation and of a deflagration, at scaled distances.

    Detonation: 0.34/R^(4/3) + 0.062/R² + 0.0033/R³. Deflagration: M² s (0.83/R − 0.14/R²), with M = flame speed/a0,
    s = (σ − 1)/σ and R no less than 0.34.
    """
    inverse = 1 / at
    detonation = inverse * (0.34 * np.cbrt(inverse) + inverse * (0.062 + 0.0033 * inverse))
    inverse = np.minimum(inverse, 1 / CLOUD_EDGE)
    strength = (curves.flame_speed / curves.sound_speed) ** 2 * (1 - 1 / curves.expansion_ratio)
    return detonation, strength * inverse * (0.83 - 0.14 * inverse)


def scaled_impulses(curves: BlastCurves, at: Array) -> tuple[Array, Array]:
    """I of a detonation and of a deflagration, at scaled distances.

    Detonation: 0.0353/R^0.968. Deflagration: M s (1 − 0.4 M s)(0.06/R + 0.01/R² − 0.0025/R³), with R no less than
    0.34, and M s no more than the paper's flame of 500 m/s gives.
    """
    mach = np.minimum(piston_mach(curves), GREATEST_PISTON_MACH)
    inverse = 1 / np.maximum(at, CLOUD_EDGE)
    return 0.0353 * at**-0.968, mach * (1 - 0.4 * mach) * inverse * (0.06 + inverse * (0.01 - 0.0025 * inverse))


# M s (1 − 0.4 M s) peaks about here, and then falls through zero: a faster flame would seem harmless.
GREATEST_PISTON_MACH = data.FLAME_SPEED / data.SOUND_SPEED * (1 - 1 / data.EXPANSION_RATIO)


def piston_mach(curves: BlastCurves) -> float:
    """M s, the speed at which the flame pushes the air, over that of sound."""
    return curves.flame_speed / curves.sound_speed * (1 - 1 / curves.expansion_ratio)


def _scaled_radius(curves: BlastCurves, overpressure: float) -> float:
    if overpressure <= 0:
        return math.inf
    ratio = overpressure / curves.ambient_pressure
    strength = (curves.flame_speed / curves.sound_speed) ** 2 * (1 - 1 / curves.expansion_ratio)
    if ratio > strength / CLOUD_EDGE * (0.83 - 0.14 / CLOUD_EDGE):
        return 0.0
    # The deflagration's is the outer root of a quadratic.
    return min(
        _detonation_radius(ratio),
        (0.83 * strength + math.sqrt(max(0.0, (0.83 * strength) ** 2 - 0.56 * strength * ratio))) / (2 * ratio),
    )


@lru_cache(maxsize=1024)
def _detonation_radius(ratio: float) -> float:
    return float(_farthest(lambda at: scaled_overpressures(BlastCurves(), at)[0] >= ratio, ()))


def _farthest(holds: Callable[[Array], NDArray[np.bool_]], shape: tuple[int, ...]) -> Array:
    """The scaled distance up to which a condition holds, by bisection. It must not hold again farther out."""
    near = np.full(shape, _NEAREST)
    anywhere = holds(near)
    step = _FARTHEST / _NEAREST
    for _ in range(_HALVINGS):
        step = math.sqrt(step)
        trial = near * step
        near = np.where(holds(trial), trial, near)
    return np.where(anywhere, near, 0.0)
