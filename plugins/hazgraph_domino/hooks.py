"""How the plugin meets hazgraph."""

from collections.abc import Iterable, Mapping, Sequence

from hazgraph.plugin import (
    Batch,
    BlastLoad,
    Chains,
    Check,
    Effect,
    Escalation,
    Event,
    Facility,
    Figure,
    Finding,
    LossOfContainment,
    Measure,
    Plugin,
    hookimpl,
)
from hazgraph_domino.events import Exposure
from hazgraph_domino.findings import failure_findings
from hazgraph_domino.inputs import Equipment, Settings
from hazgraph_domino.measures import Strengthen
from hazgraph_domino.model import assumed_equipment, consequences, has_equipment


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="domino",
        title="Equipment failed by a blast",
        settings=Settings,
        nodes={"unit": Equipment},
        follows=(BlastLoad,),
        raises=(LossOfContainment,),
    )


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterable[Effect | Escalation]:
    blasts = events.of(BlastLoad)
    return consequences(facility, blasts) if blasts and _can_break(facility) else ()


def _can_break(facility: Facility) -> bool:
    return facility.derived(has_equipment) or len(facility.derived(assumed_equipment)) > 0


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    return (
        failure_findings(facility, effects.of(Exposure), chains)
        if len(effects) > 0 or facility.derived(has_equipment)
        else ()
    )


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {"strengthen": Strengthen}


@hookimpl
def figures(findings: Sequence[Finding]) -> Iterable[Figure]:
    from hazgraph_domino.figures import leading_failures

    return leading_failures(findings)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_domino.verification import checks

    return checks()
