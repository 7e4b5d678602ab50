"""A project's lines and their words, with errors that give the line."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeVar

from hazgraph.plugin import InputError

T = TypeVar("T")

END = "-999"
_LARGEST = 1e12


class Line(NamedTuple):
    number: int
    text: str
    words: list[str]

    def refusal(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def word(self, place: int) -> str:
        if place >= len(self.words):
            raise self.refusal(f"ends after {len(self.words)} values, and at least {place + 1} are needed")
        return self.words[place]

    def real(self, place: int, above: float = -_LARGEST) -> float:
        try:
            value = float(self.word(place))
        except ValueError:
            value = math.nan
        if not above < value < _LARGEST:
            bound = f" above {above:g}" if above > -_LARGEST else ""
            raise self.refusal(f"value {place + 1} must be a number{bound}, not {self.words[place][:30]!r}")
        return value

    def size(self, place: int) -> float:
        """A number from 0 up."""
        return 0.0 if self.real(place) == 0 else self.real(place, above=0.0)

    def whole(self, place: int) -> int:
        if not (value := self.real(place)).is_integer():
            raise self.refusal(f"value {place + 1} must be a whole number, not {self.words[place][:30]!r}")
        return int(value)

    def entry(self, place: int, table: Mapping[int, T], what: str) -> T:
        """The record to which a value refers."""
        if (number := self.whole(place)) not in table:
            raise self.refusal(f"value {place + 1} refers to {what} {number}, which the project does not have")
        return table[number]


class Lines:
    """`!` starts a comment. A description is the whole of its line, and may be blank."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self._next = 0

    def any(self, what: str) -> Line:
        if self._next >= len(self._lines):
            raise InputError(f"line {len(self._lines)}: the file ends early, in {what}")
        self._next += 1
        text = self._lines[self._next - 1]
        return Line(self._next, text.strip(), text.partition("!")[0].split())

    def filled(self, what: str) -> Line:
        while not (line := self.any(what)).words:
            pass
        return line

    def record(self, what: str) -> Line:
        if (line := self.filled(what)).words == [END]:
            raise line.refusal(f"{what} end before all their records")
        return line

    def count(self, what: str) -> int:
        line = self.filled(what)
        if len(line.words) != 1 or line.whole(0) < 0:
            raise line.refusal(f"expected the number of {what}, found {line.text[:40]!r}")
        return line.whole(0)

    def section(self, what: str) -> Iterator[Line]:
        """The first line of each record. The caller reads any further lines of it."""
        for number in range(1, self.count(what) + 1):
            if (line := self.record(f"the {what}")).whole(0) != number:
                raise line.refusal(f"expected number {number} of the {what}, found {line.text[:40]!r}")
            yield line
        if (line := self.filled(f"the {what}")).words != [END]:
            raise line.refusal(f"expected {END} after the {what}, found {line.text[:40]!r}")

    def until_end(self, what: str) -> list[Line]:
        lines = []
        while (line := self.filled(what)).words != [END]:
            lines.append(line)
        return lines

    def skipped(self, what: str) -> int:
        """The number of records in a section that is not read."""
        count = self.count(what)
        if (lines := self.until_end(f"the {what}")) and not count:
            raise lines[0].refusal(f"expected {END} after the {what}, found {lines[0].text[:40]!r}")
        return count
