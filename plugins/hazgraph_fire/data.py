"""Constants, each with its origin. All are second-hand, unless they are marked as unchecked or as our own."""

from typing import NamedTuple

JET_SOURCE = (
    "Delichatsios (1993), as in Schefer and others (2006); Panda and Hecht (2017); Hankinson and Lowesmith (2012); "
    "Wayne (1991)"
)
POOL_SOURCE = "TNO, Methods for the Calculation of Physical Effects (Yellow Book), chapter 6"
FIREBALL_SOURCE = "CCPS, Guidelines for Chemical Process Quantitative Risk Analysis"
FLASH_SOURCE = "Britter and McQuaid, Workbook on the Dispersion of Dense Gases (1988); the decay of a round jet"
HEAT_SOURCE = "TNO, Guidelines for Quantitative Risk Assessment (Purple Book), and the model of each fire"


class Flame(NamedTuple):
    """A fuel's flame temperature in K (unchecked), its products' absorption in 1/m, and their molar mass in kg/mol."""

    temperature: float
    absorption: float
    molar_mass: float


FLAMES = {"hydrogen": Flame(2390.0, 0.23, 0.02454), "methane": Flame(2226.0, 0.52, 0.02763)}
OTHER_FLAME = Flame(2267.0, 0.48, 0.02832)  # propane's

# Babrauskas: the burning rate of a wide pool in kg/(m² s), and k in 1/m. Butane is taken as LPG, and toluene as
# benzene.
BURNING_RATES = {
    "hydrogen": (0.169, 6.1),
    "methane": (0.078, 1.1),
    "propane": (0.099, 1.4),
    "butane": (0.099, 1.4),
    "heptane": (0.101, 1.1),
    "toluene": (0.085, 2.7),
    "gasoline": (0.055, 2.1),
    "kerosene": (0.039, 3.5),
    "methanol": (0.015, 1e9),
}
BURGESS = 1e-3  # kg/(m² s), times the heat of combustion over that to boil, for any other liquid (unchecked)
POOL_RADIATED = 0.4  # the top of the Yellow Book's range
SOOT_SHARE, SOOT_POWER = 0.8, 20e3  # of the flame of an oil, and W/m²
OILS = ("gasoline", "heptane", "kerosene", "toluene")
AIR_VISCOSITY = 1.5e-5  # m²/s

FIREBALL_POWER = 350e3  # W/m²
SPRAY = 3.0  # the liquid that stays in the air, over that which flashes (unchecked)
# A hemisphere of 15.4 m from 3.9 kg of hydrogen (Makarov and others, 2021), where hydrocarbons' equation gives 9.1 m.
HYDROGEN_FIREBALL = 15.4 / 3.9 ** (1 / 3)

# Y = a + 2.56 ln(t q^(4/3)), with q in W/m².
PROBITS = {"purple_book": -36.38, "eisenberg": -38.48}
EXPOSURE_TIME, LETHAL_FLUX = 20.0, 35e3  # s and W/m², of the Purple Book

# Britter and McQuaid's curves as straight lines, from CCPS, Guidelines for Consequence Analysis of Chemical Releases:
# for each concentration, the corners' α and β. The puff's are unchecked.
PLUMES = {
    0.002: ((-0.69, -0.25, -0.13, 1.0), (2.60, 2.77, 2.77, 2.21)),
    0.005: ((-0.67, -0.28, -0.15, 1.0), (2.40, 2.63, 2.63, 2.07)),
    0.01: ((-0.70, -0.29, -0.20, 1.0), (2.25, 2.45, 2.45, 1.83)),
    0.02: ((-0.69, -0.31, -0.16, 1.0), (2.08, 2.25, 2.25, 1.62)),
    0.05: ((-0.68, -0.29, -0.18, 1.0), (1.92, 2.06, 2.06, 1.40)),
    0.1: ((-0.55, -0.14, 1.0), (1.75, 1.85, 1.28)),
}
PUFFS = {
    0.002: ((0.27, 1.0), (1.83, 1.60)),
    0.005: ((-0.52, 0.24, 1.0), (1.48, 1.68, 1.45)),
    0.01: ((-0.71, 0.37, 1.0), (1.15, 1.52, 1.28)),
    0.02: ((-0.66, 0.32, 1.0), (0.95, 1.30, 1.12)),
    0.05: ((-0.56, 0.31, 1.0), (0.85, 1.08, 1.00)),
    0.1: ((-0.44, 0.43), (0.70, 0.93)),
}

# Our own choices.
USUAL_FLUXES = {"distance_37_5_kw": 37.5e3, "distance_12_5_kw": 12.5e3, "distance_5_kw": 5e3, "distance_1_6_kw": 1.6e3}
BUILDING_FLUX, OPEN_FLUX = 12.5e3, 5e3  # W/m², at which wood can ignite, and from which people cannot stay
RING_FLUXES = (37.5e3, BUILDING_FLUX, OPEN_FLUX)
WINDS = (1.5, 5.0)  # m/s, tried beside the site's
HEAVY = 1.1  # times the air's density, from which a cloud slumps
HEAVY_WIDTH = 0.25  # its half width over its length
OBSTRUCTED = 7.0  # times the flammable mass of a free jet, as Chao, Bauwens and Dorofeev have it
POOL_DEPTH = 0.005  # m
MOST_FLUX = 350e3  # W/m², within a jet's flame
INDOOR_DISTANCE = 1.0  # m from a fire, at which the place around it is judged
LEAST_DEATHS = 1e-9  # a smaller probability of death is left out
