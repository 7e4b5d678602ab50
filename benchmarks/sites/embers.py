"""An invented exhaust system of 10,000 nodes, 1,000 fire rooms and 10 filters, times `scale`."""

import random
from itertools import pairwise
from typing import Any

FILTERS = 10
BRANCHES = 10  # to a filter
SUITES = 10  # to a branch, each with one fire room


def site(
    scale: int = 1, recirculation: bool = False, *, shared: bool = False, one_loop: bool = False
) -> dict[str, Any]:
    """A facility document. Each filter has a header, which collects branches, which collect suites of rooms.

    With `recirculation`, each header returns a third of its air to all of its 100 suites, which makes a loop of 1,000
    nodes. With `shared`, ten headers meet in a plenum, so that every fire reaches 10 filters. With `one_loop`, each
    header returns its air to the suites of the next, which makes one loop of ten times the size.
    """
    chance = random.Random(0)
    nodes: dict[str, Any] = {}
    links: dict[str, Any] = {}
    returned = 1 / 3 if recirculation or one_loop else 0.0

    def duct(start: str, end: str, flow: float) -> None:
        side = f"{(flow / chance.uniform(2, 10)) ** 0.5:.2f} m"
        size = {"length": f"{chance.uniform(2, 12):.1f} m", "width": side, "height": side}
        links[f"{start}-{end}"] = {"kind": "duct", "from": start, "to": end, "flow": f"{flow:.4g} m^3/s", **size}

    def room(name: str, **embers: bool) -> str:
        crossing = {"path_length": f"{chance.uniform(3, 9):.1f} m", "flow_area": "2 m^2"}
        nodes[name] = {"kind": "room", "floor_area": f"{chance.randint(10, 60)} m^2", "embers": crossing | embers}
        return name

    def junction(name: str) -> str:
        nodes[name] = {"kind": "junction"}
        return name

    def suite(name: str, tee: str, bends: int) -> str:
        """A fire room with its own extract, and a door to a lobby that has another."""
        first, lobby = room(f"{name}_lab", fire=True), room(f"{name}_lobby")
        run = [first, *(junction(f"{name}_bend{index}") for index in range(bends)), tee]
        for start, end in pairwise(run):
            duct(start, end, 0.4)
        links[f"{name}_door"] = {"kind": "opening", "from": first, "to": lobby, "flow": "0.2 m^3/s"}
        duct(lobby, run[-2], 0.2)
        links[f"{run[-2]}-{tee}"]["flow"] = "0.6 m^3/s"
        return first

    for system in range(FILTERS * scale):
        name, block = f"s{system}", system // FILTERS * FILTERS
        nodes[f"{name}_hepa"] = {"kind": "filter"}
        fan = f"{name}_h{BRANCHES - 1}"
        supply = f"s{block + (system + 1) % FILTERS}_h{BRANCHES - 1}" if one_loop else fan
        for branch in range(BRANCHES):
            joint = junction(f"{name}_h{branch}")
            if branch:
                duct(f"{name}_h{branch - 1}", joint, 0.6 * SUITES * branch)
            for place in range(SUITES):
                tee = junction(f"{name}_b{branch}_t{place}")
                # Some runs are a node short, to make room for the header, the filter and the plenum.
                spare = (
                    (place == 0)
                    + (place == 1 and branch == 0)
                    + (shared and (system - block, branch, place) == (0, 0, 2))
                )
                first = suite(f"{name}_b{branch}_r{place}", tee, 7 - spare)
                duct(tee, f"{name}_b{branch}_t{place + 1}" if place < SUITES - 1 else joint, 0.6 * (place + 1))
                if returned:
                    duct(supply, first, 0.6 * returned)
        exhaust = 0.6 * SUITES * BRANCHES * (1 - returned)
        if shared:
            duct(fan, junction(f"plenum{block}"), exhaust)
        duct(f"plenum{block}" if shared else fan, f"{name}_hepa", exhaust)
    embers = {"density": "200 kg/m^3", "burn_constant": "2.08 s/mm^2"}
    return {"format": 1, "name": "Exhaust systems", "embers": embers, "nodes": nodes, "links": links}
