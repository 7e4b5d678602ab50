"""The criteria, each with its origin. All are second-hand."""

from hazgraph.plugin import YEAR

SOURCE = "TNO, Guidelines for Quantitative Risk Assessment (Purple Book); HSE, Reducing Risks, Protecting People"

# HSE: for a worker and for a member of the public, and what is broadly acceptable for either.
TOLERABLE, TOLERABLE_FOR_THE_PUBLIC, ACCEPTABLE = 1e-3 / YEAR, 1e-4 / YEAR, 1e-6 / YEAR

LIFETIME = 20 * YEAR  # over which a measure saves lives: our own choice
