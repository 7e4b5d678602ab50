"""From the facility to the physics: each source's cloud, and each explosion's blast curves."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import asdict

from hazgraph.limits import exceeds, reaches
from hazgraph.plugin import Facility, Problem, unknown
from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel, Gas
from hazgraph_blast.inputs import GasEntry, LevelEntry, Settings, Source
from hazgraph_blast.physics.clouds import burning_share, cloud_mass, free_jet
from hazgraph_blast.physics.flow import may_condense
from hazgraph_blast.physics.waves import BlastCurves

_GREATEST_ENERGY = 1e30  # J. Anything above is a slip of the pen, and would soon overflow.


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


def gases(facility: Facility) -> Mapping[str, Gas]:
    own = {
        name: data.GASES[name]._replace(**_stated(entry)) if name in data.GASES else Gas(**_stated(entry))
        for name, entry in facility.settings(Settings).gases.items()
    }
    return {**data.GASES, **own}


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
        settings.expansion_ratio,
        facility.site.pressure,
        settings.sound_speed,
        settings.ground_reflection,
    )


def curves_at(facility: Facility, node: str) -> BlastCurves:
    curves, source = facility.derived(_site_curves), facility.nodes[node].table(Source)
    return curves._replace(flame_speed=source.flame_speed) if source and source.flame_speed else curves


def releases(facility: Facility) -> Mapping[str, Release]:
    """Each source's release, by node."""
    sources = {node.id: source for node, source in facility.nodes_with(Source)}
    if not sources:
        return {}
    known = gases(facility)
    jets: dict[str, list[str]] = defaultdict(list)
    for at, source in sources.items():
        if source.flammable_mass is None:
            jets[source.gas].append(at)
    leaks: dict[str, Leak] = {}
    found = {}
    with np.errstate(all="ignore"):  # `problems` refuses what overflows
        for name, nodes in jets.items():
            leaks.update(zip(nodes, _leaks(facility, known[name], [sources[at] for at in nodes]), strict=True))
        factor = facility.settings(Settings).obstruction_factor
        for at, source in sources.items():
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


def problems(facility: Facility) -> list[Problem]:
    """What is wrong with the input. Each stage needs the one before it to be sound."""
    found = list(_table_problems(facility.settings(Settings)))
    if found or not facility.nodes_with(Source):
        return found
    return list(_source_problems(facility)) or [
        Problem(("nodes", at, "blast"), "these values are beyond anything that the method can calculate")
        for at, release in facility.derived(releases).items()
        if not (release.ruptured().energy < _GREATEST_ENERGY and math.isfinite(sum(release.leak or ())))
    ]


def _table_problems(settings: Settings) -> Iterator[Problem]:
    for rating in settings.levels:
        if rating not in data.RATINGS[:-1]:
            yield Problem(("blast", "levels", rating), unknown("level", rating, data.RATINGS[:-1]))
    for name, entry in settings.gases.items():
        values = (data.GASES[name]._asdict() if name in data.GASES else {}) | _stated(entry)
        missing = [key for key in Gas._fields if key not in values and key not in Gas._field_defaults]
        yield from (Problem(("blast", "gases", name, key), "missing: a new gas needs it") for key in missing)
        if not missing and values["lower_limit"] >= values["upper_limit"]:
            yield Problem(("blast", "gases", name), "`lower_limit` must be below `upper_limit`")


def _source_problems(facility: Facility) -> Iterator[Problem]:
    known = gases(facility)
    for node, source in facility.nodes_with(Source):
        path, gas = ("nodes", node.id, "blast"), known[source.gas]
        if source.pressure and exceeds(facility.site.pressure, source.pressure):
            yield Problem((*path, "pressure"), "is below the site's pressure; for a gauge pressure write barg or psig")
        if source.pressure and source.compressibility is None and not gas.has_critical_point:
            needs = "`critical_temperature`, `critical_pressure` and `acentric_factor`"
            yield Problem((*path, "compressibility"), f"missing: state it, or give the gas {source.gas!r} its {needs}")
        if source.peak_concentration and reaches(gas.lower_limit, source.peak_concentration):
            yield Problem((*path, "peak_concentration"), "is not above the gas's lower limit, so nothing would burn")
