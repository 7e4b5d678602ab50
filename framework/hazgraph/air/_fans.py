"""Every fan of a facility under one name, and the links that each drives."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hazgraph._model.airways import AirMover, Ventilation
from hazgraph._model.errors import Problem, unknown
from hazgraph._model.facility import Facility


class Fan(NamedTuple):
    """A link's fan has the link's name, an air handler its junction's, and a room's fan is `room.name`.

    `at` is the link or the node. `flow` is what a room's fan blows in, or below 0 draws out, in m³/s.
    """

    name: str
    at: str
    device: AirMover
    flow: float = 0.0

    @property
    def runs(self) -> bool:
        """Whether it does in normal operation."""
        return not self.device.out_of_service and self.device.started_by is None


class Fans:
    def __init__(self, facility: Facility, ventilation: list[Ventilation]) -> None:
        self.problems: list[Problem] = []
        self.by_name: dict[str, Fan] = {}
        self.drivers: dict[str, str] = {}
        fans = [Fan(f"{each.at}.{each.name}", each.at, each.fan, each.flow) for each in ventilation if each.fan]
        handlers = [Fan(node.id, node.id, node.air_handler) for node in facility.nodes.values() if node.air_handler]
        for fan in (*fans, *handlers):
            self.by_name[fan.name] = fan
        stating = [link for link in facility.links.values() if link.fan]
        for link in stating:
            if device := link.own_fan:
                if self.by_name.setdefault(link.id, Fan(link.id, link.id, device)).device is not device:
                    self.problems.append(Problem(("links", link.id, "fan"), "another fan has this link's name"))
                self.drivers[link.id] = link.id
        for link in stating:
            if isinstance(link.fan, str):
                names = (
                    link.fan,
                    f"{link.source}.{link.fan}",
                    f"{link.target}.{link.fan}",
                    *self._of_any_room(link.fan),
                )
                if name := next(filter(self.by_name.__contains__, names), None):
                    self.drivers[link.id] = name
                else:
                    self.problems.append(Problem(("links", link.id, "fan"), unknown("fan", link.fan, self.by_name)))
        for handler in handlers:
            self.problems += self._connect(facility, handler.name)

    def _of_any_room(self, name: str) -> list[str]:
        """A room's fan goes by its own name where no other has that."""
        found = (
            [each for each, fan in self.by_name.items() if each == f"{fan.at}.{name}"]
            if name not in self.by_name
            else []
        )
        return found if len(found) == 1 else []

    def _connect(self, facility: Facility, handler: str) -> Iterator[Problem]:
        for link in (*facility.links_to(handler), *facility.links_from(handler)):
            if link.flow is None:
                yield Problem(
                    ("links", link.id, "flow"), f"missing: the links of the air handler {handler} state theirs"
                )
            elif link.fan is None:
                self.drivers[link.id] = handler


def beside_its_ducts(facility: Facility, fan: Fan, drivers: Mapping[str, str]) -> float:
    """What a room's fan moves apart from the ducts that it drives its way: their air is its own, and counts once."""
    links = facility.links_to(fan.at) if fan.flow > 0 else facility.links_from(fan.at)
    carried = sum([each.flow or 0.0 for each in links if each.kind == "duct" and drivers.get(each.id) == fan.name])
    return max(0.0, abs(fan.flow) - carried) * (1 if fan.flow > 0 else -1)
