"""Measures that make a source's cloud smaller."""

import math

from attrs import evolve, frozen

from hazgraph.plugin import Facility, InputError, Length, Mass, Measure, Node, NodeId, Problem
from hazgraph_blast.inputs import Source


@frozen(kw_only=True)
class Orifice(Measure):
    """A restrictive orifice: no leak is wider than it. It does not help a unit that is broken open."""

    at: NodeId
    """The unit with the jet."""
    diameter: Length
    """The bore of the orifice."""

    def apply(self, facility: Facility) -> Facility:
        node, source = _parts(facility, self.at)
        leaks = {
            name: evolve(leak, restrictor=min(self.diameter, leak.restrictor or math.inf))
            for name, leak in node.leaks.items()
            if not leak.rupture
        }
        if source and source.orifice:
            node = node.with_table(evolve(source, restrictor=min(source.bore, self.diameter)))
        elif not leaks:
            what = "states its cloud or its flow" if source else "has no leak but a rupture"
            raise InputError(Problem("at", f"{self.at!r} {what}, so it has no jet to restrict"))
        return facility.replace(evolve(node, leaks={**node.leaks, **leaks}) if leaks else node)


@frozen(kw_only=True)
class Inventory(Measure):
    """A smaller inventory: no release and no cloud has more than this."""

    at: NodeId
    """The unit that holds the gas."""
    mass: Mass
    """The most that it holds."""

    def apply(self, facility: Facility) -> Facility:
        node, source = _parts(facility, self.at)
        if contents := node.contents:
            most = self.mass if contents.most_mass is None else min(contents.most_mass, self.mass)
            node = evolve(node, contents=evolve(contents, most_mass=most))
        if source and (source.inventory is not None or not contents or facility.stocks[self.at].mass >= self.mass):
            mass = self.mass if source.inventory is None else min(source.inventory, self.mass)
            node = node.with_table(evolve(source, inventory=mass))
        return facility.replace(node)


def _parts(facility: Facility, at: str) -> tuple[Node, Source | None]:
    """The unit, and its `blast` table if that describes a release."""
    node = facility.nodes[at]
    source = node.table(Source)
    if not (node.contents or (source and source.gas)):
        raise InputError(Problem("at", f"{at!r} is not a unit with a `blast` table or with `contents`"))
    return node, source if source and source.gas else None
