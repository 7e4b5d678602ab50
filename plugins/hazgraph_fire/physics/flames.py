"""The size and the power of jet flames, pool fires and fireballs."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hazgraph.substances import GRAVITY
from hazgraph_fire import data
from hazgraph_fire.physics.radiation import Array

_POINTS = 50
ALONG = (np.arange(_POINTS) + 0.5) / _POINTS
"""Where the sources lie along a jet's flame. Their `WEIGHTS` rise to three quarters of it, and fall to its tip."""
WEIGHTS = (_RAMP := np.minimum(ALONG / 0.75, (1 - ALONG) / 0.25)) / _RAMP.sum()

_AROUND, _UP = (each.ravel() for each in np.meshgrid((np.arange(24) + 0.5) / 24, (np.arange(24) + 0.5) / 24))


def jet_flame_length(flow: float, speed: float, density: float, air: float, share: float, heating: float) -> float:
    """L = L* d*/f, where L* = 13.5 Fr^0.4/(1 + 0.07 Fr²)^0.2 below Fr = 5 and 23 above.

    Fr = u f^1.5/((ρ/ρ_air)^¼ √(g d ΔT/T)), d = √(4 ṁ/(π ρ u)) and d* = d √(ρ/ρ_air). SI. `share` is the stoichiometric
    mass fraction f, and `heating` is ΔT/T of the flame over the air.

    >>> round(jet_flame_length(1.0, 2000.0, 0.0838, 1.204, 0.0285, 7.15), 1)
    18.6

    Delichatsios (1993), second-hand.
    """
    diameter = math.sqrt(4 * flow / (math.pi * density * speed))
    froude = speed * share**1.5 / ((density / air) ** 0.25 * math.sqrt(GRAVITY * diameter * heating))
    scaled = 13.5 * math.pow(froude, 0.4) / math.pow(1 + 0.07 * froude**2, 0.2) if froude < 5 else 23.0
    return float(scaled * diameter * math.sqrt(density / air) / share)


def radiant_fraction(length: float, flow: float, share: float, flame: data.Flame, pressure: float) -> float:
    """χ = 9.45e-9 (t a T⁴)^0.47, with t = 1000 (π/12) ρ_f (0.17 L)² L f/ṁ in ms. SI. It leaves out soot.

    >>> round(radiant_fraction(18.6, 1.0, 0.0285, data.FLAMES["hydrogen"], 101325.0), 2)
    0.12

    Panda and Hecht (2017), second-hand.
    """
    density = pressure * flame.molar_mass / (8.314462618 * flame.temperature)
    residence = 1000 * math.pi / 12 * density * (0.17 * length) ** 2 * length * share / flow
    return 9.45e-9 * math.pow(residence * flame.absorption * flame.temperature**4, 0.47)


def sooty_fraction(speed: float) -> float:
    """χ = 0.21 exp(−0.00323 u) + 0.11, for a hydrocarbon's jet at u m/s.

    >>> round(sooty_fraction(100.0), 2)
    0.26

    Chamberlain (1987), second-hand.
    """
    return 0.21 * math.exp(-0.00323 * speed) + 0.11


def pool_flame_length(diameter: float, burning: float, air: float, wind: float) -> float:
    """L/D = 42 Z^0.61 in calm, and 55 Z^0.67 U^−0.21 in wind, with Z = m″/(ρ_air √(g D)).

    U = max(1, u/(g m″ D/ρ_air)^⅓). SI.

    >>> round(pool_flame_length(42.445, 0.085, 1.2243, 5.0), 1)
    46.8

    Thomas, in the Yellow Book (6.12).
    """
    scaled = burning / (air * math.sqrt(GRAVITY * diameter))
    if not wind:
        return diameter * 42 * math.pow(scaled, 0.61)
    return (
        diameter
        * 55
        * math.pow(scaled, 0.67)
        * math.pow(max(1.0, wind / math.cbrt(GRAVITY * burning * diameter / air)), -0.21)
    )


def tilt(diameter: float, wind: float, viscosity: float = data.AIR_VISCOSITY) -> float:
    """θ from the vertical in radians, where tan θ/cos θ = 0.666 (u²/(g D))^0.333 (u D/ν)^0.117. SI.

    >>> round(math.degrees(tilt(42.445, 5.0, 7.5133e-6)), 1)
    50.8

    The Yellow Book (6.68).
    """
    lean = 0.666 * math.pow(wind**2 / (GRAVITY * diameter), 0.333) * math.pow(wind * diameter / viscosity, 0.117)
    return math.asin(2 * lean / (1 + math.sqrt(1 + 4 * lean**2)))


def emissive_power(burning: float, heat: float, slenderness: float, soot: float) -> float:
    """E = (1 − s) χ m″ Hc/(1 + 4 L/D) + s × 20 kW/m², with χ = 0.4 and s the share that soot hides. SI.

    >>> round(emissive_power(0.085, 40.15e6, 46.77 / 42.445, 0.8), -2)
    66500.0

    The Yellow Book (6.20).
    """
    return (1 - soot) * data.POOL_RADIATED * burning * heat / (1 + 4 * slenderness) + soot * data.SOOT_POWER


def view_factors(distance: ArrayLike, height: ArrayLike, length: float, lean: float) -> Array:
    """[upright, level] view factors of a cylinder of radius 1 that leans towards a target. The greatest is their norm.

    The target is at a `distance` of over 1 from the middle of its base, and at a `height` above that. They are summed
    over the side that it sees.

    >>> view_factors([2.0], [0.0], 2.0, 0.0)[:, 0].round(3).tolist()
    [0.236, 0.126]

    The Yellow Book, table 6.A.1.
    """
    sin, cos = math.sin(lean), math.cos(lean)
    x, z = np.asarray(distance, float)[:, None], np.asarray(height, float)[:, None]
    # The side is seen between its two tangents, and more finely near its base.
    widest = np.arccos(np.clip(1 / np.maximum(x - z * sin / cos, 1.0), 0.0, 1.0))
    angle, along = _AROUND * widest, _UP**2 * length
    forward, aside, up = x - np.cos(angle) - along * sin, np.sin(angle), along * cos - z
    facing = np.maximum(cos * (np.cos(angle) * forward - aside * aside) + np.cos(angle) * sin * up, 0.0)
    weights = facing / (forward**2 + aside**2 + up**2) ** 2 * (4 * _UP * length * widest / (math.pi * len(_UP)))
    return np.array([(weights * forward).sum(axis=1), (weights * up).sum(axis=1)])


def fireball(mass: float) -> tuple[float, float]:
    """D = 5.8 M^⅓ in m, and t = 0.45 M^⅓ in s, or from 30,000 kg 2.6 M^(1/6) (unchecked). For a hydrocarbon.

    >>> [round(each, 1) for each in fireball(11957.7)]
    [132.6, 10.3]

    CCPS, second-hand.
    """
    return 5.8 * math.cbrt(mass), 0.45 * math.cbrt(mass) if mass < 3e4 else 2.6 * math.pow(mass, 1 / 6)


def sphere_view_factor(diameter: float, distance: ArrayLike) -> Array:
    """(D/2r)², for a target that faces its centre from r away.

    >>> float(sphere_view_factor(2.0, 2.0))
    0.25
    """
    return np.asarray((diameter / np.maximum(np.multiply(distance, 2), diameter)) ** 2)
