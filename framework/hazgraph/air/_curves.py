"""The share of a gas in each room over time, from a start and for as long as the fans and the release stay the same."""

import math
from collections.abc import Sequence

import numpy as np

from hazgraph.air._exponential import decay, decayed, first_above, highest, last_above, steady_state
from hazgraph.air._laws import Array

SETTLED = 1e-6  # a share of gas
_SETTLING, _CURVE_SAMPLES = 30.0, 400  # time constants, and points, of a lone room's curve


class OneRoom:
    """x(t) = s + (x₀ − s) exp(−T t/V), with s = R/T, while the flows stay as they are.

    Takes m³ and m³/s. T is no less than R.

    >>> OneRoom(100.0, 4.0, 1.0, 0.0).at(math.inf)
    [0.25]
    """

    __slots__ = ("rate", "start", "steady")

    def __init__(self, volume: float, through: float, release: float, start: float) -> None:
        self.rate = through / volume
        self.start = start
        self.steady = release / through if through else start

    def at(self, time: float) -> list[float]:
        if time == math.inf:
            return [self.steady]
        return [self.start - (self.steady - self.start) * math.expm1(-self.rate * time)]

    def peaks(self, until: float) -> list[float]:
        return [max(self.start, self.at(until)[0])]

    def first_above(self, level: float) -> list[float]:
        return [0.0 if self.start >= level else self._time_to(level) if self.steady > level else math.inf]

    def last_above(self, level: float, until: float) -> list[float]:
        return [until if self.at(until)[0] > level else self._time_to(level) if self.start > level else 0.0]

    def sampled(self, until: float) -> tuple[Array, Array]:
        """Times and x [room, sample], up to a time or until it has settled."""
        times = min(until, _SETTLING / self.rate if self.rate else 0.0) * np.linspace(0.0, 1.0, _CURVE_SAMPLES) ** 2
        return times, (self.start - (self.steady - self.start) * np.expm1(-self.rate * times))[None]

    def _time_to(self, level: float) -> float:
        gap = level - self.steady
        return math.log((self.start - self.steady) / gap) / self.rate if gap else math.inf


class Sampled:
    """The same for several rooms, from `times` that rise from 0 and `shares` [room, sample]. Then they stay."""

    def __init__(self, times: Array, shares: Array) -> None:
        self.times, self.shares = times[None], shares[None]

    def at(self, time: float) -> list[float]:
        """Each room's share."""
        times, shares = self.times[0], self.shares[0]
        after = min(max(int(np.searchsorted(times, time)), 1), len(times) - 1)
        part = min(1.0, (time - times[after - 1]) / (times[after] - times[after - 1]))
        return list((shares[:, after - 1] * (1 - part) + shares[:, after] * part).tolist())

    def peaks(self, until: float) -> list[float]:
        """Each room's highest share up to a time."""
        return list(map(max, highest(*self._until(until))[0].tolist(), self.at(until)))

    def first_above(self, level: float) -> list[float]:
        """When each room first reaches a share, or infinity."""
        return list(first_above(self.times, self.shares, level)[0].tolist())

    def last_above(self, level: float, until: float) -> list[float]:
        """When each room is last above a share, up to a time: 0 if it never is."""
        return [min(time, until) for time in last_above(*self._until(until), level)[0].tolist()]

    def sampled(self, until: float) -> tuple[Array, Array]:
        """Times and shares [room, sample], up to a time or until they have settled."""
        times, shares = self._until(until)
        return times[0], shares[0]

    def _until(self, time: float) -> tuple[Array, Array]:
        if time >= self.times[0, -1]:
            return self.times, self.shares
        kept = int(np.searchsorted(self.times[0], 0.99 * time))
        times = np.append(self.times[:, :kept], [[time]], axis=1)
        return times, np.append(self.shares[..., :kept], np.array(self.at(time))[None, :, None], axis=2)


class Rooms(Sampled):
    """A few rooms with fixed flows, which are exact at any time. `rates` is A and `source` is b, in 1/s."""

    def __init__(self, rates: Array, source: Array, start: Sequence[float]) -> None:
        self._rates = rates[None]
        self._steady = steady_state(self._rates, source[None]) if source.any() else np.zeros((1, len(rates)))
        self._offset = np.array([start]) - self._steady
        times, offsets = decay(self._rates, self._offset, SETTLED)
        super().__init__(times[0], (self._steady[..., None] + offsets)[0])
        stuck = np.abs(offsets[..., -1]) > SETTLED  # a sealed room keeps what it has
        self._end: list[float] = np.where(stuck, self.shares[..., -1], self._steady)[0].tolist()

    def at(self, time: float) -> list[float]:
        if time >= self.times[0, -1]:
            return self._end
        return list((self._steady + decayed(self._rates, self._offset, np.array([time])))[0].tolist())
