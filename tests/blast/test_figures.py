"""The report's figures, and the script that redraws the paper's."""

import io

import pytest
from matplotlib.figure import Figure

import hazgraph
from blast_sites import building, source, value
from hazgraph.plugin import Batch, Units
from hazgraph_blast import hooks
from hazgraph_blast.events import Blast


def drawn(facility, system="si"):
    events = Batch(initiator.event for initiator in hooks.hazard_source(facility))
    effects = Batch(Batch(hooks.consequence_model(facility, events)).of(Blast))
    found = {}
    for figure in hooks.figures(facility, effects, hazgraph.assess(facility).findings, Units(system)):
        canvas = Figure(figsize=figure.size)
        found[figure.title] = canvas.subplots()
        figure.draw(found[figure.title])
        canvas.savefig(io.BytesIO(), format="svg")
    return found


@pytest.mark.parametrize(
    ("system", "metre", "pascal", "unit"), [("si", 1, 1e-3, "m"), ("us", 3.28084, 1.45038e-4, "ft")]
)
def test_rings_and_loads_are_drawn_to_scale(build, system, metre, pascal, unit):
    site = build({"s": source(10), r"$\oops$": building(46)})
    plan, diagram = drawn(site, system).values()
    reach = value(hazgraph.assess(site).finding("blast.separation"), "distance_level_4")
    assert plan.get_xlabel() == f"x [{unit}]"
    assert max(plan.lines[-1].get_xdata()) == pytest.approx((10 + reach) * metre)
    assert {text.get_text() for text in plan.texts} == {"s", r"$\oops$"}
    assert diagram.collections[0].get_offsets()[0][1] == pytest.approx(39829 * pascal, rel=1e-4)


def test_a_site_with_no_positions_has_no_plan(build):
    assert list(drawn(build({"s": source(None), "b": building(None)}))) == ["Pressure-impulse diagram"]


def test_a_large_site_has_rings_only_for_the_worst(build):
    plan, close_up, _ = drawn(build({f"s{n}": source(300 * n) for n in range(50)})).values()
    assert len(plan.lines) == 12 * 4
    assert len(close_up.lines) == 4
