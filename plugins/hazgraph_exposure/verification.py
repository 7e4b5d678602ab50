"""The probits, against the doses that they were fitted to."""

from collections.abc import Iterator
from functools import partial

from hazgraph.plugin import Check
from hazgraph.substances import substance
from hazgraph_exposure.data import toxicity
from hazgraph_exposure.inputs import Settings
from hazgraph_exposure.physics import death_probability


def _death(name: str, dose: float) -> float:
    probit = toxicity(substance(name), Settings()).probit
    assert probit is not None
    return death_probability(dose, probit.a, probit.b)


def checks() -> Iterator[Check]:
    for level, dose, share in (("SLOT", 1.5e40, 0.01), ("SLOD", 1.5e41, 0.5)):
        yield Check(
            name=f"Deaths from carbon dioxide at its {level}",
            expected=share,
            compute=partial(_death, "CO2", dose),
            origin="HSE, Toxicity levels of chemicals (second-hand), to which the probit is fitted",
            printed=False,
            tolerance=0.02,
        )
    yield Check(
        name="Deaths from 30 minutes in 7,000 ppm of carbon monoxide",
        expected=0.503,
        compute=partial(_death, "CO", 7000 * 30),
        origin="By hand: Φ(−7.4 + ln(7000 × 1.1644 mg/m³ × 30) − 5)",
        printed=False,
        tolerance=0.005,
    )
    yield Check(
        name="Deaths from 30 minutes in 21,300 mg/m³ of carbon monoxide",
        expected=0.835,
        compute=partial(_death, "CO", 21300 / 1.1644 * 30),
        origin="TNO, Guidelines for Quantitative Risk Assessment (Purple Book), 6.B, second-hand",
        printed=True,
        tolerance=0.005,
    )
