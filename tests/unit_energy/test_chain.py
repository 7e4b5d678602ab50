"""A broken unit explodes in turn."""

from types import SimpleNamespace

import pytest

import hazgraph
from hazgraph.plugin import (
    YEAR,
    Escalation,
    Finding,
    LossOfContainment,
    Plugin,
    Quantity,
    VapourCloudExplosion,
    hookimpl,
)
from hazgraph_unit_energy import hooks

ENERGY = 100 * 46e6


class Neighbours:
    """Each explosion breaks the other unit half the time."""

    @hookimpl
    def declare(self):
        return Plugin(name="knock", follows=(VapourCloudExplosion,), raises=(LossOfContainment,))

    @hookimpl
    def consequence_model(self, facility, events):
        for event in events:
            for other in facility.nodes.keys() - {event.at}:
                yield Escalation(event, LossOfContainment(at=other), 0.5)

    @hookimpl
    def criterion(self, facility, chains):
        for at in facility.nodes:
            likelihood = chains.likelihood(VapourCloudExplosion(at=at, energy=ENERGY))
            values = {"rate": Quantity(likelihood.frequency * YEAR), "conditional": Quantity(likelihood.conditional)}
            yield Finding(criterion="knock.rate", subject=at, verdict="info", values=values)


def explosions(document):
    plugins = hazgraph.load_plugins(hooks, Neighbours(), installed=False)
    assessment = hazgraph.assess(hazgraph.build(document, plugins=plugins))
    findings = [assessment.finding("knock.rate", at) for at in ("unit", "neighbour")]
    assert [finding.values["conditional"].value for finding in findings] == [0, 0]
    assumed = any("ignition" in each for each in assessment.finding("unit_energy.category", "unit").assumptions)
    return SimpleNamespace(rates=[finding.values["rate"].value for finding in findings], assumed=assumed)


def test_a_unit_with_no_frequency_does_not_explode_by_itself(plant):
    found = explosions(plant.document(plant.gas(), plant.gas()))
    assert (found.rates, found.assumed) == ([0, 0], False)


def test_a_broken_unit_ignites_by_default_and_says_so(plant):
    found = explosions(plant.document(plant.gas(), plant.gas() | {"frequency": "1 / yr"}))
    assert (found.rates, found.assumed) == (pytest.approx([0.5, 1]), True)


def test_mutual_escalation_counts_each_ignition_once(plant):
    first = plant.gas() | {"frequency": "1 / yr", "ignition_probability": 0.2}
    second = plant.gas() | {"frequency": "3 / yr", "ignition_probability": 0.4}
    found = explosions(plant.document(first, second))
    assert found.rates == pytest.approx([0.2 * (1 + 3 * 0.4 * 0.5), 0.4 * (3 + 1 * 0.2 * 0.5)])
    assert not found.assumed


@pytest.mark.parametrize("neighbour", [None, {"heat_of_combustion": "46 MJ/kg"}])
def test_a_unit_with_no_energy_ends_the_chain(plant, neighbour):
    assert explosions(plant.document(plant.gas() | {"frequency": "1 / yr"}, neighbour)).rates == pytest.approx([1, 0])
