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


def of_link(facility: Facility, link: Link, units: Mapping[str, Potential]) -> Iterator[Reading]:
    source, target = (units[end].contents if end in units else None for end in (link.source, link.target))
    key, feed = ("links", link.id, "unit_energy"), link.table(Feed)
    if feed is None:
        if target and link.kind == "pipe" and not link.flow:
            yield _of_plain_pipe(facility, link, source, target)
        return
    if source and feed.backflow is None and (target is None or _holds_something(target)):
        yield Reading(
            code="unit_energy.backflow",
            at=link,
            summary=f"When {link.source} breaks, as much may flow back to it from {link.target}.",
            key=(*key, "backflow"),
            change=partial(evolve, backflow=True),
        )
    for inflow in units[link.target].inflows if target else ():
        if inflow.link is link:
            yield from _of_inflow(facility, inflow, source or target)


def _of_inflow(facility: Facility, inflow: Inflow, holder: Contents | None) -> Iterator[Reading]:
    link, feed, discharge = inflow.link, inflow.feed, inflow.discharge
    key = ("links", link.id, "unit_energy")
    if inflow.cut_short:
        whole = inflow.mass_flow * feed.shutoff_time
        yield Reading(
            code="unit_energy.feed_limit",
            at=link,
            summary=f"{inflow.cut_short} Until it is shut off it could bring {{inventory}}.",
            key=(*key, "inventory"),
            change=partial(evolve, inventory=whole),
            assumed={"inventory": Quantity(whole, "kg")},
        )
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
            change=partial(evolve, holdup=holdup),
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


def _of_plain_pipe(facility: Facility, link: Link, source: Contents | None, target: Contents) -> Reading:
    upstream = [feed for each in facility.links_to(link.source) if (feed := each.table(Feed))] if not source else []
    if upstream and all(feed.mass_flow is not None for feed in upstream):
        flow = sum(feed.mass_flow or 0.0 for feed in upstream)
        main = max(upstream, key=lambda feed: feed.mass_flow or 0.0)
        feed = evolve(main, mass_flow=flow, shutoff_time=max(each.shutoff_time for each in upstream), inventory=None)
        how, assumed = f"pass on the {{flow}} that feeds {link.source}", {"flow": Quantity(flow, "kg/s")}
    else:
        feed = _open_pipe(facility, link, source if source and _holds_something(source) else target)
        feed = evolve(feed, backflow=_holds_something(target))
        how = f"bring {feed.phase} through {{bore}} at {{pressure}}"
        assumed = {"bore": Quantity(feed.bore or 0.0, "m"), "pressure": Quantity(feed.pressure or 0.0, "Pa")}
    return Reading(
        code="unit_energy.plain_pipe",
        at=link,
        summary=f"The pipe has no `unit_energy` table, so it brings nothing. It could {how}, for {{time}}.",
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
        return feed(phase="gas")
    return feed(phase="liquid", density=(liquid.density if liquid else None) or data.LIQUID_DENSITIES[1])
