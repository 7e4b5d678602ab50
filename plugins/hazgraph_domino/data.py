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

# Our own choice. A probit is never 0, so without a cut-off the work grows as the square of the site.
SMALL_SITE = 200  # units with a domino table
LEAST_PROBABILITY_ON_A_SMALL_SITE = 1e-30
LEAST_PROBABILITY = 1e-9
