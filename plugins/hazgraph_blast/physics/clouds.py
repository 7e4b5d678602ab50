"""From a hole to the gas that burns: the jet, and the hemispherical cloud."""

import math
import sys
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hazgraph.substances import GasJet, Throat, gas_jet, gas_throat, ideal_throat
from hazgraph_blast import data
from hazgraph_blast.data import Gas
from hazgraph_blast.physics.flames import fast_jet_speed, open_hydrogen_speed, usual_speed
from hazgraph_blast.physics.waves import Array, BlastCurves

_ABOVE_ZERO = math.ulp(0)
_BLOCK = 8192
_SHELLS = 400


class Jet(NamedTuple):
    """A steady free jet. `speed` and `diameter` are the notional nozzle's, and `reach` ends at the lower limit."""

    mass_flow: Array
    flammable_mass: Array
    speed: Array
    diameter: Array
    reach: Array
    throat: Throat


def free_jet(
    gas: Gas,
    pressure: ArrayLike,
    temperature: ArrayLike,
    orifice: ArrayLike,
    *,
    compressibility: ArrayLike | None = None,
    discharge_coefficient: ArrayLike = 1.0,
    ambient_pressure: float = data.AMBIENT_PRESSURE,
    ambient_temperature: float = data.AMBIENT_TEMPERATURE,
    axial_decay: float | None = None,
    radial_decay: float | None = None,
) -> Jet:
    """The jet from a hole of diameter `orifice`, and the gas in it that is between the flammability limits.

    With `compressibility` the flow is the paper's. Without, it is the greater of that and the real gas's.
    The notional nozzle keeps mass and momentum at ambient conditions: u = u_t + (p_t − p)/G and d = √(4 ṁ/(π ρ u)).
    The gas then thins as `hazgraph.substances.gas_jet` has it.

    SI, with absolute pressures. Arguments broadcast. For a jet of gas that its momentum drives, in still air.

    >>> jet = free_jet(data.GASES["silane"], 204e5, 328.0, [0.005, 0.01], compressibility=0.6)
    >>> jet.mass_flow.round(3).tolist(), round(float(jet.flammable_mass[1] / jet.flammable_mass[0]), 9)
    ([1.164, 4.657], 8.0)

    Birch, Hughes and Swaffield, Velocity decay of high pressure jets (1987).
    """
    pressure = _checked("pressure", pressure, ambient_pressure)
    temperature = _checked("temperature", temperature, _ABOVE_ZERO)
    if compressibility is None:
        if not gas.has_critical_point:
            raise ValueError("the equation of state needs the gas's critical point and acentric factor")
        expand = partial(gas_throat, gas, ambient=ambient_pressure)
        throat = Throat(*_in_blocks(expand, len(Throat._fields), pressure, temperature))
    else:
        stated = _checked("compressibility", compressibility, _ABOVE_ZERO)
        throat = ideal_throat(gas, pressure, temperature, stated, ambient_pressure)
    area = math.pi / 4 * _checked("orifice", orifice) ** 2 * _checked("discharge_coefficient", discharge_coefficient)
    mass_flow = throat.mass_flux * area
    flowing = throat.mass_flux > 0
    speed = throat.speed + (throat.pressure - ambient_pressure) / np.where(flowing, throat.mass_flux, np.inf)
    moving = np.where(flowing, speed, np.inf)
    jet = gas_jet(gas, mass_flow, moving, ambient_pressure, ambient_temperature, (axial_decay, radial_decay))
    diameter = np.sqrt(4 / (math.pi * gas.density(ambient_pressure, ambient_temperature)) * mass_flow / moving)
    mass = jet.mass_between(gas.lower_limit, gas.upper_limit)
    return Jet(mass_flow, mass, speed, diameter, jet.distance(gas.lower_limit), throat)


def fast_share(gas: Gas, jet: GasJet) -> float:
    """Of the flammable gas in a jet of hydrogen, the share that is above 10%."""
    unit = jet._replace(scale=np.array(1.0))
    lower = min(max(data.FAST_SHARE, gas.lower_limit), gas.upper_limit)
    return float(unit.mass_between(lower, gas.upper_limit) / unit.mass_between(gas.lower_limit, gas.upper_limit))


def cloud_mass(
    free_mass: ArrayLike,
    obstructed: ArrayLike = False,
    inventory: ArrayLike = math.inf,
    obstruction_factor: float = data.OBSTRUCTION_FACTOR,
) -> Array:
    """A free jet's flammable mass, times 7 if it is obstructed, and no more than the inventory. In kg.

    >>> cloud_mass([1.0, 2.0], obstructed=True, inventory=10.0).tolist()
    [7.0, 10.0]

    Chao, Bauwens and Dorofeev, after Sposato and others (2003).
    """
    mass: Array = np.where(obstructed, obstruction_factor, 1.0) * np.asarray(free_mass, float)
    return np.asarray(np.minimum(mass, np.asarray(inventory, float)))


def burning_share(gas: Gas, peak_concentration: ArrayLike) -> Array:
    """The share of a hemispherical cloud's gas that is between the limits, if it thins linearly from its centre.

    Within the share x of the radius lies 4x³ − 3x⁴ of the gas, and a limit c is met at x = 1 − c/peak.
    Concentrations are mole fractions.

    >>> round(float(burning_share(data.GASES["methane"], 0.1)), 4)
    0.3125

    Chao, Bauwens and Dorofeev, figure 2.
    """
    peak = np.asarray(peak_concentration, float)
    outer, inner = (np.maximum(1 - limit / peak, 0) for limit in (gas.lower_limit, gas.upper_limit))
    return np.asarray(outer**3 * (4 - 3 * outer) - inner**3 * (4 - 3 * inner))


def expansion_ratio(gas: Gas, concentration: ArrayLike, temperature: float = data.AMBIENT_TEMPERATURE) -> Array:
    """σ = 1 + ΔT/T, where (29 + 0.0055 ΔT) ΔT is the heat in J that the fuel or the oxygen in a mole of mixture gives.

    For a mole fraction between the flammability limits, burning at constant pressure. It leaves out the change in the
    number of moles, and dissociation only caps T + ΔT.

    >>> round(float(expansion_ratio(data.GASES["methane"], 0.095)), 1)
    7.6

    The balance of energy, with our own heat capacity.
    """
    share, heat = np.asarray(concentration, float), gas.heat_of_combustion * gas.molar_mass
    released = heat * np.minimum(share, (1 - share) * data.OXYGEN_IN_AIR / gas.demand)
    constant, slope = data.BURNT_HEAT_CAPACITY
    rise = 2 * released / (constant + np.sqrt(constant**2 + 4 * slope * released))
    return np.asarray(1 + np.minimum(rise, max(data.HOTTEST_FLAME - temperature, temperature)) / temperature)


@lru_cache(maxsize=64)
def explosive_share(gas: Gas) -> float:
    """The most that `burning_share` is for any peak: the share of a cloud of unknown shape that can explode.

    >>> round(explosive_share(data.GASES["methane"]), 2)
    0.69
    """
    return float(burning_share(gas, np.geomspace(gas.lower_limit, 1.0, _SHELLS)).max())


@lru_cache(maxsize=256)
def cloud_expansion_ratio(gas: Gas, peak: float | None = None, temperature: float = data.AMBIENT_TEMPERATURE) -> float:
    """The mean σ, by volume, over the part of a hemispherical cloud that is between the limits.

    The cloud thins linearly from the mole fraction `peak` at its centre. With no peak it is all at its best mixture.

    >>> [round(cloud_expansion_ratio(data.GASES["hydrogen"], peak), 1) for peak in (None, 0.1)]
    [7.2, 2.4]

    Chao, Bauwens and Dorofeev, figure 2.
    """
    if peak is None:
        return float(expansion_ratio(gas, gas.best_mixture, temperature))
    edges = np.linspace(max(1 - gas.upper_limit / peak, 0.0), max(1 - gas.lower_limit / peak, 0.0), _SHELLS + 1)
    ratios = expansion_ratio(gas, peak * (1 - (edges[1:] + edges[:-1]) / 2), temperature)
    return float(np.average(ratios, weights=np.diff(edges**3) + _ABOVE_ZERO))


def cloud_radius(gas_volume: ArrayLike, peak_concentration: ArrayLike) -> Array:
    """The radius in m of that hemisphere, when it holds this many m³ of the pure gas: (6 V/(π peak))^⅓.

    >>> round(float(cloud_radius(math.pi / 6, 1.0)), 9)
    1.0
    """
    return np.asarray(np.cbrt(6 / math.pi * np.asarray(gas_volume, float) / np.asarray(peak_concentration, float)))


def jet_overpressure(
    gas: Gas,
    pressure: ArrayLike,
    temperature: ArrayLike,
    orifice: ArrayLike,
    distance: ArrayLike,
    *,
    compressibility: ArrayLike | None = None,
    obstructed: ArrayLike = False,
    inventory: ArrayLike = math.inf,
    curves: BlastCurves | None = None,
) -> Array:
    """The overpressure at `distance` when all the flammable gas in a jet explodes.

    It joins `free_jet`, `cloud_mass` and `BlastCurves.overpressure`, and has their ranges. `distance` is from the
    centre of the blast. Without `curves` the flame speed is that which a facility has by default. SI. Arguments
    broadcast.

    >>> near, far = jet_overpressure(data.GASES["hydrogen"], 700e5, 293.15, 0.01, [10.0, 100.0])
    >>> bool(near > 7000 > far)
    True
    """
    given, blocked = curves, np.asarray(obstructed, bool)
    usual = curves or BlastCurves(expansion_ratio=cloud_expansion_ratio(gas))

    def jets(*each: Array) -> Sequence[Array]:
        stated = None if compressibility is None else each[3]
        return free_jet(gas, *each[:3], compressibility=stated, ambient_pressure=usual.ambient_pressure)[:2]

    def overpressures(flow: Array, mass: Array, is_obstructed: Array, at: Array) -> list[Array]:
        energy = mass * gas.heat_of_combustion
        if given:
            return [given.overpressure(energy, at)]
        speed: Any = np.where(is_obstructed, usual_speed(gas.name, obstructed=True), usual_speed(gas.name))
        if gas.name != "hydrogen":
            return [usual._replace(flame_speed=speed).overpressure(energy, at)]
        volume = mass / gas.density(usual.ambient_pressure, data.AMBIENT_TEMPERATURE)
        speed = np.where(is_obstructed, speed, open_hydrogen_speed(volume))
        fast: Any = fast_jet_speed(flow)
        core = usual._replace(flame_speed=fast).overpressure(energy * fast_share(gas, gas_jet(gas, 1.0, 1.0)), at)
        return [np.maximum(usual._replace(flame_speed=speed).overpressure(energy, at), core)]

    flow, free = _in_blocks(
        jets, 2, pressure, temperature, orifice, 1.0 if compressibility is None else compressibility
    )
    mass = cloud_mass(free, blocked, _checked("inventory", inventory, most=math.inf))
    return _in_blocks(overpressures, 1, flow, mass, blocked, _checked("distance", distance))[0]


def _checked(name: str, values: ArrayLike, least: float = 0.0, most: float = sys.float_info.max) -> Array:
    array = np.asarray(values, float)
    if not ((array >= least) & (array <= most)).all():
        bound = "above 0" if least == _ABOVE_ZERO else f"of at least {least:g}"
        raise ValueError(f"{name} must be a finite number {bound}, in SI units")
    return array


def _in_blocks(compute: Callable[..., Sequence[Array]], results: int, *arguments: ArrayLike) -> list[Array]:
    """Apply a function of arrays a block at a time, so that its intermediate arrays stay in the processor's cache."""
    arrays = np.broadcast_arrays(*(np.asarray(each, float) for each in arguments))
    flat = [each.reshape(-1) for each in arrays]
    found = np.empty((results, flat[0].size))
    for start in range(0, flat[0].size, _BLOCK):
        found[:, start : start + _BLOCK] = compute(*(each[start : start + _BLOCK] for each in flat))
    return list(found.reshape(results, *arrays[0].shape))
