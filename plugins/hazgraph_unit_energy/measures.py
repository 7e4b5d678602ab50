"""Measures that cut the energy potential. Each keeps the better of its value and the present one."""

from collections.abc import Collection
from typing import Annotated

from attrs import evolve, frozen

from hazgraph.limits import exceeds
from hazgraph.plugin import Duration, Facility, InputError, Length, LinkId, Measure, Problem, Ref
from hazgraph_unit_energy.inputs import Feed, ProcessUnit, Spill, SpillArea
from hazgraph_unit_energy.units import process_units


@frozen(kw_only=True)
class Shutoff(Measure):
    """A faster shut-off of a feed."""

    at: LinkId
    """The link."""
    time: Duration
    """The time from the break until the flow stops."""

    def apply(self, facility: Facility) -> Facility:
        link = facility.links[self.at]
        feed = link.table(Feed)
        if feed is None:
            raise InputError(Problem("at", f"link {self.at!r} has no unit_energy table, so it is not a feed"))
        return facility.replace(link.with_table(evolve(feed, shutoff_time=min(feed.shutoff_time, self.time))))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return ()


@frozen(kw_only=True)
class Bund(Measure):
    """A bund that holds all of a unit's liquid."""

    at: Annotated[str, Ref("nodes", kinds=("unit",))]
    """The unit."""
    area: SpillArea
    """The floor area inside the bund."""
    depth: Length | None = None
    """The height of its wall."""

    def apply(self, facility: Facility) -> Facility:
        node = facility.nodes[self.at]
        unit = node.table(ProcessUnit)
        if contents := node.contents:
            area = self.area if contents.bund is None else min(contents.bund, self.area)
            stock = facility.stocks[self.at]
            if not (self.depth and exceeds(stock.liquid_mass, self.area * self.depth * (stock.density or 0.0))):
                node = evolve(node, contents=evolve(contents, bund=area))
            if unit is None or unit.spill is None:
                if self.depth and self.area == area and self.at in facility.derived(process_units):
                    spill = Spill(area=area, depth=self.depth, method="formulas")
                    node = node.with_table(evolve(unit or ProcessUnit(), spill=spill))
                return facility.replace(node)
        if unit is None or unit.spill is None:
            raise InputError(Problem("at", f"unit {self.at!r} has no unit_energy.spill to confine"))
        spill = unit.spill
        if self.area < spill.area:
            evaporated = spill.evaporated and spill.evaporated * self.area / spill.area
            spill = evolve(spill, area=self.area, depth=self.depth, evaporated=evaporated)
        elif self.depth and spill.area:
            spill = evolve(spill, depth=max(self.depth * self.area / spill.area, spill.depth or 0.0))
        return facility.replace(node.with_table(evolve(unit, spill=spill)))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        """A smaller bund can overflow, and a deeper pool burns for longer."""
        from hazgraph_unit_energy.readings import worse_readings

        return None if facility.nodes[self.at].contents or self.brings_up(worse_readings, facility) else ()
