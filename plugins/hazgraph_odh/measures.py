"""Measures: a restrictor, a fan, a monitor and a shut-off valve."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

from attrs import evolve, fields, frozen

from hazgraph.plugin import Facility, InputError, Measure, Node, Problem, Ref, Valve, refuse, unknown
from hazgraph.plugin import Leak as UnitLeak
from hazgraph_odh.inputs import OCCUPIED, Fan, Monitor, Restrictor, Room, RoomId, Settings, Supply

if TYPE_CHECKING:
    from hazgraph_odh.harm import Surroundings

T = TypeVar("T")
RoomOrUnit = Annotated[str, Ref("nodes", kinds=(*OCCUPIED, "unit"))]


def _stated(measure: object, cls: type) -> dict[str, Any]:
    """The measure's values for the fields of one of its bases."""
    return {each.name: value for each in fields(cls) if (value := getattr(measure, each.name)) is not None}


def _room(facility: Facility, at: str) -> Room:
    return facility.nodes[at].table(Room) or Room()


def _with_room(facility: Facility, at: str, **changes: Any) -> Facility:
    return facility.replace(facility.nodes[at].with_table(evolve(_room(facility, at), **changes)))


def _around(facility: Facility, measure: Measure, at: str) -> "Surroundings":
    from hazgraph_odh.harm import Surroundings

    return Surroundings(facility, measure, at)


def _free_name(name: str, taken: Mapping[str, object]) -> str:
    names = (name if number == 1 else f"{name}_{number}" for number in range(1, len(taken) + 2))
    return next(each for each in names if each not in taken)


def _added(table: Mapping[str, T], name: str, entry: T) -> dict[str, T]:
    return {**table, _free_name(name, table): entry}


def _named(leaks: Mapping[str, T], at: str, names: tuple[str, ...]) -> Iterator[tuple[str, T]]:
    if not names:
        raise InputError(Problem("leaks", "must name at least one leak"))
    for name in dict.fromkeys(names):
        if name not in leaks:
            raise InputError(Problem("leaks", unknown(f"leak in {at}", name, leaks)))
        yield name, leaks[name]


def _with_leaks(
    facility: Facility, unit: Node, names: tuple[str, ...], change: Callable[[UnitLeak], UnitLeak]
) -> Facility:
    leaks = dict(_named(unit.leaks, unit.id, names))
    if ruptures := [name for name, leak in leaks.items() if leak.rupture]:
        raise InputError(Problem("leaks", f"nothing in a line holds back the rupture {ruptures[0]!r}"))
    return facility.replace(evolve(unit, leaks={**unit.leaks, **{name: change(leak) for name, leak in leaks.items()}}))


@frozen(kw_only=True)
class AddRestrictor(Restrictor, Measure):
    """Fit an orifice upstream of leaks. What it does not state is that of each leak's restrictor, or of the leak."""

    at: RoomOrUnit
    """The unit, or the room whose `odh.leaks` are meant."""
    leaks: tuple[str, ...]
    """Its leaks that lie downstream of the orifice."""

    def apply(self, facility: Facility) -> Facility:
        if (node := facility.nodes[self.at]).kind == "unit":
            stated = _stated(self, Restrictor).keys() - {"diameter"}
            refuse(Problem(key, "on a unit, this is that of its `contents` or of the leak") for key in sorted(stated))
            return _with_leaks(
                facility,
                node,
                self.leaks,
                lambda leak: evolve(leak, restrictor=min(self.diameter, leak.restrictor or math.inf)),
            )
        settings, leaks = facility.settings(Settings), dict(_room(facility, self.at).leaks)
        restrictors = dict(settings.restrictors)
        for name, leak in _named(dict(leaks), self.at, self.leaks):
            # Only the file's own restrictors are a pattern, so that the order of measures cannot matter.
            fitted = [each for each in leak.restrictors if facility.is_stated("odh", "restrictors", each)]
            pattern = _stated(restrictors[fitted[0]], Restrictor) if fitted else _stated(leak, Supply)
            if not fitted:
                pattern.pop("discharge_coefficient", None)  # that of a hole says nothing of an orifice
            restrictor = Restrictor(**pattern | _stated(self, Restrictor))
            if restrictor.pressure is None:
                raise InputError(Problem("pressure", f"missing, and leak {name!r} states none"))
            added = _free_name(f"added_to_{name}", restrictors)
            restrictors[added] = restrictor
            leaks[name] = evolve(leak, restrictor=(*leak.restrictors, added))
        return _with_room(facility, self.at, leaks=leaks).replace(evolve(settings, restrictors=restrictors))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return _around(facility, self, self.at).of_a_restrictor()


@frozen(kw_only=True)
class AddFan(Fan, Measure):
    """Add a fan to those of a room."""

    at: RoomId
    """The room."""

    def apply(self, facility: Facility) -> Facility:
        fans = _added(_room(facility, self.at).fans, "added_fan", Fan(**_stated(self, Fan)))
        return _with_room(facility, self.at, fans=fans)

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return _around(facility, self, self.at).of_a_thinning()


@frozen(kw_only=True)
class AddMonitor(Monitor, Measure):
    """Fit a monitor, in place of any that the room has."""

    one_per_place: ClassVar[bool] = True

    at: RoomId
    """The room."""

    def apply(self, facility: Facility) -> Facility:
        return _with_room(facility, self.at, monitor=Monitor(**_stated(self, Monitor)))

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        around = _around(facility, self, self.at)
        return around.of_a_worse_alarm() if _room(facility, self.at).monitor else around.of_a_stop()


@frozen(kw_only=True)
class AddValve(Valve, Measure):
    """Fit a shut-off valve upstream of leaks. It earns credit only together with a monitor."""

    at: RoomOrUnit
    """The unit, or the room whose `odh.leaks` are meant."""
    leaks: tuple[str, ...]
    """Its leaks that lie downstream of the valve."""

    def apply(self, facility: Facility) -> Facility:
        valve = Valve(**_stated(self, Valve))
        if (node := facility.nodes[self.at]).kind == "unit":
            return _with_leaks(
                facility, node, self.leaks, lambda leak: evolve(leak, valves=_added(leak.valves, "added_valve", valve))
            )
        changed = {
            name: evolve(leak, valves=_added(leak.valves, "added_valve", valve))
            for name, leak in _named(_room(facility, self.at).leaks, self.at, self.leaks)
        }
        return _with_room(facility, self.at, leaks={**_room(facility, self.at).leaks, **changed})

    def may_harm(self, facility: Facility) -> Collection[str] | None:
        return _around(facility, self, self.at).of_a_stop()
