"""The working behind the findings, with each room's scenarios in rank."""

import heapq
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hazgraph.limits import TOLERANCE, tie_break
from hazgraph.plugin import HOUR, Facility, Likelihood, Step, Table
from hazgraph_odh.data import oxygen_share
from hazgraph_odh.inputs import Fan
from hazgraph_odh.model import OxygenLoss
from hazgraph_odh.physics.risk import TORR
from hazgraph_odh.rooms.equipment import Item
from hazgraph_odh.rooms.plant import Plant
from hazgraph_odh.sources.room_leaks import RoomLeak
from hazgraph_odh.states.outcome import MOST_STATES_SHOWN, State, failed_items

_MOST_LEAKS = 8
_FANS = {
    "fan": "",
    "mode": "",
    "count": "",
    "required": "",
    "outdoor air of each": "m^3/s",
    "unavailability": "",
    "notes": "",
}
_SOLVED = {"link": "", "from": "", "to": "", "there": "m^3/s", "back": "m^3/s"}
_LEAKS = {
    **{"leak": "", "rate": "1/h", "Σ probability × F": "", "fatality rate": "1/h"},
    **{"lowest oxygen": "", "to 19.5%": "s", "to 18%": "s", "re-entry": "s"},
}
_SCENARIOS = {
    **{"leak": "", "state": "", "rate": "1/h", "probability": ""},
    **{"oxygen": "", "pO₂": "torr", "F": "", "fatality rate": "1/h"},
}
_SUBTOTALS = {
    "leak": "",
    **dict.fromkeys(("nothing failed", "equipment failed", "causes of its own", "lesser states", "subtotal"), "1/h"),
}
_SOUND = "nothing failed"


class Share(NamedTuple):
    """What one release adds to a room's fatality rate, in 1/s."""

    rate: float
    likelihood: Likelihood
    loss: OxygenLoss


def release_working(release: RoomLeak) -> Iterator[Step]:
    yield from release.rate_working
    for limit in release.limits:
        yield from limit.working()
    yield Step("molar mass M", release.gas.molar_mass, "kg/mol")
    yield Step("mass flow", release.amount * release.gas.molar_mass, "kg/s", "the least flow × M")
    yield Step("volume flow", release.flow, "m^3/s", "the least flow × the volume of a mole in the room")
    if release.inventory < math.inf:
        yield Step("inventory", release.inventory * release.gas.molar_mass, "kg")
    if release.duration < math.inf:
        yield Step("duration", release.duration, "s", "inventory / mass flow")


def class_working(
    facility: Facility, at: str, shares: Sequence[Share], unresolved: float, prominent: bool
) -> Iterator[Step | Table]:
    plant = facility.derived(Plant)
    space, total = plant.space(at), math.fsum([share.rate for share in shares])
    yield Step("site pressure", facility.site.pressure, "Pa", "pO₂ = oxygen × pressure")
    if space.node.volume is not None:
        yield Step("volume", space.volume, "m^3", "V")
    yield Step("natural ventilation", space.natural, "m^3/s")
    if typed := list(plant.typed_links(at)):
        for name, end in (("links in", "target"), ("links out", "source")):
            yield Step(name, sum([flow for link, flow in typed if getattr(link, end) == at], 0.0), "m^3/s")
    if plant.air and (solved := plant.solved_links(at)):
        setting = max([share.loss.air for share in shares] or plant.all_settings, key=lambda each: each.words)
        flows = plant.air.flows((), setting).links
        rows: list[list[float | str | None]] = [[each.id, each.source, each.target, *flows[each.id]] for each in solved]
        yield Table("Solved links, with no gas and no failure. Both change these flows", _SOLVED, rows)
    if space.around:
        yield Step("draws its air from", space.around)
    if space.room.layered:
        yield Step("share in a layer", "x + (1 − x) R/Q", "", "Q = 0.115 (g e R)^⅓ h^(5/3); at most x H/depth")
    yield Step("through-flow", "T", "", "max(natural + fresh supply + links in + R, exhaust + links out)")
    yield Step("share of gas", "x", "", "V dx/dt = R + Σ (link in × its x) − T x, for a release R")
    yield Step("fatality factor", "F", "", "min(1, 10^(6.5 − pO₂/10)) in torr, at the lowest oxygen, 0.21 (1 − x)")
    drivers = plant.air.drivers if plant.air else {}
    linked = (
        dict.fromkeys(
            drivers[link.id] for link in (*(link for link, _ in typed), *plant.solved_links(at)) if link.id in drivers
        )
        if drivers
        else {}
    )
    if fans := [*plant.fans(at), *(item for item in map(plant.driver, linked) if item.at != at)]:
        yield Table("Fans", _FANS, [_fan_row(plant, item) for item in fans])
    if shares:
        ranked = sorted(shares, key=_rank)
        yield Table("Leaks that reach the room", _LEAKS, _leak_rows(ranked, space.node.volume is not None))
        scenarios = _leading_scenarios(ranked)
        rows = _scenario_rows(scenarios[:MOST_STATES_SHOWN], total, facility.site.pressure)
        yield Table(f"Leading scenarios in {at}", _SCENARIOS, rows, prominent)
        if total:
            yield Table("Subtotals of the fatality rate", _SUBTOTALS, _subtotal_rows(ranked, scenarios))
    yield Step("fatality rate", total * HOUR, "1/h", "Σ rate × probability × F, over leaks and states")
    if unresolved:
        yield Step("overstated by at most", unresolved * HOUR, "1/h", "from equipment taken at its worst")


def _rank(share: Share) -> tuple[float, float, str, str]:
    # Rounded, so that the last digit of a unit conversion cannot change the order.
    loss = share.loss
    return -tie_break(share.rate), -tie_break(loss.exposure.gas), loss.scenario.inlets[0].at, loss.scenario.name


def _fan_row(plant: Plant, item: Item) -> list[float | str | None]:
    fan = item.device
    assert fan is not None
    notes = [f"stopped by {cause} ({plant.settings.share_of(cause):g})" for cause in fan.shared_causes]
    notes += [f"starts {item.delay:g} s after the alarm in {item.monitor}"] if item.monitor else []
    unavailability = sum(item.causes.values())
    notes += [f"{cause} only for {' and '.join(leaks)}" for cause, leaks in fan.limited_causes().items()]
    if not isinstance(fan, Fan):
        return [item.name, "in a link", 1, None, None, unavailability, ", ".join(notes)]
    each = item.flow / (fan.required or fan.count)
    return [item.name, fan.mode, fan.count, fan.required, each, unavailability, ", ".join(notes)]


def _rate(likelihood: Likelihood) -> float | str:
    return likelihood.frequency * HOUR if likelihood.frequency or not likelihood.conditional else "unknown"


def _leak_rows(ranked: Sequence[Share], timed: bool) -> list[list[float | str | None]]:
    shown, others = list(ranked[:_MOST_LEAKS]), ranked[_MOST_LEAKS:]
    if others:
        lowest = max(ranked, key=lambda share: tie_break(share.loss.exposure.gas))
        shown += [share for share in others if share is lowest or share.likelihood.conditional]
    rows: list[list[float | str | None]] = []
    for rate, likelihood, loss in shown:
        fatality, _, gas, *times, _ = loss.exposure
        cells = [None if not timed else "never" if time == math.inf else time for time in times]
        rows.append([loss.name, _rate(likelihood), fatality, rate * HOUR, oxygen_share(gas), *cells])
    if len(shown) < len(ranked):
        listed = set(map(id, shown))
        rest = math.fsum([share.rate for share in others if id(share) not in listed])
        rows.append([f"{len(ranked) - len(shown)} more", None, None, rest * HOUR, None, None, None, None])
    return rows


class _Scenario(NamedTuple):
    """One leak in one state, or the `part` of that state which has these named causes."""

    rate: float
    share: Share
    state: State
    name: str
    part: float
    is_own: bool  # one of the causes counts only for some leaks


def _leading_scenarios(ranked: Sequence[Share]) -> list[_Scenario]:
    states: list[tuple[float, Share, State]] = []
    for share in ranked[:MOST_STATES_SHOWN]:
        if states and (share.rate == 0 or (len(states) == MOST_STATES_SHOWN and share.rate < states[-1][0])):
            break
        frequency = share.likelihood.frequency
        own = share.loss.outcome.states(share.loss.place)
        states += [(frequency * state.probability * state.factor, share, state) for state in own]
        states = sorted(states, key=lambda each: -tie_break(each[0]))[:MOST_STATES_SHOWN]
    scenarios = [
        _Scenario(rate * way.share, share, state, *way)
        for rate, share, state in states
        for way in _named_causes(share.loss, state)
    ]
    return sorted(scenarios, key=lambda each: -tie_break(each.rate))


def _subtotal_rows(ranked: Sequence[Share], scenarios: Sequence[_Scenario]) -> list[list[float | str | None]]:
    """By leak, with the modes of a parts list as one, and by what has failed."""

    def leak_of(share: Share) -> tuple[str, str]:
        return share.loss.scenario.inlets[0].at, share.loss.scenario.name.partition("/")[0]

    totals: dict[tuple[str, str], list[float]] = {}
    for share in ranked:
        totals.setdefault(leak_of(share), [0.0] * 4)[-1] += share.rate * HOUR
    for each in scenarios:
        totals[leak_of(each.share)][0 if each.name == _SOUND else 2 if each.is_own else 1] += each.rate * HOUR
    here, rows = ranked[0].loss.at, list[list[float | str | None]]()
    for (at, name), (*listed, total) in sorted(totals.items(), key=lambda each: -tie_break(each[1][-1]))[:_MOST_LEAKS]:
        cells = [*listed, rest if (rest := total - sum(listed)) > 1e3 * TOLERANCE * total else 0.0]
        rows.append([name if at == here else f"{name} in {at}", *(cell or None for cell in cells), total])
    return rows


def _scenario_rows(scenarios: Sequence[_Scenario], total: float, pressure: float) -> list[list[float | str | None]]:
    rows: list[list[float | str | None]] = []
    for rate, (_, likelihood, loss), state, name, part, _ in scenarios:
        oxygen = oxygen_share(state.gas)
        likely = (_rate(likelihood), state.probability * part)
        rows.append([loss.name, name, *likely, oxygen, oxygen * pressure / TORR, state.factor, rate * HOUR])
    if (rest := total - math.fsum([each[0] for each in scenarios])) > TOLERANCE * total:
        rows.append(["all others", *[None] * 6, rest * HOUR])
    return rows


def _item_name(item: Item, at: str) -> str:
    return item.name if item.at in ("", at) else f"{item.name} in {item.at}"


def failed_names(loss: OxygenLoss, choice: Sequence[int]) -> list[str]:
    """What has failed in a state, of all that bears on the room."""
    return [item.name for item, _ in failed_items(loss.outcome.network, loss.place, choice, len(choice))]


class _Way(NamedTuple):
    name: str
    share: float
    is_own: bool = False


def _named_causes(loss: OxygenLoss, state: State) -> list[_Way]:
    """A state in words, once for each combination of named causes, with that combination's share of it."""
    named = [_Way("", 1.0)]
    for item, failed in failed_items(loss.outcome.network, loss.place, state.choice, state.decided):
        named = [
            _Way(f"{before.name}, {way.name}", before.share * way.share, before.is_own or way.is_own)
            for before in named
            for way in _ways_to_fail(item, failed, _item_name(item, loss.at))
        ]
        if len(named) > MOST_STATES_SHOWN:
            named = heapq.nlargest(MOST_STATES_SHOWN, named, key=lambda each: each.share)
    needs = loss.outcome.network.needs[loss.place]
    if undecided := (needs >> state.decided).bit_count():
        working = (needs & (1 << state.decided) - 1).bit_count()
        first = f", {working} working" if working else ""
        return [way._replace(name=f"{way.name or first}, {undecided} taken at worst"[2:]) for way in named]
    return [way._replace(name=way.name[2:] or _SOUND) for way in named]


def _ways_to_fail(item: Item, failed: int, name: str) -> list[_Way]:
    if item.kind == "cause":
        return [_Way(name, 1.0)]
    if not item.causes:
        return [_Way(f"{name}: {failed}% of the flow lost", 1.0)]
    if isinstance(fan := item.device, Fan) and fan.count > 1:
        return [_Way(f"{name}: {failed}{' or more' if fan.required else ''} of {fan.count} failed", 1.0)]
    total, limited = sum(item.causes.values()), item.device.limited_causes() if item.device else {}
    return [
        _Way(f"{name}: {cause}" if cause else f"{name} failed", chance / total, cause in limited)
        for cause, chance in item.causes.items()
        if chance
    ]
