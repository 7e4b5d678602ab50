"""How the plugin meets hazgraph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from attrs import evolve

from hazgraph.plugin import (
    Batch,
    BlastLoad,
    Chains,
    Check,
    Death,
    Effect,
    Escalation,
    Event,
    Facility,
    Figure,
    Finding,
    HeatLoad,
    LossOfContainment,
    Measure,
    Overheating,
    Plugin,
    Safeguard,
    hookimpl,
)
from hazgraph_domino.events import Exposure, Heating
from hazgraph_domino.findings import failure_findings
from hazgraph_domino.inputs import Equipment, Settings
from hazgraph_domino.measures import Insulation, Strengthen
from hazgraph_domino.model import assumed_equipment, consequences, has_equipment


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="domino",
        title="Equipment failed by a blast or a fire",
        settings=Settings,
        nodes={"unit": Equipment},
        headings={
            "failure": "Failure of {subject} in a blast or a fire",
            "unplaced": "No position is known for {subject}",
        },
        follows=(BlastLoad, HeatLoad, Overheating),
        raises=(LossOfContainment, Overheating),
    )


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Effect | Escalation]:
    yield from (Escalation(each, LossOfContainment(at=each.at)) for each in events.of(Overheating))
    if (blasts := events.of(BlastLoad)) and _can_break(facility):
        yield from consequences(facility, blasts)
    if (fires := events.of(HeatLoad)) and _can_break(facility):
        from hazgraph_domino import heat

        yield from heat.consequences(facility, fires)


@hookimpl
def deaths() -> Iterable[Death]:
    """A unit that fails kills only by what then follows."""
    return ()


@hookimpl
def safeguards(facility: Facility) -> Iterator[Safeguard]:
    for node, table in facility.nodes_with(Equipment):
        if table.fire_resistance:
            without = partial(evolve, fire_resistance=0.0)
            yield Safeguard(name="fire protection", at=node, condition="Keep it whole and dry.", without=without)


def _can_break(facility: Facility) -> bool:
    return facility.derived(has_equipment) or len(facility.derived(assumed_equipment)) > 0


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    return (
        failure_findings(facility, effects.of(Exposure), effects.of(Heating), chains)
        if len(effects) > 0 or facility.derived(has_equipment)
        else ()
    )


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {"strengthen": Strengthen, "insulation": Insulation}


@hookimpl
def figures(facility: Facility, findings: Sequence[Finding]) -> Iterable[Figure]:
    from hazgraph_domino.figures import leading_failures

    return leading_failures(facility, findings)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_domino.verification import checks

    return checks()
