"""The primary and secondary outcomes of an origin's explosion, with its protection working and failed."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from hazgraph.graph import Bounds
from hazgraph_dust.data import RANK, TARGETS, Target
from hazgraph_dust.inputs import Classes
from hazgraph_dust.model import Plant, Vessel
from hazgraph_dust.physics import any_of
from hazgraph_dust.scales import Outcome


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

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._groups: dict[int, GroupDamage] = {}

    def primary(self, vessel: Vessel, target: Target) -> list[Outcome]:
        stated = getattr(vessel.table.primary_probability, target, None)
        if stated is not None:
            frequency, words = self._plant.scales.frequency(stated), "stated outright"
        else:
            frequency, words = derived_primary(vessel, target), _PRIMARY_WORDS[target]
        consequence = RANK[getattr(vessel.table.primary, target)]
        if vessel.unprotected == 1:
            return [Outcome(frequency, consequence, words, "stated")]
        outcomes = [Outcome(frequency, 0, words, "the protection works")]
        if vessel.unprotected:
            words = f"{words} × P(protection fails)"
            outcomes.append(Outcome(frequency * vessel.unprotected, consequence, words, "stated; the protection fails"))
        return outcomes

    def spreads(self, vessel: Vessel) -> Bounds:
        """The probability that an explosion here reaches any other unit or a dusty room."""
        along_links = self._plant.network.escape(vessel.node.id)
        if into_room := vessel.unprotected * vessel.raises_layers:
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
            return [Outcome(frequency, RANK[getattr(vessel.table.secondary, target)], words, "stated")]
        if not spreads:
            unstated = RANK[getattr(self._plant.settings.unstated_consequence, target)]
            return [Outcome(frequency, unstated, words, "assumed")]

        name, group = vessel.node.id, self.group(vessel)
        certain, possible = (
            max((*self._beyond(name, target, failed), *(each for each in worst if each.via != name)), default=None)
            for failed, worst in ((False, group.certain[target]), (True, group.possible[target]))
        )
        outcomes = [Outcome(frequency, certain.rank, words, f"worst in reach: {certain.place}")] if certain else []
        if possible and (certain is None or possible.rank > certain.rank):
            # The sum of the failure probabilities bounds that of any failure, whichever units are reached.
            own = _failure(vessel)
            share = min(1.0, max(group.failures - own, 0.0) + own * vessel.raises_layers / spreads)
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
            places = {each.node.id for each in vessels if each.unprotected}
            places.update(room for name in members for room in self._rooms_beyond(name, failed=True))
            unstated = sorted(place for place in places if self._stated(place) is None)
            self._groups[index] = GroupDamage(certain, possible, sum(map(_failure, vessels)), unstated)
        return self._groups[index]

    def _worst_of_each(self, members: list[str], target: Target, failed: bool) -> Iterator[Damage]:
        for name in members:
            found = self._beyond(name, target, failed)
            if vessel := self._plant.vessels.get(name):
                found.append(Damage(self._rank(name, target) if _bursts(vessel, failed) else 0, name, name))
            if found:
                yield max(found)

    def _beyond(self, name: str, target: Target, failed: bool) -> list[Damage]:
        return [Damage(self._rank(room, target), room, name) for room in self._rooms_beyond(name, failed)]

    def _rooms_beyond(self, name: str, failed: bool) -> list[str]:
        """The dusty rooms that a flame in a unit or a junction can set off."""
        network, vessel = self._plant.network, self._plant.vessels.get(name)
        if not network.rooms:
            return []
        rooms = [each.to for each in network.passages[name] if each.probability and each.to in network.rooms]
        if vessel and _bursts(vessel, failed):
            rooms += [room for room, probability in vessel.dusty_rooms.items() if probability]
        return rooms

    def _stated(self, place: str) -> Classes | None:
        network = self._plant.network
        return network.units[place].primary if place in network.units else network.rooms[place].consequence

    def _rank(self, place: str, target: Target) -> int:
        return RANK[getattr(self._stated(place) or self._plant.settings.unstated_consequence, target)]


_PRIMARY_WORDS = {"personnel": "explosion frequency × occupancy", "equipment": "explosion frequency"}


def derived_primary(vessel: Vessel, target: Target) -> float:
    """How often the target is exposed to the unit's own explosion, in 1/s."""
    return vessel.frequency * (vessel.node.occupancy if target == "personnel" else 1.0)


def _bursts(vessel: Vessel, failed: bool) -> bool:
    return vessel.unprotected > 0 if failed else vessel.unprotected == 1


def _failure(vessel: Vessel) -> float:
    return vessel.unprotected if vessel.unprotected < 1 else 0.0
