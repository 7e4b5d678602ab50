"""What each unit holds, with mixtures reduced to one set of properties."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hazgraph.plugin import Facility
from hazgraph_unit_energy import physics
from hazgraph_unit_energy.inputs import Gas, Liquid, Phase, ProcessUnit
from hazgraph_unit_energy.units import process_units


class Remarks(NamedTuple):
    """What a unit's finding must say beside its numbers. The calculation adds to both lists."""

    assumptions: list[str]
    notes: list[str]


class GasState(NamedTuple):
    volume: float
    pressure: float
    density: float
    heat_capacity_ratio: float
    heat_of_combustion: float

    @property
    def mass(self) -> float:
        return self.volume * self.density


class LiquidState(NamedTuple):
    mass: float
    temperature: float
    boiling_point: float
    specific_heat: float
    heat_of_vaporization: float
    heat_of_combustion: float
    molar_mass: float | None = None
    density: float | None = None
    stated_flash: float | None = None

    @property
    def likely_molar_mass(self) -> float:
        """As stated, else by Trouton's rule: a mole takes 88 J to evaporate for each kelvin of its boiling point."""
        return self.molar_mass or 88.0 * self.boiling_point / self.heat_of_vaporization

    def pool_vapour_pressure(self, air_temperature: float) -> float:
        # Flashing has cooled a superheated liquid to its boiling point.
        temperature = max(air_temperature, min(self.temperature, self.boiling_point))
        return physics.vapour_pressure(
            temperature, self.boiling_point, self.heat_of_vaporization * self.likely_molar_mass
        )

    @property
    def flash_fraction(self) -> float:
        if self.stated_flash is not None:
            return self.stated_flash
        return physics.flash_fraction(
            self.temperature, self.boiling_point, self.specific_heat, self.heat_of_vaporization
        )


_MIXED = LiquidState._fields[:-1]  # those that a mixture has as a mean


class Contents(NamedTuple):
    unit: ProcessUnit
    gas: GasState | None
    liquid: LiquidState | None

    def heat_of_combustion(self, phase: Phase) -> float:
        """That of the phase, else the unit's, else that of the other phase. The input always has one of them."""
        same, other = (self.gas, self.liquid) if phase == "gas" else (self.liquid, self.gas)
        heats = (each.heat_of_combustion for each in (same, self.unit, other) if each)
        return next(heat for heat in heats if heat is not None)


def contents_by_unit(facility: Facility) -> dict[str, Contents]:
    return {
        at: Contents(
            unit,
            GasState._make(_properties(unit.gas, GasState._fields, unit)) if unit.gas else None,
            LiquidState._make([*_properties(unit.liquid, _MIXED, unit), unit.liquid.flash_fraction])
            if unit.liquid
            else None,
        )
        for at, unit in facility.derived(process_units).items()
    }


def blend(liquids: Sequence[LiquidState]) -> LiquidState:
    """Liquids poured together."""
    means = (_mean([(each.mass, each) for each in liquids], key) for key in _MIXED[1:])
    return LiquidState(sum(each.mass for each in liquids), *means)


def _properties(phase: Gas | Liquid, keys: Sequence[str], unit: ProcessUnit) -> list[Any]:
    parts = [(part.mass_fraction, part) for part in phase.components.values()]
    values = []
    for key in keys:
        value = getattr(phase, key)
        if value is None and parts:
            value = _mean(parts, key)
        values.append(unit.heat_of_combustion if value is None and key == "heat_of_combustion" else value)
    return values


def _mean(parts: Sequence[tuple[float, object]], key: str) -> Any:
    """The mean of a property by mass, or None if a part lacks it."""
    pairs = [(mass, getattr(part, key)) for mass, part in parts]
    if any(value is None for _, value in pairs):
        return None
    return physics.mass_weighted(pairs, harmonic=key in ("density", "molar_mass"))
