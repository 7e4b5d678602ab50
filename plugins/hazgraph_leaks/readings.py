"""Worse ways to read a unit's contents and leaks."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import compress
from typing import Any

from attrs import evolve

from hazgraph.plugin import (
    YEAR,
    Amount,
    Facility,
    Leak,
    Node,
    Places,
    Quantity,
    Reading,
    Stock,
    as_gauge,
    floor_of,
    may_be_continuous,
)
from hazgraph_leaks import data
from hazgraph_leaks.model import Leaks


def worse_readings(facility: Facility) -> Iterator[Reading]:
    yield from _overlapping(facility)
    yield from _within_walls(facility)
    for at, stock in facility.stocks.items():
        node, key = facility.nodes[at], ("nodes", at, "leaks")
        if not node.leaks and stock.mass < float("inf") and not facility.is_stated(*key):
            yield Reading(
                code="leaks.none_stated",
                at=node,
                summary="The unit states no leaks. It may lose all its contents {frequency}, as a dewar does.",
                key=key,
                change=partial(evolve, leaks={"unstated": Leak(rupture=True, frequency=data.UNSTATED_RUPTURE)}),
                assumed={"frequency": Quantity(data.UNSTATED_RUPTURE * YEAR, "1/yr")},
            )
        # An amount of gas in a known volume bears its pressure out.
        if node.contents and not (stock.phase == "gas" and node.volume and (node.contents.mass or node.contents.gas)):
            yield from as_gauge(facility, "leaks", node, "nodes", at, "contents", "pressure")
        for name, leak in node.leaks.items():
            yield from _of_leak(facility, node, stock, name, leak)
        if (
            (gas := node.contents and node.contents.gas)
            and gas.unit == "m^3"
            and stock.phase == "liquid"
            and not node.volume
        ):
            yield Reading(
                code="leaks.liquid_volume",
                at=node,
                summary="The volume in `gas` is read as gas at the site's conditions, but it may be that of "
                "the liquid.",
                key=("nodes", at, "contents", "liquid"),
                change=partial(with_contents, gas=None, liquid=gas.value),
            )
        if _may_be_pressurised(facility, node, stock):
            pressure = facility.site.pressure + data.DEWAR_PRESSURE
            yield Reading(
                code="leaks.pressure",
                at=node,
                summary="The boiling liquid states no pressure, so it only drains. Its vessel may hold {pressure}.",
                key=("nodes", at, "contents", "pressure"),
                change=partial(with_contents, pressure=pressure, temperature=stock.temperature),
                assumed={"pressure": Quantity(pressure, "Pa")},
            )
        if _may_be_liquid(facility, node, stock):
            yield Reading(
                code="leaks.phase",
                at=node,
                summary="At the site's temperature the contents are a gas. If colder, they may be liquid.",
                key=("nodes", at, "contents", "temperature"),
                change=partial(with_contents, substance=f"liquid {stock.substance.name}"),
            )


def _of_leak(facility: Facility, node: Node, stock: Stock, name: str, leak: Leak) -> Iterator[Reading]:
    key, changed = ("nodes", node.id, "leaks", name), partial(partial, with_leak, name)
    is_purge = leak.frequency == 0 and (leak.flow or leak.liquid_flow) and not leak.cause
    if is_purge and not facility.is_stated(*key, "continuous"):
        yield Reading(
            code="leaks.never_stops",
            at=node,
            summary=f"{name} has a frequency of 0, so it never counts. It may be a release that never stops.",
            key=(*key, "continuous"),
            change=changed(continuous=True, frequency=None, duration=None, isolation=None),
        )
    if leak.flow is None or leak.flow.unit != "m^3/s" or leak.continuous:
        return
    if stock.phase == "liquid" and leak.phase is None:
        yield Reading(
            code="leaks.liquid_flow",
            at=node,
            summary=f"The `flow` of {name} is read as gas, but the unit holds liquid, and it may be of that.",
            key=(*key, "phase"),
            change=changed(flow=None, liquid_flow=leak.flow.value),
        )
    elif stock.phase == "gas" and stock.density and facility.derived(Leaks).vessels[node.id].is_pressurised:
        yield Reading(
            code="leaks.compressed_flow",
            at=node,
            summary=f"The `flow` of {name} is read as gas at the site's pressure, but it may be at the unit's, "
            "with {density}. A mass flow or a standard flow leaves no doubt.",
            key=(*key, "flow"),
            change=changed(flow=Amount(leak.flow.value * stock.density, "kg/s")),
            assumed={"density": Quantity(stock.density, "kg/m^3")},
        )


def _overlapping(facility: Facility) -> Iterator[Reading]:
    indoors = [each for each in facility.derived(Leaks).sources if facility.nodes[each.escape.release.at].inside]
    for source in indoors:
        release = source.escape.release
        node, key = facility.nodes[release.at], ("nodes", release.at, "leaks", source.name, "continuous")
        leak = node.leaks.get(source.name)
        if leak is None or leak.rupture or leak.cause or not source.frequency or facility.is_stated(*key):
            continue
        duration = release.mass / release.mass_flow if release.mass_flow else 0.0
        if may_be_continuous(source.frequency, duration) and (leak.count > 1 or len(indoors) > 1):
            yield Reading(
                code="leaks.overlap",
                at=node,
                summary=f"Leaks are assessed one at a time, but {source.name} is so frequent that it may never stop.",
                key=key,
                change=partial(with_leak, source.name, continuous=True, frequency=None, duration=None, isolation=None),
            )


def with_leak(name: str, node: Node, **changes: Any) -> Node:
    return evolve(node, leaks={**node.leaks, name: evolve(node.leaks[name], **changes)})


def with_contents(node: Node, **changes: Any) -> Node:
    assert node.contents is not None
    return evolve(node, contents=evolve(node.contents, **changes))


def _may_be_pressurised(facility: Facility, node: Node, stock: Stock) -> bool:
    if node.contents is None or node.contents.pressure or facility.derived(Leaks).vessels[node.id].is_pressurised:
        return False
    is_boiling = stock.phase == "liquid" and stock.volatility(facility.site) == 1
    return is_boiling and any(leak.hole or leak.parts for leak in node.leaks.values())


def _may_be_liquid(facility: Facility, node: Node, stock: Stock) -> bool:
    contents, substance = node.contents, stock.substance
    if stock.phase == "liquid" or contents is None or contents.temperature or contents.gas or not contents.pressure:
        return False
    if not (
        substance.liquid_density
        and substance.boiling_pressure <= contents.pressure < (substance.critical_pressure or 0)
    ):
        return False
    if contents.mass is not None:
        return node.volume is None
    # Only what is stored as a liquid at ordinary temperatures: a buffer of nitrogen is no dewar.
    return node.volume is not None and facility.site.temperature < (substance.critical_temperature or 0.0)


def _within_walls(facility: Facility) -> Iterator[Reading]:
    outside = [node for node in map(facility.nodes.__getitem__, facility.stocks) if node.position and not node.inside]
    walled = [node for node in facility.nodes.values() if node.kind in ("room", "building") and node.position]
    walled = sorted(filter(floor_of, walled), key=floor_of) if outside else []
    places = Places(facility, [node.id for node in walled])
    for unit in outside if walled else ():
        point = facility.position(unit.id) or ()
        for place in compress(walled, places.distances(point) == 0):
            # With no heading, only the circle inside its walls is certain to be so.
            side = min(place.length or math.inf, place.width or math.inf, math.sqrt(floor_of(place)))
            if (
                place.outline
                or place.heading is not None
                or math.dist(point[:2], (place.position or ())[:2]) < side / 2
            ):
                yield Reading(
                    code="leaks.indoors",
                    at=unit,
                    summary=f"The unit is taken to be outdoors, but it stands within the walls of {place.id}.",
                    key=("nodes", unit.id, "inside"),
                    change=partial(evolve, inside=place.id),
                )
                break
