"""An invented gas park: units with five leaks each, and places with people between them."""

import math
import random

_HOLES = {0.3: 1e-2, 1: 3e-3, 3: 5e-4, 8: 1e-4, 20: 1e-5}  # mm, and times a year
_FUELS = (("hydrogen", "200 bar", "60 kg"), ("methane", "100 bar", "300 kg"), ("propane", "10 bar", "2 t"))
_PITCH = 60  # m


def site(scale: int = 1, *, gauge: str = "g") -> dict:
    """200 × scale units, and 100 × scale places. Pressures that say nothing of `gauge` are assessed both ways."""
    rng, nodes, count = random.Random(7), {}, 200 * scale
    for number in range(count):
        y, x = (_PITCH * step + rng.uniform(-8, 8) for step in divmod(number, math.isqrt(count)))
        substance, pressure, mass = rng.choice(_FUELS)
        nodes[f"u{number}"] = {
            "kind": "unit",
            "position": [f"{x:.1f} m", f"{y:.1f} m", "1 m"],
            "contents": {"substance": substance, "pressure": pressure + gauge, "mass": mass},
            "leaks": {f"h{hole}": {"hole": f"{hole} mm", "frequency": f"{rate} / yr"} for hole, rate in _HOLES.items()},
        }
        if number % 2:
            place = {"kind": rng.choice(["building", "outdoors"]), "people": rng.randint(1, 20), "occupancy": 0.25}
            nodes[f"p{number}"] = {**place, "position": [f"{x + _PITCH / 2:.1f} m", f"{y + _PITCH / 2:.1f} m"]}
    return {"name": "Gas park", "nodes": nodes}
