"""Safeguards, and the conditions of use that follow where a verdict rests on one."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from attrs import frozen

from hazgraph._model.elements import Link, Node
from hazgraph._model.fields import Verdict


@frozen(kw_only=True)
class Safeguard:
    """Something fitted or done that a plugin gives credit for.

    `name` tells it from the others at its place, as "fan extract" does. `condition` says in a sentence what must be
    kept so. `without` is as the `change` of a `Reading`, and returns the table with the safeguard gone.
    """

    name: str
    at: Node | Link
    condition: str
    without: Callable[[Any], object]


class Resting(NamedTuple):
    """A finding, and its verdict without the safeguard."""

    criterion: str
    subject: str
    origin: str | None
    verdict: Verdict


class Condition(NamedTuple):
    """A condition of use: a safeguard or a measure without which `findings` would be worse, or a stated procedure.

    With `together`, they are worse only, or were only tried, without other safeguards as well.
    """

    kind: Literal["safeguard", "measure", "procedure"]
    name: str
    at: str | None
    text: str
    findings: tuple[Resting, ...] = ()
    together: bool = False

    @property
    def label(self) -> str:
        """Its name and its place."""
        return " at ".join(filter(None, (self.name, self.at)))
