"""A facility assessed again under its plugins' worse readings, and each worse verdict traced back to them."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter

from attrs import evolve

from hazgraph._engine.changing import Change, Nearby, can_try_singly, changed, ends
from hazgraph._engine.judging import Run, judge_as_typed
from hazgraph._engine.soundness import doubt_fault
from hazgraph._hooks.discovery import plugins_of
from hazgraph._model.doubts import Doubt, Reading
from hazgraph._model.errors import InputError, PluginError, blamed_on
from hazgraph._model.facility import Facility
from hazgraph._model.fields import Quantity
from hazgraph._model.findings import SEVERITY, Finding, FindingKey, doubt_in_words, headline, is_worse, same_value
from hazgraph._model.working import Step
from hazgraph.limits import TOLERANCE

Findings = Mapping[FindingKey, Finding]
Place = tuple[str, str]  # the code of a doubt, and its node or link

_MOST_ROUNDS = 4  # of readings that others bring up


def worse_readings(facility: Facility) -> list[Reading]:
    """In the order of their codes and places, so that the order of the file cannot matter."""
    readings = []
    for plugin, offered in plugins_of(facility).call("worse_readings", Reading, lambda _: {"facility": facility}):
        with blamed_on(plugin.name, "worse_readings"):
            for reading in offered:
                if fault := doubt_fault(plugin.name, _doubt(reading), facility):
                    raise PluginError(plugin.name, f"gave a reading that {fault}")
        readings += offered
    return sorted(readings, key=_place)


class Rereading:
    """A finding is in doubt if it is worse under all open readings together. One further run shows that."""

    def __init__(self, run: Run, readings: Sequence[Reading], accepted: Container[Place], traced: bool) -> None:
        self.places = set(map(_place, readings))  # grows by those of the readings that these bring up
        self._readings = readings
        self._facility = run.facility
        self._typed = run.findings
        self._accepted = accepted
        self._traced = traced
        self._runs: dict[tuple[int, ...], Findings] = {(): run.findings}

    def changed(self) -> dict[FindingKey, Finding]:
        """The findings that gain a doubt or a note, and one for each hazard that only a worse reading brings up."""
        answered = [each for each in self._readings if _place(each) in self._accepted]
        unanswered = [each for each in self._readings if _place(each) not in self._accepted]
        doubts = self._blamed(unanswered, [])
        if self._traced:
            for key, found in self._blamed(answered, unanswered).items():
                doubts.setdefault(key, []).extend(found)
        found_anew = dict(self._noted(unanswered, doubts)) if self._traced else {}
        for key, found in doubts.items():
            finding = found_anew.get(key) or self._typed.get(key) or self._absent(key, unanswered, answered)
            found_anew[key] = evolve(finding, doubts=(*finding.doubts, *found))
        return found_anew

    def _blamed(self, suspects: Sequence[Reading], given: Sequence[Reading]) -> dict[FindingKey, list[Doubt]]:
        """The doubts of each finding that the suspects make worse than it is under the given readings."""
        before, together = self._under(given), self._under([*given, *suspects])
        doubts: dict[FindingKey, list[Doubt]] = {
            key: [] for key, finding in together.items() if self._is_worse(finding, before.get(key))
        }
        sharing: dict[FindingKey, list[Reading]] = {}
        for group in self._groups(suspects) if doubts else ():
            alone, nearby = self._under([*given, *group]), Nearby(self._facility, group)
            for key in doubts.keys() & alone.keys():
                if self._is_worse(alone[key], before.get(key)):
                    doubts[key] += [_doubt(each, alone[key], self._typed.get(key)) for each in nearby.of(alone[key])]
                elif key not in before or changed_values(alone[key], before[key]):
                    sharing.setdefault(key, []).extend(nearby.of(alone[key]))
        for key in [key for key, found in doubts.items() if not found]:
            for each in sharing.get(key) or Nearby(self._facility, suspects).of(together[key]):
                shared = evolve(each, summary=f"{each.summary} This matters only together with other doubts.")
                doubts[key].append(_doubt(shared, together[key], self._typed.get(key)))
        return doubts

    def _groups(self, readings: Sequence[Reading]) -> list[Sequence[Reading]]:
        if not self._traced:
            return [readings]
        if can_try_singly(self._facility, len(readings)):
            return [[reading] for reading in readings]
        return [list(group) for _, group in groupby(readings, attrgetter("code"))]

    def _is_worse(self, finding: Finding, than: Finding | None) -> bool:
        if than is None:
            return is_worse(self._worst_case(finding).verdict, "pass")
        if finding.doubts and is_worse(self._worst_case(finding).verdict, self._worst_case(than).verdict):
            return True
        return is_worse(finding.verdict, than.verdict)

    def _worst_case(self, finding: Finding) -> Finding | Doubt:
        doubts = (each for each in finding.doubts if (each.code, each.at or finding.subject) not in self._accepted)
        return _worst([finding, *doubts])

    def _under(self, readings: Sequence[Reading]) -> Findings:
        key = tuple(map(id, readings))
        if key not in self._runs:
            try:
                self._runs[key] = self._followed_up(readings)
            except InputError as error:
                self._runs[key] = self._in_spite_of(error, readings)
        return self._runs[key]

    def _followed_up(self, readings: Sequence[Reading]) -> Findings:
        """One reading can bring up another: liquid that flows back may then overflow its bund."""
        facility, known = self._facility, {(_place(each), each.key) for each in self._readings}
        for _ in range(_MOST_ROUNDS):
            facility = _read_as(facility, readings)
            findings = judge_as_typed(facility).findings
            new = [each for each in worse_readings(facility) if (_place(each), each.key) not in known]
            known.update((_place(each), each.key) for each in new)
            self.places.update(map(_place, new))
            if not (readings := [each for each in new if _place(each) not in self._accepted]):
                break
        return findings

    def _in_spite_of(self, error: InputError, readings: Sequence[Reading]) -> Findings:
        """A worse case that needs further input is no reason to refuse the file, and no reason to pass it."""
        causes = {str(each.path[1]): str(evolve(each, file="")) for each in error.problems if len(each.path) > 1}
        stuck = [each for each in readings if not causes.keys().isdisjoint(ends(each.at))] or readings
        findings = dict(self._under([each for each in readings if not any(each is other for other in stuck)]))
        for each in stuck:
            cause = next((causes[end] for end in ends(each.at) if end in causes), str(error.problems[0].cause))
            values = {"not_assessed": Quantity(cause)}
            finding = Finding(criterion=each.code, subject=each.at.id, verdict="review", values=values)
            findings[finding.key] = finding
        return findings

    def _absent(self, key: FindingKey, unanswered: Sequence[Reading], answered: Sequence[Reading]) -> Finding:
        worse = self._under(unanswered).get(key) or self._under([*unanswered, *answered])[key]
        return Finding(
            criterion=worse.criterion,
            subject=worse.subject,
            origin=worse.origin,
            verdict="pass",
            summary="As the inputs are typed, this hazard does not arise.",
            working=[Step("as typed", "no such hazard")],
            source=worse.source or "The plugin's worse readings of its inputs.",
        )

    def _noted(
        self, readings: Sequence[Reading], doubts: Mapping[FindingKey, Sequence[Doubt]]
    ) -> Iterator[tuple[FindingKey, Finding]]:
        """A reading that changes no verdict is mentioned by the findings of its own plugin and place."""
        together, nearby = self._under(readings), Nearby(self._facility, readings)
        judged = {(each.plugin, each.subject) for each in self._typed.values() if each.verdict != "info"}
        for key, finding in self._typed.items():
            here = [each for each in nearby.at(finding.subject) if each.code.startswith(f"{finding.plugin}.")]
            if not here or key in doubts:
                continue
            notes, rating = [doubt_in_words(_doubt(each)) for each in here], together.get(key, finding).rating
            if rating != finding.rating and (finding.plugin, finding.subject) not in judged:
                # With no limit there is no verdict to guard, but the rating is what its reader came for.
                warning = f"{' '.join(notes)} The rating could be {rating}."
                yield key, evolve(finding, warnings=(*finding.warnings, warning))
            else:
                notes = [f"{note} This does not change the verdict." for note in notes]
                yield key, evolve(finding, notes=(*finding.notes, *notes))


def _place(reading: Reading) -> Place:
    return reading.code, reading.at.id


def _read_as(facility: Facility, readings: Iterable[Reading]) -> Facility:
    return changed(
        facility,
        (
            Change(each.code.partition(".")[0], f"the reading {each.code}", each.at, each.change, each.of_settings)
            for each in readings
        ),
    )


def _worst(cases: Sequence[Finding | Doubt]) -> Finding | Doubt:
    return max(cases, key=lambda case: SEVERITY[case.verdict])


def changed_values(worse: Finding, typed: Finding | None) -> dict[str, Quantity]:
    before = typed.values if typed else {}
    return {
        name: each
        for name, each in worse.values.items()
        if name not in before or not same_value(each.value, before[name].value, TOLERANCE)
    }


def _doubt(reading: Reading, worse: Finding | None = None, typed: Finding | None = None) -> Doubt:
    doubt = Doubt(
        code=reading.code, summary=reading.summary, key=reading.key, at=reading.at.id, assumed=reading.assumed
    )
    if worse is None:
        return doubt
    case = _worst([worse, *worse.doubts])
    leading = {name: worse.values[name]} if (name := headline(worse)) else {}
    causes = case.causes if isinstance(case, Doubt) else ()
    values = {**leading, **changed_values(worse, typed), **({} if case is worse else case.values)}
    return evolve(doubt, verdict=case.verdict, rating=case.rating, values=values, causes=causes)
