"""`report`: assess a facility and its cases, and write the page."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hazgraph._engine.assessment import Assessment, assess, assessment_of
from hazgraph._engine.doubting import judge
from hazgraph._engine.variants import vary, with_inputs
from hazgraph._model.display import Units, UnitSystem
from hazgraph._model.facility import Facility, is_edited
from hazgraph._reading.assemble import BASE_CASE
from hazgraph._reading.facilities import FacilityLike, as_facility
from hazgraph._reading.text import file_error
from hazgraph._reporting.files import FilePath, kept_on_failure, write_text
from hazgraph._studies.comparing import cases_as_typed
from hazgraph._studies.optimizing import Optimum, search_for
from hazgraph._studies.uncertainty import Uncertainty

MOST_WORKED = 300
_USUAL_WORK, _MOST_WORK = 5000, 20_000  # sets of measures times nodes and links, for the remedy on page one


def report(
    facility: FacilityLike,
    path: FilePath,
    *,
    case: str | None = None,
    measures: Iterable[str] = (),
    inputs: Mapping[str, Any] | None = None,
    units: UnitSystem = "si",
    optimum: Optimum | None = None,
    uncertainty: Uncertainty | None = None,
    most_worked: int = MOST_WORKED,
    appendix: bool = True,
) -> Assessment:
    """Write one self-contained HTML page, and return the assessment that it shows.

    The `appendix` lists every finding, and has the working of the worst `most_worked`. With no `optimum`, a short
    search among the file's measures gives the remedy.
    """
    from hazgraph._reporting.page.document import Contents, render
    from hazgraph._reporting.studies import optimum as optimum_forms
    from hazgraph._reporting.studies import uncertainty as uncertainty_forms

    check_page_name(path)
    facility, shown = as_facility(facility), Units(units)
    judgement = judge(vary(facility, case=case, measures=measures, inputs=inputs), traced=True)
    run, assessment = judgement.run, assessment_of(judgement, case)
    base = facility if is_edited(facility) else with_inputs(facility, ())
    cases = {}
    for name in (BASE_CASE, *([] if is_edited(facility) else cases_as_typed(base))):
        variant = vary(base, case=name, inputs=inputs)
        cases[name] = assessment if variant == run.facility else assess(variant)
    if not any(each is assessment for each in cases.values()):
        cases["this report"] = assessment
    if optimum is None and assessment.verdict in ("fail", "review"):
        optimum = _remedy(run.facility)
    studies = {}
    if optimum:
        studies["Cheapest measures"] = [*optimum_forms.text(optimum, shown), *optimum.warnings]
    if uncertainty:
        studies["Uncertainty"] = list(uncertainty_forms.text(uncertainty, shown))
    chances = uncertainty_forms.in_a_line(uncertainty) if uncertainty else ""
    page = list(
        render(
            Contents(run, assessment, cases, optimum, studies, chances, inputs or {}),
            shown,
            most_worked,
            appendix=appendix,
        )
    )
    with kept_on_failure(lambda spare: write_text(spare, page), "report.html"):
        write_text(path, page)
    return assessment


def _remedy(facility: Facility) -> Optimum | None:
    """A first answer takes about one set for each measure. Where even that is too much, there is none."""
    size, fewest = len(facility.nodes) + len(facility.links), len(facility.measures) + 2
    if not facility.measures or is_edited(facility) or size * fewest > _MOST_WORK:
        return None
    return search_for(facility, "pass", most_sets=max(fewest, _USUAL_WORK // size), workers=1)


def check_page_name(path: FilePath) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm", ""):
        raise file_error(path, "must end in .html; for a PDF, print that page from a browser")
