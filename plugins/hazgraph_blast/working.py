"""What lets a reviewer redo a finding: its working, its assumptions and its warnings."""

from collections.abc import Iterator, Sequence

from hazgraph.plugin import Facility, Step, Table
from hazgraph_blast import data
from hazgraph_blast.data import DamageLevel
from hazgraph_blast.exposure import Explosion, Exposure
from hazgraph_blast.inputs import Settings, Source
from hazgraph_blast.model import Leak, Release, gas_at
from hazgraph_blast.physics import waves
from hazgraph_blast.physics.clouds import cloud_radius

_LEVEL_COLUMNS = {"level": "", "p_a": "Pa", "I_a": "Pa*s", "k": "Pa^2*s", "reaches": "m"}
_LEVEL_TITLE = "Damage levels, each reached where p ≥ p_a, I ≥ I_a and (p − p_a)(I − I_a) ≥ k"
_CURVE_DEFAULTS = {
    "sound_speed": f"a speed of sound of {data.SOUND_SPEED:g} m/s",
    "ground_reflection": "no doubling of the energy for the ground",
    "damage_table": "a tenth of the printed k for level 4",
}


def release_steps(facility: Facility, release: Release) -> Iterator[Step]:
    source, gas = release.source, release.gas
    yield Step("gas", source.gas)
    if release.leak:
        yield from _leak_steps(facility, release, release.leak)
    else:
        yield Step("stated flammable mass", source.flammable_mass or 0.0, "kg")
    if source.obstructed:
        yield Step("obstruction factor", facility.settings(Settings).obstruction_factor)
    if source.inventory is not None:
        yield Step("inventory", source.inventory, "kg")
    if source.obstructed or source.inventory is not None:
        yield Step("flammable mass", release.mass, "kg", "times any obstruction factor, and at most any inventory")
    if peak := source.peak_concentration:
        volume = release.mass / gas.density(facility.site.pressure, facility.site.temperature)
        yield Step("peak concentration", peak)
        yield Step("radius of the cloud", float(cloud_radius(volume, peak)), "m", "(6 m/(π ρ peak))^⅓")
        equation = f"F(1 − {gas.lower_limit:g}/peak) − F(1 − {gas.upper_limit:g}/peak), F(x) = 4x³ − 3x⁴ from x = 0"
        yield Step("share that burns", release.share, "", equation)
    yield Step("heat of combustion", gas.heat_of_combustion, "J/kg")
    yield Step("energy of the release", release.energy, "J", "mass that burns × heat of combustion")


def _leak_steps(facility: Facility, release: Release, leak: Leak) -> Iterator[Step]:
    source, gas, site, settings = release.source, release.gas, facility.site, facility.settings(Settings)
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
    yield Step("ambient density of the gas ρ", gas.density(site.pressure, site.temperature), "kg/m^3", "p0/(R_s T)")
    yield Step("notional nozzle speed u", leak.speed, "m/s", "u_t + (p_t − p0)/G")
    yield Step("notional nozzle diameter d", leak.diameter, "m", "√(4 mass flow/(π ρ u))")
    yield Step("jet scale K", leak.reach * gas.lower_limit, "m", f"{settings.axial_decay:g} d √(ρ_air/ρ)")
    yield Step("length to the lower limit", leak.reach, "m", f"K/{gas.lower_limit:g}")
    integral = f"π ρ K³ (1/{gas.lower_limit:g}² − 1/{gas.upper_limit:g}²)/(6 × {settings.radial_decay:g})"
    yield Step("flammable mass of the free jet", leak.free_mass, "kg", integral)


def _is_choked(facility: Facility, leak: Leak) -> bool:
    return leak.throat_pressure > facility.site.pressure * (1 + 1e-4)


def _wave_steps(explosion: Explosion) -> Iterator[Step]:
    curves = explosion.wave.curves
    yield Step("energy E", explosion.wave.energy, "J")
    yield Step("ambient pressure p0", curves.ambient_pressure, "Pa")
    yield Step("length L", explosion.length, "m", "(2E/p0)^⅓" if curves.ground_reflection else "(E/p0)^⅓")
    yield Step("M", curves.flame_speed / curves.sound_speed, "", f"flame speed/a0, a0 = {curves.sound_speed:g} m/s")
    yield Step("expansion ratio σ", curves.expansion_ratio)
    yield Step("s", 1 - 1 / curves.expansion_ratio, "", "(σ − 1)/σ")


def _level_table(levels: Sequence[DamageLevel], explosion: Explosion) -> Table:
    rows = [
        (rating, *level, reach) for rating, level, reach in zip(data.RATINGS, levels, explosion.reaches, strict=False)
    ]
    return Table(_LEVEL_TITLE, _LEVEL_COLUMNS, rows)


def separation_working(
    facility: Facility,
    release: Release | None,
    levels: Sequence[DamageLevel],
    explosions: Sequence[Explosion],
    cloud: Sequence[Step],
) -> Iterator[Step | Table]:
    largest = explosions[0]
    yield from cloud
    if release:
        yield from release_steps(facility, release)
        if largest.wave.energy == release.ruptured().energy != release.energy:
            basis = "the inventory, else the flammable mass × (hole/restrictor)³"
            yield Step("gas in the cloud of the broken unit", release.ruptured().mass, "kg", basis)
    if len(explosions) > 1:
        columns = {"energy": "J", "to 0.07 bar": "m", "to level 4": "m"}
        rows = [(each.wave.energy, each.separation, each.reaches[-1]) for each in explosions]
        yield Table("Explosions here, of which the largest is judged", columns, rows)
    yield from _wave_steps(largest)
    equation = "r where p0 min(0.34/R^(4/3) + 0.062/R² + 0.0033/R³, M² s (0.83/R − 0.14/R²)) = 0.07 bar, R = r/L"
    yield Step("distance to 0.07 bar", largest.separation, "m", equation)
    yield _level_table(levels, largest)


def damage_working(levels: Sequence[DamageLevel], explosion: Explosion, exposure: Exposure) -> Iterator[Step | Table]:
    yield from _wave_steps(explosion)
    if exposure.distance is not None and explosion.length:
        curves = explosion.wave.curves
        at = waves.scaled(exposure.distance, curves.length(explosion.wave.energy))
        fast, slow = map(float, waves.scaled_overpressures(curves, at))
        short, long = map(float, waves.scaled_impulses(curves, at))
        yield Step("distance r", exposure.distance, "m")
        yield Step("scaled distance R", float(at), "", "r/L, and at least 1e-6")
        yield Step("P of a detonation", fast, "", "0.34/R^(4/3) + 0.062/R² + 0.0033/R³")
        yield Step("P of a deflagration", slow, "", "M² s (0.83/R − 0.14/R²), R from 0.34")
        yield Step("overpressure p", exposure.overpressure, "Pa", "the smaller P × p0")
        yield Step("I of a detonation", short, "", "0.0353/R^0.968")
        equation = "M s (1 − 0.4 M s)(0.06/R + 0.01/R² − 0.0025/R³), R from 0.34, M s up to 1.287"
        yield Step("I of a deflagration", long, "", equation)
        yield Step("impulse I", exposure.impulse, "Pa*s", "the smaller I × L p0/a0")
    yield _level_table(levels, explosion)


def site_assumptions(facility: Facility) -> list[str]:
    defaults = [words for key, words in _CURVE_DEFAULTS.items() if not facility.is_stated("blast", key)]
    return [f"The blast takes the defaults: {'; '.join(defaults)}."] if defaults else []


def curve_assumptions(facility: Facility, at: str) -> Iterator[str]:
    source = facility.nodes[at].table(Source) or Source()
    if not source.flame_speed and not facility.is_stated("blast", "flame_speed"):
        yield f"The flame speed is {data.FLAME_SPEED:g} m/s."
    if source.expansion_ratio or facility.settings(Settings).expansion_ratio:
        return
    if gas_at(facility, at) is None:
        yield f"What burns is not known, so the expansion ratio is {data.EXPANSION_RATIO:g}."
    elif source.peak_concentration and not facility.nodes[at].leaks:
        yield "The expansion ratio is the mean over the part of the cloud that burns."
    else:
        yield "The expansion ratio is that of the gas at its best mixture with air."


def release_assumptions(facility: Facility, release: Release) -> Iterator[str]:
    source = release.source
    if source.gas in data.GASES:
        yield f"Properties of {source.gas} that the file does not state are the shipped ones."
    if source.peak_concentration is None:
        yield "No peak concentration is stated, so the whole flammable mass burns."
    if release.mass == source.inventory:
        yield "The cloud is limited to the `inventory`."
    if not release.leak:
        return
    if source.temperature is None:
        yield "The gas is stored at the site's temperature."
    if source.discharge_coefficient is None:
        yield "The discharge coefficient is 1."
    if source.inventory is None:
        yield "No inventory is stated, so the jet reaches its full size."
    if not source.obstructed:
        yield "The jet is free. If it can strike the ground, a wall or equipment, state `obstructed = true`."
    elif not facility.is_stated("blast", "obstruction_factor"):
        yield f"The obstruction multiplies the flammable mass by {data.OBSTRUCTION_FACTOR:g}."
    if not (facility.is_stated("blast", "axial_decay") and facility.is_stated("blast", "radial_decay")):
        yield "The jet's decay constants are the shipped ones, unless stated."


def release_warnings(facility: Facility, release: Release, ruptures: bool) -> Iterator[str]:
    source, leak = release.source, release.leak
    if ruptures and source.inventory is None:
        yield (
            "The unit can be broken open but states no `inventory`, so its own cloud stands in for all that it holds. "
            "The true explosion may be far larger."
        )
    if (source.peak_concentration or 0.0) > release.gas.upper_limit:
        yield (
            f"The cloud's core is too rich to burn, so only {release.share:.1%} of its gas counts. More may burn as it "
            "thins: a lower `peak_concentration` can be worse, and leaving it out is safest."
        )
    if not leak:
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


def wave_warnings(facility: Facility, explosion: Explosion) -> Iterator[str]:
    curves, at = explosion.wave.curves, explosion.wave.at
    if facility.nodes[at].inside or facility.nodes[at].kind in ("room", "building"):
        yield "The explosion is indoors, but the blast curves are for the open air. Confinement can do more damage."
    if curves.flame_speed > data.FLAME_SPEED and waves.piston_mach(curves) > waves.GREATEST_PISTON_MACH:
        yield "The impulse of a deflagration is held at that of a 500 m/s flame: its formula falls for faster ones."


def range_warnings(explosion: Explosion, distances: Sequence[float]) -> Iterator[str]:
    nearest, farthest = data.FITTED_RANGE
    if distances and explosion.length:
        if min(distances) < waves.CLOUD_EDGE * explosion.length:
            yield (
                f"A scaled distance is below {waves.CLOUD_EDGE}, in or by the cloud. A deflagration's load is held "
                f"flat there, and a detonation's is extrapolated below {nearest}."
            )
        if max(distances) > farthest * explosion.length:
            yield f"A scaled distance is above {farthest}, so the blast curves are extrapolated."
