"""Invented facilities, each with 20 measures that all bear on one method."""

import random
from itertools import pairwise


def _costed(rng: random.Random, measures: list[dict]) -> dict:
    return {f"m{number}": {**each, "cost": rng.randint(5, 99) * 100} for number, each in enumerate(measures)}


def screens(seed: int = 0, size: int = 6) -> dict:
    """Rooms along a header to one filter. Each duct can take a screen, and some screens are too coarse."""
    rng, nodes, links = random.Random(seed), {"hepa": {"kind": "filter"}}, {}
    for number in range(size):
        nodes[f"room{number}"] = {"kind": "room", "floor_area": "30 m^2", "embers": {"fire": True}}
        nodes[f"tee{number}"] = {"kind": "junction"}
        onward = f"tee{number + 1}" if number + 1 < size else "hepa"
        for name, start, end, flow in (
            (f"branch{number}", f"room{number}", f"tee{number}", 0.4),
            (f"header{number}", f"tee{number}", onward, 0.4 * (number + 1)),
        ):
            duct = {
                "flow": f"{flow:.1f} m^3/s",
                "length": f"{rng.randint(3, 12)} m",
                "diameter": f"{(flow / 5) ** 0.5:.2f} m",
            }
            links[name] = {"kind": "duct", "from": start, "to": end, **duct}
    places = [*links, *rng.sample(list(links), size * 4 // 3)]
    fitted = [
        {"type": "embers.screen", "at": at, "distance": "0 m", "opening": f"{opening} mm"}
        for at in places
        for opening in [0.3 if at.startswith("branch") else rng.choice([0.9, 1.2, 1.5])]
    ]
    embers = {"density": "200 kg/m^3", "material": "wood"}
    return {"embers": embers, "nodes": nodes, "links": links, "measures": _costed(rng, fitted)}


def dust_line(seed: int = 0, size: int = 5) -> dict:
    """Units in a row in a dusty hall, with detection, vents, suppression, barriers and cleaning."""
    rng, names = random.Random(seed), [f"unit{number}" for number in range(size)]
    nodes = {
        "hall": {"kind": "room", "dust": {"propagation": 0.1, "consequence": {"personnel": "IV", "equipment": "IV"}}}
    }
    fitted = [{"type": "dust.housekeeping", "at": "hall", "failure_probability": 0.01}]
    for name in names:
        ignition = dict.fromkeys(("equipment", "hot_surfaces", "electrostatic", "smouldering"), "I")
        primary = {"personnel": rng.choice(["II", "III", "IV"]), "equipment": rng.choice(["II", "III"])}
        sparks = {"mechanical_sparks": rng.choice(["II", "III"])}
        dust = {"material": "milk_powder", "atmosphere": "V", "ignition": ignition | sparks, "primary": primary}
        nodes[name] = {"kind": "unit", "inside": "hall", "occupancy": 0.05, "dust": dust}
        protection = {"at": name, "withstands_flame_jet": True, "failure_probability": rng.choice([0.001, 0.01])}
        fitted += [
            {"type": "dust.detection", "at": name, "source": "mechanical_sparks", "factor": 10},
            {"type": "dust.suppression", **protection},
            {"type": "dust.venting", "discharge": "outdoors", **protection},
        ]
    links = {
        f"{start}_out": {"kind": "pipe", "from": start, "to": end, "dust": {"propagation": rng.choice([0.1, 0.5])}}
        for start, end in pairwise(names)
    }
    fitted += [{"type": "dust.isolation", "at": name, "failure_probability": 0.01} for name in links]
    return {"nodes": nodes, "links": links, "measures": _costed(rng, fitted)}


def laboratories(seed: int = 0, size: int = 5) -> dict:
    """Rooms on one corridor. Each can have a fan, a restrictor, a monitor, and a valve that needs the monitor."""
    rng, links, fitted = random.Random(seed), {}, []
    nodes = {"corridor": {"kind": "room", "volume": "200 m^3", "air_changes": "1.5 / h"}}
    for number in range(size):
        room, line = f"lab{number}", f"line{number}"
        nodes[room] = {"kind": "room", "volume": f"{rng.randint(60, 200)} m^3", "air_changes": "1 / h"}
        leak = {"hole": f"{rng.choice([6, 7, 8])} mm", "frequency": f"{rng.choice([0.05, 0.2, 0.5])} / yr"}
        contents = {"substance": "nitrogen", "pressure": "6 barg"}
        nodes[line] = {"kind": "unit", "inside": room, "contents": contents, "leaks": {"hose": leak}}
        links[f"door{number}"] = {"kind": "opening", "from": room, "to": "corridor", "flow": "10 L/s"}
        fitted += [
            {"type": "odh.fan", "at": room, "mode": "exhaust", "flow": "0.5 m^3/s", "unavailability": 0.01},
            {"type": "odh.restrictor", "at": line, "leaks": ["hose"], "diameter": f"{rng.choice([1.5, 3])} mm"},
            {"type": "odh.monitor", "at": room, "unavailability": 1e-3},
            {"type": "odh.shutoff", "at": line, "leaks": ["hose"], "requires": [f"m{4 * number + 2}"]},
        ]
    return {"nodes": nodes, "links": links, "measures": _costed(rng, fitted)}


def gas_yard(seed: int = 0, size: int = 6) -> dict:
    """Hydrogen stores around two buildings. Each store can have one of two orifices or move, as can the buildings."""
    rng, nodes, fitted = random.Random(seed), {}, []
    for number, y in enumerate((-25, 25)):
        nodes[f"office{number}"] = {"kind": "building", "position": ["0 m", f"{y} m"]}
        fitted.append({"type": "relocate", "at": f"office{number}", "position": ["0 m", f"{y * 1.6} m"]})
    for number in range(size):
        name, x, y = f"store{number}", (-1) ** number * rng.randint(20, 40), 30 * (number // 2 - 1)
        nodes[name] = {
            "kind": "unit",
            "position": [f"{x} m", f"{y} m"],
            "contents": {"substance": "hydrogen", "pressure": "200 barg"},
            "leaks": {"hose": {"hole": f"{rng.choice([10, 12, 14])} mm", "frequency": "1e-3 / yr"}},
        }
        fitted += [{"type": "blast.orifice", "at": name, "diameter": f"{bore} mm"} for bore in (1, 3)]
        fitted.append({"type": "relocate", "at": name, "position": [f"{3 * x} m", f"{3 * y} m"]})
    return {"nodes": nodes, "measures": _costed(rng, fitted)}


def feeds(seed: int = 0, size: int = 10) -> dict:
    """One vessel with many feeds. Each can have one of two faster valves, and only their sum counts."""
    rng, links, fitted = random.Random(seed), {}, []
    gas = {"volume": "10 m^3", "pressure": "2 MPa", "density": "38 kg/m^3", "heat_capacity_ratio": 1.13}
    table = {"heat_of_combustion": "46.3 MJ/kg", "max_category": "III", "gas": gas}
    nodes = {"header": {"kind": "junction"}, "vessel": {"kind": "unit", "unit_energy": table}}
    for number in range(size):
        feed = {"phase": "gas", "mass_flow": f"{rng.uniform(3, 14) / size:.2f} kg/s", "shutoff_time": "300 s"}
        links[f"feed{number}"] = {"kind": "pipe", "from": "header", "to": "vessel", "unit_energy": feed}
        fitted += [{"type": "unit_energy.shutoff", "at": f"feed{number}", "time": f"{time} s"} for time in (12, 120)]
    return {"nodes": nodes, "links": links, "measures": _costed(rng, fitted)}
