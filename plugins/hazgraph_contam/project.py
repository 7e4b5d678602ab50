"""The sections of a project file that bear on its steady air flows. The layout is that of NIST's own reader."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from hazgraph_contam.lines import Line, Lines

_OLDEST, _NEWEST = (3, 2), (3, 4)
_DAY_TYPES = 12
_ONE_LINE = (
    "plr_",
    "qfr_",
    "dor_",
    "fan_cmf",
    "fan_cvf",
    "dct_dwc",
    "dct_plr",
    "dct_fcn",
    "dct_qcn",
    "dct_cmf",
    "dct_cvf",
    "dct_bdq",
    "dct_bdf",
)
_WITH_POINTS = ("fan_fan", "dct_fan")


class Weather(NamedTuple):
    temperature: float
    pressure: float
    wind_speed: float
    wind_direction: float
    day_type: int


class Level(NamedTuple):
    floor: float
    height: float
    name: str


class Schedule(NamedTuple):
    name: str
    value: float  # at the start of the steady day
    varies: bool


class Profile(NamedTuple):
    kind: int  # 1 for straight lines, 2 for a spline and 3 for a trigonometric series
    points: list[tuple[float, float]]


class Element(NamedTuple):
    """`numbers` is its first line of data. A fan has its `polynomial`, and a duct its `shape`."""

    kind: str
    name: str
    numbers: Line
    polynomial: Line | None
    shape: Line | None


class Project(NamedTuple):
    title: str
    weather: Weather
    levels: Mapping[int, Level]
    schedules: Mapping[int, Schedule]
    profiles: Mapping[int, Profile]
    elements: Mapping[int, Element]
    duct_elements: Mapping[int, Element]
    handlers: list[Line]
    zones: list[Line]
    paths: list[Line]
    junctions: list[Line]
    ducts: list[Line]


def read_project(text: str, warn: Callable[[str], None]) -> Project:
    lines, left_out = Lines(text), {}

    def skip(*sections: str) -> None:
        left_out.update({what: lines.skipped(what) for what in sections})

    _check_version(lines.any("its first line"), warn)
    title = lines.any("its title").text
    weather = _run_control(lines, warn)
    count = lines.count("contaminants")
    while count > 0:
        count -= len(lines.record("the contaminants").words)
    skip("species")
    levels = dict(enumerate(_levels(lines), 1))
    schedules = _schedules(lines, weather.day_type)
    profiles = {line.whole(0): _profile(lines, line) for line in lines.section("wind profiles")}
    skip("reactions", "filter elements", "filters", "source elements")
    elements, duct_elements = (
        {line.whole(0): _element(lines, line, what) for line in lines.section(what)}
        for what in ("flow elements", "duct elements")
    )
    skip("super elements", "controls")
    handlers = [(line, lines.any("the air handlers"))[0] for line in lines.section("air handlers")]
    zones = list(lines.section("zones"))
    lines.skipped("zones' concentrations")
    paths, junctions = list(lines.section("paths")), list(lines.section("junctions"))
    lines.skipped("junctions' concentrations")
    ducts = list(lines.section("ducts"))
    skip("sources", "occupancy schedules", "occupants")
    lines.skipped("annotations")
    if counts := [f"{what} ({count})" for what, count in left_out.items() if count]:
        warn(f"these have no counterpart in a facility, and are left out: {', '.join(counts)}")
    return Project(
        title, weather, levels, schedules, profiles, elements, duct_elements, handlers, zones, paths, junctions, ducts
    )


def _check_version(line: Line, warn: Callable[[str], None]) -> None:
    found = re.match(r"Contam\w*\s+(\d{1,3})\.(\d{1,3})", line.text, re.IGNORECASE)
    if not found:
        raise line.refusal("this is not a CONTAM project, which starts with ContamW and its version")
    version = int(found[1]), int(found[2])
    if version < _OLDEST:
        raise line.refusal(f"version {found[1]}.{found[2]} is not read: open it in ContamW 3.2 or later, and save it")
    if version > _NEWEST:
        warn(f"version {found[1]}.{found[2]} is newer than 3.4, and is read as that. Compare the flows with CONTAM's.")


def _run_control(lines: Lines, warn: Callable[[str], None]) -> Weather:
    """Its lines differ between versions, so the two that matter are known by their shape."""
    read = lines.until_end("the run control")
    if len(read) < 3:
        raise lines.filled("the run control").refusal("the run control before this line has no weather")
    steady = read[2]
    weather = Weather(steady.real(0, 100.0), steady.real(1, 1e4), steady.size(2), steady.real(3) % 360, steady.whole(5))
    if not 1 <= weather.day_type <= _DAY_TYPES:
        raise steady.refusal(f"the type of day must be from 1 to {_DAY_TYPES}")
    airflow = next((place for place, line in enumerate(read[4:-1], 4) if len(line.words) == 9), None)
    if airflow is not None and read[airflow + 1].words[5:] == ["1"]:
        warn("the project adjusts its flow coefficients for temperature (Tadj), and the facility does not")
    return weather


def _levels(lines: Lines) -> list[Level]:
    levels = []
    for line in lines.section("levels"):
        levels.append(Level(line.real(1), line.size(2), line.word(6)))
        for _ in range(line.whole(3)):
            lines.record("the levels")
    return levels


def _schedules(lines: Lines, day_type: int) -> dict[int, Schedule]:
    days: dict[int, list[float]] = {}
    for line in lines.section("day schedules"):
        lines.any("the day schedules")
        days[line.whole(0)] = [lines.record("the day schedules").real(1) for _ in range(line.whole(1))]
        if not days[line.whole(0)]:
            raise line.refusal("a day schedule needs at least one point")
    schedules = {}
    for line in lines.section("week schedules"):
        lines.any("the week schedules")
        week = lines.record("the week schedules")
        values = [week.entry(place, days, "day schedule") for place in range(_DAY_TYPES)]
        varies = len({value for day in values for value in day}) > 1
        schedules[line.whole(0)] = Schedule(line.word(3), values[day_type - 1][0], varies)
    return schedules


def _profile(lines: Lines, line: Line) -> Profile:
    lines.any("the wind profiles")
    rows = [lines.record("the wind profiles") for _ in range(line.whole(1))]
    points = [(row.real(0), row.real(1)) for row in rows]
    angles = [angle for angle, _ in points]
    if len(points) < 2 or angles != sorted(set(angles)) or line.whole(2) not in (1, 2, 3):
        raise line.refusal("a wind profile needs a type from 1 to 3, and two or more points with rising angles")
    return Profile(line.whole(2), points)


def _element(lines: Lines, line: Line, what: str) -> Element:
    kind, name, where = line.word(2), line.word(3), f"the {what}"
    if not kind.startswith((*_ONE_LINE, *_WITH_POINTS)) or kind.startswith("dct_") != (what == "duct elements"):
        raise line.refusal(f"the element {name[:30]} is of type {kind[:30]}, which a facility cannot represent")
    lines.any(where)
    numbers, polynomial, shape = lines.record(where), None, None
    if kind in _WITH_POINTS:
        polynomial = lines.record(where)
        for _ in range(polynomial.whole(4)):
            lines.record(where)
    if kind.startswith("dct_"):
        shape = lines.record(where)
        lines.record(where)
    return Element(kind, name, numbers, polynomial, shape)
