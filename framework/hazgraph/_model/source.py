"""Where a facility came from: the input as typed, kept for messages, reports and studies."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from hazgraph._model.errors import InputError, Problem
from hazgraph._model.frozen import FrozenDict
from hazgraph._model.paths import KeyPath


@frozen(eq=False)
class Roster:
    """Which plugins to load: the installed ones if `installed`, and further files, modules or objects."""

    extra: tuple[object, ...]
    installed: bool


@frozen(kw_only=True, eq=False)
class Source:
    document: Mapping[str, Any]
    roster: Roster
    file: str = ""
    tables: tuple[Path, ...] = ()  # the other files that were read
    places: Mapping[KeyPath, str] = FrozenDict()  # the sheet, row and column of what came from a table
    warnings: tuple[str, ...] = ()
    idle: frozenset[str] = frozenset()  # plugins that a study need not call until an event or an effect concerns them

    def locate(self, problem: Problem) -> Problem:
        if problem.file:
            return problem
        enclosing = (problem.path[:size] for size in range(len(problem.path), 0, -1))
        return evolve(problem, file=next((self.places[path] for path in enclosing if path in self.places), self.file))

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Add the file and the place to the problems raised within."""
        try:
            yield
        except InputError as error:
            raise InputError(*map(self.locate, error.problems)) from None

    def digest(self) -> str:
        """SHA-256 of the input as typed, whatever its file format, comments and order of keys."""
        import hashlib
        import json

        text = json.dumps(self.document, sort_keys=True, separators=(",", ":"), default=str)
        return hashlib.sha256(text.encode()).hexdigest()
