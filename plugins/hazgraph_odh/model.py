"""From releases to the oxygen in every room that they reach."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial

from attrs import field, frozen

from hazgraph.limits import exceeds
from hazgraph.plugin import Course, Facility, RoomGas
from hazgraph.substances import Substance, canonical_name
from hazgraph_odh import data
from hazgraph_odh.events import Exposure, Outcome, State
from hazgraph_odh.history import History, Spill
from hazgraph_odh.inputs import OCCUPIED, Settings
from hazgraph_odh.network import Plant, gas_share
from hazgraph_odh.physics.risk import fatality_factor
from hazgraph_odh.scenarios import Scenario
from hazgraph_odh.states import all_states, courses

_MOST_LISTED = 64  # states of a single room, beyond which the search is quicker
_NUMBERS_AT_ONCE = 200_000  # spills × spaces², which bounds the memory of a search


@frozen(kw_only=True)
class OxygenLoss(RoomGas):
    """The gas of a scenario reaches a room, which is number `place` in the outcome's network."""

    exposure: Exposure
    place: int
    scenario: Scenario = field(eq=False, repr=False)
    outcome: Outcome = field(eq=False, repr=False)
    plant: Plant = field(eq=False, repr=False)

    @property
    def name(self) -> str:
        room = self.scenario.inlets[0].at
        is_here = room == self.at or any(inlet.at == self.at for inlet in self.scenario.inlets)
        return self.scenario.name if is_here else f"{self.scenario.name} in {room}"

    @property
    def substances(self) -> Sequence[Substance]:
        inlets = self.scenario.inlets + self.scenario.background
        if len(inlets) == 1:
            return [inlets[0].substance]
        arriving = [each.substance for each in inlets if self.at in self.plant.downstream(each.at)]
        return list({each.name: each for each in arriving}.values())

    @property
    def is_continuous(self) -> bool:
        return self.scenario.inlets[0].is_continuous

    @property
    def breaks_open(self) -> bool:
        return self.scenario.breaks_open

    def courses(self, substance: Substance, *others: RoomGas) -> Sequence[Course]:
        scenarios = [each.scenario for each in others if isinstance(each, OxygenLoss)]
        spill = (self.scenario.joined(scenarios) if scenarios else self.scenario).spill(self.plant)
        return courses(spill, spill.network.places[self.at], canonical_name(substance.name))


def oxygen_losses(facility: Facility, scenarios: Iterable[Scenario]) -> Iterator[OxygenLoss]:
    plant = facility.derived(Plant)
    distinct: dict[object, tuple[Spill, list[Scenario]]] = {}
    for scenario in scenarios:
        spill = scenario.spill(plant)
        # What is released matters only to a monitor that watches for it.
        is_plain = spill.is_plain and not spill.network.alarm_items
        key = (id(spill.network), spill.inlets[0].flow, spill.inlets[0].duration) if is_plain else len(distinct)
        distinct.setdefault(key, (spill, []))[1].append(scenario)
    groups = list(distinct.values())
    fresh = data.FRESH_OXYGEN * facility.site.pressure
    for number, outcome in _outcomes([spill for spill, _ in groups], plant.settings, fresh):
        spill, alike = groups[number]
        reached = {at for inlet in spill.inlets[: spill.own] for at in plant.downstream(inlet.at)}
        for place, (space, exposure) in enumerate(zip(outcome.network.spaces, outcome.exposures, strict=True)):
            if space.node.kind in OCCUPIED and (at := space.node.id) in reached:
                for each in alike:
                    yield OxygenLoss(
                        at=at,
                        cause=each.cause,
                        exposure=exposure,
                        place=place,
                        scenario=each,
                        outcome=outcome,
                        plant=plant,
                    )


def _outcomes(spills: Sequence[Spill], settings: Settings, fresh: float) -> Iterator[tuple[int, Outcome]]:
    groups: dict[tuple[int, int, int, bool], list[int]] = {}
    for number, spill in enumerate(spills):
        network = spill.network
        if len(network.spaces) == 1 and math.prod([len(item.options) for item in network.items]) <= _MOST_LISTED:
            yield number, _single_room(spill, settings, fresh)
        elif not spill.is_plain:
            yield number, _remembered(_Task(repr((spill, settings, fresh)), spill, settings, fresh))
        else:
            plain = not network.alarm_items and not network.spill_order
            widest = max([len(item.options) for item in network.items], default=1)
            groups.setdefault((len(network.spaces), len(network.items), widest, plain), []).append(number)
    for (size, *_, plain), group in groups.items():
        step = max(1, _NUMBERS_AT_ONCE // size**2)
        for start in range(0, len(group), step):
            numbers = group[start : start + step]
            yield from zip(numbers, _searched([spills[each] for each in numbers], plain, settings, fresh), strict=True)


@frozen
class _Task:
    """A search, known by the text of its inputs, since tables cannot be hashed."""

    text: str
    spill: Spill = field(eq=False)
    settings: Settings = field(eq=False)
    fresh: float = field(eq=False)


@lru_cache(maxsize=64)  # each room that it reaches asks for a joint release, and so does each run of a study
def _remembered(task: _Task) -> Outcome:
    return _searched([task.spill], False, task.settings, task.fresh)[0]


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
    for choice, probability in all_states(spill.network):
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
