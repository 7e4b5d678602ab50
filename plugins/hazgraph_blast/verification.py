"""The figures that the paper prints, and some that were worked out without this plugin."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import hazgraph
from hazgraph.plugin import Check
from hazgraph.substances import critical_ratio
from hazgraph_blast import data
from hazgraph_blast.data import GASES, PAPER
from hazgraph_blast.physics.clouds import burning_share, cloud_expansion_ratio
from hazgraph_blast.physics.waves import burst_energy

_JET = {"pressure": "204 bar", "temperature": "328 K", "orifice": "5 mm"}
_COOLPROP = "CoolProp 8.1.0, the greatest mass flux along the isentrope of its reference equation of state"


def _value(
    name: str, criterion: str = "blast.separation", table: str = "corrected", limit: str | None = None, **source: Any
) -> float:
    nodes = {
        "source": {"kind": "unit", "position": ["0 m", "0 m"], "blast": {"gas": "silane", **source}},
        "building": {"kind": "building", "position": ["36 m", "0 m"], "blast": {"max_overpressure": limit}},
    }
    facility = hazgraph.build({"format": 1, "name": "Check", "blast": {"damage_table": table}, "nodes": nodes})
    return float(hazgraph.assess(facility).finding(criterion).values[name].value)


def _jet_ratio(**changes: Any) -> float:
    return _value("flammable_mass", **{**_JET, **changes}) / _value("flammable_mass", **_JET)


def _printed(name: str, expected: float, compute: Any, unit: str, tolerance: float) -> Check:
    return Check(
        name=name, expected=expected, compute=compute, origin=PAPER, printed=True, unit=unit, tolerance=tolerance
    )


def _computed(name: str, expected: float, compute: Any, unit: str, tolerance: float, origin: str) -> Check:
    return Check(
        name=name, expected=expected, compute=compute, origin=origin, printed=False, unit=unit, tolerance=tolerance
    )


def checks() -> Iterator[Check]:
    silane = GASES["silane"]
    yield _printed(
        "Critical pressure ratio of silane", 1.80, lambda: 1 / critical_ratio(silane.heat_capacity_ratio), "", 0.003
    )
    yield _printed(
        "Flammable mass with twice the orifice, by m = c d³", 8, partial(_jet_ratio, orifice="10 mm"), "", 1e-9
    )
    yield _printed("Flammable mass, obstructed over free", 7, partial(_jet_ratio, obstructed=True), "", 1e-9)
    for what, key, mass, metres, tolerance in (
        ("0.07 bar", "distance_70_mbar", "1 kg", 27, 0.03),
        ("0.07 bar", "distance_70_mbar", "100 kg", 126, 0.03),
        ("total destruction", "distance_level_1", "100 kg", 15, 0.1),
        ("minor damage (with a tenth of the printed k)", "distance_level_4", "100 kg", 128, 0.05),
        ("minor damage (with a tenth of the printed k)", "distance_level_4", "1 kg", 6, 0.05),
    ):
        distance = partial(_value, key, flammable_mass=mass)
        yield _printed(f"Distance to {what}, {mass} of silane", metres, distance, "m", tolerance)

    for mass, metres in (("1 kg", 27), ("100 kg", 126)):
        distance = partial(_value, "required_distance", "blast.damage", limit="0.07 bar", flammable_mass=mass)
        yield _printed(f"Separation for a limit of 0.07 bar, {mass} of silane", metres, distance, "m", 0.03)
    for gas, ratio in (("hydrogen", 6.9), ("methane", 7.5)):
        name, origin = (
            f"Expansion ratio of {gas} at its best mixture",
            "The usual figure (unchecked). We leave out that the moles fall as hydrogen burns",
        )
        yield _computed(name, ratio, partial(cloud_expansion_ratio, GASES[gas]), "", 0.06, origin)

    yield Check(
        name="Energy of the burst of 72.4 L of hydrogen at 34.3 MPa",
        expected=5.23e6,
        compute=lambda: burst_energy(34.3e6, data.AMBIENT_PRESSURE, 72.4e-3 - 1.654 * data.HYDROGEN_COVOLUME, 1.39),
        unit="J",
        origin="Molkov and Kashkarov, ICHS 2015, paper 329, second-hand. Their γ of 1.39 is inferred",
        printed=True,
        tolerance=0.002,
    )

    formulas = "The method's formulas, evaluated apart from the plugin"
    distance = partial(_value, "distance_level_4", table="printed", flammable_mass="100 kg")
    yield _computed(
        "Distance to minor damage with the printed k, 100 kg of silane", 112, distance, "m", 0.005, formulas
    )
    for key, expected, unit in (("overpressure", 39829, "Pa"), ("impulse", 363.29, "Pa*s")):
        load = partial(_value, key, "blast.damage", flammable_mass="100 kg")
        yield _computed(f"{key.capitalize()} 36 m from 100 kg of silane", expected, load, unit, 1e-4, formulas)
    flow = partial(_value, "mass_flow", **_JET, compressibility=0.6)
    yield _computed("Flow of silane, 204 bar, 328 K, 5 mm, Z = 0.6", 1.1642, flow, "kg/s", 1e-4, formulas)
    name = "Share that burns of a methane hemisphere with 10% at its centre"
    yield _computed(name, 5 / 16, lambda: float(burning_share(GASES["methane"], 0.1)), "", 1e-9, "4/2³ − 3/2⁴")
    for gas, pressure, expected in (("hydrogen", "700 bar", 0.03158), ("methane", "200 bar", 0.034)):
        flow = partial(_value, "mass_flow", gas=gas, pressure=pressure, orifice="1 mm")
        yield _computed(f"Flow of {gas}, {pressure}, 20 °C, 1 mm", expected, flow, "kg/s", 0.05, _COOLPROP)
