"""dx/dt = A x + b, solved by the matrix exponential: x(t) = s + exp(A t)(x₀ − s), where s is the steady state.

Arrays hold many such systems along their first axis.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hazgraph.air._laws import Array

_SAMPLES = 16  # each time that t doubles
_MOST_DOUBLINGS = 40
_TERMS = 9  # of the series for exp(A t), which leave 1e-15 at a norm of 1/8
# The first step, in units of the shortest time constant. A crossing is found by a line, and a peak by a parabola.
_FINE, _COARSE = 1 / 64, 1 / 16


def steady_state(rates: Array, source: Array) -> Array:
    """s = −A⁻¹ b.

    Takes 1/s. A room that gets no gas has 0.

    >>> steady_state(np.array([[[-4.0, 0.0], [1.0, -2.0]]]), np.array([[1.0, 0.0]])).round(9).tolist()
    [[0.25, 0.125]]
    """
    # A sealed room or loop, into which nothing spills in this state, would make A singular.
    losses = np.eye(rates.shape[1]) * (1e-100 - 1e-15 * rates) - rates
    steady: Array = np.maximum(np.linalg.solve(losses, source[..., None])[..., 0], 0.0)
    return steady


def _fastest(rates: Array) -> Array:
    fastest: Array = np.maximum(np.abs(np.diagonal(rates, axis1=1, axis2=2)).max(axis=1), 1e-12)
    return fastest


def carrier(rates: Array, time: Array) -> Array:
    """exp(A t), which carries each system on by its time. scipy's `expm` would loop over the systems in Python."""
    reach = 2 * _fastest(rates) * time  # no room gets more gas than it loses, so this bounds the norm of A t
    squarings = np.ceil(np.log2(np.maximum(reach * 8, 1.0))).astype(int)
    scaled, identity = rates * np.ldexp(time, -squarings)[:, None, None], np.eye(rates.shape[1])
    change = scaled / _TERMS  # exp(A t) − I, which keeps the digits of a slow room beside a fast one
    for term in range(_TERMS - 1, 0, -1):
        change += identity
        change = scaled @ change
        change /= term
    for done in range(squarings.max(initial=0)):
        part = change[left := squarings > done]
        change[left] = part + part @ (identity + part)
    onward: Array = identity + change
    return onward


def decayed(rates: Array, start: Array, time: Array) -> Array:
    """y(t) = exp(A t) y₀.

    Takes 1/s and a finite time in s for each system.

    >>> decayed(np.array([[[-1.0]]]), np.array([[1.0]]), np.array([2.0])).round(6).tolist()
    [[0.135335]]
    """
    return (carrier(rates, time) @ start[..., None])[..., 0]


def decay(rates: Array, start: Array, floor: float, first_step: float = _FINE) -> tuple[Array, Array]:
    """Times [system, sample] and y(t) = exp(A t) y₀ [system, room, sample], on a grid that widens as t grows.

    It ends once every |y| is below `floor` and none rises. None can rise again, as no room takes gas from another.
    """
    step = first_step / _fastest(rates)
    onward = carrier(rates, step)
    window = start[..., None]
    while window.shape[2] < _SAMPLES:
        window = np.concatenate([window, onward @ window], axis=2)
        onward = onward @ onward
    pieces, counts = [window], [np.arange(_SAMPLES, dtype=float)]
    for doubling in range(_MOST_DOUBLINGS):
        # The window spans 0 to t evenly, so exp(A t) carries it on to 2t.
        later = onward @ window
        pieces.append(later)
        counts.append((counts[0] + _SAMPLES) * 2.0**doubling)
        last, before = np.abs(later[..., -1]), np.abs(later[..., -2])
        if last.max() <= floor and (last <= before * (1 + 1e-12) + 1e-15).all():
            break
        window = np.concatenate([window[..., ::2], later[..., ::2]], axis=2)
        onward = onward @ onward
    return step[:, None] * np.concatenate(counts), np.concatenate(pieces, axis=2)


def _picked(times: Array, values: Array, sample: NDArray[np.intp]) -> tuple[Array, Array]:
    systems, rooms = np.arange(len(values))[:, None], np.arange(values.shape[1])
    return times[systems, sample], values[systems, rooms, sample]


def highest(times: Array, values: Array) -> Array:
    """The maximum of each sampled curve, from a parabola through the three samples around it."""
    top, last = values.argmax(axis=2), values.shape[2] - 1
    if last < 2:
        return _picked(times, values, top)[1]
    middle = np.clip(top, 1, last - 1)
    (t0, y0), (t1, y1), (t2, y2) = (_picked(times, values, middle + shift) for shift in (-1, 0, 1))
    rising, falling = (y1 - y0) / (t1 - t0), (y2 - y1) / (t2 - t1)
    bend = np.minimum((falling - rising) / (t2 - t0), -1e-300)
    slope = rising + bend * (t1 - t0)
    inside = (rising + bend * (t0 - t1) > 0) & (falling + bend * (t2 - t1) < 0)
    vertex = y1 - np.where(inside, slope, 0.0) ** 2 / (4 * bend)
    peaks: Array = np.maximum(vertex, _picked(times, values, top)[1])
    return peaks


def highest_after(rates: Array, start: Array) -> Array:
    """The maximum of exp(A t) y₀ over all t, for each room.

    Takes 1/s. Here the second of two equal rooms in series peaks at 1/e.

    >>> highest_after(np.array([[[-1.0, 0.0], [1.0, -1.0]]]), np.array([[1.0, 0.0]])).round(4).tolist()
    [[1.0, 0.3679]]
    """
    return highest(*decay(rates, start, math.inf, _COARSE))


def _crossing(times: Array, values: Array, level: float, before: NDArray[np.intp]) -> Array:
    before = np.clip(before, 0, values.shape[2] - 2)
    (t0, y0), (t1, y1) = _picked(times, values, before), _picked(times, values, before + 1)
    return t0 + (t1 - t0) * (level - y0) / np.where(np.abs(y1 - y0) < 1e-100, 1.0, y1 - y0)


def first_above(times: Array, values: Array, level: float) -> Array:
    """When each sampled curve first reaches a level, or infinity."""
    above = values >= level
    found = np.where(above[..., 0], 0.0, _crossing(times, values, level, above.argmax(axis=2) - 1))
    return np.where(above.any(axis=2), found, np.inf)


def last_above(times: Array, values: Array, level: float) -> Array:
    """When each sampled curve is last above a level: 0 if it never is, and infinity if it stays there."""
    above = values > level
    found = _crossing(times, values, level, values.shape[2] - 1 - above[..., ::-1].argmax(axis=2))
    return np.where(above[..., -1], np.inf, np.where(above.any(axis=2), found, 0.0))


class Transients:
    """Many sets of rooms, each of which starts fresh and gets gas at a steady rate for a time.

    `during` and `after` are A [set, room, room], `source` is b [set, room], and a `duration` may be infinite.
    """

    def __init__(self, during: Array, after: Array, source: Array, duration: Array) -> None:
        self._during, self._after, self._duration = during, after, duration
        self._steady = steady_state(during, source)
        left, self._ends = self._steady.copy(), np.isfinite(duration)
        if (ends := self._ends).any():
            left[ends] -= decayed(during[ends], self._steady[ends], duration[ends])
        self._left = np.maximum(left, 0.0)

    def peaks(self) -> Array:
        """[set, room]: the highest share of gas. Rooms downstream have it after the release."""
        peaks, ends = self._left.copy(), self._ends
        if ends.any():
            peaks[ends] = highest_after(self._after[ends], peaks[ends])
        return np.clip(peaks, 0.0, 1.0)

    def times(self, rising_to: Sequence[float], falling_to: float) -> Array:
        """[set, room, level]: from the start until each share is reached, and from the end until the last is left."""
        times, missing = decay(self._during, self._steady, 1e-6)
        later, falling = decay(self._after, self._left, min(*rising_to, falling_to))
        rising, end = self._steady[..., None] - missing, self._duration[:, None]
        onsets = [
            np.where(
                self._left >= level,
                np.minimum(first_above(times, rising, level), end),
                end + first_above(later, falling, level),
            )
            for level in rising_to
        ]
        return np.stack([*onsets, last_above(later, falling, falling_to)], axis=2)
