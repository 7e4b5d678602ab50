import math
import random
from fractions import Fraction

import numpy as np
import pytest

from hazgraph.graph import Transport, _transport


def exact_share(links, source, target, of_nodes, of_links):
    """Gauss-Jordan elimination in rational numbers, over the nodes from which something can arrive."""
    live = [target]
    for node in live:
        live += {a for name, (a, b, flow) in links.items() if b == node and flow * of_links[name] * of_nodes[a]} - {
            *live
        }
    if source not in live:
        return 0.0
    rows = [[Fraction(a == b) for b in live] + [Fraction(a == target)] for a in live]
    for name, (a, b, flow) in links.items():
        if flow and a != target and a in live and b in live:
            split = Fraction(flow) / sum(Fraction(each) for start, _, each in links.values() if start == a)
            rows[live.index(a)][live.index(b)] -= split * Fraction(of_nodes[a]) * Fraction(of_links[name])
    for i in range(len(live)):
        pivot = [cell / rows[i][i] for cell in rows[i]]
        rows = [[cell - row[i] * other for cell, other in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return float(rows[live.index(source)][-1])


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(("batch", "cells"), [(256, 10**6), (3, 100)])
def test_each_query_matches_exact_arithmetic(seed, batch, cells, monkeypatch):
    monkeypatch.setattr(_transport, "_BATCH", batch)
    monkeypatch.setattr(_transport, "_CELLS", cells)
    chance = random.Random(seed)
    count = chance.randint(3, 9)
    flows = [0.0, 1.0, 0.3, 7.0, 1e-13]
    links = {i: (chance.randrange(count), chance.randrange(count), chance.choice(flows)) for i in range(3 * count)}
    transport = Transport(links)
    queries = [(chance.choice(transport.nodes), chance.choice(transport.nodes)) for _ in range(10)]
    fractions = [1.0] if seed % 4 == 0 else [1.0, 1.0, 1.0, 0.0, 0.4, 1e-14]
    of_nodes, of_links = (
        np.array([chance.choices(fractions, k=len(queries)) for _ in rows]) for rows in (transport.nodes, links)
    )

    found = transport.shares(queries, lambda n, k, q: (of_nodes[np.ix_(n, q)], of_links[np.ix_(k, q)]))

    expected = [
        exact_share(links, *query, dict(zip(transport.nodes, of_nodes[:, i], strict=True)), of_links[:, i])
        for i, query in enumerate(queries)
    ]
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_ladder_of_60_rungs_keeps_a_tiny_share():
    links = {(i, a, b): ((i, a), (i + 1, b), 1.0) for i in range(60) for a in "LR" for b in "LR"}
    links |= {side: ((60, side), "end", 1.0) for side in "LR"}
    fractions = {link: 0.5 if link[2] == "L" else 0.1 for link in links if len(link) == 3}
    assert Transport(links).share((0, "L"), "end", links=fractions) == pytest.approx(0.3**60, rel=1e-12, abs=0)


def test_a_loop_that_hardly_leaks_splits_by_its_two_exits():
    links = {1: ("a", "b", 1.0), 2: ("b", "a", 1.0), 3: ("b", "filter", 1e-30), 4: ("b", "yard", 3e-30)}
    assert Transport(links).share("a", "filter") == pytest.approx(0.25, rel=1e-14)


def test_a_closed_loop_keeps_what_enters_it_even_when_another_query_ends_there():
    links = {1: ("s", "a", 3.0), 2: ("a", "b", 1.0), 3: ("b", "a", 1.0), 4: ("s", "filter", 1.0)}
    found = Transport(links).shares([("s", "filter"), ("s", "b"), ("a", "filter")], lambda *_: (1.0, 1.0))
    assert found == pytest.approx([0.25, 0.75, 0.0])


def test_a_grid_that_flows_both_ways_is_the_gamblers_ruin():
    steps = ((0, 1), (0, -1), (1, 0), (-1, 0))
    links = {
        (x, y, dx, dy): ((x, y), {0: "left", 20: "right"}.get(x + dx, (x + dx, (y + dy) % 20)), 1.0)
        for x in range(1, 20)
        for y in range(20)
        for dx, dy in steps
    }
    found = Transport(links).shares([((x, 3), "right") for x in range(1, 20)], lambda *_: (1.0, 1.0))
    assert found == pytest.approx([x / 20 for x in range(1, 20)])


def test_only_what_lies_between_is_asked_for():
    transport = Transport({"before": (0, 1, 1.0), "on": (1, 2, 1.0), "aside": (1, 9, 1.0), "after": (2, 3, 1.0)})
    asked = []

    def passing(nodes, links, queries):
        asked.extend(transport.links[link] for link in links)
        return 1.0, 1.0

    assert (transport.shares([(1, 2)], passing).tolist(), asked) == ([0.5], ["on"])


def test_ends_with_no_flow_between_them():
    transport = Transport({"shut": ("a", "b", 0.0)})
    assert [transport.share(*pair) for pair in ("ab", "ba", "az", "aa")] == [0, 0, 0, 1]
    assert Transport({}).shares([], lambda *_: (1.0, 1.0)).tolist() == []


@pytest.mark.parametrize("bad", [-0.1, math.nan, math.inf])
def test_bad_numbers_are_refused(bad):
    with pytest.raises(ValueError, match="flow of link 'x'"):
        Transport({"x": ("a", "b", bad)})
    with pytest.raises(ValueError, match="from 0 to 1"):
        Transport({"x": ("a", "b", 1.0)}).share("a", "b", links={"x": bad})
