"""Gas as it enters a room."""

from collections.abc import Mapping
from typing import NamedTuple

from hazgraph.air import buoyancy
from hazgraph.plugin import Valve
from hazgraph.substances import Substance, canonical_name
from hazgraph_odh.rooms.equipment import ANY_GAS

WEIGHT = " "  # followed as if it were a gas: the share by which all the gases together make the air denser


class Inlet(NamedTuple):
    """Gas that enters a room: `burst` m³ at once, and then `flow` m³/s for `duration` s.

    Over a pool that does not boil, what enters is air of which only the share `purity` is vapour.
    """

    at: str
    substance: Substance
    flow: float
    duration: float
    valves: Mapping[str, Valve]
    burst: float = 0.0
    purity: float = 1.0
    is_continuous: bool = False
    names: tuple[str, ...] = ()  # by which a cause of failure can name its leak
    # For layers.
    temperature: float | None = None  # if it is colder than the air
    speed: float = 0.0  # of its jet, if it is known to have one
    height: float | None = None  # above the floor

    def share_of(self, gas: str) -> float:
        if gas == WEIGHT:
            return self.purity * buoyancy(self.substance.molar_mass, 1.0, 1.0)
        is_it = self.substance.name != "oxygen" if gas == ANY_GAS else canonical_name(self.substance.name) == gas
        return self.purity if is_it else 0.0
