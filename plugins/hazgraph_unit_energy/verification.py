"""Every figure that the paper prints, and worked examples, each run through a whole assessment."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise
from typing import Any

import hazgraph
from hazgraph.plugin import Check, Finding
from hazgraph_unit_energy.findings import CRITERION

_PAPER = "Bondaruk et al."
_ROUNDING = 1e-9

# The expected values are typed here apart from data.py, so that a slip in either shows.
_BANDS = (0.07, 0.5, 1, 5, 10, 20, 30, 40, 50, 75, 100)
_TABLE_1 = {
    1.1: "1.60 1.95 2.95 3.38 3.08 4.02 4.16 4.28 4.46 4.63",
    1.2: "1.40 1.53 2.13 2.68 2.94 3.07 3.16 3.23 3.36 3.42",
    1.3: "1.21 1.42 1.97 2.18 2.36 2.44 2.50 2.54 2.62 2.65",
    1.4: "1.08 1.24 1.68 1.83 1.95 2.00 2.05 2.08 2.12 2.15",
}
_MISPRINTS = {(1.1, 20.0): 3.822, (1.2, 5.0): 2.395}
_TABLE_2 = {60: 10, 40: 40, 25: 85, 10: 135, -5: 185, -20: 235, -35: 285, -55: 350, -80: 425}
_TABLE_3_BY_POTENTIAL = {26.99: "III", 27: "II", 37: "II", 37.01: "I"}
_TABLE_3_BY_MASS = {1999: "III", 2000: "II", 5000: "II", 5001: "I"}
_REACTOR_TRAIN = (
    ("separator", "gas_energy", 5.2916e10, "1140 kg × 46.3 MJ/kg + 2.234 × 2 MPa × 30 m³"),
    ("separator", "gas_inflow_energy", 1.1112e10, "2 kg/s × 120 s × 46.3 MJ/kg"),
    ("reactor", "flash_energy", 1.4468e11, "20600 kg × [1 − exp(−2.5 × 24/357)] × 45.4 MJ/kg"),
    ("reactor", "reaction_energy", 7.6303e9, "500 kW × 120 s × 45400/357"),
    ("reactor", "heating_energy", 1.2208e10, "800 kW × 120 s × 45400/357"),
    ("reactor", "spill_energy", 1.8886e11, "52 kg × 200/50 × 3600/180 × 45.4 MJ/kg"),
)


def checks() -> Iterator[Check]:
    for ratio, row in _TABLE_1.items():
        for (low, high), cell in zip(pairwise(_BANDS), map(float, row.split()), strict=True):
            name = f"β1 for k = {ratio}, {low:g} to {high:g} MPa"
            compute = partial(_coefficient, (low + high) / 2, 1.0, ratio, expansion="table")
            if corrected := _MISPRINTS.get((ratio, high)):
                name, origin = f"{name}, corrected from the printed {cell}", "the exact formula at the band's top"
                yield Check(
                    name=name, expected=corrected, compute=compute, origin=origin, printed=False, tolerance=0.003
                )
            else:
                yield _printed(name, cell, compute, "table 1")
    for ratio, cell in ((1.3, 2.36), (1.4, 1.95)):
        compute = partial(_coefficient, 20, 1.0, ratio)
        yield _printed(f"β1 by the exact formula for k = {ratio}, 20 MPa", cell, compute, "table 1", tolerance=0.005)
    compute = partial(_coefficient, 0.169, 0.118, 1.4, neglect_small_expansion=True)
    yield _printed("A is neglected below 0.07 MPa gauge and 0.02 MPa m³", 0.0, compute, "below table 1")

    for boiling_point, mass in _TABLE_2.items():
        name = f"Spill mass for a boiling point of {boiling_point} °C"
        yield _printed(name, mass, partial(_spilt, boiling_point, "180 s"), "table 2", "kg")
    yield _printed("Longest evaporation", 1.0, lambda: _spilt(25, "5 h") / _spilt(25, "1 h"), "assumption III", "h")

    yield _printed(
        "Reference heat", 46000.0, lambda: 1e6 / _value(_holding(1e6), "reduced_mass"), "equation 9", "kJ/kg"
    )
    yield _printed("Divisor of Q", 16.534, lambda: 100 / _value(_holding(1e6), "relative_potential"), "equation 10")
    for potential, category in _TABLE_3_BY_POTENTIAL.items():
        compute_rating = partial(_rating, (16.534 * potential) ** 3)
        yield _printed(f"Category at Q = {potential}", category, compute_rating, "table 3")
    for mass, category in _TABLE_3_BY_MASS.items():
        # Q reaches each limit before m does, so it is put out of the way.
        compute_rating = partial(_rating, 46000 * mass, potential_limits=[1e3, 2e3])
        yield _printed(f"Category by m alone at {mass} kg", category, compute_rating, "table 3")

    for subject, term, energy, origin in _REACTOR_TRAIN:
        yield Check(
            name=f"reactor-train: {term} of the {subject}",
            expected=energy,
            compute=partial(_reactor_train, subject, term),
            origin=origin,
            printed=False,
            unit="J",
            tolerance=1e-4,
        )


def _printed(
    name: str,
    expected: float | str,
    compute: Callable[[], float | str],
    place: str,
    unit: str = "",
    tolerance: float = _ROUNDING,
) -> Check:
    origin = f"{_PAPER}, {place}"
    return Check(
        name=name, expected=expected, compute=compute, origin=origin, printed=True, unit=unit, tolerance=tolerance
    )


@cache
def _plugins() -> hazgraph.Plugins:
    return hazgraph.load_plugins()


def _assess(table: dict[str, Any], **settings: Any) -> Finding:
    document = {
        "format": 1,
        "site": {"pressure": "0.1 MPa"},
        "unit_energy": settings,
        "nodes": {"unit": {"kind": "unit", "unit_energy": table}},
    }
    return hazgraph.assess(hazgraph.build(document, plugins=_plugins())).finding(CRITERION, "unit")


def _value(finding: Finding, name: str) -> float:
    return float(finding.values[name].value)


def _gas(pressure: float, volume: float, ratio: float, heat: float) -> dict[str, Any]:
    gas = {
        "volume": f"{volume} m^3",
        "pressure": f"{pressure} MPa",
        "density": "1 kg/m^3",
        "heat_capacity_ratio": ratio,
    }
    return {"heat_of_combustion": f"{heat} kJ/kg", "gas": gas}


def _coefficient(pressure: float, volume: float, ratio: float, **settings: Any) -> float:
    """The energy of a gas that does not burn is its work of expansion."""
    return _value(_assess(_gas(pressure, volume, ratio, 0.0), **settings), "energy") / (pressure * 1e6 * volume)


def _holding(kilojoules: float, **settings: Any) -> Finding:
    return _assess(_gas(0.1, 1.0, 1.4, kilojoules), **settings)


def _rating(kilojoules: float, **settings: Any) -> str:
    return str(_holding(kilojoules, **settings).rating)


def _spilt(boiling_point: float, duration: str) -> float:
    liquid = {
        "mass": "100 t",
        "temperature": f"{boiling_point} degC",
        "boiling_point": f"{boiling_point} degC",
        "specific_heat": "2 kJ/(kg*K)",
        "heat_of_vaporization": "400 kJ/kg",
    }
    table = {"heat_of_combustion": "1 J/kg", "liquid": liquid, "spill": {"area": "50 m^2", "duration": duration}}
    return _value(_assess(table), "spill_energy")


def _reactor_train(subject: str, term: str) -> float:
    return _value(hazgraph.assess(hazgraph.example("reactor-train")).finding(CRITERION, subject), term)
