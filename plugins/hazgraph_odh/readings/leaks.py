"""A room's leak whose volume may be of liquid or of compressed gas, or whose rate of 0 may mean that it never stops."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from attrs import evolve

from hazgraph import substances
from hazgraph.limits import exceeds
from hazgraph.plugin import Amount, Facility, Node, Quantity, Reading, as_gauge
from hazgraph.substances import Substance
from hazgraph_odh import data
from hazgraph_odh.inputs import Leak, Room, Settings
from hazgraph_odh.sources.room_leaks import Releases

_OF_LIQUID, _OF_A_CYLINDER = (
    re.compile("dewar|cryo|liquid|ln2|lhe|lar$", re.IGNORECASE),
    re.compile("cylinder|bottle|bundle", re.IGNORECASE),
)
_COMPRESSED = 1.1  # times the site's pressure


def readings(facility: Facility) -> Iterator[Reading]:
    gases = {
        (event.at, event.leak.partition("/")[0]): each.gas
        for event, each in facility.derived(Releases).by_event.items()
    }
    rooms = facility.derived(Releases).rooms
    fitted = {each: node for node, room in rooms for leak in room.leaks.values() for each in leak.restrictors}
    for name, node in fitted.items():
        yield from as_gauge(facility, "odh", node, "odh", "restrictors", name, "pressure")
    for node, room in rooms:
        for name, leak in room.leaks.items():
            yield from as_gauge(facility, "odh", node, "nodes", node.id, "odh", "leaks", name, "pressure")
            if leak.rate == 0 and leak.continuous is None and not (leak.unit or leak.parts):
                summary = (
                    f"{name} has a rate of 0 and no `unit`, so it never counts. It may be a release that never stops."
                )
                yield _reading("odh.never_stops", node, name, "continuous", summary, continuous=True)
            if gas := gases.get((node.id, name.partition("/")[0])):
                yield from _of_volumes(facility, node, name, leak, gas)


def _reading(
    code: str, node: Node, name: str, key: str, summary: str, assumed: Quantity | None = None, **changes: Any
) -> Reading:
    return Reading(
        code=code,
        at=node,
        summary=summary,
        key=("nodes", node.id, "odh", "leaks", name, key),
        change=partial(_changed, name, changes),
        assumed={"density": assumed} if assumed else {},
    )


def _changed(name: str, changes: dict[str, Any], room: Room) -> Room:
    return evolve(room, leaks={**room.leaks, name: evolve(room.leaks[name], **changes)})


def _of_volumes(facility: Facility, node: Node, name: str, leak: Leak, gas: Substance) -> Iterator[Reading]:
    typed = {
        key: amount for key in ("flow", "inventory") if (amount := getattr(leak, key)) and amount.unit[:3] == "m^3"
    }
    if not typed and leak.liquid_inventory is None:
        return
    stock = facility.stocks.get(leak.unit or "")
    restrictors = [facility.settings(Settings).restrictors[each] for each in leak.restrictors]
    supplies = [leak, *restrictors]
    pressure = max([each.pressure or 0.0 for each in supplies] + [(stock.pressure if stock else None) or 0.0])
    is_liquid = gas.liquid_density is not None and (
        leak.liquid_inventory is not None
        or bool(
            _OF_LIQUID.search(name)
            or _OF_LIQUID.search(leak.description)
            or substances.is_liquid_name(leak.gas)
            or (stock and stock.phase == "liquid")
        )
        or any(
            each.phase == "liquid" or exceeds(gas.critical_temperature or 0.0, each.temperature or 1e4)
            for each in supplies
        )
    )
    for key, amount in typed.items():
        # A cylinder's flow is read behind its regulator, but its size is that of its shell.
        held = pressure or (
            data.CYLINDER_PRESSURE
            if key == "inventory" and _OF_A_CYLINDER.search(f"{name} {leak.description}")
            else 0.0
        )
        if is_liquid and gas.liquid_density and not (key == "flow" and leak.phase == "gas"):
            code, density, what = "odh.liquid_volume", gas.liquid_density, "liquid"
        elif exceeds(held, _COMPRESSED * facility.site.pressure):
            code, density, what = (
                "odh.compressed_volume",
                _density(gas, held, leak.temperature or facility.site.temperature),
                "gas at the supply's pressure",
            )
        else:
            continue
        summary = (
            f"The `{key}` of {name} is read as gas at room conditions, but it may be {what}, of {{density}}. "
            "A mass or a standard volume leaves no doubt."
        )
        mass = Amount(amount.value * density, amount.unit.replace("m^3", "kg"))
        yield _reading(code, node, name, key, summary, Quantity(density, "kg/m^3"), **{key: mass})
    is_unsaid = all(each.phase is None and each.temperature is None for each in supplies)
    can_boil = gas.boiling_point and gas.boiling_pressure <= pressure < (gas.critical_pressure or 0.0)
    if leak.liquid_inventory is not None and can_boil and is_unsaid and not typed and (leak.pressure or restrictors):
        summary = f"The inventory of {name} is liquid, but warm gas is taken to escape. Liquid passes much faster."
        # Only a leak with a hole of its own can state a phase, and its restrictors then follow that.
        hole = {} if leak.pressure else {"pressure": pressure, "bore": max(each.diameter for each in restrictors)}
        yield _reading("odh.phase", node, name, "phase", summary, None, phase="liquid", **hole)


def _density(gas: Substance, pressure: float, temperature: float) -> float:
    """The greater of the ideal and the real one, which is that of the liquid where the gas condenses."""
    ideal = pressure * gas.molar_mass / (substances.GAS_CONSTANT * temperature)
    try:
        return max(ideal, substances.state(gas, pressure, temperature).density)
    except ValueError:
        return ideal
