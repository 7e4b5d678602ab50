"""Worked examples that the sources print. All are second-hand but Srivastava's."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from hazgraph.plugin import Check
from hazgraph_fire import data
from hazgraph_fire.physics import dense, flames
from hazgraph_fire.physics.radiation import flux_for

_POOL = "Yellow Book 6.6.3: 28.3 m³ of benzene, 0.02 m deep, in a wind of 5 m/s"
_FIREBALL = "Srivastava, BLEVE Fireball Diameter & Duration: 11,957.7 kg, and an upright target at 100 m"
_BURRO = "CCPS, Guidelines for Consequence Analysis of Chemical Releases (1999): a Burro test of 0.23 m³/s of LNG"


def _check(
    name: str, expected: float, compute: Callable[[], float], unit: str, origin: str, tolerance: float = 0.005
) -> Check:
    return Check(
        name=name, expected=expected, compute=compute, unit=unit, origin=origin, printed=True, tolerance=tolerance
    )


def checks() -> Iterator[Check]:
    diameter = math.sqrt(4 * 28.3 / 0.02 / math.pi)
    length, lean = flames.pool_flame_length(diameter, 0.085, 1.2243, 5.0), flames.tilt(diameter, 5.0, 7.5133e-6)
    power = flames.emissive_power(0.085, 40.15e6, length / diameter, data.SOOT_SHARE)
    view = float(np.hypot(*flames.view_factors([200 / diameter], [0.0], 2 * length / diameter, lean))[0])
    yield _check("Pool fire: flame length", 46.77, lambda: length, "m", _POOL)
    yield _check("Pool fire: tilt", 50.83, lambda: math.degrees(lean), "degree", _POOL)
    yield _check("Pool fire: emissive power", 66e3, lambda: power, "W/m^2", _POOL, 0.01)
    yield _check("Pool fire: view factor at 100 m", 0.0964, lambda: view, "", _POOL)
    yield _check("Pool fire: heat flux there, with τ = 0.71474", 4581, lambda: 0.71474 * power * view, "W/m^2", _POOL)
    upright, level = flames.view_factors([2.0], [0.0], 2.0, 0.0)[:, 0].tolist()
    origin = "Yellow Book, table 6.A.1: an upright flame, 2 radii high and away"
    yield _check("View factor, upright target", 0.236, lambda: upright, "", origin)
    yield _check("View factor, level target", 0.126, lambda: level, "", origin)

    ball, time = flames.fireball(11957.7)
    distance = math.hypot(100, ball / 2)
    seen = float(flames.sphere_view_factor(ball, distance)) * 100 / distance
    yield _check("Fireball: diameter", 132.6, lambda: ball, "m", _FIREBALL)
    yield _check("Fireball: duration", 10.3, lambda: time, "s", _FIREBALL)
    yield _check("Fireball: heat flux, with τ = 1", 89.1e3, lambda: data.FIREBALL_POWER * seen, "W/m^2", _FIREBALL)

    for probit, doses in (("eisenberg", (960, 2380)), ("purple_book", (420, 1046))):
        for share, dose in zip((0.01, 0.5), doses, strict=True):
            found = math.pow(flux_for(share, 1.0, data.PROBITS[probit]) / 1e3, 4 / 3)
            name = f"Dose for {share:.0%} dead by the probit `{probit}`, in s (kW/m²)^(4/3)"
            yield _check(name, dose, found.__float__, "", "HSE, SPC/Tech/OSD/30, table 17", 0.01)

    gravity, share = 9.81 * (1.76 / 1.224 - 1), dense.effective_share(0.05, 298 / 111.15)
    reach = dense.plume_distance(0.23 * 425.6 / 1.76, gravity, 10.9, share)
    yield _check("Heavy plume: distance to the lower limit", 367, lambda: reach, "m", _BURRO, 0.03)
