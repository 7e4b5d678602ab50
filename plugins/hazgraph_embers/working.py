"""The working behind a leak path finding."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from hazgraph.graph import Route
from hazgraph.plugin import Facility, Step, Table
from hazgraph_embers import data, physics
from hazgraph_embers.catchment import Catchment
from hazgraph_embers.events import Ember, EmberExposure
from hazgraph_embers.factors import SIZE_STEP
from hazgraph_embers.inputs import Settings
from hazgraph_embers.model import ventilation_of
from hazgraph_embers.network import Network, is_picked_up, pass_fractions

_COLUMNS = {"segment": "", "model": "", "Q": "m^3/s", "A": "m^2", "air speed": "m/s", "time": "s", "share": ""}
_COLUMNS |= {"removes": "", "LPF": ""}
_ROUTE_COLUMNS = _COLUMNS | {"left": ""}
_FITTED_COLUMNS = {"link": "", "kind": "", "distance": "m", "opening": "m", "burn time": "s", "least time": "s"}
_FITTED_COLUMNS |= {"lets through": "", "stops": ""}


class Row(NamedTuple):
    """A segment: `share` of the embers take it, and `factor` of those get through."""

    name: str
    model: str
    flow: float | None
    floor_area: float | None
    speed: float | None
    time: float
    share: float
    removes: float
    factor: float


def route_rows(catchment: Catchment, route: Route[str, str], ember: Ember) -> list[Row]:
    """The rooms and links of a route, in order."""
    network, nodes, links = catchment.network, route.nodes, route.links
    rooms = {row.name: row for row in _room_rows(network, nodes, ember)}
    rows = []
    for node, row in zip(nodes, _link_rows(catchment, links, ember), strict=False):
        rows += [rooms[node], row] if node in rooms else [row]
    return rows


def remaining(rows: Sequence[Row]) -> list[float]:
    """The share of the embers that is still on the route after each segment."""
    return list(accumulate((row.share * row.factor for row in rows), mul))


def _room_rows(network: Network, nodes: Sequence[str], ember: Ember) -> Iterator[Row]:
    names = [node for node in nodes if node in network.rooms]
    table = network.node_table[[network.node_rows[name] for name in names]]
    factors = pass_fractions(table, ember.settling, ember.pickup, rooms=True)[:, 0].tolist()
    for name, factor, aloft in zip(names, factors, is_picked_up(table[:, 4], ember.pickup).tolist(), strict=True):
        flow, time, _, floor_area, speed, mixing = network.rooms[name]
        model = "picked up" if aloft else "room" if mixing == 1 else f"room, m = {mixing:g}"
        yield Row(name, model, flow, floor_area or None, speed or None, time, 1.0, 1 - factor, factor)


def _link_rows(catchment: Catchment, names: Sequence[str], ember: Ember) -> Iterator[Row]:
    network = catchment.network
    table = network.link_table[[network.link_rows[name] for name in names]]
    factors = pass_fractions(table, ember.settling, ember.pickup, rooms=False)[:, 0].tolist()
    for name, factor, aloft in zip(names, factors, is_picked_up(table[:, 4], ember.pickup).tolist(), strict=True):
        link, (flow, time, _, floor_area, speed, _) = network.ways[name], network.links[name]
        model = "picked up" if aloft else "opening" if link.kind == "opening" else "duct"
        if name in catchment.passes:
            model, factor = (
                "stopped" if name in catchment.stopped else f"{model}, screened",
                factor * catchment.passes[name],
            )
        share = flow / network.outflow[link.source]
        yield Row(name, model, flow, floor_area or None, speed or None, time, share, 1 - factor, factor)


def folded(rows: list[Row], most: int) -> list[Row]:
    """At most so many rows: the middle of a longer route becomes one."""
    if len(rows) <= most:
        return rows
    head, tail = most // 2, (most - 1) // 2
    middle = rows[head:-tail]
    time = sum(row.time for row in middle)
    share, factor = math.prod(row.share for row in middle), math.prod(row.factor for row in middle)
    summed = Row(f"{len(middle)} segments", "in series", None, None, None, time, share, 1 - factor, factor)
    return [*rows[:head], summed, *rows[-tail:]]


def working(facility: Facility, exposure: EmberExposure) -> Iterator[Step | Table]:
    settings = facility.settings(Settings)
    catchment = ventilation_of(facility, exposure).catchments[exposure.at]
    if exposure.temperature:
        yield Step("gas temperature T", exposure.temperature, "K", "as stated, or T₀ + power / (mass flow × cp)")
        yield Step("expansion", exposure.temperature / facility.site.temperature, "", "T / T₀, which scales every Q")
    yield Step("k", settings.k / data.PER_MM2, "s/mm^2", "burn constant")
    route = catchment.open_routes.get(exposure.origin) or catchment.routes[exposure.origin]
    if exposure.ember:
        yield Step("transit time t", route.time, "s", "Σ length / air speed, on the fastest open route")
        yield Step("critical size d", exposure.ember.size, "m", "√(t / k)")
    if exposure.is_bound:
        bound = f"at most this: the sum over all routes, for an ember up to {SIZE_STEP:g} times smaller"
        yield Step("leak path factor", exposure.factor, "", bound)
        return
    links = _links_between(catchment, exposure.origin, settings.listed_segments)
    if exposure.ember:
        yield from ember_steps(settings, exposure.ember)
        rows = folded(route_rows(catchment, route, exposure.ember), settings.listed_segments)
        left = remaining(rows)
        yield Table("The fastest route", _ROUTE_COLUMNS, [(*row, share) for row, share in zip(rows, left, strict=True)])
        yield Step("LPF of a room", "1 / (m (1 + V A / Q))", "", "1 where the air speed reaches U")
        yield Step("LPF of a duct", "exp(−V A / Q)", "", "1 where the air speed reaches U")
        yield Step("LPF of the fastest route", left[-1], "", "Π share × LPF")
        if links is None:
            yield Step("other segments", "too many to list", "", "raise embers.listed_segments to see them")
        elif others := _other_rows(catchment, route, links, exposure.ember):
            yield Table("The segments of other routes", _COLUMNS, others)
        yield Step("leak path factor", exposure.factor, "", "Σ over all open routes, recirculation included")
        yield Step("at low Reynolds number", exposure.slow_factor, "", "the same, with V′ for V")
    fitted = [each for link in links or route.links for each in catchment.fitted.get(link, ())]
    if fitted:
        yield Step("a screen stops a route if", "burn time < least time", "", "burn time = k × opening²")
        yield Table(
            "Screens and arrestors",
            _FITTED_COLUMNS,
            [
                (*(None if cell == math.inf else cell for cell in each), "no" if each.passes else "yes")
                for each in fitted
            ],
        )


def ember_steps(settings: Settings, ember: Ember) -> Iterator[Step]:
    yield Step("ρp", settings.ember_density, "kg/m^3", "ember density")
    yield Step("E", settings.aspect_ratio, "", "aspect ratio")
    yield Step("Cd", settings.drag_coefficient, "", "drag coefficient")
    yield Step("ρ", settings.air_density, "kg/m^3", "air density")
    yield Step("μ", settings.air_viscosity, "Pa s", "air viscosity")
    yield Step("settling velocity V", ember.settling, "m/s", f"√(4 ρp d {physics.GRAVITY} / (3 Cd ρ)) (3E/2)^⅓")
    yield Step("pick-up velocity U", ember.pickup, "m/s", "1.65 √(d ρp) exp(1.97 E^⅔ / (0.5 + E)), in SI")
    yield Step("Re", ember.slow_reynolds, "", "ρ V′ d / (μ (3E/2)^⅓)")
    yield Step("low-Reynolds settling V′", ember.slow_settling, "m/s", "V with 20.37/Re + Cd/(1 + 1/Re) for Cd")


def _links_between(catchment: Catchment, origin: str, most: int) -> list[str] | None:
    """The links on all routes from the origin to the filter, or None if there are too many to list."""
    leaving = catchment.network.leaving
    queue, links = [origin], list[str]()
    seen = {origin}
    for node in queue:
        for link in leaving.get(node, ()):
            if link.target in catchment.routes:
                links.append(link.id)
                if len(links) > most:
                    return None
                if link.target not in seen:
                    seen.add(link.target)
                    queue.append(link.target)
    return links


def _other_rows(catchment: Catchment, route: Route[str, str], links: Sequence[str], ember: Ember) -> list[Row]:
    taken = set(route.links)
    if len(links) == len(taken):
        return []
    others = [catchment.network.ways[link] for link in links if link not in taken]
    nodes = sorted({link.source for link in others}.difference(route.nodes))
    rows = list(_room_rows(catchment.network, nodes, ember))
    for link, row in zip(others, _link_rows(catchment, [link.id for link in others], ember), strict=True):
        rows.append(row._replace(name=f"{link.id} ({link.source} to {link.target})"))
    return rows
