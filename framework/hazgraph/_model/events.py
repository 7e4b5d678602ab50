"""Events and effects, and the shared vocabulary through which plugins meet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from attrs import frozen

from hazgraph._model.working import Working
from hazgraph.substances import Substance

if TYPE_CHECKING:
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


class Fork(NamedTuple):
    """From a consequence model: the exclusive branches of an event tree. At most one of them happens.

    They have the same cause, and their probabilities add up to at most 1. The rest is that nothing follows.
    """

    branches: Sequence[Escalation]


@frozen(kw_only=True)
class Effect:
    """From a consequence model: what `cause` does to the node `at`. A subclass adds the numbers."""

    at: str
    cause: Event


@frozen(kw_only=True)
class Death(Effect):
    """From the hook `deaths`: if `cause` happens, someone who is at the node `at` dies with some `probability`.

    A probability of None says that it may kill, but that nothing works out how likely that is. Where all die together
    or not at all, as when a fan has failed, `share` is the share who then do. Deaths with one cause, one place and one
    `exposure` are one harm that is modelled twice, and the greater counts. hazgraph fills in `hazard` with the plugin.
    """

    probability: float | None
    share: float = 0.0
    exposure: str = ""
    hazard: str = ""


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
    """A fire in a room, a building or a unit."""


@frozen(kw_only=True)
class LossOfContainment(Event):
    """A unit breaks open and loses its contents."""


@frozen(kw_only=True)
class VapourCloudExplosion(Event):
    """A cloud burns fast enough to make a blast. `energy` is the heat of combustion of what burns, in J.

    With a `substance` it is that of the whole cloud, of which only the share between its limits can explode.
    """

    energy: float
    substance: Substance | None = None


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

    def ranges(self, offsets: NDArray[np.float64]) -> NDArray[np.float64]:
        """From its centre to points that lie [point, xyz] from its node. The centre is the node unless this says so."""
        return np.asarray(np.linalg.norm(offsets, axis=1))

    @property
    def eccentricity(self) -> float:
        """How far its centre can lie from its node, in m."""
        return 0.0


@frozen(kw_only=True)
class HeatLoad(Event):
    """A fire that radiates from a node. The plugin that raises it defines these members in a subclass."""

    @property
    def duration(self) -> float:
        """For how long it burns, in s. That may be infinite."""
        raise NotImplementedError

    def fluxes(self, offsets: NDArray[np.float64]) -> NDArray[np.float64]:
        """[case, point] in W/m², at points that lie [point, xyz] from its node. Each case is as likely as the next."""
        raise NotImplementedError

    def radius(self, flux: float) -> float:
        """The distance in m from its node beyond which the flux stays below this one."""
        raise NotImplementedError


@frozen(kw_only=True)
class Overheating(Event):
    """A unit fails in a fire. It loses containment, and what it holds ignites at once."""

    def describe(self) -> str:
        return f"{self.at} fails in the heat"
