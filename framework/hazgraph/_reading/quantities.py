"""Quantity text such as "30 psig" to a checked number in the unit that a field asks for."""

import math
import re
from functools import lru_cache
from typing import Any

from hazgraph._model.display import show_number
from hazgraph._model.elements import Site
from hazgraph._model.fields import Amount, Unit
from hazgraph._model.units import TEMPERATURE, parse_unit
from hazgraph._reading.numerals import leading_number
from hazgraph.substances import GAS_CONSTANT

_MASS_ON_AREA = frozenset({("[mass]", 1), ("[length]", -2)})
_ROUND_THOUSANDS = re.compile(r"\s*([1-9]\d{0,2}\.\d00) *[^\W\deE]")
_LONGEST = 200
_ABSURD = 1e40  # in SI; the models would overflow
_STANDARD_AMOUNTS = {"m^3/s": "mol/s"}  # an air flow may be typed as a standard flow


def split_quantity(raw: Any) -> tuple[float, str]:
    """The number and the unit text.

    >>> split_quantity("−40 °F"), split_quantity("10 ft 8 in")
    ((-40.0, '°F'), (128.0, 'in'))
    """
    if isinstance(raw, bool) or not isinstance(raw, str | int | float):
        raise ValueError(f"expected a number, found {describe(raw)}")
    if not isinstance(raw, str):
        return (float(raw) if abs(raw) < 1e308 else math.inf), ""
    try:
        found = leading_number(raw.strip()) if len(raw) <= _LONGEST else None
    except ValueError as error:
        raise ValueError(f"{raw!r} is ambiguous: {error}") from None
    if not found:
        raise ValueError(f"{describe(raw)} does not start with a finite number")
    return found


@lru_cache(maxsize=4096)
def caveat(text: str) -> str:
    """How a quantity with two readings was read, if it has them."""
    if found := _ROUND_THOUSANDS.match(text):
        return (
            f"{text!r} is read as {float(found[1]):g}, but its point may mark thousands: drop its final "
            "zeros, or the point."
        )
    try:
        words = parse_unit(split_quantity(text)[1]).caveat
    except ValueError:
        return ""
    return words and f"{text!r} {words}."


def convert(raw: Any, unit: Unit, site: Site | None) -> Amount:
    """A value in the first of the field's units that fits. `site` is None while the site itself is read."""
    number, text = split_quantity(raw)
    if not math.isfinite(number):
        raise ValueError(f"must be finite, not {describe(raw)}")
    if not text:
        if "" in unit.units:
            return Amount(number, "")
        raise ValueError(f'{raw!r} needs a unit, such as "{number:g} {_example(unit)}"')
    scale = parse_unit(text)
    if _MASS_ON_AREA in (parse_unit(name).dimension for name in unit.units):
        scale = parse_unit(text, weights=False)
    value = number * scale.factor
    if unit.difference:
        if scale.reference == "absolute":
            raise ValueError(f"{raw!r} is an absolute pressure, but a pressure difference is needed")
    elif scale.reference == "gauge":
        if site is None:
            raise ValueError(f"{raw!r} is a gauge pressure, but an absolute one is needed")
        value += site.pressure
    else:
        value += scale.offset
    for name in unit.units:
        wanted = parse_unit(name)
        if wanted.dimension == scale.dimension:
            offset = wanted.offset if wanted.dimension == TEMPERATURE and not unit.difference else 0.0
            return Amount((value - offset) / wanted.factor, name)
    for name in unit.units:
        if site and name in _STANDARD_AMOUNTS and scale.dimension == parse_unit(_STANDARD_AMOUNTS[name]).dimension:
            return Amount(value * GAS_CONSTANT * site.temperature / site.pressure, name)
    needed = " or ".join(f"a unit like {name}" if name else "a bare number" for name in unit.units)
    raise ValueError(f"{raw!r} has the wrong unit: expected {needed}")


def read_quantity(raw: Any, unit: Unit, site: Site | None) -> Amount:
    """`convert`, and then check the field's bounds."""
    return (type(raw) is str and _on_any_site(raw, unit)) or _checked(raw, unit, site)


@lru_cache(maxsize=1024)  # a study reads the same texts again for each sample
def _on_any_site(raw: str, unit: Unit) -> Amount | None:
    """None for what needs the site, such as a gauge pressure, and for what is wrong."""
    try:
        return _checked(raw, unit, None)
    except ValueError:
        return None


def _checked(raw: Any, unit: Unit, site: Site | None) -> Amount:
    amount = convert(raw, unit, site)
    value = amount.value
    if not math.isfinite(value):
        raise ValueError(f"must be finite, not {describe(raw)}")
    if unit.above is not None and value <= unit.above:
        words, bound = "above", unit.above
    elif unit.at_least is not None and value < unit.at_least:
        words, bound = "at least", unit.at_least
    elif unit.at_most is not None and value > unit.at_most:
        words, bound = "at most", unit.at_most
    elif amount.unit and (abs(value) > _ABSURD or (unit.above is not None and abs(value) < 1 / _ABSURD)):
        raise ValueError(f"{raw!r} is too far out of scale to calculate with")
    else:
        return amount
    raise ValueError(f"must be {words} {f'{show_number(bound)} {amount.unit}'.strip()}, not {raw!r}")


def _example(unit: Unit) -> str:
    return "/ h" if unit.units[0] == "1/s" else unit.units[0]


def describe(raw: Any) -> str:
    """A value of the wrong kind, in the words of the file."""
    if isinstance(raw, dict | list | tuple):
        return "a table" if isinstance(raw, dict) else f"a list of {len(raw)}"
    if raw is None or isinstance(raw, bool):
        return {None: "null", True: "true", False: "false"}[raw]
    text = "a huge number" if isinstance(raw, int) and abs(raw) > 1e308 else repr(raw)
    return text if len(text) <= 60 else f"{text[:57]}..."
