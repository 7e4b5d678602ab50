"""Events and effects, and the shared vocabulary through which plugins meet."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from attrs import frozen

from hazgraph._model.working import Working

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

T = TypeVar("T")
S = TypeVar("S")


@frozen(kw_only=True)
class Event:
    """Something that happens at a node.

    An event is a value: equal events are one event, however many ways lead to it. That is what ends loops.
    Keep its fields few and hashable.
    """

    at: str

    def describe(self) -> str:
        """A few words for chains and summaries."""
        return f"{re.sub(r'(?<=[a-z])(?=[A-Z])', ' ', type(self).__name__).lower()} at {self.at}"


class Initiator(NamedTuple):
    """From a hazard source: an event that happens by itself, `frequency` times a second if that is known."""

    event: Event
    frequency: float | None = None


class Escalation(NamedTuple):
    """From a consequence model: `cause` leads to `event` with some probability, independently of all else."""

    cause: Event
    event: Event
    probability: float = 1.0
    working: Working = ()


@frozen(kw_only=True)
class Effect:
    """From a consequence model: what `cause` does to the node `at`. A subclass adds the numbers."""

    at: str
    cause: Event


class Batch(tuple[T, ...]):
    """The events or effects that a hook receives."""

    __slots__ = ()

    def of(self, cls: type[S]) -> list[S]:
        """Those of one class, subclasses included."""
        return [item for item in self if isinstance(item, cls)]

    def earlier(self, cls: type[S]) -> list[S]:
        """The events of one class in the batches that this consequence model has had before."""
        return []


@frozen(kw_only=True)
class Fire(Event):
    """A fire in a room."""


@frozen(kw_only=True)
class LossOfContainment(Event):
    """A unit breaks open and loses its contents."""


@frozen(kw_only=True)
class VapourCloudExplosion(Event):
    """A cloud burns fast enough to make a blast. `energy` is the heat of combustion of what burns, in J."""

    energy: float


@frozen(kw_only=True)
class BlastLoad(Event):
    """A blast wave that spreads from a node. The plugin that raises it defines these methods in a subclass."""

    def overpressure(self, distance: ArrayLike) -> NDArray[np.float64]:
        """Peak side-on overpressure in Pa at distances in m. It never rises with distance."""
        raise NotImplementedError

    def impulse(self, distance: ArrayLike) -> NDArray[np.float64]:
        """Positive impulse in Pa s at distances in m."""
        raise NotImplementedError

    def radius(self, overpressure: float) -> float:
        """The distance in m beyond which the overpressure stays below this one."""
        raise NotImplementedError
