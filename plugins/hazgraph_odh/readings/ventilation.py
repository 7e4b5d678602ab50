"""Typed air flows that may come from a fan, and so may stop."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from attrs import evolve

from hazgraph.limits import exceeds
from hazgraph.plugin import HOUR, AirMover, Facility, Link, Quantity, Reading
from hazgraph_odh import data
from hazgraph_odh.inputs import OCCUPIED, Room
from hazgraph_odh.rooms.plant import NATURAL, Plant, Space


class _Fan(NamedTuple):
    """A fan that serves a room. They sort by how little can be relied on them, but for those that wait for an alarm."""

    runs: bool
    unavailability: float
    name: str
    supplies: bool


def readings(facility: Facility, reached: Iterable[str]) -> Iterator[Reading]:
    plant = facility.derived(Plant)
    spaces = [space for space in map(plant.space, reached) if space.node.kind in OCCUPIED]
    fans = {space.node.id: _fans_of(plant, space) for space in spaces}
    claimed: set[str] = set()
    for space in spaces if plant.air else ():
        at = space.node.id
        for link, _ in _unexplained(plant, at, claimed):
            fitting = [each for each in fans[at] if each.supplies == (link.target == at) if link.kind == "duct"]
            # An opening is the way out for a supply fan's air, and the way in for an exhaust fan's.
            fitting += [each for each in fans[at] if each.supplies == (link.source == at) if link.kind != "duct"]
            if fan := max(fitting or (fans[at] if link.kind == "duct" else ()), default=None):
                claimed.add(link.id)
                yield Reading(
                    code="odh.flow_stops",
                    at=space.node,
                    summary=f"The flow of {link.id} is taken never to stop, but it may with the fan {fan.name}.",
                    key=("links", link.id, "fan"),
                    change=partial(_may_stop, [link.id], fan.name),
                )
    for space in spaces:
        yield from _of_many_changes(plant, space, max(fans[space.node.id], default=None), claimed)
        if space.around and space.node.volume and _states_no_air(space):
            yield Reading(
                code="odh.inner_air",
                at=space.node,
                summary=f"It states no ventilation, but its door and its walls may let in the air of {space.around}.",
                key=("nodes", space.node.id, "air_changes"),
                change=lambda room: evolve(room or Room(), air_changes=data.MOST_NATURAL_CHANGES),
            )


def _states_no_air(space: Space) -> bool:
    return (space.node.air_changes, space.room.air_changes, space.room.natural_flow) == (None, None, None)


def _unexplained(plant: Plant, at: str, claimed: set[str]) -> list[tuple[Link, float]]:
    drivers = plant.air.drivers if plant.air else {}
    return [
        (link, flow)
        for link, flow in plant.typed_links(at)
        if link.fan is None and link.id not in drivers and link.id not in claimed
    ]


def _fans_of(plant: Plant, space: Space) -> list[_Fan]:
    """Its own, and those in its links or in the ductwork beyond them."""
    at, air = space.node.id, plant.air
    found = [_fan(f"{at}.{name}", fan, fan.mode == "supply") for name, fan in space.room.fans.items()]
    for supplies in (True, False) if air and air.drivers else ():
        queue, links_of = [at], plant.facility.links_to if supplies else plant.facility.links_from
        for link in (link for node in queue for link in links_of(node)):
            beyond = link.source if supplies else link.target
            if air and (name := air.drivers.get(link.id)):
                found.append(_fan(name, air.fans[name].device, supplies))
            elif plant.facility.nodes[beyond].kind not in (*OCCUPIED, "outdoors") and beyond not in queue:
                queue.append(beyond)
    return found


def _fan(name: str, device: AirMover, supplies: bool) -> _Fan:
    return _Fan(device.started_by is None, sum(device.causes().values()), name, supplies)


def _of_many_changes(plant: Plant, space: Space, fan: _Fan | None, claimed: set[str]) -> Iterator[Reading]:
    at, most = space.node.id, data.MOST_NATURAL_CHANGES * space.volume
    links = _unexplained(plant, at, claimed)
    entering, leaving = (
        sum([flow for link, flow in links if getattr(link, end) == at]) for end in ("target", "source")
    )
    natural = 0.0 if space.room.passive else space.natural
    if not exceeds(flow := max(natural + entering, leaving), most):
        return
    stopping = [link.id for link, _ in links] + [NATURAL] * exceeds(natural, most)
    claimed.update(stopping)
    yield Reading(
        code="odh.hidden_fan",
        at=space.node,
        summary=f"{'Ventilation of {changes}' if space.node.volume else 'Its ventilation'} is taken to need no fan. "
        "So much may come from one, which can stop.",
        key=("nodes", at, "odh", "passive") if NATURAL in stopping else ("links", stopping[0], "fan"),
        change=partial(_may_stop, stopping, fan.name if fan and fan.runs else ""),
        assumed={"changes": Quantity(flow / space.volume * HOUR, "1/h")} if space.node.volume else {},
    )


def _may_stop(links: Sequence[str], fan: str, room: Room | None) -> Room:
    room = room or Room()
    return evolve(room, may_stop=(*room.may_stop, *((link, fan) for link in links)))
