"""Oxygen the slow way: every combination of failures, each integrated in time. It shares no code with the plugin.

A suite is a dict of plain SI numbers. `document` writes it as a facility.
"""

import itertools
import math
import random

import numpy as np
from scipy.integrate import solve_ivp

import hazgraph
from hazgraph_odh import hooks

PLUGINS = hazgraph.load_plugins(hooks, installed=False)
LONG = 3e6  # s: every random suite has settled by then


def build(nodes, links=None, **top):
    return hazgraph.build({"format": 1, "nodes": nodes, "links": links or {}, **top}, plugins=PLUGINS)


def room(volume="100 m^3", **odh):
    return {"kind": "room", "volume": volume, "odh": odh}


def leak(**keys):
    return {"gas": "nitrogen", "rate": "1e-3 / h", **keys}


def door(source, target, flow):
    return {"kind": "opening", "from": source, "to": target, "flow": f"{flow} m^3/s"}


def value(finding, name):
    return finding.values[name].value


def factor(oxygen, cutoff=True):
    torr = oxygen * 760
    return 0.0 if cutoff and torr >= 135 else min(1.0, 10 ** (6.5 - torr / 10))


def random_suite(seed, *, rooms=4, fans=3, spills=False, alarms=False, endless=None):
    rng = random.Random(seed)
    draw = rng.uniform
    suite = {
        "rooms": [
            {"volume": draw(20, 120), "natural": draw(0.002, 0.02), "spill": None, "monitor": None}
            for _ in range(rooms)
        ],
        "links": [(rng.randrange(target), target, draw(0.02, 0.15)) for target in range(1, rooms)],
        "fans": [
            {
                "room": rng.randrange(rooms),
                "mode": rng.choice(["supply", "exhaust"]),
                "flow": draw(0.05, 0.4),
                "fails": draw(0.01, 0.2),
                "powered": rng.random() < 0.6,
                "started_by": None,
            }
            for _ in range(fans)
        ],
        "power_cut": rng.choice([0.0, 0.02]),
        "flow": draw(0.05, 0.4),
        "inventory": math.inf if (rng.random() < 0.3 if endless is None else endless) else draw(30, 150),
        "valve": None,
        "cutoff": rng.random() < 0.7,
    }
    if rooms > 1:
        suite["links"] += [(*rng.sample(range(rooms), 2), draw(0.02, 0.1)) for _ in range(rng.randrange(3))]
    if spills:
        order = rng.sample(range(rooms), rooms)
        for first, second in itertools.pairwise(order):
            suite["rooms"][first]["spill"] = second if rng.random() < 0.8 else None
    if alarms:
        watched = rng.randrange(min(2, rooms))
        suite["rooms"][watched]["monitor"] = {"fails": 0.01, "set_point": draw(0.18, 0.2), "delay": draw(0, 40)}
        suite["fans"][0] |= {"started_by": watched, "delay": draw(0, 60)}
        if rng.random() < 0.7:
            suite["valve"] = {"closed_by": watched, "fails": 0.03, "delay": draw(0, 120)}
    return suite


def document(suite):
    nodes = {}
    for number, each in enumerate(suite["rooms"]):
        table = {"natural_flow": f"{each['natural']} m^3/s", "fans": {}}
        if each["spill"] is not None:
            table["spills_into"] = f"r{each['spill']}"
        if monitor := each["monitor"]:
            table["monitor"] = {
                "unavailability": monitor["fails"],
                "set_point": monitor["set_point"],
                "response_time": f"{monitor['delay']} s",
                "shared_causes": ["power_cut"],
            }
        nodes[f"r{number}"] = room(f"{each['volume']} m^3", **table)
    for number, fan in enumerate(suite["fans"]):
        table = {"mode": fan["mode"], "flow": f"{fan['flow']} m^3/s", "unavailability": fan["fails"]}
        table["shared_causes"] = ["power_cut"] * fan["powered"]
        if fan["started_by"] is not None:
            table |= {"started_by": f"r{fan['started_by']}", "start_time": f"{fan['delay']} s"}
        nodes[f"r{fan['room']}"]["odh"]["fans"][f"f{number}"] = table
    table = leak(flow=f"{suite['flow']} m^3/s", rate="1 / h")
    if suite["inventory"] < math.inf:
        table["inventory"] = f"{suite['inventory']} m^3"
    if valve := suite["valve"]:
        keys = {"unavailability": valve["fails"], "closing_time": f"{valve['delay']} s"}
        table["valves"] = {"main": {"closed_by": f"r{valve['closed_by']}", **keys}}
    nodes["r0"]["odh"]["leaks"] = {"leak": table}
    links = {f"l{number}": door(f"r{a}", f"r{b}", flow) for number, (a, b, flow) in enumerate(suite["links"])}
    settings = {"cutoff": suite["cutoff"], "shared_causes": {"power_cut": suite["power_cut"]}}
    return {"nodes": nodes, "links": links, "odh": settings}


def states(suite):
    """The probability of each set of things that work."""
    chances = {f"f{number}": fan["fails"] for number, fan in enumerate(suite["fans"])}
    for monitor in filter(None, (each["monitor"] for each in suite["rooms"])):
        chances["monitor"] = monitor["fails"]
    chances |= {"valve": suite["valve"]["fails"]} if suite["valve"] else {}
    chances["power"] = suite["power_cut"]
    powered = {"monitor", *(f"f{number}" for number, fan in enumerate(suite["fans"]) if fan["powered"])}
    waiting = {"valve", *(f"f{number}" for number, fan in enumerate(suite["fans"]) if fan["started_by"] is not None)}
    found = {}
    for works in itertools.product([True, False], repeat=len(chances)):
        probability = math.prod(1 - u if ok else u for ok, u in zip(works, chances.values(), strict=True))
        working = set(itertools.compress(chances, works))
        working -= set() if "power" in working else powered
        working -= set() if "monitor" in working else waiting
        if probability:
            key = frozenset(working - {"power"})
            found[key] = found.get(key, 0.0) + probability
    return found


def _balance(suite, running, release):
    """M and c of dC/dt = M C + c, for the share of oxygen C."""
    rooms = suite["rooms"]
    count = len(rooms)
    links, fans = np.zeros((count, count)), {"supply": np.zeros(count), "exhaust": np.zeros(count)}
    for source, target, flow in suite["links"]:
        links[target, source] += flow
    for fan in running:
        fans[fan["mode"]][fan["room"]] += fan["flow"]
    gas, leaving, carried = release * np.eye(count)[0], fans["exhaust"] + links.sum(axis=0), links
    for _ in range(count + 1):
        entering = [each["natural"] for each in rooms] + fans["supply"] + carried.sum(axis=1) + gas
        through, carried = np.maximum(entering, leaving), links.copy()
        for number, each in enumerate(rooms):
            if each["spill"] is not None:
                carried[each["spill"], number] += through[number] - leaving[number]
    volumes = np.array([each["volume"] for each in rooms])
    return (carried - np.diag(through)) / volumes[:, None], 0.21 * (through - carried.sum(axis=1) - gas) / volumes


def integrate(suite, working):
    """Times, the oxygen in each room at those times, and the end of the release."""
    end, time, oxygen = suite["inventory"] / suite["flow"], 0.0, np.full(len(suite["rooms"]), 0.21)
    watched = next((number for number, each in enumerate(suite["rooms"]) if each["monitor"]), None)
    fans = [fan for number, fan in enumerate(suite["fans"]) if f"f{number}" in working]
    alarm, times, curves = math.inf, [], []

    def reaches_set_point(_, shares):
        return shares[watched] - suite["rooms"][watched]["monitor"]["set_point"]

    reaches_set_point.terminal = True
    while time < LONG:
        if "valve" in working:
            end = min(end, alarm + suite["valve"]["delay"])
        starts = [0.0 if fan["started_by"] is None else alarm + fan["delay"] for fan in fans]
        running = [fan for fan, start in zip(fans, starts, strict=True) if start <= time]
        matrix, constant = _balance(suite, running, suite["flow"] if time < end else 0.0)
        solved = solve_ivp(
            lambda _, shares, matrix=matrix, constant=constant: matrix @ shares + constant,
            (time, min(moment for moment in (end, LONG, *starts) if moment > time)),
            oxygen,
            method="LSODA",
            rtol=1e-8,
            atol=1e-11,
            dense_output=True,
            events=reaches_set_point if "monitor" in working and alarm == math.inf else None,
        )
        grid = time + (solved.t[-1] - time) * np.append(0, np.geomspace(1e-7, 1, 3000))
        times.append(grid)
        curves.append(solved.sol(grid))
        time, oxygen = solved.t[-1], solved.y[:, -1]
        if solved.status == 1:
            alarm = time + suite["rooms"][watched]["monitor"]["delay"]
    return np.concatenate(times), np.concatenate(curves, axis=1), end


def expected(suite):
    """For each room: Σ probability × F, the lowest oxygen, and the history that has it."""
    runs = [(probability, *integrate(suite, working)) for working, probability in states(suite).items()]
    for number in range(len(suite["rooms"])):
        fatality = sum(
            probability * factor(curves[number].min(), suite["cutoff"]) for probability, _, curves, _ in runs
        )
        _, times, curves, end = min(runs, key=lambda run: run[2][number].min())
        yield fatality, curves[number].min(), (times, curves[number], end)
