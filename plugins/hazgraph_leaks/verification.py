"""Worked examples of flow through a hole."""

import math
from collections.abc import Iterator

from hazgraph import substances
from hazgraph.plugin import Check
from hazgraph.substances import State, Substance

_IDEAL = Substance(name="an ideal gas", molar_mass=0.028, heat_capacity_ratio=1.4)


def _tank_flow() -> float:
    liquid = State("liquid", 101325.0, 288.15, 812.5)
    return (
        0.62 * math.pi / 4 * 0.1**2 * substances.outflow(substances.substance("toluene"), liquid, head=11.12).mass_flux
    )


def _time_to_half() -> float:
    """In units of the first mass over the first flow."""
    import numpy as np

    state = substances.state(_IDEAL, 100e5, 293.15)
    times, gone = substances.blowdown(_IDEAL, state, 1.0, 1e-6)
    return float(np.interp(0.5, gone, times)) * 1e-6 * substances.outflow(_IDEAL, state).mass_flux


def checks() -> Iterator[Check]:
    yield Check(
        name="Liquid through a 0.1 m hole under 11.12 m of head",
        expected=58.44,
        compute=_tank_flow,
        origin="TNO, Yellow Book, example 2.6.4.1 (second-hand)",
        printed=True,
        unit="kg/s",
        tolerance=1e-3,
    )
    yield Check(
        name="Flash fraction of propane at 20 °C",
        expected=0.355,
        compute=lambda: substances.flash_fraction(substances.substance("propane"), 293.15),
        origin="CoolProp 8.1.0, at constant enthalpy",
        printed=False,
        tolerance=0.01,
    )
    yield Check(
        name="Time for a choked ideal gas to half empty its vessel, over m/ṁ",
        expected=math.log(2),
        compute=_time_to_half,
        origin="The closed form for an isothermal vessel",
        printed=False,
        tolerance=1e-3,
    )
