"""Measures, which turn a facility into a changed one."""

from collections.abc import Callable, Collection, Iterable
from typing import Annotated, ClassVar

from attrs import evolve, frozen

from hazgraph._model.doubts import Reading
from hazgraph._model.elements import Node, Position
from hazgraph._model.facility import Facility
from hazgraph._model.fields import NodeId, Ref


@frozen(kw_only=True)
class Measure:
    """The base of measure types. The fields of a subclass are the keys of its table in `[measures]`."""

    # Set this where two measures of the type at one place contradict each other.
    one_per_place: ClassVar[bool] = False

    def apply(self, facility: Facility) -> Facility:
        """Return the changed facility. Raise `InputError` where the measure does not fit it."""
        raise NotImplementedError(f"{type(self).__name__} must define apply()")

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        """The subjects whose verdict it can make worse in this facility, or None for any. `optimize` rests on it."""
        return None

    def brings_up(self, readings: Callable[[Facility], Iterable[Reading]], facility: Facility) -> bool:
        """For `may_harm`: whether there are worse readings with it that there are not without."""
        before, after = (
            {(each.at.id, each.summary) for each in readings(one)} for one in (facility, self.apply(facility))
        )
        return not after <= before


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
        moved = [_moved(evolve(node, inside=inside), self.position)]
        if start := facility.position(self.at):
            shift = [new - old for new, old in zip((*self.position, start[2]), start, strict=False)]
            for other in facility.nodes.values():
                if other.position and any(outer.id == self.at for outer in facility.containers(other.id)):
                    x, y, z = (old + step for old, step in zip((*other.position, 0.0), shift, strict=False))
                    moved.append(_moved(other, (x, y, z)))
        return facility.replace(*moved)

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        """A place that holds nothing and is joined to nothing takes only its own findings along."""
        node = facility.nodes[self.at]
        is_alone = not (node.inside or self.inside or facility.links_from(self.at) or facility.links_to(self.at))
        is_empty = all(each.inside != self.at for each in facility.nodes.values())
        return [self.at] if node.kind in ("building", "outdoors") and is_alone and is_empty else None


def _moved(node: Node, position: Position) -> Node:
    start = node.position or position
    outline = tuple((x + position[0] - start[0], y + position[1] - start[1]) for x, y in node.outline)
    return evolve(node, position=position, outline=outline)
