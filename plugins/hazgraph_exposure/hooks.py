"""How the plugin meets hazgraph. It judges the gas that the plugin which mixes the air reports."""

from collections.abc import Iterable, Iterator, Sequence

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
    Death,
    Effect,
    Event,
    Facility,
    Finding,
    InputError,
    Judged,
    Plugin,
    Problem,
    Release,
    RoomGas,
    hookimpl,
)
from hazgraph.substances import shipped
from hazgraph_exposure.inputs import Room, Settings

_HARMLESS = frozenset({"argon", "helium", "krypton", "neon", "nitrogen", "xenon"})


@hookimpl
def declare() -> Plugin:
    return Plugin(
        name="exposure",
        title="Toxic and flammable gas in rooms",
        settings=Settings,
        nodes={"room": Room, "building": Room},
        headings={
            "enrichment": "Enrichment with {origin} in {subject}",
            "flammable": "Flammable {origin} in {subject}",
            "toxic": "Exposure to {origin} in {subject}",
        },
        leaves_out=("toxic gas outdoors",),
        follows=(Release, RoomGas),
        raises=(Judged,),
    )


@hookimpl
def validate(facility: Facility) -> Iterator[Problem]:
    for name in facility.settings(Settings).limits:
        try:
            substance = facility.substance(name)
        except InputError as error:
            yield Problem(("exposure", "limits", name), error.problems[0].cause)
        else:
            if substance.name not in shipped() and "toxic" not in substance.sources:
                cause = f"missing: with `exposure.limits.{name}`, say whether poisoning is its main hazard"
                yield Problem(("substances", substance.name, "toxic"), cause)


@hookimpl
def consequence_model(facility: Facility, events: Batch[Event]) -> Iterator[Judged]:
    for release in events.of(Release):
        if facility.nodes[release.at].inside:
            yield from (
                Judged(at=release.at, cause=release, hazard=each) for each in ("toxic", "flammable", "oxidising")
            )


def _are_harmless(facility: Facility, gases: Sequence[RoomGas]) -> bool:
    is_plain = not (facility.substances or facility.settings(Settings).limits)
    return is_plain and all(substance.name in _HARMLESS for gas in gases for substance in gas.substances)


@hookimpl
def deaths(facility: Facility, effects: Batch[Effect]) -> Iterable[Death]:
    if _are_harmless(facility, gases := [gas for gas in effects.of(RoomGas) if facility.people_at(gas.at)]):
        return ()
    from hazgraph_exposure.deaths import deaths

    return deaths(facility, gases)


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    if _are_harmless(facility, gases := effects.of(RoomGas)):
        return ()
    from hazgraph_exposure.findings import findings  # here, so that other facilities start sooner

    return findings(facility, gases, chains)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_exposure.verification import checks

    return checks()
