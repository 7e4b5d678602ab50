"""From the facility to the physics: its gases, its damage levels, and the flow from each table's hole."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import asdict, evolve

from hazgraph.plugin import AGREEMENT, Facility, InputError
from hazgraph.substances import Substance, liquid_flux, may_condense
from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel, Gas
from hazgraph_blast.inputs import GasEntry, LevelEntry, Settings, Source
from hazgraph_blast.physics.clouds import free_jet

_LIQUID_OVER_CRITICAL, _CRITICAL_COMPRESSIBILITY = 2.5, 0.27  # for a liquid's density: our own rounding


class Outlet(NamedTuple):
    """The flow from one table's hole. `real_flow` is the equation of state's, or 0 if the gas has none."""

    temperature: float
    compressibility: float
    mass_flux: float
    throat_speed: float
    throat_pressure: float
    mass_flow: float
    speed: float
    real_flow: float
    may_condense: float


def _stated(entry: GasEntry | LevelEntry) -> dict[str, Any]:
    return {key: value for key, value in asdict(entry).items() if value is not None}


def sources(facility: Facility) -> dict[str, Source]:
    """The `blast` tables that describe a release of their own."""
    return facility.derived(_sources)


def _sources(facility: Facility) -> dict[str, Source]:
    return {node.id: source for node, source in facility.nodes_with(Source) if source.is_release}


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
    known = facility.derived(_gases)
    if name not in known:
        if missing := missing_keys(values := properties(facility, name)):
            raise InputError(f"{name!r} is no flammable gas, or lacks its `{missing[0]}`")
        known[name] = Gas(**values)
    return known[name]


def _gases(_: Facility) -> dict[str, Gas]:
    return {}


def missing_keys(values: Mapping[str, Any]) -> list[str]:
    return [key for key in Gas._fields if key not in values and key not in Gas._field_defaults]


def damage_levels(facility: Facility) -> tuple[DamageLevel, ...]:
    settings = facility.settings(Settings)
    table = data.PRINTED_LEVELS if settings.damage_table == "printed" else data.DAMAGE_LEVELS
    return tuple(
        level._replace(**_stated(settings.levels[rating])) if rating in settings.levels else level
        for rating, level in zip(data.RATINGS, table, strict=False)
    )


def gas_at(facility: Facility, node: str) -> Gas | None:
    """What burns at a node, if that is known."""
    if (source := facility.nodes[node].table(Source)) and source.gas:
        return gas_named(facility, source.gas)
    stock = facility.stocks.get(node)
    return gas_of(facility, stock.substance) if stock and stock.substance.is_flammable else None


def is_liquid_in_storage(gas: Gas, pressure: float, temperature: float) -> bool:
    """By Wilson's vapour pressure, ln(p/pc) = 5.373 (1 + ω)(1 − Tc/T), with a margin for its error."""
    if not (gas.critical_temperature and gas.critical_pressure and temperature < gas.critical_temperature):
        return False
    exponent = 5.373 * (1 + (gas.acentric_factor or 0.0)) * (1 - gas.critical_temperature / temperature)
    return pressure >= (1 - 2 * AGREEMENT) * gas.critical_pressure * math.exp(exponent)


def outlets(facility: Facility) -> Mapping[str, Outlet]:
    """Of each table that describes a jet, by node."""
    jets: dict[str, dict[str, Source]] = defaultdict(dict)
    for at, source in sources(facility).items():
        if source.is_jet:
            jets[source.gas][at] = source
    found = {}
    with np.errstate(all="ignore"):  # `problems` refuses what overflows
        for name, tables in jets.items():
            gas = gas_named(facility, name)
            for (at, source), outlet in zip(tables.items(), _of_gas(facility, gas, [*tables.values()]), strict=True):
                found[at] = _as_stated(facility, gas, source, outlet)
    return found


def _as_stated(facility: Facility, gas: Gas, source: Source, outlet: Outlet) -> Outlet:
    """The outlet with a stated flow, or with a liquid."""
    if source.mass_flow is not None:
        sound = math.sqrt(gas.heat_capacity_ratio * gas.gas_constant * outlet.temperature)
        return outlet._replace(mass_flow=source.mass_flow, speed=outlet.speed or sound, real_flow=0.0)
    if source.phase != "liquid":
        return outlet
    density = (
        _LIQUID_OVER_CRITICAL
        * gas.density(gas.critical_pressure or 0.0, gas.critical_temperature or 1.0)
        / _CRITICAL_COMPRESSIBILITY
    )
    flux = liquid_flux(max(0.0, (source.pressure or 0.0) - facility.site.pressure), density)
    area = math.pi / 4 * source.bore * source.bore * (source.discharge_coefficient or 1.0)
    return outlet._replace(mass_flux=flux, mass_flow=flux * area, speed=flux / density, real_flow=0.0, may_condense=0.0)


def _of_gas(facility: Facility, gas: Gas, sources: Sequence[Source]) -> list[Outlet]:
    site = facility.site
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
        )
        throat = jet.throat
        real = (jet.mass_flow, may_condense(gas, throat)) if compressibility is None else np.zeros((2, len(sources)))
        at_throat = throat.compressibility, throat.mass_flux, throat.speed, throat.pressure
        return temperatures, *at_throat, jet.mass_flow, jet.speed, *real

    columns = np.array(solved([source.compressibility or 1.0 for source in sources]))
    if gas.has_critical_point:
        # The equation of state also runs beside a stated Z, for the warnings in the last two rows.
        real = np.array(solved(None))
        columns[-2:] = real[-2:]
        columns = np.where([source.compressibility is None for source in sources], real, columns)
    return [Outlet(*row) for row in columns.T.tolist()]
