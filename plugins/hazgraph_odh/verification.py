"""Every figure that the Lab 6 note prints, and a few closed forms."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import hazgraph
from hazgraph.plugin import Check, Finding, Step, Table
from hazgraph.substances import critical_ratio
from hazgraph_odh import data
from hazgraph_odh.physics.discharge import SCFM, expansion_factor

_FOOT, _PSI = 0.3048, 6894.757
_CFM = _FOOT**3 / 60
_ROOM = "nodes.clean_room.odh"
_FAN = f"{_ROOM}.fans.air_handler"
_PIPING = {
    "gas": "nitrogen",
    "restrictor": "inlet",
    "parts": {"ball_valve": 20, "pipe": "165 ft"},
    "modes": ["rupture"],
}
_VARIANTS: dict[str, dict[str, Any]] = {
    "whole": {},
    "4 scfm": {"odh.restrictors.inlet.diameter": "0.0861 in"},
    "2": {f"{_FAN}.unavailability.left_off": 0},
    "4": {f"{_FAN}.unavailability": 0.01},
    "3 as printed": {f"{_FAN}.flow": "500 cfm"},
    "parts": {f"{_ROOM}.leaks.piping_rupture": _PIPING},
}


@cache
def _lab6(variant: str) -> hazgraph.Assessment:
    return hazgraph.assess(hazgraph.example("lab6"), inputs=_VARIANTS[variant])


def _room(variant: str = "whole") -> Finding:
    return _lab6(variant).finding("odh.class")


def _step(finding: Finding, name: str) -> float:
    return next(float(line.value) for line in finding.working if isinstance(line, Step) and line.name == name)


def _orifice(variant: str, name: str, unit: float = 1.0) -> float:
    return _step(_lab6(variant).finding("odh.release", origin="open_valve"), f"restrictor inlet: {name}") / unit


def _rows(variant: str, title: str) -> list[dict[str, Any]]:
    table = next(line for line in _room(variant).working if isinstance(line, Table) and line.title.startswith(title))
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def _scenario(variant: str, leak: str, ventilated: bool | None, column: str) -> float:
    """A column of the scenarios with the fan on, off or either way. Rates and probabilities add over causes."""
    rows = [row for row in _rows(variant, "Leading") if row["leak"] == leak]
    cells = [float(row[column]) for row in rows if ventilated in (None, row["state"] == "nothing failed")]
    return sum(cells) if column in ("probability", "fatality rate") else cells[0]


def _inflow(variant: str, ventilated: bool, part: str) -> float:
    """In cfm: the fan's fresh air, all the oxygen, or everything that enters."""
    fan = float(_rows(variant, "Fans")[0]["outdoor air of each"]) if ventilated else 0.0
    air = fan + _step(_room(variant), "natural ventilation")
    gas = float(_lab6(variant).finding("odh.release", origin="open_valve").values["volume_flow"].value)
    return {"fresh": fan, "oxygen": air * data.FRESH_OXYGEN, "total": air + gas}[part] / _CFM


def _part_rate(part: str) -> float:
    found = _lab6("parts").select("odh.release")
    return sum(_value(each, "rate") for each in found if str(each.origin).startswith(f"piping_rupture/{part}"))


def _subtotal(variant: str, leak: str, column: str) -> float:
    return float(next(row[column] for row in _rows(variant, "Subtotals") if row["leak"] == leak))


def _printed(name: str, expected: float, compute: Callable[[], float], unit: str = "", within: float = 1e-3) -> Check:
    origin = "Voirin, PPD-doc-1254, appendix A"
    return Check(
        name=name, expected=expected, compute=compute, origin=origin, printed=True, unit=unit, tolerance=within
    )


def _worked_out(name: str, expected: float, compute: Callable[[], float], origin: str, unit: str = "") -> Check:
    return Check(name=name, expected=expected, compute=compute, origin=origin, printed=False, unit=unit, tolerance=3e-3)


def _orifice_checks(variant: str, beta: float, area: float, flow: float) -> Iterator[Check]:
    of = partial(_orifice, variant)
    name = f"Orifice for {flow} scfm"
    yield _printed(f"{name}: diameter ratio", beta, partial(of, "diameter ratio"), within=4e-3)
    yield _printed(f"{name}: area", area, lambda: math.pi / 4 * of("diameter", _FOOT) ** 2, "ft^2")
    yield _printed(
        f"{name}: pressure ratio", 0.323, lambda: _step(_room(), "site pressure") / of("upstream pressure"), within=2e-3
    )
    yield _printed(f"{name}: critical pressure drop", 20.599, partial(of, "pressure drop", _PSI), "psi")
    yield _printed(f"{name}: Y at the full drop", 0.817, lambda: expansion_factor(0.323, of("diameter ratio"), 1.54))
    yield _printed(f"{name}: Y at the critical drop", 0.883, partial(of, "expansion factor"))
    yield _printed(f"{name}: flow", flow, partial(of, "flow", SCFM), "scfm", 2e-3)


def _scenario_checks(variant: str, leak: str, ventilated: bool, *printed: float) -> Iterator[Check]:
    oxygen_in, total_in, oxygen, pressure, factor, rate = printed
    name, of = f"Scenario {variant.replace('whole', '1')}", partial(_scenario, variant, leak, ventilated)
    yield _printed(f"{name}: oxygen into the room", oxygen_in, partial(_inflow, variant, ventilated, "oxygen"), "cfm")
    yield _printed(f"{name}: total into the room", total_in, partial(_inflow, variant, ventilated, "total"), "cfm")
    yield _printed(f"{name}: oxygen", oxygen, partial(of, "oxygen"), within=1e-4)
    yield _printed(f"{name}: oxygen pressure", pressure, partial(of, "pO₂"), "torr", 1e-4)
    yield _printed(f"{name}: fatality factor", factor, partial(of, "F"))
    yield _printed(f"{name}: fatality rate", rate, partial(of, "fatality rate"), "1/h")


def _lab6_checks() -> Iterator[Check]:
    yield from _orifice_checks("whole", 0.129, 5.132e-5, 5.07)
    yield from _orifice_checks("4 scfm", 0.115, 4.043e-5, 4)
    yield _printed("Room volume", 6379, lambda: _step(_room(), "volume") / _FOOT**3, "ft^3")
    yield _printed("Natural ventilation", 17.719, lambda: _step(_room(), "natural ventilation") / _CFM, "cfm")
    yield _printed("Fresh air from the fan", 25, partial(_inflow, "whole", True, "fresh"), "cfm")
    yield from _scenario_checks("whole", "open_valve", True, 8.971, 47.79, 0.18771, 138.721, 4.245e-8, 4.245e-8)
    yield from _scenario_checks("2", "open_valve", False, 3.721, 22.79, 0.16327, 120.656, 2.719e-6, 8.459e-9)
    yield _printed("Scenario 2: fan failure", 3.111e-3, partial(_scenario, "2", "open_valve", False, "probability"))
    third = ("3 as printed", "piping_rupture")
    yield from _scenario_checks(*third, True, 14.221, 72.79, 0.19537, 144.378, 1.154e-8, 2.326e-15)
    yield _printed("Scenario 3: 20 ball valves", 2e-7, partial(_part_rate, "ball_valve"), "1/h")
    yield _printed("Scenario 3: 165 ft of pipe", 1.51e-9, partial(_part_rate, "pipe"), "1/h")
    yield _printed("Scenario 3: all piping", 2.015e-7, partial(_part_rate, ""), "1/h")
    yield _printed("Scenario 3: fan failed", 1.705e-15, partial(_scenario, *third, False, "fatality rate"), "1/h")
    yield _printed("Scenario 3 as printed: sum", 4.03e-15, partial(_scenario, *third, None, "fatality rate"), "1/h")
    yield from _scenario_checks("4", "open_valve", False, 3.721, 22.79, 0.16327, 120.656, 2.719e-6, 2.719e-8)
    for number, column, rate in (
        (1, "nothing failed", 4.245e-8),
        (2, "equipment failed", 8.459e-9),
        (4, "causes of its own", 2.719e-8),
    ):
        yield _printed(f"Scenario {number}: subtotal", rate, partial(_subtotal, "whole", "open_valve", column), "1/h")
    yield _printed("Total fatality rate", 7.81e-8, lambda: _value(_room(), "fatality_rate"), "1/h")
    yield _printed("Class", 0, lambda: float(_room().rating or "nan"))


def _value(finding: Finding, name: str) -> float:
    return float(finding.values[name].value)


def _second_room_oxygen() -> float:
    """Two rooms of 100 m³ on one stream of 0.1 m³/s, and a burst of 1 m³ of gas in the first."""
    burst = {"gas": "nitrogen", "flow": "0.1 m^3/s", "inventory": "1 m^3", "rate": "1 / h"}
    rooms = {"first": {"leaks": {"burst": burst}}, "second": {}}
    document = {
        "format": 1,
        "nodes": {name: {"kind": "room", "volume": "100 m^3", "odh": table} for name, table in rooms.items()},
        "links": {"door": {"kind": "opening", "from": "first", "to": "second", "flow": "0.1 m^3/s"}},
    }
    return _value(hazgraph.assess(hazgraph.build(document)).finding("odh.class", "second"), "min_oxygen")


def checks() -> Iterator[Check]:
    yield from _lab6_checks()
    yield _worked_out(
        "Scenario 3, corrected to the 250 cfm of the other scenarios (printed: 4.03e-15)",
        1.026e-14,
        partial(_subtotal, "parts", "piping_rupture", "subtotal"),
        "2.015e-7 × (4.245e-8 + 3.111e-3 × 2.719e-6)",
        "1/h",
    )
    name = "Critical pressure ratio, corrected to follow from k = 1.54 (printed: 0.535)"
    yield _worked_out(name, 0.506, partial(critical_ratio, 1.54), "(2/2.54)^(1.54/0.54)")
    origin = "(6379/22.79) ln((21 − 16.327)/(18 − 16.327)) min"
    yield _worked_out("Lab 6: time to 18%", 287.5, lambda: _value(_room(), "time_to_18") / 60, origin, "min")
    origin = "(6379/17.719) ln((21 − 16.327)/(21 − 19.5)) min"
    yield _worked_out("Lab 6: time to re-entry", 409.1, lambda: _value(_room(), "reentry_time") / 60, origin, "min")
    name, origin = "Most gas in the second of two equal rooms after a burst", "0.01/e, for two tanks in series"
    yield _worked_out(name, 0.01 / math.e, lambda: 1 - _second_room_oxygen() / 0.21, origin)
