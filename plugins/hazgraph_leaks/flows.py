"""From a unit's stock and one way out of it to a release, with its working."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from hazgraph import substances
from hazgraph.limits import exceeds
from hazgraph.plugin import InputError, Leak, Node, Problem, Release, Site, Step, Stock
from hazgraph.substances import Outflow, State
from hazgraph_leaks import data

_EMPTY = 0.95  # the share of a vessel's gas after which it counts as blown down


class Escape(NamedTuple):
    """A release, and what lets a reviewer redo it."""

    release: Release
    working: tuple[Step, ...]
    assumptions: tuple[str, ...]
    blowdown: tuple[State, float] | None = None  # the state and the effective area, for gas that leaves a vessel


class Vessel:
    """One unit, from which releases are drawn."""

    def __init__(self, node: Node, stock: Stock, site: Site) -> None:
        self.node, self.stock, self._site = node, stock, site
        self._outflows: dict[str, Outflow] = {}

    def at_once(self, name: str, count: int = 1) -> Escape:
        if self.stock.mass == math.inf:
            raise InputError("a rupture needs an amount in `contents`, or the node's `volume` with a `pressure`")
        mass = count * self.stock.mass
        return self._escape(name, self.stock.phase, math.inf, mass, [Step("mass", mass, "kg", "all, at once")], [])

    def through(self, name: str, leak: Leak, area: float | None, stated: float | None = None) -> Escape:
        """By a hole of this area, or at a stated mass flow, whichever the leak's restrictor allows."""
        phase, flows, steps = self._phase(leak), [], []
        assumptions: list[str] = []
        if (stated := self._stated_flow(leak) if stated is None else stated) is not None:
            flows.append(stated)
            steps.append(Step("stated flow", stated, "kg/s"))
        openings = [(leak.discharge_coefficient or 1.0, area)] if area else []
        if leak.restrictor:  # the coefficient of a hole says nothing of an orifice
            coefficient = None if area else leak.discharge_coefficient
            openings.append((coefficient or 1.0, math.pi / 4 * leak.restrictor**2))
        effective = min(map(math.prod, openings), default=0.0)
        if openings:
            flux = self._checked_outflow(phase, by_gravity=stated is None).mass_flux
            flows.append(effective * flux)
            steps += self._hole_steps(phase, *min(openings, key=math.prod), flux)
            assumptions += self._hole_assumptions(phase, leak)
        count = leak.count if leak.continuous or leak.cause else 1
        flow, mass = count * min(flows), math.inf if leak.continuous else count * self.stock.mass
        steps.append(
            Step(
                "mass flow", flow, "kg/s", f"{f'{count} × ' * (count > 1)}{'C A G' if stated is None else 'the least'}"
            )
        )
        state = self.stock.state
        drains = state and state.phase == "gas" and stated is None and 0 < mass < math.inf
        blowdown = (state, effective) if state and drains else None
        if leak.duration is not None:
            mass = min(mass, flow * leak.duration)
            if blowdown:
                mass = count * float(np.interp(leak.duration, *self._blowdown(*blowdown)))
            assumptions.append("The leak is stopped after its `duration`, without fail.")
        if mass < math.inf:
            steps.append(Step("mass", mass, "kg", "all that escapes"))
        escape = self._escape(name, phase, flow, mass, steps, assumptions)
        release = evolve(
            escape.release,
            obstructed=leak.strikes,
            continuous=leak.continuous,
            valves=leak.valves,
            direction=leak.direction,
        )
        return escape._replace(release=release, blowdown=blowdown)

    def blowdown_time(self, state: State, area: float) -> float:
        times, gone = self._blowdown(state, area)
        return float(np.interp(_EMPTY * gone[-1], gone, times))

    def _blowdown(self, state: State, area: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return substances.blowdown(self.stock.substance, state, self.stock.mass, area, self._site.pressure)

    def _phase(self, leak: Leak) -> Literal["gas", "liquid"]:
        is_of_gas = leak.flow is not None and leak.flow.unit != "kg/s"
        if self.stock.phase == "gas" and (leak.phase == "liquid" or leak.liquid_flow is not None):
            key = "phase" if leak.phase else "liquid_flow"
            raise InputError(Problem(key, "the `contents` are a gas: state their `liquid`, or a name such as LN2"))
        if leak.phase == "liquid" and leak.flow and leak.flow.unit == "m^3/s":
            raise InputError(Problem("flow", "a volume here is one of gas, but `phase` is liquid: use `liquid_flow`"))
        return leak.phase or ("gas" if is_of_gas else self.stock.phase)

    def _stated_flow(self, leak: Leak) -> float | None:
        if leak.liquid_flow is not None:
            return leak.liquid_flow * (self.stock.density or 0.0)
        if leak.flow is None:
            return None
        value, unit = leak.flow
        return value * {"kg/s": 1.0, "mol/s": self.stock.substance.molar_mass, "m^3/s": self._ambient_density}[unit]

    @property
    def is_pressurised(self) -> bool:
        return (self.stock.pressure or 0.0) > self._site.pressure + data.LEAST_PRESSURE

    @property
    def _ambient_density(self) -> float:
        return self._site.pressure / (self.stock.substance.gas_constant * self._site.temperature)

    @property
    def _head(self) -> float:
        """The liquid may stand as high as the unit, or as a cube of its volume."""
        volume = self.node.volume or self.stock.liquid_mass / (self.stock.density or 1.0)
        return self.node.height or (math.cbrt(volume) if volume < math.inf else 0.0)

    def _state(self, phase: str) -> State | None:
        return self.stock.state if phase == self.stock.phase else self.stock.vapour

    def _outflow(self, phase: str) -> Outflow | None:
        if phase not in self._outflows and (state := self._state(phase)):
            self._outflows[phase] = substances.outflow(self.stock.substance, state, self._site.pressure, self._head)
        return self._outflows.get(phase)

    def _checked_outflow(self, phase: str, by_gravity: bool) -> Outflow:
        """`by_gravity`: a head of liquid will do. A stated flow may have a pump behind it."""
        try:
            outflow = self._outflow(phase)
        except ValueError as error:
            raise InputError(str(error)) from None
        has_head = by_gravity and phase == "liquid" and (self._head > 0 or self.stock.mass == 0)
        if outflow is None or not (has_head or self.is_pressurised):
            raise InputError("a hole or a restrictor needs a `pressure` in `contents` that is above the site's")
        return outflow

    def _hole_steps(self, phase: str, coefficient: float, area: float, flux: float) -> Iterator[Step]:
        state = self._state(phase)
        assert state is not None
        yield Step("area A", area, "m^2", "of the hole or the restrictor, whichever passes less")
        yield Step("discharge coefficient C", coefficient)
        yield Step("pressure p", state.pressure, "Pa")
        yield Step("density ρ", state.density, "kg/m^3", f"of the {phase}")
        if phase == "liquid":
            yield Step("head h", self._head, "m")
            yield Step("mass flux G", flux, "kg/(m^2*s)", "√(2 ρ (p − p_site + ρ g h))")
        else:
            yield Step("heat capacity ratio k", self.stock.substance.heat_capacity_ratio or 0.0)
            equation = "on the real gas's isentrope, and if choked at least √(k ρ p) (2/(k+1))^((k+1)/(2(k−1)))"
            yield Step("mass flux G", flux, "kg/(m^2*s)", equation)

    def _hole_assumptions(self, phase: str, leak: Leak) -> Iterator[str]:
        if leak.discharge_coefficient is None:
            yield "The discharge coefficient is 1."
        if phase == "liquid":
            yield "The hole is at the bottom, and the liquid flashes only beyond it."
            if self.node.height is None:
                yield "With no `height`, the liquid stands as high as a cube of the unit's volume."
        if self.stock.mass < math.inf and not leak.continuous:
            yield "The flow keeps its first rate until all has escaped, which fills a room fastest."

    def _speed(self, phase: str) -> float:
        substance = self.stock.substance
        outflow = self._outflow(phase) if phase == "liquid" or substance.heat_capacity_ratio else None
        if phase == "liquid":
            return max(outflow.speed if outflow else 0.0, math.sqrt(2 * substances.GRAVITY * data.LEAST_HEAD))
        sound = math.sqrt(
            (substance.heat_capacity_ratio or data.USUAL_RATIO) * substance.gas_constant * self.stock.temperature
        )
        return outflow.speed if outflow and self.is_pressurised else sound

    def _escape(
        self,
        name: str,
        phase: Literal["gas", "liquid"],
        flow: float,
        mass: float,
        steps: list[Step],
        assumptions: list[str],
    ) -> Escape:
        stock = self.stock
        volatility, vapour_flow = stock.volatility(self._site) if phase == "liquid" else 1.0, flow
        if exceeds(1.0, volatility):
            evaporation = data.EVAPORATION_SPEED * stock.pool_area * volatility * self._ambient_density
            vapour_flow = min(flow, evaporation)
            steps.append(Step("vapour pressure over the site's, y", volatility))
            if evaporation < math.inf:
                steps.append(Step("pool area", stock.pool_area, "m^2", "5 mm deep, within any bund and floor"))
                equation = f"at most {data.EVAPORATION_SPEED:g} m/s × area × y × the vapour's density"
                steps.append(Step("evaporation", vapour_flow, "kg/s", equation))
            assumptions.append("The liquid forms a pool, which keeps its temperature as it evaporates.")
        elif phase == "liquid":
            volatility = 1.0
            steps.append(
                Step(
                    "flash fraction",
                    substances.flash_fraction(stock.substance, stock.temperature, self._site.pressure),
                    "",
                    "cp (T − Tb)/hv",
                )
            )
            assumptions.append("Liquid that does not flash boils off as it escapes, and all warms up at once.")
        release = Release(
            at=self.node.id,
            leak=name,
            substance=stock.substance,
            phase=phase,
            mass_flow=flow,
            mass=mass,
            vapour_flow=vapour_flow,
            volatility=volatility,
            speed=self._speed(phase),
        )
        return Escape(release, tuple(steps), tuple(assumptions))
