"""Results in a reviewer's words: names for ids, and the two or three digits that a figure deserves."""

import math
import re
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from attrs import frozen
from markupsafe import Markup, escape

from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.display import Units
from hazgraph._model.doubts import Doubt
from hazgraph._model.facility import Facility
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import Finding, FindingKey, headline
from hazgraph._model.safeguards import Condition
from hazgraph._reporting import text

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNITS = {"1/yr": "a year", "1/h": "an hour", "1/s": "a second", "degF": "°F", "degC": "°C", "yr": "years"}
_FILLED = re.compile(r"(?:(at least|more than|beyond)|(at most|less than|below|under))?( ?)\{(\w+)\}")
_EXPONENT = re.compile(r"(?<![\w.])(\d(?:\.\d+)?)e\+?(-?\d+)\b")
_TOKEN = re.compile(r"\w(?:[\w./%-]*[\w%])?")
_BEFORE_A_NAME = re.compile(r"(^|\b(at|in|into|from|of|to|for|through|around|fan) )$")
_AFTER_A_NAME = re.compile(r"$|[.,:;]| \(| (at|in|from|to|is|has|and|fails)\b")
_NEXT_TO_NEVER = 1e-15
_SHARE_OF_AIR = re.compile("(concentration|oxygen)$")  # the names of values that read better in per cent
OUTCOMES = {"fail": "fail", "review": "need a review", "pass": "pass", "info": "pass"}


def rounded(number: float, rounding: str = ROUND_HALF_EVEN) -> str:
    r"""Three digits, or two for what is so small that only its order is known.

    >>> rounded(537.4), rounded(537.4, ROUND_CEILING), rounded(7.807e-8), rounded(0.01815), rounded(21550)
    ('537', '538', '7.8\xa0×\xa010⁻⁸', '0.018', '21,600')
    """
    if not number or not math.isfinite(number):
        return f"{number:g}"
    digits = 2 if abs(number) < 0.1 else 3
    value = Context(digits, rounding).create_decimal(Decimal(f"{number:.12g}")).normalize()
    return f"{value:,f}" if 1e-3 <= abs(value) < 1e7 else _raised(f"{value:e}")


def _raised(words: str) -> str:
    def power(found: re.Match[str]) -> str:
        return f"{found[1]}\u00a0×\u00a0".removeprefix("1\u00a0×\u00a0") + f"10{str(int(found[2])).translate(_RAISED)}"

    return _EXPONENT.sub(power, words)


def _unit(unit: str) -> str:
    return _UNITS.get(unit) or re.sub(r"\^(\d)", lambda found: found[1].translate(_RAISED), unit).replace("*", " ")


@frozen
class Rounded(Units):
    def show(self, value: float | str | None, unit: str = "", rounding: str = ROUND_HALF_EVEN) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        number, unit = self.convert(float(value), unit)
        if unit.startswith("1/") and 0 < number < _NEXT_TO_NEVER:
            return f"under {self.show(_NEXT_TO_NEVER, unit)}"
        return f"{rounded(number, rounding)} {_unit(unit)}".strip().replace(" ", "\u00a0")


def capital(words: str) -> str:
    """Unless the first word is one such as pH or eV."""
    return words if words[1:2].isupper() else words[:1].upper() + words[1:]


def listing(items: list[str], most: int = 99) -> str:
    items = [*items[:most], f"{len(items) - most} more"] if len(items) > most else items
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def marked(words: str) -> Markup:
    """As HTML, with what stands in backticks as code."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(words))))


class Wording:
    def __init__(self, facility: Facility, units: Units) -> None:
        self.units, self.name = Rounded(units.system), facility.name_of
        self._ids = {*facility.nodes, *facility.links}
        self._links = facility.links
        self._plugins = plugins_of(facility).loaded

    def plain(self, sentence: str) -> str:
        """A plugin's sentence with names for its ids. What stands in backticks is a key, and stays."""
        parts = sentence.split("`")
        parts[::2] = (_TOKEN.sub(self._token, _raised(part)) for part in parts[::2])
        return re.sub(r"\[([^][]+)\]$", lambda found: f"[{re.sub('^an? ', 'per ', _unit(found[1]))}]", "`".join(parts))

    def _token(self, found: re.Match[str]) -> str:
        token = found[0]
        if token.isalpha() or token.replace(".", "").isdigit():  # an id may be an ordinary word, as "still" is
            before, after = found.string[: found.start()], found.string[found.end() :]
            is_name = token in self._ids and _BEFORE_A_NAME.search(before[-9:]) and _AFTER_A_NAME.match(after)
            return self.name(token) if is_name else token
        if token in self._ids:
            return self.name(token)
        owner, _, part = token.partition(".")
        if part and owner in self._ids:
            return f"{self.name(owner)} ({self.part(part)})"
        return self.part(token) if "_" in token else token

    def part(self, name: str) -> str:
        """The name of a leak, a fan or a measure."""
        return name.replace("_", " ").replace("/", ", ")

    def filled(self, sentence: str, values: Mapping[str, Quantity]) -> str:
        """A bound is rounded to its safe side."""

        def value(found: re.Match[str]) -> str:
            if found[4] not in values:
                return found[0]
            rounding = ROUND_CEILING if found[1] else ROUND_FLOOR if found[2] else ROUND_HALF_EVEN
            return found[0][: found.end(3) - found.start()] + self.value(found[4], values[found[4]], rounding)

        return self.plain(_FILLED.sub(value, sentence))

    def value(self, name: str, quantity: Quantity, rounding: str = ROUND_HALF_EVEN) -> str:
        value, unit = quantity
        if unit or isinstance(value, str) or not _SHARE_OF_AIR.search(name):
            return self.units.show(value, unit, rounding)
        return (
            self.units.show(value * 1e6, "ppm", rounding)
            if 0 < value < 0.01 and name.endswith("concentration")
            else f"{rounded(value * 100, rounding)}%"
        )

    def method(self, plugin: str) -> str:
        return (self._plugins[plugin].declared.title if plugin in self._plugins else "") or capital(self.part(plugin))

    def heading(self, key: FindingKey) -> str:
        criterion, subject, origin = key
        plugin, _, own = criterion.partition(".")
        pattern = self._plugins[plugin].declared.headings.get(own) if plugin in self._plugins else None
        if pattern is None or ("{origin}" in pattern and origin is None):
            pattern = f"{self.method(plugin)}: {self.part(own.replace('.', ' '))} of {{subject}}"
        if origin is not None and "{origin}" not in pattern:
            pattern += " from {origin}"
        names = {
            "subject": self.name(subject),
            "origin": self.name(origin) if origin in self._ids else self.part(origin or ""),
        }
        return capital(re.sub(r"\{(subject|origin)\}", lambda found: names[found[1]], pattern))

    def result(self, finding: Finding) -> str:
        """A rating in words is that of the worst case, which need not be the case that the figure is for."""
        rating, name = self.plain(finding.rating or "none"), headline(finding)
        figure = f"{text.words(name)} {self.value(name, finding.values[name])}" if name else ""
        is_code = len(rating) < 4 and not rating.islower()
        rating = f"rating {rating}" if is_code else rating if finding.verdict == "info" else f"at worst {rating}"
        return "; ".join(filter(None, (rating * (finding.rating not in (None, "none")), figure)))

    def limit(self, finding: Finding) -> str:
        if finding.limit is None:
            return ""
        name, bound, kind = finding.limit
        shown = self.value(
            name, Quantity(bound, finding.values[name].unit), ROUND_FLOOR if kind == "max" else ROUND_CEILING
        )
        return f"{'at most' if kind == 'max' else 'at least'} {shown}"

    def margin(self, finding: Finding) -> str:
        """The best pass and the worst failure are both 100% under a limit, so this says which."""
        words = text.show_margin(finding)
        if times := re.match(r"(.+)x the limit", words):
            return f"{rounded(float(times[1]))} × limit"
        return (
            re.sub("over|under", "to spare", words) if (finding.margin or 0.0) > 0 else words.replace("under", "short")
        )

    def doubt(self, doubt: Doubt) -> str:
        worse = [f"{text.words(name)} {self.value(name, value)}" for name, value in list(doubt.values.items())[:1]]
        outcome = f"In the worse case it would {OUTCOMES[doubt.verdict]}" + "".join(f" ({each})" for each in worse)
        return f"{self.filled(doubt.summary, {**doubt.values, **doubt.assumed})} {outcome}."

    def condition(self, condition: Condition) -> str:
        """A procedure is the user's own text, and stays as it is."""
        place = f" at {self.name(condition.at)}" if condition.at else ""
        if (link := self._links.get(condition.at or "")) and not link.name and condition.kind == "safeguard":
            place += f" ({self.name(link.source)} to {self.name(link.target)})"
        if condition.kind == "procedure":
            return f"{capital(place.strip())}: {condition.text}" if place else condition.text
        what = capital(self.plain(self.part(condition.name)) + place)
        return f"{what}: {'Keep this measure in place.' if condition.kind == 'measure' else self.plain(condition.text)}"

    def without(self, condition: Condition) -> str:
        if not condition.findings:
            return ""
        first, *others = condition.findings
        more = f", and {counted(len(others), 'more finding')} would be worse" if others else ""
        lost = "Without it and other safeguards" if condition.together else "Without it"
        return f"{lost}, “{self.heading(first[:3])}” would {OUTCOMES[first.verdict]}{more}."
