"""The keys of the plugin's tables."""

from collections.abc import Mapping
from typing import Annotated

from attrs import field, frozen

from hazgraph.plugin import Duration, Frequency, InputError, Positive, Ref, Unit
from hazgraph_domino import data
from hazgraph_domino.physics import probit

Flux = Annotated[float, Unit("W/m^2", above=0)]
EquipmentClass = Annotated[str, Ref("domino.probits", also=data.PROBITS)]


@frozen(kw_only=True)
class Probit:
    """Y = a + b ln(overpressure in Pa). Half of the equipment fails at Y = 5."""

    a: Annotated[float, Unit(at_least=None)]
    """The constant."""
    b: Positive
    """The slope."""

    def __attrs_post_init__(self) -> None:
        # This catches constants that were fitted to bar or psi, and a lost sign.
        if not probit(100.0, self.a, self.b) < 5 < probit(1e8, self.a, self.b):
            raise InputError("half of the equipment must fail between 100 Pa and 100 MPa; `a` and `b` are for Pa")


@frozen(kw_only=True)
class Equipment:
    """A unit that a blast or a fire can break."""

    equipment: EquipmentClass
    """Its class: atmospheric, pressurised, elongated, small, or one of `domino.probits`."""
    tolerable_frequency: Frequency | None = None
    """How often it may fail, in place of the site's value. Without either, the finding is `info`."""
    fire_resistance: Duration = 0.0
    """How much longer its insulation or a fire wall lets it last in a fire."""


@frozen(kw_only=True)
class Settings:
    """The site's criterion, and the method's data."""

    tolerable_frequency: Frequency | None = None
    """How often any one unit may fail, unless it states its own value."""
    probits: Mapping[str, Probit] = field(factory=dict, hash=False)
    """Further classes of equipment by name, or replacements for the shipped ones."""
    least_fluxes: tuple[Flux, Flux] = data.LEAST_FLUXES
    """The heat fluxes below which an atmospheric tank and a pressure vessel never fail."""
    least_probability: Annotated[float, Unit(at_most=1e-3)] | None = None
    """Less likely failures are not followed, but allowed for. The default is 1e-30 up to 200 units, else 1e-9."""

    def constants(self, equipment: str) -> tuple[float, float]:
        """The probit's a and b for a class of equipment."""
        own = self.probits.get(equipment)
        return data.PROBITS[equipment] if own is None else (own.a, own.b)
