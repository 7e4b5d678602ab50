"""What a criterion can ask of the chains of events."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from hazgraph._model.events import Event
from hazgraph.limits import exceeds

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from scipy.sparse import csr_array


class Likelihood(NamedTuple):
    """How likely an event is. Each initiating event counts once, however many chains lead from it.

    `frequency` (1/s) sums the initiating events that have one. It is an upper bound, and equals `lower` where the
    result is exact. `conditional` covers those with no frequency: the probability of the event if each of them
    happens once. While it is above 0 the true frequency is unknown, so a criterion on frequency must not pass.
    """

    frequency: float = 0.0
    lower: float = 0.0
    conditional: float = 0.0

    @property
    def exact(self) -> bool:
        """Whether `frequency` is exact, rather than an upper bound."""
        return not exceeds(self.frequency, self.lower)


class Outcomes(NamedTuple):
    """Whole chains that exclude each other. Chain k starts with `initiators[origins[k]]`, at `frequencies[k]` in 1/s.

    `happened` is [chain, event], with 1 for each event that is in it.
    """

    initiators: Sequence[Event]
    origins: NDArray[np.intp]
    frequencies: NDArray[np.float64]
    happened: csr_array[np.float64]


class Chains:
    """The events of one assessment, and how they lead to each other. hazgraph hands one to each criterion."""

    @property
    def initiators(self) -> Sequence[Event]:
        """The events that happen by themselves."""
        raise NotImplementedError

    def likelihood(self, event: Event) -> Likelihood:
        """How likely an event is, by all chains together. One that never happens has a frequency of 0."""
        raise NotImplementedError

    def negligible(self, events: Iterable[Event]) -> frozenset[Event]:
        """Of the events that bear on one subject, those too rare to set its verdict.

        They are the ones that only other events set off, below the site's `negligible_frequency` and
        `negligible_probability`. If they add up to more, none is negligible.
        """
        raise NotImplementedError

    def apart_from(self, *classes: type[Event]) -> Chains:
        """The same chains without the initiating events of these classes."""
        raise NotImplementedError

    def method(self, event: Event) -> str:
        """How its frequency was found, in a few words."""
        raise NotImplementedError

    def outcomes(self, events: Sequence[Event]) -> Outcomes:
        """Which of these events happen together, for the initiating events that have a frequency.

        Event trees are listed in full. Each chance of spreading beyond them has a few simulated chains, however small
        it is. So a rare second step may be missed: take the frequency of a single event from `likelihood`.
        """
        raise NotImplementedError

    def together(self, events: Iterable[Event]) -> Likelihood:
        """An upper bound on how likely one initiating event is to bring about two or more of these."""
        raise NotImplementedError
