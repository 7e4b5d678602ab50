import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hazgraph
from hazgraph._model.display import _SCALES
from hazgraph._model.units import USUAL, from_pint, parse_unit
from hazgraph._reading.quantities import caveat, read_quantity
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
        ("1/2 in", "m", 0.0127),
        ('1¼"', "m", 1.25 * 0.0254),
        ("5'-6 1/2\"", "m", 66.5 * 0.0254),
        ("2,5 м", "m", 2.5),
        ("1 250 mm", "m", 1.25),
        ("1.250,5 m³", "m^3", 1250.5),
        ("1,250,000 L", "m^3", 1250),
        ("10 sq. ft.", "m^2", 10 * FOOT**2),
        ("3 Cubic Metres", "m^3", 3),
        ("5 тыс. куб. м", "m^3", 5000),
        ("100 imp gal", "m^3", 0.454609),
        ("2 short tons", "kg", 4000 * 0.45359237),
        ("1,25,000 mm", "m", 125),
        ("2 kJ/kgK", "J/(kg*K)", 2000),
        ("2 kJ/kg°C", "J/(kg*K)", 2000),
        ("100 gal (UK)", "m^3", 0.454609),
        ("2 КГ", "kg", 2),
        ("1 h 30 min", "s", 5400),
        ("100 FIT", "1/s", 1e-7 / 3600),
        ("1×10⁻⁶ /h", "1/s", 1e-6 / 3600),
        ("1,5E-06 /h", "1/s", 1.5e-6 / 3600),
        ("5 failures per million hours", "1/s", 5e-6 / 3600),
        ("once in 10,000 years", "1/s", 1e-4 / (8766 * 3600)),
        ("3·10⁻⁵ год⁻¹", "1/s", 3e-5 / (8766 * 3600)),
        ("7 kg/cm2g", "Pa", 7 * 98066.5 + 90_000),
        ("7 kg/cm2", "kg/m^2", 7e4),
        ("0,6 МПа (изб.)", "Pa", 690_000),
        ("2 in. w.c.", "Pa", 2 * 0.0254 * 9806.65),
        ("68 F", "K", 293.15),
        ("20 °С", "K", 293.15),
        ("20 degree_Celsius", "K", 293.15),
        ("120 gph", "m^3/s", 120 * 231 * 0.0254**3 / 3600),
        ("3600 am3/h", "m^3/s", 1),
        ("60 sccm", "mol/s", 1e-3 / 22.41397),
        ("500 ft-lb", "J", 500 * FOOT * 4.4482216),
        ("19.5 vol%", "", 0.195),
        ("4 mol%", "", 0.04),
        ("5 %vol", "", 0.05),
        ("18 Vol.-%", "", 0.18),
        ("1 in 1000", "", 0.001),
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
        ("1 25 m", "m", "no arithmetic"),
        ("1,25,00 m", "m", "ambiguous"),
        ("11/2 in", "m", "ambiguous"),
        ("1×106 m", "m", "no arithmetic"),
        ("5 Mscfd", "mol/s", "thousand"),
        ("1,6 мПа", "Pa", "МПа"),
        ("5 ст. м3/ч", "mol/s", "conditions"),
        ("5 wt%", "", "unknown unit 'wt'"),
        ("5 Nm3/fortnite", "mol/s", "unknown unit 'fortnite'"),
        ("5 кг/парсек", "kg/s", "unknown unit 'парсек'"),
        ("2*3 m", "m", "no arithmetic"),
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
        ("5 nl/min", "m^3/s", "normal litres"),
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


@pytest.mark.parametrize(
    ("text", "unit", "value", "words"),
    [
        ("20.000 kg", "kg", 20, "thousands"),
        ("45,4 мДж/кг", "J/kg", 0.0454, "thousandth"),
        ("5 Mt", "kg", 5e9, "millions"),
        ("50 gr", "kg", 50 * 64.79891e-6, "grains"),
        ("2 bbl/s", "m^3/s", 63 * 231 * 0.0254**3, "42"),
        ("3 kton", "kg", 6e6 * 0.45359237, "metric"),
        ("1 MBTU", "J", 1.055056e9, "thousand"),
        ("1 Mlb/s", "kg/s", 453592.37, "thousand"),
    ],
)
def test_a_unit_with_two_readings_keeps_its_value_and_warns(text, unit, value, words):
    assert read(text, unit) == pytest.approx(value, rel=1e-6)
    assert words in caveat(text)


def test_the_warning_names_its_place_in_a_case_too():
    tank = {"kind": "unit", "contents": {"substance": "N2", "mass": "5 kg"}, "leaks": {}}
    facility = hazgraph.build({"nodes": {"tank": tank}, "cases": {"c": {"set": {"nodes.tank.contents.mass": "50 gr"}}}})
    assert not hazgraph.assess(facility).warnings
    assert "nodes.tank.contents.mass: '50 gr' is read as grains" in hazgraph.assess(facility, case="c").warnings[0]


@given(st.integers(0, 10**7), st.integers(0, 99), st.sampled_from([" ,", " .", ",.", ".,", "'."]))
def test_grouped_digits_in_any_country(whole, cents, marks):
    text = f"{whole:,}.{cents:02}".translate(str.maketrans(",.", marks))
    assert read(f"{text} m", "m") == pytest.approx(whole + cents / 100)


def supplies(unit):
    pressure, hole = f"1.2 {unit}", {"frequency": "0.1 / h", "hole": "8 mm"}
    room = {"kind": "room", "volume": "100 m^3", "air_changes": "2 / h", "odh": {"layered": False}}
    line = {"gas": "nitrogen", "rate": "0.1 / h"}

    def leaking(**keys):
        return {"room": room | {"odh": room["odh"] | {"leaks": {"line": line | keys}}}}

    contents = {"substance": "N2", "pressure": pressure, "temperature": "20 degC"}
    tank = {"kind": "unit", "inside": "room", "contents": contents, "leaks": {"l": hole}}
    jet = {
        "kind": "unit",
        "position": ["0 m", "0 m"],
        "blast": {"gas": "silane", "pressure": pressure, "orifice": "50 mm"},
    }
    return {
        "leaks": {"nodes": {"room": room, "tank": tank}},
        "odh": {"nodes": leaking(pressure=pressure, hole_diameter="8 mm")},
        "odh, upstream": {
            "nodes": leaking(restrictor="r"),
            "odh": {"restrictors": {"r": {"diameter": "8 mm", "pressure": pressure}}},
        },
        "blast": {
            "nodes": {"jet": jet, "b": {"kind": "building", "position": ["80 m", "0 m"]}},
            "blast": {"max_overpressure": "1.85 kPa"},
        },
    }


@pytest.mark.parametrize("name", supplies("bar"))
def test_a_bare_pressure_may_be_gauge(name):
    absolute, gauge, bare = (hazgraph.assess(hazgraph.build(supplies(each)[name])) for each in ("bara", "barg", "bar"))
    assert (absolute.verdict, bare.verdict) == ("pass", "review")
    assert gauge.verdict != "pass"
    assert {doubt.code for each in bare for doubt in each.doubts} == {f"{name.partition(',')[0]}.gauge"}


@pytest.mark.parametrize("name", USUAL)
def test_the_usual_units_are_pints(name):
    ours, pints = USUAL[name], from_pint(name)
    assert ((ours.factor, ours.offset), ours.dimension) == (
        pytest.approx((pints.factor, pints.offset), rel=1e-14),
        pints.dimension,
    )
