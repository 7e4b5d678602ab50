"""Score hazgraph and HyRAM+ on measured hydrogen jets, and print the table of the validation page.

python benchmarks/measured_jets.py FOLDER

The folder holds one CSV file for each quantity, in SI, with HyRAM+'s results in further columns. It is not shipped.
"""

import csv
import math
import statistics
import sys
from pathlib import Path

import numpy as np

import hazgraph
from hazgraph import substances

HYDROGEN = substances.substance("H2")


def assessed(row, along=0.0, across=50.0, above=0.0):
    """A level jet along x, and a gauge."""
    leak = {"hole": f"{row['diameter_m']} m", "discharge_coefficient": row["discharge_coefficient"] or 1}
    contents = {"substance": "H2", "pressure": f"{row['pressure_Pa']} Pa", "temperature": f"{row['temperature_K']} K"}
    nodes = {
        "rig": {
            "kind": "unit",
            "position": ["0 m", "0 m"],
            "contents": contents,
            "leaks": {"jet": leak | {"direction": [1, 0], "frequency": "1 / yr"}},
        },
        "gauge": {"kind": "building", "position": [f"{each:.6f} m" for each in (along, across, above)]},
    }
    return hazgraph.assess(hazgraph.build({"site": {"humidity": row.get("humidity") or 0.9}, "nodes": nodes}))


def value(row, criterion, name, *place):
    return assessed(row, *place).finding(criterion).values[name].value


def overpressure(row):
    """The distance is taken from the centre of the blast, as Sandia takes it."""
    return value(
        row, "blast.damage", "overpressure", value(row, "blast.separation", "centre_distance"), row["distance_m"]
    )


def heat_flux(row):
    """With no place given, the highest along the jet."""
    places = [row["x_m"]] if row["x_m"] is not None else range(1, 7)
    return max(value(row, "fire.heat", "heat_flux", x, row["y_m"] or 0, row["z_m"] or 0) for x in places)


def concentration(row):
    """The mole fraction that the jet's axis has at the gauge."""
    flow = {each.name: each.value for each in assessed(row).finding("fire.jet").working if hasattr(each, "name")}
    air = row["air_pressure_Pa"], row["air_temperature_K"]
    jet = substances.gas_jet(HYDROGEN, flow["mass flow ṁ"], flow["notional nozzle speed u"], *air)
    shares = np.geomspace(1.0, 1e-4, 400)
    return np.interp(row["x_m"], [jet.distance(each) for each in shares], shares)


def blowdown(row):
    """The pressure in the tank, or the flow where that was measured."""
    start = substances.state(HYDROGEN, row["pressure_Pa"], row["temperature_K"])
    area, mass = (
        math.pi / 4 * row["diameter_m"] ** 2 * (row["discharge_coefficient"] or 1),
        start.density * row["volume_m3"],
    )
    times, gone = substances.blowdown(HYDROGEN, start, mass, area)
    if row["tank_pressure_Pa"] is None:
        return np.interp(row["time_s"], times, np.gradient(gone, times))
    left = mass - np.interp(row["time_s"], times, gone)
    return substances.gas_pressure(HYDROGEN, left / row["volume_m3"], row["temperature_K"])


METHODS = {"BST": "hyram_bst_Pa", "Jallais": "hyram_jallais_Pa", "Bauwens": "hyram_bauwens_Pa", "TNT": "hyram_tnt_Pa"}
# The title, the file, the measured column, our prediction, and HyRAM+'s columns.
QUANTITIES = [
    ("Overpressure", "overpressure", "overpressure_Pa", overpressure, METHODS),
    ("Concentration", "concentration", "mole_fraction", concentration, {"": "hyram_mole_fraction"}),
    ("Mass flow", "mass-flow", "mass_flow_kg_s", lambda row: value(row, "leaks.flow", "mass_flow"), {"": "hyram_kg_s"}),
    ("Blowdown, pressure", "blowdown", "tank_pressure_Pa", blowdown, {"": "hyram_pressure_Pa"}),
    ("Blowdown, flow", "blowdown", "mass_flow_kg_s", blowdown, {"": "hyram_kg_s"}),
    (
        "Flame length",
        "flame-length",
        "flame_length_m",
        lambda row: value(row, "fire.jet", "flame_length"),
        {"": "hyram_m"},
    ),
    ("Heat flux", "heat-flux", "heat_flux_W_m2", heat_flux, {"": "hyram_W_m2"}),
]


def rows_of(path):
    with path.open(encoding="utf-8") as table:
        for row in csv.DictReader(table):
            yield {
                key: float(text) if text else None
                for key, text in row.items()
                if key not in ("campaign", "test", "gas", "note")
            }


def scores(title, who, ratios):
    shares = [statistics.fmean(0.5 <= each <= 2 for each in ratios)]
    shares += [statistics.fmean(each < least for each in ratios) for least in (1, 0.5)]
    cells = [title, who, len(ratios), f"{statistics.geometric_mean(ratios):.2f}", *(f"{each:.0%}" for each in shares)]
    print(f"| {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    print(
        "| Quantity | Model | Points | Mean ratio | Within a factor of 2 | Too low | Under half |\n" + "|---" * 7 + "|"
    )
    for title, name, measured, predict, peers in QUANTITIES:
        rows = [row for row in rows_of(Path(sys.argv[1], f"{name}.csv")) if row[measured]]
        scores(title, "hazgraph", [predict(row) / row[measured] for row in rows])
        for method, column in peers.items():
            scores("", f"HyRAM+ {method}".strip(), [row[column] / row[measured] for row in rows if row[column]])
