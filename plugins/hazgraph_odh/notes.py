"""The assumptions and warnings that travel with a room's finding."""

from collections.abc import Mapping, Sequence

from hazgraph.plugin import Device, Facility, Valve
from hazgraph_odh import data
from hazgraph_odh.events import GasRelease
from hazgraph_odh.flows import Notes
from hazgraph_odh.inputs import Room
from hazgraph_odh.model import OxygenLoss
from hazgraph_odh.network import MOST_FANS_APART, Plant, devices
from hazgraph_odh.physics.risk import fatality_factor
from hazgraph_odh.releases import Releases

_SLOW = f"{data.DELAY:g} s"


def room_notes(facility: Facility, at: str, losses: Sequence[OxygenLoss]) -> Notes:
    plant, releases = facility.derived(Plant), facility.derived(Releases)
    settings, space = plant.settings, plant.space(at)
    notes = Notes(["Each room is well mixed: no gas layers at the floor or the ceiling. Fresh air has 21% oxygen."], [])
    assumptions, warnings = notes
    if settings.cutoff:
        assumptions.append("The fatality factor is 0 from 135 torr of oxygen up.")
    if not settings.convert_standard_flows:
        assumptions.append("A standard cubic foot of gas fills a cubic foot of room.")
    if settings.working_fans_certain:
        assumptions.append("A working fan counts with probability 1, so the states add up to more than 1.")
    if space.room.air_changes is None and space.room.natural_flow is None and space.node.air_changes is None:
        assumptions.append("The room has no natural ventilation.")
    if space.room.spills_into is None:
        assumptions.append("Air that no fan or link removes goes outdoors.")
    if space.node.volume is None:
        warnings.append("The room has no volume, so it is taken to fill at once, and no times are given.")
    if fatality_factor(data.FRESH_OXYGEN * facility.site.pressure, cutoff=True):
        warnings.append(
            "Fresh air at this site has under 135 torr of oxygen, so even the least leak counts as harmful."
        )
    _equipment_notes(facility, at, space.room, notes)
    for idle in facility.derived(_idle_causes) if settings.shared_causes else ():
        warnings.append(f"No fan, monitor or valve lists {idle} in its `shared_causes`, so it stops nothing.")
    for link in (*facility.links_to(at), *facility.links_from(at)) if facility.links else ():
        ends = (facility.nodes[link.source].kind, facility.nodes[link.target].kind)
        if link.flow is None and link.kind != "pipe" and "outdoors" not in ends:
            warnings.append(f"Link {link.id} has no flow, so no gas is taken to pass through it.")
    if space.links_in or space.links_out:
        assumptions.append("Links keep their flows whichever fans stop.")
    if space.node.inside and space.room.spills_into is None and facility.nodes[space.node.inside].kind == "room":
        warnings.append(f"The room is inside {space.node.inside}, but its surplus goes outdoors: see `spills_into`.")
    for loss in losses:
        cause, scenario = loss.cause, loss.scenario
        if isinstance(cause, GasRelease) and not scenario.inlets[1:]:
            warnings += [f"{cause.leak} in {cause.at}: {each}" for each in releases.by_event[cause].notes.warnings]
        else:
            for leak in releases.by_unit.get(cause.at, ()) if scenario.breaks_open else ():
                warnings += [f"{leak.leak} in {leak.at}: {each}" for each in releases.by_event[leak].notes.warnings]
            for inlet in scenario.inlets:
                _valve_notes(facility, inlet.at, scenario.name, inlet.valves, notes)
                if inlet.burst:
                    assumptions.append("A rupture pushes the room's air out before it mixes.")
        if scenario.background:
            assumptions.append("Each leak starts from the most that the continuous releases bring, and they go on.")
    return notes


def _idle_causes(facility: Facility) -> list[str]:
    used = {cause for _, device in devices(facility) for cause in device.shared_causes}
    return sorted(facility.derived(Plant).settings.shared_causes.keys() - used)


def _equipment_notes(facility: Facility, at: str, room: Room, notes: Notes) -> None:
    for name, fan in room.fans.items():
        _reliability_note(f"Fan {name}", fan, data.FAN_UNAVAILABILITY, notes)
        if fan.fresh_fraction is None:
            notes.assumptions.append(f"Fan {name} exchanges all of its flow with outdoors.")
        if fan.started_by is not None:
            _alarm_note(facility, f"Fan {name}", fan.started_by, fan.start_time, notes)
    if len(room.fans) > MOST_FANS_APART:
        notes.assumptions.append("The fans are pooled, and totals of flow that lie close together count as the lower.")
    if monitor := room.monitor:
        _reliability_note("The monitor", monitor, data.MONITOR_UNAVAILABILITY, notes)
        notes.assumptions.append("An alarm earns credit for the fans and valves that it works, and none for escape.")
        if monitor.set_point is None:
            notes.assumptions.append(f"The monitor alarms at {data.ALARM_OXYGEN:.1%} oxygen.")
        if monitor.response_time is None:
            notes.assumptions.append(f"The monitor responds in {_SLOW}.")
    for leak_name, leak in room.leaks.items():
        _valve_notes(facility, at, leak_name, leak.valves, notes)


def _valve_notes(facility: Facility, at: str, leak: str, valves: Mapping[str, Valve], notes: Notes) -> None:
    for name, valve in valves.items():
        _reliability_note(f"Valve {name} of {leak}", valve, data.VALVE_UNAVAILABILITY, notes)
        _alarm_note(facility, f"Valve {name} of {leak}", valve.closed_by or at, valve.closing_time, notes)


def _reliability_note(name: str, device: Device, default: float, notes: Notes) -> None:
    if not device.causes():
        notes.assumptions.append(f"{name} states no unavailability, which is taken as {default:g}.")


def _alarm_note(facility: Facility, name: str, watched: str, delay: float | None, notes: Notes) -> None:
    if facility.derived(Plant).space(watched).room.monitor is None:
        notes.warnings.append(f"{name} earns no credit, because {watched} has no monitor.")
    elif delay is None:
        notes.assumptions.append(f"{name} acts {_SLOW} after the alarm.")
