"""A number that carries a distribution: `{ nominal = ..., distribution = "uniform", low = ..., high = ... }`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hazgraph._model.elements import Site
from hazgraph._model.errors import InputError, Problem, unknown
from hazgraph._model.fields import Amount, Unit
from hazgraph._reading.quantities import read_quantity

# For each distribution: the keys that it needs, and those that it may have.
PARAMETERS = {
    "uniform": (("low", "high"), ()),
    "triangular": (("low", "high"), ("mode",)),
    "normal": (("sd",), ("mean", "low", "high")),
    "lognormal": (("error_factor",), ("median", "low", "high")),
}
_CENTRES = ("mode", "mean", "median")


class Distribution(NamedTuple):
    """All numbers are in the unit of `nominal`."""

    kind: str
    nominal: Amount
    centre: float  # the mode, mean or median
    spread: float  # the standard deviation or the error factor
    low: float
    high: float


def is_distribution(raw: Any) -> bool:
    return isinstance(raw, Mapping) and isinstance(raw.get("distribution"), str) and "nominal" in raw


def read_distribution(raw: Mapping[str, Any], unit: Unit, site: Site | None) -> Distribution:
    kind = raw.get("distribution")
    if not isinstance(kind, str):
        raise ValueError("expected a number; a table here must have `nominal` and `distribution`")
    if kind not in PARAMETERS:
        raise InputError(Problem(("distribution",), unknown("distribution", kind, PARAMETERS)))
    needed, optional = PARAMETERS[kind]
    keys = ("nominal", *needed, *optional)
    problems = [Problem((key,), unknown("key", key, keys)) for key in raw if key not in (*keys, "distribution")]
    problems += [
        Problem((key,), f"missing: a {kind} distribution needs it")
        for key in keys[: -len(optional) or None]
        if key not in raw
    ]
    units = {"sd": Unit(*unit.units, above=0, difference=True), "error_factor": Unit(above=1)}
    amounts: dict[str, Amount] = {}
    for key in keys:
        try:
            if key in raw:
                amounts[key] = read_quantity(raw[key], units.get(key, unit), site)
        except ValueError as error:
            problems.append(Problem((key,), str(error)))
    if problems:
        raise InputError(*problems)
    nominal = amounts["nominal"]
    if any(amount.unit != nominal.unit for key, amount in amounts.items() if key != "error_factor"):
        raise ValueError("all values of a distribution must have the dimension of `nominal`")
    values = {key: amount.value for key, amount in amounts.items()}
    centre = next((values[key] for key in _CENTRES if key in values), nominal.value)
    low, high = values.get("low", float("-inf")), values.get("high", float("inf"))
    if low >= high:
        raise ValueError("`low` must be below `high`")
    if not all(low <= value <= high for value in (centre, nominal.value)):
        raise ValueError("the nominal value and the centre must lie between `low` and `high`")
    if kind == "lognormal" and centre <= 0:
        raise ValueError("a lognormal distribution needs a median above 0")
    return Distribution(kind, nominal, centre, values.get("sd", values.get("error_factor", 0.0)), low, high)
