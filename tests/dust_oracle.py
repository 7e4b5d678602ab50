"""Small dust facilities for the tests, and their frequencies by brute force over every state of every chance."""

import itertools
import math
import random
from collections import defaultdict

import hazgraph
from hazgraph.plugin import YEAR, Finding, Fire, Plugin, Quantity, hookimpl
from hazgraph_dust import hooks

SOURCES = ("equipment", "hot_surfaces", "electrostatic", "mechanical_sparks", "smouldering")
CLASSES = ("I", "II", "III", "IV", "V")


class FireWatch:
    """A plugin that reports how often each room burns."""

    @hookimpl
    def declare(self):
        return Plugin(name="watch", follows=(Fire,))

    @hookimpl
    def criterion(self, facility, chains):
        for name in facility.nodes:
            if frequency := chains.likelihood(Fire(at=name)).frequency:
                values = {"frequency": Quantity(frequency * YEAR, "1/yr")}
                yield Finding(
                    criterion="watch.fire", subject=name, verdict="info", values=values, causes={Fire(at=name): 1.0}
                )


PLUGINS = hazgraph.load_plugins(hooks, FireWatch(), installed=False)


def both(personnel, equipment=None):
    return {"personnel": personnel, "equipment": equipment or personnel}


def unit(inside=None, **dust):
    return {"kind": "unit", "dust": dust} | ({"inside": inside} if inside else {})


def origin(smouldering="III", inside=None, **dust):
    ignition = dict.fromkeys(SOURCES, "0 / yr") | {"smouldering": smouldering}
    return unit(inside, **{"atmosphere": "V", "ignition": ignition, "primary": both("III")} | dust)


def link(first, second, propagation=None, **dust):
    dust |= {} if propagation is None else {"propagation": propagation}
    return {"kind": "duct", "from": first, "to": second} | ({"dust": dust} if dust else {})


def document(nodes, *links, **tables):
    return {"format": 1, "nodes": nodes, "links": {f"l{index}": each for index, each in enumerate(links)}, **tables}


def assess(whole, **options):
    return hazgraph.assess(hazgraph.build(whole, plugins=PLUGINS), **options)


def value(assessment, criterion, subject, name="frequency"):
    return assessment.finding(criterion, subject).values[name].value


def cell(assessment, risk, subject):
    finding = assessment.finding(f"dust.{risk}", subject)
    return finding.values["probability"].value, finding.values["consequence"].value, finding.rating


def random_site(seed):
    """Four units and two junctions, with loops, parallel links, vents that can fail, a clean and a dusty room."""
    draw = random.Random(seed)
    nodes = {
        "clean": {"kind": "room"},
        "dusty": {"kind": "room", "dust": {"propagation": draw.choice((0.3, 1)), "consequence": both("IV")}},
        "j0": {"kind": "junction"},
        "j1": {"kind": "junction"},
    }
    names = [f"u{index}" for index in range(4)]
    for name in names:
        inside = draw.choice((None, "clean", "dusty"))
        dust = {"primary": both(draw.choice(CLASSES))}
        if draw.random() < 0.4:
            dust["venting"] = {"failure_probability": draw.choice((0, 0.2))}
        starts = name == "u0" or draw.random() < 0.6
        nodes[name] = origin(f"{draw.uniform(0.001, 0.5)} / yr", inside, **dust) if starts else unit(inside, **dust)
    ends = [(draw.choice(names), junction) for junction in ("j0", "j1")]
    ends += [draw.sample([*names, "j0", "j1"], 2) for _ in range(draw.randint(2, 5))]
    links = [link(*pair, draw.choice((0, 0.1, 0.5, 0.8, None))) for pair in ends]
    # Ductwork that leads nowhere takes no `dust` table, so both junctions join two units.
    links += [link("u1", "j0", 0.4), link("u2", "j0", 0), link("u3", "j1", 0.4), link("u2", "j1", 0)]
    return document(nodes, *links)


def enumerated(whole):
    """Per year: explosions induced in each node, explosions that spread from each origin, and fires in each room."""
    nodes = whole["nodes"]
    units = {name: node for name, node in nodes.items() if node["kind"] == "unit"}
    chances = {key: each.get("dust", {}).get("propagation", 1) for key, each in whole["links"].items()}
    for name, node in units.items():
        chances["bursts", name] = node["dust"].get("venting", {}).get("failure_probability", 1)
        room = nodes.get(node.get("inside"), {})
        chances["raises", name] = room["dust"]["propagation"] if "dust" in room else 0
    options = [[(state, p) for state, p in ((True, each), (False, 1 - each)) if p] for each in chances.values()]
    induced, spreads, fires = defaultdict(float), defaultdict(float), defaultdict(float)
    for states in itertools.product(*options):
        happens = {key: state for key, (state, _) in zip(chances, states, strict=True)}
        probability = math.prod(p for _, p in states)
        open_links = [{each["from"], each["to"]} for key, each in whole["links"].items() if happens[key]]
        for name, node in units.items():
            if "ignition" not in node["dust"]:
                continue
            weight = probability * float(node["dust"]["ignition"]["smouldering"].split()[0])
            burning = {name}
            while grown := set().union(*(ends for ends in open_links if ends & burning)) - burning:
                burning |= grown
            burst = [each for each in burning & units.keys() if happens["bursts", each] and "inside" in units[each]]
            others = (burning & units.keys()) - {name}
            others |= {units[each]["inside"] for each in burst if happens["raises", each]}
            for other in others:
                induced[other] += weight
            spreads[name] += weight * bool(others)
            for room in {units[each]["inside"] for each in burning & units.keys() if "inside" in units[each]}:
                fires[room] += weight
    return induced, spreads, fires
