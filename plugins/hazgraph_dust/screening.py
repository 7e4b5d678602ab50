"""Checks of a unit's conditions against its dust, which show where a class looks too low."""

from collections.abc import Iterator
from typing import NamedTuple

from hazgraph.limits import exceeds, reaches
from hazgraph.plugin import Step
from hazgraph_dust import data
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
    is_ceiling: bool = False  # the condition is met at the limit or below it
    is_typical: bool = False  # the limit is that of dusts in general

    @property
    def finding(self) -> str:
        if self.limit is None:
            return f"With no `{self.needs}` in a `material`, `{self.key}` may reach {self.limit_words}"
        return f"`{self.key}` {'is within' if self.is_ceiling else 'reaches'} {self.limit_words}"


def screens(plant: Plant, vessel: Vessel, dust: Material | None = None) -> Iterator[Screen]:
    unit, dust, settings = vessel.table, dust or vessel.material, plant.settings
    limit: float | None
    if (value := unit.concentration) is not None:
        is_typical = dust.lower_explosion_limit is None
        limit = dust.lower_explosion_limit or settings.typical_explosion_limit
        needs, words = (
            ("dust.typical_explosion_limit", "a typical dust's") if is_typical else ("lower_explosion_limit", "the")
        )
        yield Screen(
            "concentration",
            value,
            "kg/m^3",
            limit,
            needs,
            f"{words} lower explosion limit",
            "atmosphere",
            is_typical=is_typical,
        )
    if value := particle_size(vessel):
        # A stated concentration says more of the atmosphere than the size does.
        words, limit = "the sizes that ignite most easily", settings.fine_particle_size
        yield Screen(
            "particle_size",
            value,
            "m",
            limit,
            "dust.fine_particle_size",
            words,
            "atmosphere",
            unit.concentration is None,
            is_ceiling=True,
            is_typical=True,
        )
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
        is_met = reaches(limit or 0.0, screen.value) if screen.is_ceiling else reaches(screen.value, limit or 0.0)
        if is_low and screen.applies and is_met:
            yield screen


def particle_size(vessel: Vessel) -> float | None:
    return vessel.table.particle_size or vessel.material.particle_size


def notes(plant: Plant, vessel: Vessel) -> Iterator[str]:
    """What the screening shows, apart from any class."""
    if size := particle_size(vessel):
        if exceeds(data.FIERCEST_SIZES[0], size):
            yield "So fine a dust may explode more violently than its tests show, if the process breaks up its clumps."
        elif reaches(plant.settings.fine_particle_size, size):
            yield "The dust has the sizes that ignite most easily and explode most violently."
        elif exceeds(size, data.LARGEST_DUST):
            yield "Particles this coarse seldom explode. That earns no credit, since handling makes fines."
        else:
            yield "Particles of this size can explode, though less easily than finer ones. That earns no credit."
    if (value := vessel.table.concentration) is not None:
        lean, rich = data.FIERCEST_CONCENTRATIONS
        if reaches(value, lean) and reaches(rich, value):
            yield "The concentration is among those that ignite most easily and explode most violently."
        elif vessel.material.lower_explosion_limit is None and exceeds(plant.settings.typical_explosion_limit, value):
            yield "The concentration is below a typical dust's limit. Some explode at half of that: give a `material`."


def working(plant: Plant, vessel: Vessel) -> Iterator[Step]:
    for screen in screens(plant, vessel):
        if screen.limit is not None:
            yield Step(screen.key.replace("_", " "), screen.value, screen.unit, "stated")
            origin = f"`{screen.needs}`" if screen.is_typical else f"the material's `{screen.needs}`"
            yield Step(screen.limit_words, screen.limit, screen.unit, origin)
    if vessel.table.storage and vessel.material.self_heating_time is not None:
        yield Step("storage time", vessel.table.storage.duration, "s", "stated")
        yield Step("the self-heating time", vessel.material.self_heating_time, "s", "the material's")
