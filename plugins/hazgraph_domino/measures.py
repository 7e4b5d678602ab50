"""The plugin's measure. Distance is bought with the core's `relocate`."""

from typing import Annotated, ClassVar

from attrs import evolve, frozen

from hazgraph.plugin import Facility, InputError, Measure, Problem, Ref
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
        node = facility.nodes[self.at]
        table = node.table(Equipment) or assumed_equipment(facility).get(self.at)
        if table is None:
            raise InputError(Problem("at", f"{self.at!r} has no domino table, and holds nothing"))
        return facility.replace(node.with_table(evolve(table, equipment=self.equipment)))
