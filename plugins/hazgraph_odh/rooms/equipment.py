"""Fans, monitors, valves and shared causes as items, each with the states that it can be in."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from hazgraph.limits import tie_break
from hazgraph.plugin import AirMover, Device, Facility, Valve
from hazgraph.substances import canonical_name
from hazgraph_odh import data
from hazgraph_odh.inputs import Fan, Monitor, Room, Settings
from hazgraph_odh.physics.risk import summed_flows, working_probabilities

MOST_FANS_APART = 12  # in one room; more are pooled
_MOST_TOTALS = 1000
ANY_GAS = ""  # all that displaces oxygen

Source = tuple[str, Mapping[str, Valve]]  # the room that gas enters, and the valves that can stop it


class Option(NamedTuple):
    """One state of an item. `level` is the share of a fan's full flow, or else 1 for sound and 0 for failed."""

    level: float
    probability: float
    failed: int  # how many of the item are out, or for a pool of fans the percentage of its flow


class Item(NamedTuple):
    """Something whose state is uncertain. Its options run from the worst to the best."""

    kind: Literal["cause", "monitor", "valve", "fan"]
    at: str  # its room, if it has one
    name: str
    options: tuple[Option, ...]
    causes: Mapping[str, float]
    device: Device | None = None
    monitor: str | None = None  # the room whose alarm it waits for
    delay: float = 0.0
    set_points: tuple[tuple[str, float], ...] = ()  # of a monitor: a substance or ANY_GAS, and its share
    stops: frozenset[int] = frozenset()  # of a valve: the numbers of the sources that it shuts
    flow: float = 0.0  # of a room's fans: all that they exchange with outdoors, in m³/s
    stirs: float = 0.0  # and all that they move


def devices(facility: Facility) -> Iterator[tuple[tuple[str, ...], Device]]:
    """Every fan, monitor and valve, with its key."""
    for node, room in facility.nodes_with(Room):
        path = ("nodes", node.id, "odh")
        yield from [((*path, "monitor"), room.monitor)] if room.monitor else ()
        yield from (((*path, "fans", name), fan) for name, fan in room.fans.items())
        for name, leak in room.leaks.items():
            yield from (((*path, "leaks", name, "valves", key), valve) for key, valve in leak.valves.items())
    for node in facility.nodes.values():
        yield from [(("nodes", node.id, "air_handler"), node.air_handler)] if node.air_handler else ()
        for name, own in node.leaks.items():
            yield from ((("nodes", node.id, "leaks", name, "valves", key), valve) for key, valve in own.valves.items())
    for link in facility.links.values():
        if link.fan and (in_link := link.own_fan):
            yield ("links", link.id, "fan"), in_link


def _delay(stated: float | None) -> float:
    return data.DELAY if stated is None else stated


def _causes(device: Device, leaks: Collection[str] | None, default: float) -> Mapping[str, float]:
    """A cause that counts only for some leaks says nothing of the equipment itself, so the default stays beside it."""
    causes = device.causes(leaks)
    return causes if device.causes(()) else {"": default, **causes}


def _either(causes: Mapping[str, float]) -> tuple[Option, ...]:
    fails = min(1.0, math.fsum(causes.values()))
    return tuple(option for option in (Option(0.0, fails, 1), Option(1.0, 1 - fails, 0)) if option.probability > 0)


def fan_item(
    at: str, name: str, fan: AirMover, leaks: Collection[str] | None, settings: Settings, moved: float = 0.0
) -> Item:
    """`moved` is the flow of one fan of a room's bank."""
    causes = _causes(fan, leaks, data.FAN_UNAVAILABILITY)
    count, needed, fresh = (fan.count, fan.required, fan.fresh_fraction) if isinstance(fan, Fan) else (1, None, None)
    chances = working_probabilities(count, min(1.0, sum(causes.values())), settings.working_fans_certain)
    if needed:
        options = [Option(0.0, sum(chances[:needed]), count - needed + 1), Option(1.0, sum(chances[needed:]), 0)]
    else:
        options = [Option(working / count, chance, count - working) for working, chance in enumerate(chances)]
    possible, stirs = tuple([option for option in options if option.probability > 0]), moved * (needed or count)
    flow = stirs if fresh is None else stirs * fresh
    return Item(
        "fan", at, name, possible, causes, fan, fan.started_by, _delay(fan.start_time), (), frozenset(), flow, stirs
    )


def monitor_item(at: str, monitor: Monitor, leaks: Collection[str]) -> Item:
    causes = _causes(monitor, leaks, data.MONITOR_UNAVAILABILITY)
    oxygen = (ANY_GAS, data.gas_share(monitor.set_point or data.ALARM_OXYGEN))
    levels = (oxygen, *((canonical_name(name), share) for name, share in monitor.gases.items()))
    return Item("monitor", at, "monitor", _either(causes), causes, monitor, None, _delay(monitor.response_time), levels)


def cause_item(name: str, settings: Settings) -> Item:
    causes = {"": settings.share_of(name)}
    return Item("cause", "", name, _either(causes), causes)


def valve_items(sources: Sequence[Source], leaks: Collection[str]) -> list[Item]:
    """Equal valves of one name in one room are one valve, which shuts all their sources."""
    found: dict[object, Item] = {}
    for number, (at, valves) in enumerate(sources):
        for name, valve in valves.items():
            causes = _causes(valve, leaks, data.VALVE_UNAVAILABILITY)
            new = Item(
                "valve", at, name, _either(causes), causes, valve, valve.closed_by or at, _delay(valve.closing_time)
            )
            known = found.get(key := (at, name, repr(valve)), new)
            found[key] = known._replace(stops=known.stops | {number})
    return list(found.values())


def pooled(fans: Sequence[Item], apart: Collection[str]) -> Sequence[Item]:
    """Many fans of a room that differ only in size and reliability, as one item whose options are their total flows."""
    if len(fans) <= MOST_FANS_APART:
        return fans
    alike: dict[object, list[Item]] = {}
    for fan in fans:
        device = fan.device
        assert isinstance(device, Fan)
        kind = device.mode, device.outdoor_air, fan.monitor, tie_break(fan.delay), frozenset(device.shared_causes)
        alike.setdefault(fan.name if f"{fan.at}.{fan.name}" in apart else kind, []).append(fan)
    return [_pool(group) if len(group) > 1 else group[0] for group in alike.values()]


def _pool(fans: list[Item]) -> Item:
    totals = summed_flows(
        ([(level * fan.flow, chance) for level, chance, _ in fan.options] for fan in fans), _MOST_TOTALS
    )
    full = totals[-1][0] or 1.0
    options = tuple(Option(flow / full, chance, math.ceil(100 - 100 * flow / full - 1e-6)) for flow, chance in totals)
    device = fans[0].device
    assert isinstance(device, Fan)
    return fans[0]._replace(name=f"{len(fans)} {device.mode} fans", options=options, causes={}, flow=totals[-1][0])
