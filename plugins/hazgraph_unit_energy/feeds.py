"""What flows into a broken unit until its feeds are shut off."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from attrs import evolve

from hazgraph.plugin import Facility, InputError, Link, Problem
from hazgraph_unit_energy import data, physics
from hazgraph_unit_energy.contents import Contents, GasState, LiquidState, Remarks
from hazgraph_unit_energy.inputs import BOILING_KEYS, Feed

_LIQUID_KEYS = ("temperature", *BOILING_KEYS)


class Discharge(NamedTuple):
    """The flow through a bore."""

    bore: float
    pressure: float
    density: float
    heat_capacity_ratio: float | None
    coefficient: float
    speed: float

    @property
    def mass_flow(self) -> float:
        return self.coefficient * self.density * self.speed * math.pi / 4 * self.bore**2


class Inflow(NamedTuple):
    link: Link
    feed: Feed
    mass_flow: float
    discharge: Discharge | None
    heat_of_combustion: float
    liquid: LiquidState | None  # for its properties; None for a gas, and for a liquid that nothing describes
    toxic: bool
    available: float | None = None
    mass: float = 0.0
    cut_short: str = ""  # why more may come than the neighbour holds

    @property
    def vapour_fraction(self) -> float:
        return self.liquid.flash_fraction if self.liquid else 1.0

    @property
    def energy(self) -> float:
        return self.mass * self.vapour_fraction * self.heat_of_combustion


def inflows_of(facility: Facility, at: str, contents: Mapping[str, Contents], remarks: Remarks) -> list[Inflow]:
    inflows = []
    problems: list[Problem] = []
    for link in (*facility.links_to(at), *_flowing_back(facility, at, contents)):
        if feed := link.table(Feed):
            try:
                inflows.append(_inflow(link, feed, contents, facility.site.pressure, remarks))
            except InputError as error:
                problems += error.problems
        elif link.kind == "pipe":
            remarks.assumptions.append(f"Pipe {link.id} has no unit_energy table, so it brings nothing.")
    if problems:
        raise InputError(*problems)
    return _drawn(facility, inflows, contents, remarks) if inflows else inflows


def _flowing_back(facility: Facility, at: str, contents: Mapping[str, Contents]) -> Iterator[Link]:
    """The unit's outlets with `backflow`, turned round. An `inventory` that can run out is the other direction's."""
    for link in facility.links_from(at):
        if (feed := link.table(Feed)) and feed.backflow:
            back = evolve(feed, inventory=feed.inventory if feed.inventory == data.ENDLESS else None)
            if feed.phase == "liquid" and link.target in contents and (liquid := contents[link.target].liquid):
                back = evolve(back, molar_mass=feed.molar_mass or liquid.likely_molar_mass)
            yield evolve(link, source=link.target, target=at).with_table(back)


def _refusal(link: Link, cause: str, *keys: str) -> InputError:
    return InputError(*(Problem(("links", link.id, "unit_energy", key), cause) for key in keys))


def _inflow(link: Link, feed: Feed, contents: Mapping[str, Contents], ambient: float, remarks: Remarks) -> Inflow:
    ends = [end for end in (link.source, link.target) if end in contents]
    heat = feed.heat_of_combustion
    if heat is None:
        heat = contents[ends[0]].heat_of_combustion(feed.phase)
        remarks.assumptions.append(f"Feed {link.id} has the heat of combustion of {ends[0]}.")
    holder = next((end for end in ends if getattr(contents[end], feed.phase)), None)
    model: GasState | LiquidState | None = getattr(contents[holder], feed.phase) if holder else None
    if model and (feed.phase == "liquid" or feed.mass_flow is None):
        remarks.assumptions.append(
            f"Properties that feed {link.id} leaves out are those of the {feed.phase} in {holder}."
        )
    liquid = _liquid(link, feed, model, heat, remarks) if feed.phase == "liquid" else None
    discharge = None if feed.pressure is None else _discharge(link, feed, feed.pressure, model, ambient, remarks)
    toxic = (link.source in contents and contents[link.source].unit.toxic) if feed.toxic is None else feed.toxic
    return Inflow(
        link, feed, discharge.mass_flow if discharge else feed.mass_flow or 0.0, discharge, heat, liquid, toxic
    )


def _liquid(
    link: Link, feed: Feed, model: GasState | LiquidState | None, heat: float, remarks: Remarks
) -> LiquidState | None:
    stated = {key: value for key in (*_LIQUID_KEYS, "molar_mass") if (value := getattr(feed, key)) is not None}
    if isinstance(model, LiquidState):
        fed = model._replace(heat_of_combustion=heat, stated_flash=None, **stated)
        if model.stated_flash is None:
            return fed
        # The stated share moves by as much as the feed's own properties move the method's.
        shift = fed.flash_fraction - model._replace(stated_flash=None).flash_fraction
        return fed._replace(stated_flash=min(1.0, max(0.0, model.stated_flash + shift)))
    if not stated:
        remarks.notes.append(f"Nothing describes the liquid in feed {link.id}, so all of it is taken to flash.")
        return None
    if missing := [key for key in _LIQUID_KEYS if key not in stated]:
        raise _refusal(link, "missing, and neither end of the link holds a liquid to take it from", *missing)
    return LiquidState(mass=0.0, heat_of_combustion=heat, **stated)


def _discharge(
    link: Link, feed: Feed, pressure: float, model: GasState | LiquidState | None, ambient: float, remarks: Remarks
) -> Discharge:
    bore, density, ratio = feed.bore or link.diameter, feed.density, feed.heat_capacity_ratio
    if isinstance(model, GasState):
        density = density or model.density * pressure / model.pressure
        ratio = ratio or model.heat_capacity_ratio
    elif model:
        density = density or model.density
    if bore is None:
        raise _refusal(link, "missing, and the link has no `diameter`", "bore")
    if pressure <= ambient:
        raise _refusal(link, "must be above the site's pressure; a gauge pressure needs a unit like barg", "pressure")
    if density is None or (ratio is None and feed.phase == "gas"):
        missing = {"density": density is None, "heat_capacity_ratio": ratio is None and feed.phase == "gas"}
        raise _refusal(link, "missing, and neither end of the link gives it", *filter(missing.get, missing))
    coefficient = feed.discharge_coefficient or data.DISCHARGE_COEFFICIENTS[feed.phase]
    if feed.discharge_coefficient is None:
        remarks.assumptions.append(f"Feed {link.id} has a discharge coefficient of {coefficient:g}.")
    if ratio is None:
        speed = physics.liquid_outflow_speed(pressure, ambient, density)
    else:
        speed = physics.gas_outflow_speed(pressure, ambient, density, ratio)
    return Discharge(bore, pressure, density, ratio, coefficient, speed)


def _drawn(
    facility: Facility, inflows: Sequence[Inflow], contents: Mapping[str, Contents], remarks: Remarks
) -> list[Inflow]:
    """Give each inflow its mass. Parallel feeds share their neighbour's stock, and the richest draws first."""
    left: dict[tuple[str, str], float] = {}
    drawn = []
    for inflow in sorted(inflows, key=_richness, reverse=True):
        link, feed = inflow.link, inflow.feed
        remarks.assumptions.append(f"Feed {link.id} is shut off in its `shutoff_time`, without fail.")
        mass, available = inflow.mass_flow * feed.shutoff_time, feed.inventory
        cut_short = ""
        if available is None and (stock := _stock(contents.get(link.source), feed)):
            phase, held = stock
            available = left.get((link.source, phase), held)
            left[link.source, phase] = max(0.0, available - mass)
            if mass > available:
                limit = f"Feed {link.id} is limited to the {phase} that {link.source} holds"
                remarks.assumptions.append(f"{limit}.")
                if why := _why_more_may_come(facility, link, feed, phase, contents[link.source]):
                    cut_short = f"{limit}, {why}."
        elif available is None:
            remarks.assumptions.append(f"What {link.source} holds is not stated, so feed {link.id} never runs dry.")
        mass = (mass if available is None else min(mass, available)) + (feed.holdup or 0.0)
        drawn.append(inflow._replace(available=available, mass=mass, cut_short=cut_short))
    return sorted(drawn, key=lambda inflow: inflow.link.id)


def _richness(inflow: Inflow) -> tuple[float, float]:
    return inflow.vapour_fraction * inflow.heat_of_combustion, inflow.heat_of_combustion


def _stock(neighbour: Contents | None, feed: Feed) -> tuple[str, float] | None:
    """The phase and the mass that a feed draws on. A vaporiser or a condenser may hold only the other phase."""
    for phase in (feed.phase, "gas", "liquid"):
        if state := getattr(neighbour, phase, None):
            return phase, state.mass
    return None


def _why_more_may_come(facility: Facility, link: Link, feed: Feed, phase: str, neighbour: Contents) -> str:
    if phase != feed.phase:
        return f"as it states no {feed.phase}"
    if phase == "gas" and neighbour.liquid and neighbour.liquid.flash_fraction > 0:
        return "but the liquid there would flash too"
    fed = (each for each in facility.links_to(link.source) if each.table(Feed) or each.kind == "pipe")
    return "but that unit is fed in turn" if any(each.source != link.target for each in fed) else ""
