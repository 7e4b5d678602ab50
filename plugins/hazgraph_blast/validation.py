"""Bad input that no single table shows."""

import math
from collections.abc import Iterator

import numpy as np

from hazgraph import substances
from hazgraph.limits import exceeds, reaches
from hazgraph.plugin import AGREEMENT, Facility, InputError, Problem, Stock, unknown
from hazgraph_blast import data
from hazgraph_blast.data import Gas
from hazgraph_blast.inputs import Boundary, Settings, Source
from hazgraph_blast.model import gas_named, missing_keys, outlets, properties

_GREATEST_ENERGY = 1e30  # J. Anything above is a slip of the pen, and would soon overflow.


def problems(facility: Facility) -> list[Problem]:
    """What is wrong with the input. Each stage needs the one before it to be sound."""
    found = list(_table_problems(facility))
    if found or not facility.nodes_with(Source):
        return found
    return list(_source_problems(facility)) or list(_extremes(facility))


def _extremes(facility: Facility) -> Iterator[Problem]:
    from hazgraph_blast.fuels import broken_fuel, table_fuels

    with np.errstate(all="ignore"):
        for at, fuel in facility.derived(table_fuels).items():
            energy = fuel.energy + broken_fuel(facility, at).energy
            if not (energy < _GREATEST_ENERGY and math.isfinite(sum(facility.derived(outlets).get(at, ())))):
                yield Problem(("nodes", at, "blast"), "these values are beyond anything that the method can calculate")


def _table_problems(facility: Facility) -> Iterator[Problem]:
    settings = facility.settings(Settings)
    for node, boundary in facility.nodes_with(Boundary):
        if not (boundary.max_overpressure or settings.max_overpressure):
            yield Problem(("nodes", node.id, "blast", "max_overpressure"), "missing: it is what the place is judged by")
    for rating in settings.levels:
        if rating not in data.RATINGS[:-1]:
            yield Problem(("blast", "levels", rating), unknown("level", rating, data.RATINGS[:-1]))
    for name in settings.gases:
        values = properties(facility, name)
        missing = missing_keys(values)
        yield from (Problem(("blast", "gases", name, key), "missing: a new gas needs it") for key in missing)
        if not missing and values["lower_limit"] >= values["upper_limit"]:
            yield Problem(("blast", "gases", name), "`lower_limit` must be below `upper_limit`")


def _source_problems(facility: Facility) -> Iterator[Problem]:
    for node, source in facility.nodes_with(Source):
        path, stock = ("nodes", node.id, "blast"), facility.stocks.get(node.id)
        if not source.gas and (stock or source.is_release or source != Source()):
            continue
        try:
            if not source.gas:
                raise InputError("missing: state it, or give the unit `contents`")
            found = [*_of_source(facility, source, gas_named(facility, source.gas))]
            found += _disagreements(source, stock) if stock else ()
        except InputError as error:
            found = [("gas", error.problems[0].cause)]
        yield from (Problem((*path, key), cause) for key, cause in found)


def _of_source(facility: Facility, source: Source, gas: Gas) -> Iterator[tuple[str, str]]:
    if source.pressure and exceeds(facility.site.pressure, source.pressure):
        yield "pressure", "is below the site's pressure; for a gauge pressure write barg or psig"
    if source.pressure and source.compressibility is None and not gas.has_critical_point:
        needs = "`critical_temperature`, `critical_pressure` and `acentric_factor`"
        yield "compressibility", f"missing: state it, or give the gas {source.gas!r} its {needs}"
    if source.peak_concentration and reaches(gas.lower_limit, source.peak_concentration):
        yield "peak_concentration", "is not above the gas's lower limit, so nothing would burn"
    if source.phase == "liquid" and not gas.has_critical_point:
        yield "phase", f"a liquid needs the critical point of {source.gas!r}, for its density"


def _disagreements(source: Source, stock: Stock) -> Iterator[tuple[str, str]]:
    if substances.canonical_name(source.gas) != substances.canonical_name(stock.substance.name):
        yield "gas", f"is {source.gas}, but `contents.substance` is {stock.substance.name}"
    pairs = {
        "pressure": (source.pressure, stock.pressure, "Pa"),
        "temperature": (source.temperature, stock.temperature, "K"),
        "inventory": (source.inventory, stock.mass if stock.mass < math.inf else None, "kg"),
    }
    for key, (own, shared, unit) in pairs.items():
        if own is not None and shared is not None and not math.isclose(own, shared, rel_tol=AGREEMENT):
            yield key, f"is {own:.4g} {unit}, but the unit's `contents` give {shared:.4g} {unit}"
