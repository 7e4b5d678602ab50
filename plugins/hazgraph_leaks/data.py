"""The plugin's constants, each with its origin."""

from hazgraph.plugin import HOUR, Isolation

SOURCE = (
    "Isentropic flow with the equation of state of Peng and Robinson; Bernoulli's equation as in TNO, Methods for the "
    "Calculation of Physical Effects (Yellow Book)"
)

# Mackay and Matsugu (1973), for air at 0.5 m/s over a pool 1 m wide. Unchecked.
EVAPORATION_SPEED = 0.003  # m/s

# Ignition, second-hand. The Purple Book's table 4.5: by the flow in kg/s or the mass at once in kg, the chance of an
# immediate ignition for low reactivity and for any other. With its sources unknown a cloud ignites later for certain.
PURPLE_FLOWS, PURPLE_MASSES = (10.0, 100.0), (1e3, 1e4)
PURPLE_IMMEDIATE = ((0.02, 0.04, 0.09), (0.2, 0.5, 0.7))
PURPLE_LIQUID, PURPLE_EXPLOSION = 0.065, 0.4
# HyRAM+ 6.1: by the flow in kg/s, the shares of all leaks that ignite at once and later.
SANDIA_HYDROGEN = (0.125, 6.25), ((0.008, 0.004), (0.053, 0.027), (0.23, 0.12))
SANDIA_OTHERS = (1.0, 50.0), ((0.007, 0.003), (0.047, 0.023), (0.2, 0.1))
SILANE_SPEED = 4.0  # m/s, the least from which silane is reported to ignite late: Chao, Bauwens and Dorofeev

# The Purple Book's times and chances of failure (unchecked).
ISOLATIONS = {
    "automatic": Isolation(time=120.0, unavailability=0.001),
    "remote": Isolation(time=600.0, unavailability=0.01),
    "manual": Isolation(time=1800.0, unavailability=0.01),
}

# Our own choices.
UNSTATED_RUPTURE = 1e-6 / HOUR  # for the worse case of a unit with no leaks: a dewar's rate in Fermilab's table
LEAST_HEAD = 1.0  # m, for the speed of a stated flow of liquid
USUAL_RATIO = 1.3  # cp/cv, for the speed of a stated flow of a gas that has none
LEAST_PRESSURE = 100.0  # Pa above the site's, below which contents count as unpressurised
DEWAR_PRESSURE = 1.5e5  # Pa above the site's, for the worse case of a boiling liquid that states none
LARGE_CLOUD, CLOUD_TIME = 1000.0, 1800.0  # kg and s: so much carbon dioxide or oxygen is a hazard outdoors too
STIFLING = 0.05  # the share of so much of an inert gas from which it is a hazard to people outdoors
