"""The equations for one ember and one segment. All values are SI, and may be numpy arrays.

"Garcia" is Garcia, Bergman, Sullivan and Dick (2008). A size is the diameter of the sphere of equal volume.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hazgraph.limits import reaches

Floats = NDArray[np.float64]
Numbers = float | Floats

GRAVITY = 9.81  # m/s², as in Garcia
VISCOUS_DRAG = 20.37  # Cd × Re of a disc in creeping flow
DENSEST_PACKING = math.pi / 4  # of layers of fibres that touch


def burn_time(size: float, burn_constant: float) -> float:
    """t = k d².

    s, from m and s/m². For a sphere, which burns for longer than other shapes of its volume.

    >>> round(burn_time(0.002, 2.08e6), 2)
    8.32

    Garcia, step 2.
    """
    return burn_constant * size * size


def critical_size(time: Numbers, burn_constant: float) -> Floats:
    """d = √(t / k): the ember that burns out just as it arrives.

    m, from s and s/m². For any time from 0.

    >>> round(float(critical_size(8.32, 2.08e6)), 6)
    0.002

    Garcia, step 2.
    """
    return np.asarray(np.sqrt(time / burn_constant))


def disc_diameter(size: Numbers, aspect_ratio: float) -> Floats:
    """D = d / (3E/2)^⅓, for a disc whose thickness is E × D.

    m, from m. For E above 0.

    >>> round(float(disc_diameter(0.001, 0.1)), 6)
    0.001882

    Garcia, step 3.
    """
    return np.asarray(size / math.cbrt(1.5 * aspect_ratio))


def settling_velocity(size: Numbers, density: float, aspect_ratio: float, drag: float, air_density: float) -> Floats:
    """V = √(4 ρp d g / (3 Cd ρ)) (3E/2)^⅓.

    m/s, from m and kg/m³. For E up to 1, which stands for a sphere. A constant Cd needs Re above about 100.

    >>> round(float(settling_velocity(0.004, 200, 0.1, 1.17, 1.2)), 3)
    1.451

    Garcia, step 3.
    """
    return np.asarray(np.sqrt(4 * density * size * GRAVITY / (3 * drag * air_density)) * math.cbrt(1.5 * aspect_ratio))


def reynolds_number(velocity: Numbers, diameter: Numbers, air_density: float, viscosity: float) -> Floats:
    """Re = ρ V D / μ, on the diameter of the disc.

    No unit, from m/s, m, kg/m³ and Pa s. For any values.

    >>> round(float(reynolds_number(1.5, 0.001, 1.2, 1.8e-5)))
    100
    """
    return np.asarray(velocity * diameter * air_density / viscosity)


def low_reynolds_ratio(reynolds: Numbers, drag: float) -> Floats:
    """The share of its settling velocity that an ember keeps when Cd = 20.37/Re + Cd∞/(1 + 1/Re) replaces Cd∞.

    No units. `reynolds` is the Reynolds number at the velocity that the constant drag gives, from 0 up.

    >>> round(float(low_reynolds_ratio(8.1, 1.17)), 3)
    0.406

    Hoerner, Fluid-Dynamic Drag (1965), figure 3-26, second-hand as fitted in NIST FDS.
    """
    # Cd Re² is fixed by the ember's weight. It is convex in Re, so Newton's method converges from this close start.
    given = np.asarray(reynolds)
    ratio = 2 * drag * given / (VISCOUS_DRAG + np.hypot(VISCOUS_DRAG, 2 * drag * given))
    for _ in range(6):
        actual = ratio * given
        inertial = actual / (1 + actual)
        excess = ratio * (VISCOUS_DRAG + drag * actual * inertial) - drag * given
        ratio = ratio - excess / (VISCOUS_DRAG + drag * actual * inertial * (3 - inertial))
    return np.asarray(ratio)


def pickup_velocity(size: Numbers, density: float, aspect_ratio: float) -> Floats:
    """U = 1.65 √(d ρp) exp(1.97 E^⅔ / (0.5 + E)): air at least this fast keeps the ember aloft.

    m/s, from m and kg/m³. For E up to 1, in air at room conditions.

    >>> round(float(pickup_velocity(0.004, 200, 0.1)), 3)
    2.994

    Garcia, step 3.
    """
    shape = math.exp(1.97 * aspect_ratio ** (2 / 3) / (0.5 + aspect_ratio))
    return np.asarray(1.65 * shape * np.sqrt(size * density))


def room_factor(settling: Numbers, floor_area: Numbers, flow: Numbers, mixing: Numbers = 1.0) -> Floats:
    """LPF = 1 / (m (1 + V A / Q)), and at most 1.

    No unit, from m/s, m² and m³/s. For a well-mixed room, in which the air is too slow to pick embers up.

    >>> float(room_factor(1.5, 2.0, 1.0))
    0.25

    Garcia, step 3.
    """
    return np.asarray(np.minimum(1.0, 1 / (mixing + settling * (floor_area / flow * mixing))))


def duct_factor(settling: Numbers, floor_area: Numbers, flow: Numbers) -> Floats:
    """LPF = exp(−V A / Q).

    No unit, from m/s, m² and m³/s. For a level duct, in which the air is too slow to pick embers up.

    >>> round(float(duct_factor(0.5, 2.0, 1.0)), 4)
    0.3679

    Garcia, step 3.
    """
    return np.asarray(np.exp(settling * (-floor_area / flow)))


def screen_opening(pitch: float, wire_diameter: float) -> float:
    """Opening = pitch − wire diameter, where the pitch is 1 / mesh.

    m, from m. For a square weave.

    >>> round(screen_opening(0.0254 / 8, 0.028 * 0.0254), 5)
    0.00246

    Garcia, the table of screens.
    """
    return pitch - wire_diameter


def fibre_spacing(fibre_diameter: float, packing: float) -> float:
    """Gap = d (π / (4α) − 1), in a mat of layers that are one fibre thick, where fibres fill α of the volume.

    m, from m. For α below π/4. It is wider, and so safer, than the gap in an even lattice, d (√(π / (4α)) − 1).

    >>> round(fibre_spacing(20e-6, 0.05), 6)
    0.000294

    Garcia proposes the spacing of the fibres and prints no formula. This one is plain geometry.
    """
    return fibre_diameter * (DENSEST_PACKING / packing - 1)


def most_penetration(curve: Sequence[tuple[float, float]], size: float) -> float:
    """The greatest share that gets through a screen, of embers of this size or any larger one.

    `curve` holds rising sizes in m, each with its share. Between two sizes the greater share holds, below the first
    all get through, and beyond the last its share holds.

    >>> [most_penetration([(0.001, 0.5), (0.002, 0.01)], size) for size in (0.0005, 0.0015, 0.003)]
    [1.0, 0.5, 0.01]

    Garcia, the first step of mitigation.
    """
    known = sum(reaches(size, listed) for listed, _ in curve)
    return max(share for _, share in curve[known - 1 :]) if known else 1.0
