"""Values worked out apart from the plugin. Its source's own figures were not seen, so none counts as printed."""

from collections.abc import Iterator
from functools import partial

from hazgraph.plugin import Check
from hazgraph_domino import data
from hazgraph_domino.physics import failure_probability

_PROBABILITIES = (
    ("atmospheric", 20e3, 0.5810224),
    ("pressurised", 40e3, 0.05978611),
    ("elongated", 30e3, 0.3107556),
    ("small", 30e3, 0.3758179),
    ("pressurised", 10e3, 2.027371e-14),
)


def checks() -> Iterator[Check]:
    for equipment, overpressure, expected in _PROBABILITIES:
        yield Check(
            name=f"failure probability of {equipment} equipment at {overpressure / 1e3:g} kPa",
            expected=expected,
            compute=partial(_probability, equipment, overpressure),
            origin="the probit, evaluated with SciPy's normal distribution",
            printed=False,
            tolerance=1e-6,
        )
    yield Check(
        name="failure frequency of a pressurised vessel 35 m from 100 kg of silane",
        expected=0.0016199,
        compute=_vessel_near_silane,
        origin="0.02 a year times the probit at the overpressure of Dorofeev's curves",
        printed=False,
        unit="1/yr",
        tolerance=1e-3,
    )


def _probability(equipment: str, overpressure: float) -> float:
    return float(failure_probability(overpressure, *data.PROBITS[equipment]))


def _vessel_near_silane() -> float:
    import hazgraph

    cloud = {"gas": "silane", "flammable_mass": "100 kg", "frequency": "0.02 / yr"}
    nodes = {
        "trailer": {"kind": "unit", "position": ["0 m", "0 m"], "blast": cloud},
        "vessel": {"kind": "unit", "position": ["35 m", "0 m"], "domino": {"equipment": "pressurised"}},
    }
    assessment = hazgraph.assess(hazgraph.build({"format": 1, "nodes": nodes}))
    return float(assessment.finding("domino.failure", "vessel").values["frequency"].value)
