"""From the facility to the physics: each source's cloud, and each explosion's blast curves."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import asdict, evolve

from hazgraph.plugin import Facility, InputError
from hazgraph.substances import Substance, may_condense
from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel, Gas
from hazgraph_blast.inputs import GasEntry, LevelEntry, Settings, Source
from hazgraph_blast.physics.clouds import burning_share, cloud_expansion_ratio, cloud_mass, free_jet
from hazgraph_blast.physics.waves import BlastCurves


class Leak(NamedTuple):
    """One source's free jet, as plain numbers. `real_flow` is the equation of state's, or 0 if the gas has none."""

    temperature: float
    compressibility: float
    mass_flux: float
    throat_speed: float
    throat_pressure: float
    mass_flow: float
    free_mass: float
    speed: float
    diameter: float
    reach: float
    real_flow: float
    may_condense: float


class Release(NamedTuple):
    """What a source lets out. `mass` is in its cloud, and `share` of that burns."""

    source: Source
    gas: Gas
    leak: Leak | None
    mass: float
    share: float

    @property
    def energy(self) -> float:
        return self.mass * self.share * self.gas.heat_of_combustion

    def ruptured(self) -> "Release":
        """The release of a unit that is broken open: all that it holds, or else its cloud with no restrictor."""
        source = self.source
        if source.inventory is not None:
            return self._replace(mass=source.inventory)
        widening = source.orifice / source.bore if source.orifice else 1.0
        return self._replace(mass=self.mass * widening * widening * widening)  # a power would raise on overflow


def _stated(entry: GasEntry | LevelEntry) -> dict[str, Any]:
    return {key: value for key, value in asdict(entry).items() if value is not None}


def sources(facility: Facility) -> dict[str, Source]:
    """The `blast` tables that describe a release of their own."""
    return {node.id: source for node, source in facility.nodes_with(Source) if source.gas}


def properties(facility: Facility, name: str) -> dict[str, Any]:
    """What the substance of this name has, under what `blast.gases` states."""
    entry = facility.settings(Settings).gases.get(name)
    try:
        known = {
            key: value for key in Gas._fields if (value := data.known_value(facility.substance(name), key)) is not None
        }
    except InputError:
        if entry is None:
            raise
        known = {}
    return known | (_stated(entry) if entry else {})


def gas_of(facility: Facility, substance: Substance) -> Gas:
    """For a cloud whose flow is known already, so that the ratio of heat capacities plays no part."""
    gas = data.as_gas(evolve(substance, heat_capacity_ratio=substance.heat_capacity_ratio or 1.0))
    entry = facility.settings(Settings).gases.get(substance.name)
    return gas._replace(**_stated(entry)) if entry else gas


def gas_named(facility: Facility, name: str) -> Gas:
    values = properties(facility, name)
    if missing := missing_keys(values):
        raise InputError(f"{name!r} is no flammable gas, or lacks its `{missing[0]}`")
    return Gas(**values)


def missing_keys(values: Mapping[str, Any]) -> list[str]:
    return [key for key in Gas._fields if key not in values and key not in Gas._field_defaults]


def gases(facility: Facility) -> Mapping[str, Gas]:
    return {name: gas_named(facility, name) for name in {source.gas for source in sources(facility).values()}}


def damage_levels(facility: Facility) -> tuple[DamageLevel, ...]:
    settings = facility.settings(Settings)
    table = data.PRINTED_LEVELS if settings.damage_table == "printed" else data.DAMAGE_LEVELS
    return tuple(
        level._replace(**_stated(settings.levels[rating])) if rating in settings.levels else level
        for rating, level in zip(data.RATINGS, table, strict=False)
    )


def _site_curves(facility: Facility) -> BlastCurves:
    settings = facility.settings(Settings)
    return BlastCurves(
        settings.flame_speed,
        settings.expansion_ratio or data.EXPANSION_RATIO,
        facility.site.pressure,
        settings.sound_speed,
        settings.ground_reflection,
    )


def curves_at(facility: Facility, node: str) -> BlastCurves:
    curves, source = facility.derived(_site_curves), facility.nodes[node].table(Source) or Source()
    ratio = source.expansion_ratio or facility.settings(Settings).expansion_ratio
    if ratio is None and (gas := gas_at(facility, node)):
        # A unit with `leaks` has clouds that the peak of its `blast` table does not describe.
        peak = None if facility.nodes[node].leaks else source.peak_concentration
        ratio = cloud_expansion_ratio(gas, peak, facility.site.temperature)
    return curves._replace(
        flame_speed=source.flame_speed or curves.flame_speed, expansion_ratio=ratio or curves.expansion_ratio
    )


def gas_at(facility: Facility, node: str) -> Gas | None:
    """What burns at a node, if that is known."""
    if release := facility.derived(releases).get(node):
        return release.gas
    stock = facility.stocks.get(node)
    return gas_of(facility, stock.substance) if stock and stock.substance.is_flammable else None


def releases(facility: Facility) -> Mapping[str, Release]:
    """Each source's release, by node."""
    tables = sources(facility)
    if not tables:
        return {}
    known = gases(facility)
    jets: dict[str, list[str]] = defaultdict(list)
    for at, source in tables.items():
        if source.flammable_mass is None:
            jets[source.gas].append(at)
    leaks: dict[str, Leak] = {}
    found = {}
    with np.errstate(all="ignore"):  # `problems` refuses what overflows
        for name, nodes in jets.items():
            leaks.update(zip(nodes, _leaks(facility, known[name], [tables[at] for at in nodes]), strict=True))
        factor = facility.settings(Settings).obstruction_factor
        for at, source in tables.items():
            gas, leak = known[source.gas], leaks.get(at)
            free = leak.free_mass if leak else source.flammable_mass or 0.0
            mass = cloud_mass(
                free, source.obstructed, math.inf if source.inventory is None else source.inventory, factor
            )
            share = burning_share(gas, source.peak_concentration) if source.peak_concentration else 1.0
            found[at] = Release(source, gas, leak, float(mass), float(share))
    return found


def _leaks(facility: Facility, gas: Gas, sources: Sequence[Source]) -> list[Leak]:
    site, settings = facility.site, facility.settings(Settings)
    temperatures = [source.temperature or site.temperature for source in sources]

    def solved(compressibility: list[float] | None) -> tuple[Any, ...]:
        jet = free_jet(
            gas,
            [max(source.pressure or 0.0, site.pressure) for source in sources],
            temperatures,
            [source.bore for source in sources],
            compressibility=compressibility,
            discharge_coefficient=[source.discharge_coefficient or 1.0 for source in sources],
            ambient_pressure=site.pressure,
            ambient_temperature=site.temperature,
            axial_decay=settings.axial_decay,
            radial_decay=settings.radial_decay,
        )
        throat = jet.throat
        real = (jet.mass_flow, may_condense(gas, throat)) if compressibility is None else np.zeros((2, len(sources)))
        return temperatures, throat.compressibility, throat.mass_flux, throat.speed, throat.pressure, *jet[:-1], *real

    columns = np.array(solved([source.compressibility or 1.0 for source in sources]))
    if gas.has_critical_point:
        # The equation of state also runs beside a stated Z, for the warnings in the last two rows.
        real = np.array(solved(None))
        columns[-2:] = real[-2:]
        columns = np.where([source.compressibility is None for source in sources], real, columns)
    return [Leak(*row) for row in columns.T.tolist()]
