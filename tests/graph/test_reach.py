import itertools
import math
import random

import networkx as nx
import pytest

from domino_oracle import by_complement, enumerated
from hazgraph.graph import Spread, _blocks, _bounding


def chance(rng):
    return rng.choice([1.0, rng.random(), rng.random(), rng.random(), 10 ** -rng.uniform(1, 15)])


def random_links(rng, most=13):
    """With loops, parallel links, links to the same node, and certain, tiny and impossible links."""
    size = rng.randint(2, 9)
    return [
        (rng.randrange(size), rng.randrange(size), chance(rng) if rng.random() < 0.97 else 0.0)
        for _ in range(rng.randint(size, most))
    ]


def random_weights(rng, nodes):
    return {node: 10 ** -rng.uniform(0, 18) for node in rng.sample(sorted(nodes), rng.randint(1, len(nodes)))}


def summed(pairs, weights):
    sums = {}
    for origin, weight in weights.items():
        for node, p in pairs[origin].items():
            sums[node] = sums.get(node, 0.0) + weight * p
    return sums


def transposed(pairs):
    return {node: {origin: row[node] for origin, row in pairs.items() if node in row} for node in pairs}


def assert_exact(found, expected):
    for side in (0, 1):
        assert {node: bounds[side] for node, bounds in found.items()} == pytest.approx(expected, rel=1e-9, abs=0)


def assert_agrees_with_enumeration(links, both_ways, rng):
    pairs, spread = enumerated(links, both_ways), Spread(links, both_ways=both_ways)
    for origin, expected in pairs.items():
        assert_exact(spread.reach(origin), expected)
    for weights in (random_weights(rng, pairs), dict.fromkeys(pairs, 1.0)):
        assert_exact(spread.arriving(weights), summed(pairs, weights))
        assert_exact(spread.leaving(weights), summed(transposed(pairs), weights))


@pytest.fixture(params=[0, 1, 2])
def only_bounds(request, monkeypatch):
    monkeypatch.setattr(_blocks, "_exact_solver", lambda *_: None)
    monkeypatch.setattr(_bounding, "_CLUSTER_IN_A_SMALL_BLOCK", request.param)
    if request.param == 1:
        monkeypatch.setattr(_bounding, "_CELLS", 1)
        monkeypatch.setattr(_bounding, "_ROUNDS", 2)
    return request.param


@pytest.mark.parametrize("both_ways", [False, True])
def test_agrees_with_enumeration(both_ways):
    rng = random.Random(1)
    for _ in range(200):
        assert_agrees_with_enumeration(random_links(rng), both_ways, rng)


def test_runs_of_events_with_a_common_sink_agree_with_enumeration():
    rng = random.Random(2)
    for _ in range(15):
        links = [(f"blast{a}", f"loss{b}", chance(rng)) for a, b in itertools.permutations(range(3), 2)]
        links += [(f"loss{unit}", f"cloud{unit}", chance(rng)) for unit in range(3)]
        links += [(f"cloud{unit}", f"blast{unit}", rng.choice([1.0, 0.7])) for unit in range(3)]
        links += [(f"{rng.choice(['cloud', 'blast'])}{unit}", "fire", chance(rng)) for unit in range(2)]
        assert_agrees_with_enumeration(links, False, rng)


@pytest.mark.parametrize("both_ways", [False, True])
def test_bounds_enclose_the_truth(both_ways, only_bounds):
    rng = random.Random(only_bounds)
    inexact = 0
    for _ in range(60):
        links = random_links(rng)
        pairs = enumerated(links, both_ways)
        weights = random_weights(rng, pairs)
        found = Spread(links, both_ways=both_ways).arriving(weights)
        for node, truth in summed(pairs, weights).items():
            within_reach = sum(weight for origin, weight in weights.items() if node in pairs[origin])
            assert found[node].lower <= truth * (1 + 1e-9)
            assert truth * (1 - 1e-9) <= found[node].upper <= within_reach * (1 + 1e-9)
            inexact += not found[node].exact
        assert found.keys() == summed(pairs, weights).keys()
    assert inexact


@pytest.mark.parametrize("both_ways", [False, True])
def test_any_block_of_20_links_is_exact(both_ways):
    rng = random.Random(3)
    shapes = [nx.cycle_graph(20), nx.complete_bipartite_graph(2, 10), nx.wheel_graph(11), nx.grid_2d_graph(3, 4)]
    shapes += [nx.gnm_random_graph(size, 20, seed=size) for size in range(7, 18)]
    shapes += [nx.random_regular_graph(3, 12, seed=seed) for seed in range(3)]
    for shape in shapes:
        links = [(*rng.sample(edge, 2), rng.uniform(0.2, 0.9)) for edge in shape.edges]
        found = Spread(links, both_ways=both_ways).arriving(dict.fromkeys(shape, 1.0))
        assert found
        assert all(bounds.exact for bounds in found.values())


def test_a_dense_block_keeps_tiny_probabilities():
    rng = random.Random(4)
    links = [
        (a, b, 10 ** -rng.uniform(13, 15) if b > 3 else rng.random()) for a, b in itertools.permutations(range(7), 2)
    ]
    assert_exact(Spread(links).reach(0), by_complement(links, 0))


def test_ten_exploding_units_are_exact():
    # Among equal units, the chance that k of them are all reached follows from that of fewer.
    p, ignition, others = 0.15, 0.5, 9
    whole = []
    for k in range(others + 1):
        whole.append(1 - sum(math.comb(k, j) * whole[j] * (1 - p) ** ((j + 1) * (k - j)) for j in range(k)))
    mean = sum(
        k * math.comb(others, k) * ignition**k * whole[k] * (1 - ignition * (1 - (1 - p) ** (k + 1))) ** (others - k)
        for k in range(others + 1)
    )
    links = [(("blast", a), ("loss", b), p) for a, b in itertools.permutations(range(10), 2)]
    for unit in range(10):
        links += [(("loss", unit), ("cloud", unit), ignition), (("cloud", unit), ("blast", unit), 1.0)]
        links += [(("cloud", unit), ("fire", 0), 1.0)]
    found = Spread(links).arriving({("cloud", unit): 1.0 for unit in range(10)})
    assert all(bounds.exact for bounds in found.values())
    assert found["cloud", 3].upper == pytest.approx(mean, rel=1e-9)


def test_blocks_in_a_row_multiply():
    block = [(a, b, 0.9) for a, b in itertools.combinations(range(5), 2)]
    links = [(4 * place + a, 4 * place + b, p) for place in range(300) for a, b, p in block]
    expected = enumerated(block, both_ways=True)[0][4] ** 300
    assert Spread(links, both_ways=True).reach(0)[1200] == pytest.approx((expected, expected))


def test_a_line_of_50_000_units():
    size, p = 50_000, 0.5
    spread = Spread([(node, node + 1, p) for node in range(size - 1)], both_ways=True)
    found = spread.arriving(dict.fromkeys(range(size), 1.0))
    assert (found[0].upper, found[size // 2].lower) == pytest.approx((p / (1 - p), 2 * p / (1 - p)))


def test_a_long_ring_is_exact():
    size, p = 500, 0.99
    found = Spread([(node, (node + 1) % size, p) for node in range(size)], both_ways=True).reach(0)
    assert_exact(found, {node: p**node + p ** (size - node) - p**size for node in range(1, size)})


def test_a_ladder_of_60_rungs_is_exact():
    p = 0.8
    both, near, far = p, 1 - p, 0.0  # which ends of a rung are reached, near being on the origin's rail
    for _ in range(59):
        both, near, far = (
            both * (p * p + 2 * p * (1 - p) * p) + (near + far) * p * p,
            (both * (1 - p) + near) * p * (1 - p),
            (both * (1 - p) + far) * p * (1 - p),
        )
    found = Spread([(a, b, p) for a, b in nx.ladder_graph(60).edges], both_ways=True).reach(0)
    assert found[59] == pytest.approx((both + near, both + near))


def test_a_common_sink_or_source_leaves_the_rest_exact():
    line = [link for node in range(39) for link in [(node, node + 1, 0.6), (node + 1, node, 0.3)]]
    extra = [(node, "fire", 0.1) for node in range(40)] + [("far", node, 1e-20) for node in range(40)]
    found = Spread(line + extra).arriving({20: 1.0, "far": 1.0})
    expected = {node: 0.6 ** (node - 20) if node > 20 else 0.3 ** (20 - node) for node in range(40) if node != 20}
    assert_exact({node: found[node] for node in expected}, expected)


def test_a_strong_cluster_does_not_take_on_the_weight_of_a_distant_one():
    links = [(a, b, 0.9 if a // 15 == b // 15 else 1e-9) for a, b in itertools.permutations(range(45), 2)]
    found = Spread(links).reach(0)
    assert found[1] == pytest.approx((1, 1), rel=0.01)
    assert found[44].lower <= 15 * 15 * 1e-9
    assert found[44].upper == pytest.approx(15 * 15 * 1e-9, rel=0.01)


@pytest.mark.parametrize("both_ways", [False, True])
def test_the_order_of_links_does_not_move_the_bounds(both_ways):
    rng = random.Random(5)
    links = [(f"n{rng.randrange(40)}", f"n{rng.randrange(40)}", rng.choice([0.02, 0.1, 0.3])) for _ in range(250)]
    weights = {"n1": 1.0, "n2": 0.1}
    first = Spread(links, both_ways=both_ways).arriving(weights)
    rng.shuffle(links)
    second = Spread(links, both_ways=both_ways).arriving(weights)
    assert not all(bounds.exact for bounds in first.values())
    assert all(second[node] == pytest.approx(bounds, rel=1e-9) for node, bounds in first.items())


def test_a_node_without_links_reaches_nothing():
    spread = Spread([("a", "b", 0.5)])
    assert spread.reach("c") == spread.reach("b") == spread.arriving({"c": 1.0, "a": 0.0}) == {}


@pytest.mark.parametrize("value", [-0.1, math.inf, math.nan])
def test_bad_numbers_are_refused(value):
    with pytest.raises(ValueError, match="probability"):
        Spread([("a", "b", value)])
    with pytest.raises(ValueError, match="weights"):
        Spread([("a", "b", 0.5)]).arriving({"a": value})
