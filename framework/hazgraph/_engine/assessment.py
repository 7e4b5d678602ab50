"""`assess`, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cache, partial
from typing import TYPE_CHECKING, Any
from warnings import warn

from attrs import field, fields, frozen

from hazgraph._engine.conditions import conditions
from hazgraph._engine.doubting import Judgement, idle_acceptances, judge
from hazgraph._engine.judging import Run, completed
from hazgraph._engine.likeliest import Likeliest
from hazgraph._engine.models import in_words, left_unjudged
from hazgraph._engine.ranking import Harm, rank
from hazgraph._engine.variants import vary
from hazgraph._hooks.discovery import plugins_of, with_tables
from hazgraph._hooks.registry import Registry
from hazgraph._model.doubts import Acceptance
from hazgraph._model.errors import InputError, unknown
from hazgraph._model.events import Effect, Event
from hazgraph._model.facility import Facility, is_edited, source_of
from hazgraph._model.fields import Verdict
from hazgraph._model.findings import Finding, FindingKey, label, worst_first, worst_verdict
from hazgraph._model.safeguards import Condition
from hazgraph._model.showing import Tabular
from hazgraph._reading.facilities import FacilityLike

if TYPE_CHECKING:
    import networkx as nx

_NEAR_MISS = 0.85


@frozen(kw_only=True, repr=False)
class Assessment(Tabular):
    """The findings for one facility, worst first, and what they were made from."""

    name: str
    findings: tuple[Finding, ...]
    case: str | None = None
    measures: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    accepted: tuple[Acceptance, ...] = ()
    versions: Mapping[str, str] = field(factory=dict)
    input_sha256: str | None = None
    models: Mapping[str, str] = field(factory=dict)
    _run: Run | None = field(default=None, eq=False)
    _initiators: Sequence[Harm] | Callable[[], Sequence[Harm]] = field(default=(), eq=False)
    _conditions: Sequence[Condition] | Callable[[], Sequence[Condition]] = field(default=(), eq=False)

    @property
    def verdict(self) -> Verdict:
        """The worst verdict."""
        return worst_verdict(finding.verdict for finding in self.findings)

    @property
    def initiators(self) -> Sequence[Harm]:
        """The initiating events, ranked by the harm that follows."""
        return self._initiators() if callable(self._initiators) else self._initiators

    @property
    def conditions(self) -> Sequence[Condition]:
        """The conditions of use: the safeguards that verdicts rest on, and the file's procedures."""
        return self._conditions() if callable(self._conditions) else self._conditions

    @property
    def events(self) -> Sequence[Event]:
        """All that can happen, the initiating events first."""
        return tuple(self._whole_run().propagation.numbers)

    @property
    def effects(self) -> Sequence[Effect]:
        """What those do, and with people whom they kill."""
        return tuple(each for some in self._whole_run().propagation.effects.values() for each in some)

    @property
    def chains(self) -> nx.DiGraph[Event]:
        """Which event sets off which.

        Nodes hold `label`, `at`, `initiator`, and in 1/yr the `frequency` by all chains. That is None where an
        initiating event with no frequency leads there. Edges hold `probability`, and the `plugin` that says so.
        """
        return self._whole_run().chains.as_graph()

    def _whole_run(self) -> Run:
        if self._run is None:
            raise InputError("a result that was saved or pickled holds no events: assess the facility again")
        return self._run

    def select(
        self, criterion: str | None = None, subject: str | None = None, origin: str | None = None
    ) -> list[Finding]:
        """The findings that match all that is given. A criterion also matches by its start, as "dust.primary" does."""
        found = [finding for finding in self.findings if matches(finding.key, (criterion, subject, origin))]
        if criterion and not found and (fault := self._criterion_fault(criterion)):
            warn(f"no loaded plugin gives this: {fault}", stacklevel=2)
        return found

    def _criterion_fault(self, criterion: str) -> str | None:
        name, known = criterion.partition(".")[0], {each.criterion for each in self.findings}
        plugin = self._run and plugins_of(self._run.facility).loaded.get(name)
        known.update(f"{name}.{each}" for each in (plugin.declared.criteria if plugin else ()))
        if any(matches((each, "", None), (criterion, None, None)) for each in (*known, *self.versions)):
            return None
        # Of a plugin that does not list its criteria, only a near miss is taken for a typo.
        is_open = name in self.versions and not (plugin and plugin.declared.criteria)
        if is_open and not get_close_matches(criterion, known, cutoff=_NEAR_MISS):
            return None
        return unknown("criterion", criterion, known)

    def finding(self, criterion: str | None = None, subject: str | None = None, origin: str | None = None) -> Finding:
        """The one finding that matches. It is an error if none or several do."""
        by_key = {finding.key: finding for finding in self.findings}
        return by_key[only_match(by_key, (criterion, subject, origin))]

    def __reduce__(self) -> tuple[Any, ...]:
        # The ranking and the conditions are worked out now, since what they are made from cannot be pickled.
        stated = {str(each.alias): getattr(self, str(each.alias)) for each in fields(Assessment) if each.alias != "run"}
        return partial(Assessment, **stated), ()

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __len__(self) -> int:
        return len(self.findings)

    def __repr__(self) -> str:
        lines = [f"{each.verdict:6}  {label(each.key)}" for each in self.findings[:20]]
        return "\n".join([f"<Assessment {self.name!r}: {self.verdict}, {len(self)} findings>", *lines])


Selector = tuple[str | None, str | None, str | None]


def matches(key: FindingKey, selector: Selector) -> bool:
    criterion, subject, origin = selector
    in_family = criterion is None or f"{key[0]}.".startswith(f"{criterion}.")
    return in_family and subject in (None, key[1]) and origin in (None, key[2])


def all_matches(keys: Iterable[FindingKey], selector: Selector) -> list[FindingKey]:
    """The keys that match, or an error that says which part of the selector matches nothing."""
    found = list(keys)
    for place, what in enumerate(("criterion", "subject", "origin")):
        criterion, subject, origin = (*selector[: place + 1], None, None)[:3]
        narrowed = [key for key in found if matches(key, (criterion, subject, origin))]
        if not narrowed:
            raise InputError(
                f"no such finding: {unknown(what, selector[place], {key[place] for key in found} - {None})}"
            )
        found = narrowed
    return found


def only_match(keys: Iterable[FindingKey], selector: Selector) -> FindingKey:
    found = all_matches(keys, selector)
    if len(found) > 1:
        raise InputError(f"{len(found)} findings match; choose one of: {'; '.join(map(label, found[:8]))}")
    return found[0]


def assess(
    facility: FacilityLike,
    *,
    case: str | None = None,
    measures: Iterable[str] = (),
    inputs: Mapping[str, Any] | None = None,
    only: Iterable[str] = (),
) -> Assessment:
    """Assess a facility, or the file that holds one.

    `case`, `measures` and `inputs` are those of `vary`. `only` keeps the findings of the plugins named. All plugins
    still run, so no chain is cut.
    """
    return assessment_of(judge(vary(facility, case=case, measures=measures, inputs=inputs), traced=True), case, only)


def assessment_of(judgement: Judgement, case: str | None, only: Iterable[str] = ()) -> Assessment:
    run = judgement.run
    facility, source = run.facility, source_of(run.facility)
    warnings = [*source.warnings, *run.propagation.warnings, *_idle_plugins(run)]
    warnings += [
        f"Not loaded, so nothing that it would find is here: {error}." for error in plugins_of(source).broken.values()
    ]
    for words, left in zip(
        in_words(facility.site.models), left_unjudged(facility, run.propagation).values(), strict=True
    ):
        such = f" So it does not follow the {left[0].describe()}, or what that sets off." if left else ""
        warnings.append(f"The file has {words} (`site.models`).{such}")
    warnings += idle_acceptances(facility.accepted, judgement.doubted)
    findings = list(judgement.findings.values())
    if wanted := [only] if isinstance(only, str) else list(only):
        with source.locating():
            kept = _of_plugins(findings, wanted, plugins_of(source))
        if hidden := [each.verdict for each in findings if each.plugin not in wanted]:
            warnings.append(
                f"Findings of other plugins are left out: {len(hidden)}, at worst {worst_verdict(hidden)!r}."
            )
        findings = kept
    likeliest = Likeliest(run.chains)
    return Assessment(
        name=facility.name,
        findings=tuple(completed(finding, run, likeliest) for finding in sorted(findings, key=worst_first)),
        case=case,
        measures=facility.applied,
        assumptions=tuple(site_assumptions(facility)),
        warnings=tuple(warnings),
        accepted=tuple(each for each in facility.accepted.values() if (each.code, each.at) in judgement.doubted),
        versions=plugins_of(source).versions,
        input_sha256=None if is_edited(facility) else source.digest(),
        models=dict(facility.site.models),
        run=run,
        initiators=cache(partial(rank, findings, run.chains)),
        conditions=cache(partial(conditions, facility, judgement.findings, wanted)),
    )


def _of_plugins(findings: list[Finding], wanted: list[str], plugins: Registry) -> list[Finding]:
    for name in wanted:
        plugins.named(name)
    kept = [finding for finding in findings if finding.plugin in wanted]
    if not kept:
        raise InputError(f"nothing to assess: no finding comes from {' or '.join(wanted)}")
    return kept


def _idle_plugins(run: Run) -> Iterator[str]:
    """A user who wrote a plugin's tables expects its findings, and must not read their absence as a pass."""
    heard, loaded = {finding.plugin for finding in run.findings.values()}, plugins_of(run.facility).loaded
    for name in with_tables(run.facility):
        if name not in heard and "criterion" in loaded[name].hooks:
            yield f"The facility has tables for {name!r}, but that plugin found nothing to assess."


def site_assumptions(facility: Facility) -> Iterator[str]:
    if not facility.is_stated("site", "pressure"):
        where = "the standard atmosphere at its elevation" if facility.site.elevation else "sea level"
        yield f"The site's pressure is not stated, and is taken as {facility.site.pressure:.0f} Pa ({where})."
    if not facility.is_stated("site", "temperature"):
        yield "The site's temperature is not stated, and is taken as 20 °C."
