"""The event tree of a flammable release: it ignites at once, later or never, and a late ignition may explode."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from hazgraph.limits import exceeds
from hazgraph.plugin import Escalation, Facility, Fork, Ignition, IgnitionChances, Leak, Release, Step
from hazgraph.substances import reactivity
from hazgraph_leaks import data
from hazgraph_leaks.inputs import Settings


class Chances(NamedTuple):
    """`delayed` is given no immediate ignition, and `explosion` is given a late one."""

    immediate: float
    delayed: float
    explosion: float
    basis: str

    def steps(self) -> Iterator[Step]:
        yield Step("P(immediate ignition)", self.immediate, "", self.basis)
        yield Step("P(late ignition, if not immediate)", self.delayed)
        yield Step("P(explosion, if late)", self.explosion, "", "else a flash fire")


def leak_of(facility: Facility, release: Release) -> Leak | None:
    leaks = facility.nodes[release.at].leaks
    return leaks.get(release.leak) or leaks.get(release.leak.partition("/")[0])


def chances(facility: Facility, release: Release) -> Chances | None:
    """None for a release that cannot burn."""
    substance, node, leak = release.substance, facility.nodes[release.at], leak_of(facility, release)
    if not (substance.lower_limit and release.mass and release.mass_flow):
        return None
    own = leak.ignition if leak else None
    found = _by_scheme(release, own if isinstance(own, str) else facility.settings(Settings).ignition)
    if isinstance(own, IgnitionChances):
        stated = {key: value for key in Chances._fields[:3] if (value := getattr(own, key)) is not None}
        found = found._replace(**stated, basis="as stated" if "immediate" in stated else found.basis)
    if substance.name == "silane":
        return found._replace(delayed=1.0)
    most = 1.0 if node.contents is None or node.contents.most_delayed is None else node.contents.most_delayed
    return found._replace(
        delayed=min(found.delayed, 0.0 if exceeds(substance.lower_limit, release.volatility) else most)
    )


def _by_scheme(release: Release, scheme: str) -> Chances:
    name, flow = release.substance.name, release.mass_flow
    if name == "silane":
        return Chances(float(release.speed <= data.SILANE_SPEED), 1.0, 1.0, "the rule that silane always ignites")
    if scheme == "sandia":
        flows, table = data.SANDIA_HYDROGEN if name == "hydrogen" else data.SANDIA_OTHERS
        immediate, delayed = table[bisect_right(flows, flow)]
        return Chances(immediate, delayed / (1 - immediate), 1.0, "Sandia's scheme")
    size = bisect_right(data.PURPLE_MASSES, release.mass) if flow == math.inf else bisect_right(data.PURPLE_FLOWS, flow)
    immediate = (
        data.PURPLE_IMMEDIATE[reactivity(name) != "low"][size] if release.volatility == 1 else data.PURPLE_LIQUID
    )
    return Chances(immediate, 1.0, data.PURPLE_EXPLOSION, "the Purple Book's scheme")


def fork(release: Release, found: Chances) -> Fork:
    late, ignition = (1 - found.immediate) * found.delayed, partial(Ignition, at=release.at, release=release)
    branches = (
        (ignition(outcome="immediate"), found.immediate),
        (ignition(outcome="flash"), late * (1 - found.explosion)),
        (ignition(outcome="explosion"), late * found.explosion),
    )
    return Fork([Escalation(release, event, probability, found.steps) for event, probability in branches])
