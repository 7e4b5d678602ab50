"""The plugin's top-level table, and its measure."""

from collections.abc import Collection
from typing import Annotated

from attrs import evolve, frozen

from hazgraph.plugin import Facility, IgnitionScheme, InputError, Measure, Probability, Problem, Ref


@frozen(kw_only=True)
class Settings:
    """The `[leaks]` table."""

    ignition: IgnitionScheme = "purple_book"
    """The scheme for the chances that a flammable leak does not state."""


@frozen(kw_only=True)
class IgnitionControl(Measure):
    """Fewer sources of ignition around a unit. It does nothing against immediate ignition, or for silane."""

    at: Annotated[str, Ref("nodes", kinds=("unit",))]
    """A unit with `contents`."""
    delayed: Probability
    """The most that the chance of a late ignition then is."""

    def apply(self, facility: Facility) -> Facility:
        node = facility.nodes[self.at]
        if (contents := node.contents) is None:
            raise InputError(Problem("at", f"{self.at!r} has no `contents`"))
        most = min(self.delayed, 1.0 if contents.most_delayed is None else contents.most_delayed)
        return facility.replace(evolve(node, contents=evolve(contents, most_delayed=most)))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return ()
