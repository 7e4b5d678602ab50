"""How the plugin meets hazgraph. It judges the gas that the plugin which mixes the air reports."""

from collections.abc import Iterable, Iterator

from hazgraph.plugin import (
    Batch,
    Chains,
    Check,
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


@hookimpl
def criterion(facility: Facility, effects: Batch[Effect], chains: Chains) -> Iterable[Finding]:
    gases = effects.of(RoomGas)
    is_plain = not (facility.substances or facility.settings(Settings).limits)
    if is_plain and all(substance.name in _HARMLESS for gas in gases for substance in gas.substances):
        return ()
    from hazgraph_exposure.findings import findings  # here, so that other facilities start sooner

    return findings(facility, gases, chains)


@hookimpl
def verification() -> Iterable[Check]:
    from hazgraph_exposure.verification import checks

    return checks()
