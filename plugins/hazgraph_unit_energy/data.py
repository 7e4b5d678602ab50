"""The method's constants and tables, in SI. The facility file can replace each of them.

"Second-hand" marks what was seen in public code or notes that quote the rule, and "unchecked" what was not seen.
"""

SOURCE = (
    "Bondaruk, Gimaev, Muhametzyanova and Yamaletdinova, Quantitative assessment of technological unit "
    "explosion hazard in petrochemical production (after PB 09-540-03)"
)
ZERO_CELSIUS = 273.15

# The paper's equations 9 and 10, its table 3 and its assumption III.
REFERENCE_HEAT = 46e6
POTENTIAL_DIVISOR = 16.534
POTENTIAL_LIMITS = (27.0, 37.0)
MASS_LIMITS = (2000.0, 5000.0)
LONGEST_EVAPORATION = 3600.0

# The paper's table 1, as printed: β1 with a row for each heat capacity ratio and a column for each pressure band.
EXPANSION_RATIOS = (1.1, 1.2, 1.3, 1.4)
EXPANSION_PRESSURES = (0.07e6, 0.5e6, 1e6, 5e6, 10e6, 20e6, 30e6, 40e6, 50e6, 75e6, 100e6)
PRINTED_EXPANSION_COEFFICIENTS = (
    (1.60, 1.95, 2.95, 3.38, 3.08, 4.02, 4.16, 4.28, 4.46, 4.63),
    (1.40, 1.53, 2.13, 2.68, 2.94, 3.07, 3.16, 3.23, 3.36, 3.42),
    (1.21, 1.42, 1.97, 2.18, 2.36, 2.44, 2.50, 2.54, 2.62, 2.65),
    (1.08, 1.24, 1.68, 1.83, 1.95, 2.00, 2.05, 2.08, 2.12, 2.15),
)
# Two cells, by row and column, are misprinted low. These are the exact formula at the top of their bands.
EXPANSION_ERRATA = {(0, 4): 3.82, (1, 2): 2.39}
EXPANSION_COEFFICIENTS = tuple(
    tuple(EXPANSION_ERRATA.get((row, column), cell) for column, cell in enumerate(cells))
    for row, cells in enumerate(PRINTED_EXPANSION_COEFFICIENTS)
)

# The paper's table 2: the kg that evaporate from 50 m² in 180 s, at the boiling points where its bands meet.
SPILL_TABLE = tuple(
    (ZERO_CELSIUS + boiling_point, float(mass))
    for boiling_point, mass in (
        (-80, 425),
        (-55, 350),
        (-35, 285),
        (-20, 235),
        (-5, 185),
        (10, 135),
        (25, 85),
        (40, 40),
        (60, 10),
    )
)

# The rule's η, with a row for each air speed and a column for each air temperature. Second-hand.
AIR_SPEEDS = (0.0, 0.1, 0.2, 0.5, 1.0)
AIR_TEMPERATURES = tuple(ZERO_CELSIUS + celsius for celsius in (10, 15, 20, 30, 35))
AIR_FACTORS = (
    (1.0, 1.0, 1.0, 1.0, 1.0),
    (3.0, 2.6, 2.4, 1.8, 1.6),
    (4.6, 3.8, 3.5, 2.4, 2.3),
    (6.6, 5.7, 5.4, 3.6, 3.2),
    (10.0, 8.7, 7.7, 5.6, 4.6),
)

# A floor of dense concrete. Unchecked.
FLOOR_CONDUCTIVITY = 1.8
FLOOR_DENSITY = 2400.0
FLOOR_SPECIFIC_HEAT = 900.0

# The rule has none for a gas, and 0.4 to 0.8 for a liquid. Second-hand.
DISCHARGE_COEFFICIENTS = {"gas": 1.0, "liquid": 0.8}

# Our own choices for the worse cases of doubts, all unchecked.
DENSITY_SHARE = 0.9  # of the least density that a known temperature allows
DENSITY_SHARE_IF_HOT = 0.7  # the same where the gas may be some 125 K above the site's temperature
DENSEST_AT_ONE_ATMOSPHERE = 6.5  # kg/m³, of any likely gas
LIQUID_DENSITIES = (400.0, 1000.0)  # kg/m³: the least and the most, where none is stated
DEEPEST_POOL = 5.0  # m, where no depth is stated
STAND_IN_SPECIFIC_HEAT, STAND_IN_HEAT_OF_VAPORIZATION, STAND_IN_MOLAR_MASS = 2000.0, 300e3, 0.072  # like pentane
STATED_SHARE = 0.5  # of the method's value, below which one that is stated in its place may be a slip
ENDLESS = 1e12  # kg
PIPE_BORE = 0.05  # m
PIPE_HEAD = 3e5  # Pa
MANUAL_SHUTOFF = 300.0  # s
