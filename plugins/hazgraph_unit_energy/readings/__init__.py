"""Worse ways to read the `unit_energy` tables. hazgraph assesses them, and raises a doubt where a verdict changes."""

from collections.abc import Iterator

from hazgraph.plugin import Facility, Reading
from hazgraph_unit_energy.model import potentials
from hazgraph_unit_energy.readings.feeds import of_inflows, of_link
from hazgraph_unit_energy.readings.gas import of_gas
from hazgraph_unit_energy.readings.liquid import of_liquid


def worse_readings(facility: Facility) -> Iterator[Reading]:
    units = facility.derived(potentials)
    for link in facility.links.values():
        if link.source in units or link.target in units:
            yield from of_link(facility, link, units)
    for at, potential in units.items():
        yield from of_gas(facility, facility.nodes[at], potential)
        yield from of_liquid(facility, facility.nodes[at], potential)
        yield from of_inflows(facility, potential, units)
