import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazgraph._model.display import _SCALES
from hazgraph._reading.quantities import read_quantity
from hazgraph._reading.units import parse_unit
from hazgraph.plugin import Site, Unit, Units

SITE = Site(pressure=90_000.0, temperature=300.0)
FOOT, PSI, R = 0.3048, 6894.757293168, 8.314462618
SCF = 14.696 * PSI * FOOT**3 / (R * 288.7055556)


def read(text, unit, **options):
    return read_quantity(text, Unit(unit, at_least=None, **options), SITE).value


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("26ft", "m", 26 * FOOT),
        ("10 ft 8 in", "m", 128 * 0.0254),
        ("10' 8\"", "m", 128 * 0.0254),
        ("-1 ft 6 in", "m", -18 * 0.0254),
        ("\u00a0 5\u202fµm ", "m", 5e-6),
        ("−40 °F", "K", 233.15),
        ("20 ºC", "K", 293.15),
        ("20℃", "K", 293.15),
        ("68 deg F", "K", 293.15),
        ("420 degR", "K", 420 / 1.8),
        ("3600 m³/h", "m^3/s", 1),
        ("3600 m3/h", "m^3/s", 1),
        ("3600 m**3 h^-1", "m^3/s", 1),
        ("60 CFM", "m^3/s", FOOT**3),
        ("60 cubic_foot / minute", "m^3/s", FOOT**3),
        ("60 SCFM", "mol/s", SCF),
        ("60 scfm", "m^3/s", SCF * R * 300 / 90_000),
        ("3600 Nm³/h", "mol/s", 1000 / 22.41397),
        ("60 Nl/min", "mol/s", 1 / 22.41397),
        ("760 mmHg", "Pa", 101325.0144),
        ("760 Torr", "Pa", 101325),
        ("2 bar(g)", "Pa", 290_000),
        ("2 barg", "Pa", 290_000),
        ("2 bar (a)", "Pa", 200_000),
        ("30 PSIG", "Pa", 30 * PSI + 90_000),
        ("30 psia", "Pa", 30 * PSI),
        ("5 kPag", "Pa", 95_000),
        ("2 mPa", "Pa", 2e-3),
        ("2 MPa", "Pa", 2e6),
        ("6 ACH", "1/s", 6 / 3600),
        ("4 / day", "1/s", 4 / 86400),
        ("1e-6 1/h", "1/s", 1e-6 / 3600),
        ("1 per year", "1/s", 1 / (8766 * 3600)),
        ("2.5 kJ/(kg*degC)", "J/(kg*K)", 2500),
        ("2.5 kJ/kg·K", "J/(kg*K)", 2500),
        ("1 Btu/(lb °F)", "J/(kg*K)", 4186.8),
        ("2.08 s/mm²", "s/m^2", 2.08e6),
        ("20 t", "kg", 20_000),
        ("10 %", "", 0.1),
        ("0.5", "", 0.5),
    ],
)
def test_units_as_typed(text, unit, expected):
    assert read(text, unit) == pytest.approx(expected, rel=1e-6)


def test_a_difference_takes_no_offset():
    assert read("0.5 barg", "Pa", difference=True) == pytest.approx(50_000)
    assert read("9 degF", "K", difference=True) == pytest.approx(5)
    with pytest.raises(ValueError, match="absolute"):
        read("2 bara", "Pa", difference=True)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        (5, "m", "needs a unit"),
        ("5", "m", "needs a unit"),
        ("5 kg", "m", "wrong unit"),
        ("5 m", "", "wrong unit"),
        ("5 furlongz", "m", "unknown unit"),
        ("1,250 m", "m", "ambiguous"),
        ("1 250 m", "m", "no arithmetic"),
        ("2*3 m", "m", "no arithmetic"),
        ("1/2 in", "m", "no arithmetic"),
        ("1 m + 2 m", "m", "no arithmetic"),
        ("9**9**9 m", "m", "no arithmetic"),
        ("1 m**9**9**9", "m", "no arithmetic"),
        ("1 m 20 cm", "m", "no arithmetic"),
        ("2 pi m", "m", "unknown unit"),
        ("2 dozen m", "m", "unknown unit"),
        ("2 % m", "m", "no arithmetic"),
        ("1e999 m", "m", "finite"),
        ("1e308 km", "m", "finite"),
        ("1e300 m", "m", "out of scale"),
        ("nan m", "m", "finite"),
        (math.nan, "", "finite"),
        (10**400, "", "finite"),
        (True, "", "expected a number"),
        ("2 mpa", "Pa", "ambiguous"),
        ("2 MPA", "Pa", "ambiguous"),
        ("2 ton", "kg", "ambiguous"),
        ("20 C", "K", "degC"),
        ("5 nl/min", "m^3/s", "normal litres"),
        ("5 am3/h", "m^3/s", "unknown unit"),
        ("5 Sm3/h", "m^3/s", "ambiguous"),
        ("5 nm3/h", "m^3/s", "Nm3"),
    ],
)
def test_refused(text, unit, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, unit)


@given(st.text("0123456789 .-+eE/*^()mkgPaNbr°%³', ", max_size=14))
def test_any_text_is_read_or_refused(text):
    try:
        value = read(text, "m")
    except ValueError:
        return
    assert math.isfinite(value)


@pytest.mark.parametrize(
    ("unit", "shown", "size"),
    [(unit, *each) for system in _SCALES.values() for unit in system for each in system[unit]],
)
def test_units_are_shown_as_pint_reads_them(unit, shown, size):
    assert parse_unit(shown).dimension == parse_unit(unit).dimension
    assert size == pytest.approx(parse_unit(shown).factor / parse_unit(unit).factor, rel=1e-6)


def test_temperatures_are_shown_in_fahrenheit():
    assert Units("us").show(233.15, "K") == "-40 degF"
