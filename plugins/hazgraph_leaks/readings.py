"""Worse ways to read a unit's contents and leaks."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import YEAR, Facility, Leak, Node, Quantity, Reading, Stock
from hazgraph_leaks import data


def worse_readings(facility: Facility) -> Iterator[Reading]:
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
        for name, leak in node.leaks.items() if stock.phase == "liquid" else ():
            if leak.flow and leak.flow.unit == "m^3/s" and leak.phase is None and not leak.continuous:
                yield Reading(
                    code="leaks.liquid_flow",
                    at=node,
                    summary=f"The `flow` of {name} is read as gas, but the unit holds liquid, and it may be of that.",
                    key=(*key, name, "phase"),
                    change=partial(_as_liquid_flow, name),
                )
        if _may_be_liquid(facility, node, stock):
            yield Reading(
                code="leaks.phase",
                at=node,
                summary="At the site's temperature the contents are a gas. If colder, they may be liquid.",
                key=("nodes", at, "contents", "temperature"),
                change=_as_liquid,
            )


def _as_liquid_flow(name: str, node: Node) -> Node:
    leak = node.leaks[name]
    assert leak.flow is not None
    return evolve(node, leaks={**node.leaks, name: evolve(leak, flow=None, liquid_flow=leak.flow.value)})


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


def _as_liquid(node: Node) -> Node:
    assert node.contents is not None
    return evolve(node, contents=evolve(node.contents, substance=f"liquid {node.contents.substance}"))
