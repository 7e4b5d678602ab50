"""Worse ways to read the rooms that gas can reach. hazgraph raises a doubt wherever one changes a verdict."""

from collections.abc import Iterator

from hazgraph.plugin import Facility, Reading
from hazgraph_odh.readings import layers, leaks, overlap, ventilation
from hazgraph_odh.rooms.plant import Plant
from hazgraph_odh.sources.room_leaks import Releases


def worse_readings(facility: Facility) -> Iterator[Reading]:
    if not (rooms := source_rooms(facility)):
        return
    yield from overlap.readings(facility)
    yield from leaks.readings(facility)
    yield from layers.readings(facility)
    yield from ventilation.readings(facility, facility.derived(Plant).reach(rooms))


def source_rooms(facility: Facility) -> list[str]:
    """Those in which gas can be released."""
    rooms = {event.at for event in facility.derived(Releases).by_event}
    return sorted(rooms.union(filter(None, (facility.nodes[unit].inside for unit in facility.stocks))))
