from collections.abc import Iterator, Mapping
from typing import Any

from hazgraph._model.display import Units
from hazgraph._model.findings import label
from hazgraph._reporting.blocks import Block, Grid
from hazgraph._reporting.results import brief_json, in_one_unit, key_json
from hazgraph._reporting.text import title, words
from hazgraph._studies.uncertainty import CONFIDENCE, PERCENTILES, Chance, UncertainFinding, Uncertainty

_MOST_DRIVERS = 5


def _percent(share: float) -> str:
    """Never 0% or 100% unless it is."""
    return ">99.9%" if 0.999 < share < 1 else f"{share * 100:.3g}%"


def _chances(kind: str, chances: Mapping[str, Chance]) -> list[list[str]]:
    return [
        [f"{kind} {name}".lstrip(), _percent(each.probability), f"{_percent(each.low)} to {_percent(each.high)}"]
        for name, each in chances.items()
        if each.probability
    ]


def _is_in_doubt(finding: UncertainFinding) -> bool:
    nominal = finding.nominal.verdict if finding.nominal else "absent"
    return len(finding.ratings) > 1 or finding.verdicts[nominal].probability < 1


def _percentiles(finding: UncertainFinding, units: Units) -> list[str]:
    scatter = finding.values[finding.leading or ""]
    return [units.show(scatter.percentiles[level], scatter.unit) for level in (5, 50, 95)]


def in_a_line(study: Uncertainty) -> str:
    shares = ", ".join(f"{verdict} {share}" for verdict, share, _ in _chances("", study.verdicts))
    return f"With the uncertain inputs sampled: {shares}."


def text(study: Uncertainty, units: Units) -> Iterator[Block]:
    headings = ["Outcome", "Probability", f"{CONFIDENCE:.0%} interval"]
    yield f"{title(study.nominal)}: {study.samples} samples of {len(study.inputs)} uncertain inputs, seed {study.seed}"
    yield from (
        "",
        f"The whole facility (nominal: {study.nominal.verdict})",
        Grid(headings, _chances("", study.verdicts)),
    )
    if study.failed:
        yield from ("", f"{study.failed} samples failed. They count as 'error', never as a pass:")
        yield from (f"- {reason}" for reason in study.failures)
    for finding in filter(_is_in_doubt, study.findings):
        yield from ("", f"{label(finding.key)} (nominal: {finding.nominal.verdict if finding.nominal else 'absent'})")
        yield Grid(headings, _chances("", finding.verdicts) + _chances("rating", finding.ratings))
        if finding.leading:
            yield f"Percentiles 5, 50 and 95 of {words(finding.leading)}: {', '.join(_percentiles(finding, units))}"
        if finding.drivers:
            rows = [[each.input, f"{each.correlation:+.2f}"] for each in finding.drivers[:_MOST_DRIVERS]]
            yield Grid(["Driven by", "Rank correlation"], rows)
    settled = [finding for finding in study.findings if not _is_in_doubt(finding)]
    rows = [
        [each.nominal.verdict, label(each.key), words(each.leading), *_percentiles(each, units), each.drivers[0].input]
        for each in settled
        if each.nominal and each.leading and each.drivers
    ]
    if settled:
        yield from ("", f"Findings that keep their nominal verdict in all samples: {len(settled)}.")
    if rows:
        yield Grid(["Verdict", "Those that vary", "Value", "5%", "50%", "95%", "Main driver"], rows)


def _tables(rows: Mapping[str, Any]) -> dict[str, Any]:
    return {name: each._asdict() for name, each in rows.items()}


def json(study: Uncertainty) -> dict[str, Any]:
    return {
        **{key: getattr(study, key) for key in ("samples", "seed", "inputs", "failed", "broken", "failures")},
        "confidence": CONFIDENCE,
        "versions": study.nominal.versions,
        "input_sha256": study.nominal.input_sha256,
        "verdicts": _tables(study.verdicts),
        "findings": (
            {
                **key_json(each.key),
                "nominal": each.nominal and brief_json(each.nominal),
                **{key: _tables(getattr(each, key)) for key in ("verdicts", "ratings", "values")},
                "leading": each.leading,
                "drivers": [driver._asdict() for driver in each.drivers],
            }
            for each in study.findings
        ),
    }


def grid(study: Uncertainty, units: Units) -> Grid:
    headings = ["criterion", "subject", "origin", "nominal_verdict"]
    headings += [f"{verdict}_{part}" for verdict in study.verdicts for part in Chance._fields]
    headings += ["quantity", "unit", "mean", *(f"p{level}" for level in PERCENTILES), "drivers"]
    rows = []
    for each in study.findings:
        scatter = each.values.get(each.leading or "")
        numbers = [scatter.mean, *scatter.percentiles.values()] if scatter else [None] * (1 + len(PERCENTILES))
        cells, unit = in_one_unit(numbers, scatter.unit if scatter else "", units)
        drivers = "; ".join(f"{driver.input} ({driver.correlation:+.2f})" for driver in each.drivers)
        chances = [part for chance in each.verdicts.values() for part in chance]
        rows.append([*each.key, each.nominal and each.nominal.verdict, *chances, each.leading, unit, *cells, drivers])
    return Grid(headings, rows)
