"""Bad input, properties that hold for any input, and the figure."""

import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import hazgraph
from hazgraph.plugin import Units
from hazgraph_unit_energy import hooks

HALF = {"mass_fraction": 0.5}


def refusal(plant, *parts, **tables):
    with pytest.raises(hazgraph.InputError) as caught:
        plant.finding(*parts, **tables)
    return str(caught.value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"heat_capacity_ratio": 0.9}, "gas.heat_capacity_ratio: must be at least 1"),
        ({"volume": "-1 m^3"}, "gas.volume: must be at least 0"),
        ({"pressure": 2}, "gas.pressure: 2 needs a unit"),
        ({"volume": "1e300 m^3", "density": "1e300 kg/m^3"}, "out of scale"),
        ({"components": {"a": HALF}}, "add up to 0.5"),
        ({"components": {"a": HALF | {"density": "1 kg/m^3"}, "b": HALF}}, "gas.density: give it here or"),
        ({"components": {"a": HALF | {"heat_of_combustion": "1 MJ/kg"}, "b": HALF}}, "missing from 'b'"),
    ],
)
def test_a_bad_gas(plant, changes, message):
    assert message in refusal(plant, plant.gas(**changes))


def test_all_missing_keys_are_listed(plant):
    message = refusal(plant, plant.gas() | {"liquid": {"mass": "1 t", "temperature": "300 K"}})
    assert all(
        f"liquid.{key}: missing" in message for key in ("boiling_point", "specific_heat", "heat_of_vaporization")
    )
    assert "heat_of_combustion: missing" in refusal(plant, {"gas": plant.gas()["gas"]})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"air_speed": "1 m/s"}, 'spill.air_speed: needs method = "formulas"'),
        ({"method": "formulas"}, "`molar_mass`"),
    ],
)
def test_a_bad_spill(plant, changes, message):
    assert message in refusal(plant, plant.liquid() | {"spill": {"area": "1 m^2"} | changes})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bore": "1 in"}, "bore: has no use beside `mass_flow`"),
        ({"temperature": "300 K"}, "temperature: is only for a liquid"),
        ({"pressure": "5 bar"}, "bore: missing, and the link has no `diameter`"),
        ({"pressure": "0.5 bar", "bore": "1 in"}, "pressure: must be above the site's"),
        ({"phase": "liquid", "pressure": "5 bar", "bore": "1 in"}, "density: missing"),
        ({"phase": "liquid", "temperature": "300 K"}, "boiling_point: missing"),
    ],
)
def test_a_bad_feed(plant, changes, message):
    assert f"links.a.unit_energy.{message}" in refusal(plant, plant.gas(), None, {"a": plant.feed(**changes)})


def test_feeds_alone_are_nothing_to_assess(plant):
    assert "has no such table" in refusal(plant, None, None, {"a": plant.feed()})


@pytest.mark.parametrize(
    "settings",
    [{"potential_limits": [37, 27]}, {"air_factors": [[1]]}, {"expansion_coefficients": []}, {"spill_table": []}],
)
def test_bad_data(plant, settings):
    assert f"unit_energy.{next(iter(settings))}: needs" in refusal(plant, plant.gas(), unit_energy=settings)


@pytest.mark.parametrize(
    "measure",
    [
        {"type": "unit_energy.bund", "at": "unit", "area": "1 m^2"},
        {"type": "unit_energy.shutoff", "at": "a", "time": "1 s"},
    ],
)
def test_a_measure_that_does_not_fit(plant, measure):
    links = {"a": {"kind": "pipe", "from": "neighbour", "to": "unit"}}
    assert "measures.fix.at" in refusal(plant, plant.gas(), None, links, measures={"fix": measure})


def rig(plant, sizes, method="table", us=False):
    """A unit with all six terms. It is fed twice by one neighbour, which holds the same substance."""

    def typed(number, si, other, size):
        return f"{number / size!r} {other}" if us else f"{number!r} {si}"

    gas, liquid, superheat, power, area, flow, time, stock = sizes
    pound = 0.45359237
    state = {"temperature": typed(298.15 + superheat / 10, "K", "degR", 1 / 1.8), "molar_mass": "70 g/mol"}
    heat = {"power": f"{power} kW", "duration": "60 s"}
    unit = plant.liquid(**state) | plant.gas(volume=typed(gas, "m^3", "ft^3", 0.3048**3), pressure="5 bar")
    unit["liquid"]["mass"] = typed(liquid, "kg", "lb", pound)
    unit |= {
        "reaction": heat,
        "heating": heat,
        "spill": {"area": typed(area, "m^2", "ft^2", 0.3048**2), "method": method},
    }
    feed = {"mass_flow": typed(flow, "kg/s", "lb/s", pound), "shutoff_time": f"{time} s"}
    links = {"a": plant.feed("gas", **feed), "b": plant.feed("liquid", **feed)}
    return plant.finding(unit, plant.liquid(stock, **state) | plant.gas(stock), links)


SIZES = st.lists(st.integers(0, 2000).map(float), min_size=8, max_size=8)
METHODS = st.sampled_from(["table", "formulas"])


@given(SIZES, METHODS, st.integers(0, 7), st.integers(1, 2000))
def test_more_of_anything_never_lowers_the_energy(plant, sizes, method, index, step):
    more = [size + step * (place == index) for place, size in enumerate(sizes)]
    before, after = (rig(plant, each, method).values["energy"].value for each in (sizes, more))
    assert after >= before * (1 - 1e-12)


@given(SIZES, METHODS)
def test_us_units_give_the_same_finding(plant, sizes, method):
    si, us = rig(plant, sizes, method), rig(plant, sizes, method, us=True)
    assert us.rating == si.rating
    assert us.values["energy"].value == pytest.approx(si.values["energy"].value, rel=1e-9, abs=1e-2)


@given(st.lists(st.sampled_from([0.0, 1e-37, 1.0, 1e20, 1e33]), min_size=8, max_size=8), METHODS)
def test_extreme_numbers_give_a_finite_result_or_an_input_error(plant, sizes, method):
    try:
        outcome = math.isfinite(rig(plant, sizes, method).values["energy"].value)
    except hazgraph.InputError as error:
        outcome = "too extreme" in str(error)
    assert outcome


@pytest.mark.parametrize(("system", "unit", "size"), [("si", "GJ", 1e9), ("us", "MMBtu", 1055.056e6)])
def test_the_figure_shows_the_worst_units(plant, system, unit, size):
    nodes = {f"${mass}^$": {"kind": "unit", "unit_energy": plant.gas(mass)} for mass in range(100, 2100, 100)}
    document = {"format": 1, "nodes": nodes}
    (figure,) = hooks.figures(hazgraph.build(document), plant.run(document).findings, Units(system))
    canvas = Figure(figsize=figure.size)
    axes = canvas.subplots()
    figure.draw(axes)
    canvas.savefig(io.BytesIO(), format="svg")
    assert [bar.get_width() for bar in axes.patches] == pytest.approx(
        [mass * 46e6 / size for mass in range(2000, 500, -100)]
    )
    assert unit in axes.get_xlabel()
    assert "15 of 20" in figure.caption
