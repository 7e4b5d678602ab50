"""The air network, with its flows while everything works."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from hazgraph._model.facility import Facility
from hazgraph._reporting.page.diagram import Box, Diagram, Line, legible
from hazgraph._reporting.page.wording import Wording, capital
from hazgraph.air import Air, Setting

_MOST_STREAMS, _GAP = 60, 14
_STILL = 1e-7  # m³/s, which is the solver's own tolerance


class _Stream(NamedTuple):
    """An end of None is outdoors."""

    source: str | None
    target: str | None
    name: str
    flow: str
    look: str


class Airways(NamedTuple):
    diagram: Diagram
    hidden: int
    has_doors: bool


def airways(facility: Facility, order: Sequence[str], wording: Wording) -> Airways | None:
    """Of a large network, the links at the first nodes in `order`."""
    air, streams = facility.derived(Air), []
    flows = air.flows((), Setting(doors_open=True))
    for name, (forward, backward) in flows.links.items():
        link = facility.links[name]
        ends = [None if facility.nodes[at].kind == "outdoors" else at for at in (link.source, link.target)]
        net, both = abs(forward - backward), min(forward, backward)
        flow = wording.units.show(net, "m^3/s") if net > _STILL else "no net flow"
        flow += f" ± {wording.units.show(both, 'm^3/s')}" * (both > _STILL) + " (typed)" * (link.flow is not None)
        source, target = ends if forward >= backward else ends[::-1]
        label = wording.name(name) + " (fan)" * (link.own_fan is not None and "fan" not in wording.name(name).lower())
        streams.append(_Stream(source, target, label, flow, link.kind))
    for fan in (each for each in air.fans.values() if each.flow):
        source, target = (None, fan.at) if fan.flow > 0 else (fan.at, None)
        flow = wording.units.show(abs(fan.flow), "m^3/s") + ("" if fan.runs else " once started")
        streams.append(
            _Stream(source, target, f"{wording.part(fan.name.removeprefix(f'{fan.at}.'))} (fan)", flow, "duct")
        )
    if not streams:
        return None
    ranks = {at: rank for rank, at in enumerate(order)}
    streams.sort(key=lambda each: min(ranks.get(at or "", len(ranks)) for at in each[:2]))
    diagram, shown = legible(partial(_drawn, facility, flows.pressures, wording), streams, _MOST_STREAMS)
    return Airways(diagram, len(streams) - len(shown), any(map(air.is_door, air.solved.values())))


def _drawn(facility: Facility, pressures: Mapping[str, float], wording: Wording, streams: Sequence[_Stream]) -> Diagram:
    """Each flow is a box on its line, so that the layout keeps the figures apart."""
    numbers = {at: number for number, at in enumerate(sorted({at for each in streams for at in each[:2] if at}))}
    boxes, lines = [], []
    for node in map(facility.nodes.__getitem__, numbers):
        notes = [wording.units.show(round(pressures[node.id], 2), "Pa")] if node.id in pressures else []
        notes += [f"{wording.units.show(node.air_changes * 3600)} changes an hour"] if node.air_changes else []
        shape = "place" if node.kind in ("room", "building") else "part"
        boxes.append(Box(capital(wording.name(node.id)), ", ".join(notes), f"{shape} none"))
    for stream in sorted(streams, key=lambda each: each.name):
        middle = len(boxes)
        boxes.append(Box(stream.name, stream.flow, "flow"))
        ends = []
        for at in stream[:2]:
            ends.append(numbers.get(at or "", len(boxes)))
            boxes += [Box("outdoors", look="open")] * (at is None)
        lines += [Line(ends[0], middle, f"{stream.look} first"), Line(middle, ends[1], stream.look)]
    return Diagram(boxes, lines, _GAP)
