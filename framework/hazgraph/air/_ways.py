"""From a link as the file states it to the resistances that air meets in it."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from hazgraph._model.airways import Law, LinkFan, Wind
from hazgraph._model.elements import Link, Node
from hazgraph._model.facility import Facility
from hazgraph.air._laws import Doorway, FanCurve, Friction, PowerLaw

OCCUPIED = ("room", "building")

DISCHARGE_COEFFICIENT, HATCH_COEFFICIENT = 0.6, 0.68
DOOR_LEAKAGE = 21e-4  # m² at 4 Pa, of a door with no seals: ASHRAE Fundamentals 2001, second-hand
DOOR_SIZE = (0.9, 2.1)  # m, of an opening between rooms that states none: our own choice
_LEAKAGE_PRESSURE, _LEAKAGE_EXPONENT = 4.0, 0.65
_WALL_LEAKAGE = 0.65 * 1.7e-4  # Cd A for each m² of an average outer wall: NFPA 92, unchecked
_PLAIN_VOLUME = 100.0  # m³, for the walls of a room of unknown size
_ROUGHNESS = 1.5e-4  # m, of galvanised steel (unchecked)
_ENTRY_LOSS, _EXIT_LOSS = 0.5, 1.0
_STOREY = 2.0  # m between two floors, from which an opening with no height is a hatch
_LEAST_PIT = 0.3  # m
_SEALED = 1e-10  # m², so that what is airtight still ties its two sides to one pressure
_LEAST_FALL = 1e-3  # of a fan's curve, as a share of its mean fall
_BASES = {"mass": 0.0, "orifice": 0.5, "volume": 1.0}
# Cp of a long wall at each 30° from a wind that meets it squarely: Swami and Chandra (1987), from NIST's samples.
_WALL_COEFFICIENTS = (0.603, 0.48, 0.183, -0.34, -0.632, -0.37, -0.452)


class Resistance(NamedTuple):
    law: type[PowerLaw | Doorway | Friction | FanCurve]
    numbers: tuple[float, ...]


class Way(NamedTuple):
    """Resistances in series, at one height. A link has one, or several side by side."""

    series: tuple[Resistance, ...]
    height: float
    while_fan: Literal["any", "running", "stopped"] = "any"


def power_law(coefficient: float, exponent: float = 0.5, basis: float = 0.5) -> Resistance:
    return Resistance(PowerLaw, (coefficient, exponent, basis, coefficient, exponent))


def _orifice(effective_area: float) -> Resistance:
    return power_law(math.sqrt(2) * effective_area)


def _leakage(link: Link, default: float) -> Resistance:
    exponent, area = link.exponent or _LEAKAGE_EXPONENT, default if link.leakage_area is None else link.leakage_area
    return power_law(math.sqrt(2) * max(area, _SEALED) * _LEAKAGE_PRESSURE ** (0.5 - exponent), exponent)


def walls_of(node: Node) -> Resistance:
    """The leakage of a room to which the file gives no way outdoors: four walls and a roof."""
    return _orifice(_WALL_LEAKAGE * 5 * (node.volume or _PLAIN_VOLUME) ** (2 / 3) if node.kind in OCCUPIED else _SEALED)


OUTLET = _orifice(100.0)  # of a filter from which no link leads on


def floor_of(facility: Facility, node: str) -> float:
    """The z of a node, or 0 if it has no position."""
    return (facility.position(node) or (0.0, 0.0, 0.0))[2]


def floors_of(facility: Facility, link: Link) -> list[float]:
    """The heights of its two ends. An end that has no position is level with the other."""
    first, second = (facility.position(end) for end in (link.source, link.target))
    return [(own or other or (0.0, 0.0, 0.0))[2] for own, other in ((first, second), (second, first))]


def is_between_rooms(facility: Facility, link: Link) -> bool:
    return facility.nodes[link.source].kind in OCCUPIED and facility.nodes[link.target].kind in OCCUPIED


def _indoor_floors(facility: Facility, link: Link) -> list[float]:
    return [floor_of(facility, end) for end in (link.source, link.target) if facility.nodes[end].kind != "outdoors"]


def sill_of(facility: Facility, link: Link) -> float:
    """The lowest that an opening can be."""
    return max(_indoor_floors(facility, link), default=0.0)


class Opening(NamedTuple):
    """An opening while it is open. `area` includes the discharge coefficient."""

    area: float
    height: float
    middle: float
    hatch_area: float  # 0 for an upright one
    is_assumed: bool


def _is_in_a_ceiling(facility: Facility, link: Link) -> bool:
    """Whether the lower room ends at the floor of the upper one, or at the ground outdoors."""
    lower, upper = sorted((link.source, link.target), key=lambda end: floor_of(facility, end))
    room, depth = facility.nodes[lower], floor_of(facility, upper) - floor_of(facility, lower)
    if room.kind == "outdoors" or (facility.nodes[upper].kind == "outdoors" and floor_of(facility, lower) >= 0):
        return False
    height = room.height or (room.volume / room.floor_area if room.volume and room.floor_area else None)
    if depth >= _LEAST_PIT and (room.inside == upper or (height and height <= depth + 0.1)):
        return True
    return depth >= _STOREY and not (link.height or link.diameter)


def opening_of(facility: Facility, link: Link) -> Opening | None:
    if link.kind != "opening" or link.law or link.own_fan:
        return None
    area, height = link.cross_section or (link.width or 0.0) * (link.length or 0.0), link.height or link.diameter
    if is_assumed := not area:
        if link.leakage_area is not None or link.pressure_drop or not is_between_rooms(facility, link):
            return None
        height = height or DOOR_SIZE[1]
        area = (link.width or DOOR_SIZE[0]) * height
    floors, sill = _indoor_floors(facility, link), sill_of(facility, link)
    if _is_in_a_ceiling(facility, link) if link.horizontal is None else link.horizontal:
        room = next(
            (each for each in map(facility.nodes.__getitem__, (link.source, link.target)) if each.kind != "outdoors"),
            None,
        )
        roof = sill + (room.height or 0.0) if room and len(floors) == 1 else sill
        coefficient = link.discharge_coefficient or HATCH_COEFFICIENT
        return Opening(coefficient * area, 0.0, roof if link.elevation is None else link.elevation, area, is_assumed)
    tall = height or math.sqrt(area)
    middle = sill + tall / 2 if link.elevation is None else link.elevation + (height or 0.0) / 2
    return Opening((link.discharge_coefficient or DISCHARGE_COEFFICIENT) * area, tall, middle, 0.0, is_assumed)


def is_door(facility: Facility, link: Link) -> bool:
    """Whether it may be open or shut."""
    return link.state is None and link.flow is None and opening_of(facility, link) is not None


def ways_of(facility: Facility, link: Link, doors_open: bool) -> list[Way]:
    """None for a link that the file does not describe well enough to solve."""
    fan, opening = link.own_fan, opening_of(facility, link)
    if link.kind == "pipe" or (link.flow is not None and not (fan and fan.stopped_area)):
        return []
    height = sum(floors_of(facility, link)) / 2 if link.kind == "duct" else sill_of(facility, link)
    height = opening.middle if opening else height if link.elevation is None else link.elevation
    if link.is_shut or (opening and link.state is None and not doors_open):
        return [Way((_leakage(link, DOOR_LEAKAGE if link.kind == "opening" else 0.0),), height)]
    series = tuple(_resistances(facility, link, opening))
    if link.one_way and (series or fan):
        *_, coefficient, exponent = _leakage(link, 0.0).numbers
        series += (Resistance(PowerLaw, (1e3 * (link.cross_section or 1.0), 0.5, 0.5, coefficient, exponent)),)
    if fan:
        running = [Way((_fan_curve(fan), *series), height, "running")] if fan.curve else []
        stopped = [
            Way((_orifice(DISCHARGE_COEFFICIENT * area), *series), height, "stopped")
            for area in filter(None, [fan.stopped_area])
        ]
        return running + stopped
    if link.law and link.law.spacing:
        return [Way(series, height + side * link.law.spacing / 2) for side in (-1, 1)]
    return [Way(series, height)] if series else []


def _resistances(facility: Facility, link: Link, opening: Opening | None) -> Iterator[Resistance]:
    if link.law:
        yield from _by_law(link.law)
        return
    if link.pressure_drop and link.rated_flow:
        exponent = link.exponent or 0.5
        yield power_law(link.rated_flow / link.pressure_drop**exponent, exponent, _BASES["volume"])
    if opening:
        is_orifice = opening.hatch_area or link.pressure_drop or link.one_way
        yield _orifice(opening.area) if is_orifice else Resistance(Doorway, (opening.area, opening.height))
    elif link.kind == "duct" and (area := link.cross_section):
        if link.length and link.friction:
            sides = link.width and link.height and link.width + link.height
            diameter = link.diameter or (2 * area / sides if sides else math.sqrt(area))
            yield Resistance(
                Friction, (diameter, area, link.length, _ROUGHNESS if link.roughness is None else link.roughness)
            )
        is_open = [facility.nodes[end].kind not in ("junction", "filter") for end in (link.source, link.target)]
        loss = (
            _ENTRY_LOSS * is_open[0] + _EXIT_LOSS * is_open[1]
            if link.loss_coefficient is None
            else link.loss_coefficient
        )
        if loss or not (link.length and link.friction):
            yield _orifice(area / math.sqrt(loss or 1e-6))
    elif link.leakage_area is not None and not (link.one_way or link.pressure_drop):
        yield _leakage(link, 0.0)


def _by_law(law: Law) -> Iterator[Resistance]:
    basis = _BASES[law.basis]
    if law.coefficient:
        reverse = law.reverse_coefficient or law.coefficient, law.reverse_exponent or law.exponent
        yield Resistance(PowerLaw, (law.coefficient, law.exponent, basis, *reverse))
    if law.linear:
        yield power_law(1 / law.linear, 1.0, basis)
    if law.quadratic:
        yield power_law(1 / math.sqrt(law.quadratic), 0.5, basis)


def _fan_curve(fan: LinkFan) -> Resistance:
    """A hump would give two solutions, so the curve is held to the least pressure of any lower flow."""
    points = list(fan.curve)
    least_fall = _LEAST_FALL * (points[0][1] - points[-1][1]) / (points[-1][0] - points[0][0])
    if points[0][0] > 0:  # nothing says that it gives more pressure at a lower flow
        points.insert(0, (0.0, points[0][1]))
    for index, ((flow_before, _), (flow, rise)) in enumerate(list(pairwise(points)), 1):
        points[index] = flow, min(rise, points[index - 1][1] - least_fall * (flow - flow_before))
    # Past its ends it goes on as a whole, since a flat last stretch would let any flow through.
    (first, top), (last, bottom) = points[0], points[-1]
    points = [(2 * first - last, 2 * top - bottom), *points, (2 * last - first, 2 * bottom - top)]
    return Resistance(FanCurve, (*(-rise / fan.rated_density for _, rise in points), *(flow for flow, _ in points)))


def filter_of(node: Node) -> Resistance | None:
    return (
        power_law(node.rated_flow / node.pressure_drop, 1.0, _BASES["volume"])
        if node.rated_flow and node.pressure_drop
        else None
    )


def wind_pressure(link: Link, wind: Wind | float | None, density: float) -> float:
    """At the link's outer end, in Pa: ½ ρ u² Cp."""
    if link.wind_pressure is not None or wind is None:
        return link.wind_pressure or 0.0
    speed, direction = (wind.speed, wind.direction or 0.0) if isinstance(wind, Wind) else (wind, 0.0)
    coefficient = link.pressure_coefficient or 0.0
    if link.facing is not None:
        angle = abs((direction - link.facing + 180) % 360 - 180)
        coefficient = float(np.interp(angle, range(0, 181, 30), _WALL_COEFFICIENTS))
    return density * speed * speed / 2 * coefficient
