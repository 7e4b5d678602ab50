"""From fires to the share of their critical embers that reaches each filter."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from hazgraph.plugin import Facility, Fire, Link
from hazgraph_embers import physics
from hazgraph_embers.catchment import Catchment
from hazgraph_embers.events import Ember, EmberExposure, NoFilter
from hazgraph_embers.inputs import Settings
from hazgraph_embers.network import ABSORBING, Network, backwards, pass_fractions, upstream
from hazgraph_embers.physics import Floats


def filters(facility: Facility) -> list[str]:
    return [node.id for node in facility.nodes.values() if node.kind == "filter"]


class Ventilation:
    """What every fire in a facility shares. Get it with `facility.derived(Ventilation)`."""

    def __init__(self, facility: Facility) -> None:
        self.network = network = Network(facility)
        self.catchments = {name: Catchment(facility, network, name) for name in facility.derived(filters)}
        self._outdoors = [node.id for node in facility.nodes.values() if node.kind == "outdoors"]
        # A duct with no stated flow may carry embers, so it must not hide a filter.
        self.possibly_entering = dict(network.entering)
        self.unknown_ducts: dict[str, list[Link]] = {}
        unknown = [
            link
            for link in network.flowless
            if link.kind == "duct" and facility.nodes[link.source].kind not in ABSORBING
        ]
        for link in unknown:
            self.possibly_entering[link.target] = [*self.possibly_entering.get(link.target, ()), link]
        possibly = backwards(facility, chain(*self.possibly_entering.values())) if unknown else network.against_flow
        self.filters_after: dict[str, list[str]] = {}
        for name, catchment in self.catchments.items():
            links = upstream([name], possibly) if unknown else catchment.links
            self.unknown_ducts[name] = [link for link in links if link.flow is None]
            for node in {link.source for link in links}:
                self.filters_after.setdefault(node, []).append(name)

    @cached_property
    def vented(self) -> set[str]:
        """The nodes from which air gets outdoors."""
        return {link.source for link in upstream(self._outdoors, self.network.against_flow)}

    @cached_property
    def screened_rows(self) -> dict[str, Floats]:
        """For each filter that a screen protects, the share that passes the screens on each row of the links."""
        found = {}
        for name, catchment in self.catchments.items():
            if catchment.passes:
                found[name] = shares = np.ones(len(self.network.link_table))
                shares[[self.network.link_rows[link] for link in catchment.passes]] = list(catchment.passes.values())
        return found


def exposures(facility: Facility, fires: Sequence[Fire]) -> Iterator[EmberExposure | NoFilter]:
    open_ways: list[tuple[Fire, str, str, float]] = []
    for fire in fires:
        for origin in _origins(facility, fire.at):
            reached = facility.derived(filters) and facility.derived(Ventilation).filters_after.get(origin)
            if not reached:
                yield NoFilter(at=origin, cause=fire)
            for name in reached or ():
                if route := facility.derived(Ventilation).catchments[name].open_routes.get(origin):
                    open_ways.append((fire, origin, name, route.time))
                else:
                    yield EmberExposure(at=name, cause=fire, origin=origin)
    if not open_ways:
        return
    settings = facility.settings(Settings)
    embers = ember_speeds(physics.critical_size(np.array([time for *_, time in open_ways]), settings.k), settings)
    factors = _leak_path_factors(facility.derived(Ventilation), [way[1:3] for way in open_ways], embers)
    for (fire, origin, name, _), ember, (factor, slow) in zip(
        open_ways, embers.tolist(), factors.tolist(), strict=True
    ):
        yield EmberExposure(at=name, cause=fire, origin=origin, ember=Ember(*ember), factor=factor, slow_factor=slow)


def _origins(facility: Facility, at: str) -> list[str]:
    """A fire in equipment sends embers into the room around it, and down the equipment's own extract."""
    room = facility.room_of(at)
    if room is None or room.id == at:
        return [at]
    extracted = any(link.flow or (link.flow is None and link.kind == "duct") for link in facility.links_from(at))
    return [room.id, at] if extracted else [room.id]


def ember_speeds(size: Floats, settings: Settings) -> Floats:
    """For each size, a row with the fields of `Ember`."""
    density, shape, drag = settings.ember_density, settings.aspect_ratio, settings.drag_coefficient
    settling = physics.settling_velocity(size, density, shape, drag, settings.air_density)
    diameter = physics.disc_diameter(size, shape)
    reynolds = physics.reynolds_number(settling, diameter, settings.air_density, settings.air_viscosity)
    ratio = physics.low_reynolds_ratio(reynolds, drag)
    pickup = physics.pickup_velocity(size, density, shape)
    return np.column_stack([size, settling, pickup, settling * ratio, reynolds * ratio])


def _leak_path_factors(ventilation: Ventilation, pairs: Sequence[tuple[str, str]], embers: Floats) -> Floats:
    """For each origin and filter, the factor with the constant drag and with the drag at low Reynolds numbers."""
    network, screened = ventilation.network, ventilation.screened_rows
    _, fast, pickup, slow, _ = embers.T
    settling, pickup = np.column_stack([fast, slow]).ravel(), pickup.repeat(2)
    queries = [pair for pair in pairs for _ in range(2)]

    def passing(nodes: NDArray[np.intp], links: NDArray[np.intp], asked: NDArray[np.intp]) -> tuple[Floats, Floats]:
        of_rooms = pass_fractions(network.node_table[nodes], settling[asked], pickup[asked], rooms=True)
        of_links = pass_fractions(network.link_table[links], settling[asked], pickup[asked], rooms=False)
        if screened:
            targets = [queries[query][1] for query in asked.tolist()]
            for name in screened.keys() & targets:
                of_links[:, [each == name for each in targets]] *= screened[name][links, None]
        return of_rooms, of_links

    return network.transport.shares(queries, passing).reshape(-1, 2)
