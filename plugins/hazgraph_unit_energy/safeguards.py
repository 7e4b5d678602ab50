"""The shut-offs and bunds that limit a unit's energy, and each table without them."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Safeguard
from hazgraph_unit_energy.inputs import Feed, ProcessUnit, Settings, heat_inputs

_OPEN_GROUND = 1e4  # m², for a spill that nothing confines: our own choice


def safeguards(facility: Facility) -> Iterator[Safeguard]:
    longest = facility.settings(Settings).longest_evaporation
    for link, feed in facility.links_with(Feed):
        if feed.shutoff_time < longest:
            condition = f"The feed must stop within {feed.shutoff_time:g} s of a break."
            yield Safeguard(
                name="shut-off", at=link, condition=condition, without=partial(evolve, shutoff_time=longest)
            )
    for node, unit in facility.nodes_with(ProcessUnit):
        for key in ("reaction", "heating"):
            if any(each.duration < longest for each in heat_inputs(unit, key).values()):
                condition = f"The {key} must stop within its stated time of a break."
                yield Safeguard(
                    name=f"shut-off of the {key}",
                    at=node,
                    condition=condition,
                    without=partial(_running_on, key, longest),
                )
        if (spill := unit.spill) and spill.duration is not None and spill.duration < longest:
            yield Safeguard(
                name="clearing of the spill",
                at=node,
                condition=f"A spill must be covered or drained within {spill.duration:g} s.",
                without=lambda table: evolve(table, spill=evolve(table.spill, duration=None)),
            )
        if unit.spill and unit.spill.area < _OPEN_GROUND and unit.spill.evaporated is None:
            yield Safeguard(
                name="confinement of the spill",
                at=node,
                condition="A spill must stay within its stated area.",
                without=lambda table: evolve(table, spill=evolve(table.spill, area=_OPEN_GROUND)),
            )


def _running_on(key: str, time: float, unit: ProcessUnit) -> ProcessUnit:
    longer = {name: evolve(each, duration=max(time, each.duration)) for name, each in heat_inputs(unit, key).items()}
    return evolve(unit, reaction=longer) if key == "reaction" else evolve(unit, heating=longer)
