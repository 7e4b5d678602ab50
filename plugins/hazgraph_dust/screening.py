"""Checks of a unit's conditions against its dust, which show where a class looks too low."""

from collections.abc import Iterator
from typing import NamedTuple

from hazgraph.limits import reaches
from hazgraph.plugin import Step
from hazgraph_dust.data import RANK, SENSITIVE_DUST
from hazgraph_dust.inputs import Material
from hazgraph_dust.model import Plant, Vessel
from hazgraph_dust.physics import cloud_surface_limit

_SENSITIVE = Material(**SENSITIVE_DUST)


class Screen(NamedTuple):
    """An input of the unit against a limit that follows from one property of its dust."""

    key: str
    value: float
    unit: str
    limit: float | None  # None where the dust lacks the property
    needs: str
    limit_words: str
    questions: str  # "atmosphere", or an ignition source
    applies: bool = True

    @property
    def finding(self) -> str:
        if self.limit is None:
            return f"With no `{self.needs}` in a `material`, `{self.key}` may reach {self.limit_words}"
        return f"`{self.key}` reaches {self.limit_words}"


def screens(plant: Plant, vessel: Vessel, dust: Material | None = None) -> Iterator[Screen]:
    unit, dust, settings = vessel.table, dust or vessel.material, plant.settings
    if (value := unit.concentration) is not None:
        limit, words = dust.lower_explosion_limit, "the lower explosion limit"
        yield Screen("concentration", value, "kg/m^3", limit, "lower_explosion_limit", words, "atmosphere")
    if (value := unit.surface_temperature) is not None:
        cloud, layer = dust.cloud_ignition_temperature, dust.layer_ignition_temperature
        for form, limit in (
            ("cloud", cloud and cloud_surface_limit(cloud, settings.cloud_temperature_share)),
            ("layer", layer and layer - settings.layer_temperature_margin),
        ):
            needs, words = f"{form}_ignition_temperature", f"the limit for a dust {form}"
            yield Screen("surface_temperature", value, "K", limit, needs, words, "hot_surfaces")
    if (value := unit.discharge_energy) is not None:
        limit, words = dust.min_ignition_energy, "the minimum ignition energy"
        yield Screen("discharge_energy", value, "J", limit, "min_ignition_energy", words, "electrostatic")
    if (storage := unit.storage) is not None:
        limit, needs, words = dust.self_heating_temperature, "self_heating_temperature", "the self-heating limit"
        long_enough = reaches(storage.duration, dust.self_heating_time or 0.0)
        yield Screen("storage", storage.temperature, "K", limit, needs, words, "smouldering", long_enough)


def too_low(plant: Plant, vessel: Vessel) -> Iterator[Screen]:
    """The checks whose condition is met, or may be, while their class is below the screening class or not given."""
    unit, scales = vessel.table, plant.scales
    for screen, if_sensitive in zip(screens(plant, vessel), screens(plant, vessel, _SENSITIVE), strict=True):
        limit = if_sensitive.limit if screen.limit is None else screen.limit
        # The class as stated, before any detection.
        stated = getattr(unit if screen.questions == "atmosphere" else unit.ignition, screen.questions, None)
        if unit.ignition is None and unit.explosion is not None:
            # A cloud alone does not contradict a rare explosion.
            stated = "V" if screen.questions == "atmosphere" else unit.explosion
        is_low = stated is None or scales.rank(scales.frequency(stated)) < RANK[plant.settings.screening_class]
        if is_low and screen.applies and reaches(screen.value, limit or 0.0):
            yield screen


def working(plant: Plant, vessel: Vessel) -> Iterator[Step]:
    for screen in screens(plant, vessel):
        if screen.limit is not None:
            yield Step(screen.key.replace("_", " "), screen.value, screen.unit, "stated")
            yield Step(screen.limit_words, screen.limit, screen.unit, f"the material's `{screen.needs}`")
    if vessel.table.storage and vessel.material.self_heating_time is not None:
        yield Step("storage time", vessel.table.storage.duration, "s", "stated")
        yield Step("the self-heating time", vessel.material.self_heating_time, "s", "the material's")
