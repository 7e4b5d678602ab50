"""Closed forms for the solved air."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import hazgraph
from hazgraph.plugin import Check

_COLD, _WARM = (101325 / (287.055 * temperature) for temperature in (293.15, 303.15))
_GRAVITY = 9.8055
_VENT = {"kind": "opening", "from": "outside", "to": "room", "state": "open"}


def _value(name: str, subject: str, temperature: str, **links: Any) -> float:
    nodes = {"outside": {"kind": "outdoors"}, "room": {"kind": "room", "temperature": temperature}}
    result = hazgraph.airflow(hazgraph.build({"nodes": nodes, "links": links}))
    return float(result.finding("air", subject).values[name].value)


def checks() -> Iterator[Check]:
    check = partial(Check, printed=False, tolerance=5e-3)
    fan = {
        "kind": "duct",
        "from": "room",
        "to": "outside",
        "fan": {"curve": [["0 m^3/s", "200 Pa"], ["2 m^3/s", "0 Pa"]]},
    }
    resistance = _COLD / (2 * 0.06**2)
    flow = (math.sqrt(100**2 + 800 * resistance) - 100) / (2 * resistance)
    yield check(
        name="A fan with a straight curve draws through a louvre",
        expected=flow,
        compute=partial(_value, "volume_flow", "fan", "20 degC", fan=fan, louvre={**_VENT, "area": "0.1 m^2"}),
        origin="200 − 100 Q = ρ Q²/(2 Cd² A²)",
        unit="m^3/s",
    )
    vents = {
        name: {**_VENT, "area": "0.5 m^2", "elevation": height} for name, height in (("low", "0 m"), ("high", "10 m"))
    }
    yield check(
        name="Stack flow between two vents 10 m apart, at 10 K",
        expected=0.3 * math.sqrt(2 * (_COLD - _WARM) * _GRAVITY * 10 / (1 / _COLD + 1 / _WARM)),
        compute=partial(_value, "mass_flow", "low", "30 degC", **vents),
        origin="Δρ g h = F²/(2 Cd² A²) (1/ρ + 1/ρ′)",
        unit="kg/s",
    )
    mean = (_COLD + _WARM) / 2
    yield check(
        name="Exchange through a doorway of 0.9 × 2.1 m, at 10 K",
        expected=mean * 0.6 / 3 * 0.9 * math.sqrt(_GRAVITY * (_COLD - _WARM) / mean * 2.1**3),
        compute=partial(_value, "counterflow", "door", "30 degC", door={**_VENT, "width": "0.9 m", "height": "2.1 m"}),
        origin="(Cd/3) W √(g′ H³)",
        unit="kg/s",
    )
