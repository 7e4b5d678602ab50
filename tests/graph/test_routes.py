import math
import random
from itertools import pairwise

import networkx as nx
import pytest

from hazgraph.graph import fastest_route, fastest_routes


@pytest.mark.parametrize("seed", range(40))
def test_times_match_networkx_and_routes_take_that_time(seed):
    chance = random.Random(seed)
    links = {
        f"l{i}": (chance.randrange(9), chance.randrange(9), chance.choice([0, chance.random()])) for i in range(18)
    }
    node_times = {node: chance.random() for node in range(0, 9, 2)}
    graph = nx.MultiDiGraph()
    graph.add_node(0)
    graph.add_weighted_edges_from((b, a, time + node_times.get(a, 0)) for a, b, time in links.values())

    routes = fastest_routes(links, 0, node_times=node_times)

    times = {node: route.time for node, route in routes.items()}
    assert times == pytest.approx(nx.single_source_bellman_ford_path_length(graph, 0))
    for node, route in routes.items():
        assert (route.nodes[0], route.nodes[-1]) == (node, 0)
        assert [links[link][:2] for link in route.links] == list(pairwise(route.nodes))
        taken = sum(links[link][2] + node_times.get(links[link][0], 0) for link in route.links)
        assert taken == pytest.approx(route.time)


def test_links_lead_one_way():
    assert fastest_route({"a": ("x", "y", 1.0)}, "y", "x") is None


def test_rounding_does_not_break_a_tie():
    for first, second in ((0.1 + 0.2, 0.3), (0.3, 0.1 + 0.2)):
        assert fastest_route({"a": ("x", "y", first), "b": ("x", "y", second)}, "x", "y").links == ("a",)


def test_ids_need_no_order_and_routes_no_recursion():
    nodes = [object() for _ in range(5000)]
    links = {(index, side): (a, b, 1.0) for index, (a, b) in enumerate(pairwise(nodes)) for side in (None, "b")}
    route = fastest_route(links, nodes[0], nodes[-1])
    assert (route.time, route.nodes) == (4999, tuple(nodes))


@pytest.mark.parametrize("time", [-1.0, math.nan, math.inf])
def test_bad_times_are_refused(time):
    with pytest.raises(ValueError, match="finite and not negative"):
        fastest_route({"a": ("x", "y", time)}, "x", "y")
    with pytest.raises(ValueError, match="finite and not negative"):
        fastest_route({"a": ("x", "y", 1.0)}, "x", "y", node_times={"x": time})
