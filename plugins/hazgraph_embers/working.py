"""The working behind a leak path finding."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from hazgraph.graph import Route
from hazgraph.limits import reaches
from hazgraph.plugin import Facility, Step, Table
from hazgraph_embers import data, physics
from hazgraph_embers.catchment import Catchment
from hazgraph_embers.events import Ember, EmberExposure
from hazgraph_embers.factors import SIZE_STEP
from hazgraph_embers.inputs import Settings
from hazgraph_embers.model import ventilation_of
from hazgraph_embers.network import Network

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


_row = partial(tuple.__new__, Row)


def route_rows(catchment: Catchment, route: Route[str, str], ember: Ember) -> list[Row]:
    """The rooms and links of a route, in order."""
    network, rows = catchment.network, list[Row]()
    for node, row in zip(route.nodes, _link_rows(catchment, route.links, ember), strict=False):
        if node in network.rooms:
            rows += _room_rows(network, [node], ember)
        rows.append(row)
    return rows


def remaining(rows: Sequence[Row]) -> list[float]:
    """The share of the embers that is still on the route after each segment."""
    return list(accumulate((row.share * row.factor for row in rows), mul))


# A site can have half a million rows, and a route has too few for arrays to pay. So these two repeat `pass_fractions`.
def _room_rows(network: Network, nodes: Sequence[str], ember: Ember) -> Iterator[Row]:
    for name in filter(network.rooms.__contains__, nodes):
        flow, time, _, floor_area, speed, mixing = network.rooms[name]
        model, factor = "picked up", 1.0
        if not (speed and reaches(speed, ember.pickup)):
            model = "room" if mixing == 1 else f"room, m = {mixing:g}"
            factor = min(1.0, 1 / (mixing + ember.settling * (floor_area / flow * mixing)))
        yield Row(name, model, flow, floor_area or None, speed or None, time, 1.0, 1 - factor, factor)


def _link_rows(catchment: Catchment, names: Sequence[str], ember: Ember) -> list[Row]:
    network, passes, rows = catchment.network, catchment.passes, []
    settling, pickup = ember.settling, ember.pickup
    for name in names:
        model, flow, floor_area, speed, time, share = network.link_facts[name]
        factor = 1.0
        if speed and reaches(speed, pickup):
            model = "picked up"
        elif floor_area:
            factor = math.exp(settling * (-floor_area / flow))
        if name in passes:
            model, factor = "stopped" if name in catchment.stopped else f"{model}, screened", factor * passes[name]
        rows.append(_row((name, model, flow, floor_area, speed, time, share, 1 - factor, factor)))
    return rows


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
    leaving, routes = catchment.network.leaving, catchment.routes
    queue, links = [origin], list[str]()
    seen = {origin}
    for node in queue:
        for link in leaving.get(node, ()):
            if link.target in routes:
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
    named = zip(others, _link_rows(catchment, [link.id for link in others], ember), strict=True)
    return rows + [_row((f"{link.id} ({link.source} to {link.target})", *row[1:])) for link, row in named]
