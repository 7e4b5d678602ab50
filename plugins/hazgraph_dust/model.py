"""From the facility to each unit's explosion frequency and protection, and to what an explosion sets off."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from attrs import asdict

from hazgraph.graph import Bounds, Spread
from hazgraph.plugin import Escalation, Event, Facility, Fire, Node, Problem, Step
from hazgraph_dust import data, venting
from hazgraph_dust.events import Breakout, DustFlame, DustIgnition
from hazgraph_dust.inputs import DustLink, DustUnit, DustyRoom, Material, Settings
from hazgraph_dust.network import Network, left_by
from hazgraph_dust.physics import any_of, detection_share
from hazgraph_dust.scales import Scales

_UNKNOWN_DUST = Material()


class Vessel(NamedTuple):
    """A dust unit, worked out. Frequencies are in 1/s."""

    node: Node
    table: DustUnit
    material: Material
    sources: tuple[float, ...]  # of the five ignition sources after detection, if they are given
    derived: float | None  # what atmosphere and ignition give
    frequency: float  # of explosions that start here
    sizing: venting.Sizing | None
    unprotected: float  # the probability that neither venting nor suppression contains an explosion
    room: str | None  # the room in which an explosion starts a fire
    dusty_rooms: dict[str, float]  # those around it, and how likely an explosion that is not contained sets each off
    raises_layers: float  # the probability that it sets off any of them


class Plant:
    """All that the hooks share. Get it with `facility.derived(Plant)`."""

    def __init__(self, facility: Facility) -> None:
        self.settings = facility.settings(Settings)
        self.scales = Scales(self.settings)
        self.network = Network(facility)
        self.materials = {name: self._material(name) for name in (*data.MATERIALS, *self.settings.materials)}
        self.vessels = {name: self._vessel(facility, name, unit) for name, unit in self.network.units.items()}
        self.origins = {name: each.frequency for name, each in self.vessels.items() if each.table.is_origin}
        self._reached: dict[str, dict[str, Bounds]] = {}

    def _material(self, name: str) -> Material:
        stated = asdict(self.settings.materials.get(name, _UNKNOWN_DUST), filter=lambda _, value: value is not None)
        return Material(**{**data.MATERIALS.get(name, {}), **stated})

    def _vessel(self, facility: Facility, name: str, unit: DustUnit) -> Vessel:
        node, scales = facility.nodes[name], self.scales
        sources: tuple[float, ...] = ()
        derived = None
        if unit.ignition is not None and unit.atmosphere is not None:
            sources = tuple(
                scales.frequency(getattr(unit.ignition, source) or 0.0) * detected_share(unit, source)
                for source in data.IGNITION_SOURCES
            )
            derived = scales.explosion_frequency(scales.frequency(unit.atmosphere), max(sources))
        frequency = (derived or 0.0) if unit.explosion is None else scales.frequency(unit.explosion)

        material = _UNKNOWN_DUST if unit.material is None else self.materials[unit.material]
        sizing = venting.size(unit.venting, node.volume, material) if unit.venting else None
        unvented = left_by(unit.venting) if sizing is None or sizing.adequate else 1.0
        unprotected = unvented * left_by(unit.suppression)

        around = facility.containers(name) if node.inside else ()
        room = next((each.id for each in around if each.kind == "room"), None)
        dusty_rooms = {
            each.id: (1.0 if layers.propagation is None else layers.propagation) * left_by(layers.housekeeping)
            for each in around
            if (layers := self.network.rooms.get(each.id))
        }
        raises_layers = any_of(dusty_rooms.values())
        return Vessel(
            node, unit, material, sources, derived, frequency, sizing, unprotected, room, dusty_rooms, raises_layers
        )

    @cached_property
    def spread(self) -> Spread[str]:
        return self.network.spread()

    def reached_from(self, origin: str) -> dict[str, Bounds]:
        if origin not in self._reached:
            self._reached[origin] = self.spread.reach(origin)
        return self._reached[origin]

    @cached_property
    def traced(self) -> list[bool]:
        """For each group of linked units, whether the engine must follow flames through it to find the rooms' fate.

        It need not where no room is in reach, or where an explosion in any of the units burns the same room for sure.
        """
        return [self._needs_tracing(group) for group in self.network.groups]

    def _needs_tracing(self, group: list[str]) -> bool:
        network, vessels = self.network, [self.vessels[name] for name in group if name in self.vessels]
        if network.rooms and any(each.to in network.rooms for name in group for each in network.passages[name]):
            return True
        if any(each.unprotected and each.raises_layers for each in vessels):
            return True
        return len({each.room for each in vessels}) > 1


def detected_share(unit: DustUnit, source: str) -> float:
    """The share of an ignition source that the unit's detection leaves."""
    if not unit.detection:
        return 1.0
    fitted = (each for each in unit.detection if each.source == source)
    return math.prod(sorted(detection_share(each.factor, each.failure_probability) for each in fitted))


def problems(facility: Facility) -> Iterator[Problem]:
    links = facility.links_with(DustLink)
    nodes = [*facility.nodes_with(DustUnit), *facility.nodes_with(DustyRoom)]
    if not links and not nodes:
        return
    plant = facility.derived(Plant)
    if nodes and not plant.origins:
        # Else the dust would have no finding, and the passes of other plugins would stand for the whole site.
        cause = "nothing to assess: no dust explosion can start, since no unit gives `atmosphere` and `ignition`"
        yield Problem(("nodes", nodes[0][0].id, "dust"), cause)
    for link, _ in links:
        if link.source not in plant.network.passages and link.target not in plant.network.passages:
            yield Problem(("links", link.id, "dust"), "no flame can get here: neither end is joined to a dust unit")
    for name, vessel in plant.vessels.items():
        if vent := vessel.table.venting:
            for missing in venting.missing_for_sizing(vent, vessel.node.volume, vessel.material):
                yield Problem(("nodes", name, "dust", "venting"), f"sizing the vent needs {missing}")


def escalations(facility: Facility, event: Event) -> Iterator[Escalation]:
    """One step of an explosion's course. The engine joins the steps, and counts each origin once."""
    plant, at = facility.derived(Plant), event.at
    if isinstance(event, DustIgnition):
        origin = plant.vessels[at]
        if plant.traced[plant.network.group_of[at]]:
            yield Escalation(event, DustFlame(at=at))
        elif origin.room:
            yield Escalation(event, Fire(at=origin.room))
    elif at in plant.network.rooms:
        if room := facility.room_of(at):
            yield Escalation(event, Fire(at=room.id))
    elif isinstance(event, Breakout):
        for name, probability in plant.vessels[at].dusty_rooms.items():
            yield Escalation(event, DustFlame(at=name), probability)
    else:
        for passage in plant.network.passages[at]:
            yield Escalation(event, DustFlame(at=passage.to), passage.probability, (Step("along", passage.link),))
        if holder := plant.vessels.get(at):
            # Protection limits the pressure. It is not known to put out the dust that is left burning.
            if holder.room:
                yield Escalation(event, Fire(at=holder.room))
            if holder.raises_layers:
                yield Escalation(event, Breakout(at=at), holder.unprotected)
