"""A small plugin for the core's tests: bangs that jump along links, and a limit on how often each node is hit."""

from typing import Annotated

from attrs import evolve, frozen

from hazgraph.plugin import (
    YEAR,
    Effect,
    Escalation,
    Event,
    Finding,
    Frequency,
    Initiator,
    Limit,
    Measure,
    Plugin,
    Pressure,
    Probability,
    Quantity,
    Ref,
    Step,
    Unit,
    hookimpl,
)


@frozen(kw_only=True)
class Settings:
    limit: Frequency = 1e-3 / YEAR


@frozen(kw_only=True)
class Source:
    frequency: Frequency | None = None
    factor: Annotated[float, Unit()] = 1.0
    pressure: Pressure = 1e5


@frozen(kw_only=True)
class Passage:
    probability: Probability


@frozen(kw_only=True)
class Bang(Event):
    pass


@frozen(kw_only=True)
class Scale(Measure):
    at: Annotated[str, Ref("nodes", kinds=["unit"])]
    by: Annotated[float, Unit()]

    def apply(self, facility):
        node = facility.nodes[self.at]
        source = node.table(Source)
        return facility.replace(node.with_table(evolve(source, factor=source.factor * self.by)))


@hookimpl
def declare():
    return Plugin(
        name="toy", settings=Settings, nodes={"unit": Source}, links={"pipe": Passage}, follows=(Bang,), raises=(Bang,)
    )


@hookimpl
def hazard_source(facility):
    for node, source in facility.nodes_with(Source):
        yield Initiator(Bang(at=node.id), None if source.frequency is None else source.frequency * source.factor)


@hookimpl
def consequence_model(facility, events):
    for event in events:
        yield Effect(at=event.at, cause=event)
        for link in facility.links_from(event.at):
            if passage := link.table(Passage):
                yield Escalation(event, Bang(at=link.target), passage.probability)


@hookimpl
def criterion(facility, effects, chains):
    limit = facility.settings(Settings).limit * YEAR
    for effect in effects:
        likelihood = chains.likelihood(effect.cause)
        rate = likelihood.frequency * YEAR
        source = facility.nodes[effect.at].table(Source) or Source()
        yield Finding(
            criterion="toy.rate",
            subject=effect.at,
            verdict="fail" if rate > 10 * limit else "review" if rate > limit or likelihood.conditional else "pass",
            values={
                "rate": Quantity(rate, "1/yr"),
                "conditional": Quantity(likelihood.conditional),
                "pressure": Quantity(source.pressure, "Pa"),
            },
            limit=Limit("rate", limit),
            summary="It is hit {rate}.",
            advice="Lower the rate.",
            working=[Step("rate", rate, "1/yr", "the sum over initiating events")],
            source="Invented for the tests.",
            causes={effect.cause: 1.0},
        )


@hookimpl
def mitigation():
    return {"scale": Scale}
