"""What moves air and what resists it, as the file states them."""

from itertools import pairwise
from typing import Annotated, Literal, NamedTuple

from attrs import frozen

from hazgraph._model.devices import Device
from hazgraph._model.errors import InputError, Problem
from hazgraph._model.fields import Density, Duration, Positive, Probability, Ref, Speed, Unit, VolumeFlow

Angle = Annotated[float, Unit("degree", at_least=-360, at_most=360)]
Exponent = Annotated[float, Unit(at_least=0.5, at_most=1)]
PressureDifference = Annotated[float, Unit("Pa", at_least=-1e6, at_most=1e6, difference=True)]
PressureDrop = Annotated[float, Unit("Pa", above=0, difference=True)]
RatedFlow = Annotated[float, Unit("m^3/s", above=0)]


@frozen(kw_only=True)
class Wind:
    """The wind outdoors."""

    speed: Speed
    """At the height of the walls."""
    direction: Angle | None = None
    """Where it comes from, clockwise from north. Needed for an opening with `facing`."""


@frozen(kw_only=True)
class AirMover(Device):
    """A fan of any kind."""

    started_by: Annotated[str, Ref("nodes", kinds=("room", "building"))] | None = None
    """The room whose monitor starts it. It runs all the time unless this is stated."""
    start_time: Duration | None = None
    """From the alarm to full flow. 60 s unless stated."""

    def __attrs_post_init__(self) -> None:
        Device.__attrs_post_init__(self)
        if self.start_time is not None and self.started_by is None:
            raise InputError(Problem("start_time", "has no meaning without `started_by`"))


@frozen(kw_only=True)
class LinkFan(AirMover):
    """A fan in a link, which blows from `from` to `to`. It drives the link's `flow`, or follows its `curve`."""

    curve: tuple[tuple[Annotated[float, Unit("m^3/s", at_least=None)], PressureDifference], ...] = ()
    """Rising flows, each with the pressure that the fan adds. Straight lines join them."""
    rated_density: Density = 1.2041
    """That of the air for which the curve holds."""
    stopped_area: Annotated[float, Unit("m^2")] | None = None
    """The area that air can pass while it is stopped. None unless stated, as behind a backdraught damper."""

    def __attrs_post_init__(self) -> None:
        AirMover.__attrs_post_init__(self)
        if self.curve and (len(self.curve) < 2 or any(low >= high for (low, _), (high, _) in pairwise(self.curve))):
            raise InputError(Problem("curve", "needs two or more points of [flow, pressure], with rising flows"))
        if self.curve and self.curve[-1][1] >= self.curve[0][1]:
            raise InputError(Problem("curve", "the pressure must be lower at the last flow than at the first"))


@frozen(kw_only=True)
class AirHandler(AirMover):
    """A unit that takes the links into its junction as returns, and feeds the links out of it as supplies."""

    outdoor_fraction: Probability
    """The share of its supply that is outdoor air, at least. The rest is returned air, as far as there is any."""
    min_outdoor_flow: VolumeFlow = 0.0
    """The least outdoor air in its supply."""

    def recirculated(self, supplied: float, returned: float) -> float:
        """min(R, S − max(f S, least)), and at least 0."""
        return max(0.0, min(returned, supplied - max(self.outdoor_fraction * supplied, self.min_outdoor_flow)))


@frozen(kw_only=True)
class Law:
    """A flow law from a test or from another program, in bare SI numbers. It takes the place of the link's size."""

    basis: Literal["orifice", "volume", "mass"] = "orifice"
    """The law gives q, which is the mass flow over √ρ, the volume flow, or the mass flow."""
    coefficient: Positive | None = None
    """C in q = C Δpⁿ."""
    exponent: Exponent = 0.5
    """n."""
    reverse_coefficient: Positive | None = None
    """C for flow from `to` to `from`, if that differs."""
    reverse_exponent: Exponent | None = None
    """n for that flow."""
    linear: Annotated[float, Unit()] | None = None
    """a in Δp = a q + b q², in place of C and n."""
    quadratic: Annotated[float, Unit()] | None = None
    """b."""
    spacing: Annotated[float, Unit("m", above=0)] | None = None
    """The link is two such holes, this far apart in height."""

    def __attrs_post_init__(self) -> None:
        if bool(self.coefficient) == bool(self.linear or self.quadratic):
            raise InputError("give either `coefficient`, or `linear` and `quadratic`")


class Ventilation(NamedTuple):
    """From the hook `ventilation`: what a plugin's own table says of a room's air, apart from its links.

    With a `fan`, `flow` is what that blows in, in m³/s, or below 0 what it draws out. Without, the room is not
    airtight, and `spills` says that its surplus leaves by a way of the plugin's own.
    """

    at: str
    name: str = ""
    fan: AirMover | None = None
    flow: float = 0.0
    spills: bool = False
