"""An invented chemical park: plants of 40 units, each with its control building, on a square plan."""

import math
import random

_UNITS_IN_A_PLANT, _UNITS_IN_A_ROW = 40, 8
_UNIT_PITCH, _PLANT_PITCH = 20, 260  # m
_CLASSES = ("atmospheric", "pressurised", "pressurised", "elongated", "small")


def _position(x: float, y: float) -> list[str]:
    return [f"{x:.1f} m", f"{y:.1f} m"]


def _unit(rng: random.Random, x: float, y: float) -> dict:
    """One unit in 20 is a blast source, and one in 5 can explode in turn."""
    unit = {"kind": "unit", "position": _position(x, y), "domino": {"equipment": rng.choice(_CLASSES)}}
    draw = rng.random()
    if draw < 0.05:
        mass, frequency = f"{rng.randint(5, 60)} kg", f"{rng.choice([1e-5, 1e-4, 1e-3])} / yr"
        unit["blast"] = {"gas": "methane", "flammable_mass": mass, "frequency": frequency}
    elif draw < 0.25:
        gas = {"volume": f"{rng.randint(1, 6)} m^3", "pressure": "0.5 MPa", "density": "9 kg/m^3"}
        unit["unit_energy"] = {"heat_of_combustion": "46300 kJ/kg", "gas": {**gas, "heat_capacity_ratio": 1.13}}
    return unit


def _document(name: str, nodes: dict) -> dict:
    return {"format": 1, "name": name, "domino": {"tolerable_frequency": "1e-3 / yr"}, "nodes": nodes}


def site(scale: int = 1) -> dict:
    """2,000 × scale units."""
    rng, nodes = random.Random(4), {}
    plants = 2000 * scale // _UNITS_IN_A_PLANT
    for plant in range(plants):
        north, east = (_PLANT_PITCH * step for step in divmod(plant, math.isqrt(plants)))
        nodes[f"control{plant}"] = {"kind": "building", "position": _position(east + 70, north + 170), "blast": {}}
        for unit in range(_UNITS_IN_A_PLANT):
            y, x = (_UNIT_PITCH * step + rng.uniform(-4, 4) for step in divmod(unit, _UNITS_IN_A_ROW))
            nodes[f"p{plant}u{unit}"] = _unit(rng, east + x, north + y)
    return _document("Chemical park", nodes)


def grid(scale: int = 1) -> dict:
    """The same mix of units on a uniform grid, with no gaps to stop a chain."""
    rng, count = random.Random(4), 2000 * scale
    places = (divmod(unit, math.isqrt(count)) for unit in range(count))
    return _document("Uniform grid", {f"u{y}_{x}": _unit(rng, _UNIT_PITCH * x, _UNIT_PITCH * y) for y, x in places})
