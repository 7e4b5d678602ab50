"""What all fires share in one state of the air: the network, and what lies upstream of each filter."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from hazgraph.plugin import Facility, Link
from hazgraph_embers.catchment import Catchment
from hazgraph_embers.network import ABSORBING, Network, backwards, upstream
from hazgraph_embers.physics import Floats
from hazgraph_embers.systems import State, Systems, carrying


def filters(facility: Facility) -> list[str]:
    return [node.id for node in facility.nodes.values() if node.kind == "filter"]


class Ventilation:
    def __init__(self, facility: Facility, ways: Sequence[Link]) -> None:
        self.network = network = Network(facility, ways)
        ends = {link.target for link in ways}
        self.catchments = {
            name: Catchment(facility, network, name) for name in facility.derived(filters) if name in ends
        }
        self._outdoors = [node.id for node in facility.nodes.values() if node.kind == "outdoors"]
        # A duct with no stated flow may carry embers, so it must not hide a filter.
        self.possibly_entering = dict(network.entering)
        self.unknown_ducts: dict[str, list[Link]] = {}
        unknown = [
            link
            for link in network.flowless
            if link.kind == "duct" and facility.nodes[link.source].kind not in ABSORBING
        ]
        for link in unknown:
            self.possibly_entering[link.target] = [*self.possibly_entering.get(link.target, ()), link]
        self._possibly = possibly = (
            backwards(chain(*self.possibly_entering.values())) if unknown else network.against_flow
        )
        self.filters_after: dict[str, list[str]] = {}
        for name, catchment in self.catchments.items():
            links = upstream([name], possibly) if unknown else catchment.links
            self.unknown_ducts[name] = [link for link in links if link.flow is None]
            for node in {link.source for link in links}:
                self.filters_after.setdefault(node, []).append(name)

    @cached_property
    def before_unknown(self) -> dict[str, set[str]]:
        """For each filter, the nodes from which a duct of unknown flow lies on a way to it."""
        starts = {name: [link.source for link in ducts] for name, ducts in self.unknown_ducts.items()}
        return {
            name: {*nodes, *(link.source for link in upstream(nodes, self._possibly))} for name, nodes in starts.items()
        }

    @cached_property
    def vented(self) -> set[str]:
        """The nodes from which air gets outdoors."""
        return {link.source for link in upstream(self._outdoors, self.network.against_flow)}

    @cached_property
    def screened_rows(self) -> dict[str, Floats]:
        """For each filter that a screen protects, the share that passes the screens on each row of the links."""
        found = {}
        for name, catchment in self.catchments.items():
            if catchment.passes:
                found[name] = shares = np.ones(len(self.network.link_table))
                shares[[self.network.link_rows[link] for link in catchment.passes]] = list(catchment.passes.values())
        return found


class Ventilations:
    """Get it with `facility.derived(Ventilations)`."""

    def __init__(self, facility: Facility) -> None:
        self._facility = facility
        self._known: dict[tuple[State, float | None], Ventilation] = {}

    def of(self, state: State, temperature: float | None = None) -> Ventilation:
        """Gas of this temperature keeps the air's mass flow, and is taken never to cool."""
        if (state, temperature) not in self._known:
            if temperature is None:
                links = self._facility.derived(Systems).links(state)
            else:
                expansion = temperature / self._facility.site.temperature
                cold = self.of(state).network.ways.values()
                links = [carrying(link, link.flow * expansion) if link.flow else link for link in cold]
            self._known[state, temperature] = Ventilation(self._facility, links)
        return self._known[state, temperature]
