"""What limits a unit's leaks, and each unit without it."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from hazgraph.plugin import Facility, IgnitionChances, Leak, Node, Safeguard
from hazgraph_leaks.readings import with_contents, with_leak


def safeguards(facility: Facility) -> Iterator[Safeguard]:
    for node in map(facility.nodes.__getitem__, facility.stocks):
        guard = partial(Safeguard, at=node)
        if node.contents and node.contents.bund:
            yield guard(
                name="bund",
                condition="Keep it sound and empty, with its drain shut.",
                without=partial(with_contents, bund=None),
            )
        for name in dict.fromkeys(valve for leak in node.leaks.values() for valve in leak.valves):
            yield guard(
                name=f"valve {name}",
                condition="Test that the alarm closes it, and never bypass it.",
                without=partial(_without_valve, name),
            )
        for name, leak in node.leaks.items():
            if leak.restrictor:
                coefficient = leak.discharge_coefficient if leak.hole or leak.parts else None
                without = partial(with_leak, name, restrictor=None, discharge_coefficient=coefficient)
                yield guard(
                    name=f"restrictor of {name}", condition="Keep it fitted, and no wider than stated.", without=without
                )
            if leak.isolation:
                condition = "Keep its detection and its shut-off in service, and test them."
                yield guard(
                    name=f"isolation of {name}", condition=condition, without=partial(with_leak, name, isolation=None)
                )
            if isinstance(leak.ignition, IgnitionChances) and leak.ignition.delayed is not None:
                without = partial(with_leak, name, ignition=evolve(leak.ignition, delayed=None))
                yield guard(
                    name=f"ignition control of {name}", condition="Keep sources of ignition away.", without=without
                )
            if leak.duration is not None:
                condition = f"The leak must be stopped within {leak.duration:g} s."
                yield guard(
                    name=f"shut-off of {name}", condition=condition, without=partial(with_leak, name, duration=None)
                )


def _without_valve(name: str, node: Node) -> Node:
    def bare(leak: Leak) -> Leak:
        return evolve(leak, valves={key: valve for key, valve in leak.valves.items() if key != name})

    return evolve(node, leaks={key: bare(leak) for key, leak in node.leaks.items()})
