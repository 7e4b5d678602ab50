"""From a project's zones, paths and ducts to the nodes and links of a facility."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from hazgraph_contam.elements import Keys, fixed_flow, keys_of, leakage, pressure_coefficient, quantity, rounded
from hazgraph_contam.lines import Line
from hazgraph_contam.project import Project

_OUTDOORS = -1
_AIR_CONSTANT = 287.055  # J/(kg K)
_VARIABLE_PRESSURE, _HANDLER_ZONE = 1, 8  # flags of a zone
_WIND, _TERMINAL = 1, 8  # flags of a path: the second is a handler's supply or return
_HANDLER_PATHS = 16 | 32 | 64
_LIMITS = 128 | 256  # flags of a path, on its pressure and its flow (unchecked)
_FILTERS = "filters remove no gas in a facility, and need a node of kind `filter` for embers, in"
_LEAK_EXPONENT, _STANDARD_DENSITY = 0.65, 1.2041


class _Place(NamedTuple):
    id: str
    temperature: float


def facility_of(project: Project, warn: Callable[[str], None]) -> Keys:
    translation = _Translation(project)
    for what, names in translation.left_out.items():
        warn(f"{what}: {', '.join(dict.fromkeys(names))}")
    weather = project.weather
    wind = {"speed": quantity(weather.wind_speed, "m/s"), "direction": quantity(weather.wind_direction, "deg")}
    site = {
        "pressure": quantity(weather.pressure, "Pa"),
        "temperature": quantity(weather.temperature, "K"),
        "wind": wind,
    }
    about = "From a CONTAM project, in its steady weather. Each `pressure_coefficient` holds for this wind's direction."
    return {
        "name": project.title,
        "description": about,
        "site": site,
        "nodes": translation.nodes,
        "links": translation.links,
    }


class _Translation:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.nodes: dict[str, Keys] = {"outdoors": {"kind": "outdoors"}}
        self.links: dict[str, Keys] = {}
        self.left_out: dict[str, list[str]] = {}
        self._zones = {_OUTDOORS: _Place("outdoors", project.weather.temperature)}
        self._zones |= {line.whole(0): self._zone(line) for line in project.zones}
        self._paths = {line.whole(0): line for line in project.paths}
        self._handlers = {line.whole(0): line for line in project.handlers}
        for line in project.paths:
            self._path(line)
        for line in project.handlers:
            self._handler(line)
        self._junctions = {line.whole(0): self._junction(line) for line in project.junctions}
        self._leakage = dict.fromkeys(self._junctions, 0.0)
        for line in project.ducts:
            self._duct(line)
        for line in project.junctions:
            self._outlet(line)

    def _note(self, what: str, name: str) -> None:
        self.left_out.setdefault(what, []).append(name)

    def _density(self, place: _Place) -> float:
        return self._project.weather.pressure / (_AIR_CONSTANT * place.temperature)

    def _height(self, line: Line, level: int, above: int) -> float:
        return line.entry(level, self._project.levels, "level").floor + line.real(above)

    def _scheduled(self, line: Line, place: int, name: str, default: float = 1.0) -> float:
        """The value of the schedule at this place. The control, if there is one, comes next."""
        if line.whole(place + 1):
            self._note("controls are not followed, and may change the flows or temperatures of", name)
        if not line.whole(place):
            return default
        schedule = line.entry(place, self._project.schedules, "schedule")
        if schedule.varies:
            self._note("schedules are held at their value at midnight, for", f"{name} ({schedule.value:g})")
        if schedule.value < 0:
            raise line.refusal(f"the schedule {schedule.name} is below 0")
        return schedule.value

    def _node(self, name: str, height: float, temperature: float, keys: Keys) -> _Place:
        self.nodes[name] = {
            **keys,
            "position": ["0 m", "0 m", quantity(height, "m")],
            "temperature": quantity(temperature, "K"),
        }
        return _Place(name, temperature)

    def _zone(self, line: Line) -> _Place:
        label, level = line.word(10), line.entry(5, self._project.levels, "level")
        name = re.sub(r"\W+", "_", label).strip("_") or "zone"
        while name in self.nodes or re.fullmatch(r"junction_\d+", name):
            name = f"{name}_z{line.whole(0)}"
        keys: Keys = {"kind": "junction"}
        if not line.whole(1) & _HANDLER_ZONE:
            if not line.whole(1) & _VARIABLE_PRESSURE:
                raise line.refusal(f"the zone {label} has a fixed pressure, which a facility cannot represent")
            keys = {"kind": "room", "name": f"{label}, level {level.name}"}
            keys |= {
                key: quantity(value, unit)
                for key, value, unit in (("volume", line.size(7), "m^3"), ("height", level.height, "m"))
                if value
            }
        temperature = self._scheduled(line, 2, name, line.real(8, 100.0))
        if temperature < 100:
            raise line.refusal(f"the schedule of the zone {label} is no temperature")
        return self._node(name, self._height(line, 5, 6), temperature, keys)

    def _link(self, name: str, line: Line, kind: str, source: _Place, target: _Place, keys: Keys) -> None:
        if source.id == target.id:
            raise line.refusal(f"{name} leads from {source.id} to itself")
        self.links[name] = {"kind": kind, "from": source.id, "to": target.id, **keys}

    def _wind(self, line: Line, first: int, profile: int) -> Keys:
        """From the pressure, the modifier and the azimuth, which begin at `first`."""
        if not line.whole(profile):
            return {"wind_pressure": quantity(line.real(first), "Pa")} if line.real(first) else {}
        shape, angle = (
            line.entry(profile, self._project.profiles, "wind profile"),
            self._project.weather.wind_direction - line.real(first + 2),
        )
        if shape.kind == 3:
            self._note("a trigonometric wind profile is not checked against CONTAM's, on", f"line {line.number}")
        return {"pressure_coefficient": rounded(line.size(first + 1) * pressure_coefficient(shape, angle))}

    def _path(self, line: Line) -> None:
        name, flags = f"path_{line.whole(0)}", line.whole(1)
        source, target = (line.entry(place, self._zones, "zone") for place in (2, 3))
        if line.whole(5):
            self._note(_FILTERS, name)
        if flags & _LIMITS:
            self._note("limits on the pressure or the flow are left out, of", name)
        if flags & _HANDLER_PATHS:
            self._link(name, line, "duct", source, target, {"flow": "0 m^3/s"})
        elif flags & _TERMINAL:
            fan = f"path_{line.entry(7, self._handlers, 'air handler').whole(4)}"
            self._link(
                name,
                line,
                "duct",
                source,
                target,
                fixed_flow(line.size(18) / self._density(source), self._scheduled(line, 8, name), fan),
            )
        else:
            element, height = line.entry(4, self._project.elements, "flow element"), self._height(line, 10, 13)
            keys = keys_of(element, line.size(14), self._scheduled(line, 8, name), self._density(source), height)
            wind = self._wind(line, 15, 6) if flags & _WIND and "outdoors" in (source.id, target.id) else {}
            self._link(
                name,
                line,
                "opening",
                source,
                target,
                {"name": element.name, "elevation": quantity(height, "m"), **keys, **wind},
            )

    def _handler(self, line: Line) -> None:
        """Its fan sits in its path for outdoor air, and drives all its other paths."""
        recirculation, intake, exhaust = (line.entry(place, self._paths, "path") for place in (3, 4, 5))
        terminals = [
            each for each in self._project.paths if each.whole(1) & _TERMINAL and each.whole(7) == line.whole(0)
        ]
        supplied, returned = (
            math.fsum(
                each.size(18) * self._scheduled(each, 8, f"path_{each.whole(0)}")
                for each in terminals
                if each.whole(end) == line.whole(zone)
            )
            for end, zone in ((2, 2), (3, 1))
        )
        fraction = self._scheduled(recirculation, 8, f"path_{recirculation.whole(0)}")
        again = max(0.0, min(returned, supplied - max(fraction * supplied, recirculation.size(18))))
        for path, flow in ((recirculation, again), (intake, supplied - again), (exhaust, returned - again)):
            if not path.whole(1) & _HANDLER_PATHS:
                raise line.refusal(f"path {path.whole(0)} is not one of an air handler's own")
            fan: Keys | str = {} if path is intake else f"path_{intake.whole(0)}"
            self.links[f"path_{path.whole(0)}"] |= fixed_flow(
                flow / self._density(self._zones[path.whole(2)]), 1.0, fan
            )

    def _junction(self, line: Line) -> _Place:
        name = f"junction_{line.whole(0)}"
        return self._node(
            name,
            self._height(line, 8, 11),
            max(100.0, self._scheduled(line, 6, name, line.real(12, 100.0))),
            {"kind": "junction"},
        )

    def _duct(self, line: Line) -> None:
        name, element = f"duct_{line.whole(0)}", line.entry(4, self._project.duct_elements, "duct element")
        source, target = (line.entry(place, self._junctions, "junction") for place in (2, 3))
        shape, length = element.shape, line.size(9)
        assert shape is not None
        if line.whole(5):
            self._note(_FILTERS, name)
        keys = {
            "name": element.name,
            "diameter": quantity(shape.real(0, 0.0), "m"),
            "area": quantity(shape.real(2, 0.0), "m^2"),
        }
        keys |= {"length": quantity(length, "m")} if length else {}
        keys |= keys_of(element, 1.0, self._scheduled(line, 6, name), self._density(source), 0.0)
        fittings: Keys = (
            {"loss_coefficient": line.size(12)}
            if element.kind == "dct_dwc"
            else {"loss_coefficient": 0, "friction": False}
            if element.polynomial
            else {}
        )
        self._link(name, line, "duct", source, target, keys | fittings)
        if rate := shape.size(6):  # L/s for each m² of wall, at a reference pressure
            for end in (2, 3):
                self._leakage[line.whole(end)] += (
                    rate / 1000 * shape.size(1) * length / 2 / shape.real(7, 0.0) ** _LEAK_EXPONENT
                )

    def _outlet(self, line: Line) -> None:
        """A terminal, or else the leakage of the ducts that meet at a junction."""
        number = line.whole(0)
        keys: Keys = {"elevation": quantity(self._height(line, 8, 11), "m")}
        if "T:" in line.words:
            at, name = line.words.index("T:"), f"terminal_{number}"
            loss = max(line.size(at + 10) + line.size(at + 11), 1e-6)
            keys |= leakage(math.sqrt(2 / loss) * line.real(at + 7, 0.0), 0.5)
            keys |= self._wind(line, at + 3, at + 2) if line.whole(3) == _OUTDOORS else {}
            if line.whole(at + 1):
                self._note(_FILTERS, name)
        elif leaks := self._leakage[number]:
            keys, name = keys | leakage(leaks * math.sqrt(_STANDARD_DENSITY), _LEAK_EXPONENT), f"leak_{number}"
        else:
            return
        self._link(name, line, "opening", self._junctions[number], line.entry(3, self._zones, "zone"), keys)
