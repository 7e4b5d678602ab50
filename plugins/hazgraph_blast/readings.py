"""A jet whose pressure may be gauge, or that is run as a gas although what is stored is a liquid."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Reading, as_gauge
from hazgraph.substances import is_liquid_name
from hazgraph_blast.model import gas_named, is_liquid_in_storage, sources


def worse_readings(facility: Facility) -> Iterator[Reading]:
    for at, source in sources(facility).items():
        yield from as_gauge(facility, "blast", facility.nodes[at], "nodes", at, "blast", "pressure")
        if source.pressure and source.orifice and source.phase is None:
            gas, temperature = gas_named(facility, source.gas), source.temperature or facility.site.temperature
            is_said = is_liquid_name(source.gas) and gas.has_critical_point
            if is_said or is_liquid_in_storage(gas, source.pressure, temperature):
                yield Reading(
                    code="blast.liquid",
                    at=facility.nodes[at],
                    summary=f"The jet is run as a gas, but {source.gas} is stored as a liquid, which passes "
                    "much faster.",
                    key=("nodes", at, "blast", "phase"),
                    change=partial(evolve, phase="liquid"),
                )
