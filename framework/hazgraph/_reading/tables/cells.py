"""A cell to the value that a TOML file would hold, guided by the shape of its column."""

import json
import re
from typing import Any

from hazgraph._reading.shapes import Anything, Choice, Flag, Listed, Number, Shape, Text, options_of
from hazgraph._reading.tables.sheets import Cell, Percentage, Unreadable

# Spreadsheets write the words of their own language.
_TRUE = ("true", "yes", "y", "1", "wahr", "vrai", "verdadero", "vero", "waar", "истина", "да", "ja", "oui")
_FALSE = ("false", "no", "n", "0", "falsch", "faux", "falso", "onwaar", "ложь", "нет", "nein", "non")
_LEADING_NUMBER = re.compile(r"([-+−]?[0-9.,]*[0-9][.]?(?:[eE][-+−]?[0-9]+)?)(.*)", re.DOTALL)
_GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")


def cell_value(cell: Cell, shape: Shape, unit: str = "", decimal: str = ".") -> Any:
    """`unit` is that of the header, and serves a cell that has none. Raises ValueError.

    >>> from hazgraph._model.fields import Unit
    >>> cell_value("1,5", Number(Unit("m"), float), "ft"), cell_value(101, Text())
    ('1.5 ft', '101')
    """
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if isinstance(cell, Percentage):
        return f"{cell.share * 100:.15g} %" if unit else cell.share
    options = {type(option): option for option in options_of(shape)}
    text = as_text(cell)
    if text[0] in ('"' if Text in options else '"[{'):  # what a plain cell cannot hold is written as JSON
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            pass
    if Flag in options and text.lower() in (*_TRUE, *_FALSE) and not (Number in options and text.isdigit()):
        return text.lower() in _TRUE
    for option in options_of(shape):
        for value in option.values if isinstance(option, Choice) else ():
            if str(value).lower() == text.lower():
                return value
    if isinstance(cell, bool) and Text not in options:
        return cell
    if (Number in options or Anything in options) and (found := _LEADING_NUMBER.fullmatch(text)):
        return _number(found[1], found[2], unit, decimal if isinstance(cell, str) else ".")
    if isinstance(listed := options.get(Listed), Listed) and Text not in options:
        # Between numbers a comma could be a decimal one, unless a space follows it.
        separator = ";" if ";" in text else ", " if isinstance(listed.items[0], Number) else ","
        return [
            cell_value(part.strip(), listed.items[0], unit, decimal) for part in text.split(separator) if part.strip()
        ]
    return text


def as_text(cell: Cell) -> str:
    return str(cell).lower() if isinstance(cell, bool) else str(cell)


def _number(digits: str, rest: str, unit: str, decimal: str) -> str | float:
    grouped = _GROUPED.fullmatch(digits)
    if (grouped and grouped[1] != decimal) or digits.count(",") + digits.count(".") > 1:
        raise ValueError(
            f"{digits + rest!r} is ambiguous, since the mark may separate thousands or decimals: "
            "write no thousands separator, or add a final 0 to the decimals"
        )
    digits = digits.replace(",", ".")
    if rest or unit:
        return digits + rest if rest else f"{digits} {unit}"
    digits = digits.replace("−", "-")
    return int(digits) if re.fullmatch(r"[-+]?[0-9]{1,18}", digits) else float(digits)
