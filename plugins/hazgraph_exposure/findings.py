"""`exposure.toxic`, `exposure.flammable` and `exposure.enrichment`, for each room and substance."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from attrs import evolve

from hazgraph.air import worst_findings
from hazgraph.limits import exceeds, reaches, tie_break
from hazgraph.plugin import HOUR, YEAR, Chains, Doubt, Facility, Finding, Limit, Quantity, RoomGas, Step, Table, Verdict
from hazgraph.substances import Substance
from hazgraph_exposure import data
from hazgraph_exposure.data import Level, Toxicity
from hazgraph_exposure.inputs import Room, Settings
from hazgraph_exposure.model import Case, cases, courses_of, courses_of_mixture, scenarios

_MOST_SHOWN = 12
_LEVELS = {"limit": "", "over": "s", "allowed": "ppm", "worst": "ppm", "source": ""}
_CASES = {"release": "", "state": "", "frequency": "1/yr", "peak": "ppm", "beyond": ""}
_ADVICE = "Restrict the leak, hold less, add ventilation, or fit a monitor for the gas with a shut-off valve."


class _Subject(NamedTuple):
    room: str
    substance: Substance
    criterion: str
    source: str
    toxicity: Toxicity


def findings(facility: Facility, gases: Sequence[RoomGas], chains: Chains) -> Iterator[Finding]:
    by_room: dict[str, list[RoomGas]] = {}
    for gas in gases:
        by_room.setdefault(gas.at, []).append(gas)
    for own in by_room.values():
        by_setting = {
            setting: _of_room(facility, [gas for gas in own if gas.setting in ("", setting)], chains)
            for setting in sorted({gas.setting for gas in own} - {""}) or [""]
        }
        yield from worst_findings(by_setting, {"frequency": 1, "peak_concentration": 1})


def _of_room(facility: Facility, gases: Sequence[RoomGas], chains: Chains) -> Iterator[Finding]:
    settings = facility.settings(Settings)
    yield from _mixtures(facility, gases, chains)
    found: dict[tuple[str, str], tuple[Substance, list[RoomGas]]] = {}
    for gas in gases:
        for substance in gas.substances:
            found.setdefault((gas.at, substance.name), (substance, []))[1].append(gas)
    for (room, _), (substance, own) in found.items():
        toxicity = data.toxicity(substance, settings)
        subjects = [
            _Subject(room, substance, f"exposure.{name}", source, limits)
            for name, source, limits in (
                ("toxic", data.TOXIC_SOURCE, toxicity),
                ("flammable", data.FLAMMABLE_SOURCE, Toxicity(data.flammability(substance))),
                ("enrichment", data.ENRICHMENT_SOURCE, Toxicity(data.enrichment(substance))),
            )
            if limits.levels or (name == "toxic" and (substance.toxic or limits.probit))
        ]
        if subjects and (possible := list(scenarios(partial(courses_of, substance), own, chains))):
            for subject in subjects:
                levels, probit, _ = subject.toxicity
                yield _finding(facility, subject, list(cases(possible, levels, probit, settings.exposure_time)))


def _mixtures(facility: Facility, gases: Sequence[RoomGas], chains: Chains) -> Iterator[Finding]:
    """For each room where two or more fuels can meet, as so much of the one with the lowest limit."""
    by_room: dict[str, list[RoomGas]] = {}
    for gas in gases:
        if any(each.is_flammable for each in gas.substances):
            by_room.setdefault(gas.at, []).append(gas)
    for room, own in by_room.items():
        fuels = [{each for each in gas.substances if each.is_flammable} for gas in own]
        broken = {each for gas, some in zip(own, fuels, strict=True) if gas.breaks_open for each in some}
        if max(map(len, [broken, *fuels])) > 1:
            like = min(set().union(*fuels), key=lambda each: (each.lower_limit, each.name))
            possible = list(scenarios(partial(courses_of_mixture, like), own, chains))
            if any(len(each.causes) > 1 for each in possible) or (possible and max(map(len, fuels)) > 1):
                levels, mixture = data.flammability(like), evolve(like, name=f"all fuels, as {like.name}")
                subject = _Subject(room, mixture, "exposure.flammable", data.FLAMMABLE_SOURCE, Toxicity(levels))
                yield _finding(facility, subject, list(cases(possible, levels, None, 0.0)))


def _finding(facility: Facility, subject: _Subject, found: Sequence[Case]) -> Finding:
    stated = (facility.nodes[subject.room].table(Room) or Room()).tolerable_frequency
    stated = facility.settings(Settings).tolerable_frequency if stated is None else stated
    found = sorted(found, key=_rank, reverse=True)
    worst, beyond = found[0], [each for each in found if each.exceeded]
    verdict = _verdict(facility, beyond, stated)
    values = _values(subject, found, beyond)
    name = subject.substance.name.replace("_", " ")
    level = _gravest(worst.exceeded)
    released = "Released oxygen" if name == "oxygen" else name.capitalize()  # the air has its own as well
    summary = f"{released} reaches {_in_words(max(each.course.peak for each in found))}"
    if level:
        state = "" if worst.is_likeliest else f" ({worst.course.state})"
        summary += f". With {worst.scenario.name}{state} it exceeds the {level.name}, {_in_words(level.share)}"
        summary += ", but that is rare enough." if verdict == "pass" else "."
    else:
        summary += ", which is within its limits." if subject.toxicity.levels else "."
    return Finding(
        criterion=subject.criterion,
        subject=subject.room,
        origin=subject.substance.name,
        rating=level.name if level else None,
        verdict=verdict,
        values=values,
        limit=_limit(subject, bool(beyond), stated),
        summary=summary,
        advice=""
        if verdict == "pass"
        else _ADVICE + " If it is rare enough, state `exposure.tolerable_frequency`." * (stated is None),
        working=partial(_working, subject, found, values, verdict != "pass"),
        assumptions=list(_assumptions(facility, subject, found)),
        doubts=list(_doubts(subject)),
        source=subject.source,
        causes={cause: 1.0 for each in beyond or [worst] for cause in each.scenario.causes},
    )


def _rank(case: Case) -> tuple[bool, bool, bool, float, str, str]:
    key = case.is_danger, bool(case.exceeded), case.is_likeliest and bool(case.exceeded), tie_break(case.course.peak)
    return (*key, case.scenario.name, case.course.state)


def _gravest(levels: Sequence[Level]) -> Level | None:
    return max(levels, key=lambda level: (level.is_danger, level.share), default=None)


def _in_words(share: float) -> str:
    return f"{share * 100:.3g}%" if share >= 0.01 else f"{float(f'{share / data.PPM:.3g}'):g} ppm"


def _verdict(facility: Facility, beyond: Sequence[Case], stated: float | None) -> Verdict:
    tolerable = facility.site.negligible_frequency if stated is None else stated

    def too_often(some: Sequence[Case]) -> bool:
        return exceeds(math.fsum(each.frequency for each in some), tolerable)

    def unknown(some: Sequence[Case]) -> bool:
        conditional = math.fsum(each.conditional for each in some)
        return conditional > 0 and reaches(conditional, facility.site.negligible_probability)

    dangers = [each for each in beyond if each.is_danger]
    if stated is None:
        # With no stated criterion, a danger that needs a safeguard to fail is for the engineer to weigh.
        unguarded = [each for each in dangers if each.is_likeliest]
        if too_often(unguarded) or unknown(unguarded):
            return "fail"
    elif too_often(dangers):
        return "fail"
    return "review" if too_often(beyond) or unknown(beyond) else "pass"


def _values(subject: _Subject, found: Sequence[Case], beyond: Sequence[Case]) -> dict[str, Quantity]:
    values = {
        "peak_concentration": Quantity(max(each.course.peak for each in found)),
        "frequency": Quantity(math.fsum(each.frequency for each in beyond) * YEAR, "1/yr"),
    }
    if conditional := math.fsum(each.conditional for each in beyond):
        values["conditional_probability"] = Quantity(min(1.0, conditional))
    if subject.toxicity.probit:
        values["dose"] = Quantity(max(each.dose for each in found))
        values["death_probability"] = Quantity(max(each.death for each in found))
        values["fatality_rate"] = Quantity(math.fsum(each.frequency * each.death for each in found) * HOUR, "1/h")
    return values


def _limit(subject: _Subject, is_beyond: bool, stated: float | None) -> Limit | None:
    if stated is not None:
        return Limit("frequency", stated * YEAR)
    levels = subject.toxicity.levels
    if levels and not any(level.window for level in levels) and not is_beyond:
        return Limit("peak_concentration", min(level.share for level in levels))
    return None


def _doubts(subject: _Subject) -> Iterator[Doubt]:
    if not subject.toxicity.levels:
        yield Doubt(
            code="exposure.no_limits",
            summary=f"{subject.substance.name} is toxic, but has no limit to be judged by.",
            key=("exposure", "limits", subject.substance.name, "idlh"),
            verdict="review",
        )


def _assumptions(facility: Facility, subject: _Subject, found: Sequence[Case]) -> Iterator[str]:
    yield "The room is well mixed, unless it states `odh.layered`. Near the leak there is more."
    if subject.criterion == "exposure.toxic":
        yield "Each substance is judged by itself."
    if facility.nodes[subject.room].volume is None:
        yield "The room has no volume, so it is taken to fill at once."
    if subject.toxicity.probit:
        minutes = facility.settings(Settings).exposure_time / 60
        yield f"For the dose, a person stays through the worst {minutes:g} minutes (`exposure.exposure_time`)."
    if any(len(each.scenario.causes) > 1 for each in found):
        yield "Where one event can break two or more units, all that reach the room are taken to break together."


def _working(
    subject: _Subject, found: Sequence[Case], values: dict[str, Quantity], prominent: bool
) -> Iterator[Step | Table]:
    balance = "V dx/dt = R + Σ (link in × its x) − T x, with the room's V and T of odh.class, and the leak's flow as R"
    yield Step("peak concentration", values["peak_concentration"].value, "", balance)
    worst: dict[Level, float] = {}
    for level, value in (pair for case in found for pair in case.measured):
        worst[level] = max(value, worst.get(level, 0.0))
    if worst:
        rows = [
            (each.name, each.window or "peak", each.share / data.PPM, value / data.PPM, each.source)
            for each, value in worst.items()
        ]
        yield Table("Limits, and the worst mean over each one's time", _LEVELS, rows)
    shown = [
        (
            each.scenario.name,
            each.course.state,
            each.frequency * YEAR if each.frequency or not each.conditional else "unknown",
            each.course.peak / data.PPM,
            ", ".join(dict.fromkeys(level.name for level in each.exceeded)) or "none",
        )
        for each in found[:_MOST_SHOWN]
    ]
    yield Table(
        f"Leading releases of {subject.substance.name.replace('_', ' ')} in {subject.room}", _CASES, shown, prominent
    )
    yield Step("frequency", *values["frequency"], "Σ over the releases and states that exceed a limit")
    if "conditional_probability" in values:
        yield Step(
            "conditional probability", *values["conditional_probability"], "the same for those with no frequency"
        )
    if probit := subject.toxicity.probit:
        yield Step("dose", *values["dose"], f"the greatest ∫ C^{probit.n:g} dt, in ppm and minutes")
        equation = f"Φ({probit.a:.6g} + {probit.b:g} ln(dose) − 5): {subject.toxicity.probit_source}"
        yield Step("death probability", *values["death_probability"], equation)
        yield Step(
            "fatality rate", *values["fatality_rate"], "Σ frequency × P(death), for a person who is always there"
        )
