"""Unit text to a scale. The grammar is ours, so nothing is ever evaluated; the units are pint's."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from hazgraph._model.spellings import AMBIGUOUS, ANY_CASE, CAVEATS, OURS, respelled

if TYPE_CHECKING:
    import pint

Dimension = frozenset[tuple[str, float]]
PRESSURE: Dimension = frozenset({("[mass]", 1), ("[length]", -1), ("[time]", -2)})
TEMPERATURE: Dimension = frozenset({("[temperature]", 1)})


class Scale(NamedTuple):
    """SI value = number × factor + offset. `caveat` says how a name with two readings was read."""

    factor: float
    dimension: Dimension
    offset: float = 0.0
    reference: Literal["gauge", "absolute"] | None = None
    caveat: str = ""


_PURE_NUMBERS = ("", "percent", "permille", "ppm", "degree", "radian")  # pint also knows pi, which would be arithmetic
# Whoever writes am3 means actual cubic metres, not attometres.
_FAR_PREFIXES = (
    "pico",
    "femto",
    "atto",
    "zepto",
    "yocto",
    "ronto",
    "quecto",
    "exa",
    "zetta",
    "yotta",
    "ronna",
    "quetta",
)
_FACTOR = re.compile(
    r"\s*(?P<operator>[*/·⋅]?)\s*(?P<open>\(?)\s*(?P<name>[^\W\d]+(?:2O)?)"
    r"(?:\s*(?:\^|\*\*)\s*(?P<power>-?\d(?:\.5)?)|(?P<suffix>-?\d))?(?![\d.])\s*(?P<close>\)?)"
)
_REFERENCE = re.compile(r"(.+?)\s*(?:\(\s*(g|a|gau?ge|abs|absolute)\s*\)|(gau?ge|abs|absolute|g|a))", re.IGNORECASE)


@lru_cache(maxsize=4096)
def parse_unit(text: str, *, weights: bool = True) -> Scale:
    """Read a unit, or raise ValueError. With `weights`, kg/cm² and its like are pressures.

    >>> round(parse_unit("m³/h").factor * 3600, 9), parse_unit("bar(g)").reference
    (1.0, 'gauge')
    """
    plain = respelled(text, weights=weights)
    if re.search(r"\bnm\s*\^?3", plain):
        raise ValueError(f"unit {text!r} is ambiguous: write Nm3 for normal cubic metres")
    if marked := _REFERENCE.fullmatch(plain):
        try:
            scale = _product(marked[1], text)
        except ValueError:
            pass
        else:
            if scale.dimension == PRESSURE:
                return scale._replace(reference="gauge" if (marked[2] or marked[3])[0] in "gG" else "absolute")
    return _product(plain, text)


def is_unit(text: str) -> bool:
    """
    >>> [is_unit(each) for each in ("1/h", "%", "each", "")]
    [True, True, False, False]
    """
    try:
        parse_unit(text)
    except ValueError:
        return False
    return bool(text.strip())


def _product(plain: str, text: str) -> Scale:
    factors: list[tuple[Scale, float]] = []
    at, sign = 0, 1
    bracket: int | None = None  # the sign of the open bracket
    malformed = ValueError(f"{text!r} is not a unit; a quantity is one number and one unit, with no arithmetic")
    while at < len(plain):
        match = _FACTOR.match(plain, at)
        if not match or (match["open"] and bracket) or (at == 0 and match["operator"] not in ("", "/")):
            raise malformed
        if match["operator"] in ("*", "/"):  # a space or a dot binds tighter, as in kJ/kg K
            sign = -1 if match["operator"] == "/" else 1
        if match["open"]:
            bracket, sign = sign, 1
        try:
            scale = _named(match["name"])
        except LookupError:
            name = match["name"] if match["name"] in text else text
            raise ValueError(f"unknown unit {name!r}; units are case-sensitive") from None
        factors.append((scale, sign * (bracket or 1) * float(match["power"] or match["suffix"] or 1)))
        if match["close"]:
            if not bracket:
                raise malformed
            sign, bracket = bracket, None
        at = match.end()
    if bracket:
        raise malformed
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0]
    if not all(scale.dimension for scale, _ in factors):
        raise malformed
    factor = 1.0
    powers: dict[str, float] = {}
    for scale, power in factors:
        factor *= scale.factor**power
        for base, exponent in scale.dimension:
            powers[base] = powers.get(base, 0) + exponent * power
    caveat = next((scale.caveat for scale, _ in factors if scale.caveat), "")
    if re.match(r"mJ ?/", plain):  # by itself it is an energy of ignition
        caveat = "is read with m as a thousandth: a million is M"
    return Scale(factor, frozenset(item for item in powers.items() if item[1]), caveat=caveat)


@lru_cache(maxsize=4096)
def _named(name: str) -> Scale:
    import pint

    if name in AMBIGUOUS:
        raise ValueError(f"unit {name!r} is ambiguous: {AMBIGUOUS[name]}")
    if name.lower() in OURS:
        count, unit = OURS[name.lower()]
        scale = parse_unit(unit)
        return scale._replace(factor=count * scale.factor)
    registry = _registry()
    is_word = len(name) > 3 and name[1:].isalpha() and (name.istitle() or name.isupper()) and name[0] not in "MG"
    try:
        try:
            canonical = registry.get_name(ANY_CASE.get(name.lower(), name))
        except pint.PintError:
            is_word = is_word or name.lower().startswith(("met", "minu", "month", "gallon", "gram", "micro", "milli"))
            canonical = registry.get_name(name.lower() if is_word else name)
        zero, one = (registry.Quantity(number, canonical).to_base_units() for number in (0.0, 1.0))
        factor: Any = registry.get_base_units(canonical)[0] if zero.magnitude else one.magnitude
    except pint.PintError:
        raise LookupError(name) from None
    powers: dict[str, Any] = dict(one.dimensionality)
    if canonical.startswith(_FAR_PREFIXES) or (not powers and canonical not in _PURE_NUMBERS):
        raise LookupError(name)
    caveats = (words for typed, known, words in CAVEATS if re.fullmatch(typed, name) and re.fullmatch(known, canonical))
    return Scale(float(factor), frozenset(powers.items()), float(zero.magnitude), caveat=next(caveats, ""))


@cache
def _registry() -> pint.UnitRegistry[Any]:
    import pint

    return pint.UnitRegistry()
