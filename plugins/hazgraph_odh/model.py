"""From releases to the oxygen in every room that they reach."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from hazgraph.limits import exceeds
from hazgraph.plugin import Facility
from hazgraph_odh import data
from hazgraph_odh.events import Exposure, GasRelease, Outcome, OxygenLoss, State
from hazgraph_odh.history import History, Spill, is_blocked
from hazgraph_odh.inputs import OCCUPIED, Settings
from hazgraph_odh.network import Network, Plant, gas_share
from hazgraph_odh.physics.risk import fatality_factor
from hazgraph_odh.releases import Releases

_LEAST_FLOW = 1e-9  # m³/s: a smaller release would be lost in the rounding of the air flows
_MOST_LISTED = 64  # states of a single room, beyond which the search is quicker
_NUMBERS_AT_ONCE = 200_000  # spills × spaces², which bounds the memory of a search


def spill_of(facility: Facility, event: GasRelease) -> Spill:
    release = facility.derived(Releases).by_event[event]
    network = facility.derived(Plant).network(event.at, release.leak.valves)
    if release.flow >= _LEAST_FLOW:
        return Spill(network, release.flow, release.duration)
    return Spill(network, _LEAST_FLOW, release.duration * release.flow / _LEAST_FLOW)


def oxygen_losses(facility: Facility, events: Sequence[GasRelease]) -> Iterator[OxygenLoss]:
    distinct: dict[tuple[int, float, float], tuple[Spill, list[GasRelease]]] = {}
    for event in events:
        spill = spill_of(facility, event)
        distinct.setdefault((id(spill.network), spill.flow, spill.duration), (spill, []))[1].append(event)
    spills = [spill for spill, _ in distinct.values()]
    causes = [alike for _, alike in distinct.values()]
    settings, fresh = facility.derived(Plant).settings, data.FRESH_OXYGEN * facility.site.pressure
    for number, outcome in _outcomes(spills, settings, fresh):
        for place, (space, exposure) in enumerate(zip(outcome.network.spaces, outcome.exposures, strict=True)):
            if space.node.kind in OCCUPIED:
                for cause in causes[number]:
                    yield OxygenLoss(at=space.node.id, cause=cause, exposure=exposure, place=place, outcome=outcome)


def _outcomes(spills: Sequence[Spill], settings: Settings, fresh: float) -> Iterator[tuple[int, Outcome]]:
    groups: dict[tuple[int, int, int, bool], list[int]] = {}
    for number, spill in enumerate(spills):
        network = spill.network
        if len(network.spaces) == 1 and math.prod([len(item.options) for item in network.items]) <= _MOST_LISTED:
            yield number, _single_room(spill, settings, fresh)
        else:
            plain = not network.alarm_items and not network.spill_order
            widest = max([len(item.options) for item in network.items], default=1)
            groups.setdefault((len(network.spaces), len(network.items), widest, plain), []).append(number)
    for (size, *_, plain), group in groups.items():
        step = max(1, _NUMBERS_AT_ONCE // size**2)
        for start in range(0, len(group), step):
            numbers = group[start : start + step]
            yield from zip(numbers, _searched([spills[each] for each in numbers], plain, settings, fresh), strict=True)


def _searched(spills: Sequence[Spill], plain: bool, settings: Settings, fresh: float) -> list[Outcome]:
    from hazgraph_odh.search import Equipment, Search
    from hazgraph_odh.solvers import ArraySolver, HistorySolver

    equipment, reentry_gas = Equipment(spills), gas_share(settings.reentry_oxygen)
    solver = ArraySolver(spills, equipment, reentry_gas) if plain else HistorySolver(spills, reentry_gas)
    return Search(equipment, solver, settings, fresh).outcomes()


def _single_room(spill: Spill, settings: Settings, fresh: float) -> Outcome:
    """Every state in turn, in plain floats."""
    states, fatality = [], 0.0
    worst: tuple[float, History] | None = None
    for choice, probability in _all_states(spill.network):
        history = History(spill, choice, len(choice))
        [gas] = history.peaks()
        factor = fatality_factor(fresh * (1 - gas), settings.cutoff)
        states.append(State(choice, len(choice), probability, gas, factor))
        fatality += probability * factor
        if worst is None or exceeds(gas, worst[0]):
            worst = gas, history
    assert worst is not None
    [times] = worst[1].times(gas_share(settings.reentry_oxygen))
    return Outcome(spill.network, [Exposure(fatality, 0.0, worst[0], *times)], partial(_same_states, states))


def _same_states(states: list[State], place: int) -> list[State]:
    return states


def _all_states(network: Network) -> list[tuple[tuple[int, ...], float]]:
    states: list[tuple[tuple[int, ...], float]] = [((), 1.0)]
    for index, item in enumerate(network.items):
        chances = [option.probability for option in item.options]
        states = [
            ((*choice, option), probability * chance)
            for choice, probability in states
            for option, chance in enumerate([1.0] if is_blocked(network, choice, index) else chances)
        ]
    return states
