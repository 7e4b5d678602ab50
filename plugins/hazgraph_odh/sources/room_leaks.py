"""From the `odh.leaks` of rooms to releases, each with a rate, a flow and a duration."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attrs import asdict, evolve

from hazgraph import parts
from hazgraph.limits import exceeds
from hazgraph.plugin import CONTINUOUS, Amount, Facility, InputError, Problem, Step, unknown
from hazgraph.substances import Substance, is_liquid_name
from hazgraph_odh.events import GasRelease
from hazgraph_odh.inputs import Leak, Restrictor, Room, Settings
from hazgraph_odh.sources.orifices import Flow, Fluid, Notes, through_hole, through_restrictor, upstream


class RoomLeak(NamedTuple):
    leak: Leak
    rate: float | None
    rate_working: tuple[Step, ...]
    gas: Substance
    limits: list[Flow]
    amount: float  # mol/s, the least of the limits
    flow: float  # m³/s in the room
    inventory: float  # mol
    notes: Notes
    temperature: float | None  # as it escapes, if it may be cold
    speed: float  # of its jet, or 0 if it may have none

    @property
    def duration(self) -> float:
        return self.inventory / self.amount if self.amount else 0.0


class Releases:
    """Every release of a facility, and what is wrong with its leaks."""

    def __init__(self, facility: Facility) -> None:
        self.by_event: dict[GasRelease, RoomLeak] = {}
        self.by_unit: dict[str, list[GasRelease]] = {}
        self.problems: list[Problem] = []
        self.rooms = facility.nodes_with(Room)
        if not self.rooms:
            return
        self._site, self._substance = facility.site, facility.substance
        self._settings = facility.settings(Settings)
        self._molar_volume = self._settings.molar_volume(facility.site)
        self._restricted: dict[tuple[str, str, Restrictor], tuple[Flow, Notes]] = {}
        for node, room in self.rooms:
            for name, leak in room.leaks.items():
                try:
                    for full_name, release in self._of_leak(name, leak):
                        event = GasRelease(at=node.id, leak=full_name)
                        if self.by_event.setdefault(event, release) is not release:
                            raise InputError(f"another leak of this room is also called {full_name!r}")
                except InputError as error:
                    self._add_problems(error, "nodes", node.id, "odh", "leaks", name)
                if leak.unit is not None:
                    self.by_unit.setdefault(leak.unit, []).append(GasRelease(at=node.id, leak=name))

    def _add_problems(self, error: InputError, *path: str) -> None:
        located = (Problem((*path, *each.path), each.cause) for each in error.problems)
        self.problems += [problem for problem in located if problem not in self.problems]

    def _of_leak(self, name: str, leak: Leak) -> Iterator[tuple[str, RoomLeak]]:
        gas, notes = self._gas(leak.gas), Notes([], [])
        if gas.is_flammable:
            notes.warnings.append(
                f"No explosion is assessed for this leak. For that, give {gas.name} as a unit's `contents`."
            )
        inventory = math.inf if leak.continuous else self._inventory(leak, gas, notes)
        fluid = None if leak.pressure is None else upstream("hole", leak, gas, self._site, notes)
        limits = [self._through(restrictor, leak, fluid, gas, notes) for restrictor in leak.restrictors]
        if leak.flow is not None:
            limits.append(Flow(self._moles(leak.flow, gas), "stated", ""))
            if leak.flow.unit == "m^3/s":
                notes.assumptions.append("The flow is a volume of gas at room conditions, not of liquid.")
        is_liquid = leak.liquid_inventory is not None or is_liquid_name(leak.gas) or bool(fluid and fluid.liquid)
        coldest = gas.boiling_point if is_liquid and leak.phase != "gas" else leak.temperature
        bore = math.inf if leak.bore is None else math.pi / 4 * leak.bore**2

        def release(rate: float | None, working: tuple[Step, ...], hole: float | None) -> RoomLeak:
            area, own = min(hole or math.inf, bore), limits
            if fluid and area < math.inf:
                own = [*limits, through_hole("full bore" if area == bore else "hole", area, fluid, gas, self._site)]
            if not own:
                raise InputError(Problem("bore", "missing: a rupture needs `bore`, `flow` or `restrictor` to limit it"))
            amount = min(own).amount
            speed = min(own).speed if is_liquid or math.isinf(inventory) else 0.0  # a cylinder's jet dies away
            flow = amount * self._molar_volume
            return RoomLeak(leak, rate, working, gas, own, amount, flow, inventory, notes, coldest, speed)

        if leak.happens_whole:
            yield (
                name,
                release(
                    CONTINUOUS if leak.continuous else leak.rate,
                    (),
                    leak.hole_diameter and math.pi / 4 * leak.hole_diameter**2,
                ),
            )
        if leak.parts and not fluid:
            notes.assumptions.append("The leak states no pressure, so every hole of its parts passes the whole flow.")
        if leak.valves and leak.unit is not None:
            notes.warnings.append(f"Its valves earn credit even when {leak.unit} is broken. Check that they still act.")
        chosen, left_out = parts.chosen_modes({part: self._modes(part, leak.bore) for part in leak.parts}, leak.modes)
        notes.assumptions.extend(left_out)
        for part, quantity in leak.parts.items():
            own_leak = leak
            if leak.valves and part in parts.STORES:
                own_leak = evolve(leak, valves={})
                notes.warnings.append(f"A valve earns no credit for the part {part}, which holds its own gas.")
            for mode_name, mode in chosen[part].items():
                found = release(*parts.leak_rate(part, quantity, mode, leak.bore, leak.wall_thickness), mode.area)
                yield f"{name}/{part}/{mode_name}", found._replace(leak=own_leak)

    def _gas(self, name: str) -> Substance:
        entry = self._settings.gases.get(name)
        stated = asdict(entry, filter=lambda _, value: value is not None) if entry else {}
        try:
            gas = self._substance(name)
        except InputError as error:
            if "molar_mass" in stated:
                return Substance(name=name, **stated)
            own = f"{name!r} does not ship, so its entry in `odh.gases` needs a `molar_mass`"
            raise InputError(Problem("gas", own if entry else error.problems[0].cause)) from None
        if entry is None and exceeds(gas.boiling_point or 0.0, self._site.temperature):
            raise InputError(Problem("gas", f"{gas.name} is a liquid here: give it as the `contents` of a unit"))
        return evolve(gas, **stated) if stated else gas

    def _moles(self, amount: Amount, gas: Substance) -> float:
        """An amount in mol, or a flow in mol/s."""
        value, unit = amount
        return value / (gas.molar_mass if unit[:2] == "kg" else 1.0 if unit[:3] == "mol" else self._molar_volume)

    def _inventory(self, leak: Leak, gas: Substance, notes: Notes) -> float:
        if leak.liquid_inventory is not None:
            if gas.liquid_density is None:
                raise InputError(Problem("liquid_inventory", "needs the gas's `liquid_density`"))
            notes.assumptions.append(f"The liquid's density is {gas.liquid_density:.4g} kg/m³, and all of it boils.")
            return leak.liquid_inventory * gas.liquid_density / gas.molar_mass
        if leak.inventory is None:
            notes.assumptions.append("No inventory is stated, so the supply never runs out.")
            return math.inf
        if leak.inventory.unit == "m^3":
            notes.assumptions.append(
                "The inventory is a volume of gas at room conditions, not of liquid or in a cylinder."
            )
        return self._moles(leak.inventory, gas)

    def _restrictor(self, name: str, leak: Leak, fluid: Fluid | None, notes: Notes) -> Restrictor:
        """A restrictor as this leak meets it: what reaches the hole has passed through it first."""
        restrictor = self._settings.restrictors[name]
        if fluid is None:
            return restrictor
        if restrictor.pressure is not None and exceeds(fluid.pressure, restrictor.pressure):
            notes.warnings.append(
                f"Restrictor {name} has a lower pressure than the leak downstream of it. If the leak's is right, the "
                "flow is understated."
            )
        if restrictor.phase is None and restrictor.temperature is None:
            if fluid.liquid or fluid.temperature < self._site.temperature:
                notes.assumptions.append(f"The fluid at restrictor {name} has the phase and temperature of the leak.")
                return evolve(restrictor, phase=leak.phase, temperature=leak.temperature)
        elif fluid.liquid and restrictor.phase != "liquid":
            notes.warnings.append(f"The leak is of liquid, but restrictor {name} does not state that `phase`.")
        return restrictor

    def _through(self, name: str, leak: Leak, fluid: Fluid | None, gas: Substance, notes: Notes) -> Flow:
        restrictor = self._restrictor(name, leak, fluid, notes)
        key = name, leak.gas, restrictor
        if key not in self._restricted:
            own = Notes([], [])
            try:
                flow = through_restrictor(f"restrictor {name}", restrictor, gas, self._site, own)
            except InputError as error:
                self._add_problems(error, "odh", "restrictors", name)
                raise InputError() from None
            self._restricted[key] = flow, own
        flow, own = self._restricted[key]
        notes.assumptions.extend(own.assumptions)
        notes.warnings.extend(own.warnings)
        return flow

    def _modes(self, part: str, bore: float | None) -> Mapping[str, parts.FailureMode]:
        shipped, stated = parts.failure_modes("fermilab"), self._settings.parts
        modes = dict(shipped.get(part, {}))
        for name, mode in stated.get(part, {}).items():
            if mode.rate is not None:
                modes[name] = modes.get(name, parts.FailureMode(mode.rate))._replace(rate=mode.rate, origin="stated")
            if mode.area is not None and name in modes:
                modes[name] = modes[name]._replace(area=mode.area)
        if not modes:
            raise InputError(Problem(("parts", part), unknown("part", part, {*shipped, *stated} - {part})))
        too_large = shipped.get(part, {}).keys() - parts.failure_modes("fermilab", bore).get(part, {}).keys()
        return {name: mode for name, mode in modes.items() if name not in too_large}
