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
