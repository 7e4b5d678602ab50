"""The plugin's tables."""

from typing import Annotated, Literal

from attrs import frozen

from hazgraph.limits import exceeds
from hazgraph.plugin import YEAR, InputError, Positive, Problem, Unit
from hazgraph_risk import data

Rate = Annotated[float, Unit("1/s", above=0)]


@frozen(kw_only=True)
class Line:
    """A limit on the F-N curve: F(N) may be `frequency` × (`deaths`/N)^`slope`, from `deaths` up."""

    frequency: Rate
    """How often `deaths` or more may die at once."""
    deaths: Positive = 1.0
    """Where the line starts."""
    slope: Annotated[float, Unit(at_most=10)] = 1.0
    """0 for a single point, 1 for a line that is neutral to size, and 2 for one that is averse to it."""
    acceptable: Annotated[float, Unit(above=0, at_most=1)] = 1.0
    """The share of the line from which the curve needs a review."""


# HSE's one point; the Dutch guide value; and the Hong Kong Planning Standards and Guidelines, chapter 12.
LINES = {
    "hse": Line(frequency=2e-4 / YEAR, deaths=50, slope=0),
    "netherlands": Line(frequency=1e-5 / YEAR, deaths=10, slope=2),
    "hong_kong": Line(frequency=1e-3 / YEAR, acceptable=0.01),
}
CATASTROPHE = Line(frequency=1e-9 / YEAR, deaths=1000.5, slope=0)  # Hong Kong's cut-off


@frozen(kw_only=True)
class Place:
    """A place with `people`."""

    public: bool | None = None
    """Whether they are members of the public, and not workers. As in the place around it, unless stated."""


@frozen(kw_only=True)
class Settings:
    """The `[risk]` table."""

    tolerable: Rate = data.TOLERABLE
    """The individual risk above which a place fails."""
    public_tolerable: Rate | None = None
    """The same for a public place: 1e-4 a year unless stated, or `tolerable` if that is less."""
    acceptable: Rate = data.ACCEPTABLE
    """The individual risk below which a place passes."""
    line: Literal["hse", "netherlands", "hong_kong"] | Line = "hse"
    """What the F-N curve is held against."""
    lifetime: Annotated[float, Unit("s", above=0)] = data.LIFETIME
    """Over which a measure saves lives, for its cost for each."""

    def __attrs_post_init__(self) -> None:
        if self.acceptable != data.ACCEPTABLE and exceeds(self.acceptable, self.tolerable):
            raise InputError(Problem("acceptable", "must not be above `tolerable`"))

    def limit(self, *, public: bool) -> float:
        return self.public_tolerable or min(self.tolerable, data.TOLERABLE_FOR_THE_PUBLIC) if public else self.tolerable

    @property
    def lines(self) -> tuple[Line, ...]:
        chosen = LINES[self.line] if isinstance(self.line, str) else self.line
        return (chosen, CATASTROPHE) if self.line == "hong_kong" else (chosen,)
