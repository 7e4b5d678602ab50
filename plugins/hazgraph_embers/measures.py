"""Screens and spark arrestors as candidate fixes."""

from collections.abc import Collection
from typing import Any

from attrs import asdict, evolve, frozen

from hazgraph.plugin import Facility, InputError, LinkId, Measure
from hazgraph_embers.inputs import Arrestor, Barriers, Screen, misfits
from hazgraph_embers.readings import hot_readings


@frozen(kw_only=True)
class FitScreen(Screen, Measure):
    """Fit a wire screen across a link."""

    at: LinkId
    """The duct, pipe or opening."""

    def apply(self, facility: Facility) -> Facility:
        return _fitted(facility, self.at, Screen(**_without_place(self)))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return None if self.brings_up(hot_readings, facility) else ()


@frozen(kw_only=True)
class FitArrestor(Arrestor, Measure):
    """Fit a spark arrestor across a link."""

    at: LinkId
    """The duct, pipe or opening."""

    def apply(self, facility: Facility) -> Facility:
        return _fitted(facility, self.at, Arrestor(**_without_place(self)))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return None if self.brings_up(hot_readings, facility) else ()


def _without_place(measure: FitScreen | FitArrestor) -> dict[str, Any]:
    return asdict(measure, recurse=False, filter=lambda field, _: field.name != "at")


def _fitted(facility: Facility, at: str, barrier: Screen | Arrestor) -> Facility:
    link = facility.links[at]
    if problems := [evolve(problem, path=problem.path or ("at",)) for problem in misfits(facility, barrier, link)]:
        raise InputError(*problems)
    table = link.table(Barriers) or Barriers()
    if isinstance(barrier, Screen):
        table = evolve(table, screens=(*table.screens, barrier))
    else:
        table = evolve(table, arrestors=(*table.arrestors, barrier))
    return facility.replace(link.with_table(table))
