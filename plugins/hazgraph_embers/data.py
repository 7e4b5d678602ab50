"""Constants and defaults, each with its origin. The `[embers]` table can replace them."""

SOURCE = (
    "Garcia, Bergman, Sullivan and Dick, Methodology for Assessing Fire Hazards to HEPA Filters from Embers in "
    "Nuclear Facilities (30th Nuclear Air Cleaning Conference, 2008)"
)

INCH = 0.0254  # m
PER_MM2 = 1e6  # s/m² in 1 s/mm²

# From the source.
LIMIT = 1e-6
ASPECT_RATIO = 0.1
DRAG_COEFFICIENT = 1.17
AIR_DENSITY = 1.2  # kg/m³
# The finer of the source's two screens.
SCREEN_MESH = 16.0  # openings to the inch
SCREEN_WIRE = 0.025 * INCH

AIR_VISCOSITY = 1.81e-5  # Pa s, the usual figure for 20 °C

# The source gives no burn constant. A larger one is safer, so each is the top of its range. Char is slower than all.
BURN_CONSTANTS = {
    "wood": 2.08 * PER_MM2,  # in still air; second-hand, from the WRF firebrand model
    "polypropylene": 1.67 * PER_MM2,  # 1.39 to 1.67 in microgravity tests, IJMSA 43; second-hand
    "heptane": 2.3 * PER_MM2,  # 1.3 to 2.3 for drops, NASA FLEX; second-hand
}
BURN_CONSTANT = max(BURN_CONSTANTS.values())

# The source gives no ember density. A lower one is safer. This is our choice for a very light char, unchecked.
DENSITY = 50.0  # kg/m³

# Our own choices.
HOT_GAS = 423.15  # K, at which a screen must also work if its fire states no temperature
HOTTEST_GAS = 1473.15  # K, about that of a flame
TEMPERATURE_STEP = 25.0  # K, to which a temperature that follows from a power is rounded up
FALLING_SIZE = 0.01  # m, of the ember whose fall adds to the air's speed in a duct that descends

AIR_HEAT_CAPACITY = 1005.0  # J/(kg K)

# Our own thresholds for warnings. They change no result.
LEAST_REYNOLDS = 100.0  # below this the drag is at least 16% above its constant value
LEAST_BURN_CONSTANT = 1.3 * PER_MM2  # the bottom of the ranges above
MOST_DENSITY = 1500.0  # kg/m³, above solid wood and common plastics
FLOW_TOLERANCE = 0.01  # between the flows into and out of a node
