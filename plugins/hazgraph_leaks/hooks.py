"""How the plugin meets hazgraph. The model is imported only for a facility in which a unit has contents."""

from collections.abc import Iterable, Iterator, Mapping

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
    Death,
    Effect,
    Escalation,
    Event,
    Facility,
    Finding,
    Fork,
    Ignition,
    Initiator,
    Judged,
    LossOfContainment,
    Measure,
    Overheating,
    Plugin,
    Problem,
    Reading,
    Release,
    Safeguard,
    hookimpl,
)
from hazgraph_leaks.events import Escaped, SharedCause
from hazgraph_leaks.inputs import IgnitionControl, Settings


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="leaks",
        title="Contents and leaks of units",
        settings=Settings,
        headings={
            "contents": "Contents of {subject}",
            "flow": "Leak from {subject} ({origin})",
            "unjudged": "A release from {subject} that no method judges",
        },
        leaves_out=("toxic gas outdoors",),
        follows=(SharedCause, LossOfContainment, Overheating, Release, Judged),
        raises=(SharedCause, LossOfContainment, Release, Ignition),
    )


@hookimpl
def validate(facility: Facility) -> Iterable[Problem]:
    if not facility.stocks:
        return ()
    from hazgraph_leaks.model import Leaks

    return facility.derived(Leaks).problems


@hookimpl
def hazard_source(facility: Facility) -> Iterable[Initiator]:
    if not facility.stocks:
        return ()
    from hazgraph_leaks.model import Leaks

    return facility.derived(Leaks).initiators()


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Effect | Escalation | Fork]:
    if facility.stocks:
        from hazgraph_leaks.model import Leaks

        yield from (Escaped(at=release.at, cause=release) for release in events.of(Release))
        for event in events:
            yield from facility.derived(Leaks).escalations(facility, event)


@hookimpl
def deaths(facility: Facility, effects: Batch[Effect]) -> Iterable[Death]:
    if not facility.stocks:
        return ()
    from hazgraph_leaks.findings import unjudged_deaths

    return unjudged_deaths(facility, effects.of(Escaped), effects.of(Judged))


@hookimpl
def mitigation() -> Mapping[str, type[Measure]]:
    return {"ignition_control": IgnitionControl}


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    if not facility.stocks:
        return ()
    from hazgraph_leaks.findings import findings

    return findings(facility, effects.of(Judged), chains)


@hookimpl
def worse_readings(facility: Facility) -> Iterable[Reading]:
    if not facility.stocks:
        return ()
    from hazgraph_leaks import readings

    return readings.worse_readings(facility)


@hookimpl
def safeguards(facility: Facility) -> Iterable[Safeguard]:
    from hazgraph_leaks.safeguards import safeguards

    return safeguards(facility)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_leaks.verification import checks

    return checks()
