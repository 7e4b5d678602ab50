"""Equipment that can fail when it is needed."""

from collections.abc import Mapping
from typing import Annotated

from attrs import frozen

from hazgraph._model.errors import InputError, Problem
from hazgraph._model.fields import Duration, Frequency, Probability, Ref
from hazgraph.limits import exceeds


@frozen(kw_only=True)
class Device:
    """Equipment that can fail."""

    unavailability: Probability | Mapping[str, Probability] | None = None
    """The probability that it does not work when needed, or a table of named causes, which add."""
    failure_rate: Frequency | None = None
    """Of failures that show only at a test. With `test_interval` it adds λT/2 to the unavailability."""
    test_interval: Duration | None = None
    """The time between tests."""
    shared_causes: tuple[Annotated[str, Ref("odh.shared_causes")], ...] = ()
    """The entries of `odh.shared_causes` that put it out of action."""
    out_of_service: bool = False
    """It is known not to work, as in a planned outage."""

    def __attrs_post_init__(self) -> None:
        if (self.failure_rate is None) != (self.test_interval is None):
            missing = "failure_rate" if self.failure_rate is None else "test_interval"
            raise InputError(Problem(missing, "missing: `failure_rate` and `test_interval` go together"))
        if exceeds(total := sum(self.causes().values()), 1):
            raise InputError(
                Problem("unavailability", f"the causes of failure add up to {total:.4g}, which is above 1")
            )

    def causes(self) -> Mapping[str, float]:
        """The stated causes of its own failure, each with its probability."""
        if self.out_of_service:
            return {"out of service": 1.0}
        stated = self.unavailability
        causes = {} if stated is None else {"": stated} if isinstance(stated, float | int) else stated
        if self.failure_rate is None or self.test_interval is None:
            return causes
        # The mean of 1 − exp(−λt) over the interval, to first order, which overstates it.
        return {**causes, "failed since its test": self.failure_rate * self.test_interval / 2}


@frozen(kw_only=True)
class Valve(Device):
    """A valve upstream of a leak, which an alarm closes."""

    closed_by: Annotated[str, Ref("nodes", kinds=("room", "building"))] | None = None
    """The room whose monitor closes it. The leak's own room unless stated."""
    closing_time: Duration | None = None
    """From the alarm until the leak stops, with the time for the line to empty. 60 s unless stated."""
