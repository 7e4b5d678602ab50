"""The shipped substances, and the names by which people call them."""

import csv
import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

from attrs import field, frozen

GAS_CONSTANT = 8.314462618  # J/(mol K)
ATMOSPHERE = 101325.0  # Pa

_ALIASES = {
    "acetylene": "C2H2 ethyne",
    "ammonia": "NH3 R717 anhydrous_ammonia",
    "argon": "Ar GAr",
    "butane": "C4H10 n_butane",
    "carbon_dioxide": "CO2 R744",
    "carbon_monoxide": "CO",
    "chlorine": "Cl2",
    "ethane": "C2H6",
    "ethanol": "C2H5OH EtOH",
    "ethylene": "C2H4 ethene",
    "gasoline": "petrol",
    "helium": "He GHe",
    "heptane": "C7H16 n_heptane",
    "hydrogen": "H2 GH2",
    "hydrogen_sulfide": "H2S hydrogen_sulphide",
    "kerosene": "kerosine jet_fuel",
    "krypton": "Kr",
    "methane": "CH4 CNG natural_gas",
    "methanol": "CH3OH MeOH",
    "neon": "Ne",
    "nitrogen": "N2 GN2",
    "oxygen": "O2 GOX",
    "propane": "C3H8 R290",
    "silane": "SiH4",
    "sulfur_hexafluoride": "SF6 sulphur_hexafluoride",
    "xenon": "Xe",
}
_LIQUIDS = {
    **dict.fromkeys(("ln2", "lin"), "nitrogen"),
    **dict.fromkeys(("lox", "lo2"), "oxygen"),
    **{"lhe": "helium", "lar": "argon", "lh2": "hydrogen", "lne": "neon", "lkr": "krypton", "lxe": "xenon"},
    **{"lng": "methane", "lpg": "propane", "lco2": "carbon_dioxide"},
}
_NAMES = {alias.casefold(): name for name, aliases in _ALIASES.items() for alias in aliases.split()} | _LIQUIDS


@frozen(kw_only=True, cache_hash=True)
class Substance:
    """A pure substance, or a stand-in for a mixture. `sources` says where each property is from.

    The liquid's properties are at `boiling_point`, where its vapour has `boiling_pressure`: one atmosphere, or the
    triple point for a substance that has no liquid at one atmosphere. The limits are mole fractions in air.
    """

    name: str
    molar_mass: float
    heat_capacity_ratio: float | None = None
    critical_temperature: float | None = None
    critical_pressure: float | None = None
    critical_density: float | None = None
    acentric_factor: float | None = None
    triple_temperature: float | None = None
    boiling_point: float | None = None
    boiling_pressure: float = ATMOSPHERE
    liquid_density: float | None = None
    heat_of_vaporization: float | None = None
    specific_heat: float | None = None
    heat_of_combustion: float | None = None
    lower_limit: float | None = None
    upper_limit: float | None = None
    toxic: bool = False
    coolprop_name: str | None = None
    sources: Mapping[str, str] = field(factory=dict, eq=False, repr=False)

    @property
    def gas_constant(self) -> float:
        """The specific gas constant, in J/(kg K)."""
        return GAS_CONSTANT / self.molar_mass

    @property
    def is_flammable(self) -> bool:
        return self.lower_limit is not None

    def need(self, name: str) -> float:
        """A property that a calculation cannot do without. Raises ValueError if it is not known."""
        value: float | None = getattr(self, name)
        if value is None:
            raise ValueError(f"this needs the `{name}` of {self.name}: state it in `substances.{self.name}`")
        return value


@cache
def shipped() -> Mapping[str, Substance]:
    """The table, by name."""
    found: dict[str, dict[str, Any]] = {}
    _, *rows = csv.reader(Path(__file__).with_name("substances.csv").read_text("utf-8").splitlines())
    for name, key, text, source in rows:
        entry = found.setdefault(name, {"name": name, "sources": {}})
        entry[key] = text if key == "coolprop_name" else text == "true" if key == "toxic" else float(text)
        entry["sources"][key] = source
    return MappingProxyType({name: Substance(**entry) for name, entry in found.items()})


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().casefold().translate(str.maketrans("₂₃₄₆₈", "23468")))


@cache
def canonical_name(name: str) -> str:
    """The table's name for a formula or a trade name, in any case. Any other name is only folded.

    >>> canonical_name("LN2"), canonical_name("Liquid Carbon-Dioxide"), canonical_name("R134a")
    ('nitrogen', 'carbon_dioxide', 'r134a')
    """
    folded = _folded(name).removeprefix("liquid_")
    return _NAMES.get(folded, folded)


def is_liquid_name(name: str) -> bool:
    """Whether the name itself says that the substance is liquid, as LN2 does."""
    return _folded(name) in _LIQUIDS or _folded(name).startswith("liquid_")


def substance(name: str) -> Substance:
    """A shipped substance by any of its names. Raises ValueError if there is none.

    >>> substance("sf6").molar_mass
    0.146055
    """
    if (found := shipped().get(canonical_name(name))) is None:
        raise ValueError(unknown_substance(name))
    return found


def unknown_substance(name: str, own: Iterable[str] = ()) -> str:
    """No nearest name is suggested: a letter apart, propene and propane are different substances."""
    return (
        f"unknown substance {name!r}; define it in `substances`, or choose from {', '.join(sorted({*shipped(), *own}))}"
    )
