"""Measures, which turn a facility into a changed one, and cases, which name sets of them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from attrs import evolve, field, frozen

from hazgraph._model.elements import NOT_A_KEY, Position
from hazgraph._model.fields import NodeId, Ref, Unit
from hazgraph._model.frozen import FrozenDict

if TYPE_CHECKING:
    from hazgraph._model.facility import Facility

MeasureId = Annotated[str, Ref("measures")]


@frozen(kw_only=True)
class Measure:
    """The base of measure types. The fields of a subclass are the keys of its table in `[measures]`."""

    # Set this where two measures of the type at one place contradict each other.
    one_per_place: ClassVar[bool] = False

    def apply(self, facility: Facility) -> Facility:
        """Return the changed facility. Raise `InputError` where the measure does not fit it."""
        raise NotImplementedError(f"{type(self).__name__} must define apply()")


@frozen(kw_only=True)
class Relocate(Measure):
    """Move a node, and with it all that is inside it."""

    one_per_place: ClassVar[bool] = True

    at: NodeId
    """The node to move."""
    position: Position
    """Where it goes."""
    inside: Annotated[str, Ref("nodes", kinds=("room", "building", "outdoors"))] | None = None
    """Its new container, or an `outdoors` node for none. It keeps its container unless this is stated."""

    def apply(self, facility: Facility) -> Facility:
        node = facility.nodes[self.at]
        inside = self.inside or node.inside
        if inside and facility.nodes[inside].kind == "outdoors":
            inside = None
        moved = [evolve(node, position=self.position, inside=inside)]
        if start := facility.position(self.at):
            shift = [new - old for new, old in zip((*self.position, start[2]), start, strict=False)]
            for other in facility.nodes.values():
                if other.position and any(outer.id == self.at for outer in facility.containers(other.id)):
                    x, y, z = (old + step for old, step in zip((*other.position, 0.0), shift, strict=False))
                    moved.append(evolve(other, position=(x, y, z)))
        return facility.replace(*moved)


@frozen(kw_only=True)
class Candidate:
    """An entry of `[measures]`: a measure, with the keys that all types share."""

    measure: Measure = field(default=Measure(), metadata=NOT_A_KEY)
    type: str
    """The measure type, such as `relocate` or `embers.screen`."""
    cost: Annotated[float, Unit()] | None = None
    """A bare number, in one currency throughout the file."""
    excludes: tuple[MeasureId, ...] = ()
    """Measures that cannot be applied together with this one."""
    requires: tuple[MeasureId, ...] = ()
    """Measures that must be applied together with this one."""
    description: str = ""


@frozen(kw_only=True)
class Case:
    """An entry of `[cases]`: a variant of the facility."""

    measures: tuple[MeasureId, ...] = ()
    """The measures to apply."""
    set: Mapping[str, Any] = FrozenDict()
    """Inputs to change, by key path."""
    description: str = ""
