"""The distributions in a facility, and quasi-random samples of them."""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazgraph._model.errors import InputError
from hazgraph._model.facility import Facility, source_of
from hazgraph._model.paths import KeyPath, format_path
from hazgraph._reading.distributions import Distribution, is_distribution, read_distribution
from hazgraph._studies.dials import Dial, dial

_MOST_DIMENSIONS = 21201  # of scipy's Sobol sequence
_Z_95 = 1.6448536269514722  # an error factor is the 95th percentile over the median


def uncertain_inputs(facility: Facility) -> list[tuple[Dial, Distribution]]:
    """In the order of their paths, so that the order of the file does not change the samples."""
    document = {key: value for key, value in source_of(facility).document.items() if key != "cases"}
    document["measures"] = {name: document["measures"][name] for name in facility.applied}
    found, typed = [], list(_distributions(document, ()))
    if len(typed) > _MOST_DIMENSIONS:
        raise InputError(
            f"{len(typed)} inputs carry a distribution, and a Sobol sequence has at most {_MOST_DIMENSIONS}"
        )
    for path, raw in typed:
        knob = dial(facility, format_path(path))
        distribution = read_distribution(raw, knob.shape.unit, knob.site)
        if knob.whole and distribution.kind == "uniform":  # or rounding would halve the weight of both ends
            distribution = distribution._replace(low=distribution.low - 0.5, high=distribution.high + 0.5)
        found.append((knob, distribution))
    return found


def _distributions(value: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    if is_distribution(value):
        yield path, value
    elif isinstance(value, dict | list):
        for key in sorted(value) if isinstance(value, dict) else range(len(value)):
            yield from _distributions(value[key], (*path, key))


def unit_samples(count: int, dimensions: int, seed: int) -> NDArray[np.float64]:
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # any count is unbiased; powers of 2 are best
        points = qmc.Sobol(dimensions, rng=seed).random(count)
    return np.clip(points, 1e-12, 1 - 1e-12)


def quantiles(distribution: Distribution, shares: NDArray[np.float64]) -> NDArray[np.float64]:
    from scipy import stats

    kind, _, centre, spread, low, high = distribution
    values: Any
    if kind == "uniform":
        values = stats.uniform.ppf(shares, low, high - low)
    elif kind == "triangular":
        values = stats.triang.ppf(shares, (centre - low) / (high - low), low, high - low)
    elif kind == "normal":
        values = stats.truncnorm.ppf(shares, (low - centre) / spread, (high - centre) / spread, centre, spread)
    else:
        sigma = math.log(spread) / _Z_95
        ends = [math.log(end / centre) / sigma if end > 0 else -math.inf for end in (low, high)]
        values = centre * np.exp(sigma * stats.truncnorm.ppf(shares, ends[0], ends[1]))
    return np.asarray(values, dtype=float)
