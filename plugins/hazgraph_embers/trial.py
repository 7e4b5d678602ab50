"""`embers.ember`: how an ember of a stated size falls, lifts and burns."""

import numpy as np

from hazgraph.plugin import Facility, Finding, Quantity, Step
from hazgraph_embers import data, notes, physics
from hazgraph_embers.events import Ember
from hazgraph_embers.factors import ember_speeds
from hazgraph_embers.inputs import Settings
from hazgraph_embers.ventilation import filters
from hazgraph_embers.working import ember_steps


def trial_finding(facility: Facility, size: float) -> Finding:
    settings = facility.settings(Settings)
    ember = Ember(*ember_speeds(np.array([size]), settings)[0].tolist())
    diameter = Quantity(float(physics.disc_diameter(size, settings.aspect_ratio)), "m")
    burn_time = Quantity(physics.burn_time(size, settings.k), "s")
    return Finding(
        criterion="embers.ember",
        subject=(facility.derived(filters) or [*facility.nodes])[0],  # it holds for the whole site
        verdict="info",
        values={
            "settling_speed": Quantity(ember.settling, "m/s"),
            "pickup_speed": Quantity(ember.pickup, "m/s"),
            "disc_diameter": diameter,
            "low_reynolds_settling_speed": Quantity(ember.slow_settling, "m/s"),
            "burn_time": burn_time,
            "size": Quantity(size, "m"),
        },
        summary="An ember of {size} is a disc {disc_diameter} wide. It settles at {settling_speed}, is picked up from "
        "{pickup_speed}, and burns for {burn_time}.",
        working=[
            Step("size d", size, "m", "`embers.trial_size`"),
            *ember_steps(settings, ember),
            Step("disc diameter D", *diameter, "d / (3E/2)^⅓"),
            Step("burn time", *burn_time, f"k d², k = {settings.k / data.PER_MM2:g} s/mm²"),
        ],
        assumptions=list(notes.site_assumptions(facility)),
        source=data.SOURCE,
    )
