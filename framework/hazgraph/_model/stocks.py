"""From a unit's contents as typed to their state and their mass."""

import math
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from attrs import asdict, evolve

from hazgraph import substances
from hazgraph._model.contents import Contents, SubstanceEntry
from hazgraph._model.elements import Node, Site
from hazgraph._model.errors import InputError, Problem
from hazgraph.limits import exceeds
from hazgraph.substances import State, Substance
from hazgraph.substances._state import can_be_liquid, check_not_solid
from hazgraph.substances._table import unknown_substance

AGREEMENT = 0.1  # the share by which two amounts may differ, which covers the error of the densities
POOL_DEPTH = 0.005  # m, on concrete: TNO, Yellow Book (unchecked)
DEEPEST_POOL = 5.0  # m: our own choice
_FIRE = ("heat_of_combustion", "lower_limit", "upper_limit")
_LIQUID = ("boiling_point", "liquid_density", "heat_of_vaporization", "specific_heat")


class Stock(NamedTuple):
    """What a unit holds, in SI. An endless supply has an infinite `mass`, and may have no known `pressure`."""

    substance: Substance
    phase: Literal["gas", "liquid"]
    temperature: float
    pressure: float | None
    density: float | None
    mass: float
    liquid_mass: float
    pool_area: float  # the most that its spilt liquid covers
    assumptions: tuple[str, ...]

    @property
    def state(self) -> State | None:
        if self.pressure is None or self.density is None:
            return None
        return State(self.phase, self.pressure, self.temperature, self.density)

    @property
    def vapour(self) -> State | None:
        """The gas, or that above the liquid, taken as the pure substance at the unit's pressure."""
        if self.phase == "gas" or self.pressure is None:
            return self.state
        own = min(self.pressure, substances.vapour_pressure(self.substance, self.temperature))
        density = substances.gas_density(self.substance, own, self.temperature) * self.pressure / own
        return State("gas", self.pressure, self.temperature, density)

    def volatility(self, site: Site) -> float:
        """The greatest mole fraction that its vapour reaches in the site's air: 1 for all that boils there."""
        warmest = max(self.temperature, site.temperature)
        if not can_be_liquid(self.substance, warmest):
            return 1.0
        return min(1.0, substances.vapour_pressure(self.substance, warmest) / site.pressure)

    def can_explode(self, site: Site) -> bool:
        """Whether its vapour can reach the lower flammability limit."""
        return not exceeds(self.substance.lower_limit or math.inf, self.volatility(site))


def substance_named(name: str, entries: Mapping[str, SubstanceEntry]) -> Substance:
    """Raises ValueError for a name that is unknown, or whose entry is incomplete."""
    key = substances.canonical_name(name)
    found = substances.shipped().get(key)
    for typed, entry in entries.items():
        if substances.canonical_name(typed) == key:
            stated = asdict(entry, filter=lambda field, value: value is not None and field.name != "source")
            if found is None and entry.molar_mass is None:
                raise ValueError(f"{typed!r} does not ship, so `substances.{typed}` needs a `molar_mass`")
            found = found or Substance(name=typed, molar_mass=entry.molar_mass or 0.0)
            if entry.boiling_point:
                stated["boiling_pressure"] = Site().pressure
            return evolve(found, **stated, sources={**found.sources, **dict.fromkeys(stated, entry.source)})
    if found is None:
        raise ValueError(unknown_substance(name, entries))
    return found


def entry_problems(entries: Mapping[str, SubstanceEntry]) -> Iterator[Problem]:
    seen: dict[str, str] = {}
    for name in entries:
        path = ("substances", name)
        if (first := seen.setdefault(substances.canonical_name(name), name)) != name:
            yield Problem(path, f"is the same substance as `substances.{first}`")
        try:
            found = substance_named(name, entries)
        except ValueError as error:
            yield Problem(path, str(error))
            continue
        for group in (_FIRE, _LIQUID, ("critical_temperature", "critical_pressure", "acentric_factor")):
            if stated := [key for key in group if getattr(found, key) is not None]:
                missing = (key for key in group if key not in stated)
                yield from (Problem((*path, key), f"missing: it goes with `{stated[0]}`") for key in missing)
        for low, high in (("lower_limit", "upper_limit"), ("boiling_point", "critical_temperature")):
            if (getattr(found, low) or 0.0) >= (getattr(found, high) or math.inf):
                yield Problem((*path, low), f"must be below `{high}`")


def _refusal(key: str, cause: str) -> InputError:
    return InputError(Problem(("contents", key), cause))


class Filling:
    """Works out one unit's stock. It raises InputError with paths that start at the node."""

    def __init__(self, node: Node, contents: Contents, substance: Substance, site: Site, floor: float | None) -> None:
        self._contents, self._substance, self._site = contents, substance, site
        self._volume, self._floor = node.volume, floor
        self._assumptions: list[str] = []
        self._masses = {"mass": contents.mass} if contents.mass is not None else {}
        if gas := contents.gas:
            per_unit = 1.0 if gas.unit == "mol" else site.pressure / (substances.GAS_CONSTANT * site.temperature)
            self._masses["gas"] = gas.value * per_unit * substance.molar_mass

    def stock(self) -> Stock:
        contents, site = self._contents, self._site
        if contents.pressure and exceeds(site.pressure, contents.pressure):
            raise _refusal("pressure", "is below the site's pressure; for a gauge pressure write barg or psig")
        if contents.gas and contents.gas.unit == "m^3" and exceeds(contents.pressure or 0.0, 2 * site.pressure):
            raise _refusal(
                "gas",
                "a plain volume beside `pressure` can be read two ways: write Nm3 or scf, or give the vessel's own "
                "size as the node's `volume`",
            )
        try:
            found = self._liquid() if self._is_liquid() else self._gas()
            check_not_solid(self._substance, found.temperature)
        except ValueError as error:
            raise _refusal("temperature" if contents.temperature else "substance", str(error)) from None
        if contents.most_mass is not None and contents.most_mass < found.mass:
            liquid = min(found.liquid_mass, contents.most_mass)
            found = found._replace(mass=contents.most_mass, liquid_mass=liquid)
        if found.mass == math.inf:
            self._assumptions.append("No amount is stated, so the supply never runs out.")
        spread = found.liquid_mass / (found.density or 1.0) / POOL_DEPTH
        bund = math.inf if contents.bund is None else contents.bund
        if spread < math.inf and exceeds(spread * POOL_DEPTH, bund * DEEPEST_POOL):
            self._assumptions.append(f"The bund earns no credit: its liquid would stand over {DEEPEST_POOL:g} m deep.")
            bund = math.inf
        area = min(spread, bund, self._floor or math.inf)
        return found._replace(pool_area=area, assumptions=tuple(self._assumptions))

    def _is_liquid(self) -> bool:
        contents, substance = self._contents, self._substance
        if contents.liquid is not None or substances.is_liquid_name(contents.substance):
            return True
        temperature = contents.temperature or self._site.temperature
        if not can_be_liquid(substance, temperature):
            return False
        saturated = substances.vapour_pressure(substance, temperature)
        if (contents.pressure or self._site.pressure) >= saturated:
            return True
        mass = max(self._masses.values(), default=None)
        # A pressure that is typed for a liquefied gas is seldom the very vapour pressure of the typed temperature.
        if contents.pressure and not exceeds((1 - AGREEMENT) * saturated, contents.pressure) and mass is None:
            return True
        if contents.pressure and contents.temperature and exceeds((1 - AGREEMENT) * saturated, contents.pressure):
            return False
        if contents.pressure and exceeds(substance.boiling_pressure, contents.pressure):
            return False
        if mass is None:
            return contents.pressure is None and self._volume is not None
        vapour = substances.gas_density(substance, contents.pressure or saturated, temperature)
        return self._volume is None or exceeds(mass, (1 + AGREEMENT) * vapour * self._volume)

    def _gas(self) -> Stock:
        contents, substance, volume = self._contents, self._substance, self._volume
        temperature, pressure = contents.temperature or self._site.temperature, contents.pressure
        if contents.temperature is None:
            self._assumptions.append("The contents are at the site's temperature.")
        if pressure is None and volume and self._masses:
            key, mass = next(iter(self._masses.items()))
            pressure = max(self._site.pressure, substances.gas_pressure(substance, mass / volume, temperature))
            if pressure > 2000e5:
                raise _refusal(key, "does not fit in the node's `volume` as a gas; for a liquid, state `liquid`")
        density = pressure and substances.gas_density(substance, pressure, temperature)
        others = {"`pressure` and the node's `volume` give": density * volume} if density and volume else {}
        mass = self._agreed(others if contents.pressure else {})
        return Stock(substance, "gas", temperature, pressure, density, mass, 0.0, 0.0, ())

    def _liquid(self) -> Stock:
        contents, substance, volume = self._contents, self._substance, self._volume
        temperature = self._liquid_temperature()
        saturated = substances.vapour_pressure(substance, temperature)
        pressure = max(contents.pressure or self._site.pressure, saturated)
        if contents.pressure is None:
            under = "its own vapour pressure" if exceeds(saturated, self._site.pressure) else "the site's pressure"
            self._assumptions.append(f"The liquid is under {under}.")
        density = substances.liquid_density(substance, temperature)
        vapour = substances.gas_density(substance, saturated, temperature)
        filled = contents.liquid
        if filled is None and volume and not self._masses:
            self._assumptions.append("No amount is stated, so the unit is taken to be full of liquid.")
            filled = volume
        if filled is not None and exceeds(filled, volume or math.inf):
            raise _refusal("liquid", f"is {filled:.4g} m³, which is more than the node's `volume` of {volume:.4g} m³")
        if filled is not None:
            whole = filled * density + ((volume or filled) - filled) * vapour
            mass = self._agreed({"`liquid` gives": whole})
            return Stock(
                substance,
                "liquid",
                temperature,
                pressure,
                density,
                mass,
                filled * density / (whole or 1) * mass,
                0.0,
                (),
            )
        mass = liquid = self._agreed({})
        if volume and exceeds(mass, (1 + AGREEMENT / 2) * density * volume):
            cause = f"is more than the {density * volume:.4g} kg of liquid that the node's `volume` holds"
            raise _refusal(next(iter(self._masses)), cause)
        if volume and density > vapour:
            liquid = min(mass, max(0.0, density * (mass - vapour * volume) / (density - vapour)))
        return Stock(substance, "liquid", temperature, pressure, density, mass, liquid, 0.0, ())

    def _liquid_temperature(self) -> float:
        contents, substance, air = self._contents, self._substance, self._site.temperature
        substance.need("liquid_density")
        said_by = "`substance`" if contents.liquid is None else "`liquid`"
        if stated := contents.temperature:
            if not can_be_liquid(substance, stated):
                cause = f"is above the critical {substance.critical_temperature:.4g} K, but {said_by} says it is liquid"
                raise _refusal("temperature", cause)
            needed = substances.vapour_pressure(substance, stated)
            if contents.pressure and exceeds((1 - AGREEMENT) * needed, contents.pressure):
                cause = f"is too low for a liquid at this `temperature`, whose vapour has {needed / 1e5:.3g} bar"
                raise _refusal("pressure", cause)
            return stated
        if can_be_liquid(substance, air) and (contents.pressure or math.inf) >= substances.vapour_pressure(
            substance, air
        ):
            self._assumptions.append("The liquid is at the site's temperature.")
            return air
        pressure = contents.pressure or max(self._site.pressure, substance.boiling_pressure)
        if exceeds(substance.boiling_pressure, max(pressure, Site().pressure)):
            least = substance.boiling_pressure / 1e5
            cause = f"{substance.name} has no liquid below {least:.3g} bar, but {said_by} says it is liquid"
            raise _refusal("pressure", cause)
        if pressure >= (substance.critical_pressure or math.inf):
            self._assumptions.append("Above its critical pressure, the liquid is as cold as it boils in the open.")
            return substance.need("boiling_point")
        self._assumptions.append("The liquid is at the temperature at which it boils under its pressure.")
        return max(substances.saturation_temperature(substance, pressure), substance.triple_temperature or 0.0)

    def _agreed(self, others: Mapping[str, float]) -> float:
        """The greatest of the amounts, which must agree."""
        amounts = {**others, **{f"`{key}` gives": mass for key, mass in self._masses.items()}}
        for key, mass in self._masses.items():
            for words, other in amounts.items():
                if not math.isclose(mass, other, rel_tol=AGREEMENT):
                    raise _refusal(key, f"is {mass:.4g} kg, but {words} {other:.4g} kg")
        return max(amounts.values(), default=math.inf)
