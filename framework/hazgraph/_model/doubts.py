"""Doubts: reasons why a verdict may be too kind, and the engineer's answers to them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from attrs import field, frozen

from hazgraph._model.elements import Link, Node
from hazgraph._model.errors import Problem, refuse
from hazgraph._model.events import Event
from hazgraph._model.fields import Quantity, Verdict
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import KeyPath, format_path


def _as_text(key: KeyPath | str) -> str:
    return key if isinstance(key, str) else format_path(key)


@frozen(kw_only=True)
class Doubt:
    """A worse case of a finding, worked out. hazgraph makes a pass with a doubt `review`.

    `code` is stable, and starts with the name of a plugin. `key` is the path of the input that would settle it, and
    `at` the node or link that it is about: the finding's subject unless stated. `verdict`, `rating` and `values` are
    those of the finding in the worse case, which takes the inputs in `assumed`. In `summary`, `{name}` stands for
    one of either. List in `causes` any event behind it that the plugin does not follow. hazgraph fills in `accepted`
    with the file's reason.
    """

    code: str
    summary: str
    key: str = field(converter=_as_text)
    at: str = ""
    verdict: Verdict = "fail"
    rating: str | None = None
    values: Mapping[str, Quantity] = FrozenDict()
    assumed: Mapping[str, Quantity] = FrozenDict()
    causes: Sequence[Event] = field(default=(), repr=False, eq=False)
    accepted: str | None = None


@frozen(kw_only=True)
class Reading:
    """A worse way to read a plugin's table on one node or link.

    `change` takes that table, or None where there is none, and returns it as this reading has it. A plugin that
    has no table for that kind gets the node or link itself. hazgraph assesses
    the changed facility, and gives a `Doubt` to each finding of any plugin whose verdict is then worse. The other
    fields are that doubt's. With `of_settings`, `change` takes and returns the plugin's top-level table instead.
    """

    code: str
    summary: str
    key: str = field(converter=_as_text)
    at: Node | Link
    change: Callable[[Any], object]
    assumed: Mapping[str, Quantity] = FrozenDict()
    of_settings: bool = False


@frozen(kw_only=True)
class Acceptance:
    """An entry of `[accepted]`: a doubt that the engineer answers for."""

    code: str
    """The doubt's code, such as `dust.vent_discharge`."""
    at: str
    """The node or link that the doubt names."""
    reason: str
    """Why the worse case does not apply. The report prints it beside the signatures."""

    def __attrs_post_init__(self) -> None:
        refuse(Problem(key, "cannot be blank") for key in ("code", "at", "reason") if not getattr(self, key).strip())
