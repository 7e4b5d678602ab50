"""The event tree of a flammable leak, and its isolation."""

import pytest

from described import assess, at, unit, value

YEARLY = {"frequency": "1 / yr"}


def outcomes(substance, leak, tables=None):
    """The frequencies of the jet fire, the late ignition and the explosion."""
    result = assess(tables, u=unit(substance, leak | YEARLY, None, at(0), pressure="20 bar", temperature="20 degC"))
    found = (result.select(each) for each in ("fire.jet", "fire.flash", "blast.separation"))
    return [sum(each.values["frequency"].value for each in some) for some in found]


@pytest.mark.parametrize(
    ("substance", "leak", "expected"),
    [
        ("H2", {"flow": "1 kg/s"}, [0.2, 0.8, 0.32]),
        ("H2", {"flow": "50 kg/s"}, [0.5, 0.5, 0.2]),
        ("CH4", {"flow": "1 kg/s"}, [0.02, 0.98, 0.392]),
        ("H2", {"flow": "1 kg/s", "ignition": "sandia"}, [0.053, 0.027, 0.027]),
        ("CH4", {"flow": "0.5 kg/s", "ignition": "sandia"}, [0.007, 0.003, 0.003]),
        ("H2", {"flow": "1 kg/s", "ignition": {"immediate": 0.5, "delayed": 0.2}}, [0.5, 0.1, 0.04]),
        ("H2", {"flow": "1 kg/s", "ignition": {"immediate": 0, "delayed": 0}}, [0, 0, 0]),
        ("silane", {"flow": "1 kg/s", "ignition": "sandia"}, [0, 1, 1]),
        ("silane", {"flow": "1 kg/s", "ignition": {"immediate": 0.3, "delayed": 0}}, [0.3, 0.7, 0.7]),
        ("N2", {"flow": "1 kg/s"}, [0, 0, 0]),
    ],
)
def test_the_branches(substance, leak, expected):
    assert outcomes(substance, leak) == pytest.approx(expected)


def test_the_site_names_a_scheme_and_ignition_control_caps_it():
    assert outcomes("H2", {"flow": "0.1 kg/s"}, {"leaks": {"ignition": "sandia"}}) == pytest.approx(
        [0.008, 0.004, 0.004]
    )
    control = {"measures": {"m": {"type": "leaks.ignition_control", "at": "u", "delayed": 0.1}}}
    assert outcomes("H2", {"flow": "1 kg/s"}, control) == pytest.approx([0.2, 0.08, 0.032])


def test_isolation_shortens_a_release_and_can_fail():
    leak = {"flow": "1 kg/s", "isolation": "remote"} | YEARLY
    result = assess(u=unit("CH4", leak, None, mass="5 t"))
    found = [
        value(result, name, "leaks.flow", "u", each)
        for each in ("leak/isolated", "leak")
        for name in ("frequency", "mass")
    ]
    assert found == pytest.approx([0.99, 600, 0.01, 5000])
