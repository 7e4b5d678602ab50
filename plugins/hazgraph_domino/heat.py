"""From a fire to the units that its heat may break."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazgraph.plugin import Effect, Escalation, Facility, HeatLoad, Overheating, Step
from hazgraph_domino import data
from hazgraph_domino.events import Heating
from hazgraph_domino.inputs import Settings
from hazgraph_domino.model import layout
from hazgraph_domino.physics import heat_failure_probability, time_to_failure


class _Vessels(NamedTuple):
    """In the order of the layout."""

    volumes: NDArray[np.float64]
    is_pressurised: NDArray[np.bool_]
    resistances: NDArray[np.float64]
    failures: list[Overheating]


def _vessels(facility: Facility) -> _Vessels:
    site = facility.derived(layout)
    return _Vessels(
        np.array([_volume(facility, at) for at in site.ids]),
        np.array([each.equipment in data.PRESSURE_VESSELS for each in site.equipment]),
        np.array([each.fire_resistance for each in site.equipment]),
        [Overheating(at=at) for at in site.ids],
    )


def _volume(facility: Facility, at: str) -> float:
    stock = facility.stocks.get(at)
    held = stock.mass / stock.density if stock and stock.density and stock.mass < math.inf else 0.0
    return facility.nodes[at].volume or held or data.PLAIN_VOLUME


def consequences(facility: Facility, fires: list[HeatLoad]) -> Iterator[Effect | Escalation]:
    site, vessels = facility.derived(layout), facility.derived(_vessels)
    least = facility.settings(Settings).least_fluxes
    for fire in fires:
        if not (point := facility.position(fire.at)):
            continue
        units = np.array(site.neighbours.within(point, fire.radius(min(least)))[0], dtype=np.intp)
        if not len(units := units[units != site.places.get(fire.at, -1)]):
            continue
        fluxes = np.asarray(fire.fluxes(site.offsets(units, point)))
        as_tank, as_vessel = (
            np.where(fluxes >= flux, time_to_failure(fluxes, vessels.volumes[units], pressurised=bool(kind)), np.inf)
            for kind, flux in enumerate(least)
        )
        times = (
            np.where(vessels.is_pressurised[units], as_vessel, np.minimum(as_tank, as_vessel))
            + vessels.resistances[units]
        )
        chances = (heat_failure_probability(times) * (times < fire.duration)).mean(axis=0)
        for row in np.flatnonzero(chances).tolist():
            unit, worst = (
                int(units[row]),
                (float(fluxes[:, row].max()), float(times[:, row].min()), float(chances[row])),
            )
            yield Heating(at=site.ids[unit], cause=fire, flux=worst[0], time=worst[1], probability=worst[2])
            yield Escalation(fire, vessels.failures[unit], worst[2], partial(_working, *worst))


def _working(flux: float, time: float, probability: float) -> Iterator[Step]:
    yield Step("heat flux", flux, "W/m^2", "in the worst direction")
    yield Step("time to failure t", time, "s", "after Landucci and others, plus any `fire_resistance`")
    yield Step("failure probability", probability, "", "Φ(9.25 − 1.847 ln(t/60) − 5), as the mean over the directions")
