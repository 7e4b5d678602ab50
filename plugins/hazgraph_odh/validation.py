"""Bad input that no single table shows."""

import math
from collections.abc import Iterator

from hazgraph import parts
from hazgraph.plugin import AGREEMENT, Facility, InputError, Node, Problem, unknown
from hazgraph_odh.events import GasRelease
from hazgraph_odh.inputs import Room, Settings
from hazgraph_odh.rooms.equipment import devices
from hazgraph_odh.sources.room_leaks import Releases


def problems(facility: Facility) -> Iterator[Problem]:
    releases = facility.derived(Releases)
    yield from _unknown_leaks(facility)
    if not releases.rooms:
        return
    yield from releases.problems
    for node, room in releases.rooms:
        yield from _disagreements(facility, node, room)
        if room.air_changes and node.volume is None:
            yield Problem(("nodes", node.id, "volume"), "missing: `odh.air_changes` needs the room's volume")
        elif room.monitor is not None and node.volume is None:
            yield Problem(("nodes", node.id, "volume"), "missing: the time until `odh.monitor` alarms depends on it")
        if room.spills_into is not None and _spills_back(facility, node.id):
            cause = "the surplus comes back to this room, so it never leaves; use links for air that recirculates"
            yield Problem(("nodes", node.id, "odh", "spills_into"), cause)
    for part, modes in facility.settings(Settings).parts.items():
        known = parts.failure_modes("fermilab")
        shipped = known.get(part, {})
        for name, mode in modes.items():
            if mode.rate is None and name not in shipped:
                yield Problem(
                    ("odh", "parts", part, name), f"a new mode needs a `rate`: {unknown('mode', name, shipped)}"
                )
        if part not in known and not _is_listed(releases, part):
            yield Problem(("odh", "parts", part), f"no leak lists it: {unknown('part', part, known)}")


def _unknown_leaks(facility: Facility) -> Iterator[Problem]:
    """A misspelt name would leave a cause of failure out."""
    if not (limited := [(path, device) for path, device in devices(facility) if device.limited_causes()]):
        return
    leaks = [(node.id, name) for node, room in facility.nodes_with(Room) for name in room.leaks]
    leaks += [(unit, name) for unit in facility.stocks for name in facility.nodes[unit].leaks]
    known = {each for at, name in leaks for each in (name, f"{at}.{name}")}
    for path, device in limited:
        for cause, names in device.limited_causes().items():
            key = (*path, "unavailability", *filter(None, [cause]), "leaks")
            yield from (Problem(key, unknown("leak", name, known)) for name in names if name not in known)


def _disagreements(facility: Facility, node: Node, room: Room) -> Iterator[Problem]:
    path = ("nodes", node.id, "odh")
    if node.air_changes is not None:
        own = room.air_changes if room.natural_flow is None else room.natural_flow / (node.volume or math.inf)
        if own is not None and not math.isclose(own, node.air_changes, rel_tol=1e-3):
            key = "air_changes" if room.natural_flow is None else "natural_flow"
            yield Problem((*path, key), "disagrees with the node's own `air_changes`: keep one of them")
    for name in room.monitor.gases if room.monitor else ():
        try:
            facility.substance(name)
        except InputError as error:
            if name not in facility.settings(Settings).gases:
                yield Problem((*path, "monitor", "gases", name), error.problems[0].cause)
    for name, leak in room.leaks.items() if facility.stocks else ():
        stock = facility.stocks.get(leak.unit or "")
        release = facility.derived(Releases).by_event.get(GasRelease(at=node.id, leak=name))
        if stock and release and release.gas.name == stock.substance.name and stock.mass < math.inf:
            mass = release.inventory * release.gas.molar_mass
            if mass < math.inf and not math.isclose(mass, stock.mass, rel_tol=AGREEMENT):
                cause = f"has an inventory of {mass:.4g} kg, but `nodes.{leak.unit}.contents` give {stock.mass:.4g} kg"
                yield Problem((*path, "leaks", name), cause)


def _is_listed(releases: Releases, part: str) -> bool:
    return any(part in leak.parts for _, room in releases.rooms for leak in room.leaks.values())


def _spills_back(facility: Facility, start: str) -> bool:
    at, seen = start, set()
    while at not in seen:
        seen.add(at)
        room = facility.nodes[at].table(Room)
        if room is None or room.spills_into is None:
            return False
        at = room.spills_into
    return at == start
