"""Print, as JSON, HyRAM+'s loss of life for the example `hydrogen-qra`, and how long that takes.

Run it with the Python of an environment of its own, as `hyram_jets.py`.
"""

import contextlib
import json
import sys
import timeit

from hyram.qra import analysis, component, component_failure

COUNTS = {"vessel": 2, "valve": 5, "joint": 20, "pipe": 15, "instrument": 2}


def loss_of_life():
    return analysis.conduct_analysis(
        pipe_inner_diam=0.008,
        amb_temp=288.15,
        amb_pres=101325.0,
        rel_temp=288.15,
        rel_pres=35e6,
        rel_species="h2",
        locations=[[3, 1, 1], [8, 1, 3], [15, 1, 5]],
        component_set=component.create_component_set(list(COUNTS), list(COUNTS.values()), species="h2"),
        failure_set=component_failure.create_failure_set(num_vehicles=0, daily_fuelings=0, vehicle_days=0),
        create_plots=False,
    )["total_pll"]


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        found = {"loss_of_life": float(loss_of_life()), "seconds": min(timeit.repeat(loss_of_life, number=1, repeat=3))}
    json.dump(found, sys.stdout)
