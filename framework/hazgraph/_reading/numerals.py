"""The number that a quantity starts with, as people write it. Nothing is ever evaluated."""

import re
import unicodedata

_SIGNS = str.maketrans("−–‑\u00a0\u2007\u2009\u202f⁄", "---    /")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_INCH = r"""(?:in(?:ch(?:es)?)?\.?|["″”]|''|’’|′′)"""
_FRACTION = r"(?:(\d+)[ -]+)?(\d+) ?/ ?(2|3|4|8|16|32|64)(?![\d.,])"
_POWER = r"10 ?(?:\^|\*\*) ?\(?([+-]?\d{1,3})\)?(?![\d.^*])"

_PLAIN = re.compile(
    r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?) ?([A-Za-z%°/][A-Za-z/ ]*(?:\^\d)?[A-Za-z/]*|)"
)
_DIGITS = re.compile(r"([1-9][0-9]{0,2}(?:[ '’][0-9]{3}(?![0-9/]))+(?:[.,][0-9]+)?|[0-9.,]*[0-9]\.?)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_TIMES_TEN = re.compile(rf" ?[x×х*·⋅∙] ?(?:{_POWER}|10(-\d{{1,3}}))", re.IGNORECASE)
_FEET = re.compile(rf"(\d+) ?(?:ft\.?|feet|foot|['′’])[ -]*(\d[\d./ -]*?) ?{_INCH}", re.IGNORECASE)
_SECONDS = {"d|days?|сут": 86400, "h|hrs?|hours?|ч": 3600, "min|mins|minutes?|мин": 60, "s|secs?|seconds?|с": 1}
_TIME = re.compile("".join(rf"(?:(\d+(?:\.\d+)?) ?(?:{each})\.?(?: |$|(?=\d)))?" for each in _SECONDS))
_MULTIPLES = {"thousand": 1e3, "million": 1e6, "тыс": 1e3, "млн": 1e6}
_MULTIPLE = re.compile(rf"({'|'.join(_MULTIPLES)})\b\.? ?", re.IGNORECASE)
_EVERY = re.compile(r"((?:[^\W\d]+ ?)?)(?:/|\b(?:per|in|every|на|в)\b) ?(?=[\d]|thousand|million)", re.IGNORECASE)
_WORDS = re.compile(r"(once|twice|every)(?: (?:a|an|per|every|in)\b)?", re.IGNORECASE)


def leading_number(text: str) -> tuple[float, str] | None:
    """The number and the unit's text, or None. Raises ValueError where a mark has two readings.

    >>> [leading_number(each) for each in ('1-1/2"', "2,5 m", "3×10⁻³", "1 in 100 years", "1 h 30 min")]
    [(1.5, '"'), (2.5, 'm'), (0.003, ''), (0.01, '/ years'), (5400.0, 's')]
    """
    if (plain := _PLAIN.fullmatch(text)) and not _MULTIPLE.search(text):
        return float(plain[1]), plain[2]
    text = " ".join(text.translate(_SIGNS).split())
    text = re.sub("[¼-¾⅐-⅞]", lambda each: f" {unicodedata.normalize('NFKC', each[0])}".translate(_SIGNS), text).strip()
    text = re.sub("(?<=10)[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda each: f"^{each[0].translate(_RAISED)}", text)
    text = _WORDS.sub(lambda each: f"{1 + (each[1].lower() == 'twice')} /", text, 1) if text[:1].isalpha() else text
    sign, text = (-1 if text[:1] == "-" else 1), text[text[:1] in "+-" :]
    if (feet := _FEET.fullmatch(text)) and (inches := _number(feet[2])) and not inches[1]:
        return sign * (12 * int(feet[1]) + inches[0]), "in"
    if (time := _TIME.fullmatch(text)) and sum(map(bool, time.groups())) > 1:
        return sign * sum(
            float(each or 0) * size for each, size in zip(time.groups(), _SECONDS.values(), strict=True)
        ), "s"
    if not (found := _number(text)):
        return None
    number, rest = found
    every = _EVERY.match(rest)
    period = re.sub(r"^(\d+),000\b(?!,)", r"\g<1>000", rest[every.end() :]) if every else ""  # a round number
    span = every and (_number(period) or _number(f"1 {period}"))
    if every and span and span[0]:
        return sign * number / span[0], f"{every[1]}/ {span[1]}" if span[1] else every[1].strip()
    return sign * number, rest


def _number(text: str) -> tuple[float, str] | None:
    if fraction := re.match(_FRACTION, text):
        if int(fraction[2]) > max(10, int(fraction[3])):
            raise ValueError("it may be a whole number and a fraction: put a space between them, or write a decimal")
        number, rest = int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), text[fraction.end() :]
    elif power := re.match(_POWER, text):
        number, rest = float(f"1e{power[1]}"), text[power.end() :]
    elif digits := _DIGITS.match(text):
        power = None if digits[2] else _TIMES_TEN.match(text, digits.end())
        exponent = f"e{power[1] or power[2]}" if power else digits[2] or ""
        number, rest = float(_with_point(digits[1], bool(exponent)) + exponent), text[(power or digits).end() :]
    else:
        return None
    if multiple := _MULTIPLE.match(rest := rest.strip()):
        return number * _MULTIPLES[multiple[1].lower()], rest[multiple.end() :]
    return number, rest


def _with_point(digits: str, has_exponent: bool) -> str:
    """With no mark for thousands, and a decimal point."""
    marks, grouped = digits.count(",") + digits.count("."), _GROUPED.fullmatch(digits)
    if re.fullmatch(r"[1-9]\d?(,\d\d)+,\d{3}(\.\d+)?", digits):  # lakhs and crores
        return digits.replace(",", "")
    if grouped and marks > 1:
        return digits.replace(grouped[1], "").replace(",", ".")
    if marks > 1 or (grouped and grouped[1] == "," and not has_exponent) or digits[0] == ",":
        raise ValueError("its marks may separate thousands or decimals: use a decimal point, and nothing for thousands")
    return re.sub("[ '’]", "", digits).replace(",", ".")
