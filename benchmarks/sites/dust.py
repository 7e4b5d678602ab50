"""An invented powder plant: lines of dust units with bypass loops, in which every unit is an origin."""

import random

UNITS = 5_000
LINE = 50  # units in a line
LOOP = 5  # each run of this many units has a bypass around it


def site(scale: int = 1, *, line: int = LINE, room: int | None = None) -> dict:
    """A facility document with 5,000 × scale units. With `room`, each run of that many stands in a room."""
    draw = random.Random(1)
    nodes: dict[str, dict] = {}
    links: dict[str, dict] = {}

    def join(name: str, first: int, second: int) -> None:
        dust = {"propagation": round(draw.uniform(0.01, 0.9), 3)}
        links[f"{name}{second}"] = {"kind": "duct", "from": f"u{first}", "to": f"u{second}", "dust": dust}

    for index in range(UNITS * scale):
        ignition = dict.fromkeys(("equipment", "hot_surfaces", "electrostatic", "mechanical_sparks"), "I")
        dust = {
            "material": "milk_powder",
            "atmosphere": draw.choice(("III", "IV", "V")),
            "ignition": ignition | {"smouldering": draw.choice(("I", "II", "III"))},
            "primary": {target: draw.choice(("II", "III", "IV")) for target in ("personnel", "equipment")},
        }
        nodes[f"u{index}"] = {"kind": "unit", "occupancy": draw.choice((0.05, 0.1, 0.5)), "dust": dust}
        if room:
            nodes[f"u{index}"]["inside"] = f"room{index // room}"
            nodes[f"room{index // room}"] = {"kind": "room"}
        if index % line:
            join("feed", index - 1, index)
        if index % line % LOOP == LOOP - 1:
            join("bypass", index - LOOP + 1, index)
    return {"format": 1, "name": "Powder lines", "nodes": nodes, "links": links}
