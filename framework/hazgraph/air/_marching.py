"""Gas followed in steps: where its own weight moves the air, and where the rooms are too many for dense matrices."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from hazgraph.air._curves import SETTLED, Rooms, Sampled
from hazgraph.air._exponential import carrier
from hazgraph.air._laws import Array
from hazgraph.air._mixing import Streams

MOST_DENSE = 40
"""The most rooms for which dense matrices are the quicker."""

_SAMPLES, _SPARSE_SAMPLES = 4, 16  # in a step
_GROWTH, _QUIET_GROWTH, _SPARSE_GROWTH = 1.5, 3.0, 3.0  # of the time, in a step
_QUIET = 0.03  # the relative change of the densities in a step, below which the flows hardly change
_FIRST_STEP = 0.125  # of the quickest room's time constant
_LEAST_VOLUME = 0.01  # m³: anything smaller is a junction, and follows at once
_LONGEST = 1e10  # s
# exp(z) ≈ (1 + z/3)/(1 − 2z/3 + z²/6) = Re(residue/(z − pole)): third order, and stable for any step.
_POLE = complex(2, math.sqrt(2))
_RESIDUE = 2 * (6 + 2 * _POLE) / (_POLE - _POLE.conjugate())


def follow(
    streams: Streams, volumes: Array, released: Array, sources: Array, start: Array, until: float
) -> list[Sampled]:
    """A curve for each gas, through fixed flows. `sources` in m³/s and `start` are [room, gas].

    `released` is all that enters each room with the gases, and `until` the time for which the curves must hold.
    """
    added = sources / volumes[:, None]
    if len(volumes) <= MOST_DENSE:
        rates = streams.rates(volumes[None], released[None])[0]
        return [Rooms(rates, source, shares) for source, shares in zip(added.T, start.T.tolist(), strict=True)]
    sparse = streams.sparse_rates(volumes[None], released[None])
    steps = _steps(
        lambda shares, length: (_stepped(sparse, added, shares, length, _SPARSE_SAMPLES), _SPARSE_GROWTH),
        start,
        _first_step(sparse, volumes),
        until,
    )
    return _curves(start, steps)


def settle(streams: Streams, volumes: Array, released: Array, sources: Array) -> Array:
    """The share of one gas in each of many rooms, where it has been released for ever."""
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import splu

    rates = streams.sparse_rates(volumes[None], released[None])
    losses = (diags_array(1e-100 - 1e-15 * rates.diagonal()) - rates).tocsc()  # a sealed room would make it singular
    return np.clip(splu(losses).solve(sources / volumes), 0.0, 1.0)


def follow_buoyant(
    streams_at: Callable[[Array], Streams], volumes: Array, released: Array, sources: Array, start: Array, until: float
) -> list[Sampled]:
    """As `follow`, where the flows depend on the last gas. That one stands for what all of them add to the density.

    Each step is taken with the flows of its own middle, which the flows of the step before foretell.
    """
    added, is_dense = sources / volumes[:, None], len(volumes) <= MOST_DENSE

    def rates_at(heavier: Array) -> Any:
        streams = streams_at(heavier)
        return (
            streams.rates(volumes[None], released[None])[0]
            if is_dense
            else streams.sparse_rates(volumes[None], released[None])
        )

    rates = rates_at(start[:, -1])

    def step(shares: Array, length: float) -> tuple[Array, float]:
        nonlocal rates
        now = shares[:, -1]
        foretold = _stepped(rates, added[:, -1:], shares[:, -1:], length, 1)[0, :, 0]
        rates = rates_at((now + foretold) / 2)
        samples = _stepped(rates, added, shares, length, _SAMPLES)
        change = max(np.abs(samples[-1, :, -1] - now).max(), np.abs(foretold - now).max())
        return samples, _QUIET_GROWTH if change <= _QUIET * np.abs(now).max() else _GROWTH

    return _curves(start, _steps(step, start, _first_step(rates, volumes, start[:, -1]), until))


def _first_step(rates: Any, volumes: Array, heavier: Array | None = None) -> float:
    quickest = np.abs(rates.diagonal())[volumes >= _LEAST_VOLUME].max(initial=0.0)
    # The gas can start flows that are much quicker than any so far.
    return float(min(_FIRST_STEP / max(quickest, 1e-12), math.inf if heavier is None else 5.0))


def _steps(
    step: Callable[[Array, float], tuple[Array, float]], shares: Array, length: float, until: float
) -> Iterator[tuple[Array, Array]]:
    """The times and the shares [sample, room, gas] of each step. A step gives these, and how much the time may grow."""
    time, most = 0.0, np.abs(shares).max(axis=0)
    while time < min(until, _LONGEST):
        end = min(time + length, until)
        samples, growth = step(shares, end - time)
        yield np.linspace(time, end, len(samples) + 1)[1:], samples
        most = np.maximum(most, np.abs(samples).max(axis=(0, 1)))
        if time and until == math.inf and (np.abs(samples[-1] - shares) <= 100 * SETTLED * most).all():
            return
        time, shares, length = end, samples[-1], end * (growth - 1)


def _stepped(rates: Any, added: Array, shares: Array, length: float, samples: int) -> Array:
    """[sample, room, gas] at even times up to `length`."""
    found, step = [], length / samples
    if isinstance(rates, np.ndarray):
        rooms, gases = added.shape
        whole = np.zeros((rooms + gases,) * 2)
        whole[:rooms] = np.hstack([rates, added]) * step
        onward = carrier(whole[None], np.ones(1))[0, :rooms]
        for _ in range(samples):
            found.append(shares := np.dot(onward[:, :rooms], shares) + onward[:, rooms:])
        return np.array(found)
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import splu

    identity: Any = eye_array(len(shares))
    solve = splu((rates * step - identity * _POLE).tocsc()).solve
    for _ in range(samples):
        shares = np.asarray((_RESIDUE * solve(shares + added * (step / _POLE))).real, float)
        found.append(shares)
    return np.array(found)


def _curves(start: Array, steps: Iterator[tuple[Array, Array]]) -> list[Sampled]:
    times, samples = zip(*steps, strict=True)
    shares = np.concatenate([start[None], *samples])
    return [Sampled(np.concatenate([[0.0], *times]), each) for each in shares.T]
