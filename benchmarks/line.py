"""A branching line of 200 units, and the probability that a flame from each unit reaches each other one."""

import random

from hazgraph.graph import Spread

Links = list[tuple[str, str, float]]


def line(units: int = 200) -> Links:
    """Links (from, to, probability). A flame passes them in either direction."""
    rng = random.Random(200)
    links = []
    for unit in range(1, units):
        upstream = unit - 1 if rng.random() < 0.8 else rng.randrange(unit)
        links.append((f"u{upstream}", f"u{unit}", round(rng.uniform(0.5, 0.99), 3)))
    return links


def ours(links: Links) -> dict[str, dict[str, float]]:
    spread = Spread(links, both_ways=True)
    origins = sorted({node for link in links for node in link[:2]})
    return {origin: {node: bounds.upper for node, bounds in spread.reach(origin).items()} for origin in origins}


def summed(links: Links) -> dict[str, float]:
    """What an assessment needs: for each unit, the sum over all origins."""
    origins = dict.fromkeys((node for link in links for node in link[:2]), 1.0)
    return {node: bounds.upper for node, bounds in Spread(links, both_ways=True).arriving(origins).items()}
