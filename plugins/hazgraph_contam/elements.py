"""CONTAM's flow elements and wind profiles as the keys of a link. Their laws are those that ContamX 3.4 shows."""

import math
from typing import Any

import numpy as np

from hazgraph_contam.project import Element, Profile

Keys = dict[str, Any]

_LEAKAGE_PRESSURE = 4.0  # Pa
_CURVE_POINTS = np.linspace(-0.5, 1.5, 49)  # as shares of a fan's free delivery
_BY_ROOT_DENSITY = ("orfc", "leak1", "leak2", "leak3", "conn", "crack", "test1", "test2", "stair", "shaft", "plr")
_BASES = {
    "qcn": "volume",
    "fcn": "mass",
    "bdq": "volume",
    "bdf": "mass",
    "fab": "mass",
    "test2": "mass",
    "qab": "volume",
    "crack": "volume",
}


def quantity(value: float, unit: str) -> str:
    return f"{value:.7g} {unit}"


def rounded(value: float) -> float:
    return float(f"{value:.7g}")


def keys_of(element: Element, count: float, schedule: float, density: float, sill: float) -> Keys:
    """For `count` of the element side by side, with air of this density at its `from` end."""
    family, _, kind = element.kind.partition("_")
    numbers = element.numbers
    if kind in ("cmf", "cvf"):
        flow = numbers.size(0) * count / (density if kind == "cmf" else 1.0)
        return fixed_flow(flow, schedule, {})
    if kind == "fan":
        return _fan(element, count, schedule)
    count *= schedule
    keys: Keys
    if family == "qfr" and kind in _BASES:
        keys = {"law": {"basis": _BASES[kind], "linear": numbers.size(0), "quadratic": numbers.size(1)}}
        if not numbers.size(0) + numbers.size(1):
            raise numbers.refusal(f"the element {element.name} has no resistance")
    elif kind == "door":
        size = {"height": quantity(numbers.real(4, 0.0), "m"), "width": quantity(numbers.real(5, 0.0), "m")}
        keys = {**size, "discharge_coefficient": _within(element, 6, 0.01, 1), "state": "open", "horizontal": False}
    elif kind == "pl2":
        law: Keys = {"coefficient": numbers.real(1, 0.0), "exponent": _exponent(element, 2)}
        keys = {
            "law": {**law, "spacing": quantity(2 * numbers.real(3, 0.0), "m")},
            "elevation": quantity(sill + numbers.size(4) / 2, "m"),
        }
    elif kind == "dwc":
        keys = {"roughness": quantity(numbers.size(0), "m")}
    elif kind in _BY_ROOT_DENSITY and family == "plr":
        keys = leakage(numbers.size(1), _exponent(element, 2))
    elif kind in ("plr", "qcn", "fcn", "bdq", "bdf"):
        law = {
            "basis": _BASES.get(kind, "orifice"),
            "coefficient": numbers.real(1, 0.0),
            "exponent": _exponent(element, 2),
        }
        reverse = (
            {"reverse_coefficient": numbers.real(3, 0.0), "reverse_exponent": _exponent(element, 4)}
            if kind[0] == "b"
            else {}
        )
        keys = {"law": law | reverse}
    else:
        raise numbers.refusal(
            f"the element {element.name} is of type {element.kind}, which a facility cannot represent"
        )
    return keys if count == 1 else {**keys, "count": rounded(count)}


def leakage(coefficient: float, exponent: float) -> Keys:
    """The leakage area that gives F = C √ρ Δpⁿ."""
    area = coefficient / math.sqrt(2) * _LEAKAGE_PRESSURE ** (exponent - 0.5)
    return {"leakage_area": quantity(area * 1e4, "cm^2"), "exponent": exponent}


def fixed_flow(flow: float, schedule: float, fan: Keys | str) -> Keys:
    """A fan that its schedule has off keeps its flow, and is out of service."""
    if schedule or isinstance(fan, str):
        return {"flow": quantity(flow * schedule, "m^3/s"), "fan": fan}
    return {"flow": quantity(flow, "m^3/s"), "fan": {"out_of_service": True}}


def _exponent(element: Element, place: int) -> float:
    return _within(element, place, 0.5, 1)


def _within(element: Element, place: int, least: float, most: float) -> float:
    if not least <= (value := element.numbers.real(place)) <= most:
        raise element.numbers.refusal(f"value {place + 1} of the element {element.name} must be from {least} to {most}")
    return value


def _fan(element: Element, count: float, speed: float) -> Keys:
    """At a speed s, the rise is s² Σ cᵢ (ρ₀ Q/s)ⁱ in air of its rated density ρ₀."""
    numbers, polynomial = element.numbers, element.polynomial
    assert polynomial is not None
    density, is_off = numbers.real(3, 0.0), speed < numbers.size(6) or not speed
    speed = 1.0 if is_off else speed
    masses = _CURVE_POINTS * numbers.real(4, 0.0)
    rises = np.polynomial.polynomial.polyval(masses, [polynomial.real(place) for place in range(4)])
    # A cubic turns back somewhere beyond the points that it was fitted to.
    first = int(rises[masses <= 0].argmax())
    last = first + int(rises[first:].argmin())
    if last <= first or np.abs(rises).max() * speed**2 > 1e6:
        raise polynomial.refusal(f"the pressure of the fan {element.name} must fall as its flow rises, within 1 MPa")
    curve = [
        [quantity(mass * speed / density, "m^3/s"), quantity(rise * speed**2, "Pa")]
        for mass, rise in zip(masses[first : last + 1].tolist(), rises[first : last + 1].tolist(), strict=True)
    ]
    area = numbers.size(1) / math.sqrt(2) / 0.6
    fan = {"curve": curve, "rated_density": quantity(density, "kg/m^3"), "stopped_area": quantity(area, "m^2")}
    return {
        "fan": fan | ({"out_of_service": True} if is_off else {}),
        **({} if count == 1 else {"count": rounded(count)}),
    }


def pressure_coefficient(profile: Profile, angle: float) -> float:
    """At an angle in degrees between the wind and the way that the wall faces."""
    angles, values = np.transpose(profile.points)
    angle %= 360
    if profile.kind == 1 or len(angles) < 3:
        return float(np.interp(angle, angles, values))
    if profile.kind == 3:  # Walker and Wilson's harmonic function of the four sides (unchecked)
        front, right, back, left = np.interp([0, 90, 180, 270], angles, values)
        cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        along = (front + back) * abs(cos) ** 0.5 + (front - back) * math.copysign(abs(cos) ** 0.75, cos)
        return float(along + (right + left) * sin**4 + (right - left) * sin) / 2
    from scipy.interpolate import CubicSpline

    return float(CubicSpline(angles, values, bc_type="periodic" if values[0] == values[-1] else "natural")(angle))
