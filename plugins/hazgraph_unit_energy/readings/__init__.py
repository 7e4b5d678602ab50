"""Worse ways to read the `unit_energy` tables. hazgraph assesses them, and raises a doubt where a verdict changes."""

import math
from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Link, Node, Reading, Site, Stock, as_gauge
from hazgraph_unit_energy.inputs import ProcessUnit
from hazgraph_unit_energy.model import potentials
from hazgraph_unit_energy.readings.feeds import of_inflows, of_link
from hazgraph_unit_energy.readings.gas import of_gas
from hazgraph_unit_energy.readings.liquid import of_liquid
from hazgraph_unit_energy.units import completed


def worse_readings(facility: Facility) -> Iterator[Reading]:
    units = facility.derived(potentials)
    for link in facility.links.values():
        if link.source in units or link.target in units:
            yield from of_link(facility, link, units)
            yield from _as_gauge(facility, link, "links", link.id, "unit_energy", "pressure")
    for at, potential in units.items():
        node, stock = facility.nodes[at], facility.stocks.get(at)
        is_known = stock is not None and stock.mass < math.inf  # then the amount and the state are in no doubt
        if (table := node.table(ProcessUnit)) and table.gas and table.gas.pressure >= facility.site.pressure:
            yield from _as_gauge(facility, node, "nodes", at, "unit_energy", "gas", "pressure")
        if not is_known:
            yield from of_gas(facility, node, potential)
        for reading in of_liquid(facility, node, potential):
            is_completed = stock and potential.contents.unit.from_contents
            yield (
                evolve(reading, change=partial(_after_completing, stock, facility.site, reading))
                if stock and is_completed
                else reading
            )
        yield from of_inflows(facility, potential, units)


def _as_gauge(facility: Facility, at: Node | Link, *path: str) -> Iterator[Reading]:
    """With the code of a pressure below the site's, so that one is never raised twice."""
    return (evolve(each, code="unit_energy.gauge_pressure") for each in as_gauge(facility, "unit_energy", at, *path))


def _after_completing(stock: Stock, site: Site, reading: Reading, table: ProcessUnit | None) -> object:
    return reading.change(completed(stock, site, table))
