"""The plugin's constants. The file can replace the probits and the cut-off."""

SOURCE = (
    "V. Cozzani and E. Salzano, The quantitative assessment of domino effects caused by overpressure, Part I: "
    "Probit models, Journal of Hazardous Materials A107 (2004) 67-80"
)

# (a, b) of Y = a + b ln(overpressure in Pa), attributed to SOURCE. Unchecked: its tables were not seen.
PROBITS = {
    "atmospheric": (-18.96, 2.44),
    "pressurised": (-42.44, 4.33),
    "elongated": (-28.07, 3.16),
    "small": (-17.79, 2.18),
}

# Time to failure in a fire, after Landucci, Gubinelli, Antonioni and Cozzani (2009): the atmospheric tank's equation
# and the probit are second-hand. The pressure vessel's equation, and the fluxes in W/m² below which none fails, are
# unchecked.
HEAT_PROBIT = (9.25, -1.847)  # on ln(minutes)
LEAST_FLUXES = (15e3, 45e3)  # atmospheric, pressurised
PRESSURE_VESSELS = ("pressurised",)  # any other class fails as the weaker of the two kinds

# Our own choices, for a unit that holds something and has no domino table.
PRESSURISED_FROM = 0.5e5  # Pa above the site's, as in the European Pressure Equipment Directive (unchecked)
PLAIN_VOLUME = 1.0  # m³, of a unit of unknown size in a fire
LEAST_DISTANCE = 1.0  # m, since units often share the position of their room

# Our own choice. A probit is never 0, so without a cut-off the work grows as the square of the site.
SMALL_SITE = 200  # units that can be broken
LEAST_PROBABILITY_ON_A_SMALL_SITE = 1e-30
LEAST_PROBABILITY = 1e-9
