"""Print the tables of the validation page: our jets beside HyRAM+'s, and our values beside the sources'.

python benchmarks/validation.py PEERS_FOLDER
"""

import sys
from itertools import groupby
from pathlib import Path

import hazgraph
import jets
from run import peer


def table(title, headings, rows):
    print(f"### {title}\n")
    for cells in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(cell if isinstance(cell, str) else f'{cell:.4g}' for cell in cells)} |")
    print()


if __name__ == "__main__":
    compared = jets.compare(peer(Path(sys.argv[1]), "hyram_jets.py"))
    table(
        "Jets",
        ["Gas", "bar", "mm", "Flow, kg/s", "HyRAM+", "Ratio", "Flammable mass, kg", "HyRAM+", "Ratio"],
        [
            [row["gas"], row["pressure"] / 1e5, row["orifice"] * 1e3]
            + [
                cell
                for name in ("mass_flow", "flammable_mass")
                for cell in (row[name], row[f"peer_{name}"], f"{row[f'{name}_ratio']:.2f}")
            ]
            for row in compared
        ],
    )
    for plugin, checks in groupby((each for each in hazgraph.verify() if each.printed), lambda each: each.plugin):
        rows = [
            [
                each.name,
                each.expected,
                each.computed,
                each.unit,
                "" if each.difference is None else f"{each.difference:+z.2%}",
            ]
            for each in checks
        ]
        table(plugin, ["Figure", "Source", "Ours", "Unit", "Difference"], rows)
