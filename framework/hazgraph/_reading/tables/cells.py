"""A cell to the value that a TOML file would hold, guided by the shape of its column."""

import json
import re
from collections.abc import Callable
from typing import Any

from hazgraph._model.units import is_unit, parse_unit
from hazgraph._reading.numerals import leading_number
from hazgraph._reading.shapes import Anything, Choice, Flag, Listed, Number, Shape, Text, options_of
from hazgraph._reading.tables.sheets import Cell, Formatted, Unreadable

Warn = Callable[[str], object]

# Spreadsheets write the words of their own language.
_TRUE = ("true", "yes", "y", "1", "wahr", "vrai", "verdadero", "vero", "waar", "истина", "да", "ja", "oui")
_FALSE = ("false", "no", "n", "0", "falsch", "faux", "falso", "onwaar", "ложь", "нет", "nein", "non")
_LEADING_NUMBER = re.compile(r"([-+−]?[0-9.,]*[0-9][.]?(?:[eE][-+−]?[0-9]+)?)(.*)", re.DOTALL)
_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WHOLE = re.compile(r"(\d+)[.,]00?")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]')  # in a number format


def cell_value(cell: Cell, shape: Shape, unit: str = "", decimal: str = ".", warn: Warn = str) -> Any:
    """`unit` is that of the header, and serves a cell that has none. Raises ValueError.

    >>> from hazgraph._model.fields import Unit
    >>> cell_value("1,5", Number(Unit("m"), float), "ft"), cell_value(101, Text())
    ('1.5 ft', '101')
    """
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    options = {type(option): option for option in options_of(shape)}
    number = options.get(Number)
    if isinstance(cell, Formatted):
        if "%" in _LITERAL.sub("", cell.format):
            return f"{cell.number * 100:.15g} %" if unit else cell.number
        if isinstance(number, Number):
            unit = _shown_unit(cell.format, number, unit, warn)
    if Text in options and not number and (shown := _shown_otherwise(cell)):
        warn(f"a name is stored as the number {as_text(cell)}, {shown}. Format the cell as text, and retype it.")
    text = as_text(cell)
    if text[0] in ('"' if Text in options else '"[{'):  # what a plain cell cannot hold is written as JSON
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            pass
    word = whole[1] if (whole := _WHOLE.fullmatch(text)) else text.lower()
    if Flag in options and word in (*_TRUE, *_FALSE) and not (number and word.isdigit()):
        return word in _TRUE
    for option in options_of(shape):
        for value in option.values if isinstance(option, Choice) else ():
            if str(value).lower() in (word, text.lower()):
                return value
    if isinstance(cell, bool) and Text not in options:
        return cell
    if (number or Anything in options) and (found := _LEADING_NUMBER.fullmatch(text)):
        return _number(found[1], found[2], unit, decimal if isinstance(cell, str) else ".", warn)
    if isinstance(listed := options.get(Listed), Listed) and Text not in options:
        # Between numbers a comma could be a decimal one, unless a space follows it.
        separator = ";" if ";" in text else ", " if isinstance(listed.items[0], Number) else ","
        parts = filter(None, map(str.strip, text.split(separator)))
        return [cell_value(part, listed.items[0], unit, decimal, warn) for part in parts]
    return _with_unit(text, unit) if number else text


def as_text(cell: Cell) -> str:
    return str(cell).lower() if isinstance(cell, bool) else str(cell.number if isinstance(cell, Formatted) else cell)


def _shown_otherwise(cell: Cell) -> str:
    """How a number may differ from the name that was typed."""
    if isinstance(cell, Formatted) and re.search(r'00|\.0|[Ee]\+|["\\]', cell.format):
        return f"but is shown in the format {cell.format}"
    return "which loses any final 0" if isinstance(cell, float) else ""


def _shown_unit(format: str, shape: Number, stated: str, warn: Warn) -> str:
    """A unit in the number format is what the reader sees, so it counts as one in the cell does."""
    first = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', format)[0]
    shown = "".join(map("".join, _LITERAL.findall(first))).strip()
    if not is_unit(shown) or (is_unit(stated) and parse_unit(stated) == parse_unit(shown)):
        return stated
    like = (stated,) if is_unit(stated) else shape.unit.units
    fits = any(parse_unit(each).dimension == parse_unit(shown).dimension for each in like)
    fits = fits and not re.search(r"[0#],+(?![0#])", _LITERAL.sub("", first))  # or it shows thousands
    if stated:
        warn(
            f"the number format shows {shown}, and the header has {stated}. It is read in {shown if fits else stated}."
        )
    return shown if fits else stated


def _number(digits: str, rest: str, unit: str, decimal: str, warn: Warn) -> str | float:
    """`decimal` is as a sheet has it, or starts with "?" for a sheet that is taken to have points among commas."""
    grouped = _GROUPED.fullmatch(digits)
    if grouped and grouped[1] == "." and decimal[:1] == "?":
        is_thousands = decimal == "?,"
        read = digits.replace(".", "") if is_thousands else f"{digits}0"
        warn(f"{digits!r} stands among decimal commas, so its point may mark thousands. It is read as {read}.")
        digits = read if is_thousands else digits
    elif grouped and grouped[1] != decimal[-1:]:
        raise ValueError(
            f"{digits + rest!r} is ambiguous, since the mark may separate thousands or decimals: "
            "write no thousands separator, or add a final 0 to the decimals"
        )
    elif digits.count(",") + digits.count(".") > 1:
        return _with_unit(digits + rest, unit)
    digits = digits.replace(",", ".")
    if rest or unit:
        return _with_unit(digits + rest, unit) if rest else f"{digits} {unit}"
    digits = digits.replace("−", "-")
    return int(digits) if re.fullmatch(r"[-+]?[0-9]{1,18}", digits) else float(digits)


def _with_unit(text: str, unit: str) -> str:
    try:
        found = leading_number(text)
    except ValueError as error:
        raise ValueError(f"{text!r} is ambiguous: {error}") from None
    return f"{text} {unit}" if unit and found and not found[1] else text
