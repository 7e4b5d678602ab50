"""The location risk in the open, anywhere on the site plan."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import median

from attrs import evolve

from hazgraph.plugin import YEAR, Chains, Contours, Death, Facility, Node, Units
from hazgraph_risk.model import Array, Risks

_LEVELS = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8)  # a year
_CAPTION = (
    "How often someone who always stood there in the open would be killed by a blast or a fire. Gas and dust indoors, "
    "collapsing buildings and events with no frequency count only in the findings of each place."
)

DeathsIn = Callable[[Facility], Sequence[Death]]


def location_risk(facility: Facility, chains: Chains, deaths_in: DeathsIn, units: Units) -> Iterator[Contours]:
    if heights := [point[2] for node in facility.peopled if (point := facility.position(node.id))]:
        values = partial(_at_points, facility, chains, deaths_in, median(heights))
        yield Contours(
            title="Location risk",
            values=values,
            levels={each: units.show(each, "1/yr") for each in _LEVELS},
            caption=_CAPTION,
        )


def _at_points(facility: Facility, chains: Chains, deaths_in: DeathsIn, height: float, points: Array) -> Array:
    """In 1/yr, as `risk.individual` would give it for a place outdoors at each."""
    prefix = "+" * (1 + max(map(len, facility.nodes)))  # which no id can have
    probes = {
        f"{prefix}{number}": Node(id=f"{prefix}{number}", kind="outdoors", position=(x, y, height), people=1)
        for number, (x, y) in enumerate(points.tolist())
    }
    probed = facility.replace(*(evolve(node, people=None) for node in facility.peopled), *probes.values())
    deaths = (each for each in deaths_in(probed) if each.probability and each.at in probes)
    return Risks(list(probes.values()), deaths, chains).location * YEAR
