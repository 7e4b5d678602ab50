"""How the plugin meets hazgraph. It has no tables and no findings: it speaks for the links, to every method."""

from collections.abc import Iterable, Iterator
from functools import partial

from attrs import evolve

from hazgraph.air import Air
from hazgraph.plugin import Check, Facility, InputError, LinkFan, Plugin, Problem, Reading, Safeguard, hookimpl
from hazgraph_air import readings


@hookimpl
def declare() -> Plugin:
    return Plugin(name="air", title="Air flows through openings, ducts and fans")


@hookimpl
def validate(facility: Facility) -> Iterable[Problem]:
    try:
        if facility.links:
            facility.derived(Air)
    except InputError as error:
        return error.problems
    return ()


@hookimpl
def worse_readings(facility: Facility) -> Iterable[Reading]:
    return readings.worse_readings(facility) if facility.links else ()


@hookimpl
def safeguards(facility: Facility) -> Iterator[Safeguard]:
    running = "Check that it runs before the work starts, and stop the work if it stops."
    for node in facility.nodes.values():
        if handler := node.air_handler:
            yield Safeguard(
                name="air handler",
                at=node,
                condition=running,
                without=partial(evolve, air_handler=evolve(handler, out_of_service=True)),
            )
    for link in facility.links.values():
        if fan := link.own_fan:
            stopped: LinkFan = evolve(fan, out_of_service=True)
            condition = "Keep it ready to start, and test it." if fan.started_by else running
            yield Safeguard(name="fan", at=link, condition=condition, without=partial(evolve, fan=stopped))
        elif link.flow is None and link.is_shut and link.cross_section:
            yield Safeguard(name="closure", at=link, condition="Keep it shut.", without=partial(evolve, state="open"))
        elif link.flow is None and link.state == "open":
            yield Safeguard(
                name="opening", at=link, condition="Keep it open and clear.", without=partial(evolve, state="shut")
            )


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_air.verification import checks

    return checks()
