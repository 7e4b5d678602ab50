"""How fuels burn in air."""

from typing import Literal

Reactivity = Literal["low", "medium", "high"]

_OXYGEN_IN_AIR = 0.2095
_HEAT_PER_OXYGEN = 566e3  # J/mol: carbon monoxide's, which is above that of any hydrocarbon
# From each formula.
_OXYGEN_DEMANDS = {
    **{"silane": 2.0, "hydrogen": 0.5, "methane": 2.0, "ethylene": 3.0, "ethane": 3.5, "propane": 5.0, "butane": 6.5},
    **{"acetylene": 2.5, "ammonia": 0.75, "methanol": 1.5, "ethanol": 3.0, "heptane": 11.0, "toluene": 9.0},
}
# The classes of Baker, Strehlow and Tang, and of the Purple Book. Second-hand for hydrogen, methane and propane, and
# else unchecked. The two differ on ethylene, which takes the worse.
_REACTIVITIES: dict[Reactivity, tuple[str, ...]] = {
    "low": ("ammonia", "carbon_monoxide", "methane"),
    "medium": ("butane", "ethane", "ethanol", "gasoline", "heptane", "kerosene", "methanol", "propane", "toluene"),
}


def reactivity(name: str) -> Reactivity:
    """Of a substance by its canonical name. Any that is not known to be slower is high.

    >>> reactivity("methane"), reactivity("propane"), reactivity("hydrogen")
    ('low', 'medium', 'high')
    """
    return next((each for each, names in _REACTIVITIES.items() if name in names), "high")


def oxygen_demand(name: str, molar_heat: float) -> float:
    """The moles of oxygen that burn one of a fuel: by its formula, or too few, from its heat of combustion in J/mol."""
    return _OXYGEN_DEMANDS.get(name) or molar_heat / _HEAT_PER_OXYGEN


def stoichiometric_share(demand: float) -> float:
    """The mole fraction of a fuel in air that leaves neither over, from its `oxygen_demand`.

    >>> round(stoichiometric_share(2.0), 4)
    0.0948
    """
    return 1 / (1 + demand / _OXYGEN_IN_AIR)
