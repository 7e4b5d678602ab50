"""Who dies of the gas in a room: by its probit, or because all of the room can burn."""

import math
from collections.abc import Iterator, Sequence

from hazgraph.limits import exceeds, reaches
from hazgraph.plugin import Death, Facility, Likelihood, RoomGas
from hazgraph.substances import Substance
from hazgraph_exposure import data
from hazgraph_exposure.inputs import Settings
from hazgraph_exposure.model import Scenario, cases, courses_of_mixture


def deaths(facility: Facility, gases: Sequence[RoomGas]) -> Iterator[Death]:
    settings = facility.settings(Settings)
    for gas in gases:
        for substance in gas.substances:
            yield from _by_poison(gas, substance, settings)
        if fuels := [each for each in gas.substances if each.is_flammable]:
            courses, limit = courses_of_mixture(fuels[0], gas), fuels[0].need("lower_limit")
            if burns := min(1.0, math.fsum(each.probability for each in courses if reaches(each.peak, limit))):
                yield Death(at=gas.at, cause=gas.cause, probability=burns * settings.ignition_probability, share=1.0)


def _by_poison(gas: RoomGas, substance: Substance, settings: Settings) -> Iterator[Death]:
    levels, probit, _ = data.toxicity(substance, settings)
    if not (probit or substance.toxic):
        return
    scenario = Scenario(gas.name, [gas.cause], Likelihood(), gas.is_continuous, gas.courses(substance))
    found = list(cases([scenario], levels, probit, settings.exposure_time))
    if probit:
        dying, most = (
            math.fsum(each.course.probability * each.death for each in found),
            max(each.death for each in found),
        )
        yield Death(at=gas.at, cause=gas.cause, probability=min(1.0, dying), share=most, exposure="breathing")
    elif not levels or any(
        exceeds(value, level.share) and level.is_danger for each in found for level, value in each.measured
    ):
        yield Death(at=gas.at, cause=gas.cause, probability=None)
