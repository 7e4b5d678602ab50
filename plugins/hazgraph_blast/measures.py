"""Measures that make a source's cloud smaller."""

from attrs import evolve, frozen

from hazgraph.plugin import Facility, InputError, Length, Mass, Measure, NodeId, Problem
from hazgraph_blast.inputs import Source


@frozen(kw_only=True)
class Orifice(Measure):
    """A restrictive orifice: no leak is wider than it. It does not help a unit that is broken open."""

    at: NodeId
    """The unit with the jet."""
    diameter: Length
    """The bore of the orifice."""

    def apply(self, facility: Facility) -> Facility:
        source = _source(facility, self.at)
        if source.orifice is None:
            cause = f"{self.at!r} states its `flammable_mass`, so it has no jet to restrict"
            raise InputError(Problem("at", cause))
        restricted = evolve(source, restrictor=min(source.bore, self.diameter))
        return facility.replace(facility.nodes[self.at].with_table(restricted))


@frozen(kw_only=True)
class Inventory(Measure):
    """A smaller inventory: no cloud holds more gas than this."""

    at: NodeId
    """The unit that holds the gas."""
    mass: Mass
    """The most that it holds."""

    def apply(self, facility: Facility) -> Facility:
        source = _source(facility, self.at)
        mass = self.mass if source.inventory is None else min(source.inventory, self.mass)
        return facility.replace(facility.nodes[self.at].with_table(evolve(source, inventory=mass)))


def _source(facility: Facility, at: str) -> Source:
    source = facility.nodes[at].table(Source)
    if source is None:
        raise InputError(Problem("at", f"{at!r} is not a unit with a `blast` table"))
    return source
