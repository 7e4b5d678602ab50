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


def _usual(powers: tuple[int, ...], **sizes: float) -> dict[str, Scale]:
    bases = zip(("[length]", "[mass]", "[time]", "[temperature]", "[substance]"), powers, strict=False)
    dimension = frozenset(each for each in bases if each[1])
    return {name: Scale(float(size), dimension) for name, size in sizes.items()}


# pint takes longer to load than a small assessment takes, so the usual names do without it. A test holds them to
# pint's.
USUAL = {
    **_usual((), percent=0.01, ppm=1e-6),
    **_usual((1,), m=1, cm=0.01, mm=1e-3, km=1e3, ft=0.3048, inch=0.0254, **{"in": 0.0254}),
    **_usual((3,), L=1e-3, l=1e-3),
    **_usual((0, 1), kg=1, g=1e-3, t=1e3, lb=0.45359237),
    **_usual((0, 0, 1), s=1, min=60, h=3600, hr=3600, day=86400, yr=31557600, year=31557600),
    **_usual(
        (-1, 1, -2), Pa=1, kPa=1e3, MPa=1e6, mbar=100, bar=1e5, atm=101325, torr=101325 / 760, psi=6894.757293168361
    ),
    **_usual((2, 1, -2), J=1, kJ=1e3, MJ=1e6, GJ=1e9),
    **_usual((2, 1, -3), W=1, kW=1e3, MW=1e6),
    **_usual((0, 0, 0, 0, 1), mol=1),
    **_usual((0, 0, 0, 1), K=1),
    "degC": Scale(1.0, TEMPERATURE, 273.15),
    "degF": Scale(5 / 9, TEMPERATURE, 459.67 * 5 / 9),
}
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
    ends_in_a_unit = re.split(r"[/*· (]", plain)[-1] in ("Pa", "kPa", "MPa", "kg")
    if not ends_in_a_unit and (marked := _REFERENCE.fullmatch(plain)):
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
    if name in AMBIGUOUS:
        raise ValueError(f"unit {name!r} is ambiguous: {AMBIGUOUS[name]}")
    if name.lower() in OURS:
        count, unit = OURS[name.lower()]
        scale = parse_unit(unit)
        return scale._replace(factor=count * scale.factor)
    return USUAL.get(ANY_CASE.get(name.lower(), name)) or from_pint(name)


def from_pint(name: str) -> Scale:
    import pint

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
