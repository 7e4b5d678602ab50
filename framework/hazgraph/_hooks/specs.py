"""The hooks. An implementation names only the arguments that it needs, and may yield its results."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Protocol

import pluggy

from hazgraph._hooks.declarations import Check, Contours, Figure, Format, Importer, Plugin, Ring
from hazgraph._model.airways import Ventilation
from hazgraph._model.chains import Chains
from hazgraph._model.display import Units
from hazgraph._model.doubts import Reading
from hazgraph._model.errors import Problem
from hazgraph._model.events import Batch, Death, Effect, Escalation, Event, Fork, Initiator
from hazgraph._model.facility import Facility
from hazgraph._model.findings import Finding
from hazgraph._model.measures import Measure
from hazgraph._model.releases import Holding
from hazgraph._model.safeguards import Safeguard

PROJECT = "hazgraph"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


class Hooks(Protocol):
    @hookspec
    def declare(self) -> Plugin:
        """Name the plugin, its input classes and its events. This is the one hook that every plugin has."""

    @hookspec
    def validate(self, facility: Facility) -> Iterable[Problem]:
        """Report bad input that no single table shows. It runs before anything is calculated."""

    @hookspec
    def holdings(self, facility: Facility) -> Iterable[Holding]:
        """Name the units that hold something by the plugin's own tables, so that others know what can be broken."""

    @hookspec
    def ventilation(self, facility: Facility) -> Iterable[Ventilation]:
        """Name the fans and the natural ventilation in the plugin's own tables, so that the air is solved with them."""

    @hookspec
    def hazard_source(self, facility: Facility) -> Iterable[Initiator]:
        """Say what can happen, where and how often."""

    @hookspec
    def consequence_model(self, facility: Facility, events: Batch[Event]) -> Iterable[Effect | Escalation | Fork]:
        """Say what follows if each event happens. It is called with each new batch, and sees an event once."""

    @hookspec
    def deaths(self, facility: Facility, effects: Batch[Effect]) -> Iterable[Death]:
        """Say which events kill where. It gets the effects that a criterion does, and runs if `people` are stated."""

    @hookspec
    def criterion(
        self, facility: Facility, effects: Batch[Effect], chains: Chains, findings: Sequence[Finding]
    ) -> Iterable[Finding]:
        """Judge the effects, and the `findings` of the plugins that it `reads`. It is called even with no effects."""

    @hookspec
    def worse_readings(self, facility: Facility) -> Iterable[Reading]:
        """Offer worse ways to read the plugin's tables. Each becomes a doubt wherever it changes a verdict."""

    @hookspec
    def safeguards(self, facility: Facility) -> Iterable[Safeguard]:
        """Name what the plugin gives credit for. Each becomes a condition of use wherever a verdict rests on it."""

    @hookspec
    def mitigation(self) -> Mapping[str, type[Measure]]:
        """Offer measure types by name. A file calls them `<plugin>.<name>`."""

    @hookspec
    def figures(
        self,
        facility: Facility,
        effects: Batch[Effect],
        findings: Sequence[Finding],
        cases: Mapping[str, Sequence[Finding]],
        units: Units,
    ) -> Iterable[Figure]:
        """Give pictures of the plugin's own findings. `cases` holds those of "base" and of every other case."""

    @hookspec
    def site_plan(
        self,
        facility: Facility,
        effects: Batch[Effect],
        chains: Chains,
        deaths_in: Callable[[Facility], Sequence[Death]],
        units: Units,
    ) -> Iterable[Ring | Contours]:
        """Add to the site plan. `deaths_in` gives all plugins' deaths by the same events, with other places."""

    @hookspec
    def importers(self) -> Iterable[Importer]:
        """Offer to read other formats as facilities."""

    @hookspec
    def formats(self) -> Iterable[Format]:
        """Offer to write results in other formats."""

    @hookspec
    def commands(self) -> Iterable[Any]:
        """Offer further click commands for `hazgraph`."""

    @hookspec
    def verification(self) -> Iterable[Check]:
        """Give the cases that `hazgraph verify` reruns."""


HOOKS = tuple(name for name in vars(Hooks) if not name.startswith("_"))
