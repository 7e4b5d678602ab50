"""Vents: the area that a unit needs, whether the fitted one earns credit, and the finding that says so."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from hazgraph.limits import reaches
from hazgraph.plugin import Finding, Limit, Quantity, Step, Verdict
from hazgraph_dust import physics
from hazgraph_dust.data import EN_14491
from hazgraph_dust.inputs import Material, Vent
from hazgraph_dust.physics import BAR, Enclosure

TOO_SMALL = "The vent is too small, so it earns no credit."


class Sizing(NamedTuple):
    """A vent with all that the formula needs. `required` is None where no area is enough."""

    vent: Vent
    enclosure: Enclosure
    reduced_pressure: float
    required: float | None

    @property
    def adequate(self) -> bool:
        """Whether the vent earns credit. One that states no area is taken to have the area that it needs."""
        return self.required is not None and (self.vent.area is None or reaches(self.vent.area, self.required))

    def unducted_pressure(self, area: float) -> float:
        """The pressure to which a vent of this area must hold the explosion, so that its duct brings it to Pred."""
        return self.reduced_pressure / physics.duct_factor(area, self.enclosure.volume, self.vent.duct_length or 0.0)


def missing_for_sizing(vent: Vent, volume: float | None, material: Material) -> list[str]:
    """What a vent that asks to be sized needs from its unit and does not get."""
    needed = {
        "the unit's `volume`": volume,
        "a `material` with `max_pressure`": material.max_pressure,
        "a `material` with `kst`": material.kst,
    }
    return [] if vent.reduced_pressure is None else [words for words, value in needed.items() if value is None]


def size(vent: Vent, volume: float | None, material: Material) -> Sizing | None:
    """None for a vent that gives no design data."""
    reduced, static, shape = vent.reduced_pressure, vent.static_pressure, vent.length_to_diameter
    if not (reduced and static and shape and volume and material.max_pressure and material.kst):
        return None
    enclosure = Enclosure(volume, shape, material.max_pressure, material.kst, static)
    return Sizing(vent, enclosure, reduced, physics.ducted_vent_area(enclosure, reduced, vent.duct_length or 0.0))


def vent_finding(name: str, sizing: Sizing, assumptions: list[str]) -> Finding:
    area, required = sizing.vent.area, sizing.required
    doubts = list(_doubts(sizing))
    warnings = list(doubts)
    verdict: Verdict = "review" if doubts else "info" if area is None else "pass"
    summary = "The unit needs a vent of {required_area}" + ("." if area is None else ", and has {area}.")
    advice = "Have the vent sized by a method that covers this unit." if doubts else ""
    if required is None:
        summary = "Behind this duct, no vent area keeps the pressure within the unit's strength."
        advice = "Shorten the vent duct, strengthen the unit or fit suppression."
    elif not sizing.adequate:
        advice = "Enlarge the vent to {required_area}, or strengthen the unit."
    if not sizing.adequate:
        verdict = "fail"
        warnings.append(TOO_SMALL)
    if sizing.vent.duct_length is None:
        assumptions = [*assumptions, "The vent states no `duct_length`, and is taken to open straight outdoors."]
    values = {"area": area, "required_area": required}
    return Finding(
        criterion="dust.vent",
        subject=name,
        verdict=verdict,
        values={key: Quantity(value, "m^2") for key, value in values.items() if value is not None},
        limit=Limit("area", required, "min") if area and required else None,
        summary=summary,
        advice=advice,
        working=partial(_working, sizing),
        assumptions=assumptions,
        warnings=warnings,
        source=EN_14491,
    )


def _doubts(sizing: Sizing) -> Iterator[str]:
    for fault in physics.range_faults(sizing.enclosure, sizing.reduced_pressure):
        yield f"The vent formula is out of its range: {fault}."
    if sizing.vent.duct_length and sizing.vent.area and sizing.adequate:
        unducted = sizing.unducted_pressure(sizing.vent.area)
        opens = reaches(unducted, sizing.enclosure.static_pressure)
        if not (opens and reaches(sizing.vent.area, physics.vent_area(sizing.enclosure, unducted))):
            yield "The duct's factor grows with the vent's area: at the fitted area it puts the pressure above Pred."


def _working(sizing: Sizing) -> Iterator[Step]:
    enclosure, required = sizing.enclosure, sizing.required
    yield Step("V", enclosure.volume, "m^3", "the unit's volume; the formulas take m³, m², m and bar")
    yield Step("L/D", enclosure.length_to_diameter)
    yield Step("Pmax", enclosure.max_pressure / BAR, "bar")
    yield Step("KSt", enclosure.kst / BAR, "bar*m/s")
    yield Step("Pstat", enclosure.static_pressure / BAR, "bar", "counted as at least 0.1 bar")
    yield Step("Pred", sizing.reduced_pressure / BAR, "bar", "the unit's strength")
    if sizing.vent.duct_length:
        yield Step("l", sizing.vent.duct_length, "m", "the vent duct")
    if required is None:
        yield Step("A", "none", "", "P = Pred / (1 + 17.3 (A V^−0.753)^1.6 l) would have to be below Pstat")
        return
    pressure = sizing.unducted_pressure(required)
    equation = "Pred / (1 + 17.3 (A V^−0.753)^1.6 l), solved with A" if sizing.vent.duct_length else "Pred"
    yield Step("P", pressure / BAR, "bar", equation)
    equation = "[3.264e-5 Pmax KSt P^−0.569 + 0.27 (Pstat − 0.1) P^−0.5] V^0.753"
    yield Step("B", physics.compact_vent_area(enclosure, pressure), "m^2", equation)
    yield Step("A", required, "m^2", "B [1 + (0.758 − 4.305 log10 P) log10(L/D)] below 1.5 bar, else B")
