"""Score the layer model on measured releases of light gas in vented enclosures.

python benchmarks/layers.py LAYERS.csv
"""

import csv
import math
import sys
from collections import defaultdict
from pathlib import Path

import hazgraph

# Helium stands in for a fuel, as in the tests, so that `exposure` gives its peak.
HELIUM = {"molar_mass": "4.0026 g/mol", "lower_limit": 0.04, "upper_limit": 0.75, "heat_of_combustion": "1 J/kg"}


def facility(row, layered):
    """Each test as a user would write it. The nozzle is left out, so no jet earns credit for stirring."""
    flow = f"{row['release_L_min']} L/min" if row["release_L_min"] else f"{row['release_kg_h']} kg/h"
    leak = {"flow": flow, "frequency": "1 / yr"}
    leak |= {} if row["duration_s"] == "steady" else {"duration": f"{row['duration_s']} s"}
    size = {"floor_area": f"{row['floor_area_m2']} m^2", "height": f"{row['height_m']} m"}
    nodes = {
        "outside": {"kind": "outdoors"},
        "box": {"kind": "room", **size, "position": ["0 m", "0 m", "0 m"], "odh": {"layered": layered}},
        "source": {
            "kind": "unit",
            "inside": "box",
            "position": ["0 m", "0 m", f"{row['release_height_m']} m"],
            "contents": {"substance": "tracer" if row["gas"] == "helium" else row["gas"]},
            "leaks": {"release": leak},
        },
    }
    ends = {"from": "box", "to": "outside"}
    links = {
        vent: {"kind": "opening", **ends, "state": "open", "area": f"{area} m^2", "elevation": f"{height} m"}
        for vent in ("vent1", "vent2")
        for area, height in [(row[f"{vent}_area_m2"], row[f"{vent}_height_m"])]
        if area
    }
    if forced := float(row["forced_flow_m3_s"]):
        links["vent1"] = {"kind": "duct", **ends, "flow": f"{forced} m^3/s", "fan": False}
    return hazgraph.build({"nodes": nodes, "links": links, "substances": {"tracer": HELIUM}})


def peak(row, layered):
    return hazgraph.assess(facility(row, layered)).finding("exposure.flammable").values["peak_concentration"].value


def score(ratios):
    mean = math.exp(sum(map(math.log, ratios)) / len(ratios))
    return f"{mean:.2f} ({min(ratios):.2f} to {max(ratios):.2f}) | {sum(each < 1 for each in ratios)}"


if __name__ == "__main__":
    groups = defaultdict(list)
    for row in csv.DictReader(Path(sys.argv[1]).read_text("utf-8").splitlines()):
        ratios = [peak(row, layered) / float(row["peak_fraction"]) for layered in (False, True)]
        groups[row["test"].split()[0]].append(ratios)
    print("| Tests | Number | Well mixed | Too low | Layered | Too low |\n|---|---|---|---|---|---|")
    groups["All"] = [each for rows in groups.values() for each in rows]
    for name, rows in groups.items():
        print(f"| {name} | {len(rows)} | {' | '.join(map(score, zip(*rows, strict=True)))} |")
