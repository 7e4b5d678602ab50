"""A room's leak that is so frequent that it may be a continuous release."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Reading, may_be_continuous
from hazgraph_odh.events import GasRelease
from hazgraph_odh.inputs import Room
from hazgraph_odh.rooms.plant import Plant
from hazgraph_odh.sources.room_leaks import Releases, RoomLeak


def readings(facility: Facility) -> Iterator[Reading]:
    by_room: dict[str, list[str]] = {}
    for event, release in facility.derived(Releases).by_event.items():
        if _is_frequent(release) and _meets_another(facility, event, release):
            by_room.setdefault(event.at, []).append(event.leak)
    for at, names in by_room.items():
        yield Reading(
            code="odh.overlap",
            at=facility.nodes[at],
            summary=f"Leaks are assessed one at a time, but these may never stop: {', '.join(names)}.",
            key=("nodes", at, "odh", "leaks", names[0], "continuous"),
            change=partial(as_continuous, names),
        )


def _is_frequent(release: RoomLeak) -> bool:
    leak = release.leak
    if leak.continuous is not None or leak.parts or leak.unit or not leak.rate:
        return False
    return may_be_continuous(leak.rate, release.duration)


def _meets_another(facility: Facility, event: GasRelease, release: RoomLeak) -> bool:
    """Leaks behind one restrictor share its flow, and so do not add up."""
    is_limited = min(release.limits).name.startswith("restrictor")
    reaching = facility.derived(_reaching)
    return any(
        other != event and not (is_limited and restrictors == release.leak.restrictors)
        for room in facility.derived(Plant).downstream(event.at)
        for other, restrictors in reaching[room]
    )


def _reaching(facility: Facility) -> dict[str, list[tuple[object, tuple[str, ...]]]]:
    """For each room, the leaks and the units whose gas gets there, each with its restrictors."""
    sources: list[tuple[str, object, tuple[str, ...]]] = [
        *((event.at, event, each.leak.restrictors) for event, each in facility.derived(Releases).by_event.items()),
        *((room, unit, ()) for unit in facility.stocks if (room := facility.nodes[unit].inside)),
    ]
    found: dict[str, list[tuple[object, tuple[str, ...]]]] = {}
    for start, source, restrictors in sources:
        for room in facility.derived(Plant).downstream(start):
            found.setdefault(room, []).append((source, restrictors))
    return found


def as_continuous(names: list[str], room: Room) -> Room:
    return evolve(room, leaks={**room.leaks, **{name: evolve(room.leaks[name], continuous=True) for name in names}})
