"""The cloud of a release from a unit's contents. That of a rupture is its whole energy, which is not ours to give."""

import math
from collections.abc import Iterator

import numpy as np

from hazgraph.limits import exceeds
from hazgraph.plugin import (
    Effect,
    Escalation,
    Facility,
    InputError,
    Judged,
    Problem,
    Release,
    Step,
    VapourCloudExplosion,
)
from hazgraph_blast.events import Cloud
from hazgraph_blast.inputs import Settings
from hazgraph_blast.model import gas_of
from hazgraph_blast.physics.clouds import cloud_mass, jet_cloud


def consequences(facility: Facility, release: Release) -> Iterator[Effect | Escalation]:
    if release.mass_flow == math.inf or exceeds(release.substance.lower_limit or math.inf, release.volatility):
        return
    gas, settings = gas_of(facility, release.substance), facility.settings(Settings)
    density = gas.density(facility.site.pressure, facility.site.temperature)
    jet = np.array(release.vapour_flow), np.array(release.speed), density, settings.axial_decay, settings.radial_decay
    with np.errstate(over="ignore"):
        free, diameter, reach = map(float, jet_cloud(gas, *jet))
    mass = float(cloud_mass(free, release.obstructed, release.mass, settings.obstruction_factor))
    if not math.isfinite(free * gas.heat_of_combustion * settings.obstruction_factor):
        raise InputError(Problem(("nodes", release.at, "leaks"), "its numbers are too extreme to compute"))
    steps = (
        Step("leak", release.leak),
        Step("mass flow", release.vapour_flow, "kg/s", "of gas and vapour: see leaks.flow"),
        Step("notional nozzle speed u", release.speed, "m/s"),
        Step("notional nozzle diameter d", diameter, "m", "√(4 mass flow/(π ρ u))"),
        Step(
            "length to the lower limit", reach, "m", f"K/{gas.lower_limit:g}, K = {settings.axial_decay:g} d √(ρ_air/ρ)"
        ),
        Step(
            "flammable mass of the free jet",
            free,
            "kg",
            f"π ρ K³ (1/lower² − 1/upper²)/(6 × {settings.radial_decay:g})",
        ),
        Step("flammable mass", mass, "kg", "times any obstruction factor, and at most all that escapes"),
        Step("heat of combustion", gas.heat_of_combustion, "J/kg"),
    )
    explosion = VapourCloudExplosion(at=release.at, energy=mass * gas.heat_of_combustion)
    yield Judged(at=release.at, cause=release, hazard="flammable")
    yield Cloud(at=release.at, cause=release, explosion=explosion, mass=mass, steps=steps)
    yield Escalation(release, explosion, working=steps[-2:])
