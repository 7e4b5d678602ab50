"""Worse ways to read a link."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.air import Air
from hazgraph.plugin import Facility, Link, Quantity, Reading

_LEAKY_DOOR = 410e-4  # m² at 4 Pa: the leakiest inner door of NIST's sample house
_DOOR_HEIGHT = 1.8  # m, from which an opening is one that people pass
_IMPELLER = 0.5  # the share of its duct that a stopped fan leaves open: our own choice


def worse_readings(facility: Facility) -> Iterator[Reading]:
    yield from _of_outer_doors(facility)
    for link in facility.links.values():
        if link.kind == "opening" and (link.height or link.state) and _ends(facility, link) <= {"room", "building"}:
            yield from _of_door(link)
        elif link.fan and (fan := link.own_fan) and fan.stopped_area is None and link.cross_section:
            is_solved = not facility.derived(Air).groups.keys().isdisjoint((link.source, link.target))
            if is_solved and not link.one_way and "outdoors" not in _ends(facility, link):
                yield Reading(
                    code="air.backflow",
                    at=link,
                    summary=f"A stopped fan is taken to be shut, but air may flow back through {link.id}.",
                    key=("links", link.id, "fan", "stopped_area"),
                    change=partial(evolve, fan=evolve(fan, stopped_area=_IMPELLER * link.cross_section)),
                )


def _of_outer_doors(facility: Facility) -> Iterator[Reading]:
    """Doors are tried all open and all shut, but the usual state has only the inner ones open."""
    air = facility.derived(Air)
    doors = list(filter(air.is_door, air.solved.values()))
    joined = {air.groups[link.source][0] for link in doors if "outdoors" not in _ends(facility, link)}
    for link in (each for each in doors if "outdoors" in _ends(facility, each)):
        if air.groups.get(link.source, air.groups.get(link.target, ("",)))[0] in joined:
            yield Reading(
                code="air.outer_door",
                at=link,
                summary=f"{link.id} may be shut while the inner doors are open.",
                key=("links", link.id, "state"),
                change=partial(evolve, state="shut"),
            )


def _ends(facility: Facility, link: Link) -> set[str]:
    return {facility.nodes[link.source].kind, facility.nodes[link.target].kind}


def _of_door(link: Link) -> Iterator[Reading]:
    if link.flow is None and link.is_shut and link.leakage_area is None:
        yield Reading(
            code="air.door_leakage",
            at=link,
            summary=f"{link.id} is shut, but a door can have a leakage area of {{leakage_area}}.",
            key=("links", link.id, "leakage_area"),
            change=partial(evolve, leakage_area=_LEAKY_DOOR),
            assumed={"leakage_area": Quantity(_LEAKY_DOOR, "m^2")},
        )
    if (
        link.flow is not None
        and link.state is None
        and link.width
        and (link.height or 0.0) >= _DOOR_HEIGHT
        and not link.own_fan
    ):
        yield Reading(
            code="air.open_door",
            at=link,
            summary=f"{link.id} carries only its typed flow, but while it is open air passes it both ways.",
            key=("links", link.id, "state"),
            change=partial(evolve, state="open"),
        )
