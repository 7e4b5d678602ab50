"""The shared vocabulary for a substance on the loose: its release, its course in a room, and who judges it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from attrs import field, frozen

from hazgraph._model.devices import Valve
from hazgraph._model.events import (
    BlastLoad,
    Effect,
    Event,
    Fire,
    HeatLoad,
    LossOfContainment,
    Overheating,
    VapourCloudExplosion,
)
from hazgraph._model.fields import HOUR, Direction
from hazgraph._model.frozen import FrozenDict
from hazgraph.limits import reaches
from hazgraph.substances import Substance

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Hazard = Literal["oxygen", "toxic", "flammable", "fire", "oxidising"]

CONTINUOUS = 1 / HOUR  # how often a release counts that never stops: Voirin, Lab 6 ODH Analysis
_OVERLAP, _SHIFT = 0.1, 8 * HOUR  # our own choices


def may_be_continuous(frequency: float, duration: float) -> bool:
    """Whether a leak runs for a tenth of the time or more, if none lasts beyond a shift. Takes 1/s and s."""
    return reaches(frequency * min(duration, _SHIFT), _OVERLAP)


@frozen(kw_only=True, cache_hash=True)
class Release(Event):
    """A unit loses some or all of its contents. Its place and the name of its leak tell it from any other.

    `mass_flow` is at the start, in kg/s, and infinite for a rupture. `mass` is all that escapes, and may be infinite.
    `vapour_flow` is the most that turns to gas each second, and `volatility` the greatest mole fraction which that
    reaches: below 1 for a pool that does not boil. `speed` is that of the jet at the ambient pressure. A `continuous`
    release never stops, and happens once an hour. Releases with the same `together` come in one batch, and act at once.
    """

    leak: str
    substance: Substance = field(eq=False)
    phase: Literal["gas", "liquid"] = field(default="gas", eq=False)
    mass_flow: float = field(eq=False)
    mass: float = field(default=math.inf, eq=False)
    vapour_flow: float = field(eq=False)
    volatility: float = field(default=1.0, eq=False)
    speed: float = field(eq=False)
    obstructed: bool = field(default=False, eq=False)
    continuous: bool = field(default=False, eq=False)
    together: str | None = field(default=None, eq=False)
    breaks_open: bool = False  # it is what follows a LossOfContainment
    valves: Mapping[str, Valve] = field(default=FrozenDict(), eq=False)
    direction: Direction | None = field(default=None, eq=False)

    def describe(self) -> str:
        return f"release of {self.substance.name.replace('_', ' ')} from {self.at} ({self.leak})"


@frozen(kw_only=True, cache_hash=True)
class Ignition(Event):
    """A flammable release ignites: at once, or late as a flash fire or as an explosion."""

    release: Release
    outcome: Literal["immediate", "flash", "explosion"]

    def describe(self) -> str:
        return f"{'immediate' if self.outcome == 'immediate' else 'late'} ignition at {self.at} ({self.release.leak})"


class Course(NamedTuple):
    """A gas in a room, in one state of the equipment: its mole fraction at rising times, after which it stays."""

    state: str
    probability: float
    peak: float
    times: NDArray[np.float64]
    shares: NDArray[np.float64]


@frozen(kw_only=True)
class RoomGas(Effect):
    """Released gas reaches a room. The plugin that mixes the air defines these members in a subclass."""

    @property
    def name(self) -> str:
        """What is released, in a few words."""
        raise NotImplementedError

    @property
    def substances(self) -> Sequence[Substance]:
        """What reaches the room with it, the background of continuous releases included."""
        raise NotImplementedError

    @property
    def is_continuous(self) -> bool:
        """Whether it never stops."""
        raise NotImplementedError

    @property
    def setting(self) -> str:
        """The `hazgraph.air.Setting` for which it holds, in words. Count the gases of one setting at a time."""
        return ""

    @property
    def breaks_open(self) -> bool:
        """Whether it is from a unit that breaks open, as others may with it."""
        raise NotImplementedError

    def courses(self, substance: Substance, *others: RoomGas) -> Sequence[Course]:
        """One substance in each state of the equipment, the likeliest first, with these other releases at once."""
        raise NotImplementedError


@frozen(kw_only=True)
class Judged(Effect):
    """A plugin answers for one hazard of the `Release` that is the cause. A hazard that none claims needs a review."""

    hazard: Hazard


class Holding(NamedTuple):
    """From the hook `holdings`: a plugin's own table says that a unit holds something, at a pressure if known."""

    at: str
    pressure: float | None = None


SHARED_EVENTS = (Fire, LossOfContainment, VapourCloudExplosion, BlastLoad, HeatLoad, Overheating, Release, Ignition)
SHARED_EFFECTS = (RoomGas, Judged)
