"""The plugin's constants, each with its origin."""

from hazgraph.plugin import HOUR

SOURCE = (
    "Isentropic flow with the equation of state of Peng and Robinson; Bernoulli's equation as in TNO, Methods for the "
    "Calculation of Physical Effects (Yellow Book)"
)

# Mackay and Matsugu (1973), for air at 0.5 m/s over a pool 1 m wide. Unchecked.
EVAPORATION_SPEED = 0.003  # m/s

# Our own choices.
UNSTATED_RUPTURE = 1e-6 / HOUR  # for the worse case of a unit with no leaks: a dewar's rate in Fermilab's table
LEAST_HEAD = 1.0  # m, for the speed of a stated flow of liquid
USUAL_RATIO = 1.3  # cp/cv, for the speed of a stated flow of a gas that has none
LEAST_PRESSURE = 100.0  # Pa above the site's, below which contents count as unpressurised
DEWAR_PRESSURE = 1.5e5  # Pa above the site's, for the worse case of a boiling liquid that states none
LARGE_CLOUD, CLOUD_TIME = 1000.0, 1800.0  # kg and s: so much carbon dioxide or oxygen is a hazard outdoors too
