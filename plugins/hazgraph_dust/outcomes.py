"""The primary and secondary outcomes of an origin's explosion, with its protection working and failed."""

import heapq
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hazgraph.graph import Bounds
from hazgraph_dust.data import TARGETS, Target
from hazgraph_dust.inputs import Classes
from hazgraph_dust.model import Plant, Vessel
from hazgraph_dust.physics import any_of
from hazgraph_dust.scales import Cell, Outcome

_HARMLESS = Classes(personnel="I", equipment="I")


class Risk(NamedTuple):
    """One of an origin's four risks: all its outcomes, and the one that governs."""

    stage: str
    target: Target
    outcomes: Sequence[Outcome]
    governing: Outcome
    cell: Cell


class Damage(NamedTuple):
    """The rank of a consequence at `place`, which follows once a flame is in `via`."""

    rank: int
    place: str
    via: str


class GroupDamage(NamedTuple):
    """What a group of linked units can suffer. Each list holds the worst two, since an origin leaves itself out."""

    certain: dict[Target, list[Damage]]  # with all protection working
    possible: dict[Target, list[Damage]]
    failures: float  # the sum of the failure probabilities of its protected units
    unstated: list[str]  # the units and rooms that state no consequence


class Outcomes:
    """Finds the outcomes for each origin, at a cost that does not grow with the length of its line."""

    def __init__(self, plant: Plant, *, stated_only: bool = False) -> None:
        """With `stated_only`, a unit or a room that states no consequence has none."""
        self._plant = plant
        self._unstated = _HARMLESS if stated_only else plant.settings.unstated_consequence
        self._groups: dict[int, GroupDamage] = {}

    def risk(self, vessel: Vessel, stage: str, target: Target, spreads: float) -> Risk:
        outcomes, scales = self.of(vessel, stage, target, spreads), self._plant.scales
        governing = outcomes[0] if len(outcomes) == 1 else scales.governing(outcomes)
        return Risk(stage, target, outcomes, governing, scales.cell(governing))

    def of(self, vessel: Vessel, stage: str, target: Target, spreads: float) -> list[Outcome]:
        return self.primary(vessel, target) if stage == "primary" else self.secondary(vessel, target, spreads)

    def primary(self, vessel: Vessel, target: Target) -> list[Outcome]:
        stated = getattr(vessel.table.primary_probability, target, None)
        if stated is not None:
            frequency, words = self._plant.scales.frequency(stated), "stated outright"
        else:
            frequency, words = derived_primary(vessel, target), _PRIMARY_WORDS[target]
        consequence = self._plant.scales.consequence(vessel.table.primary or self._unstated, target)
        bursts, vents, _ = vessel.own
        if bursts == 1:
            return [Outcome(frequency, consequence, words, _as_stated(vessel.table.primary, target))]
        outcomes = [Outcome(frequency, 0, words, "the protection works")]
        if target == "personnel" and vents and vessel.discharge.occupancy:
            exposed = frequency if stated is not None else vessel.frequency * vessel.discharge.occupancy
            words = f"explosion frequency × occupancy of {vessel.discharge.into}" if stated is None else words
            words = f"{words} × P(the vent sends a flame there){', + those of failed protection' * (bursts > 0)}"
            cause = "stated; the vent's flame reaches people"
            outcomes.append(Outcome(exposed * vents + frequency * bursts, consequence, words, cause))
        elif bursts:
            words = f"{words} × P(protection fails)"
            outcomes.append(Outcome(frequency * bursts, consequence, words, "stated; the protection fails"))
        return outcomes

    def spreads(self, vessel: Vessel) -> Bounds:
        """The probability that an explosion here reaches any other unit or a dusty room."""
        along_links = self._plant.network.escape(vessel.node.id)
        if into_room := vessel.raises_layers(vessel.own):
            return Bounds(*(any_of((bound, into_room)) for bound in along_links))
        return along_links

    def secondary(self, vessel: Vessel, target: Target, spreads: float) -> list[Outcome]:
        stated = getattr(vessel.table.secondary_probability, target, None)
        if stated is not None:
            frequency, words = self._plant.scales.frequency(stated), "stated outright"
        elif spreads:
            frequency, words = vessel.frequency * spreads, "explosion frequency × P(spreads)"
        else:
            return [Outcome(0.0, 0, "nothing is in reach", "nothing is in reach")]
        if vessel.table.secondary is not None:
            return [
                Outcome(
                    frequency,
                    self._plant.scales.consequence(vessel.table.secondary, target),
                    words,
                    _as_stated(vessel.table.secondary, target),
                )
            ]
        if not spreads:
            unstated = self._plant.scales.consequence(self._plant.settings.unstated_consequence, target)
            return [Outcome(frequency, unstated, words, "assumed")]

        name, group = vessel.node.id, self.group(vessel)
        certain, possible = (
            max(
                (*self._beyond(name, target, failed, origin=True), *(each for each in worst if each.via != name)),
                default=None,
            )
            for failed, worst in ((False, group.certain[target]), (True, group.possible[target]))
        )
        outcomes = [Outcome(frequency, certain.rank, words, f"worst in reach: {certain.place}")] if certain else []
        if possible and (certain is None or possible.rank > certain.rank):
            # The sum of the failure probabilities bounds that of any failure, whichever units are reached.
            layers = max(any_of(vessel.dusty_rooms.values()), any_of(vessel.discharge.dusty_rooms.values()))
            others = max(group.failures - vessel.reached.failure, 0.0)
            share = min(1.0, others + vessel.own.failure * layers / spreads)
            cause = f"worst in reach if protection fails: {possible.place}"
            outcomes.append(Outcome(frequency * share, possible.rank, f"{words} × {share:.4g} for a failure", cause))
        return outcomes or [Outcome(frequency, 0, words, "nothing is in reach")]

    def group(self, vessel: Vessel) -> GroupDamage:
        index = self._plant.network.group_of[vessel.node.id]
        if index not in self._groups:
            members = self._plant.network.groups[index]
            certain, possible = (
                {target: heapq.nlargest(2, self._worst_of_each(members, target, failed)) for target in TARGETS}
                for failed in (False, True)
            )
            vessels = [self._plant.vessels[name] for name in members if name in self._plant.vessels]
            places = {each.node.id for each in vessels if each.reached.bursts or each.reached.vents}
            places.update(room for name in members for room in self._rooms_beyond(name, failed=True))
            unstated = sorted(place for place in places if self._stated(place) is None)
            self._groups[index] = GroupDamage(
                certain, possible, sum(each.reached.failure for each in vessels), unstated
            )
        return self._groups[index]

    def _worst_of_each(self, members: list[str], target: Target, failed: bool) -> Iterator[Damage]:
        for name in members:
            found = self._beyond(name, target, failed)
            if vessel := self._plant.vessels.get(name):
                burns = target == "personnel" and vessel.discharge.occupancy and vessel.reached.is_vented(failed)
                harmful = burns or vessel.reached.is_burst(failed)
                found.append(Damage(self._rank(name, target) if harmful else 0, name, name))
            if found:
                yield max(found)

    def _beyond(self, name: str, target: Target, failed: bool, *, origin: bool = False) -> list[Damage]:
        return [
            Damage(self._rank(room, target), room, name) for room in self._rooms_beyond(name, failed, origin=origin)
        ]

    def _rooms_beyond(self, name: str, failed: bool, *, origin: bool = False) -> list[str]:
        """The dusty rooms that a flame in a unit or a junction can set off."""
        network, vessel = self._plant.network, self._plant.vessels.get(name)
        if not network.rooms:
            return []
        rooms = [each.to for each in network.passages[name] if each.probability and each.to in network.rooms]
        if vessel:
            escape = vessel.own if origin else vessel.reached
            for leaves, layers in (
                (escape.is_burst, vessel.dusty_rooms),
                (escape.is_vented, vessel.discharge.dusty_rooms),
            ):
                rooms += [room for room, probability in layers.items() if probability and leaves(failed)]
        return rooms

    def _stated(self, place: str) -> Classes | None:
        network = self._plant.network
        return network.units[place].primary if place in network.units else network.rooms[place].consequence

    def _rank(self, place: str, target: Target) -> int:
        return self._plant.scales.consequence(self._stated(place) or self._unstated, target)


_PRIMARY_WORDS = {"personnel": "explosion frequency × occupancy", "equipment": "explosion frequency"}


def _as_stated(classes: Classes | None, target: Target) -> str:
    loss = getattr(classes, target, "")
    return "stated" if isinstance(loss, str) else f"a stated loss of {loss:,.0f}, against `dust.loss_limits`"


def derived_primary(vessel: Vessel, target: Target) -> float:
    """How often the target is exposed to the unit's own explosion, in 1/s."""
    return vessel.frequency * (vessel.node.occupancy if target == "personnel" else 1.0)
