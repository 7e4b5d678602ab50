"""The plugins' figures, for the report or by themselves."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from hazgraph._engine.assessment import Assessment, assessment_of
from hazgraph._engine.doubting import judge
from hazgraph._engine.judging import Run, effects_for
from hazgraph._engine.variants import vary
from hazgraph._hooks.declarations import Figure
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.display import Units, UnitSystem
from hazgraph._model.errors import blamed_on
from hazgraph._model.findings import Finding
from hazgraph._reading.assemble import BASE_CASE
from hazgraph._reading.facilities import FacilityLike
from hazgraph._reading.text import file_error
from hazgraph._reporting.drawing import canvas, keep_text_literal, style
from hazgraph._reporting.files import FilePath, replacing

if TYPE_CHECKING:
    import matplotlib.figure


@frozen(kw_only=True)
class Picture:
    """A plugin's figure, drawn. `figure` is matplotlib's."""

    plugin: str
    title: str
    caption: str
    figure: matplotlib.figure.Figure = field(repr=False)

    @property
    def uri(self) -> str:
        """As an image of its own, so that nothing in it can touch a page."""
        buffer, unsaid = io.BytesIO(), dict.fromkeys(("Date", "Creator", "Format", "Type"))
        with blamed_on(self.plugin, f"the figure {self.title!r}"), style():
            self.figure.savefig(buffer, format="svg", metadata=unsaid)
        return f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"

    def save(self, path: FilePath) -> None:
        """Write it as .png, .svg or .pdf."""
        if (ending := Path(path).suffix.lower()[1:]) not in ("png", "svg", "pdf"):
            raise file_error(path, "must end in .png, .svg or .pdf")
        with replacing(path) as scratch, style():
            self.figure.savefig(scratch, dpi=150, format=ending)

    def _repr_html_(self) -> str:
        title, caption = escape(self.title), escape(self.caption)
        return f'<figure><img alt="{title}" src="{self.uri}"><figcaption>{title}. {caption}</figcaption></figure>'


def figures(
    facility: FacilityLike,
    plugin: str | None = None,
    *,
    case: str | None = None,
    measures: Iterable[str] = (),
    inputs: Mapping[str, Any] | None = None,
    units: UnitSystem = "si",
) -> list[Picture]:
    """The figures of the report for one case, of one plugin or of all."""
    judgement = judge(vary(facility, case=case, measures=measures, inputs=inputs), traced=True)
    assessment = assessment_of(judgement, case, [plugin] if plugin else ())
    run, shown = judgement.run, Units(units)
    site = [each for each in plans(run, assessment, shown) if plugin in (None, each.plugin)]
    return [*site, *pictures(run, assessment, {BASE_CASE: assessment}, shown)]


def pictures(run: Run, assessment: Assessment, cases: Mapping[str, Assessment], units: Units) -> Iterator[Picture]:
    """Those of each plugin by itself."""
    for name, plugin in plugins_of(run.facility).loaded.items():
        if findings := _of(name, assessment):
            drawn = plugin.call(
                "figures",
                Figure,
                facility=run.facility,
                effects=effects_for(plugin, run.propagation),
                findings=findings,
                cases={case: _of(name, each) for case, each in cases.items()},
                units=units,
            )
            yield from (_picture(name, figure) for figure in drawn)


def plans(run: Run, assessment: Assessment, units: Units) -> list[Picture]:
    from hazgraph._reporting.plan import site_plans

    return [_picture(name, figure) for name, figure in site_plans(run, assessment.findings, units)]


def _picture(plugin: str, figure: Figure) -> Picture:
    with blamed_on(plugin, f"the figure {figure.title!r}"), canvas(figure.size) as sheet:
        figure.draw(sheet.add_subplot())
        keep_text_literal(sheet)
    return Picture(plugin=plugin, title=figure.title, caption=figure.caption, figure=sheet)


def _of(plugin: str, assessment: Assessment) -> Sequence[Finding]:
    return tuple(finding for finding in assessment if finding.plugin == plugin)
