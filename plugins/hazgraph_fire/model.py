"""From an ignition to its fires."""

import math
from collections.abc import Iterator

from hazgraph import substances
from hazgraph.plugin import (
    Cloud,
    Effect,
    Escalation,
    Facility,
    Fire,
    Ignition,
    InputError,
    Problem,
    Quantity,
    Release,
    Site,
    Step,
)
from hazgraph.substances import AIR_MOLAR_MASS, GAS_CONSTANT, GRAVITY, Substance
from hazgraph_fire import data
from hazgraph_fire.events import Fireball, Flames, Flash, JetFire, PoolFire
from hazgraph_fire.inputs import Settings
from hazgraph_fire.physics import dense, flames


def consequences(facility: Facility, ignition: Ignition) -> Iterator[Effect | Escalation]:
    try:
        found = list(_consequences(facility, ignition))
    except ArithmeticError:
        raise InputError(Problem(("nodes", ignition.at, "leaks"), "its numbers are too extreme to compute")) from None
    yield from found


def _consequences(facility: Facility, ignition: Ignition) -> Iterator[Effect | Escalation]:
    release, airborne = ignition.release, _airborne(facility, ignition.release)
    fires: list[Flames | None] = [pool_fire(facility, release, 1 - airborne) if airborne < 1 else None]
    if ignition.outcome != "immediate":
        cloud, steps = flammable_cloud(facility, release)
        yield Flash(at=ignition.at, cause=ignition, release=release, cloud=cloud, steps=steps)
    elif airborne:
        fires.append((fireball if release.mass_flow == math.inf else jet_fire)(facility.site, release, airborne))
    yield from (Escalation(ignition, fire) for fire in fires if fire)
    if room := facility.room_of(ignition.at):
        yield Escalation(ignition, Fire(at=room.id))


def _airborne(facility: Facility, release: Release) -> float:
    """The share that stays in the air: a gas, or the vapour that flashes with its spray. The rest forms a pool."""
    if release.phase == "gas":
        return 1.0
    stock = facility.stocks.get(release.at)
    temperature = stock.temperature if stock else facility.site.temperature
    flashed = data.SPRAY * substances.flash_fraction(release.substance, temperature, facility.site.pressure)
    held = (
        1 - stock.liquid_mass / stock.mass
        if stock and release.mass_flow == math.inf and release.volatility == 1
        else 0.0
    )
    return min(1.0, share) if (share := flashed + held) > 1e-3 else 0.0


def _density(site: Site, molar_mass: float, temperature: float | None = None) -> float:
    return site.pressure * molar_mass / (GAS_CONSTANT * (temperature or site.temperature))


def _winds(site: Site) -> list[float]:
    stated = site.wind if site.wind is None or isinstance(site.wind, float | int) else site.wind.speed
    return sorted({*data.WINDS, stated or data.WINDS[0]})


def jet_fire(site: Site, release: Release, airborne: float) -> JetFire:
    fuel, flow = release.substance, release.mass_flow * airborne
    heat, flame = fuel.need("heat_of_combustion"), data.FLAMES.get(fuel.name, data.OTHER_FLAME)
    moles = substances.stoichiometric_share(substances.oxygen_demand(fuel.name, heat * fuel.molar_mass))
    share = moles * fuel.molar_mass / (moles * fuel.molar_mass + (1 - moles) * AIR_MOLAR_MASS)
    densities = _density(site, fuel.molar_mass), _density(site, AIR_MOLAR_MASS)
    length = flames.jet_flame_length(
        flow, release.speed, *densities, share, max(1.0, flame.temperature / site.temperature - 1)
    )
    fraction = flames.radiant_fraction(length, flow, share, flame, site.pressure)
    fraction = min(data.POOL_RADIATED, max(fraction, flames.sooty_fraction(release.speed) * (fuel.name != "hydrogen")))

    def steps() -> Iterator[Step]:
        yield Step("mass flow ṁ", flow, "kg/s", "at its start" + ", as far as it stays in the air" * (airborne < 1))
        yield Step("notional nozzle speed u", release.speed, "m/s")
        yield Step("stoichiometric mass fraction f", share)
        yield Step("flame temperature", flame.temperature, "K")
        equation = "L* √(4 ṁ/(π ρ_air u))/f; L* = 13.5 Fr^0.4/(1 + 0.07 Fr²)^0.2, or 23 from Fr = 5"
        yield Step("flame length L", length, "m", equation)
        equation = "9.45e-9 (t a T⁴)^0.47; but for hydrogen at least 0.21 exp(−0.00323 u) + 0.11; at most 0.4"
        yield Step("radiant fraction χ", fraction, "", equation)
        yield Step("radiated power", fraction * flow * heat, "W", "χ ṁ Hc, from 50 points along the flame")

    numbers = {"flame_length": (length, "m"), "mass_flow": (flow, "kg/s"), "radiant_fraction": (fraction, "")}
    values, lasts = {name: Quantity(*each) for name, each in numbers.items()}, release.mass / release.mass_flow
    return JetFire(
        at=release.at,
        release=release,
        size=length,
        lasts=lasts,
        site=site,
        values=values,
        steps=steps,
        power=fraction * flow * heat,
    )


def fireball(site: Site, release: Release, airborne: float) -> Fireball:
    mass, is_hydrogen = release.mass * airborne, release.substance.name == "hydrogen"
    diameter, lasts = flames.fireball(mass)
    diameter = data.HYDROGEN_FIREBALL * math.cbrt(mass) if is_hydrogen else diameter
    steps = (
        Step("mass M", mass, "kg", "the gas, and 3 times the liquid that flashes"),
        Step("diameter D", diameter, "m", f"{diameter / math.cbrt(mass):.3g} M^⅓"),
        Step("duration", lasts, "s", "0.45 M^⅓, or from 30 t 2.6 M^(1/6)"),
        Step("emissive power E", data.FIREBALL_POWER, "W/m^2", "the flux is τ E (D/2r)², r from a centre at D/2"),
    )
    values = {"diameter": Quantity(diameter, "m"), "duration": Quantity(lasts, "s"), "mass": Quantity(mass, "kg")}
    return Fireball(
        at=release.at, release=release, size=diameter, lasts=lasts, site=site, values=values, steps=lambda: steps
    )


def _burning_rate(facility: Facility, fuel: Substance) -> tuple[float, float, str]:
    """That of a wide pool, k, and their origin."""
    stated = {substances.canonical_name(name): rate for name, rate in facility.settings(Settings).burning_rates.items()}
    if fuel.name in stated:
        return stated[fuel.name], math.inf, "as stated"
    if fuel.name in data.BURNING_RATES:
        return *data.BURNING_RATES[fuel.name], "m∞ (1 − exp(−k D)), after Babrauskas"
    warming = (fuel.specific_heat or 0.0) * max(0.0, fuel.need("boiling_point") - facility.site.temperature)
    rate = data.BURGESS * fuel.need("heat_of_combustion") / (fuel.need("heat_of_vaporization") + warming)
    return rate, math.inf, "0.001 Hc/(hv + cp ΔT), after Burgess (unchecked)"


def pool_fire(facility: Facility, release: Release, fallen: float) -> PoolFire | None:
    site, fuel, stock = facility.site, release.substance, facility.stocks.get(release.at)
    widest, k, basis = _burning_rate(facility, fuel)
    mass, flow = release.mass * fallen, release.mass_flow * fallen
    most = min(stock.pool_area if stock else math.inf, mass / fuel.need("liquid_density") / data.POOL_DEPTH)
    if not most:
        return None
    area = min(most, flow / widest)
    for _ in range(30):  # a small pool burns more slowly, and so spreads further
        diameter = math.sqrt(4 * area / math.pi)
        burning = -widest * math.expm1(-k * diameter)
        area = min(most, flow / burning)
    air, soot = _density(site, AIR_MOLAR_MASS), data.SOOT_SHARE * (fuel.name in data.OILS)
    shapes = []
    for wind in (winds := [0.0, *_winds(site)]):
        length = flames.pool_flame_length(diameter, burning, air, wind)
        power = flames.emissive_power(burning, fuel.need("heat_of_combustion"), length / diameter, soot)
        shapes.append((length, flames.tilt(diameter, wind), power))
    longest, lasts = max(length for length, _, _ in shapes), mass / (burning * area)

    def steps() -> Iterator[Step]:
        yield Step(
            "diameter D", diameter, "m", "5 mm deep, within any bund and floor, and no wider than its feed keeps"
        )
        yield Step("burning rate m″", burning, "kg/(m^2*s)", basis)
        for wind, (length, lean, power) in zip(winds, shapes, strict=True):
            yield Step(
                f"flame length L at {wind:g} m/s",
                length,
                "m",
                "55 D Z^0.67 U^−0.21" if wind else "42 D Z^0.61, Z = m″/(ρ_air √(g D))",
            )
            yield Step("its tilt", math.degrees(lean), "degree")
            yield Step(
                "its emissive power E", power, "W/m^2", f"(1 − s) 0.4 m″ Hc/(1 + 4 L/D) + s 20 kW/m², s = {soot:g}"
            )

    values = {"diameter": Quantity(diameter, "m"), "flame_length": Quantity(longest, "m")}
    values |= {"duration": Quantity(lasts, "s")} if lasts < math.inf else {}
    return PoolFire(
        at=release.at,
        release=release,
        size=diameter / 2 + longest,
        lasts=lasts,
        site=site,
        values=values,
        steps=steps,
        diameter=diameter,
        shapes=tuple(shapes),
    )


def flammable_cloud(facility: Facility, release: Release) -> tuple[Cloud, tuple[Step, ...]]:
    """The longer of the jet or the hemisphere, and of the heavy cloud if it is one."""
    site, fuel = facility.site, release.substance
    lower, density = fuel.need("lower_limit"), _density(site, fuel.molar_mass)
    stock, mass = facility.stocks.get(release.at), release.mass
    if release.mass_flow == math.inf and release.volatility == 1:
        cloud = Cloud.hemisphere(mass / density / lower)
        steps = [Step("radius of a hemisphere at the lower limit", cloud.reach, "m", "(3 V/(2π limit))^⅓")]
    else:
        jet = substances.gas_jet(fuel, release.vapour_flow, release.speed, site.pressure, site.temperature)
        free = float(jet.mass_between(lower, fuel.need("upper_limit")))
        reach = float(jet.distance(lower)) * math.cbrt(
            min(data.OBSTRUCTED if release.obstructed else 1.0, mass / (free + 1e-300))
        )
        cloud = Cloud(reach, reach * jet.slenderness, None if release.obstructed else release.direction)
        steps = [
            Step("jet scale K", float(jet.scale), "m"),
            Step("length of the jet", reach, "m", "K/the fraction at the lower limit, times (its mass/a free jet's)^⅓"),
        ]
    is_boiling = release.phase == "liquid" and release.volatility == 1
    temperature = min(fuel.boiling_point or site.temperature, site.temperature) if is_boiling else site.temperature
    heavier = _density(site, fuel.molar_mass, temperature) / _density(site, AIR_MOLAR_MASS)
    is_slow = (
        release.phase == "liquid"
        or release.mass_flow == math.inf
        or not (stock and stock.pressure and stock.pressure > 2 * site.pressure)
    )
    if heavier > data.HEAVY and is_slow and release.vapour_flow and not facility.nodes[release.at].inside:
        heavy, more = _heavy_reach(site, release, temperature, heavier)
        steps += more
        cloud = Cloud(heavy, max(data.HEAVY_WIDTH * heavy, cloud.half_width)) if heavy > cloud.reach else cloud
    return cloud, tuple(steps)


def _heavy_reach(site: Site, release: Release, temperature: float, heavier: float) -> tuple[float, list[Step]]:
    """A release that ends gets no further than its plume, nor than all of it at once."""
    density, gravity = _density(site, release.substance.molar_mass, temperature), GRAVITY * (heavier - 1)
    share = dense.effective_share(release.substance.need("lower_limit"), site.temperature / temperature)
    flow, volume = release.vapour_flow / density, release.mass / density
    reach, wind = max(
        (
            min(
                dense.plume_distance(flow, gravity, wind, share) if flow < math.inf else math.inf,
                dense.puff_distance(volume, gravity, wind, share) if volume < math.inf else math.inf,
            ),
            wind,
        )
        for wind in _winds(site)
    )
    return reach, [
        Step("reduced gravity g′", gravity, "m/s^2", f"of the vapour at {temperature:.4g} K"),
        Step("concentration C", share, "", "the lower limit, corrected for the warming of the gas"),
        Step("worst wind u", wind, "m/s"),
        Step("length of the heavy cloud", reach, "m", "the shorter of the plume, 10^β √(q/u), and the puff, 10^β V^⅓"),
    ]
