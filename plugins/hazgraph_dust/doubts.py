"""The doubts that no other reading of the tables expresses, each with its worse case worked out here."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

from attrs import evolve

from hazgraph.plugin import YEAR, Chains, Doubt, Event, Facility, Fire, LossOfContainment, Quantity
from hazgraph_dust import screening
from hazgraph_dust.data import TARGETS
from hazgraph_dust.events import DustIgnition
from hazgraph_dust.model import Plant, Vessel
from hazgraph_dust.outcomes import Outcomes, Risk
from hazgraph_dust.scales import SEVERITY, Outcome

_TOGETHER = "This matters only if the unit also explodes as often as all its ignition sources together allow."


class Doubter:
    def __init__(self, facility: Facility, outcomes: Outcomes, chains: Chains) -> None:
        self._plant = facility.derived(Plant)
        self._scales = self._plant.scales
        self._outcomes = outcomes
        self._chains = chains

    def of_risks(self, vessel: Vessel, risks: Sequence[Risk], spreads: float) -> list[list[Doubt]]:
        """The doubts of each of an origin's risks."""
        found: list[list[Doubt]] = [[] for _ in risks]
        unit, worst = vessel.table, vessel
        # A probability that is stated outright would hide a higher frequency.
        is_stated = bool(unit.primary_probability or unit.secondary_probability)
        derived = evolve(unit, primary_probability=None, secondary_probability=None) if is_stated else unit
        for frequency, doubt in self._more_frequent(vessel):
            worse = vessel._replace(frequency=frequency, table=derived)
            worst = worst._replace(frequency=max(worst.frequency, frequency)) if unit.secondary else worst
            for risk, doubts in zip(risks, found, strict=True):
                if is_stated or self._may_change_class(risk, vessel.frequency, frequency):
                    doubts += self._if_worse(doubt(), risk, self._outcomes.of(worse, risk.stage, risk.target, spreads))
        for risk, doubts in zip(risks, found, strict=True) if vessel.table.secondary else ():
            if risk.stage == "secondary":
                alone = self._of_stated_secondary(vessel, risk, spreads)
                together = [] if alone or doubts else self._of_stated_secondary(worst, risk, spreads)
                doubts += [*alone, *(evolve(each, summary=f"{each.summary} {_TOGETHER}") for each in together)]
        return found

    def of_bystander(self, vessel: Vessel) -> list[Doubt]:
        """A unit that gives no classes has no risk of its own, which is sound only if nothing speaks for one."""
        name, settings = vessel.node.id, self._plant.settings
        reasons = [f"{screen.finding}." for screen in screening.too_low(self._plant, vessel)]
        if name in self._plant.network.without_origin:
            reasons.append("No link leads here from a unit in which an explosion can start, so no risk covers it.")
        if not reasons:
            return []
        classes = vessel.table.primary or settings.unstated_consequence
        supposed = vessel._replace(
            frequency=self._scales.frequency(settings.screening_class), table=evolve(vessel.table, primary=classes)
        )
        summary = f"{reasons[0]} The unit gives no classes, and may explode in class {settings.screening_class}."
        doubt = Doubt(code="dust.not_assessed", summary=summary, key=("nodes", name, "dust", "ignition"))
        spreads = self._outcomes.spreads(supposed).upper
        outcomes = (
            self._outcomes.of(supposed, stage, at, spreads) for stage in ("primary", "secondary") for at in TARGETS
        )
        return [self._worked_out(doubt, [each for some in outcomes for each in some])]

    def _more_frequent(self, vessel: Vessel) -> Iterator[tuple[float, Callable[[], Doubt]]]:
        """Higher explosion frequencies. Nearly every origin has one, so its doubt is made only when needed."""
        unit, name = vessel.table, vessel.node.id
        derived = unit.explosion is None and unit.atmosphere is not None
        ignition = sum(vessel.sources) if derived else vessel.frequency
        if derived and (summed := self._exploding(vessel, ignition)) > vessel.frequency:
            summary = "Only the highest ignition source counts, but the sources add up."
            yield (
                summed,
                partial(Doubt, code="dust.ignition_sum", summary=summary, key=("nodes", name, "dust", "explosion")),
            )
        events: list[Event] = [LossOfContainment(at=name), *([Fire(at=vessel.room)] if vessel.room else [])]
        if outside := sum(map(self._from_outside, events)):
            what = " or ".join(event.describe() for event in events if self._from_outside(event))
            # The analyst's class for flames may well cover it.
            beyond = max(0.0, outside - vessel.sources[-1]) if derived else outside
            doubt = partial(
                Doubt,
                code="dust.outside_fire",
                summary=f"The {what}, which no dust causes, can ignite the unit {{outside}}.",
                key=("nodes", name, "dust", *(("ignition", "smouldering") if derived else ("explosion",))),
                assumed={"outside": Quantity(outside * YEAR, "1/yr")},
                causes=events,
            )
            if beyond:
                yield self._exploding(vessel, ignition + beyond), doubt

    def _exploding(self, vessel: Vessel, ignition: float) -> float:
        if (atmosphere := vessel.table.atmosphere) is None:
            return ignition
        return max(vessel.frequency, self._scales.explosion_frequency(self._scales.frequency(atmosphere), ignition))

    @cached_property
    def _others(self) -> Chains:
        return self._chains.apart_from(DustIgnition)

    def _from_outside(self, event: Event) -> float:
        """An initiating event with no frequency is taken to be in the screening class."""
        frequency, _, conditional = self._others.likelihood(event)
        return frequency + conditional * self._scales.frequency(self._plant.settings.screening_class)

    def _may_change_class(self, risk: Risk, typed: float, worse: float) -> bool:
        rank = self._scales.rank
        return not typed or any(rank(each.frequency * worse / typed) > rank(each.frequency) for each in risk.outcomes)

    def _of_stated_secondary(self, vessel: Vessel, risk: Risk, spreads: float) -> list[Doubt]:
        unit, key = vessel.table, ("nodes", vessel.node.id, "dust")
        if spreads:
            summary = "`secondary` is milder than the consequence stated for a unit or a room in reach."
            doubt = Doubt(code="dust.secondary_too_mild", summary=summary, key=(*key, "secondary", risk.target))
            unstated = vessel._replace(table=evolve(unit, secondary=None))
            return self._if_worse(doubt, risk, self._stated_outcomes.secondary(unstated, risk.target, spreads))
        explained = self._plant.network.passages[vessel.node.id] or vessel.dusty_rooms
        if explained or getattr(unit.secondary_probability, risk.target, None) is not None:
            return []
        summary = "`secondary` is stated, but no link or dusty room leads anywhere. It may follow every explosion."
        doubt = Doubt(code="dust.secondary_dropped", summary=summary, key=(*key, "secondary_probability", risk.target))
        assert unit.secondary is not None
        consequence = self._scales.consequence(unit.secondary, risk.target)
        return self._if_worse(doubt, risk, [Outcome(vessel.frequency, consequence, "", "")])

    @cached_property
    def _stated_outcomes(self) -> Outcomes:
        return Outcomes(self._plant, stated_only=True)

    def _if_worse(self, doubt: Doubt, risk: Risk, outcomes: Sequence[Outcome]) -> list[Doubt]:
        worse = SEVERITY[self._scales.cell(self._scales.governing(outcomes)).verdict] > SEVERITY[risk.cell.verdict]
        return [self._worked_out(doubt, outcomes)] if worse else []

    def _worked_out(self, doubt: Doubt, outcomes: Sequence[Outcome]) -> Doubt:
        governing = self._scales.governing(outcomes)
        cell = self._scales.cell(governing)
        values = {
            "frequency": Quantity(governing.frequency * YEAR, "1/yr"),
            "consequence": Quantity(cell.consequence),
            "probability": Quantity(cell.probability),
        }
        return evolve(doubt, verdict=cell.verdict, rating=cell.risk, values=values)
