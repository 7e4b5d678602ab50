"""The flow through one kind of resistance against the pressure across it, for many of that kind at once.

Each law is a class of arrays. `flows` takes the pressure differences in Pa and the air at both ends, and gives the mass
flows forwards and backwards in kg/s, and how fast their difference rises with the pressure.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Flows = tuple[Array, Array, Array]

GRAVITY = 9.8055  # m/s², as in ContamX
_LINEAR_BELOW = 1e-7  # Pa: a root's slope is infinite at 0, so the last stretch is a straight line
_LAMINAR, _TURBULENT = 2300.0, 3500.0  # Reynolds numbers


class Ends(NamedTuple):
    """The density and the viscosity of the air at the `from` and `to` ends."""

    density_from: Array
    density_to: Array
    viscosity_from: Array
    viscosity_to: Array


def _one_way(drop: Array, flow: Array, slope: Array) -> Flows:
    forward = np.where(drop > 0, flow, 0.0)
    return forward, flow - forward, slope


class PowerLaw(NamedTuple):
    """F = C ρ^basis Δpⁿ, with the density upstream and a C and an n for each direction.

    An orifice has C = √2 Cd A, and both the basis and n are ½.

    >>> orifice = PowerLaw(*np.array([[2**0.5 * 0.6 * 0.1], [0.5], [0.5], [0.0], [0.5]]))
    >>> round(float(orifice.flows(np.array([15.0]), Ends(*np.full((4, 1), 1.2)))[0][0]), 3)
    0.36

    Walton, AIRNET (second-hand).
    """

    coefficient: Array
    exponent: Array
    basis: Array
    reverse_coefficient: Array
    reverse_exponent: Array

    def flows(self, drop: Array, ends: Ends) -> Flows:
        is_forward, size = drop >= 0, np.abs(drop)
        exponent = np.where(is_forward, self.exponent, self.reverse_exponent)
        scale = np.where(
            is_forward,
            self.coefficient * ends.density_from**self.basis,
            self.reverse_coefficient * ends.density_to**self.basis,
        )
        conductance = scale * np.maximum(size, _LINEAR_BELOW) ** (exponent - 1)
        return _one_way(drop, conductance * size, np.where(size > _LINEAR_BELOW, exponent * conductance, conductance))


class Doorway(NamedTuple):
    """A tall opening, across which Δp is linear in height. `drop` is that at its middle.

    Each side of the neutral plane passes F = ⅔ Cd W √(2ρ) |Δp at the edge|^1.5 / (g Δρ). With the plane outside the
    opening the two edges are subtracted, and with no Δρ it is an orifice. `area` is Cd W H.

    >>> door = Doorway(np.array([0.6 * 0.9 * 2.1]), np.array([2.1]))
    >>> [round(float(each[0]), 3) for each in door.flows(np.zeros(1), Ends(*np.array([[1.25], [1.2], [0], [0]])))[:2]]
    [0.429, 0.42]

    As ContamX 3.4 has it.
    """

    area: Array
    height: Array

    def flows(self, drop: Array, ends: Ends) -> Flows:
        swing = np.abs(ends.density_from - ends.density_to) * (GRAVITY / 2) * self.height + _LINEAR_BELOW
        both = np.array([drop, -drop])
        most, least = np.maximum(both + swing, 0.0), np.maximum(both - swing, 0.0)
        high, low = np.sqrt(most), np.sqrt(least)
        part = np.minimum(most / (2 * swing), 1.0) * self.area * np.sqrt([2 * ends.density_from, 2 * ends.density_to])
        slopes = part / (high + low + 1e-300)
        forward, backward = 2 / 3 * slopes * (most + high * low + least)
        # The least swing only keeps the slope finite, and must not pass for an exchange.
        spurious = np.where(swing < 2 * _LINEAR_BELOW, np.minimum(forward, backward), 0.0)
        return forward - spurious, backward - spurious, slopes[0] + slopes[1]


class Friction(NamedTuple):
    """Δp = f (L/D) F² / (2 ρ A²), with f = 64/Re up to Re 2300, and 1/√f = 1.14 − 2 log(ε/D + 9.3/(Re √f)) from 3500.

    Δp gives Re √f, so no iteration is needed. Re is linear in it between the two ranges.

    >>> duct = Friction(*np.array([[0.2], [0.0314159], [10.0], [9e-5]]))
    >>> round(float(duct.flows(np.array([50.0]), Ends(*np.array([[1.2], [1.2], [1.8e-5], [1.8e-5]])))[0][0]), 3)
    0.348

    Colebrook's equation, as ContamX 3.4 has it.
    """

    diameter: Array
    area: Array
    length: Array
    roughness: Array

    def flows(self, drop: Array, ends: Ends) -> Flows:
        is_forward, size = drop >= 0, np.maximum(np.abs(drop), 1e-30)
        density = np.where(is_forward, ends.density_from, ends.density_to)
        viscosity = np.where(is_forward, ends.viscosity_from, ends.viscosity_to)
        karman = self.diameter / viscosity * np.sqrt(2 * density * size * self.diameter / self.length)  # Re √f
        rough = np.minimum(self.roughness / self.diameter, 0.1)
        first = math.sqrt(64 * _LAMINAR)
        last = _TURBULENT / (1.14 - 2 * np.log10(rough + 9.3 / (_TURBULENT / (1.14 - 2 * np.log10(rough + 0.0128)))))
        at = np.maximum(karman, last)
        turbulent = at * (1.14 - 2 * np.log10(rough + 9.3 / at))
        rise = (turbulent - _LAMINAR) / (last - first)
        reynolds = np.where(
            karman <= first, karman**2 / 64, np.where(karman < last, _LAMINAR + rise * (karman - first), turbulent)
        )
        growth = np.where(karman < last, rise * karman, turbulent + 2 / math.log(10) * 9.3 / (rough + 9.3 / at))
        scale = viscosity * self.area / self.diameter
        return _one_way(drop, reynolds * scale, np.where(karman <= first, reynolds, growth / 2) * scale / size)


class FanCurve(NamedTuple):
    """A fan adds k × the pressure of its curve at the volume that enters it, with k = ρ/ρ_rated.

    The arrays are [fan, point], with rising `drops`: each is minus the pressure added, over the rated density. The
    first and the last stretch go on for ever.
    """

    drops: Array
    volumes: Array

    def flows(self, drop: Array, ends: Ends) -> Flows:
        at, fans = drop / ends.density_from, np.arange(len(drop))
        stretch = np.clip((self.drops <= at[:, None]).sum(axis=1), 1, self.drops.shape[1] - 1)
        drop_before, before = self.drops[fans, stretch - 1], self.volumes[fans, stretch - 1]
        slope = (self.volumes[fans, stretch] - before) / (self.drops[fans, stretch] - drop_before)
        flow = (before + slope * (at - drop_before)) * ends.density_from
        return np.maximum(flow, 0.0), np.maximum(-flow, 0.0), slope


Law = PowerLaw | Doorway | Friction | FanCurve

_PLANES = np.linspace(0.0, 1.0, 101)
_NET, _BACK = (1 + _PLANES) ** 1.5 - (1 - _PLANES) ** 1.5, (1 - _PLANES) ** 1.5


def doorway_exchange(area: Array, height: Array, buoyancy: Array, net: Array) -> Array:
    """The flow against the net one: (Cd/3) W √(g′ H³) with no net flow, and none from 2.83 times that.

    In m³/s, from Cd W H, H, Δρ/ρ and the net flow. For a small Δρ/ρ.

    >>> doorway_exchange(*np.array([[1.0, 1.0], [2.0, 2.0], [0.05, 0.05], [0.0, 1.0]])).round(3).tolist()
    [0.33, 0.0]
    """
    still = area / 3 * np.sqrt(GRAVITY * np.abs(buoyancy) * height)
    return np.asarray(still * np.interp(np.abs(net) / (still + 1e-300), _NET, _BACK))


def hatch_exchange(area: Array, excess: Array, density: Array, drop: Array) -> Array:
    """Q = 0.1 √(g′ A^2.5) (1 − |Δp|/Δpf) each way, with Δpf = 0.942² g Δρ D⁵/(2A²), while the denser gas is above.

    In m³/s, from m², the density above less that below, their mean, and Pa. For a square hatch.

    >>> hatch_exchange(*np.array([[1.0, 1.0], [0.06, -0.06], [1.2, 1.2], [0.0, 0.0]])).round(3).tolist()
    [0.07, 0.0]

    Cooper, second-hand from CFAST.
    """
    weight = GRAVITY * np.maximum(excess, 0.0)
    flooding = 0.942**2 * weight * (4 * area / math.pi) ** 2.5 / (2 * area**2)
    return np.asarray(
        0.1 * np.sqrt(weight / density * area**2.5) * (1 - np.abs(drop) / np.maximum(flooding, np.abs(drop) + 1e-300))
    )
