"""Substances: their names and properties, the state that they are in, and how they flow through a hole.

All is in SI, and needs no facility.
"""

from hazgraph.substances._burning import oxygen_demand, reactivity, stoichiometric_share
from hazgraph.substances._discharge import GRAVITY, Outflow, blowdown, gas_flux, liquid_flux, outflow
from hazgraph.substances._gas_flow import Throat, critical_ratio, gas_throat, ideal_throat, may_condense
from hazgraph.substances._jets import AIR_MOLAR_MASS, GasJet, gas_jet
from hazgraph.substances._state import (
    State,
    flash_fraction,
    gas_density,
    gas_pressure,
    liquid_density,
    saturation_temperature,
    state,
    vapour_pressure,
)
from hazgraph.substances._table import (
    ATMOSPHERE,
    GAS_CONSTANT,
    Substance,
    canonical_name,
    is_liquid_name,
    shipped,
    substance,
)

__all__ = [
    "AIR_MOLAR_MASS",
    "ATMOSPHERE",
    "GAS_CONSTANT",
    "GRAVITY",
    "GasJet",
    "Outflow",
    "State",
    "Substance",
    "Throat",
    "blowdown",
    "canonical_name",
    "critical_ratio",
    "flash_fraction",
    "gas_density",
    "gas_flux",
    "gas_jet",
    "gas_pressure",
    "gas_throat",
    "ideal_throat",
    "is_liquid_name",
    "liquid_density",
    "liquid_flux",
    "may_condense",
    "outflow",
    "oxygen_demand",
    "reactivity",
    "saturation_temperature",
    "shipped",
    "state",
    "stoichiometric_share",
    "substance",
    "vapour_pressure",
]
