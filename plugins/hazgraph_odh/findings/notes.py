"""The assumptions and warnings that travel with a room's finding."""

from collections.abc import Mapping, Sequence

from hazgraph.plugin import Device, Facility, Release, Valve
from hazgraph_odh import data
from hazgraph_odh.events import GasRelease
from hazgraph_odh.inputs import Room
from hazgraph_odh.model import OxygenLoss
from hazgraph_odh.physics.risk import fatality_factor
from hazgraph_odh.rooms.equipment import MOST_FANS_APART, devices
from hazgraph_odh.rooms.plant import Plant
from hazgraph_odh.sources.orifices import Notes
from hazgraph_odh.sources.room_leaks import Releases

_SLOW = f"{data.DELAY:g} s"


def room_notes(facility: Facility, at: str, losses: Sequence[OxygenLoss]) -> Notes:
    plant, releases = facility.derived(Plant), facility.derived(Releases)
    settings, space = plant.settings, plant.space(at)
    mixing = "Gas that is released here forms layers." if space.room.layered else "Each room is well mixed."
    notes = Notes([f"{mixing} Fresh air has 21% oxygen."], [])
    assumptions, warnings = notes
    if settings.cutoff:
        assumptions.append("The fatality factor is 0 from 135 torr of oxygen up.")
    if not settings.convert_standard_flows:
        assumptions.append("A standard cubic foot of gas fills a cubic foot of room.")
    if settings.working_fans_certain:
        assumptions.append("A working fan counts with probability 1, so the states add up to more than 1.")
    if space.room.air_changes is None and space.room.natural_flow is None and space.node.air_changes is None:
        assumptions.append("The room has no natural ventilation.")
    if space.around:
        assumptions.append(f"The room draws its air from {space.around}, as far as no link brings any.")
    if space.spills_into is None and not plant.solved_links(at):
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
    if plant.air:
        _link_notes(plant, at, notes)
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
        if "/" in scenario.name and (chosen := _chosen_modes(facility, loss)):
            warnings.append(f"Only the failure modes that its `modes` names count for {chosen}.")
        if scenario.background:
            assumptions.append("Each leak starts from the most that the continuous releases bring, and they go on.")
    return notes


def _chosen_modes(facility: Facility, loss: OxygenLoss) -> str | None:
    """The name of the parts list behind a loss, if that leaves modes out."""
    cause = loss.cause
    if not isinstance(cause, GasRelease | Release):
        return None
    node, name = facility.nodes[cause.at], cause.leak.partition("/")[0]
    leak = node.leaks.get(name) or (node.table(Room) or Room()).leaks.get(name)
    return f"{name} of {cause.at}" if leak and leak.modes else None


def _link_notes(plant: Plant, at: str, notes: Notes) -> None:
    facility, air = plant.facility, plant.air
    assert air is not None
    notes.assumptions.extend(air.assumptions([at]) if air.solved else ())
    for link in (*facility.links_to(at), *facility.links_from(at)):
        ends = (facility.nodes[link.source].kind, facility.nodes[link.target].kind)
        if link.flow is None and link.kind != "pipe" and "outdoors" not in ends and link.id not in air.solved:
            notes.warnings.append(f"Link {link.id} has no flow and no size, so no gas is taken to pass through it.")
        elif link.flow and link.id not in air.drivers:
            notes.assumptions.append("Links that name no fan keep their flows whichever fans stop.")
        elif link.fan and (fan := link.own_fan):
            _reliability_note(f"The fan in {link.id}", fan, data.FAN_UNAVAILABILITY, notes)
            if fan.started_by is not None:
                _alarm_note(facility, f"The fan in {link.id}", fan.started_by, fan.start_time, notes)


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
    if not device.causes(()):
        notes.assumptions.append(f"{name} states no unavailability, which is taken as {default:g}.")


def _alarm_note(facility: Facility, name: str, watched: str, delay: float | None, notes: Notes) -> None:
    if facility.derived(Plant).space(watched).room.monitor is None:
        notes.warnings.append(f"{name} earns no credit, because {watched} has no monitor.")
    elif delay is None:
        notes.assumptions.append(f"{name} acts {_SLOW} after the alarm.")
