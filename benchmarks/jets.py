"""Jets to overpressure as arrays, and our jets beside those that `peers/hyram_jets.py` prints."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from hazgraph_blast import GASES, free_jet, jet_overpressure


def run(count: int) -> None:
    """Take this many hydrogen jets, all different, through the real-gas expansion to an overpressure."""
    random = np.random.default_rng(0)
    jet_overpressure(
        GASES["hydrogen"],
        pressure=random.uniform(2e5, 700e5, count),
        temperature=random.uniform(250, 330, count),
        orifice=random.uniform(0.5e-3, 10e-3, count),
        distance=random.uniform(1, 200, count),
    )


def compare(peer_json: str | Mapping[str, Any]) -> list[dict[str, Any]]:
    """A row in SI for each of the peer's jets, from its JSON as text or parsed. A ratio is ours over the peer's."""
    peer = json.loads(peer_json) if isinstance(peer_json, str) else peer_json
    rows = []
    for theirs in peer["jets"]:
        row = {key: theirs[key] for key in ("gas", "pressure", "temperature", "orifice")}
        jet = free_jet(GASES[row["gas"]], row["pressure"], row["temperature"], row["orifice"])
        for name, ours in (("mass_flow", float(jet.mass_flow)), ("flammable_mass", float(jet.flammable_mass))):
            row |= {name: ours, f"peer_{name}": theirs[name], f"{name}_ratio": ours / theirs[name]}
        rows.append(row)
    return rows
