"""Bad input is refused, with its key path."""

import pytest

import hazgraph
from blast_sites import JET, building, source

GAS = {
    "molar_mass": "30 g/mol",
    "heat_capacity_ratio": 1.2,
    "heat_of_combustion": "47 MJ/kg",
    "lower_limit": 0.03,
    "upper_limit": 0.12,
}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gas": "silan"}, "blast.gas: unknown substance 'silan'.* silane"),
        ({"flammable_mass": "-1 kg"}, "blast.flammable_mass"),
        ({"flammable_mass": "1e39 kg"}, "beyond anything"),
        ({"orifice": "5 mm"}, "blast.orifice: cannot stand beside"),
        ({"obstructed": True}, "blast.obstructed: cannot stand beside"),
        ({"pressure": "200 bar"}, "blast.orifice: missing"),
        ({**JET, "pressure": "0.5 bar"}, "blast.pressure: is below the site's"),
        ({**JET, "pressure": "1e200 bar"}, "out of scale"),
        ({**JET, "orifice": "1e200 m", "inventory": "1 kg"}, "out of scale"),
        ({**JET, "compressibility": 0}, "blast.compressibility"),
        ({**JET, "discharge_coefficient": 1.2}, "blast.discharge_coefficient"),
        ({"peak_concentration": "1 %"}, "blast.peak_concentration: is not above"),
        ({"flame_speed": "0 m/s"}, "blast.flame_speed"),
    ],
)
def test_a_bad_source(assess, keys, message):
    with pytest.raises(hazgraph.InputError, match=message):
        assess({"s": source(**keys)})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"gases": {"own": {"molar_mass": "30 g/mol"}}}, "own.heat_of_combustion: missing"),
        ({"gases": {"own": {**GAS, "upper_limit": 0.02}}}, "must be below"),
        ({"gases": {"own": GAS}}, "blast.compressibility: missing"),
        ({"gases": {"own": GAS}, "levels": {"5": {}}}, "unknown level '5'"),
        ({"gases": {"own": GAS}, "expansion_ratio": 1}, "blast.expansion_ratio"),
    ],
)
def test_bad_settings(assess, settings, message):
    with pytest.raises(hazgraph.InputError, match=message):
        assess({"s": source(**JET, gas="own")}, blast=settings)


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        ({"type": "blast.orifice", "at": "s", "diameter": "1 mm"}, "no jet to restrict"),
        ({"type": "blast.inventory", "at": "b", "mass": "1 kg"}, "not a unit with a `blast` table"),
    ],
)
def test_a_measure_that_does_not_fit(build, measure, message):
    with pytest.raises(hazgraph.InputError, match=message):
        hazgraph.assess(build({"s": source(), "b": building(9)}, measures={"m": measure}), measures=["m"])
