"""Print, as JSON, HyRAM+'s loss of life for the example `hydrogen-qra`, and how long that takes.

Run it with the Python of an environment of its own, as `hyram_jets.py`.
"""

from hyram.qra import analysis

COUNTS = {"vessel": 2, "valve": 5, "joint": 20, "pipe": 15, "instrument": 2}


def run():
    return analysis.conduct_analysis
