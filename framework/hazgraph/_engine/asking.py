"""A plugin that asks a batch for a class which it does not follow gets nothing, and would pass. This catches that."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self, TypeVar

from hazgraph._hooks.registry import Loaded
from hazgraph._model.errors import PluginError
from hazgraph._model.events import Batch, Effect, Event

T = TypeVar("T")
S = TypeVar("S")

_BASES = (Event, Effect, object)  # to ask for one is to ask for the whole batch


class Watched(Batch[T]):
    """A batch that adds each class that it is asked for to `asked`."""

    asked: dict[Any, None]
    before: Sequence[Sequence[T]]

    def __new__(cls, items: Iterable[T], asked: dict[Any, None], before: Sequence[Sequence[T]] = ()) -> Self:
        batch = super().__new__(cls, items)
        batch.asked, batch.before = asked, before
        return batch

    def __reduce__(self) -> tuple[Any, ...]:
        return Batch, (tuple(self),)

    def of(self, cls: type[S]) -> list[S]:
        self.asked.update(dict.fromkeys(cls if isinstance(cls, tuple) else (cls,)))
        return super().of(cls)

    def earlier(self, cls: type[S]) -> list[S]:
        self.asked[cls] = None
        return [item for batch in self.before for item in batch if isinstance(item, cls)]


def unfollowed(plugin: Loaded, asked: Iterable[Any]) -> Iterator[Any]:
    """The classes that it asked for, and of which it is not given every instance."""
    follows = plugin.declared.follows
    return (cls for cls in asked if cls not in _BASES and not (isinstance(cls, type) and issubclass(cls, follows)))


def check_asked(plugin: Loaded, asked: Iterable[Any], existing: Iterable[Event | Effect]) -> None:
    """Raise if the plugin asked for one of these and was not given it."""
    if classes := tuple(unfollowed(plugin, asked)):
        for item in existing:
            if isinstance(item, classes) and not isinstance(item, plugin.declared.follows):
                name = type(item).__name__
                raise PluginError(plugin.name, f"asks for {name} with of(), but its `follows` does not list it")
