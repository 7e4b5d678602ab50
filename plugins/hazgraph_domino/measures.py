"""The plugin's measures. Distance is bought with the core's `relocate`."""

from collections.abc import Collection
from typing import Annotated, ClassVar

from attrs import evolve, frozen

from hazgraph.plugin import Duration, Facility, InputError, Measure, Problem, Ref
from hazgraph_domino.inputs import Equipment, EquipmentClass
from hazgraph_domino.model import assumed_equipment


@frozen(kw_only=True)
class Strengthen(Measure):
    """Rebuild or replace a unit, so that it belongs to another class of equipment."""

    one_per_place: ClassVar[bool] = True

    at: Annotated[str, Ref("nodes", kinds=("unit",))]
    """A unit that has a domino table, or that holds something."""
    equipment: EquipmentClass
    """Its new class."""

    def apply(self, facility: Facility) -> Facility:
        return facility.replace(
            facility.nodes[self.at].with_table(evolve(_table(facility, self.at), equipment=self.equipment))
        )


@frozen(kw_only=True)
class Insulation(Measure):
    """Insulation, or a fire wall around a unit, so that it lasts longer in a fire."""

    at: Annotated[str, Ref("nodes", kinds=("unit",))]
    """A unit that has a domino table, or that holds something."""
    fire_resistance: Duration
    """How much longer it lasts."""

    def apply(self, facility: Facility) -> Facility:
        table = _table(facility, self.at)
        insulated = evolve(table, fire_resistance=max(table.fire_resistance, self.fire_resistance))
        return facility.replace(facility.nodes[self.at].with_table(insulated))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return ()


def _table(facility: Facility, at: str) -> Equipment:
    table = facility.nodes[at].table(Equipment) or assumed_equipment(facility).get(at)
    if table is None:
        raise InputError(Problem("at", f"{at!r} has no domino table, and holds nothing"))
    return table
