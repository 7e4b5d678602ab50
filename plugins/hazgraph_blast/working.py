"""What lets a reviewer redo a finding: its working, its assumptions and its warnings."""

import math
from collections.abc import Iterator, Sequence

from hazgraph.plugin import YEAR, Chains, Facility, Quantity, Step, Table
from hazgraph.substances import GasJet
from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel, Gas
from hazgraph_blast.events import Fuel
from hazgraph_blast.exposure import Explosion, Load
from hazgraph_blast.inputs import Source
from hazgraph_blast.model import Outlet, outlets, sources
from hazgraph_blast.physics import waves
from hazgraph_blast.physics.clouds import cloud_radius
from hazgraph_blast.waves import flame_at, is_indoors

_LEVEL_COLUMNS = {"level": "", "p_a": "Pa", "I_a": "Pa*s", "k": "Pa^2*s", "reaches": "m"}
_LEVEL_TITLE = "Damage levels, each reached where p ≥ p_a, I ≥ I_a and (p − p_a)(I − I_a) ≥ k"
_CURVE_DEFAULTS = {
    "sound_speed": f"a speed of sound of {data.SOUND_SPEED:g} m/s",
    "ground_reflection": "no doubling of the energy for the ground",
    "damage_table": "a tenth of the printed k for level 4",
}


def jet_steps(gas: Gas, jet: GasJet, flow: float, speed: float, free: float, mass: float) -> Iterator[Step]:
    law = "5.4 d ρ_air/ρ" if jet.by_moles else "4.76 d" if gas.name == "hydrogen" else "5.4 d, with u at most sonic"
    yield Step("mass flow ṁ", flow, "kg/s")
    yield Step("notional nozzle speed u", speed, "m/s")
    yield Step("jet scale K", float(jet.scale), "m", f"{law}, unless stated; d = √(4 ṁ/(π ρ_air u))")
    fraction = "mole" if jet.by_moles else "mass"
    yield Step("length to the lower limit", float(jet.distance(gas.lower_limit)), "m", f"K/its {fraction} fraction Y")
    integral = f"π ρ_air K³ [−1/(2Y²) + c/Y + c² ln(Y/(1 + cY))]/(3 × {jet.radial:g}), c = ρ_air/ρ − 1"
    integral = f"π ρ K³ [−1/(2Y²)]/(3 × {jet.radial:g})" if jet.by_moles else integral
    yield Step(
        "flammable mass of the free jet", free, "kg", f"{integral}, from {gas.lower_limit:g} to {gas.upper_limit:g}"
    )
    if mass != free:
        yield Step("flammable mass", mass, "kg", "times any obstruction factor, and at most all that can escape")
    yield Step("heat of combustion", gas.heat_of_combustion, "J/kg")


def table_steps(facility: Facility, source: Source, fuel: Fuel, outlet: Outlet | None, share: float) -> Iterator[Step]:
    gas = fuel.gas
    assert gas is not None
    yield Step("gas", source.gas)
    if outlet and source.phase == "liquid":
        yield Step("mass flux G", outlet.mass_flux, "kg/(m^2*s)", "√(2 ρ Δp), with 2.5 times the critical density")
    elif outlet and source.orifice:
        yield from _outlet_steps(facility, source, gas, outlet)
    yield from fuel.steps()
    if not outlet:
        yield Step("gas in the cloud", fuel.mass, "kg", "as stated, or the inventory")
        yield Step("heat of combustion", gas.heat_of_combustion, "J/kg")
    if peak := source.peak_concentration:
        volume = fuel.mass / gas.density(facility.site.pressure, facility.site.temperature)
        yield Step("peak concentration", peak)
        yield Step("radius of the cloud", float(cloud_radius(volume, peak)), "m", "(6 m/(π ρ peak))^⅓")
        equation = f"F(1 − {gas.lower_limit:g}/peak) − F(1 − {gas.upper_limit:g}/peak), F(x) = 4x³ − 3x⁴ from x = 0"
        yield Step("share that burns", share, "", equation)
    yield Step("energy of the release", fuel.energy * share, "J", "mass that burns × heat of combustion")


def _outlet_steps(facility: Facility, source: Source, gas: Gas, leak: Outlet) -> Iterator[Step]:
    yield Step("storage pressure p_s", source.pressure or 0.0, "Pa")
    yield Step("storage temperature T_s", leak.temperature, "K")
    yield Step("orifice d_0", source.bore, "m", "the narrower of hole and restrictor" if source.restrictor else "")
    yield Step("discharge coefficient C_d", source.discharge_coefficient or 1.0)
    yield Step("heat capacity ratio γ", gas.heat_capacity_ratio)
    yield Step("gas constant R_s", gas.gas_constant, "J/(kg*K)")
    if _is_choked(facility, leak):
        formula = "√(γ ρ_s p_s) ((γ + 1)/2)^((γ + 1)/(2 (1 − γ)))"
    else:
        formula = "√(2γ/(γ − 1) ρ_s p_s (b^(2/γ) − b^(1 + 1/γ))), b = p0/p_s"
    if source.compressibility is None:
        yield Step("critical temperature", gas.critical_temperature or 0.0, "K")
        yield Step("critical pressure", gas.critical_pressure or 0.0, "Pa")
        yield Step("acentric factor", gas.acentric_factor or 0.0)
        formula = f"ρ_t u_t on the Peng-Robinson isentrope, and at least {formula}"
    yield Step("compressibility Z", leak.compressibility, "", "" if source.compressibility else "Peng-Robinson")
    density = gas.density(source.pressure or 0.0, leak.temperature) / leak.compressibility
    yield Step("storage density ρ_s", density, "kg/m^3", "p_s/(Z R_s T_s)")
    yield Step("throat pressure p_t", leak.throat_pressure, "Pa", "where the flow turns sonic, and at least p0")
    yield Step("throat speed u_t", leak.throat_speed, "m/s", "√(2 (h_s − h_t))")
    yield Step("mass flux G", leak.mass_flux, "kg/(m^2*s)", formula)
    yield Step("mass flow", leak.mass_flow, "kg/s", "C_d G π d_0²/4")
    yield Step("speed at the ambient pressure", leak.speed, "m/s", "u_t + (p_t − p0)/G")


def _is_choked(facility: Facility, leak: Outlet) -> bool:
    return leak.throat_pressure > facility.site.pressure * (1 + 1e-4)


def _wave_steps(explosion: Explosion) -> Iterator[Step]:
    curves = explosion.wave.curves
    yield Step("energy E", explosion.wave.energy, "J")
    yield Step("ambient pressure p0", curves.ambient_pressure, "Pa")
    yield Step("length L", explosion.length, "m", "(2E/p0)^⅓" if curves.ground_reflection else "(E/p0)^⅓")
    yield Step("visible flame speed", curves.flame_speed, "m/s")
    yield Step("M", curves.flame_speed / curves.sound_speed, "", f"flame speed/a0, a0 = {curves.sound_speed:g} m/s")
    yield Step("expansion ratio σ", curves.expansion_ratio)
    yield Step("s", 1 - 1 / curves.expansion_ratio, "", "(σ − 1)/σ")
    if explosion.wave.fast_energy:
        yield Step("energy of the fast part", explosion.wave.fast_energy, "J", "the hydrogen above 10%")
        yield Step("its flame speed", explosion.wave.fast_speed, "m/s", "by the flow, after Jallais and others")
    if explosion.wave.centre:
        yield Step("centre", explosion.wave.centre, "m", "along the jet, where its axis has the best mixture")


def _level_table(levels: Sequence[DamageLevel], explosion: Explosion) -> Table:
    rows = [
        (rating, *level, reach) for rating, level, reach in zip(data.RATINGS, levels, explosion.reaches, strict=False)
    ]
    return Table(_LEVEL_TITLE, _LEVEL_COLUMNS, rows)


def separation_working(levels: Sequence[DamageLevel], explosions: Sequence[Explosion]) -> Iterator[Step | Table]:
    largest = explosions[0]
    yield from largest.blast.fuel.steps()
    if len(explosions) > 1:
        columns = {"event": "", "energy": "J", "to 0.07 bar": "m", "to level 4": "m"}
        rows = [
            (each.blast.cause.describe(), each.wave.energy, each.separation, each.reaches[-1]) for each in explosions
        ]
        yield Table("Explosions here, of which the first is shown", columns, rows)
    if reach := largest.wave.cloud.reach:
        equation = "the free jet's × ∛(its mass over the free jet's)" if largest.blast.fuel.cloud else "of a hemisphere"
        yield Step("flammable length", reach, "m", f"{equation}, to the lower limit")
    yield from _wave_steps(largest)
    equation = "r where p0 min(0.34/R^(4/3) + 0.062/R² + 0.0033/R³, M² s (0.83/R − 0.14/R²)) = 0.07 bar, R = r/L"
    yield Step("distance to 0.07 bar", largest.separation, "m", equation)
    yield _level_table(levels, largest)


def damage_working(levels: Sequence[DamageLevel], load: Load) -> Iterator[Step | Table]:
    explosion = load.explosion
    yield from _wave_steps(explosion)
    if load.confined is not None and load.confined < math.inf:
        equation = "0.4 E/V in a closed space, with all that a table's jet can fill it with; at most (1.4 σ − 1) p0"
        yield Step("overpressure p", load.confined, "Pa", equation)
        yield Step("impulse I", load.impulse, "Pa*s", "that at the centre of the same cloud in the open")
    elif load.distance is not None and explosion.length:
        yield Step("distance r", load.distance, "m", "from the centre of the blast to the nearest wall")
        for (energy, curves), part in zip(explosion.wave.parts, ("", " of the fast part"), strict=False):
            at = waves.scaled(load.distance, curves.length(energy))
            fast, slow = map(float, waves.scaled_overpressures(curves, at))
            short, long = map(float, waves.scaled_impulses(curves, at))
            yield Step(f"scaled distance R{part}", float(at), "", "r/L, and at least 1e-6")
            yield Step("P of a detonation", fast, "", "0.34/R^(4/3) + 0.062/R² + 0.0033/R³")
            yield Step("P of a deflagration", slow, "", "M² s (0.83/R − 0.14/R²), R from 0.34")
            yield Step("I of a detonation", short, "", "0.0353/R^0.968")
            equation = "M s (1 − 0.4 M s)(0.06/R + 0.01/R² − 0.0025/R³), R from 0.34, M s up to 1.287"
            yield Step("I of a deflagration", long, "", equation)
        greater = ", of the part that gives more" * (len(explosion.wave.parts) > 1)
        yield Step("overpressure p", load.overpressure, "Pa", f"the smaller P × p0{greater}")
        yield Step("impulse I", load.impulse, "Pa*s", f"the smaller I × L p0/a0{greater}")
    yield _level_table(levels, explosion)


class Remarks:
    """What all the findings of one explosion say beside their numbers."""

    def __init__(self, facility: Facility, chains: Chains) -> None:
        self._facility, self._chains = facility, chains
        defaults = [words for key, words in _CURVE_DEFAULTS.items() if not facility.is_stated("blast", key)]
        self.site = [f"The blast takes the defaults: {'; '.join(defaults)}."] if defaults else []

    def frequency(self, explosion: Explosion) -> dict[str, Quantity]:
        likelihood = self._chains.likelihood(explosion.blast.cause)
        is_known = likelihood.frequency > 0 or likelihood.conditional == 0
        return {"frequency": Quantity(likelihood.frequency * YEAR, "1/yr")} if is_known else {}

    def assumptions(self, explosion: Explosion) -> list[str]:
        blast, source = explosion.blast, sources(self._facility).get(explosion.blast.at)
        if blast.wave.is_burst:
            return [*self.site, "The vessel bursts at its stored pressure, and all of that energy goes into the wave."]
        return [
            *self.site,
            *self._of_flame(explosion),
            *(_of_table(source, blast.fuel) if source and source.gas else ()),
        ]

    def _of_flame(self, explosion: Explosion) -> Iterator[str]:
        blast, fuel = explosion.blast, explosion.blast.fuel
        if blast.basis:
            yield f"The flame speed is {blast.wave.curves.flame_speed:.3g} m/s: {blast.basis}."
        if not flame_at(self._facility, blast.at).expansion_ratio:
            if fuel.gas is None:
                yield f"What burns is not known, so the expansion ratio is {data.EXPANSION_RATIO:g}."
            elif fuel.peak:
                yield "The expansion ratio is the mean over the part of the cloud that burns."
            else:
                yield "The expansion ratio is that of the gas at its best mixture with air."
        if fuel.obstructed and not self._facility.is_stated("blast", "obstruction_factor"):
            yield f"The obstruction multiplies the flammable mass by {data.OBSTRUCTION_FACTOR:g}."
        elif fuel.cloud and not fuel.obstructed:
            yield "The jet is free. If it can strike the ground, a wall or equipment, state `obstructed = true`."
        if fuel.cloud and not fuel.cloud.direction:
            yield "The jet has no `direction`, or is obstructed, so it points at whatever is judged."

    def warnings(self, explosion: Explosion) -> list[str]:
        facility, blast = self._facility, explosion.blast
        curves, fuel, found = blast.wave.curves, blast.fuel, list[str]()
        likelihood = self._chains.likelihood(blast.cause)
        if likelihood.frequency and likelihood.conditional:
            found.append("The frequency shown leaves out causes that have none, so the true one is higher.")
        if blast.wave.is_burst:
            return found
        if is_indoors(facility, blast.at) and blast.wave.radius(data.SEPARATION_OVERPRESSURE) > 1:
            found.append("The explosion is indoors, but beyond its room the blast curves are those of the open air.")
        if curves.flame_speed > data.FLAME_SPEED and waves.piston_mach(curves) > waves.GREATEST_PISTON_MACH:
            found.append(
                "The impulse of a deflagration is held at that of a 500 m/s flame: its formula falls for faster ones."
            )
        if blast.wave.fast_speed and (fuel.flow or 0.0) > data.LARGEST_JET:
            found.append(f"The flame speed of a hydrogen jet is known only up to {data.LARGEST_JET:g} kg/s.")
        if fuel.gas and (fuel.peak or 0.0) > fuel.gas.upper_limit:
            found.append(
                "The cloud's core is too rich to burn, and does not count. More may burn as it thins: a lower "
                "`peak_concentration` can be worse, and leaving it out is safest."
            )
        if fuel.cloud and (outlet := facility.derived(outlets).get(blast.at)):
            found += _of_outlet(facility, sources(facility)[blast.at], outlet)
        return found


def _of_table(source: Source, fuel: Fuel) -> Iterator[str]:
    if source.gas in data.GASES:
        yield f"Properties of {source.gas} that the file does not state are the shipped ones."
    if source.peak_concentration is None:
        yield "No peak concentration is stated, so the whole flammable mass burns."
    if fuel.mass == source.inventory:
        yield "The cloud is limited to the `inventory`."
    if source.orifice and source.temperature is None:
        yield "The gas is stored at the site's temperature."
    if source.orifice and source.discharge_coefficient is None:
        yield "The discharge coefficient is 1."
    if source.is_jet and source.inventory is None:
        yield "No inventory is stated, so the jet reaches its full size."


def _of_outlet(facility: Facility, source: Source, leak: Outlet) -> Iterator[str]:
    if not source.orifice or source.phase == "liquid":
        return
    if leak.may_condense:
        yield "The gas may condense, or is near its critical point. The flow is that of one phase, and is uncertain."
    elif not _is_choked(facility, leak) and leak.mass_flow:
        yield "The flow is not choked. Buoyancy and wind, which the model leaves out, may shape so slow a jet."
    coldest, hottest = data.CHECKED_TEMPERATURES
    checked = coldest <= leak.temperature <= hottest and (source.pressure or 0) <= data.CHECKED_PRESSURE
    if source.compressibility is None and not checked:
        yield (
            f"The real-gas flow is checked only from {coldest:g} to {hottest:g} K, and up to "
            f"{data.CHECKED_PRESSURE / 1e5:g} bar."
        )
    if leak.real_flow > 1.1 * leak.mass_flow > 0:
        yield (
            f"The equation of state gives {leak.real_flow / leak.mass_flow - 1:.0%} more flow than the paper's formula "
            "does with the stated `compressibility`. Leave that key out to use it."
        )


def range_notes(explosion: Explosion, distances: Sequence[float]) -> Iterator[str]:
    nearest, farthest = data.FITTED_RANGE
    if distances and (length := explosion.length):
        if min(distances) < waves.CLOUD_EDGE * length:
            yield (
                f"A scaled distance is below {waves.CLOUD_EDGE}, in or by the cloud. A deflagration's load is held "
                f"flat there, and a detonation's is extrapolated below {nearest}."
            )
        if max(distances) > farthest * length:
            yield f"A scaled distance is above {farthest}, so the blast curves are extrapolated."
