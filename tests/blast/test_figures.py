"""The damage rings and the pressure-impulse diagram."""

import numpy as np
import pytest

import hazgraph
from blast_sites import building, source, value


def drawn(facility, system="si"):
    return {each.title: each.figure.axes[0] for each in hazgraph.figures(facility, "blast", units=system)}


def furthest_east(plan):
    return max(np.nanmax(path.vertices[:, 0]) for each in plan.collections for path in each.get_paths())


@pytest.mark.parametrize(
    ("system", "metre", "pascal", "unit"), [("si", 1, 1e-3, "m"), ("us", 3.28084, 1.45038e-4, "ft")]
)
def test_rings_and_loads_are_drawn_to_scale(build, system, metre, pascal, unit):
    site = build({"s": source(10), r"$\oops$": building(46)})
    plan, diagram = drawn(site, system).values()
    reach = value(hazgraph.assess(site).finding("blast.separation"), "distance_level_4")
    assert plan.get_xlabel() == f"east [{unit}]"
    assert furthest_east(plan) == pytest.approx((10 + reach) * metre)
    assert {text.get_text() for text in plan.texts} == {"s", r"$\oops$"}
    assert diagram.collections[0].get_offsets()[0][1] == pytest.approx(39829 * pascal, rel=1e-4)


def test_a_site_with_no_positions_has_no_plan(build):
    assert list(drawn(build({"s": source(None), "b": building(None)}))) == ["Pressure-impulse diagram"]


def test_a_sparse_site_has_a_closer_plan_of_its_worst_source(build):
    site = build({f"s{n}": source(300 * n) for n in range(50)} | {"office": building(1520)})
    assert list(drawn(site))[1] == "Rings around s5"
    left, right = drawn(site)["Rings around s5"].get_xlim()
    assert 1200 < left < 1500 < right < 1800
