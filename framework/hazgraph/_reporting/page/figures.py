"""The plugins' figures, drawn for the report."""

import base64
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hazgraph._engine.assessment import Assessment
from hazgraph._engine.judging import Run, effects_for
from hazgraph._hooks.declarations import Figure
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.display import Units
from hazgraph._model.errors import blamed_on
from hazgraph._model.findings import Finding
from hazgraph._reporting.drawing import canvas, keep_text_literal


class Picture(NamedTuple):
    title: str
    caption: str
    uri: str
    inches: float


def pictures(run: Run, assessment: Assessment, cases: Mapping[str, Assessment], units: Units) -> Iterator[Picture]:
    for name, plugin in plugins_of(run.facility).loaded.items():
        if findings := _of(name, assessment):
            for figure in plugin.call(
                "figures",
                Figure,
                facility=run.facility,
                effects=effects_for(plugin, run.propagation),
                findings=findings,
                cases={case: _of(name, each) for case, each in cases.items()},
                units=units,
            ):
                with blamed_on(name, f"the figure {figure.title!r}"):
                    picture = Picture(figure.title, figure.caption, _drawn(figure), figure.size[0])
                yield picture


def _of(plugin: str, assessment: Assessment) -> Sequence[Finding]:
    return tuple(finding for finding in assessment if finding.plugin == plugin)


def _drawn(figure: Figure) -> str:
    """As an image of its own, so that nothing in it can touch the page."""
    buffer = io.BytesIO()
    with canvas(figure.size) as sheet:
        figure.draw(sheet.add_subplot())
        keep_text_literal(sheet)
        sheet.savefig(buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
