"""Equipment that can fail when it is needed."""

from collections.abc import Collection, Mapping
from typing import Annotated

from attrs import frozen

from hazgraph._model.errors import InputError, Problem
from hazgraph._model.fields import Duration, Frequency, Probability, Ref
from hazgraph.limits import exceeds


@frozen(kw_only=True)
class Cause:
    """A reason why equipment may not work. Give `probability`, or `rate` and `repair_time`."""

    probability: Probability | None = None
    """The share of the time for which it keeps the equipment from working."""
    rate: Frequency | None = None
    """How often it happens."""
    repair_time: Duration | None = None
    """How long it lasts, until it is noticed and put right."""
    leaks: tuple[str, ...] = ()
    """It counts only for the leaks of these names, as an operator's error does for the valve that is opened."""

    def __attrs_post_init__(self) -> None:
        if [self.rate, self.repair_time].count(None) != (0 if self.probability is None else 2):
            raise InputError("give either `probability`, or `rate` and `repair_time`")
        if exceeds(self.share, 1):
            raise InputError(Problem("repair_time", f"`rate` × `repair_time` is {self.share:.4g}, which is above 1"))

    @property
    def share(self) -> float:
        """Of the time. λτ overstates the true λτ/(1 + λτ)."""
        return self.probability or (self.rate or 0.0) * (self.repair_time or 0.0)


@frozen(kw_only=True)
class Device:
    """Equipment that can fail."""

    unavailability: Probability | Cause | Mapping[str, Probability | Cause] | None = None
    """The probability that it does not work when needed, a rate with a repair time, or named causes, which add."""
    failure_rate: Frequency | None = None
    """With `test_interval` it adds λT/2 to the unavailability, and with `repair_time` λτ."""
    test_interval: Duration | None = None
    """The time between tests, for failures that show only then."""
    repair_time: Duration | None = None
    """From a failure's being noticed until it works again."""
    shared_causes: tuple[Annotated[str, Ref("odh.shared_causes")], ...] = ()
    """The entries of `odh.shared_causes` that put it out of action."""
    out_of_service: bool = False
    """It is known not to work, as in a planned outage."""

    def __attrs_post_init__(self) -> None:
        if (self.failure_rate is None) != (self.test_interval is None and self.repair_time is None):
            missing = "failure_rate" if self.failure_rate is None else "test_interval"
            raise InputError(Problem(missing, "missing: `failure_rate` goes with `test_interval` or `repair_time`"))
        if exceeds(total := sum(self.causes().values()), 1):
            raise InputError(
                Problem("unavailability", f"the causes of failure add up to {total:.4g}, which is above 1")
            )

    def causes(self, leaks: Collection[str] | None = None) -> Mapping[str, float]:
        """The stated causes of its own failure, each with its probability: all, or those that count for these leaks."""
        if self.out_of_service:
            return {"out of service": 1.0}
        causes = {
            name: cause.share if isinstance(cause, Cause) else cause
            for name, cause in self._stated().items()
            if leaks is None
            or not isinstance(cause, Cause)
            or not cause.leaks
            or not set(cause.leaks).isdisjoint(leaks)
        }
        if self.failure_rate is not None and self.test_interval is not None:
            # The mean of 1 − exp(−λt) over the interval, to first order, which overstates it.
            causes["failed since its test"] = self.failure_rate * self.test_interval / 2
        if self.failure_rate is not None and self.repair_time is not None:
            causes["under repair"] = self.failure_rate * self.repair_time
        return causes

    def limited_causes(self) -> Mapping[str, tuple[str, ...]]:
        """The causes that count only for some leaks, each with their names."""
        return {name: each.leaks for name, each in self._stated().items() if isinstance(each, Cause) and each.leaks}

    def _stated(self) -> Mapping[str, float | Cause]:
        stated = self.unavailability
        return {} if stated is None else {"": stated} if isinstance(stated, float | int | Cause) else stated


@frozen(kw_only=True)
class Valve(Device):
    """A valve upstream of a leak, which an alarm closes."""

    closed_by: Annotated[str, Ref("nodes", kinds=("room", "building"))] | None = None
    """The room whose monitor closes it. The leak's own room unless stated."""
    closing_time: Duration | None = None
    """From the alarm until the leak stops, with the time for the line to empty. 60 s unless stated."""
