"""Who dies of a dust explosion: the classes for personnel, as probabilities."""

from collections.abc import Iterator

from hazgraph.plugin import Death, Facility
from hazgraph_dust.events import DustIgnition
from hazgraph_dust.model import Plant
from hazgraph_dust.outcomes import Outcomes


def deaths(facility: Facility) -> Iterator[Death]:
    """The outcomes of each origin count for the people around it, and its secondary ones for those around its line."""
    plant = facility.derived(Plant)
    outcomes, chances = Outcomes(plant), plant.settings.death_probabilities
    for name, frequency in plant.origins.items():
        vessel, cause = plant.vessels[name], DustIgnition(at=name)
        line = plant.network.groups[plant.network.group_of[name]]
        for stage, units in (("primary", [name]), ("secondary", [name, *line])):
            found = outcomes.of(vessel, stage, "personnel", outcomes.spreads(vessel).upper)
            exposed = sum(each.frequency * chances[each.consequence] for each in found) / (frequency or 1.0)
            worst = max(chances[each.consequence] for each in found if each.frequency) if exposed else 0.0
            places = {
                place.id: place
                for at in (*units, vessel.discharge.into)
                if at and at in facility.nodes and (place := facility.people_at(at))
            }
            for place in places.values() if exposed else ():
                # The primary outcome allows for the time that anyone is at the unit, which the place's is not to
                # repeat.
                present = max(place.occupancy, vessel.node.occupancy) if stage == "primary" else 1.0
                yield Death(
                    at=place.id,
                    cause=cause,
                    probability=min(worst, exposed / (present or 1.0)),
                    share=worst,
                    exposure=stage,
                )
            if exposed and not places and not any(node.people == 0 for node in facility.containers(name)):
                yield Death(at=name, cause=cause, probability=None)
