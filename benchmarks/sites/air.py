"""Solved air at site scale, and one leak that reaches every room."""

import random
from typing import Any

STOREY = 100  # zones, in rows of ten


def site(scale: int = 1) -> dict[str, Any]:
    """1,000 × scale zones and five times as many paths: doors, cracks, and a fan for every tenth zone."""
    draw = random.Random(2).uniform
    count = 1000 * scale
    nodes: dict[str, Any] = {"outside": {"kind": "outdoors"}}
    links: dict[str, Any] = {}
    for zone in range(count):
        name, storey, building = f"z{zone}", zone // STOREY % 10, zone // 1000 * 1000
        nodes[name] = {
            "kind": "room",
            "volume": f"{draw(40, 200):.0f} m^3",
            "temperature": f"{draw(18, 26):.1f} degC",
            "position": [f"{zone % 10 * 6 + building} m", f"{zone // 10 % 10 * 6} m", f"{storey * 3} m"],
        }
        east, north, above = (f"z{building + (zone + step) % 1000}" for step in (1, 10, STOREY))
        fan = {"fan": {"curve": [["0 m^3/s", "200 Pa"], ["0.3 m^3/s", "120 Pa"], ["0.5 m^3/s", "0 Pa"]]}}
        paths = {
            "door": (east, {"width": "0.9 m", "height": "2.1 m", "state": "shut" if zone % 3 else "open"}),
            "wall": (north, {"leakage_area": f"{draw(10, 60):.0f} cm^2"}),
            "floor": (above, {"leakage_area": f"{draw(5, 30):.0f} cm^2"}),
            "window": ("outside", {"leakage_area": f"{draw(20, 90):.0f} cm^2", "facing": f"{zone % 4 * 90} deg"}),
            "vent": ("outside", {"kind": "duct", "length": "8 m", "diameter": "0.2 m", **({} if zone % 10 else fan)}),
        }
        for path, (end, keys) in paths.items():
            links[f"{name}_{path}"] = {"kind": "opening", "from": name, "to": end, **keys}
    site = {"temperature": "5 degC", "wind": {"speed": "4 m/s", "direction": "250 deg"}}
    return {"format": 1, "name": "Air benchmark", "site": site, "nodes": nodes, "links": links}


def one_leak(scale: int = 1, branches: int = 1, inventory: str | None = None) -> dict[str, Any]:
    """1,000 × scale rooms, each with a fan. Air spreads from the first as a chain, or as a tree with more branches."""
    draw = random.Random(3).uniform
    nodes: dict[str, Any] = {}
    links: dict[str, Any] = {}
    for room in range(1000 * scale):
        fan = {"mode": "exhaust", "flow": f"{draw(0.3, 1):.4f} m^3/s", "unavailability": 0.01}
        odh = {"air_changes": "0.5 / h", "fans": {"fan": fan}}
        nodes[f"r{room}"] = {"kind": "room", "volume": f"{draw(60, 250):.1f} m^3", "odh": odh}
        if room:
            ends = {"from": f"r{(room - 1) // branches}", "to": f"r{room}"}
            links[f"door{room}"] = {"kind": "opening", **ends, "flow": f"{draw(30, 60):.1f} L/s"}
    leak = {"gas": "nitrogen", "flow": "0.5 kg/s", "rate": "1e-6 / h"} | ({"inventory": inventory} if inventory else {})
    nodes["r0"]["odh"]["leaks"] = {"line": leak}
    return {"format": 1, "name": "One leak", "nodes": nodes, "links": links}
