"""The assumptions and warnings that travel with a finding."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from hazgraph.limits import exceeds, tie_break
from hazgraph.plugin import Facility, Link, Node
from hazgraph_embers import data
from hazgraph_embers.catchment import Catchment
from hazgraph_embers.inputs import Barriers, Room, Settings
from hazgraph_embers.network import Network
from hazgraph_embers.systems import Systems
from hazgraph_embers.ventilation import Ventilation

_MOST_NOTES = 8  # of one sort on one finding
_AIR_CONSTANT = 287.05  # J/(kg K)
_DEFAULTS = {
    "density": "The ember density is not stated, and is taken as 50 kg/m³, a very light char.",
    "aspect_ratio": "Embers are discs a tenth as thick as they are wide.",
    "drag_coefficient": "The drag coefficient is 1.17.",
    "air_density": "The air's density is 1.2 kg/m³.",
    "air_viscosity": "The air's viscosity is 1.81e-5 Pa s.",
}


def site_assumptions(facility: Facility) -> Iterator[str]:
    settings = facility.settings(Settings)
    yield "An ember of any size that arrives alight can ignite the filter."
    if settings.burn_constant is None:
        origin = f"a second-hand value for {settings.material}" if settings.material else "the largest that is shipped"
        yield f"The burn constant is taken as {settings.k / data.PER_MM2:g} s/mm², {origin}. Char burns more slowly."
    yield from (text for key, text in _DEFAULTS.items() if not facility.is_stated("embers", key))


def site_warnings(facility: Facility) -> Iterator[str]:
    settings = facility.settings(Settings)
    if exceeds(data.LEAST_BURN_CONSTANT, settings.k):
        yield "The burn constant is below 1.3 s/mm², the least of the known values. A small one is the unsafe side."
    if exceeds(settings.ember_density, data.MOST_DENSITY):
        yield "The ember density is above that of solid wood or plastic. A high one is the unsafe side."
    if facility.site.pressure / (_AIR_CONSTANT * facility.site.temperature) > 1.05 * settings.air_density:
        yield "The site's air is denser than `embers.air_density`, so settling is overstated."


class Notes(NamedTuple):
    """For each node upstream of one filter, the notes on all that lies between the two."""

    assumptions: Mapping[str, Sequence[str]]
    warnings: Mapping[str, Sequence[str]]
    unknown_flows: Mapping[str, Sequence[str]]


class Noter:
    """Works out the notes on each node once, however many filters it leads to."""

    def __init__(self, facility: Facility, ventilation: Ventilation) -> None:
        self._ventilation = ventilation
        network, systems = ventilation.network, facility.derived(Systems)
        self._assumptions: dict[str, list[str]] = {}
        self._warnings: dict[str, list[str]] = {}
        for name in network.leaving:
            if assumptions := [*_node_assumptions(facility.nodes[name], network), *systems.assumptions(name)]:
                self._assumptions[name] = assumptions
            if warnings := list(_node_warnings(facility.nodes[name], network)):
                self._warnings[name] = warnings
        for link in network.flowless:
            for end in (link.source, link.target):
                self._warnings.setdefault(end, []).append(no_flow(link))

    def notes(self, catchment: Catchment) -> Notes:
        network = self._ventilation.network
        nodes = sorted(catchment.routes.keys() - {catchment.name})
        assumptions = [(node, text) for node in nodes for text in self._assumptions.get(node, ())]
        warnings = [(node, text) for node in nodes for text in self._warnings.get(node, ())]
        for link in catchment.links:
            if link.kind != "opening" and not network.links[link.id].time:
                missing = "`length`" if link.cross_section else "`diameter`, or no `width` and `height`"
                warnings.append((link.source, f"{link.id} has no {missing}: it takes no time and removes nothing."))
            if link.id in catchment.fitted:
                assumptions += [(link.source, text) for text in _barrier_assumptions(link)]
        unknown = [(link.source, no_flow(link)) for link in self._ventilation.unknown_ducts[catchment.name]]
        return Notes(
            _carried_upstream(assumptions, network.entering, network.loops),
            _carried_upstream(warnings, network.entering, network.loops),
            _carried_upstream(unknown, self._ventilation.possibly_entering, network.loops),
        )


def no_flow(link: Link) -> str:
    return f"{link.id} has no `flow`, and is taken to carry no air."


def _node_assumptions(node: Node, network: Network) -> Iterator[str]:
    if room := network.rooms.get(node.id):
        table = node.table(Room)
        if not table or table.path_length is None or table.flow_area is None:
            untested = "" if room.speed else ", and pick-up is not tested there"
            yield f"{node.id} does not give both `path_length` and `flow_area`: it takes no time to cross{untested}."
        if room.floor_area and room.mixing == 1:
            supply = "" if network.inflow[node.id] else ", and is supplied with as much air as leaves it"
            yield f"{node.id} is well mixed{supply}."


def _node_warnings(node: Node, network: Network) -> Iterator[str]:
    inflow, outflow = network.inflow[node.id], network.outflow[node.id]
    if inflow and exceeds(abs(inflow - outflow), data.FLOW_TOLERANCE * max(inflow, outflow)):
        used = "The larger is used." if node.kind == "room" else "Embers follow the flows that leave."
        ratio = tie_break(outflow / inflow)  # the same words in any units
        yield f"The air flows of {node.id} do not balance: outflow is {ratio:.3g} times inflow. {used}"
    if node.kind == "room":
        room = node.table(Room)
        if not node.floor_area:
            yield f"{node.id} has no `floor_area`: it removes nothing."
        elif room and room.mixing_factor > 1:
            yield f"{node.id} has a `mixing_factor` above 1: it removes more than a well-mixed room, the unsafe side."
        if room and room.path_length and not room.flow_area:
            yield f"{node.id} has a `path_length` but no `flow_area`: it takes no time to cross."


def _barrier_assumptions(link: Link) -> Iterator[str]:
    table = link.table(Barriers) or Barriers()
    yield f"What is fitted in {link.id} is intact, has no gap around it and does not change the air flow."
    if link.kind != "opening" and any(each.distance is None for each in table.both):
        yield f"What is fitted in {link.id} with no `distance` is at its end."
    if any(each.packing for each in table.arrestors):
        yield f"The arrestor in {link.id} passes nothing wider than the gap between evenly laid fibres."


def _carried_upstream(
    notes: Iterable[tuple[str, str]], entering: Mapping[str, Sequence[Link]], loops: Mapping[str, Sequence[str]]
) -> dict[str, list[str]]:
    """Give each note to its node and to all upstream. A node that is full has only full nodes upstream."""
    carried: dict[str, list[str]] = {}
    feeding: dict[str, list[str]] = {}  # the nodes of a loop share one list of these, and one of notes
    for start, text in notes:
        queue = [start]
        for node in queue:
            if (held := carried.get(node)) is None:
                held, loop = [], loops.get(node, (node,))
                carried |= dict.fromkeys(loop, held)
                sources = (link.source for each in loop for link in entering.get(each, ()))
                outside = [each for each in sources if carried.get(each) is not held]
                feeding |= dict.fromkeys(loop, outside)
            if len(held) <= _MOST_NOTES and text not in held:
                held.append(text)
                queue += feeding[node]
    for held in carried.values():
        if len(held) > _MOST_NOTES:
            held[-1] = "Further rooms or links on these routes have notes like these."
    return carried
