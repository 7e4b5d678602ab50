"""Small facilities whose units have contents and leaks."""

import hazgraph

R, ATM, AIR = 8.314462618, 101325.0, 293.15
MOLAR_VOLUME = R * AIR / ATM
RUPTURE = {"rupture": True, "frequency": "1e-6 / h"}


def room(volume=100, changes=1, **more):
    return {"kind": "room", "volume": f"{volume} m^3", "air_changes": f"{changes} / h", **more}


def unit(substance, leak=None, inside="room", node=None, **contents):
    leaks = {} if leak is None else {"leaks": {"leak": leak}}
    return {"kind": "unit", "inside": inside, "contents": {"substance": substance, **contents}, **leaks, **(node or {})}


def at(x):
    return {"position": [f"{x} m", "0 m"]}


def assess(tables=None, **nodes):
    """With all of its measures. A room is added where a unit needs one."""
    needed = {"room": room()} if any(node.get("inside") == "room" for node in nodes.values()) else {}
    tables = tables or {}
    facility = hazgraph.build({"nodes": needed | nodes, **tables})
    return hazgraph.assess(facility, measures=list(tables.get("measures", ())))


def value(result, name, *key):
    return result.finding(*key).values[name].value


def codes(result):
    return {doubt.code for finding in result for doubt in finding.doubts}
