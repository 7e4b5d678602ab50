"""How the plugin meets hazgraph. The model is imported only for a facility that states people."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
    Contours,
    Death,
    Effect,
    Facility,
    Figure,
    Finding,
    Plugin,
    Problem,
    Units,
    hookimpl,
)
from hazgraph_risk.inputs import Place, Settings


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="risk",
        title="Risk to people, from all hazards together",
        settings=Settings,
        nodes=dict.fromkeys(("room", "building", "outdoors"), Place),
        headings={
            "individual": "Risk of death at {subject}",
            "societal": "Risk of many deaths at once",
        },
        leaves_out=("injuries",),
        follows=(Death,),
    )


@hookimpl
def validate(facility: Facility) -> Iterator[Problem]:
    for node, _ in facility.nodes_with(Place):
        if node.people is None and node.kind == "outdoors":
            yield Problem(("nodes", node.id, "people"), "missing: a `risk` table needs it")


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    if not (chains.initiators and facility.peopled):
        return ()
    from hazgraph_risk.findings import findings

    return findings(facility, effects.of(Death), chains)


@hookimpl
def figures(facility: Facility, findings: Sequence[Finding]) -> Iterable[Figure]:
    if not findings:
        return ()
    from hazgraph_risk.figures import drawn

    return drawn(facility, findings)


@hookimpl
def site_plan(
    facility: Facility, chains: Chains, deaths_in: Callable[[Facility], Sequence[Death]], units: Units
) -> Iterable[Contours]:
    from hazgraph_risk.contours import location_risk

    return location_risk(facility, chains, deaths_in, units)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_risk.verification import checks

    return checks()
