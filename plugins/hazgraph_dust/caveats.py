"""The assumptions and notes that travel with the findings."""

from hazgraph.graph import Bounds
from hazgraph.plugin import Facility
from hazgraph_dust import data, screening
from hazgraph_dust.inputs import DustLink, DustyRoom, Safeguard
from hazgraph_dust.model import Plant, Vessel
from hazgraph_dust.outcomes import Outcomes

Caveats = tuple[list[str], list[str]]  # assumptions and notes

BOUNDED = "The links have too many loops to sum exactly: `induced_frequency` is an upper bound."
_MOST_NAMED = 5


def of_unit(facility: Facility, vessel: Vessel) -> Caveats:
    plant, unit = facility.derived(Plant), vessel.table
    assumptions = _link_assumptions(facility, vessel)
    assumptions += [line for each in unit.detection for line in _never_fails(f"Detection of {each.source}", each)]
    notes = list(screening.notes(plant, vessel))
    if any(screening.screens(plant, vessel)):
        assumptions += material_assumptions(plant, vessel)
    if unit.ignition and unit.explosion is None and (left_out := unit.ignition.left_out):
        assumptions.append(f"Ignition sources that are not stated are taken to be absent: {', '.join(left_out)}.")
        idle = sorted({each.source for each in unit.detection}.intersection(left_out))
        notes += [f"Detection of {source} changes nothing, since that source is not stated." for source in idle]
    if not unit.is_origin:
        assumptions.append("The unit gives no `atmosphere` and `ignition`, so no explosion starts in it.")
        if unit.primary:
            notes.append("With no `atmosphere` and `ignition`, `primary` counts only when another unit reaches it.")
    return assumptions, notes


def of_protection(vessel: Vessel) -> Caveats:
    unit, sizing = vessel.table, vessel.sizing
    assumptions = _never_fails("Suppression", unit.suppression)
    if sizing and not sizing.adequate:
        return assumptions, ["The vent is too small, so it earns no credit."]
    if vent := unit.venting:
        assumptions += _never_fails("The vent", vent)
        if vent.area is None:
            assumptions.append("The vent states no `area`, and is taken to be large enough.")
        if vent.discharge is None and not vent.flameless:
            assumptions.append("The vent states no `discharge`, and is taken to lead outdoors, away from people.")
    return assumptions, []


def of_spreading(facility: Facility, outcomes: Outcomes, vessel: Vessel, spreads: Bounds) -> Caveats:
    plant = facility.derived(Plant)
    assumptions = _link_assumptions(facility, vessel)
    notes: list[str] = []
    if rooms := {**vessel.dusty_rooms, **vessel.discharge.dusty_rooms}:
        for name in rooms:
            assumptions += room_assumptions(name, plant.network.rooms[name])
        of_own_protection, notes = of_protection(vessel)
        assumptions += of_own_protection
    if vessel.table.secondary is None:
        unstated = outcomes.group(vessel).unstated if spreads.upper else []
        if not spreads.upper and vessel.table.secondary_probability:
            unstated = ["what the explosion spreads to"]
        if unstated:
            taken, more = plant.settings.unstated_consequence, len(unstated) - _MOST_NAMED
            names = ", ".join(unstated[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
            assumptions.append(
                f"No consequence is stated for {names}: it is taken as {taken.personnel} for personnel and "
                f"{taken.equipment} for equipment (`dust.unstated_consequence`)."
            )
    if not spreads.exact:
        notes.append(
            f"The ductwork is too large to sum exactly: P(spreads) is an upper bound ({spreads.lower:.4g} "
            "is a lower one)."
        )
    return assumptions, notes


def material_assumptions(plant: Plant, vessel: Vessel) -> list[str]:
    name = vessel.table.material
    if name is None or name not in data.MATERIALS:
        return []
    own = plant.settings.materials.get(name)
    shipped = [key for key in data.MATERIALS[name] if getattr(own, key, None) is None]
    return [f"Literature values, not tests of this dust, give these for {name}: {', '.join(shipped)}."] * bool(shipped)


def room_assumptions(name: str, room: DustyRoom) -> list[str]:
    assumptions = _never_fails(f"Housekeeping in {name}", room.housekeeping)
    if room.propagation is None:
        assumptions.append(f"An unprotected explosion in {name} is taken always to set off its dust layers.")
    return assumptions


def _never_fails(what: str, safeguard: Safeguard | None) -> list[str]:
    return [f"{what} is taken never to fail."] if safeguard and not safeguard.failure_probability else []


def _link_assumptions(facility: Facility, vessel: Vessel) -> list[str]:
    assumptions = []
    for passage in facility.derived(Plant).network.passages[vessel.node.id]:
        if passage.assumed and passage.probability:
            assumptions.append(f"`propagation` of {passage.link} is taken as 1.")
        elif not passage.probability and (table := facility.links[passage.link].table(DustLink)):
            assumptions += _never_fails(f"Isolation of {passage.link}", table.isolation)
    return assumptions
