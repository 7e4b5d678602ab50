"""The plugin's event and effect, and the chain from a broken unit to its explosion."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from attrs import field, frozen

from hazgraph.plugin import (
    Effect,
    Escalation,
    Event,
    Facility,
    Ignition,
    Judged,
    LossOfContainment,
    Release,
    Step,
    VapourCloudExplosion,
)

if TYPE_CHECKING:
    from hazgraph_unit_energy.model import Potential


@frozen(kw_only=True)
class Depressurisation(Event):
    """The total break of a unit that its category presumes, whether or not it has a frequency."""


@frozen(kw_only=True)
class EnergyRelease(Effect):
    """All the energy that a broken unit gives up."""

    potential: Potential = field(eq=False, repr=False)


def consequences(facility: Facility, event: Event, potential: Potential) -> Iterator[Effect | Escalation]:
    unit = potential.contents.unit
    if isinstance(event, Depressurisation):
        yield EnergyRelease(at=event.at, cause=event, potential=potential)
        if unit.frequency is not None:
            # By way of the shared event, so that there is one ignition however the unit breaks.
            yield Escalation(event, LossOfContainment(at=event.at))
        return
    if isinstance(event, Release) and event.mass_flow == math.inf:
        yield Judged(at=event.at, cause=event, hazard="flammable")
    # A unit that is described by its contents alone ignites as their release does. Any other has a chance of its own.
    if (
        unit.from_contents
        and unit.ignition_probability is None
        and not (potential.inflows or unit.reaction or unit.heating)
    ):
        if not (isinstance(event, Ignition) and event.outcome == "explosion" and event.release.mass_flow == math.inf):
            return
    elif isinstance(event, Ignition) or (
        isinstance(event, Release) and (event.mass_flow < math.inf or event.breaks_open)
    ):
        return
    # A liquid whose vapour stays too lean makes no cloud, unless something feeds or heats it.
    is_lean = unit.from_contents and not facility.stocks[event.at].can_explode(facility.site)
    if potential.energy > 0 and not (is_lean and not (potential.inflows or unit.reaction or unit.heating)):
        stock = facility.stocks.get(event.at)
        explosion = VapourCloudExplosion(
            at=event.at, energy=potential.energy, substance=stock.substance if stock else None
        )
        ignition = 1.0 if unit.ignition_probability is None else unit.ignition_probability
        yield Escalation(event, explosion, ignition, partial(_ignition_working, potential, ignition))


def _ignition_working(potential: Potential, ignition: float) -> Iterator[Step]:
    stated = potential.contents.unit.ignition_probability is not None
    if stated or not potential.contents.unit.from_contents:
        yield Step("ignition probability", ignition, "", "" if stated else "assumed")
    yield Step("energy", potential.energy, "J", "all of the unit's energy potential E")
