"""The blast wave that other plugins follow, and the effects that this plugin judges."""

from collections.abc import Callable, Iterable
from functools import reduce

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike

from hazgraph.plugin import BlastLoad, Cloud, Effect, Quantity, Step, VapourCloudExplosion, unit_vector
from hazgraph_blast.data import Gas
from hazgraph_blast.physics.waves import Array, BlastCurves

NO_CLOUD = Cloud(0.0, 0.0)


@frozen(kw_only=True, cache_hash=True)
class BlastWave(BlastLoad):
    """The wave from a cloud that releases `energy`, in J, or from a vessel that bursts.

    A part of it may burn faster: the load is then the greater of the two. The blast is `centre` m along the cloud.
    """

    energy: float
    curves: BlastCurves
    fast_energy: float = 0.0
    fast_speed: float = 0.0
    centre: float = 0.0
    cloud: Cloud = NO_CLOUD
    is_burst: bool = False

    @property
    def parts(self) -> list[tuple[float, BlastCurves]]:
        whole = self.energy, self.curves
        return (
            [whole, (self.fast_energy, self.curves._replace(flame_speed=self.fast_speed))]
            if self.fast_energy
            else [whole]
        )

    def overpressure(self, distance: ArrayLike) -> Array:
        return reduce(np.maximum, [curves.overpressure(energy, distance) for energy, curves in self.parts])

    def impulse(self, distance: ArrayLike) -> Array:
        return reduce(np.maximum, [curves.impulse(energy, distance) for energy, curves in self.parts])

    def radius(self, overpressure: float) -> float:
        return max(float(curves.radius(energy, overpressure)) for energy, curves in self.parts) if self.energy else 0.0

    @property
    def eccentricity(self) -> float:
        return self.centre

    def ranges(self, offsets: Array) -> Array:
        if self.cloud.direction:
            return np.asarray(np.linalg.norm(offsets - self.centre * unit_vector(self.cloud.direction), axis=1))
        return np.asarray(np.maximum(np.linalg.norm(offsets, axis=1) - self.centre, 0.0))


@frozen(kw_only=True)
class Fuel:
    """What explodes, and how that was found. `values` go into `blast.separation`.

    `mass` is the flammable gas in kg, and `supply` all that can escape. A jet has a `flow` in kg/s, a `cloud`, and a
    share of its gas that burns `fast`. Any other cloud is a hemisphere.
    """

    words: str
    energy: float
    gas: Gas | None = None
    mass: float = 0.0
    supply: float = 0.0
    flow: float | None = None
    obstructed: bool = False
    peak: float | None = None
    cloud: Cloud | None = None
    centre: float = 0.0
    fast: float = 0.0
    values: dict[str, Quantity] = field(factory=dict)
    steps: Callable[[], Iterable[Step]] = tuple


@frozen(kw_only=True)
class CloudExplosion(VapourCloudExplosion):
    """That of a leak's jet, which is told from the others at its unit by the name of the leak."""

    leak: str
    fuel: Fuel = field(eq=False, repr=False)

    def describe(self) -> str:
        return f"vapour cloud explosion at {self.at} ({self.leak})"


@frozen(kw_only=True)
class Blast(Effect):
    """An explosion or a burst sends out this wave. `basis` says where its flame speed is from."""

    wave: BlastWave
    fuel: Fuel
    basis: str = ""


@frozen(kw_only=True)
class Unmeasured(Effect):
    """A unit is broken open, and states no amount of the flammable `gas` that it holds."""

    gas: Gas
