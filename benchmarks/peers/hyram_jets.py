"""Print, as JSON, what HyRAM+ makes of some hydrogen and methane jets, and how long it takes.

Run it with the Python of an environment of its own:

    python -m venv /path/to/peer && /path/to/peer/bin/pip install hyram==6.1 "scipy<1.17"
    /path/to/peer/bin/python benchmarks/peers/hyram_jets.py
"""

import contextlib
import json
import statistics
import sys
import time
from importlib.metadata import version

from hyram.phys import api

TEMPERATURE = 293.15  # K, of the gas and of the air
SPECIES = {"hydrogen": "H2", "methane": "CH4"}
# Gas, pressure in bar and orifice in mm.
JETS = [
    *(("hydrogen", bar, mm) for bar, mm in ((10, 3), (100, 3), (350, 3), (700, 1), (700, 3), (700, 10))),
    *(("methane", bar, mm) for bar, mm in ((10, 3), (70, 3), (200, 1), (200, 3), (200, 10))),
]


def measured(gas: str, pressure: float, orifice: float) -> dict[str, str | float]:
    air = api.create_fluid("air", temp=TEMPERATURE, pres=101325.0)
    stored = api.create_fluid(SPECIES[gas], temp=TEMPERATURE, pres=pressure)
    start = time.process_time()
    result = api.compute_overpressure(
        "bst", [(20.0, 0.0, 0.0)], air, stored, orifice, create_overpressure_plot=False, create_impulse_plot=False
    )
    return {
        "seconds": time.process_time() - start,
        "gas": gas,
        "pressure": pressure,
        "temperature": TEMPERATURE,
        "orifice": orifice,
        "mass_flow": float(result["mass_flow_rate"]),
        "flammable_mass": float(result["flam_or_det_mass"]),
    }


def main() -> None:
    with contextlib.redirect_stdout(sys.stderr):
        measured("hydrogen", 100e5, 1e-3)  # the first call also loads data, so it does not count
        jets = [measured(gas, bar * 1e5, mm / 1000) for gas, bar, mm in JETS]
    seconds = statistics.median(float(jet["seconds"]) for jet in jets)
    json.dump({"version": version("hyram"), "seconds_per_case": seconds, "jets": jets}, sys.stdout, indent=1)


if __name__ == "__main__":
    main()
