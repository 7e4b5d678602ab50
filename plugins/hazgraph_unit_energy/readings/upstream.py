"""A feed that comes through junctions, and may carry what a unit behind them holds."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

import networkx as nx
from attrs import evolve

from hazgraph.limits import exceeds
from hazgraph.plugin import Facility, Link, Reading
from hazgraph_unit_energy.contents import Contents, LiquidState
from hazgraph_unit_energy.feeds import Inflow
from hazgraph_unit_energy.inputs import BOILING_KEYS, Feed
from hazgraph_unit_energy.model import Potential


def upstream_units(facility: Facility, start: str, fed: str, units: Container[str]) -> list[str]:
    """The first units with a table on each line of pipes and feeds that leads to `start`, apart from the `fed` one."""

    def suppliers(name: str) -> Iterator[str]:
        inlets = () if name in units else facility.links_to(name)
        return (each.source for each in inlets if each.kind == "pipe" or Feed in each.tables)

    reached = (name for _, name in nx.generic_bfs_edges(facility.graph, start, suppliers))
    return sorted(name for name in (start, *reached) if name in units and name != fed)


def of_source(facility: Facility, link: Link, inflow: Inflow, units: Mapping[str, Potential]) -> Iterator[Reading]:
    behind = upstream_units(facility, inflow.link.source, inflow.link.target, units)
    if worse := {name: found for name in behind if (found := _worse_properties(inflow, units[name].contents))}:
        richest = sorted(worse, key=lambda name: _richness(units[name].contents.liquid))
        changes = {key: value for name in richest for key, value in worse[name].items()}
        if heats := [each["heat_of_combustion"] for each in worse.values() if "heat_of_combustion" in each]:
            changes["heat_of_combustion"] = max(heats)
        yield Reading(
            code="unit_energy.feed_source",
            at=link,
            summary=f"The feed is taken to carry what {inflow.link.target} holds, but may bring what "
            f"{' or '.join(worse)} holds.",
            key=("links", link.id, "unit_energy", next(iter(changes))),
            change=lambda table: evolve(table, **changes),
        )


def _worse_properties(inflow: Inflow, source: Contents) -> dict[str, Any]:
    """Those that the feed leaves out, and that are worse in the source."""
    feed, heat = inflow.feed, source.heat_of_combustion(inflow.feed.phase)
    worse: dict[str, Any] = {}
    if inflow.liquid and source.liquid and _richness(source.liquid) > _richness(inflow.liquid):
        worse = {key: getattr(source.liquid, key) for key in ("boiling_point", "temperature", *BOILING_KEYS)}
        worse["molar_mass"] = source.liquid.likely_molar_mass
        worse = worse if feed.boiling_point is None else {}
    if exceeds(heat, inflow.heat_of_combustion):
        worse["heat_of_combustion"] = heat
    if source.unit.toxic:
        worse["toxic"] = True
    return {key: value for key, value in worse.items() if getattr(feed, key) is None}


def _richness(liquid: LiquidState | None) -> tuple[float, float]:
    return (liquid.flash_fraction, -liquid.boiling_point) if liquid else (-1.0, 0.0)
