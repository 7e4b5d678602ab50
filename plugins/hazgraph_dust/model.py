"""From the facility to each unit's explosion frequency and protection, and to what an explosion sets off."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from attrs import asdict

from hazgraph.graph import Bounds, Spread
from hazgraph.plugin import Escalation, Event, Facility, Fire, Node, Problem, Step
from hazgraph_dust import data, venting
from hazgraph_dust.events import Breakout, DustFlame, DustIgnition, VentFlame
from hazgraph_dust.inputs import DustLink, DustUnit, DustyRoom, Material, Protection, Settings, Vent
from hazgraph_dust.network import Network, left_by
from hazgraph_dust.physics import any_of, detection_share
from hazgraph_dust.scales import Scales

_UNKNOWN_DUST = Material()


class Escape(NamedTuple):
    """The probabilities that an explosion leaves a unit."""

    bursts: float  # nothing contains it
    vents: float  # the vent works, and sends its flame into a room
    suppressed: bool  # suppression must fail first

    def is_burst(self, failed: bool) -> bool:
        """With all protection working, or with any that can fail `failed`."""
        return self.bursts > 0 if failed else self.bursts == 1

    def is_vented(self, failed: bool) -> bool:
        return self.vents > 0 and (failed or not self.suppressed)

    @property
    def failure(self) -> float:
        """The probability that more leaves the unit than does with all protection working."""
        return self.bursts + self.vents * self.suppressed if self.bursts < 1 else 0.0


class Discharge(NamedTuple):
    """Where a vent sends its flame."""

    into: str | None = None  # a room or a building
    room: str | None = None  # the room in which it starts a fire
    dusty_rooms: Mapping[str, float] = {}  # and how likely it sets each off
    occupancy: float = 0.0


class Vessel(NamedTuple):
    """A dust unit, worked out. Frequencies are in 1/s."""

    node: Node
    table: DustUnit
    material: Material
    sources: tuple[float, ...]  # of the five ignition sources after detection, if they are given
    derived: float | None  # what atmosphere and ignition give
    frequency: float  # of explosions that start here
    sizing: venting.Sizing | None
    own: Escape  # of an explosion that starts here
    reached: Escape  # of one that a flame from another unit sets off
    room: str | None  # the room in which an explosion starts a fire
    dusty_rooms: dict[str, float]  # those around it, and how likely an explosion that is not contained sets each off
    discharge: Discharge

    def raises_layers(self, escape: Escape) -> float:
        """The probability that such an explosion sets off any dusty room."""
        by_vent = escape.vents * any_of(self.discharge.dusty_rooms.values()) if escape.vents else 0.0
        return escape.bursts * any_of(self.dusty_rooms.values()) + by_vent


_UNPROTECTED, _NOWHERE = Escape(1.0, 0.0, False), Discharge()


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
        sources = ignition_frequencies(scales, unit)
        derived = derived_frequency(scales, unit, sources)
        frequency = (derived or 0.0) if unit.explosion is None else scales.frequency(unit.explosion)
        material = _UNKNOWN_DUST if unit.material is None else self.materials[unit.material]
        sizing = venting.size(unit.venting, node.volume, material) if unit.venting else None
        vent = unit.venting if sizing is None or sizing.adequate else None
        discharge = self._discharge(facility, node, vent) if vent else _NOWHERE
        own = _escape(vent, unit.suppression, discharge)
        reached = _escape(_against_a_jet(vent), _against_a_jet(unit.suppression), discharge)
        around = facility.containers(name) if node.inside else ()
        room = next((each.id for each in around if each.kind == "room"), None)
        return Vessel(
            node,
            unit,
            material,
            sources,
            derived,
            frequency,
            sizing,
            own,
            reached,
            room,
            self._layers(around),
            discharge,
        )

    def _layers(self, places: Iterable[Node]) -> dict[str, float]:
        return {
            each.id: (1.0 if layers.propagation is None else layers.propagation) * left_by(layers.housekeeping)
            for each in places
            if (layers := self.network.rooms.get(each.id))
        }

    def _discharge(self, facility: Facility, node: Node, vent: Vent) -> Discharge:
        into = facility.nodes.get(vent.discharge or "")
        if vent.flameless or into is None or into.kind not in ("room", "building"):
            return _NOWHERE
        room, layers = facility.room_of(into.id), self._layers((into, *facility.containers(into.id)))
        # The unit's occupancy speaks for the room around it, unless that states its own.
        places = (node, into) if into in facility.containers(node.id) else (into,)
        stated = [each.occupancy for each in places if facility.is_stated("nodes", each.id, "occupancy")]
        return Discharge(into.id, room.id if room else None, layers, max(stated, default=places[0].occupancy))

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
        if any(each.raises_layers(each.reached) or each.discharge.into for each in vessels):
            return True
        return len({each.room for each in vessels}) > 1


def _escape(vent: Protection | None, suppression: Protection | None, discharge: Discharge) -> Escape:
    if vent is None and suppression is None:
        return _UNPROTECTED
    unvented, unsuppressed = left_by(vent), left_by(suppression)
    return Escape(unvented * unsuppressed, (1 - unvented) * unsuppressed if discharge.into else 0.0, unsuppressed < 1)


def _against_a_jet(protection: Protection | None) -> Protection | None:
    return None if protection is None or protection.withstands_flame_jet is False else protection


def ignition_frequencies(scales: Scales, unit: DustUnit) -> tuple[float, ...]:
    """Of the five sources after detection, if the unit gives any."""
    if unit.ignition is None:
        return ()
    return tuple(
        scales.frequency(getattr(unit.ignition, source) or 0.0) * detected_share(unit, source)
        for source in data.IGNITION_SOURCES
    )


def derived_frequency(scales: Scales, unit: DustUnit, sources: tuple[float, ...]) -> float | None:
    """How often the unit explodes by its atmosphere and its highest ignition source."""
    if unit.atmosphere is None:
        return None
    return scales.explosion_frequency(scales.frequency(unit.atmosphere), max(sources))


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
    elif isinstance(event, VentFlame):
        discharge = plant.vessels[at].discharge
        for name, probability in discharge.dusty_rooms.items():
            yield Escalation(event, DustFlame(at=name), probability)
        if discharge.room:
            yield Escalation(event, Fire(at=discharge.room))
    else:
        for passage in plant.network.passages[at]:
            yield Escalation(event, DustFlame(at=passage.to), passage.probability, (Step("along", passage.link),))
        if holder := plant.vessels.get(at):
            # Protection limits the pressure. It is not known to put out the dust that is left burning.
            if holder.room:
                yield Escalation(event, Fire(at=holder.room))
            # The event does not say where the explosion began, so the likelier way out counts.
            if any(holder.dusty_rooms.values()):
                yield Escalation(event, Breakout(at=at), holder.reached.bursts)
            if holder.discharge.into:
                yield Escalation(event, VentFlame(at=at), holder.own.vents)
