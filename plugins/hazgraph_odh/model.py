"""From releases to the oxygen in every room that they reach."""

from collections.abc import Iterable, Iterator, Sequence

from attrs import field, frozen

from hazgraph.air import Setting
from hazgraph.plugin import Course, Facility, RoomGas
from hazgraph.substances import Substance, canonical_name
from hazgraph_odh import data
from hazgraph_odh.inputs import OCCUPIED
from hazgraph_odh.rooms.history import Spill
from hazgraph_odh.rooms.plant import Plant
from hazgraph_odh.scenarios import Scenario
from hazgraph_odh.states.outcome import Exposure, Outcome
from hazgraph_odh.states.summing import courses, outcomes


@frozen(kw_only=True)
class OxygenLoss(RoomGas):
    """The gas of a scenario reaches a room, which is number `place` in the outcome's network."""

    exposure: Exposure
    place: int
    air: Setting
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
    def setting(self) -> str:
        return self.air.words

    @property
    def breaks_open(self) -> bool:
        return self.scenario.breaks_open

    def courses(self, substance: Substance, *others: RoomGas) -> Sequence[Course]:
        losses = [each for each in others if isinstance(each, OxygenLoss)]
        scenario = self.scenario.joined([each.scenario for each in losses]) if losses else self.scenario
        spill = scenario.spill(self.plant, max((each.air for each in (self, *losses)), key=lambda each: each.words))
        return courses(spill, canonical_name(substance.name), burns=substance.is_flammable).of(
            spill.network.places[self.at]
        )


def oxygen_losses(facility: Facility, scenarios: Iterable[Scenario]) -> Iterator[OxygenLoss]:
    """One for each room that a scenario reaches, and for each setting of the doors and the wind that matters to it."""
    plant = facility.derived(Plant)
    distinct: dict[object, tuple[Spill, Setting, list[Scenario]]] = {}
    for scenario in scenarios:
        for setting in plant.settings_of([each.at for each in scenario.inlets + scenario.background]):
            spill = scenario.spill(plant, setting)
            network, inlet = spill.network, spill.inlets[0]
            # What is released matters only to a monitor that watches for it, and where its weight does.
            is_plain = spill.is_plain and not (network.alarm_items or network.solved or spill.layers)
            key = (id(network), inlet.flow, inlet.duration) if is_plain else len(distinct)
            distinct.setdefault(key, (spill, setting, []))[2].append(scenario)
    groups = list(distinct.values())
    fresh = data.FRESH_OXYGEN * facility.site.pressure
    for number, outcome in outcomes([spill for spill, _, _ in groups], plant.settings, fresh):
        spill, setting, alike = groups[number]
        reached = {at for inlet in spill.inlets[: spill.own] for at in plant.downstream(inlet.at)}
        for place, (space, exposure) in enumerate(zip(outcome.network.spaces, outcome.exposures, strict=True)):
            if space.node.kind in OCCUPIED and (at := space.node.id) in reached:
                for each in alike:
                    yield OxygenLoss(
                        at=at,
                        cause=each.cause,
                        exposure=exposure,
                        place=place,
                        air=setting,
                        scenario=each,
                        outcome=outcome,
                        plant=plant,
                    )
