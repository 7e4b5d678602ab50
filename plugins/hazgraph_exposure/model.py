"""Each substance in each room: the releases that bring it, and how they stand against its limits."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hazgraph.limits import exceeds
from hazgraph.plugin import Chains, Course, Event, Likelihood, RoomGas
from hazgraph.substances import Substance
from hazgraph_exposure.data import PPM, Level
from hazgraph_exposure.inputs import Probit
from hazgraph_exposure.physics import death_probability, worst_integral


class Scenario(NamedTuple):
    """A release, or several that happen together, as one substance in one room."""

    name: str
    causes: Sequence[Event]
    likelihood: Likelihood
    is_continuous: bool
    courses: Sequence[Course]


class Case(NamedTuple):
    """A scenario in one state of the equipment. `measured` holds each level that applies, with the value to compare."""

    scenario: Scenario
    course: Course
    measured: Sequence[tuple[Level, float]]
    dose: float
    death: float

    @property
    def frequency(self) -> float:
        return self.scenario.likelihood.frequency * self.course.probability

    @property
    def conditional(self) -> float:
        return self.scenario.likelihood.conditional * self.course.probability

    @property
    def exceeded(self) -> list[Level]:
        """The levels that it goes beyond."""
        return [level for level, value in self.measured if exceeds(value, level.share)]

    @property
    def is_danger(self) -> bool:
        """Beyond a danger to life, or beyond any limit in normal operation."""
        is_normal = self.scenario.is_continuous and self.is_likeliest
        return any(level.is_danger or is_normal for level in self.exceeded)

    @property
    def is_likeliest(self) -> bool:
        return self.course is self.scenario.courses[0]


def courses_of(substance: Substance, first: RoomGas, *others: RoomGas) -> Sequence[Course]:
    return first.courses(substance, *others)


def courses_of_mixture(like: Substance, *gases: RoomGas) -> Sequence[Course]:
    """All the fuels as so much of one, by Le Chatelier's rule. Their peaks are taken to coincide."""
    fuels = {each.name: each for gas in gases for each in gas.substances if each.is_flammable}.values()
    weights = [like.need("lower_limit") / each.need("lower_limit") for each in fuels]
    return [
        courses[0]._replace(
            peak=min(1.0, sum(weight * each.peak for weight, each in zip(weights, courses, strict=True)))
        )
        for courses in zip(*(courses_of(each, *gases) for each in fuels), strict=True)
    ]


def scenarios(courses: Callable[..., Sequence[Course]], gases: Sequence[RoomGas], chains: Chains) -> Iterator[Scenario]:
    """Those that can happen, and that are not too rare to set a verdict. `courses` takes gases that come together."""
    rare = chains.negligible(gas.cause for gas in gases)
    possible = [gas for gas in gases if gas.cause not in rare and any(chains.likelihood(gas.cause))]
    for gas in possible:
        yield Scenario(gas.name, [gas.cause], chains.likelihood(gas.cause), gas.is_continuous, courses(gas))
    broken = [gas for gas in possible if gas.breaks_open]
    causes = [gas.cause for gas in broken]
    if len(broken) > 1 and any(together := chains.together(causes)):
        name = f"{len(broken)} units that break together"
        yield Scenario(name, causes, together, False, courses(*broken))


def cases(found: Sequence[Scenario], levels: Sequence[Level], probit: Probit | None, time: float) -> Iterator[Case]:
    for scenario in found:
        # A limit for a working day says nothing of an accident, unless there is no other.
        applying = [each for each in levels if scenario.is_continuous or each.name != "TWA"] or levels
        for course in scenario.courses:
            measured = [(level, _worst_mean(course, level.window)) for level in applying]
            dose = death = 0.0
            if probit:
                dose = worst_integral(course.times / 60, (course.shares / PPM) ** probit.n, time / 60)
                death = death_probability(dose, probit.a, probit.b)
            yield Case(scenario, course, measured, dose, death)


def _worst_mean(course: Course, window: float) -> float:
    return min(course.peak, worst_integral(course.times, course.shares, window) / window if window else math.inf)
