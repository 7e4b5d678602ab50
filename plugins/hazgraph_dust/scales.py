"""The classes, the matrix and the acceptance table that a facility is judged by."""

from collections.abc import Iterable
from typing import NamedTuple

from hazgraph_dust import data
from hazgraph_dust.data import CLASSES, RANK, Acceptance, Risk, Target
from hazgraph_dust.inputs import Classes, HowOften, Settings
from hazgraph_dust.physics import frequency_rank

SEVERITY = {"pass": 0, "review": 1, "fail": 2}


class Outcome(NamedTuple):
    """One way in which an explosion can end: how often in 1/s, the rank of its consequence, and both in words."""

    frequency: float
    consequence: int
    frequency_from: str
    consequence_from: str


class Cell(NamedTuple):
    """A cell of the matrix. `limit` is the frequency from which its consequence no longer passes, in 1/s."""

    probability: str
    consequence: str
    risk: Risk
    verdict: Acceptance
    limit: float | None


class Scales:
    """The paper's tables, with the rows that the file replaces."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        matrix, acceptance = {**data.MATRIX, **settings.matrix}, {**data.ACCEPTANCE, **settings.acceptance}
        self.cells: list[list[Cell]] = []  # by consequence, then probability
        for consequence in CLASSES:
            verdicts = [acceptance[risk] for risk in matrix[consequence]]
            passing = verdicts.count("pass")
            has_limit = 0 < passing < len(CLASSES) and "pass" not in verdicts[passing:]
            limit = settings.class_limits[passing - 1] if has_limit else None
            row = zip(CLASSES, matrix[consequence], verdicts, strict=True)
            self.cells.append([Cell(name, consequence, risk, verdict, limit) for name, risk, verdict in row])

    def frequency(self, stated: HowOften) -> float:
        """In 1/s."""
        return self.settings.class_frequencies[RANK[stated]] if isinstance(stated, str) else stated

    def rank(self, frequency: float) -> int:
        return frequency_rank(frequency, self.settings.class_limits)

    def class_of(self, frequency: float) -> str:
        return CLASSES[self.rank(frequency)]

    def consequence(self, classes: Classes, target: Target) -> int:
        """The rank of a stated consequence. Any loss at all is class II or worse."""
        stated: str | float = getattr(classes, target)
        if isinstance(stated, str):
            return RANK[stated]
        return 1 + frequency_rank(stated, self.settings.loss_limits) if stated else 0

    def explosion_frequency(self, atmosphere: float, ignition: float) -> float:
        """The lower of the two, unless the file's table puts the explosion in another class."""
        lower = min(atmosphere, ignition)
        row = self.settings.explosion_table.get(self.class_of(atmosphere))
        if row is None or row[self.rank(ignition)] == self.class_of(lower):
            return lower
        return self.frequency(row[self.rank(ignition)])

    def cell(self, outcome: Outcome) -> Cell:
        return self.cells[outcome.consequence][self.rank(outcome.frequency)]

    def governing(self, outcomes: Iterable[Outcome]) -> Outcome:
        """The outcome with the worst verdict, then the highest risk, then the worst consequence."""

        def harm(outcome: Outcome) -> tuple[int, int, int]:
            cell = self.cell(outcome)
            return SEVERITY[cell.verdict], -ord(cell.risk), outcome.consequence

        return max(outcomes, key=harm)
