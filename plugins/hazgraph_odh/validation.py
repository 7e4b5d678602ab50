"""Bad input that no single table shows."""

from collections.abc import Iterator

from hazgraph.plugin import Facility, Problem, unknown
from hazgraph_odh import data
from hazgraph_odh.inputs import Room, Settings
from hazgraph_odh.releases import Releases


def problems(facility: Facility) -> Iterator[Problem]:
    releases = facility.derived(Releases)
    if not releases.rooms:
        return
    yield from releases.problems
    for node, room in releases.rooms:
        if room.air_changes and node.volume is None:
            yield Problem(("nodes", node.id, "volume"), "missing: `odh.air_changes` needs the room's volume")
        elif room.monitor is not None and node.volume is None:
            yield Problem(("nodes", node.id, "volume"), "missing: the time until `odh.monitor` alarms depends on it")
        if room.spills_into is not None and _spills_back(facility, node.id):
            cause = "the surplus comes back to this room, so it never leaves; use links for air that recirculates"
            yield Problem(("nodes", node.id, "odh", "spills_into"), cause)
    for part, modes in facility.settings(Settings).parts.items():
        shipped = data.failure_modes().get(part, {})
        for name, mode in modes.items():
            if mode.rate is None and name not in shipped:
                yield Problem(
                    ("odh", "parts", part, name), f"a new mode needs a `rate`: {unknown('mode', name, shipped)}"
                )
        if part not in data.PARTS and not _is_listed(releases, part):
            yield Problem(("odh", "parts", part), f"no leak lists it: {unknown('part', part, data.PARTS)}")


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
