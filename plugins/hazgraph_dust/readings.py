"""Worse ways to read the `dust` tables. hazgraph assesses them, and raises a doubt where a verdict changes."""

from collections.abc import Iterator, Sequence
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Reading
from hazgraph_dust import data, screening, venting
from hazgraph_dust.data import CLASSES, TARGETS
from hazgraph_dust.inputs import Classes, DustUnit, DustyRoom, HowOften, StatedProbability
from hazgraph_dust.model import Plant, Vessel, derived_frequency, ignition_frequencies
from hazgraph_dust.network import left_by
from hazgraph_dust.outcomes import Outcomes, derived_primary
from hazgraph_dust.scales import Scales

_FLAME = Classes(**data.FLAME_IN_A_CLEAN_ROOM)
_CLEAN_ROOM = DustyRoom(propagation=0.0, consequence=_FLAME)


def worse_readings(facility: Facility) -> Iterator[Reading]:
    plant = facility.derived(Plant)
    outcomes = Outcomes(plant)
    for vessel in plant.vessels.values():
        if vessel.table.is_origin:
            yield from _screened(plant, vessel)
            yield from _sources_left_out(plant, vessel)
            yield from _stated_classes(plant, outcomes, vessel)
        if vessel.table.venting or vessel.table.suppression:
            yield from _protection(facility, plant, vessel)
    yield from _open_ends(facility, plant)
    yield from _swept_rooms(facility, plant)
    yield from _room_consequences(facility, plant)


def _screened(plant: Plant, vessel: Vessel) -> Iterator[Reading]:
    level = plant.settings.screening_class
    for screen in screening.too_low(plant, vessel):
        key = ("atmosphere",) if screen.questions == "atmosphere" else ("ignition", screen.questions)
        yield Reading(
            code="dust.screening",
            at=vessel.node,
            summary=f"{screen.finding}, so `{screen.questions}` may be class {level}.",
            key=("nodes", vessel.node.id, "dust", *(key if screen.limit is not None else ("material",))),
            change=partial(_raised, plant.scales, screen.questions),
        )


def _sources_left_out(plant: Plant, vessel: Vessel) -> Iterator[Reading]:
    unit = vessel.table
    if unit.ignition and unit.explosion is None and (left_out := unit.ignition.left_out):
        yield Reading(
            code="dust.ignition_left_out",
            at=vessel.node,
            summary=f"These ignition sources are not stated, and one may be class {plant.settings.screening_class}: "
            f"{', '.join(left_out)}.",
            key=("nodes", vessel.node.id, "dust", "ignition", left_out[0]),
            change=partial(_one_more_source, plant.scales, left_out),
        )


def _one_more_source(scales: Scales, left_out: Sequence[str], unit: DustUnit) -> DustUnit:
    assert unit.ignition is not None
    stated = evolve(unit.ignition, **dict.fromkeys(left_out, 0.0))
    return _raised(scales, left_out[0], evolve(unit, ignition=stated))


def _raised(scales: Scales, key: str, unit: DustUnit) -> DustUnit:
    """The unit with its atmosphere or this ignition source in the screening class at least."""
    level = scales.settings.screening_class
    if unit.ignition is None:
        return evolve(unit, explosion=_higher(scales, unit.explosion, level))
    sources = {} if key == "atmosphere" else {key: _higher(scales, getattr(unit.ignition, key), level)}
    atmosphere = _higher(scales, unit.atmosphere, level) if key == "atmosphere" else unit.atmosphere
    raised = evolve(unit, atmosphere=atmosphere, ignition=evolve(unit.ignition, **sources))
    derived = derived_frequency(scales, raised, ignition_frequencies(scales, raised))
    return raised if unit.explosion is None else evolve(raised, explosion=_higher(scales, unit.explosion, derived))


def _higher(scales: Scales, first: HowOften | None, second: HowOften | None) -> HowOften:
    return max(first or 0.0, second or 0.0, key=scales.frequency)


def _stated_classes(plant: Plant, outcomes: Outcomes, vessel: Vessel) -> Iterator[Reading]:
    """Classes that are stated outright, and are below those that the other inputs give."""
    unit, scales = vessel.table, plant.scales
    stated: list[tuple[tuple[str, ...], HowOften | None, float]] = []
    if unit.explosion is not None:
        stated.append((("explosion",), unit.explosion, vessel.derived or 0.0))
    for target in TARGETS:
        if primary := unit.primary_probability:
            stated.append((("primary_probability", target), getattr(primary, target), derived_primary(vessel, target)))
        if secondary := unit.secondary_probability:
            derived = vessel.frequency * outcomes.spreads(vessel).upper
            stated.append((("secondary_probability", target), getattr(secondary, target), derived))
    for key, typed, derived in stated:
        if typed is not None and scales.rank(scales.frequency(typed)) < scales.rank(derived):
            yield Reading(
                code="dust.stated_class",
                at=vessel.node,
                summary=f"`{'.'.join(key)}` is stated as class {scales.class_of(scales.frequency(typed))}, where the "
                f"other inputs give {scales.class_of(derived)}.",
                key=("nodes", vessel.node.id, "dust", *key),
                change=partial(_unstated, key),
            )


def _unstated(key: tuple[str, ...], unit: DustUnit) -> DustUnit:
    table: StatedProbability | None = evolve(getattr(unit, key[0]), **{key[1]: None}) if key[1:] else None
    return evolve(unit, **{key[0]: table})  # type: ignore[arg-type]


def _protection(facility: Facility, plant: Plant, vessel: Vessel) -> Iterator[Reading]:
    node, vent = vessel.node, vessel.table.venting
    if vent and node.inside and vent.discharge is None and not (vent.duct_length or vent.flameless):
        yield Reading(
            code="dust.vent_discharge",
            at=node,
            summary=f"The vent does not say where it discharges, and may send its flame into {node.inside}.",
            key=venting.key_of(facility, node.id, "venting", "discharge"),
            change=partial(_altered, "venting", discharge=node.inside),
        )
    if vessel.sizing and (doubt := venting.range_doubt(facility, node.id, vessel.sizing)):
        change = partial(_altered, "venting", failure_probability=1.0)
        yield Reading(code=doubt.code, at=node, summary=doubt.summary, key=doubt.key, change=change)
    ways_in = [each.link for each in plant.network.passages[node.id] if each.probability]
    for name in ("venting", "suppression") if ways_in else ():
        if (fitted := getattr(vessel.table, name)) and fitted.withstands_flame_jet is None:
            yield Reading(
                code="dust.flame_jet",
                at=node,
                summary=f"A flame that comes in by {ways_in[0]} makes a stronger explosion than the {name} of a "
                "single vessel is made for. Isolation would keep it out.",
                key=venting.key_of(facility, node.id, name, "withstands_flame_jet"),
                change=partial(_altered, name, withstands_flame_jet=False),
            )


def _altered(protection: str, unit: DustUnit, **changes: object) -> DustUnit:
    return evolve(unit, **{protection: evolve(getattr(unit, protection), **changes)})


def _open_ends(facility: Facility, plant: Plant) -> Iterator[Reading]:
    for name, link in plant.network.open_ends.items():
        node = facility.nodes[name]
        reading = partial(Reading, code="dust.flame_path", at=node, key=("nodes", name, "dust"))
        if node.kind in ("unit", "filter"):
            summary = f"A flame can travel along {link} to {name}, which has no `dust` table and may hold dust."
            yield reading(summary=summary, change=lambda _: DustUnit())
        elif node.kind in ("room", "building") and node.occupancy:
            summary = f"A flame can travel along {link} into {name}, where there may be people."
            yield reading(summary=summary, change=lambda _: _CLEAN_ROOM)


def _swept_rooms(facility: Facility, plant: Plant) -> Iterator[Reading]:
    """Housekeeping keeps a flame from raising dust, and not from the people in its way."""
    for name, link in plant.network.swept_ends.items():
        if facility.nodes[name].occupancy:
            yield Reading(
                code="dust.flame_path",
                at=facility.nodes[name],
                summary=f"A flame can travel along {link} into {name}, where there may be people, however clean it is.",
                key=("links", link, "dust", "isolation"),
                change=partial(_unswept, plant.scales),
            )


def _unswept(scales: Scales, room: DustyRoom) -> DustyRoom:
    layers = left_by(room.housekeeping)
    if not layers:
        return _CLEAN_ROOM
    propagation = layers * (1.0 if room.propagation is None else room.propagation)
    consequence = room.consequence and _worst_of(scales, [room.consequence, _FLAME])
    return evolve(room, housekeeping=None, propagation=propagation, consequence=consequence)


def _worst_of(scales: Scales, classes: Sequence[Classes]) -> Classes:
    return Classes(**{at: CLASSES[max(scales.consequence(each, at) for each in classes)] for at in TARGETS})


def _room_consequences(facility: Facility, plant: Plant) -> Iterator[Reading]:
    """The explosion of a room sets off the units in it, so it does no less harm than they do."""
    inside: dict[str, list[Classes]] = {}
    for name, vessel in plant.vessels.items():
        # An origin's own explosion is its primary risk, so it counts here only if another can set off the room.
        if vessel.table.primary and not (len(plant.origins) == 1 and name in plant.origins):
            for room in vessel.dusty_rooms:
                inside.setdefault(room, []).append(vessel.table.primary)
    for room, classes in inside.items():
        if stated := plant.network.rooms[room].consequence:
            worst = _worst_of(plant.scales, [stated, *classes])
            if worst != _worst_of(plant.scales, [stated]):
                yield Reading(
                    code="dust.room_consequence",
                    at=facility.nodes[room],
                    summary=f"An explosion of {room} can set off the units in it, whose consequence is worse than its "
                    f"own: {worst.personnel} for personnel and {worst.equipment} for equipment.",
                    key=("nodes", room, "dust", "consequence"),
                    change=partial(evolve, consequence=worst),
                )
