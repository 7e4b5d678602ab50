"""Blast from releases of silane and other high-pressure gases, and from any other vapour cloud explosion.

The names here are the physics, on SI floats or numpy arrays. They need no facility.
"""

from hazgraph_blast.data import GASES, DamageLevel, Gas
from hazgraph_blast.physics.clouds import burning_share, cloud_mass, free_jet, jet_overpressure
from hazgraph_blast.physics.waves import BlastCurves

__all__ = [
    "GASES",
    "BlastCurves",
    "DamageLevel",
    "Gas",
    "burning_share",
    "cloud_mass",
    "free_jet",
    "jet_overpressure",
]
