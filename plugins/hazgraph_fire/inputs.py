"""The plugin's tables, and its measure."""

from collections.abc import Collection, Mapping
from typing import Annotated, Literal

from attrs import evolve, field, frozen

from hazgraph.plugin import Facility, Frequency, Measure, Probability, Ref, Unit
from hazgraph_fire import data

Flux = Annotated[float, Unit("W/m^2", above=0)]
PLACES = ("room", "building", "outdoors")


@frozen(kw_only=True)
class Limits:
    """What a place tolerates."""

    max_heat_flux: Flux | None = None
    """The most that passes, for 20 s or longer. More fails."""
    tolerable_frequency: Frequency | None = None
    """More passes while all fires together bring it less often than this."""


@frozen(kw_only=True)
class Target(Limits):
    """A building, a room or a place outdoors that fires may reach."""

    shielding: Probability = 0.0
    """The share of the radiation that a fire wall keeps from it. It does nothing against a flash fire."""


@frozen(kw_only=True)
class Settings(Limits):
    """The `[fire]` table. Its limits hold for each place that states none."""

    probit: Literal["purple_book", "eisenberg"] = "purple_book"
    """For death by heat. Eisenberg's is the milder."""
    exposure_time: Annotated[float, Unit("s", above=0)] = data.EXPOSURE_TIME
    """For how long a person stays in the heat."""
    lethal_flux: Flux = data.LETHAL_FLUX
    """From which everyone dies, however short the fire."""
    burning_rates: Mapping[str, Annotated[float, Unit("kg/(m^2*s)", above=0)]] = field(factory=dict, hash=False)
    """Of a wide pool, by substance, in place of the shipped ones."""


@frozen(kw_only=True)
class Wall(Measure):
    """A fire wall between a place and all fires."""

    at: Annotated[str, Ref("nodes", kinds=PLACES)]
    """The place that it shields."""
    shielding: Probability
    """The share of the radiation that it keeps off."""

    def apply(self, facility: Facility) -> Facility:
        node = facility.nodes[self.at]
        table = node.table(Target) or Target()
        return facility.replace(node.with_table(evolve(table, shielding=max(table.shielding, self.shielding))))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        """A place that was not judged is so from then on."""
        node = facility.nodes[self.at]
        return () if node.table(Target) or node.people or node.kind == "building" else [self.at]
