"""The fires that other plugins follow, and the effects that this plugin judges."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import ClassVar

import numpy as np
from attrs import field, frozen

from hazgraph.plugin import Cloud, Direction, Effect, HeatLoad, Quantity, Release, Site, Step, unit_vector
from hazgraph_fire import data
from hazgraph_fire.physics import flames
from hazgraph_fire.physics.radiation import Array, transmissivity

_TURNS = np.cos(np.radians(np.arange(0, 181, 10)))  # away from a target. The other side is the mirror image.
_RANGES = np.geomspace(0.02, 60.0, 90)  # in sizes of the flame


@frozen(kw_only=True, cache_hash=True)
class Flames(HeatLoad):
    """The fire of one release. `size` is that of its flame, and `lasts` its duration."""

    kind: ClassVar[str]
    source: ClassVar[str]

    release: Release
    size: float = field(eq=False)
    lasts: float = field(eq=False)
    site: Site = field(eq=False, repr=False)
    values: dict[str, Quantity] = field(eq=False, repr=False)
    steps: Callable[[], Iterable[Step]] = field(eq=False, repr=False)

    @property
    def duration(self) -> float:
        return self.lasts

    @property
    def direction(self) -> Direction | None:
        return None

    @property
    def reach(self) -> float:
        """Of the flame itself, along the ground."""
        return self.size

    def describe(self) -> str:
        return f"{self.kind}{' fire' * (self.kind != 'fireball')} at {self.at} ({self.release.leak})"

    def worst(self, offsets: Array) -> Array:
        """The greatest of `fluxes` at each point."""
        raise NotImplementedError

    def fluxes(self, offsets: Array) -> Array:
        return self.worst(offsets)[None]

    def farthest(self, distances: Array) -> Array:
        """The greatest flux at each distance from the unit."""
        return self.worst(distances[:, None] * [1.0, 0.0, 0.0])

    @cached_property
    def _profile(self) -> tuple[Array, Array]:
        distances = _RANGES[::-1] * self.size
        return np.log(np.maximum.accumulate(self.farthest(distances)) + 1e-30), distances

    def radius(self, flux: float) -> float:
        logarithms, distances = self._profile
        return float(np.interp(math.log(flux), logarithms, distances, right=0.0))

    def _through_air(self, paths: Array) -> Array:
        return transmissivity(paths, self.site.temperature, self.site.humidity)


@frozen(kw_only=True, cache_hash=True)
class JetFire(Flames):
    """A straight flame of length `size` that radiates `power` in W. With no direction it points any level way."""

    kind = "jet"
    source = data.JET_SOURCE

    power: float = field(eq=False)

    @property
    def direction(self) -> Direction | None:
        return None if self.release.obstructed else self.release.direction

    def _flux(self, along: Array, squared: Array) -> Array:
        """From each point's way along the flame, and the square of its distance from the hole."""
        sources = flames.ALONG * self.size
        paths = np.maximum(squared[..., None] + sources * (sources - 2 * along[..., None]), 1e-12)
        found = (self._through_air(np.sqrt(paths)) / paths) @ flames.WEIGHTS * (self.power / (4 * math.pi))
        return np.asarray(np.minimum(found, data.MOST_FLUX))

    def farthest(self, distances: Array) -> Array:
        return self._flux(distances, distances**2)

    def worst(self, offsets: Array) -> Array:
        along = offsets @ unit_vector(self.direction) if self.direction else np.hypot(*offsets.T[:2])
        return self._flux(along, (offsets**2).sum(axis=1))

    def fluxes(self, offsets: Array) -> Array:
        if self.direction:
            return self.worst(offsets)[None]
        half = self._flux(_TURNS[:, None] * np.hypot(*offsets.T[:2]), (offsets**2).sum(axis=1))
        return np.vstack([half, half[1:-1]])


@frozen(kw_only=True, cache_hash=True)
class PoolFire(Flames):
    """A cylinder of flame on a pool around the unit. Each shape is a length, a tilt, and an emissive power in W/m².

    The worst shape counts, leaning towards the target. A target under it is in it.
    """

    kind = "pool"
    source = data.POOL_SOURCE

    diameter: float = field(eq=False)
    shapes: tuple[tuple[float, float, float], ...] = field(eq=False)

    @property
    def reach(self) -> float:
        return self.diameter / 2 + max(length * math.sin(lean) for length, lean, _ in self.shapes)

    def worst(self, offsets: Array) -> Array:
        radius, found = self.diameter / 2, []
        level, height = np.hypot(*offsets.T[:2]) / radius, np.maximum(offsets[:, 2], 0.0) / radius
        for length, lean, power in self.shapes:
            views = np.hypot(*flames.view_factors(np.maximum(level, 1.05), height, length / radius, lean))
            is_under = level <= 1.05 + length / radius * math.sin(lean)
            seen = power * np.minimum(views, 1.0) * self._through_air((level - 1) * radius)
            found.append(np.where(is_under, max(power, data.LETHAL_FLUX), seen))
        return np.asarray(np.max(found, axis=0))


@frozen(kw_only=True, cache_hash=True)
class Fireball(Flames):
    """A sphere of diameter `size` that touches the ground at the unit. A target under it is in it."""

    kind = "fireball"
    source = data.FIREBALL_SOURCE

    @property
    def reach(self) -> float:
        return self.size / 2

    def worst(self, offsets: Array) -> Array:
        distances = np.linalg.norm(offsets - [0.0, 0.0, self.size / 2], axis=1)
        seen = flames.sphere_view_factor(self.size, distances) * self._through_air(distances - self.size / 2)
        return np.asarray(data.FIREBALL_POWER * np.where(np.hypot(*offsets.T[:2]) <= self.size / 2, 1.0, seen))


@frozen(kw_only=True)
class Radiation(Effect):
    """A fire burns at a unit."""

    cause: Flames


@frozen(kw_only=True)
class Flash(Effect):
    """A release's cloud burns, after a late ignition of either kind."""

    release: Release
    cloud: Cloud
    steps: tuple[Step, ...] = field(eq=False, repr=False)
