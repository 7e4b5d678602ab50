"""The site plan, and the diagrams of the report."""

import math
import random
import tomllib
from itertools import combinations

import numpy as np
import pytest

import hazgraph
from hazgraph._reporting.contouring import logarithms
from hazgraph._reporting.page.diagram import Box, Diagram, Line
from helpers import EXAMPLES, value_of

STORE = EXAMPLES / "hydrogen-store.toml"


def plans(facility):
    return {each.title: each.figure.axes[0] for each in hazgraph.figures(facility)}


def test_walls_and_heat_rings_are_to_scale():
    plan = plans(STORE)["Site plan with damage and heat rings"]
    assert plan.get_aspect() == 1
    office = plan.patches[0].get_xy()
    assert [*office.min(axis=0), *office.max(axis=0)] == pytest.approx([12, -12, 24, 12])
    radii = [np.nanmax(each.get_paths()[0].vertices[:, 0]) for each in plan.collections]
    jet = hazgraph.assess(STORE).finding("fire.jet", origin="hose")
    assert radii[-3:] == pytest.approx([value_of(jet, f"distance_{flux}_kw") for flux in ("37_5", "12_5", "5")])


def test_rare_events_have_a_plan_of_their_own():
    plan = plans(STORE)["Site plan with the rings of the worst cases"]
    fireball = hazgraph.assess(STORE).finding("fire.fireball")
    assert np.nanmax(plan.collections[-1].get_paths()[0].vertices) == pytest.approx(value_of(fireball, "distance_5_kw"))


@pytest.mark.parametrize("distance", [1.0, 6.0, 11.0, 19.0])
def test_the_contours_agree_with_the_finding_of_a_place_there(distance):
    point = {"kind": "outdoors", "position": [f"{-distance} m", "0 m"], "people": 1}
    document = tomllib.loads(STORE.read_text("utf-8"))
    found = hazgraph.assess(hazgraph.build({**document, "nodes": {**document["nodes"], "spot": point}}))
    risk = value_of(found.finding("risk.individual", "spot"), "location_risk")
    bands = plans(STORE)["Location risk"].collections[0]
    inside = [
        level for level, path in zip(bands.levels, bands.get_paths(), strict=False) if encloses(path, (-distance, 0))
    ]
    assert inside == [math.floor(math.log10(risk))]


def encloses(path, point):
    """A band has holes."""
    return sum(type(path)(ring).contains_point(point) for ring in path.to_polygons()) % 2 == 1


def test_a_field_is_exact_along_its_contours_and_at_a_narrow_peak():
    def values(points):
        return np.exp(-np.hypot(*(points - (30, 30)).T) / 10) + np.exp(-np.hypot(*(points - (-47, -53)).T))

    corners = np.array([[-100.0, -100.0], [100.0, 100.0]])
    xs, ys, found = logarithms(values, corners, [0.01, 0.1], np.array([[-47.0, -53.0]]), 3)
    exact = np.log10(values(np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2))).reshape(found.shape)
    assert (np.digitize(found, [-2, -1]) == np.digitize(exact, [-2, -1])).all()


@pytest.mark.parametrize("seed", range(3))
def test_no_two_names_on_a_crowded_plan_collide(seed):
    rng = random.Random(seed)
    nodes = {
        f"building_{index}": {"kind": "building", "position": [f"{rng.gauss(0, 20)} m", f"{rng.gauss(0, 20)} m"]}
        for index in range(25)
    }
    nodes["tank"] = {"kind": "unit", "position": ["0 m", "0 m"], "blast": {"gas": "silane", "flammable_mass": "2 kg"}}
    plan = plans(hazgraph.build({"nodes": nodes}))["Site plan with damage and heat rings"]
    plan.figure.draw_without_rendering()
    boxes = [each.get_bbox_patch().get_window_extent() for each in plan.texts if each.get_bbox_patch()]
    assert len(boxes) > 20
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


@pytest.mark.parametrize("seed", range(20))
def test_boxes_lie_within_their_containers_and_never_overlap(seed):
    rng, boxes = random.Random(seed), []
    for number in range(rng.randint(1, 30)):
        inside = rng.randrange(min(number, 4)) if number and rng.random() < 0.5 else None
        boxes.append(Box("name " * rng.randint(1, 9), "note", inside=inside))
    lines = [Line(*rng.sample(range(len(boxes)), 2)) for _ in range(rng.randint(0, 2 * len(boxes) - 2))]
    diagram = Diagram(boxes, lines)
    assert diagram.paths == Diagram(boxes, lines).paths
    spans = [(corner, corner + size) for corner, size in zip(diagram.corners, diagram.sizes, strict=True)]
    for box, (start, end) in zip(boxes, spans, strict=True):
        outer_start, outer_end = (0j, diagram.size) if box.inside is None else spans[box.inside]
        assert all(gap.real > 0 and gap.imag > 0 for gap in (start - outer_start, outer_end - end))
    for first, second in combinations(range(len(boxes)), 2):
        if boxes[first].inside == boxes[second].inside:
            gaps = spans[first][0] - spans[second][1], spans[second][0] - spans[first][1]
            assert any(gap.real > 0 or gap.imag > 0 for gap in gaps)
