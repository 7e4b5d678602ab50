"""The blast wave that other plugins follow, and the effects that this plugin judges."""

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike, NDArray

from hazgraph.plugin import BlastLoad, Effect, Release, Step, VapourCloudExplosion
from hazgraph_blast.physics.waves import BlastCurves


@frozen(kw_only=True, cache_hash=True)
class BlastWave(BlastLoad):
    """The wave from a cloud that releases `energy`, in J."""

    energy: float
    curves: BlastCurves

    def overpressure(self, distance: ArrayLike) -> NDArray[np.float64]:
        return self.curves.overpressure(self.energy, distance)

    def impulse(self, distance: ArrayLike) -> NDArray[np.float64]:
        return self.curves.impulse(self.energy, distance)

    def radius(self, overpressure: float) -> float:
        return float(self.curves.radius(self.energy, overpressure)) if self.energy > 0 else 0.0


@frozen(kw_only=True)
class Blast(Effect):
    """An explosion sends out this wave."""

    wave: BlastWave


@frozen(kw_only=True)
class Rupture(Effect):
    """A unit that holds a flammable gas is broken open."""


@frozen(kw_only=True)
class Cloud(Effect):
    """A release from a unit's contents makes a cloud with this flammable `mass`, in kg."""

    cause: Release
    explosion: VapourCloudExplosion
    mass: float
    steps: tuple[Step, ...]
