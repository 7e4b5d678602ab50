"""Slow and plain ways to work out reach, which share nothing with the code under test."""

import itertools
import math
from fractions import Fraction

import numpy as np


def enumerated(links, both_ways=False):
    """{origin: {node: probability}}, by going through every combination of open and closed links."""
    nodes = sorted({node for link in links for node in link[:2]})
    combinations = np.arange(2 ** len(links))
    is_open = [(combinations >> bit) & 1 == 1 for bit in range(len(links))]
    chance = np.ones(len(combinations))
    for (_, _, p), state in zip(links, is_open, strict=True):
        chance *= np.where(state, p, 1 - p)
    found = {}
    for origin in nodes:
        reached = {node: np.full(len(combinations), node == origin) for node in nodes}
        count = 0
        while count < (count := sum(np.count_nonzero(each) for each in reached.values())):
            for (start, end, _), state in zip(links, is_open, strict=True):
                reached[end] |= reached[start] & state
                if both_ways:
                    reached[start] |= reached[end] & state
        found[origin] = {node: p for node in nodes if node != origin and (p := chance[reached[node]].sum()) > 0}
    return found


def by_complement(links, origin):
    """{node: probability} in fractions. A set is all reached unless the spread stops at one of its subsets."""
    closed = {(start, end): 1 - Fraction(p) for start, end, p in links}
    others = sorted({node for link in links for node in link[:2]} - {origin})

    def sealed(inside, outside):
        return math.prod(closed.get((start, end), 1) for start in (origin, *inside) for end in outside - inside)

    whole, found = {}, dict.fromkeys(others, 0)
    for size in range(len(others) + 1):
        for group in map(frozenset, itertools.combinations(others, size)):
            whole[group] = 1 - sum(whole[part] * sealed(part, group) for part in whole if part < group)
            for node in group:
                found[node] += whole[group] * sealed(group, frozenset(others))
    return {node: float(p) for node, p in found.items()}
