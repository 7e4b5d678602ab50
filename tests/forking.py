"""A stranger's plugin: events that spread by links and by forks, and kill. And the same by brute force."""

import itertools
import math
from collections import Counter
from collections.abc import Mapping

import networkx as nx
from attrs import field, frozen

from hazgraph import plugin as hz


@frozen(kw_only=True)
class Spot:
    frequency: hz.Frequency | None = 0.0
    links: Mapping[str, hz.Probability] = field(factory=dict, hash=False)
    fork: Mapping[str, hz.Probability] = field(factory=dict, hash=False)
    kills: Mapping[str, hz.Probability] = field(factory=dict, hash=False)


@frozen(kw_only=True)
class Upset(hz.Event):
    pass


@hz.hookimpl
def declare():
    return hz.Plugin(name="tree", nodes={"unit": Spot}, follows=(Upset,), raises=(Upset,))


@hz.hookimpl
def hazard_source(facility):
    return [
        hz.Initiator(Upset(at=node.id), spot.frequency)
        for node, spot in facility.nodes_with(Spot)
        if spot.frequency != 0
    ]


@hz.hookimpl
def consequence_model(facility, events):
    for event in events:
        spot = facility.nodes[event.at].table(Spot)
        yield hz.Effect(at=event.at, cause=event)
        yield from (hz.Escalation(event, Upset(at=end), chance) for end, chance in spot.links.items())
        if spot.fork:
            yield hz.Fork([hz.Escalation(event, Upset(at=end), chance) for end, chance in spot.fork.items()])


@hz.hookimpl
def deaths(facility, effects):
    for each in effects:
        for place, chance in facility.nodes[each.at].table(Spot).kills.items():
            yield hz.Death(at=place, cause=each.cause, probability=chance)


@hz.hookimpl
def criterion(effects, chains):
    for each in effects:
        found = chains.likelihood(each.cause)
        values = {name: hz.Quantity(getattr(found, name) * hz.YEAR, "1/yr") for name in ("frequency", "lower")}
        values["method"] = hz.Quantity(chains.method(each.cause))
        yield hz.Finding(criterion="tree.upset", subject=each.at, verdict="info", values=values)


def nodes_of(spots):
    """Frequencies are given a year."""
    return {
        at: {"kind": "unit", "tree": spot | {"frequency": f"{spot.get('frequency', 0)} / yr"}}
        for at, spot in spots.items()
    }


def enumerated(spots):
    """How often a year each set of spots is upset together."""
    choices = []
    for at, spot in spots.items():
        choices += [[((at, end), chance), (None, 1 - chance)] for end, chance in spot.get("links", {}).items()]
        if fork := spot.get("fork"):
            choices.append([*(((at, end), chance) for end, chance in fork.items()), (None, 1 - sum(fork.values()))])
    found = Counter()
    for chosen in itertools.product(*choices):
        graph = nx.DiGraph([link for link, _ in chosen if link])
        graph.add_nodes_from(spots)
        for at, spot in spots.items():
            found[frozenset({at, *nx.descendants(graph, at)})] += spot.get("frequency", 0) * math.prod(
                p for _, p in chosen
            )
    return found


def random_spots(rng, count, forks, links):
    spots = {f"s{each}": {"frequency": rng.choice([0, 0.1, 1]) if each else 1, "links": {}} for each in range(count)}
    for at in rng.sample(sorted(spots), forks):
        ends = rng.sample(sorted(spots.keys() - {at}), 2)
        spots[at]["fork"] = dict(zip(ends, rng.choice([(0.5, 0.5), (0.2, 0.7), (0.1, 0.3)]), strict=True))
    for _ in range(links):
        at, end = rng.sample(sorted(spots), 2)
        spots[at]["links"][end] = rng.choice([0.1, 0.6, 1.0])
    return spots
