"""A printed event tree, and a site on which every risk has a closed form."""

from collections.abc import Iterator
from functools import partial

import hazgraph
from hazgraph.plugin import Check

_TANK = {
    "kind": "unit",
    "position": ["0 m", "0 m"],
    "contents": {"substance": "propane", "mass": "1 t"},
    "leaks": {
        "burst": {
            "rupture": True,
            "frequency": "5e-7 / yr",
            "ignition": {"immediate": 0.7, "delayed": 0.7, "explosion": 0.1},
        }
    },
}
_BESIDE = {"kind": "outdoors", "position": ["1 m", "0 m"], "people": 3, "occupancy": 0.5}


def _value(criterion: str, name: str) -> float:
    facility = hazgraph.build({"nodes": {"tank": _TANK, "beside": _BESIDE}})
    return float(hazgraph.assess(facility).finding(criterion).values[name].value)


def checks() -> Iterator[Check]:
    printed = partial(
        Check, origin="TNO, Red Book (CPR 12E), 10.4, second-hand", printed=True, unit="1/yr", tolerance=1e-6
    )
    yield printed(name="Event tree: fireball", expected=3.5e-7, compute=partial(_value, "fire.fireball", "frequency"))
    yield printed(
        name="Event tree: explosion", expected=1.05e-8, compute=partial(_value, "blast.separation", "frequency")
    )
    yield printed(
        name="Event tree: explosion or flash fire (the book's 9.8e-8 for the second breaks its own sum)",
        expected=1.05e-8 + 9.45e-8,
        compute=partial(_value, "fire.flash", "frequency"),
        printed=False,
    )
    yield Check(
        name="Loss of life where the burst kills whatever follows",
        expected=3 * 0.5 * 5e-7,
        compute=partial(_value, "risk.societal", "loss_of_life"),
        origin="people × occupancy × frequency",
        printed=False,
        unit="1/yr",
        tolerance=1e-6,
    )
