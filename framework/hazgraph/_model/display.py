"""Numbers as people read them, in SI or US units."""

from typing import Literal, TypeVar

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from hazgraph._model.errors import InputError, unknown
from hazgraph.substances import GAS_CONSTANT

Numbers = TypeVar("Numbers", float, NDArray[np.float64])
UnitSystem = Literal["si", "us"]

_INCH, _FOOT, _POUND, _BTU = 0.0254, 0.3048, 0.45359237, 1055.056
_PSI = _POUND * 9.80665 / _INCH**2
SCF = 14.696 * _PSI * _FOOT**3 / (GAS_CONSTANT * (60 + 459.67) / 1.8)  # mol in a standard cubic foot
NM3 = 101325 / (GAS_CONSTANT * 273.15)  # mol in a normal cubic metre

# For each unit: the units to show it in, smallest first, each with its size.
_Scales = dict[str, list[tuple[str, float]]]
_SHARED: _Scales = {"s": [("s", 1), ("min", 60), ("h", 3600)]}
_SCALES: dict[str, _Scales] = {
    "si": _SHARED
    | {
        "m": [("mm", 1e-3), ("m", 1)],
        "m^2": [("mm^2", 1e-6), ("m^2", 1)],
        "Pa": [("Pa", 1), ("kPa", 1e3), ("MPa", 1e6)],
        "J": [("mJ", 1e-3), ("J", 1), ("kJ", 1e3), ("MJ", 1e6), ("GJ", 1e9)],
        "J/kg": [("kJ/kg", 1e3), ("MJ/kg", 1e6)],
        "W": [("W", 1), ("kW", 1e3), ("MW", 1e6)],
        "W/m^2": [("kW/m^2", 1e3)],
        "kg/s": [("g/s", 1e-3), ("kg/s", 1)],
        "mol/s": [("Nm3/h", NM3 / 3600)],
    },
    "us": _SHARED
    | {
        "m": [("in", _INCH), ("ft", _FOOT)],
        "m^2": [("in^2", _INCH**2), ("ft^2", _FOOT**2)],
        "m^3": [("ft^3", _FOOT**3)],
        "m/s": [("ft/s", _FOOT)],
        "m^3/s": [("cfm", _FOOT**3 / 60)],
        "mol/s": [("scfm", SCF / 60)],
        "kg": [("lb", _POUND)],
        "kg/s": [("lb/s", _POUND)],
        "kg/m^3": [("lb/ft^3", _POUND / _FOOT**3)],
        "Pa": [("psi", _PSI)],
        "Pa*s": [("psi*ms", _PSI / 1000)],
        "J": [("Btu", _BTU), ("MMBtu", _BTU * 1e6)],
        "J/kg": [("Btu/lb", _BTU / _POUND)],
        "J/(kg*K)": [("Btu/(lb*degF)", _BTU / _POUND * 1.8)],
        "W": [("Btu/h", _BTU / 3600)],
        "W/m^2": [("Btu/(h*ft^2)", _BTU / 3600 / _FOOT**2)],
        "W/(m*K)": [("Btu/(h*ft*degF)", _BTU / 3600 / _FOOT * 1.8)],
        "delta_degC": [("delta_degF", 1 / 1.8)],
    },
}
# The value from which a unit takes over from the one before it, where that is not its own size.
_TAKES_OVER = {"m": 0.1, "m^2": 0.01, "kg/s": 0.1, "min": 600.0, "h": 36000.0, "ft^2": 0.01}


@frozen
class Units:
    """Shows SI values in the reader's system of units. A unit that it does not know stays as it is."""

    system: UnitSystem = "si"

    def __attrs_post_init__(self) -> None:
        if self.system not in _SCALES:
            raise InputError(unknown("system of units", self.system, _SCALES))

    def convert(self, values: Numbers, unit: str) -> tuple[Numbers, str]:
        """A number or an array in the unit that suits its largest member, and the name of that unit."""
        if unit == "K" and self.system == "us":
            return values * 1.8 - 459.67, "degF"
        scales = _SCALES[self.system].get(unit)
        if not scales:
            return values, unit
        largest = float(np.max(np.abs(values), initial=0.0)) if isinstance(values, np.ndarray) else abs(values)
        name, size = scales[0]
        for larger, larger_size in scales[1:]:
            if largest >= _TAKES_OVER.get(larger, larger_size) or (largest == 0 and larger == unit):
                name, size = larger, larger_size
        return values / size, name

    def show(self, value: float | str | None, unit: str = "") -> str:
        """A value with its unit, to four figures.

        >>> Units("us").show(0.0024638, "m"), Units().show(7.8103e-8, "1/h")
        ('0.097 in', '7.81e-8 /h')
        """
        if value is None or isinstance(value, str):
            return value or ""
        number, unit = self.convert(float(value), unit)
        return f"{show_number(number)} {unit[1:] if unit.startswith('1/') else unit}".rstrip()


def show_number(number: float) -> str:
    if 1e4 <= abs(number) < 1e7:
        return f"{float(f'{number:.4g}'):.0f}"
    if 0 < abs(number) < 1e-3:
        digits, _, exponent = f"{number:.3e}".partition("e")
        return f"{digits.rstrip('0').rstrip('.')}e{int(exponent)}"
    digits, _, exponent = f"{number:.4g}".partition("e")
    return f"{digits}e{int(exponent)}" if exponent else digits
