"""A slow ember calculation that shares no code with the plugin: it lists every path. Also builds test facilities."""

import math
import random

from scipy.optimize import brentq

import hazgraph
from hazgraph_embers import hooks

PLUGINS = hazgraph.load_plugins(hooks, installed=False)
DENSITY, K = 200.0, 2.08e6
SI = dict.fromkeys(("length", "width", "height", "diameter", "path_length", "opening", "distance"), ("m", 1.0))
SI |= {"floor_area": ("m^2", 1.0), "flow_area": ("m^2", 1.0), "flow": ("m^3/s", 1.0)}
_TO_US = {"m": ("ft", 0.3048), "m^2": ("ft^2", 0.3048**2), "m^3/s": ("cfm", 0.3048**3 / 60)}
US = {key: _TO_US[unit] for key, (unit, _) in SI.items()}


def typed(value, units=SI, key=None):
    """Bare SI numbers as text with units."""
    if isinstance(value, dict):
        return {name: typed(item, units, name) for name, item in value.items() if item is not None}
    if isinstance(value, list):
        return [typed(item, units) for item in value]
    return f"{value / units[key][1]!r} {units[key][0]}" if key in units and not isinstance(value, str) else value


def document(nodes, links, units=SI, **tables):
    embers = {"density": "200 kg/m^3", "burn_constant": "2.08 s/mm^2"}
    return typed({"format": 1, "embers": embers, "nodes": nodes, "links": links, **tables}, units)


def assess(nodes, links, units=SI, **tables):
    return hazgraph.assess(hazgraph.build(document(nodes, links, units, **tables), plugins=PLUGINS))


def room(floor_area=50.0, **embers):
    return {"kind": "room", "floor_area": floor_area, "embers": embers or None}


def duct(start, end, flow=1.0, length=10.0, side=0.5, screens=None, **others):
    size = {"length": length, "width": side, "height": side, "embers": screens and {"screens": screens}}
    return {"kind": "duct", "from": start, "to": end, "flow": flow, **size, **others}


def random_network(seed, loops=False):
    chance = random.Random(seed)
    nodes = {}
    for index in range(chance.randint(3, 7)):
        crossing = {"path_length": chance.uniform(1, 9), "flow_area": chance.choice([0.1, 3.0])}
        crossing = {key: value for key, value in crossing.items() if chance.random() < 0.7}
        node = room(chance.choice([None, 1.0, 5.0, 60.0]), fire=index == 0 or chance.random() < 0.5, **crossing)
        nodes[f"n{index}"] = node if index == 0 or chance.random() < 0.6 else {"kind": "junction"}
    inner = len(nodes)
    nodes |= {"hepa1": {"kind": "filter"}, "yard": {"kind": "outdoors"}, "hepa2": {"kind": "filter"}}
    names, links = list(nodes), {}
    for index in range(3 * inner):
        start = index % inner if index < 2 * inner else chance.randrange(len(names) - 1)
        ends = names[:start] + names[start + 1 :] if loops and index >= inner else names[start + 1 :]
        link = duct(names[start], chance.choice(ends), chance.choice([0, 0.3, 1.1, 4.0]), chance.uniform(2, 30))
        if (style := chance.random()) < 0.2:
            link = {key: link[key] for key in ("from", "to", "flow")} | {"kind": "opening"}
        elif style < 0.4:
            link |= {"width": None, "height": None, "diameter": chance.uniform(0.2, 0.8)}
        elif style < 0.45:
            link["height"] = None
        if chance.random() < 0.25:
            distance = chance.choice([None, link.get("length", 0) * chance.random()])
            link["embers"] = {"screens": [{"opening": chance.choice([0.001, 0.0025]), "distance": distance}]}
        links[f"l{index}"] = link
    return nodes, links


def settling(size, low_reynolds=False):
    def velocity(drag):
        return (4 * DENSITY * size * 9.81 / (3 * drag * 1.2)) ** 0.5 * 0.15 ** (1 / 3)

    def imbalance(speed):
        reynolds = 1.2 * speed * size / 0.15 ** (1 / 3) / 1.81e-5
        return velocity(20.37 / reynolds + 1.17 / (1 + 1 / reynolds)) - speed

    return brentq(imbalance, 1e-20, 100, xtol=1e-20, rtol=1e-14) if low_reynolds and size else velocity(1.17)


class Oracle:
    def __init__(self, nodes, links):
        self.nodes, self.all = nodes, links
        self.links = {
            name: link
            for name, link in links.items()
            if link["flow"] and nodes[link["from"]]["kind"] not in ("filter", "outdoors")
        }

    def flow(self, end, node):
        return sum(link["flow"] for link in self.all.values() if link[end] == node)

    def paths(self, start, end, seen=()):
        if start == end:
            yield ()
            return
        for name, link in self.links.items():
            if link["from"] == start and link["to"] not in seen:
                yield from ((name, *rest) for rest in self.paths(link["to"], end, (*seen, start)))

    def room(self, name):
        """Time, floor area over flow, and air speed."""
        node, flow = self.nodes[name], max(self.flow("from", name), self.flow("to", name))
        table = node.get("embers") or {}
        area = table.get("flow_area", 0)
        return table.get("path_length", 0) * area / flow, (node.get("floor_area") or 0) / flow, area and flow / area

    def duct(self, name):
        link = self.links[name]
        if diameter := link.get("diameter"):
            width, area = diameter, math.pi * diameter**2 / 4
        elif link.get("height"):
            width, area = link["width"], link["width"] * link["height"]
        else:
            return 0, 0, 0
        return link["length"] * area / link["flow"], width * link["length"] / link["flow"], link["flow"] / area

    def time(self, path):
        return sum(self.room(self.links[name]["from"])[0] + self.duct(name)[0] for name in path)

    def stops(self, name, hepa):
        link = self.links[name]
        onward = min(map(self.time, self.paths(link["to"], hepa)), default=0)
        for screen in (link.get("embers") or {}).get("screens", ()):
            ahead = 1 - screen["distance"] / link["length"] if screen.get("distance") else 0
            if K * screen["opening"] ** 2 < onward + ahead * self.duct(name)[0]:
                return True
        return False

    def step(self, name, size, velocity):
        """The share that crosses the node before a link, takes the link and gets through it."""
        pickup = 1.65 * (size * DENSITY) ** 0.5 * math.exp(1.97 * 0.1 ** (2 / 3) / 0.6)
        link = self.links[name]
        share = link["flow"] / self.flow("from", link["from"])
        _, floor, speed = self.room(link["from"])
        share *= 1 if speed >= pickup else 1 / (1 + velocity * floor)
        _, floor, speed = self.duct(name)
        return share * (1 if speed >= pickup else math.exp(-velocity * floor))

    def values(self, fire, hepa, loops=False):
        """The values of a finding, or None where no route leads to the filter."""
        if not (paths := list(self.paths(fire, hepa))):
            return None
        stopped = {name for name in self.links if self.stops(name, hepa)}
        if not (paths := [path for path in paths if stopped.isdisjoint(path)]):
            return {"leak_path_factor": 0.0, "low_reynolds_leak_path_factor": 0.0}
        time = min(map(self.time, paths))
        size = math.sqrt(time / K)
        values = {"transit_time": time, "critical_size": size}
        for key, low in (("leak_path_factor", False), ("low_reynolds_leak_path_factor", True)):
            velocity = settling(size, low)
            steps = {name: self.step(name, size, velocity) for name in self.links if name not in stopped}
            by_paths = sum(math.prod(steps[name] for name in path) for path in paths)
            values[key] = self.marched(steps, fire, hepa) if loops else by_paths
        return values

    def marched(self, steps, fire, hepa):
        """Adds ever longer walks, until the sum stands still."""
        arriving, before = dict.fromkeys(self.nodes, 0.0), None
        while arriving != before:
            before, arriving = arriving, {node: float(node == hepa) for node in self.nodes}
            for name, step in steps.items():
                arriving[self.links[name]["from"]] += step * before[self.links[name]["to"]]
        return arriving[fire]
