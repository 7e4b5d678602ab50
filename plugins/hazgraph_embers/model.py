"""From fires to the share of their critical embers that reaches each filter."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from hazgraph.air import Air
from hazgraph.plugin import Facility, Fire
from hazgraph_embers import data, physics
from hazgraph_embers.events import Ember, EmberExposure, NoFilter
from hazgraph_embers.factors import ember_speeds, leak_path_factors
from hazgraph_embers.inputs import Settings, seat_of
from hazgraph_embers.systems import State, Systems
from hazgraph_embers.ventilation import Ventilation, Ventilations, filters


def ventilation_of(facility: Facility, exposure: EmberExposure) -> Ventilation:
    return facility.derived(Ventilations).of(exposure.state, exposure.temperature)


def exposures(facility: Facility, fires: Sequence[Fire]) -> Iterator[EmberExposure | NoFilter]:
    starts = [(fire, origin) for fire in fires for origin in _origins(facility, fire.at)]
    cases: dict[tuple[State, float | None], list[tuple[Fire, str]]] = {}
    has_filters = bool(starts) and bool(facility.derived(filters))
    for fire, origin in starts if has_filters else ():
        for state in facility.derived(Systems).states(origin):
            cases.setdefault((state, _temperature(facility, fire, origin, state)), []).append((fire, origin))
    found = [each for case, some in cases.items() for each in _exposures_in(facility, *case, some)]
    filtered = {(each.cause, each.origin) for each in found}
    yield from found
    yield from (NoFilter(at=origin, cause=fire) for fire, origin in starts if (fire, origin) not in filtered)


def _temperature(facility: Facility, fire: Fire, origin: str, state: State) -> float | None:
    """Of the gas that leaves, or None if it is not known to be hotter than the air."""
    seats = (seat_of(facility.nodes[at]) for at in (fire.at, origin))
    seat = next((each for each in seats if each and (each.gas_temperature or each.power)), None)
    settings, cold = facility.settings(Settings), facility.site.temperature
    hot = seat.gas_temperature if seat else settings.gas_temperature
    if seat and seat.power:
        flow = facility.derived(Ventilations).of(state).network.outflow[origin]
        rise = seat.power / (flow * settings.air_density * data.AIR_HEAT_CAPACITY) if flow else math.inf
        hot = cold + data.TEMPERATURE_STEP * math.ceil(min(rise, data.HOTTEST_GAS - cold) / data.TEMPERATURE_STEP)
    return hot if hot and hot > cold else None


def _exposures_in(
    facility: Facility, state: State, temperature: float | None, starts: Sequence[tuple[Fire, str]]
) -> Iterator[EmberExposure]:
    ventilation, settings = facility.derived(Ventilations).of(state, temperature), facility.settings(Settings)
    exposure = partial(EmberExposure, state=state, temperature=temperature)
    open_ways: list[tuple[Fire, str, str, float]] = []
    for fire, origin in starts:
        for name in ventilation.filters_after.get(origin, ()):
            if route := ventilation.catchments[name].open_routes.get(origin):
                open_ways.append((fire, origin, name, route.time))
            else:
                yield exposure(at=name, cause=fire, origin=origin)
    if not open_ways:
        return
    embers = ember_speeds(physics.critical_size(np.array([time for *_, time in open_ways]), settings.k), settings)
    factors, bounds = leak_path_factors(ventilation, [way[1:3] for way in open_ways], embers, settings)
    for (fire, origin, name, _), ember, (factor, slow), is_bound in zip(
        open_ways, embers.tolist(), factors.tolist(), bounds.tolist(), strict=True
    ):
        yield exposure(
            at=name, cause=fire, origin=origin, ember=Ember(*ember), factor=factor, slow_factor=slow, is_bound=is_bound
        )


def _origins(facility: Facility, at: str) -> list[str]:
    """A fire in equipment, or in an inner room, sends embers into the room around it and down its own extract."""
    room = facility.room_of(at)
    if room is None or room.id == at:
        return [at, *(node.id for node in facility.containers(at)[:1] if node.kind == "room")]
    extracted = any(link.flow or (link.flow is None and link.kind == "duct") for link in facility.links_from(at))
    extracted = extracted or at in facility.derived(Air).groups
    return [room.id, at] if extracted else [room.id]
