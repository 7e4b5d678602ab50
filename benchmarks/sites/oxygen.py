"""Oxygen deficiency at site scale: rooms with a fan and five leaks each, in suites of ten."""

import random
from typing import Any

SUITE = 10


def site(scale: int = 1) -> dict[str, Any]:
    """1,000 × scale rooms. Air passes from room to room along each suite, and every fifth suite recirculates."""
    draw = random.Random(1).uniform
    nodes: dict[str, Any] = {}
    links: dict[str, Any] = {}
    for suite in range(100 * scale):
        rooms = [f"suite{suite}_room{number}" for number in range(SUITE)]
        for number, room in enumerate(rooms):
            fan = {"mode": ("exhaust", "supply")[number % 2], "flow": f"{draw(0.3, 1):.4f} m^3/s"}
            leaks = {
                "fitting": {"flow": f"{draw(0.5, 2):.4f} g/s", "rate": "1e-4 / h"},
                "hose": {"flow": f"{draw(3, 10):.4f} g/s", "rate": "1e-5 / h"},
                "line": {"flow": f"{draw(20, 50):.4f} g/s", "rate": "1e-6 / h"},
                "cylinder": {"flow": f"{draw(50, 150):.2f} g/s", "inventory": "12 kg", "rate": "1e-6 / h"},
                "dewar": {"flow": f"{draw(0.2, 0.6):.4f} kg/s", "inventory": "130 kg", "rate": "1e-6 / h"},
            }
            nodes[room] = {
                "kind": "room",
                "volume": f"{draw(60, 250):.1f} m^3",
                "odh": {
                    "air_changes": "0.5 / h",
                    "fans": {"fan": {**fan, "unavailability": 0.01}},
                    "leaks": {name: {"gas": "nitrogen", **leak} for name, leak in leaks.items()},
                },
            }
        onward = rooms[1:] + (rooms[:1] if suite % 5 == 4 else [])
        for room, following in zip(rooms, onward, strict=False):
            flow = f"{draw(30, 60):.1f} L/s"
            links[f"{room}_door"] = {"kind": "opening", "from": room, "to": following, "flow": flow}
    return {"format": 1, "name": "Oxygen benchmark", "nodes": nodes, "links": links}
