"""The risk matrix shows what the findings say."""

from matplotlib.figure import Figure

import hazgraph
from hazgraph_dust import hooks

DRYER = hazgraph.load(hazgraph.example("spray-dryer"))
CASES = {name: hazgraph.assess(DRYER, case=name).findings for name in ("base", "protected", "detection")}


def marked_cells(figure, face):
    axes = Figure().subplots()
    figure.draw(axes)
    marks = [line for line in axes.lines if len(line.get_xdata()) and line.get_markerfacecolor() == face]
    return sorted((round(line.get_xdata()[0]), round(line.get_ydata()[0])) for line in marks)


def test_each_case_is_drawn_against_the_base_worst_first():
    detection, protected = hooks.figures(DRYER, CASES["base"], CASES)
    assert detection.title.endswith("case detection")
    assert marked_cells(protected, "white") == [(1, 3), (1, 3), (1, 4), (2, 2)]
    assert marked_cells(protected, "black") == [(0, 0), (0, 0), (1, 0), (1, 0)]


def test_the_assessed_case_comes_first():
    assert next(iter(hooks.figures(DRYER, CASES["protected"], CASES))).title.endswith("case protected")


def test_one_matrix_without_cases_and_none_without_findings():
    (figure,) = hooks.figures(DRYER, CASES["base"], {"base": CASES["base"]})
    assert marked_cells(figure, "black") == [(1, 3), (1, 3), (1, 4), (2, 2)]
    assert list(hooks.figures(DRYER, [], {})) == []
