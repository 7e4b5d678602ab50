"""Checks of a unit's conditions against its dust, which warn where a class looks too low."""

from collections.abc import Iterator
from typing import NamedTuple

from hazgraph.limits import reaches
from hazgraph.plugin import Step
from hazgraph_dust.data import RANK
from hazgraph_dust.model import Plant, Vessel
from hazgraph_dust.physics import cloud_surface_limit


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


def screens(plant: Plant, vessel: Vessel) -> Iterator[Screen]:
    unit, dust, settings = vessel.table, vessel.material, plant.settings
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


def warnings(plant: Plant, vessel: Vessel) -> Iterator[str]:
    unit, scales = vessel.table, plant.scales
    for screen in screens(plant, vessel):
        if screen.limit is None:
            yield f"`{screen.key}` is not fully screened: that needs a `material` with `{screen.needs}`."
        elif screen.applies and reaches(screen.value, screen.limit):
            # The class as stated, before any detection.
            stated = getattr(unit if screen.questions == "atmosphere" else unit.ignition, screen.questions, None)
            found = f"`{screen.key}` reaches {screen.limit_words}"
            if stated is None:
                yield f"{found}, yet the unit gives no class for `{screen.questions}`."
            elif RANK[given := scales.class_of(scales.frequency(stated))] < RANK[plant.settings.screening_class]:
                yield f"{found}, so class {given} for `{screen.questions}` looks too low."


def working(plant: Plant, vessel: Vessel) -> Iterator[Step]:
    for screen in screens(plant, vessel):
        if screen.limit is not None:
            yield Step(screen.key.replace("_", " "), screen.value, screen.unit, "stated")
            yield Step(screen.limit_words, screen.limit, screen.unit, f"the material's `{screen.needs}`")
    if vessel.table.storage and vessel.material.self_heating_time is not None:
        yield Step("storage time", vessel.table.storage.duration, "s", "stated")
        yield Step("the self-heating time", vessel.material.self_heating_time, "s", "the material's")
