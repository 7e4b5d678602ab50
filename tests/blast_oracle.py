"""Slow, plain calculations for the blast tests. They share no code with the plugin."""

import math

import numpy as np
from scipy.optimize import brentq, minimize_scalar

P0 = 101325.0
# Table 1 of the paper in bar, bar ms and bar² ms, with the corrected k of level 4.
TABLE = {"1": (0.701, 7.7, 0.0866), "2": (0.345, 5.2, 0.0541), "3": (0.146, 3.0, 0.0119), "4": (0.036, 1.0, 0.000895)}


def load(energy, distance, flame_speed=500.0, ambient=P0):
    """Overpressure in Pa and impulse in Pa s."""
    r = max(distance, 1e-9) * (ambient / energy) ** (1 / 3)
    edge, m, s = max(r, 0.34), flame_speed / 340, 7 / 8
    pressure = min(0.34 / r ** (4 / 3) + 0.062 / r**2 + 0.0033 / r**3, m**2 * s * (0.83 / edge - 0.14 / edge**2))
    impulse = min(0.0353 / r**0.968, m * s * (1 - 0.4 * m * s) * (0.06 / edge + 0.01 / edge**2 - 0.0025 / edge**3))
    return pressure * ambient, impulse * energy ** (1 / 3) * ambient ** (2 / 3) / 340


def rating(energy, distance, flame_speed=500.0):
    pressure, impulse = load(energy, distance, flame_speed)
    bar, bar_ms = pressure / 1e5, impulse / 100
    met = (name for name, (p, i, k) in TABLE.items() if bar >= p and bar_ms >= i and (bar - p) * (bar_ms - i) >= k)
    return next(met, "none")


def coolprop_flux(fluid, pressure, temperature):
    """The greatest mass flux along CoolProp's isentrope, down to the ambient pressure."""
    from CoolProp import CoolProp

    state = CoolProp.AbstractState("HEOS", fluid)
    state.update(CoolProp.PT_INPUTS, pressure, temperature)
    entropy, enthalpy = state.smass(), state.hmass()

    def flux(throat):
        state.update(CoolProp.PSmass_INPUTS, throat, entropy)
        return state.rhomass() * math.sqrt(2 * max(enthalpy - state.hmass(), 0))

    return -minimize_scalar(lambda throat: -flux(throat), bounds=(max(P0, 0.25 * pressure), pressure)).fun


def peng_robinson_flux(gas, pressure, temperature):
    """The first peak of the mass flux, by small steps of dT/dv = −T (∂p/∂T)/cv and du²/2 = −v dp."""
    r, tc, pc, omega = gas.gas_constant, gas.critical_temperature, gas.critical_pressure, gas.acentric_factor
    b, m = 0.07779607 * r * tc / pc, 0.37464 + 1.54226 * omega - 0.26992 * omega**2

    def a(t):
        return 0.45723553 * (r * tc) ** 2 / pc * (1 + m * (1 - math.sqrt(t / tc))) ** 2

    def p(t, v):
        return r * t / (v - b) - a(t) / (v * v + 2 * b * v - b * b)

    def slope(t, v):
        curvature = (a(t + 0.1) - 2 * a(t) + a(t - 0.1)) / 0.01
        tail = math.log((v + (1 + 2**0.5) * b) / (v + (1 - 2**0.5) * b)) / (8**0.5 * b)
        return (
            -t * (p(t + 0.01, v) - p(t - 0.01, v)) / 0.02 / (r / (gas.heat_capacity_ratio - 1) + t * curvature * tail)
        )

    grid = b * np.geomspace(1.001, 1e6, 2000)
    first = int(np.argmax(p(temperature, grid) < pressure))  # the densest root
    t, v = temperature, brentq(lambda v: p(temperature, v) - pressure, grid[first - 1], grid[first], xtol=1e-15)
    kinetic = best = 0.0
    while True:
        step = v * 2e-4
        cooler = t + step * slope(t + step / 2 * slope(t, v), v + step / 2)
        after = p(cooler, v + step)
        kinetic += (v + step / 2) * (p(t, v) - max(after, P0))
        t, v = cooler, v + step
        flux = math.sqrt(2 * max(kinetic, 0)) / v
        if flux < best or after <= P0:
            return max(best, flux)
        best = flux


def jet_mass(gas, nozzle_diameter):
    """The gas between the limits, summed over rings."""
    core = 5.4 * nozzle_diameter * math.sqrt(0.028965 / gas.molar_mass)
    dx, dslope = core / gas.lower_limit / 1500, 0.4 / 1500
    x, slope = (np.arange(1500)[:, None] + 0.5) * dx, (np.arange(1500) + 0.5) * dslope
    fraction = core / x * np.exp(-57 * slope**2)
    flammable = (fraction >= gas.lower_limit) & (fraction <= gas.upper_limit)
    volume = np.sum(fraction * flammable * 2 * math.pi * slope * x * x * dslope * dx)
    return volume * P0 / (gas.gas_constant * 293.15)


def jet_mass_by_weight(gas, flow, speed):
    """The same, where it is the share by mass that falls as 1/x."""
    air = P0 * 0.028965 / (8.314462618 * 293.15)
    sound = math.sqrt(gas.heat_capacity_ratio * gas.gas_constant * 293.15)
    decay, speed = (4.76, speed) if gas.name == "hydrogen" else (5.4, min(speed, sound))
    core, lightness = decay * math.sqrt(4 * flow / (math.pi * air * speed)), 0.028965 / gas.molar_mass
    dx, dslope = core * (1 + lightness / gas.lower_limit) / 1500, 0.4 / 1500
    x, slope = (np.arange(1500)[:, None] + 0.5) * dx, (np.arange(1500) + 0.5) * dslope
    by_mass = np.minimum(1.0, core / x * np.exp(-59 * slope**2))
    by_moles = by_mass * lightness / (by_mass * lightness + 1 - by_mass)
    flammable = (by_moles >= gas.lower_limit) & (by_moles <= gas.upper_limit)
    return np.sum(by_moles * flammable * 2 * math.pi * slope * x * x * dslope * dx) * air / lightness
