"""The `exposure` tables of a facility file."""

from collections.abc import Mapping
from typing import Annotated

from attrs import field, frozen

from hazgraph.plugin import Frequency, Positive, Probability, Unit

Share = Annotated[float, Unit(above=0, at_most=1)]


@frozen(kw_only=True)
class Probit:
    """Y = a + b ln(∫ Cⁿ dt), with C in ppm and t in minutes. Half of those exposed die at Y = 5."""

    a: Annotated[float, Unit(at_least=None)]
    """The constant."""
    b: Positive
    """The slope."""
    n: Annotated[float, Unit(above=0, at_most=20)]
    """The power of the concentration."""


@frozen(kw_only=True)
class Limits:
    """Limits for one substance, as mole fractions such as "25 ppm". Each replaces the shipped one of its name."""

    twa: Share | None = None
    """The mean over 8 h. It applies to continuous releases alone."""
    stel: Share | None = None
    """The mean over 15 min."""
    ceiling: Share | None = None
    """Never to be exceeded."""
    idlh: Share | None = None
    """Immediately dangerous to life or health."""
    probit: Probit | None = None
    """For the probability of death."""


@frozen(kw_only=True)
class Room:
    """What a room tolerates."""

    tolerable_frequency: Frequency | None = None
    """How often a limit may be exceeded here, in place of the site's value."""


@frozen(kw_only=True)
class Settings:
    """The top-level `exposure` table."""

    tolerable_frequency: Frequency | None = None
    """How often a limit may be exceeded in a room. The site's `negligible_frequency` unless stated."""
    ignition_probability: Probability = 1.0
    """For the risk to people: that a room which is above the lower limit ignites, and kills all in it."""
    exposure_time: Annotated[float, Unit("s", above=0, at_most=86400)] = 1800.0
    """For how long a person breathes the gas, for the dose. The worst such stretch counts."""
    limits: Mapping[str, Limits] = field(factory=dict, hash=False)
    """Further limits, and changes to the shipped ones, by substance."""
