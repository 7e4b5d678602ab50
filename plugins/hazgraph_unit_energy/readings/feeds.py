"""Links that may bring more than their tables say."""

from collections.abc import Iterator, Mapping
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, Link, Quantity, Reading
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import Contents
from hazgraph_unit_energy.feeds import Inflow
from hazgraph_unit_energy.inputs import Feed
from hazgraph_unit_energy.model import Potential
from hazgraph_unit_energy.readings.gas import TOO_THIN, denser, densities
from hazgraph_unit_energy.readings.upstream import of_source, upstream_units


def of_link(facility: Facility, link: Link, units: Mapping[str, Potential]) -> Iterator[Reading]:
    source, target = (units[end].contents if end in units else None for end in (link.source, link.target))
    key, feed = ("links", link.id, "unit_energy"), link.table(Feed)
    if feed is None:
        # A duct is taken for ventilation, unless it comes from a unit that holds something.
        if target and (link.kind == "pipe" or (link.kind == "duct" and _holds_something(source))):
            yield _of_plain_pipe(facility, link, units)
        return
    if source and feed.backflow is None and (target is None or _holds_something(target)):
        unknown = {} if target else _left_unknown(feed, source)
        yield Reading(
            code="unit_energy.backflow",
            at=link,
            summary=f"When {link.source} breaks, as much may flow back to it from {link.target}.",
            key=(*key, "backflow"),
            change=lambda table: evolve(table, backflow=True, **unknown),
        )


def _left_unknown(feed: Feed, unit: Contents) -> dict[str, float]:
    """The worst of what an outlet by pressure would need as a feed, where nothing gives it."""
    if feed.pressure is None or (feed.phase == "gas" and unit.gas):
        return {}
    if feed.phase == "liquid":
        return {"density": feed.density or (unit.liquid and unit.liquid.density) or data.LIQUID_DENSITIES[1]}
    densest = data.DENSEST_AT_ONE_ATMOSPHERE * feed.pressure / physics.ATMOSPHERE
    ratio = feed.heat_capacity_ratio or data.EXPANSION_RATIOS[-1]
    return {"density": feed.density or densest, "heat_capacity_ratio": ratio}


def of_inflows(facility: Facility, potential: Potential, units: Mapping[str, Potential]) -> Iterator[Reading]:
    for inflow in potential.inflows:
        turned, link = inflow.link, facility.links[inflow.link.id]
        key = ("links", link.id, "unit_energy")
        if inflow.cut_short:
            yield Reading(
                code="unit_energy.feed_limit",
                at=link,
                summary=f"{inflow.cut_short} Until it is shut off it could bring {{inventory}}.",
                key=(*key, "inventory"),
                change=partial(evolve, inventory=data.ENDLESS),
                assumed={"inventory": Quantity(inflow.mass_flow * inflow.feed.shutoff_time, "kg")},
            )
        if turned.source not in units:
            yield from of_source(facility, link, inflow, units)
        if turned is link:
            holder = units[link.source].contents if link.source in units else potential.contents
            yield from _of_inflow(facility, inflow, holder)
    if potential.inflows and not _holds_something(potential.contents):
        yield from _of_empty_unit(facility, max(potential.inflows, key=_energy_density))


def _energy_density(inflow: Inflow) -> tuple[float, str]:
    return _density_in_the_line(inflow, None) * inflow.vapour_fraction * inflow.heat_of_combustion, inflow.link.id


def _of_empty_unit(facility: Facility, inflow: Inflow) -> Iterator[Reading]:
    node = facility.nodes[inflow.link.target]
    if node.volume and facility.is_stated("nodes", node.id, "volume"):
        mass = node.volume * _density_in_the_line(inflow, None)
        yield Reading(
            code="unit_energy.no_contents",
            at=facility.links[inflow.link.id],
            summary=f"{node.id} has no gas and no liquid, but its `volume` can hold {{mass}} of this feed.",
            key=("nodes", node.id, "unit_energy", inflow.feed.phase),
            change=partial(_holding, mass),
            assumed={"mass": Quantity(mass, "kg")},
        )


def _holding(mass: float, feed: Feed) -> Feed:
    return evolve(feed, holdup=(feed.holdup or 0.0) + mass)


def _of_inflow(facility: Facility, inflow: Inflow, holder: Contents) -> Iterator[Reading]:
    link, feed, discharge = inflow.link, inflow.feed, inflow.discharge
    key = ("links", link.id, "unit_energy")
    if discharge and feed.density and discharge.heat_capacity_ratio:
        molar_mass = physics.least_molar_mass(inflow.heat_of_combustion, discharge.heat_capacity_ratio)
        state = discharge.pressure, facility.site.temperature
        if density := denser(feed.density, *state, molar_mass, is_hot=True, is_known=False):
            yield Reading(
                code="unit_energy.density",
                at=link,
                summary=TOO_THIN,
                key=(*key, "density"),
                change=partial(evolve, density=density),
                assumed=densities(feed.density, density, *state),
            )
    if feed.holdup is None and link.length and link.cross_section:
        holdup = link.length * link.cross_section * _density_in_the_line(inflow, holder)
        yield Reading(
            code="unit_energy.holdup",
            at=link,
            summary="By its size the line itself can hold {holdup}, which is not counted.",
            key=(*key, "holdup"),
            change=partial(_holding, holdup),
            assumed={"holdup": Quantity(holdup, "kg")},
        )


def _density_in_the_line(inflow: Inflow, holder: Contents | None) -> float:
    if inflow.discharge:
        return inflow.discharge.density
    if inflow.feed.phase == "liquid":
        return (inflow.liquid.density if inflow.liquid else None) or data.LIQUID_DENSITIES[1]
    return holder.gas.density if holder and holder.gas else data.DENSEST_AT_ONE_ATMOSPHERE


def _holds_something(unit: Contents | None) -> bool:
    return bool(unit and (unit.gas or unit.liquid))


def _of_plain_pipe(facility: Facility, link: Link, units: Mapping[str, Potential]) -> Reading:
    target = units[link.target].contents
    inlets = () if link.source in units else facility.links_to(link.source)
    upstream = [feed for each in inlets if (feed := each.table(Feed))]
    is_known = not any(each.kind == "pipe" and not each.table(Feed) for each in inlets)
    if upstream and is_known and all(feed.mass_flow is not None for feed in upstream):
        flow = sum(feed.mass_flow or 0.0 for feed in upstream)
        main = max(upstream, key=lambda feed: feed.mass_flow or 0.0)
        feed = evolve(main, mass_flow=flow, shutoff_time=max(each.shutoff_time for each in upstream), inventory=None)
        how, assumed = f"pass on the {{flow}} that feeds {link.source}", {"flow": Quantity(flow, "kg/s")}
    else:
        sources = (units[name].contents for name in upstream_units(facility, link.source, link.target, units))
        feed = _open_pipe(facility, link, max(filter(_holds_something, sources), key=_mass, default=target))
        feed = evolve(feed, backflow=_holds_something(target))
        how = f"bring {feed.phase} through {{bore}} at {{pressure}}"
        assumed = {"bore": Quantity(feed.bore or 0.0, "m"), "pressure": Quantity(feed.pressure or 0.0, "Pa")}
    return Reading(
        code="unit_energy.plain_pipe",
        at=link,
        summary=f"The {link.kind} has no `unit_energy` table, so it brings nothing. It could {how}, for {{time}}.",
        key=("links", link.id, "unit_energy"),
        change=lambda _: feed,
        assumed={**assumed, "time": Quantity(feed.shutoff_time, "s")},
    )


def _open_pipe(facility: Facility, link: Link, holder: Contents) -> Feed:
    """A feed of what the holder has most of, shut off by hand."""
    _, gas, liquid = holder
    pressure = max(gas.pressure if gas else 0.0, facility.site.pressure + data.PIPE_HEAD)
    feed = partial(Feed, pressure=pressure, bore=link.diameter or data.PIPE_BORE, shutoff_time=data.MANUAL_SHUTOFF)
    if gas and (not liquid or gas.mass > liquid.mass):
        return feed(
            phase="gas", density=gas.density * pressure / gas.pressure, heat_capacity_ratio=gas.heat_capacity_ratio
        )
    density = (liquid.density if liquid else None) or data.LIQUID_DENSITIES[1]
    return feed(phase="liquid", density=density, molar_mass=liquid.likely_molar_mass if liquid else None)


def _mass(unit: Contents) -> float:
    return sum(phase.mass for phase in (unit.gas, unit.liquid) if phase)
