"""Unit text to a scale. The grammar is ours, so nothing is ever evaluated; the units are pint's."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from hazgraph._model.display import NM3, SCF

if TYPE_CHECKING:
    import pint

Dimension = frozenset[tuple[str, float]]
PRESSURE: Dimension = frozenset({("[mass]", 1), ("[length]", -1), ("[time]", -2)})
TEMPERATURE: Dimension = frozenset({("[temperature]", 1)})


class Scale(NamedTuple):
    """SI value = number × factor + offset."""

    factor: float
    dimension: Dimension
    offset: float = 0.0
    reference: Literal["gauge", "absolute"] | None = None


# Names that pint lacks, or reads otherwise than an engineer: its cfm is a centifermi.
_OURS = {
    "cfm": (1.0, "ft^3/min"),
    "acfm": (1.0, "ft^3/min"),
    "cfh": (1.0, "ft^3/h"),
    "cmh": (1.0, "m^3/h"),
    "lpm": (1.0, "L/min"),
    "gpm": (1.0, "gal/min"),
    "fpm": (1.0, "ft/min"),
    "ach": (1.0, "1/h"),
    "lbm": (1.0, "lb"),
    "mil": (1e-3, "in"),
    "sqft": (1.0, "ft^2"),
    "mmbtu": (1e6, "Btu"),
    "scf": (SCF, "mol"),
    "scfm": (SCF, "mol/min"),
    "scfh": (SCF, "mol/h"),
    "slpm": (NM3 / 1000, "mol/min"),
    "normalcubicmetre": (NM3, "mol"),
    "normallitre": (NM3 / 1000, "mol"),
}
# Names whose case tells nothing apart. Those that could be milli or mega (mPa, MPa) are never among them.
_ANY_CASE = {
    name.lower(): name
    for name in (
        *("psi", "bar", "torr", "atm", "Pa", "kPa", "hPa", "mmHg", "inHg", "inH2O", "kg", "lb", "lbs", "ft", "in"),
        *("kJ", "kW", "Btu", "gal", "hr", "min", "sec", "yr", "day", "hour", "year", "degC", "degF", "degR"),
        *("h", "s", "m", "mm", "cm", "km"),  # nobody here means henries, siemens or molars
    )
}
_AMBIGUOUS = {
    "ton": "write t (1000 kg), short_ton or long_ton",
    "tons": "write t (1000 kg), short_ton or long_ton",
    "C": "write degC or °C",
    "F": "write degF or °F",
    "R": "write degR or °R",
    "mpa": "write MPa, or mPa for a thousandth of a pascal",
    "Mpa": "write MPa",
    "MPA": "write MPa",
    "Mm": "write mm, or km",
    "Mbar": "write mbar, or bar",
    "Mg": "write mg, or t",
    "ML": "write mL, or m^3",
    "nl": "write Nl for normal litres",
    "nL": "write NL for normal litres",
    "Sm": "standard conditions vary, so write Nm3 (0 °C) or scf (60 °F)",
    "MT": "write t",
    "mt": "write t",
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
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–μº˚", "0123456789---µ°°")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"℃", "degC"),
        (r"℉", "degF"),
        (r"(?:°|(?i:\bdeg(?:rees?)?))\s*([CFR])\b", r"deg\1"),
        (r"(?:°|\bdeg)\s*K\b", "K"),
        (r"\bN[mM]\s*(?:\^|\*\*)?\s*3", "normalcubicmetre"),
        (r"\bN[lL]\b", "normallitre"),
        (r"\bper\b", "/"),
        (r"%", "percent"),
        (r"^['′]$", "ft"),
        (r"^[\"″]$", "in"),
        (r"^1\s*/", "/"),
    )
]
_FACTOR = re.compile(
    r"\s*(?P<operator>[*/·⋅]?)\s*(?P<open>\(?)\s*(?P<name>[^\W\d]+(?:2O)?)"
    r"(?:\s*(?:\^|\*\*)\s*(?P<power>-?\d(?:\.5)?)|(?P<suffix>-?\d))?(?![\d.])\s*(?P<close>\)?)"
)
_REFERENCE = re.compile(r"(.+?)\s*(?:\(\s*(g|a|gauge|abs)\s*\)|(gauge|abs|g|a))", re.IGNORECASE)


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Scale:
    """Read a unit, or raise ValueError.

    >>> round(parse_unit("m³/h").factor * 3600, 9), parse_unit("bar(g)").reference
    (1.0, 'gauge')
    """
    plain = text.strip().translate(_SUPERSCRIPTS)
    if re.search(r"\bnm\s*\^?3", plain):
        raise ValueError(f"unit {text!r} is ambiguous: write Nm3 for normal cubic metres")
    for pattern, replacement in _REWRITES:
        plain = pattern.sub(replacement, plain)
    if marked := _REFERENCE.fullmatch(plain):
        try:
            scale = _product(marked[1], text)
        except ValueError:
            pass
        else:
            if scale.dimension == PRESSURE:
                return scale._replace(reference="gauge" if (marked[2] or marked[3])[0] in "gG" else "absolute")
    return _product(plain, text)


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
        factors.append((_named(match["name"]), sign * (bracket or 1) * float(match["power"] or match["suffix"] or 1)))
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
    return Scale(factor, frozenset(item for item in powers.items() if item[1]))


@lru_cache(maxsize=4096)
def _named(name: str) -> Scale:
    import pint

    if name in _AMBIGUOUS:
        raise ValueError(f"unit {name!r} is ambiguous: {_AMBIGUOUS[name]}")
    if name.lower() in _OURS:
        count, unit = _OURS[name.lower()]
        scale = parse_unit(unit)
        return scale._replace(factor=count * scale.factor)
    registry = _registry()
    try:
        canonical = registry.get_name(_ANY_CASE.get(name.lower(), name))
        zero, one = (registry.Quantity(number, canonical).to_base_units() for number in (0.0, 1.0))
        factor: Any = registry.get_base_units(canonical)[0] if zero.magnitude else one.magnitude
    except pint.PintError:
        raise ValueError(f"unknown unit {name!r}; units are case-sensitive") from None
    powers: dict[str, Any] = dict(one.dimensionality)
    if canonical.startswith(_FAR_PREFIXES) or (not powers and canonical not in _PURE_NUMBERS):
        raise ValueError(f"unknown unit {name!r}")
    return Scale(float(factor), frozenset(powers.items()), float(zero.magnitude))


@cache
def _registry() -> pint.UnitRegistry[Any]:
    import pint

    return pint.UnitRegistry()
