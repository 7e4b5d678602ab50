"""Classes, safeguards, screening limits and vent areas, as pure functions in SI."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hazgraph.limits import TOLERANCE, exceeds, reaches

BAR = 1e5  # Pa
_ZERO_CELSIUS = 273.15
_MOST_ITERATIONS = 10_000
_LARGEST_RATIO = 1e150  # far beyond any vent, and its power still fits a float


def frequency_rank(frequency: float, limits: Sequence[float]) -> int:
    """The rank of a frequency's class, from 0 for I. A value on a limit takes the higher class.

    `limits` rise, and have the unit of `frequency`.

    >>> [frequency_rank(each, (1e-4, 1e-2, 0.1, 1)) for each in (9e-5, 1e-4, 0.03, 2)]
    [0, 1, 2, 4]

    van Wingerden, Pedersen and Davis (2010), table 1.
    """
    return bisect_right(limits, frequency * (1 + TOLERANCE))  # `reaches`, for all limits at once


def detection_share(factor: float, failure_probability: float) -> float:
    """The share of an ignition source that detection leaves: q + (1 − q) / factor.

    >>> round(detection_share(10, 0.1), 9)
    0.19
    """
    return failure_probability + (1 - failure_probability) / factor


def any_of(probabilities: Iterable[float]) -> float:
    """The probability that at least one of some independent things happens: 1 − Π (1 − p).

    >>> round(any_of([0.01, 0.01]), 9), any_of([1e-20])
    (0.0199, 1e-20)
    """
    total = 0.0
    for probability in probabilities:
        total += (1 - total) * probability
    return total


def cloud_surface_limit(ignition_temperature: float, share: float) -> float:
    """The hottest surface allowed in a dust cloud: a share of its ignition temperature in °C. Both are in K.

    >>> round(cloud_surface_limit(723.15, 2 / 3), 2)
    573.15
    """
    return _ZERO_CELSIUS + share * (ignition_temperature - _ZERO_CELSIUS)


class Enclosure(NamedTuple):
    """A vented vessel and its dust, in m³, Pa and Pa m/s. Pressures are overpressures."""

    volume: float
    length_to_diameter: float
    max_pressure: float
    kst: float
    static_pressure: float


def compact_vent_area(enclosure: Enclosure, reduced_pressure: float) -> float:
    """B = [3.264e-5 Pmax KSt Pred^−0.569 + 0.27 (Pstat − 0.1) Pred^−0.5] V^0.753, with pressures in bar.

    Takes Pa and gives m². `range_faults` tests the valid range. A Pstat below 0.1 bar earns no credit.

    >>> round(compact_vent_area(Enclosure(10, 1, 8e5, 200e5, 0.1e5), 0.5e5), 3)
    0.439

    EN 14491 (second-hand).
    """
    reduced = reduced_pressure / BAR
    burning = 3.264e-5 * enclosure.max_pressure / BAR * enclosure.kst / BAR * math.pow(reduced, -0.569)
    opening = 0.27 * max(enclosure.static_pressure / BAR - 0.1, 0.0) / math.sqrt(reduced)
    return (burning + opening) * math.pow(enclosure.volume, 0.753)


def vent_area(enclosure: Enclosure, reduced_pressure: float) -> float:
    """A = B [1 + (0.758 − 4.305 log10 Pred) log10(L/D)] below a Pred of 1.5 bar, and B from there up.

    Takes Pa and gives m². `range_faults` tests the valid range.

    >>> round(vent_area(Enclosure(25, 4, 8e5, 150e5, 0.1e5), 0.4e5), 3)
    1.853

    EN 14491 (second-hand).
    """
    slope = 0.758 - 4.305 * math.log10(reduced_pressure / BAR) if reduced_pressure < 1.5 * BAR else 0.0
    return compact_vent_area(enclosure, reduced_pressure) * (1 + slope * math.log10(enclosure.length_to_diameter))


def duct_factor(area: float, volume: float, length: float) -> float:
    """The factor by which a vent duct raises Pred: 1 + 17.3 (A V^−0.753)^1.6 l, with m², m³ and m.

    >>> round(duct_factor(1, 1, 2), 9)
    35.6

    EN 14491 (second-hand).
    """
    ratio = min(area * math.pow(volume, -0.753), _LARGEST_RATIO)
    return 1 + 17.3 * math.pow(ratio, 1.6) * length


def ducted_vent_area(enclosure: Enclosure, reduced_pressure: float, duct_length: float) -> float | None:
    """The least A with A ≥ vent_area(Pred / duct_factor(A)), so that the pressure stays at Pred behind a duct.

    Takes Pa and m, and gives m². It gives None where the vent would have to hold the pressure below that at which
    it opens.

    >>> silo = Enclosure(10, 1, 8e5, 200e5, 0.1e5)
    >>> round(ducted_vent_area(silo, 0.5e5, 0), 3), ducted_vent_area(silo, 0.5e5, 30)
    (0.439, None)
    """
    area = 0.0
    # Each round asks for at least the area of the last, so the rounds climb to the least solution.
    for _ in range(_MOST_ITERATIONS):
        unducted = reduced_pressure / duct_factor(area, enclosure.volume, duct_length)
        if not reaches(unducted, enclosure.static_pressure):
            break
        area, last = vent_area(enclosure, unducted), area
        if area - last <= 1e-13 * area:
            return area
    return None


def into_range(enclosure: Enclosure, reduced_pressure: float) -> tuple[Enclosure, float]:
    """The vessel and Pred, with each input that lies on the mild side of the formula's range moved to its edge.

    That can only ask for a larger vent, so it bounds what the formula does not cover.

    >>> enclosure, reduced_pressure = into_range(Enclosure(0.05, 1, 8e5, 200e5, 0.1e5), 3e5)
    >>> enclosure.volume, reduced_pressure
    (0.1, 200000.0)
    """
    least = Enclosure(0.1, 1, 5 * BAR, 10 * BAR, 0.1 * BAR)
    return Enclosure(*map(max, enclosure, least)), min(reduced_pressure, 2 * BAR)


def duct_faults(enclosure: Enclosure, area: float, length: float) -> Iterator[str]:
    """The inputs that lie above the range of the duct's factor. That range is unchecked.

    >>> list(duct_faults(Enclosure(10, 1, 8e5, 200e5, 0.1e5), 1.0, 12.0))
    ['l is 12 m, above 10 m']
    """
    for name, value, most, unit in (
        ("V", enclosure.volume, 100, " m³"),
        ("l", length, 10, " m"),
        ("l/d", length / math.sqrt(4 * area / math.pi), 20, ""),
        ("Pstat", enclosure.static_pressure / BAR, 0.2, " bar"),
        ("KSt", enclosure.kst / BAR, 400, " bar m/s"),
    ):
        if exceeds(value, most):
            yield f"{name} is {value:.4g}{unit}, above {most}{unit}"


def range_faults(enclosure: Enclosure, reduced_pressure: float) -> Iterator[str]:
    """The inputs that lie outside the range of the vent formula. Those of Pmax and KSt are unchecked.

    >>> list(range_faults(Enclosure(10, 25, 8e5, 200e5, 0.1e5), 0.5e5))
    ['L/D is 25, outside 1 to 20']
    """
    max_pressure_limit = 12 if exceeds(enclosure.kst, 300 * BAR) else 10
    for name, value, least, most, unit in (
        ("V", enclosure.volume, 0.1, 10_000, " m³"),
        ("Pstat", enclosure.static_pressure / BAR, 0.1, 1, " bar"),
        ("Pred", reduced_pressure / BAR, 0.1, 2, " bar"),
        ("L/D", enclosure.length_to_diameter, 1, 20, ""),
        ("Pmax", enclosure.max_pressure / BAR, 5, max_pressure_limit, " bar"),
        ("KSt", enclosure.kst / BAR, 10, 800, " bar m/s"),
    ):
        if not (reaches(value, least) and reaches(most, value)):
            yield f"{name} is {value:.4g}{unit}, outside {least} to {most}{unit}"
