"""Every way in which each unit leaks, and how often."""

import math
from collections import ChainMap
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from attrs import evolve

from hazgraph import parts
from hazgraph.limits import TOLERANCE
from hazgraph.plugin import (
    CONTINUOUS,
    Escalation,
    Event,
    Facility,
    Fork,
    Ignition,
    Initiator,
    InputError,
    Leak,
    LossOfContainment,
    Overheating,
    Problem,
    Release,
    Step,
    refuse,
    unknown,
)
from hazgraph_leaks import data, ignition
from hazgraph_leaks.events import SharedCause
from hazgraph_leaks.flows import Escape, Vessel

BROKEN = "broken open"


class Source(NamedTuple):
    """A leak, or one mode of a part. `start` is the event that it begins with, at `frequency` in 1/s if known."""

    name: str
    escape: Escape
    start: Event
    frequency: float | None
    rate_working: tuple[Step, ...] = ()
    assumptions: tuple[str, ...] = ()


class Leaks:
    """Get it with `facility.derived(Leaks)`."""

    def __init__(self, facility: Facility) -> None:
        self.vessels = {at: Vessel(facility.nodes[at], stock, facility.site) for at, stock in facility.stocks.items()}
        self.sources: list[Source] = []
        self.broken: dict[str, Escape] = {}  # what follows a loss of containment
        self.problems: list[Problem] = []
        self._causes = self._shared_causes()
        for at, vessel in self.vessels.items():
            own: dict[str, Source] = {}
            for name, leak in vessel.node.leaks.items():
                try:
                    for source in self._sources(vessel, name, leak):
                        if own.setdefault(source.name, source) is not source:
                            raise InputError(f"another leak of this unit is also called {source.name!r}")
                except InputError as error:
                    path = ("nodes", at, "leaks", name)
                    self.problems += [Problem((*path, *each.path), each.cause) for each in error.problems]
                except (ArithmeticError, ValueError):
                    self.problems.append(
                        Problem(("nodes", at, "leaks", name), "its numbers are too extreme to compute")
                    )
            self.sources += own.values()
            if not self.problems and (escape := _broken_open(vessel, self._unrestricted(vessel, own.values()))):
                self.broken[at] = escape

    def initiators(self) -> Iterator[Initiator]:
        yield from (Initiator(*each) for each in self._causes.values())
        yield from (
            Initiator(each.start, each.frequency) for each in self.sources if not isinstance(each.start, SharedCause)
        )

    def escalations(self, facility: Facility, event: Event) -> Iterator[Escalation | Fork]:
        if isinstance(event, Release):
            if event.at in self.vessels and (found := ignition.chances(facility, event)):
                yield ignition.fork(event, found)
        elif isinstance(event, Overheating):
            if (escape := self.broken.get(event.at)) and ignition.chances(facility, escape.release):
                yield Escalation(event, Ignition(at=event.at, release=escape.release, outcome="immediate"))
        elif isinstance(event, SharedCause):
            yield from (Escalation(event, each.escape.release) for each in self.sources if each.start == event)
        elif escape := self.broken.get(event.at):
            yield Escalation(event, escape.release)

    def _unrestricted(self, vessel: Vessel, sources: Iterable[Source]) -> list[Source]:
        if vessel.stock.mass < math.inf:
            return list(sources)
        leaks = vessel.node.leaks.items()
        bare = (
            (name, evolve(leak, restrictor=None, discharge_coefficient=None) if leak.restrictor else leak)
            for name, leak in leaks
        )
        return [source for name, leak in bare for source in self._sources(vessel, name, leak)]

    def _shared_causes(self) -> dict[str, tuple[SharedCause, float | None]]:
        found: dict[str, tuple[SharedCause, float | None]] = {}
        stated_by: dict[str, str] = {}
        for at, vessel in sorted(self.vessels.items()):
            for name, leak in vessel.node.leaks.items():
                if leak.cause is None:
                    continue
                event, frequency = found.setdefault(leak.cause, (SharedCause(at=at, name=leak.cause), None))
                if frequency is None:
                    found[leak.cause], stated_by[leak.cause] = (event, leak.frequency), f"nodes.{at}.leaks.{name}"
                elif leak.frequency is not None and not math.isclose(
                    leak.frequency, frequency, rel_tol=1e3 * TOLERANCE
                ):
                    cause = f"differs from `{stated_by[leak.cause]}.frequency`, which has the same `cause`"
                    self.problems.append(Problem(("nodes", at, "leaks", name, "frequency"), cause))
        return found

    def _sources(self, vessel: Vessel, name: str, leak: Leak) -> Iterator[Source]:
        """A leak that can be isolated is two: itself, as often as that fails, and a shorter one."""
        if leak.isolation is None:
            yield from self._unisolated(vessel, name, leak)
            return
        isolation = data.ISOLATIONS[leak.isolation] if isinstance(leak.isolation, str) else leak.isolation
        stopped = evolve(leak, duration=min(isolation.time, math.inf if leak.duration is None else leak.duration))
        for whole, short in zip(*(self._unisolated(vessel, name, each) for each in (leak, stopped)), strict=True):
            if short.escape.release.mass == whole.escape.release.mass:  # it is over by then, or lies upstream
                yield whole
                continue
            escape = short.escape._replace(release=evolve(short.escape.release, leak=f"{short.name}/isolated"))
            short = short._replace(name=escape.release.leak, escape=escape, start=escape.release)
            for each, what, share in (
                (whole, "fails", isolation.unavailability),
                (short, "works", 1 - isolation.unavailability),
            ):
                working = (*each.rate_working, Step(f"P(isolation {what})", share))
                if share:
                    yield each._replace(frequency=each.frequency and each.frequency * share, rate_working=working)

    def _unisolated(self, vessel: Vessel, name: str, leak: Leak) -> Iterator[Source]:
        if leak.parts:
            yield from _of_parts(vessel, name, leak)
            return
        if leak.rupture:
            escape = vessel.at_once(name, leak.count if leak.cause else 1)
        else:
            escape = vessel.through(name, leak, leak.hole and math.pi / 4 * leak.hole**2)
        if leak.cause is not None:
            yield Source(
                name, escape._replace(release=evolve(escape.release, together=leak.cause)), *self._causes[leak.cause]
            )
        elif leak.continuous:
            yield Source(name, escape, escape.release, CONTINUOUS)
        else:
            yield _source(name, escape, leak.frequency and leak.count * leak.frequency)


def _source(name: str, escape: Escape, frequency: float | None, working: tuple[Step, ...] = ()) -> Source:
    """A rupture begins as the shared loss of containment, so that it is one event however the unit breaks."""
    release = escape.release
    start = LossOfContainment(at=release.at) if release.mass_flow == math.inf else release
    return Source(name, escape, start, frequency, working)


def _of_parts(vessel: Vessel, name: str, leak: Leak) -> Iterator[Source]:
    stock = vessel.stock
    first = leak.rates or ("sandia" if stock.substance.name == "hydrogen" else "fermilab")
    tables = [
        parts.failure_modes(table, leak.bore, liquid=stock.phase == "liquid")
        for table in (first, "fermilab", "purple_book", "sandia")
    ]
    bore = leak.bore and math.pi / 4 * leak.bore**2
    known = ChainMap(*map(dict, tables))
    refuse(Problem(("parts", part), unknown("part", part, known)) for part in leak.parts if part not in known)
    chosen, left_out = parts.chosen_modes({part: known[part] for part in leak.parts}, leak.modes)
    for part, quantity in leak.parts.items():
        # Nothing downstream holds back the contents of a store.
        own = evolve(leak, valves={}, restrictor=None, duration=None) if part in parts.STORES else leak
        for mode_name, mode in chosen[part].items():
            full_name = f"{name}/{part}/{mode_name}"
            rate, working = parts.leak_rate(part, quantity, mode, leak.bore, leak.wall_thickness)
            if mode.empties_in:
                escape = vessel.through(full_name, own, None, vessel.at_once(full_name).release.mass / mode.empties_in)
            elif part in parts.STORES and mode.share is None:
                escape = vessel.through(full_name, own, mode.area) if mode.area else vessel.at_once(full_name)
            elif bore is None and (mode.share or not mode.area):
                raise InputError(Problem("bore", f"missing: the size of a leak of the part {part} depends on it"))
            else:
                area = min(mode.area or math.inf, (mode.share or 1.0) * (bore or math.inf))
                escape = vessel.through(full_name, own, area)
            yield _source(full_name, escape, leak.count * rate, working)._replace(assumptions=tuple(left_out))


def _broken_open(vessel: Vessel, sources: list[Source]) -> Escape | None:
    """All the contents at once. An endless supply has its largest leak, past any valve or restrictor."""
    if vessel.stock.mass < math.inf:
        ruptures = [each.name for each in sources if isinstance(each.start, LossOfContainment)]
        escape = vessel.at_once(ruptures[0] if len(ruptures) == 1 else BROKEN)
    elif sources:
        escape = max((each.escape for each in sources), key=lambda each: each.release.mass_flow)
        plain = evolve(
            escape.release, leak=BROKEN, mass=math.inf, continuous=False, together=None, valves={}, direction=None
        )
        note = f"Broken open, an endless supply flows as its largest leak does, which is {escape.release.leak}."
        escape = escape._replace(release=plain, assumptions=(*escape.assumptions, note))
    else:
        return None
    release: Release = evolve(escape.release, breaks_open=True)
    return escape._replace(release=release)
