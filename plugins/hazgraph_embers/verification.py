"""Cases that qualify an installation. The source prints few numbers, so most were worked out from its equations."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import hazgraph
from hazgraph.graph import Transport
from hazgraph.plugin import Check, Units
from hazgraph_embers import data
from hazgraph_embers.events import Ember
from hazgraph_embers.factors import ember_speeds
from hazgraph_embers.inputs import Screen, Settings

_GARCIA = "Garcia, Bergman, Sullivan and Dick (2008)"
_WORKED_OUT = f"Worked out separately from the equations of {_GARCIA}"

# Case, fire room, value, expected, unit.
_BUILDING = (
    ("base", "glovebox_room", "transit_time", 37.67, "s"),
    ("base", "glovebox_room", "critical_size", 0.0042557, "m"),
    ("base", "glovebox_room", "leak_path_factor", 0.010956, ""),
    ("base", "store", "transit_time", 10.75, "s"),
    ("base", "store", "critical_size", 0.0022734, "m"),
    ("base", "store", "leak_path_factor", 5.1197e-10, ""),
    ("coarse", "glovebox_room", "leak_path_factor", 0.010956, ""),
    ("late", "glovebox_room", "leak_path_factor", 0.010956, ""),
    ("late", "glovebox_room", "screen_setback", 2.08 * 0.9525**2 * 8, "m"),
    ("fine", "glovebox_room", "leak_path_factor", 0.0, ""),
    ("branch", "glovebox_room", "transit_time", 286.55, "s"),
    ("branch", "glovebox_room", "critical_size", 0.011737, "m"),
    ("branch", "glovebox_room", "leak_path_factor", 6.2599e-25, ""),
)


def checks() -> Iterator[Check]:
    for mesh, wire, size in ((8, 0.028, 2.5), (16, 0.025, 1.0)):
        yield Check(
            name=f"Largest particle through {mesh} mesh of {wire} in wire",
            expected=size,
            compute=partial(_opening, mesh, wire),
            origin=f"{_GARCIA}, the table of screens, printed to 0.1 mm",
            printed=True,
            unit="mm",
            tolerance=0.05 / size,
        )
    for metres, feet in ((5, 16.4), (10, 32.8), (15, 49.2), (20, 65.6)):
        yield Check(
            name=f"A velocity of {metres} m/s in US units",
            expected=feet,
            compute=partial(_feet_per_second, metres),
            origin=f"{_GARCIA}, the scale of the velocity charts",
            printed=True,
            unit="ft/s",
            tolerance=0.05 / feet,
        )
    worked_out = partial(Check, origin=_WORKED_OUT, printed=False, tolerance=1e-3)
    for shape, ratio, settling, pickup in (("disc", 0.1, 1.4505, 2.9938), ("sphere", 1.0, 3.1251, 5.4877)):
        ember = partial(_ember, 0.004, ratio)
        name = f"of a 4 mm {shape} of 200 kg/m³"
        yield worked_out(name=f"Settling {name}", expected=settling, compute=partial(ember, "settling"), unit="m/s")
        yield worked_out(name=f"Pick-up {name}", expected=pickup, compute=partial(ember, "pickup"), unit="m/s")
    yield worked_out(
        name="Constant drag over Hoerner's: settling of a 0.2 mm disc of 200 kg/m³",
        expected=2.5,
        compute=lambda: _ember(0.0002, 0.1, "settling") / _ember(0.0002, 0.1, "slow_settling"),
        origin="Worked out separately, to two figures, from the drag of a disc in NIST FDS",
        tolerance=0.02,
    )
    for case, origin, name, expected, unit in _BUILDING:
        yield worked_out(
            name=f"Example ember-building, case {case}, fire in {origin}: {name.replace('_', ' ')}",
            expected=expected,
            compute=partial(_building, case, origin, name),
            unit=unit,
        )
    loop = {"extract": ("room", "tee", 4.0), "return": ("tee", "room", 3.0), "exhaust": ("tee", "filter", 1.0)}
    yield worked_out(
        name="A room that passes 0.8, with three quarters of its air recirculated",
        expected=math.fsum(0.8 * 0.25 * (0.8 * 0.75) ** laps for laps in range(100)),
        compute=lambda: Transport(loop).share("room", "filter", nodes={"room": 0.8}),
        origin="The geometric series over laps",
        tolerance=1e-12,
    )


def _opening(mesh: float, wire_inches: float) -> float:
    return Screen(mesh=mesh, wire_diameter=wire_inches * data.INCH).passing_size * 1000


def _feet_per_second(metres: float) -> float:
    return Units("us").convert(float(metres), "m/s")[0]


def _ember(size: float, aspect_ratio: float, name: str) -> float:
    settings = Settings(density=200.0, aspect_ratio=aspect_ratio)
    return float(ember_speeds(np.array([size]), settings)[0, Ember._fields.index(name)])


def _building(case: str, origin: str, name: str) -> float | str:
    assessment = hazgraph.assess(hazgraph.example("ember-building"), case=case)
    return assessment.finding("embers.leak_path", "hepa", origin).values[name].value
