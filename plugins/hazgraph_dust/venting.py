"""Vents: the area that a unit needs, whether the fitted one earns credit, and the finding that says so."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from hazgraph.limits import exceeds, reaches
from hazgraph.plugin import Doubt, Facility, Finding, Limit, Quantity, Step, Verdict
from hazgraph_dust import physics
from hazgraph_dust.data import EN_14491
from hazgraph_dust.inputs import Material, Vent
from hazgraph_dust.physics import BAR, Enclosure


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


def vent_finding(facility: Facility, name: str, sizing: Sizing, assumptions: list[str]) -> Finding:
    area, required = sizing.vent.area, sizing.required
    verdict: Verdict = "fail" if not sizing.adequate else "info" if area is None else "pass"
    summary = "The unit needs a vent of {required_area}" + ("." if area is None else ", and has {area}.")
    advice = "" if sizing.adequate else "Enlarge the vent to {required_area}, or strengthen the unit."
    if required is None:
        summary = "Behind this duct, no vent area keeps the pressure within the unit's strength."
        advice = "Shorten the vent duct, strengthen the unit or fit suppression."
    if sizing.vent.duct_length is None:
        assumptions = [*assumptions, "The vent states no `duct_length`, and is taken to have no duct."]
    doubt = range_doubt(facility, name, sizing)
    faults = () if doubt else physics.range_faults(sizing.enclosure, sizing.reduced_pressure)
    values = {"area": area, "required_area": required}
    return Finding(
        criterion="dust.vent",
        subject=name,
        verdict=verdict,
        values={key: Quantity(value, "m^2") for key, value in values.items() if value is not None},
        limit=Limit("area", required, "min") if area and required else None,
        summary=summary,
        advice="Have the vent sized by a method that covers this unit." if doubt else advice,
        working=partial(_working, sizing),
        assumptions=assumptions,
        notes=[f"The vent formula is out of its range: {fault}. This does not change the verdict." for fault in faults],
        doubts=[doubt] if doubt else [],
        source=EN_14491,
    )


def range_doubt(facility: Facility, name: str, sizing: Sizing) -> Doubt | None:
    """Why a vent that the formula finds large enough may not be."""
    if not sizing.adequate or sizing.required is None:
        return None
    area, length = sizing.vent.area or sizing.required, sizing.vent.duct_length or 0.0
    enclosure, reduced = physics.into_range(sizing.enclosure, sizing.reduced_pressure)
    needed = physics.ducted_vent_area(enclosure, reduced, length)
    unbounded = [f"The vent formula is out of its range: {each}" for each in physics.range_faults(enclosure, reduced)]
    for fault in physics.duct_faults(enclosure, area, length) if length else ():
        unbounded.append(f"The duct's factor is out of its range: {fault}")
    doubt = partial(Doubt, code="dust.vent_range", key=key_of(facility, name, "venting", "area"))
    if unbounded:
        values = {"credited_area": Quantity(0.0, "m^2")}
        return doubt(summary=f"{'. '.join(unbounded)}. The vent may be too small.", values=values)
    if needed is None or exceeds(needed, area):
        faults = "; ".join(physics.range_faults(sizing.enclosure, sizing.reduced_pressure))
        summary = f"The vent formula is out of its range: {faults}. At the edge of the range it asks for more."
        return doubt(summary=summary, values={"required_area": Quantity(needed, "m^2") if needed else Quantity("none")})
    unducted = sizing.unducted_pressure(area)
    needed = physics.vent_area(sizing.enclosure, unducted)
    if (
        length
        and sizing.vent.area
        and not (reaches(unducted, sizing.enclosure.static_pressure) and reaches(area, needed))
    ):
        summary = "The duct's factor grows with the vent's area: at the fitted area it puts the pressure above Pred."
        return doubt(summary=summary, values={"required_area": Quantity(needed, "m^2")})
    return None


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
    if sizing.vent.area:
        yield Step("area", sizing.vent.area, "m^2", "as fitted, and to be at least A")


def key_of(facility: Facility, at: str, protection: str, key: str) -> tuple[str, ...]:
    """Where the file states a key of a unit's venting or suppression: on the measure, if one fitted it."""
    for name in facility.applied:
        candidate = facility.measures[name]
        if candidate.type == f"dust.{protection}" and candidate.measure.at == at:
            return "measures", name, key
    return "nodes", at, "dust", protection, key
