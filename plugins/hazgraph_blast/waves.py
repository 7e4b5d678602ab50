"""From what explodes at a node to its wave: the flame's speed, and the shape of the cloud."""

from hazgraph.plugin import Cloud, Facility
from hazgraph.substances import reactivity
from hazgraph_blast import data
from hazgraph_blast.events import NO_CLOUD, BlastWave, Fuel
from hazgraph_blast.inputs import FLAME_KEYS, Flame, Settings, Source
from hazgraph_blast.physics.clouds import cloud_expansion_ratio
from hazgraph_blast.physics.flames import congested_speed, fast_jet_speed, open_hydrogen_speed, usual_speed
from hazgraph_blast.physics.waves import BlastCurves


def flame_at(facility: Facility, at: str) -> Flame:
    """The unit's keys over the site's."""
    own, site = facility.nodes[at].table(Source), facility.settings(Settings)
    return Flame(**{key: getattr(own, key) or getattr(site, key) for key in FLAME_KEYS}) if own else site


def is_indoors(facility: Facility, at: str) -> bool:
    return bool(facility.nodes[at].inside) or facility.nodes[at].kind in ("room", "building")


def _curves(facility: Facility, speed: float, ratio: float) -> BlastCurves:
    settings = facility.settings(Settings)
    return BlastCurves(speed, ratio, facility.site.pressure, settings.sound_speed, settings.ground_reflection)


def burst_wave(facility: Facility, at: str, energy: float) -> BlastWave:
    curves = _curves(facility, data.DETONATION * data.SOUND_SPEED, data.EXPANSION_RATIO)
    return BlastWave(at=at, energy=energy, curves=curves, is_burst=True)


def wave_of(facility: Facility, at: str, fuel: Fuel) -> tuple[BlastWave, str]:
    """With the basis of its flame speed, in words."""
    site, flame, gas = facility.site, flame_at(facility, at), fuel.gas
    volume = fuel.mass / gas.density(site.pressure, site.temperature) if gas else 0.0
    speed, basis = _speed(flame, fuel, volume, is_indoors(facility, at))
    is_fast = gas and gas.name == "hydrogen" and not flame.flame_speed and fuel.flow
    fast = float(fast_jet_speed(fuel.flow or 0.0)) if is_fast else 0.0
    ratio = flame.expansion_ratio or (gas and cloud_expansion_ratio(gas, fuel.peak, site.temperature))
    wave = BlastWave(
        at=at,
        energy=fuel.energy,
        curves=_curves(facility, speed, ratio or data.EXPANSION_RATIO),
        fast_energy=fuel.energy * fuel.fast * (fast > speed),
        fast_speed=fast * (fast > speed),
        centre=fuel.centre,
        cloud=fuel.cloud or (Cloud.hemisphere(volume / gas.lower_limit) if gas else NO_CLOUD),
    )
    return wave, basis


def _speed(flame: Flame, fuel: Fuel, volume: float, indoors: bool) -> tuple[float, str]:
    name = fuel.gas.name if fuel.gas else ""
    kind, congestion = flame.reactivity or reactivity(name), flame.congestion
    confinement = flame.confinement or ("solid_roof" if indoors else "open")
    is_free = confinement == "open" and congestion in (None, "none") and not fuel.obstructed
    if flame.flame_speed:
        return flame.flame_speed, ""
    if name == "silane":
        return data.FLAME_SPEED, "the paper's for silane"
    least = float(open_hydrogen_speed(volume)) if name == "hydrogen" else 0.0
    if name == "hydrogen" and fuel.flow is None:
        least = max(least, data.FAST_JETS[-1][1])
    if name == "hydrogen" and is_free:
        return (
            least,
            "that of hydrogen in the open, with no `congestion`" if not congestion else "that of hydrogen in the open",
        )
    if kind == "high" and (congestion is None or fuel.obstructed) and congestion not in ("medium", "high"):
        what = "a gas of high reactivity" if fuel.gas else "an unknown gas"
        return usual_speed(""), f"silane's, for {what} that is obstructed or states no `congestion`"
    taken = {None: "high" if fuel.obstructed else "medium", "none": "low"}.get(congestion, congestion or "")
    words = f"for {kind} reactivity, {taken} `congestion` and the `confinement` {confinement.replace('_', ' ')}"
    return max(least, congested_speed(name, taken, confinement, kind)), words
