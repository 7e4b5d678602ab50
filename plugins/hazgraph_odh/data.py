"""Constants and tables, each with its origin."""

from hazgraph.plugin import HOUR

SOURCE = "E. Voirin, Lab 6 Clean Room Nitrogen Delivery System ODH Analysis, Fermilab PPD-doc-1254 (2011)"

FRESH_OXYGEN = 0.21  # as in PPD-doc-1254
ALARM_OXYGEN = 0.195  # OSHA's definition of a deficient atmosphere (unchecked)
HARM_OXYGEN = 0.18  # about 135 torr at sea level

# The fatality rates at which classes 1, 2, ... begin. Fermilab's are in PPD-doc-1254; JLab's are second-hand.
CLASS_LIMITS = {
    "fermilab": (1e-7 / HOUR, 1e-5 / HOUR, 1e-3 / HOUR),
    "jlab": (1e-7 / HOUR, 1e-5 / HOUR, 1e-3 / HOUR, 1e-1 / HOUR),
}

# For equipment that states no unavailability. The fan's is the sum in scenario 2 of PPD-doc-1254, and the others are
# the rows "ODH monitor system" and "Valve, solenoid" of the Fermilab table in `hazgraph.parts`.
FAN_UNAVAILABILITY = 3.111e-3
MONITOR_UNAVAILABILITY = 2e-3
VALVE_UNAVAILABILITY = 1e-3
DELAY = 60.0  # s, for a monitor, a fan or a valve that states none: our own choice, meant to be slow

LARGEST_BETA = 0.75  # the range of the expansion factor in ISO 5167-2 (unchecked)

# For doubts. All are our own choices.
MOST_NATURAL_CHANGES = 2 / HOUR  # more may come from a fan
CYLINDER_PRESSURE = 200e5  # Pa, of a cylinder that states none

# For layers. All are our own choices.
BREATHING_HEIGHT = 1.5  # m, and at most three quarters of the room's
SOURCE_HEIGHT = 1.0  # m above the floor, for a leak with no position, and at most half of the room's
LEAST_BUOYANCY = 0.1  # a gas within this share of the air's density, as warm nitrogen is, forms no layer
LEAST_LAYER = 1 / 293  # nor does one that changes the density by less than a kelvin would
THINNEST_LAYER = 0.1  # of the room's height, for a layer that can burn
GRILLE_SPEED = 2.5  # m/s, of the air that a fan moves into a room
LEAST_PIT = 0.3  # m below the floor


def gas_share(oxygen: float) -> float:
    """The share of inert gas that leaves this share of oxygen."""
    return 1 - oxygen / FRESH_OXYGEN


def oxygen_share(gas: float) -> float:
    return FRESH_OXYGEN * (1 - gas)
